"""The A-B model Aεₜ = Bηₜ, with any pattern of restrictions, by Gaussian maximum likelihood."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array
from tslearn.core.inference import HypothesisTest, chi_square_test
from tslearn.core.sample import Data
from tslearn.structural.identification import check_pattern
from tslearn.structural.patterns import Pattern, read_ab, read_pattern
from tslearn.structural.scheme import AnyVAR, ReducedForm, Scheme, reduced_form
from tslearn.structural.svar import StructuralVAR, read_shock_names

__all__ = ["identify_ab"]

_STARTS = 24
_ITERATIONS = 200
_FLAT = 1e-6  # the largest scaled gradient at a maximum
_TIE = 1e-9


def _misfit(a: Array, b: Array, sigma: Array) -> Array:
    """tr S − log det S − k, where S = B⁻¹AΣ̂A′B⁻ᵀ is the sample variance of the implied shocks."""
    w = np.linalg.solve(b, a)
    s = w @ sigma @ w.mT
    return np.linalg.trace(s) - np.linalg.slogdet(s)[1] - s.shape[-1]


def _loss(pattern: Pattern, theta: Array, sigma: Array) -> Array:
    """The misfit of each row of θ, and infinity where A or B is singular."""
    a, b = pattern.at(theta)
    usable = np.isfinite(np.linalg.slogdet(a)[1] + np.linalg.slogdet(b)[1])
    loss = np.full(len(theta), np.inf)
    loss[usable] = _misfit(a[usable], b[usable], sigma[usable])
    return np.where(np.isnan(loss), np.inf, loss)


def _scoring_step(pattern: Pattern, theta: Array, sigma: Array, damping: Array) -> tuple[Array, Array]:
    """A damped regression of S − I on the derivatives of the model's variance, and the gradient's size."""
    (a, b), (da, db) = pattern.at(theta), pattern.split(pattern.basis.T)
    inverse, impact = np.linalg.inv(b), np.linalg.solve(a, b)
    gap = inverse @ a @ sigma @ (inverse @ a).mT - np.eye(sigma.shape[-1])
    turn = inverse[:, None] @ (db - da @ impact[:, None])
    x = (turn + turn.mT).reshape(*theta.shape, -1)
    lengths = np.linalg.norm(x, axis=-1, keepdims=True).clip(1e-150)
    x = x / lengths
    gradient = x @ gap.reshape(len(theta), -1, 1)
    step = np.linalg.solve(x @ x.mT + damping[:, None, None] * np.eye(theta.shape[-1]), gradient)
    return (step / lengths)[..., 0], np.abs(gradient).max(axis=(1, 2))


def _maximise(pattern: Pattern, start: Array, sigma: Array) -> tuple[Array, Array]:
    """θ̂ from every start, and its misfit, which is infinite where the search did not converge."""
    stack, k = np.broadcast_shapes(start.shape[:-1], sigma.shape[:-2]), sigma.shape[-1]
    theta = np.broadcast_to(start, (*stack, start.shape[-1])).reshape(-1, start.shape[-1]).copy()
    sigma = np.broadcast_to(sigma, (*stack, k, k)).reshape(-1, k, k)
    with np.errstate(all="ignore"):
        loss, damping, slope = _loss(pattern, theta, sigma), np.ones(len(theta)), np.ones(len(theta))
        for _ in range(_ITERATIONS):
            busy = np.flatnonzero(np.isfinite(loss) & (slope > 1e-10) & (damping < 1e8))
            if not len(busy):
                break
            step, slope[busy] = _scoring_step(pattern, theta[busy], sigma[busy], damping[busy])
            trial = _loss(pattern, theta[busy] + step, sigma[busy])
            better = trial < loss[busy] + 1e-14
            theta[busy[better]] += step[better]
            loss[busy[better]] = trial[better]
            damping[busy] = np.where(better, damping[busy] / 5, damping[busy] * 10).clip(1e-10)
    loss = np.where(slope < _FLAT, loss.clip(0), np.inf)
    return _with_positive_signs(pattern, theta).reshape(*stack, -1), loss.reshape(stack)


def _with_positive_signs(pattern: Pattern, theta: Array) -> Array:
    """Flip each shock, where the restrictions allow, to make the diagonal of B (or else A) positive."""
    cells, zero_b = pattern.split(np.arange(len(pattern.fixed))), pattern.is_zero[1]
    for j in range(len(zero_b)):
        alone = (~zero_b[j]).sum() == (~zero_b[:, j]).sum() == 1 and not zero_b[j, j]
        for line in [cells[1][:, j], cells[0][j]][: 1 + alone]:
            flipped = pattern.basis[line].any(axis=0)
            if pattern.fixed[line].any() or np.delete(pattern.basis, line, axis=0)[:, flipped].any():
                continue
            pivot = next(cell for cell in np.roll(line, -j) if pattern.basis[cell].any())
            theta = np.where(flipped & (theta @ pattern.basis[pivot] < 0)[:, None], -theta, theta)
            break
    return theta


def _starts(pattern: Pattern, sigma: Array) -> Array:
    """Scattered starts in the units of the data, (starts, ..., n). The first is nearly diagonal."""
    k, spread = sigma.shape[-1], np.sqrt(np.diagonal(sigma, axis1=-2, axis2=-1))
    fixed_a, fixed_b = pattern.split(np.abs(pattern.fixed))
    size = np.maximum((fixed_a * spread[..., None, :]).max(axis=-1), fixed_b.max(axis=-1))
    size = np.where(size > 0, size, 1.0)[..., None]
    units = np.stack([size / spread[..., None, :], size * np.ones(k)], axis=-3)
    draws = np.random.default_rng(0).standard_normal((_STARTS, 2, k, k))
    draws[0] *= 0.05
    draws = np.where(np.eye(k, dtype=bool), 1.0, draws).reshape(_STARTS, *[1] * (sigma.ndim - 2), 2, k, k)
    cells = draws * units
    return cells.reshape(*cells.shape[:-3], -1) @ np.linalg.pinv(pattern.basis).T


@dataclass(frozen=True)
class ABScheme(Scheme):
    pattern: Pattern
    theta: Array  # the estimate, from which every bootstrap search starts
    n_testable: int
    caution: str
    title = "A-B SVAR"

    def impact(self, form: ReducedForm) -> Array:
        theta, loss = _maximise(self.pattern, self.theta, form.sigma)
        solved = np.isfinite(loss)[..., None]
        impact = np.linalg.solve(*self.pattern.at(np.where(solved, theta, self.theta)))
        return np.where(solved[..., None], impact, np.nan)

    def conventions(self) -> dict[str, object]:
        notes: dict[str, object] = {
            "Model": f"Aε = Bη by maximum likelihood; overidentifying restrictions: {self.n_testable}",
            "Signs": "the diagonal of B, or of A where B is fixed, is positive",
        }
        return notes | ({"Caution": self.caution} if self.caution else {})


@dataclass(frozen=True, repr=False, eq=False)
class ABModel(StructuralVAR):
    """A structural VAR that also has the estimates `.A` and `.B`, and `.overidentification_test()`."""

    A: Data
    B: Data
    _scheme: ABScheme

    def overidentification_test(self) -> HypothesisTest:
        """LR = T(tr S − log det S − k), for S the variance of the estimated shocks, against χ²."""
        fit, df = self._fit("test the restrictions on"), self._scheme.n_testable
        if not df:
            raise ValueError("The model is just identified, so it has no restrictions that data can test.")
        stat = fit.n_obs * _misfit(np.asarray(self.A), np.asarray(self.B), self._form.sigma).clip(0)
        null, variance = "the restrictions on A and B hold", "constant; shocks independent of one another"
        return chi_square_test("Likelihood ratio test", stat, df, null, fit.sample, Variance=variance)


def _caution(pattern: Pattern, theta: Array, loss: Array, n_testable: int) -> str:
    """What the searches from the several starts reveal that the best one hides."""
    best = loss.min(axis=0)
    if not n_testable and (best > _TIE).any():
        return "no A and B were found that reproduce Σ̂, so these are the nearest"
    tied = loss < best + _TIE
    impacts = np.linalg.solve(*pattern.at(np.where(tied[..., None], theta, _pick(theta, loss))))
    lengths = np.abs(impacts) / np.linalg.norm(impacts, axis=-1, keepdims=True)
    if np.ptp(lengths, axis=0).max() > 1e-3:
        return "another solution fits equally well, so the model is identified only locally"
    return "some starts ended at a lower maximum" if (np.isfinite(loss) & ~tied).any() else ""


def _pick(theta: Array, loss: Array) -> Array:
    """The estimate from the first of the starts that reach the highest likelihood."""
    first = np.argmax(loss < loss.min(axis=0) + _TIE, axis=0)
    return np.take_along_axis(theta, first[None, ..., None], axis=0)[0]


def identify_ab(var: AnyVAR, A: Data = None, B: Data = None, shock_names: Data = None) -> ABModel:
    """Identify shocks by restrictions on Aεₜ = Bηₜ, so that Θ₀ = A⁻¹B, by maximum likelihood.

    In A and B a number is fixed and None or NaN is free. A name such as "a" or "-a" is free, and the same
    wherever it appears. Restrictions that fail `check_svar_identification` are refused. The search runs from
    several starts, and the printed result says if they disagree.

    Parameters
    ----------
    var : the result of `fit_var` (a stack too), or a `VAR`
    A : (k, k) or None
        The relations among the forecast errors, a row for each. None is the identity.
    B : (k, k) or None
        How the shocks enter, a column for each. None is a free diagonal.
    shock_names : list of str or None
        By default each shock has the name of its series.

    Returns
    -------
    ABModel
        All that `identify_recursive` gives, and `.A`, `.B` and `.overidentification_test()`.

    Examples
    --------
    >>> model = ts.VAR(np.zeros((2, 2)), sigma=[[4, 2], [2, 2]])
    >>> ts.identify_ab(model, A=[[1, 0], [None, 1]]).A.round(4)
    array([[ 1. ,  0. ],
           [-0.5,  1. ]])
    """
    form = reduced_form(var)
    names, cells = read_shock_names(shock_names, var.names), read_ab(A, B, len(var.names))
    check = check_pattern(read_pattern([*cells, np.full(cells[0].shape, None)]), names)
    if not check.identified:
        raise ValueError(f"These restrictions do not identify A and B. Add or move some.\n{check}")
    pattern = read_pattern(list(cells))
    if not pattern.basis.size:
        raise ValueError("A and B have no free element to estimate. Mark some with None.")
    thetas, losses = _maximise(pattern, _starts(pattern, form.sigma), form.sigma)
    if not np.isfinite(losses.min(axis=0)).all():
        raise ValueError(
            "The search for the maximum did not converge from any start. The restrictions may be far from "
            "the data, or a coefficient that they set to 1 may be nearly zero: normalise on another."
        )
    theta, caution = _pick(thetas, losses), _caution(pattern, thetas, losses, check.n_testable)
    scheme, (a, b) = ABScheme(pattern, theta, check.n_testable, caution), pattern.at(theta)
    result = ABModel(var, list(var.names), names, scheme, form, np.linalg.solve(a, b), a, b)
    if isinstance(result.impact, pd.DataFrame):
        return replace(result, A=pd.DataFrame(a, names, var.names), B=pd.DataFrame(b, names, names))
    return result
