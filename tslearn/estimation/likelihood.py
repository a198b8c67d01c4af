"""What all numerically maximised likelihoods share: derivatives, the sandwich, and a report on the search."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array
from tslearn.core.covariance import Cov, Omega, estimate_omega, is_classical
from tslearn.core.display import Summary
from tslearn.core.inference import Estimates, inference_notes
from tslearn.core.reference import Normal
from tslearn.core.sample import Data

Contributions = Callable[[Array], Array]  # θ -> ℓ₁(θ), …, ℓ_T(θ)

SAME_HEIGHT = 1e-3  # searches whose log-likelihoods differ by less than this found one optimum
STOPPED_EARLY = "the optimiser stopped before it converged; raise max_iter or try another start"
NO_CURVATURE = "the likelihood is flat or not at a peak in some direction, so there are no standard errors"


def numerical_scores(loglik: Contributions, theta: Array, step: Array) -> Array:
    """∂ℓₜ/∂θ′ by central differences, of shape (T, k)."""
    return np.column_stack([loglik(theta + h) - loglik(theta - h) for h in np.diag(step)]) / (2 * step)


def numerical_derivatives(
    loglik: Contributions, theta: Array, step: Array, *, stacked: bool = False
) -> tuple[Array, Array]:
    """The scores (T, k) and the Hessian of their sum (k, k), from k² + k + 1 evaluations.

    A `stacked` likelihood also takes several θ as rows, and gives a column for each.
    """
    moves, centre = np.diag(step), loglik(theta)

    def rises(h: Array) -> Array:
        terms = loglik(theta + h) if stacked else np.column_stack([loglik(point) for point in theta + h])
        return terms - centre[:, None]

    up, down = rises(moves), rises(-moves)
    bends = (up + down).sum(axis=0)
    second = np.diag(bends)
    for i in range(1, len(theta)):
        h = moves[i] + moves[:i]
        second[i, :i] = second[:i, i] = ((rises(h) + rises(-h)).sum(axis=0) - bends[i] - bends[:i]) / 2
    return (up - down) / (2 * step), second / np.outer(step, step)


def is_positive_definite(matrix: Array) -> bool:
    """Whether it is so by more than the error of numerical derivatives, whatever the units."""
    diagonal = np.diag(matrix)
    if not (np.isfinite(matrix).all() and (diagonal > 0).all()):
        return False
    return bool(np.linalg.eigvalsh(matrix / np.sqrt(np.outer(diagonal, diagonal)))[0] > 1e-7)


def _quasi_ml_variance(hessian: Array, omega: Array, n: int) -> Array:
    """Var(θ̂) = J⁻¹ΩJ⁻¹/T, where J = −Hessian/T and Ω is the long-run variance of the scores."""
    bread = np.linalg.inv(-hessian / n)
    return bread @ omega @ bread / n


def likelihood_covariance(scores: Array, hessian: Array, cov: Cov) -> tuple[Array, Omega]:
    """Var(θ̂) as `cov` asks; NaN if the Hessian is not negative definite, which the caller must report."""
    n, k = scores.shape
    if not is_positive_definite(-hessian):
        return np.full((k, k), np.nan), Omega(-hessian / n, "not available", Normal())
    if is_classical(cov):
        omega = Omega(-hessian / n, "inverse of the negative Hessian", Normal())
    else:
        meat = estimate_omega(cov, scores - scores.mean(axis=0), n_params=k)
        omega = Omega(meat.value, f"sandwich; {meat.description}", meat.reference, meat.bandwidth)
    return _quasi_ml_variance(hessian, omega.value, n), omega


def distinct_heights(logliks: Sequence[float]) -> tuple[float, ...]:
    """The different optima that several searches found, highest first."""
    heights = np.sort(logliks)[::-1]
    return tuple(heights[np.r_[True, -np.diff(heights) > SAME_HEIGHT]].tolist())


def search_warnings(converged: bool, optima: Sequence[float], covariance: Array) -> list[str]:
    """What a reader must be told about a search, boundaries apart."""
    notes = [] if converged else [STOPPED_EARLY]
    if len(optima) > 1:
        gap = optima[0] - optima[1]
        notes.append(f"different starts reached different optima; the next is {gap:.2f} lower than this one")
    return notes + [NO_CURVATURE] * bool(np.isnan(covariance).any())


def label_estimates(coef: Array, covariance: Array, names: list[str], labelled: bool) -> tuple[Data, Data]:
    """The first two fields of `Estimates`, as pandas objects if the input was one."""
    if not labelled:
        return coef, covariance
    return pd.Series(coef, names), pd.DataFrame(covariance, names, names)


@dataclass(frozen=True, repr=False, eq=False)
class LikelihoodFit(Estimates):
    """Estimates found by a search. `.warnings` lists in words all that went wrong with it."""

    loglik: float
    converged: bool
    at_boundary: bool
    warnings: tuple[str, ...]

    def _report(self, title: str, **first: object) -> Summary:
        notes = {**first, **inference_notes(self._omega), "Sample": self.sample}
        for i, warning in enumerate(self.warnings, start=1):
            notes[f"Warning {i}" if len(self.warnings) > 1 else "Warning"] = warning
        return Summary(title, self._table(), notes)
