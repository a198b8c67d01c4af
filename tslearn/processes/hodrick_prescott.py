"""The Hodrick-Prescott filter, two-sided and one-sided, from one banded Cholesky factor."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from tslearn.core.arguments import Array, as_flag, as_number
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data, as_columns
from tslearn.processes import polynomials
from tslearn.processes.trend_cycle import TrendCycle, split

__all__ = ["hp_filter"]

_MOST_SMOOTHING = 1e12  # beyond this, rounding swamps the 1/λ in 6 + 1/λ


def _band(n: int, smoothing: float) -> Array:
    """The three lower diagonals of DD′ + I/λ, where D takes n second differences."""
    return np.repeat([[6 + 1 / smoothing], [-4.0], [1.0]], n, axis=1)


def _two_sided_cycle(y: Array, smoothing: float) -> Array:
    """c = D′(DD′ + I/λ)⁻¹Dy, for each column of y."""
    root = linalg.cholesky_banded(_band(len(y) - 2, smoothing), lower=True)
    v = linalg.cho_solve_banded((root, True), np.diff(y, 2, axis=0))
    return np.diff(np.pad(v, [(2, 2), (0, 0)]), 2, axis=0)  # D′v


def _one_sided_cycle(y: Array, smoothing: float) -> Array:
    """The last entry of the two-sided cycle of y₁, …, yₜ, for every t at once.

    That entry is the last of v. Shorter samples have the leading blocks of the same Cholesky factor, so one
    forward substitution serves them all, and the first step of each back substitution is a division.
    """
    root = linalg.cholesky_banded(_band(len(y) - 2, smoothing), lower=True)
    forward, _ = linalg.lapack.dtbtrs(root, np.diff(y, 2, axis=0), uplo="L")
    return np.pad(forward / root[0][:, None], [(2, 0), (0, 0)])


def hp_response(omega: Array, smoothing: float, one_sided: bool = False) -> Array:
    """The frequency response of the cycle in a long sample."""
    if not one_sided:
        penalty = 16 * smoothing * np.sin(omega / 2) ** 4
        return penalty / (1 + penalty)
    # θ₂(1 − L)²/θ(L), where θ(L) is the invertible MA(2) with the autocovariances in `_band`.
    half = 0.5j / np.sqrt(smoothing)
    root = 1 / (1 + half + np.sqrt(half * (2 + half)))
    theta, z = polynomials.from_inverse_roots(np.array([root, root.conjugate()])), np.exp(-1j * omega)
    return theta[2] * (1 - z) ** 2 / polynomials.evaluate(theta, z)


@dataclass(frozen=True, repr=False, eq=False)
class HodrickPrescott(TrendCycle):
    """The result of `hp_filter`."""

    smoothing: float
    one_sided: bool

    def _response(self, omega: Array) -> Array:
        return hp_response(omega, self.smoothing, self.one_sided)

    def _describe(self) -> tuple[str, dict[str, object]]:
        uses = (
            "observations up to each date (one-sided)" if self.one_sided else "the whole sample (two-sided)"
        )
        return "Hodrick-Prescott filter", {"Smoothing": f"λ = {self.smoothing:g}", "Uses": uses}


def hp_filter(y: Data, smoothing: float, one_sided: bool = False) -> HodrickPrescott:
    """The trend g that minimises Σ (yₜ − gₜ)² + λ Σ (Δ²gₜ)², and the cycle y − g, in time linear in T.

    Parameters
    ----------
    y : data of shape (T,), (T, k) or (..., T, k)
        Usually 100 times a logarithm, so that the cycle is in percent.
    smoothing : float
        λ. The custom is 1600 for quarterly data. About the same cycles are kept by 6.25 for annual data
        and 129,600 for monthly. At the limit of 1e12, rounding leaves the cycle about four good digits.
    one_sided : bool
        If true, the value at each date comes from the data up to that date, and is never revised. The
        first two values of the cycle are then zero.

    Returns
    -------
    HodrickPrescott
        With `.trend`, `.cycle`, `.gain(omega)`, `.phase(omega)` and `.plot()`.

    Examples
    --------
    >>> ts.hp_filter([0, 7, 0], smoothing=1).trend.round(2)
    array([2., 3., 2.])
    """
    smoothing, one_sided = as_number(smoothing, "smoothing", above=0), as_flag(one_sided, "one_sided")
    if not 1 / _MOST_SMOOTHING <= smoothing <= _MOST_SMOOTHING:
        raise ValueError(
            f"smoothing must lie between 1e-12 and 1e12, not {smoothing:g}. As it grows the trend tends to "
            "the least-squares line, which ts.ols fits directly."
        )
    sample = as_sample(y, "y")
    sample.require_obs(3, "The HP filter")
    solve = _one_sided_cycle if one_sided else _two_sided_cycle
    cycle = sample.from_columns(solve(as_columns(sample.values), smoothing))
    return HodrickPrescott(*split(sample, cycle), smoothing, one_sided)
