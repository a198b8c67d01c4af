"""The limit law of the sup-Wald statistic, computed as the chance that a diffusion reaches a boundary.

On the clock s = ½ log(r/(1 − r)), B(r)/√(r(1 − r)) is a stationary Ornstein-Uhlenbeck process. Its length
is a diffusion whose stationary law is χ(m), watched for a time log((1 − trim)/trim).
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import interpolate, linalg, optimize, special

from tslearn.core.arguments import Array, as_array, as_count, as_level, as_number
from tslearn.core.inference import labelled_like
from tslearn.core.sample import Data

__all__ = ["sup_wald_critical_value", "sup_wald_pvalue"]

MOST_RESTRICTIONS = 100
_CELLS = 160
_NODES = 72
_OVERSHOOT = -special.zeta(0.5) / np.sqrt(2 * np.pi)  # 0.5826: Siegmund's correction for a discrete grid


def _chi_density(x: Array, m: int) -> Array:
    return np.exp((m - 1) * np.log(x) - x**2 / 2 - (m / 2 - 1) * np.log(2) - special.gammaln(m / 2))


def _exit_rates(boundary: float, m: int) -> tuple[Array, Array]:
    """Rates aⱼ and weights wⱼ for which Pr(the length stays below `boundary` for a time S) = Σ wⱼ exp(−aⱼS).

    The diffusion is replaced by a chain that steps between neighbouring cells and keeps the χ(m) law.
    """
    lowest = np.sqrt(2 * special.gammaincinv(m / 2, 1e-13))
    edges, width = np.linspace(lowest, boundary, _CELLS + 1, retstep=True)
    mass = _chi_density(edges[1:] - width / 2, m) * width
    mass *= special.chdtr(m, boundary**2) / mass.sum()
    flow = _chi_density(edges, m) / width
    flow[0], flow[-1] = 0, 2 * flow[-1]  # none leaves at the bottom; the boundary is half a cell away
    rates, modes = linalg.eigh_tridiagonal(
        (flow[:-1] + flow[1:]) / mass, -flow[1:-1] / np.sqrt(mass[:-1] * mass[1:])
    )
    return rates, (np.sqrt(mass) @ modes) ** 2


@lru_cache(maxsize=32)
def _modes(m: int) -> tuple[Array, Array, Array]:
    """Boundaries that span the law, with the rates and weights of each. They serve every trimming."""
    low, high = np.sqrt(special.chdtri(m, [1 - 1e-5, 1e-9]))
    boundaries = np.linspace(low, high, _NODES)
    rates, weights = np.stack([_exit_rates(b, m) for b in boundaries], axis=1)
    return boundaries, rates, weights


def _crossing_probability(trim: float, m: int) -> tuple[Array, Array]:
    """Boundaries b, and Pr(sup W > b²): the path starts above b, or starts below and reaches it."""
    boundaries, rates, weights = _modes(m)
    duration = np.log((1 - trim) / trim)
    reaches = np.sum(weights * -np.expm1(-rates * duration), axis=-1)
    return boundaries, special.chdtrc(m, boundaries**2) + reaches


@lru_cache(maxsize=256)
def _log_pvalue(trim: float, m: int) -> interpolate.PchipInterpolator:
    boundaries, pvalues = _crossing_probability(trim, m)
    return interpolate.PchipInterpolator(boundaries, np.log(pvalues))


@dataclass(frozen=True)
class SupWaldLaw:
    """The law of sup B(r)′B(r)/(r(1 − r)) over [trim, 1 − trim], or over the r = t/n in that range."""

    restrictions: int
    trim: float
    n: int | None = None

    def pvalue(self, stat: ArrayLike) -> Array:
        curve = _log_pvalue(self.trim, self.restrictions)
        root = np.sqrt(np.maximum(stat, 0)) + self._shift()
        inside = np.clip(root, curve.x[0], curve.x[-1])
        beyond = self._tail(np.maximum(root, curve.x[-1]) ** 2) / self._tail(curve.x[-1] ** 2)
        return np.where(root < curve.x[0], 1.0, np.minimum(np.exp(curve(inside)) * beyond, 1))

    def critical_value(self, level: float) -> float:
        root = optimize.brentq(lambda b: self.pvalue(b**2) - level, 0, 50, xtol=1e-12)
        return float(root**2)

    def _tail(self, c: Array) -> Array:
        """The far tail: a path is above c at one end or the other, or reaches it at a steady rate."""
        m, duration = self.restrictions, np.log((1 - self.trim) / self.trim)
        rate = (c - m) * _chi_density(np.sqrt(c), m) / np.sqrt(c)
        return (2 - np.exp(-c * duration)) * special.chdtrc(m, c) + rate * duration

    def _shift(self) -> float:
        """A grid misses the peaks between its points, as if the boundary were this much higher."""
        half = np.log((1 - self.trim) / self.trim) / 2
        if self.n is None or half == 0:
            return 0.0
        return float(_OVERSHOOT * 2 / np.sqrt(self.n) * np.sinh(half) / half)

    def __str__(self) -> str:
        m = self.restrictions
        return f"limit law of sup-Wald, {m} restriction{'s' * (m > 1)}, trim {self.trim:g}"


def as_trim(trim: object) -> float:
    """The share of the sample left out of the search at each end."""
    share = as_number(trim, "trim")
    if not 1e-6 <= share <= 0.5:
        raise ValueError(
            f"trim is the share left out at each end, from 1e-6 to 0.5 (usually 0.15), not {share:g}. "
            "With no trimming the statistic diverges."
        )
    return share


def _read_law(restrictions: int, trim: float, n: int | None) -> SupWaldLaw:
    m, trim = as_count(restrictions, "restrictions", least=1, most=MOST_RESTRICTIONS), as_trim(trim)
    if n is not None:
        n = as_count(n, "n", least=1)
        if trim < 0.5 and min(trim, 1 - 2 * trim) * n < 5 - 1e-9:
            raise ValueError(
                f"With n = {n} and trim = {trim:g}, fewer than 5 dates are trimmed or searched. That is too "
                "few for the correction for a grid. Leave n out."
            )
    return SupWaldLaw(m, trim, n)


def sup_wald_pvalue(stat: Data, restrictions: int = 1, trim: float = 0.15, n: int | None = None) -> Data:
    """Pr(sup B(r)′B(r)/(r(1 − r)) > stat), over trim ≤ r ≤ 1 − trim, for a Brownian bridge B.

    It is computed, not simulated. For trim from 0.01 to 0.49, the relative error is under 0.3% at a p-value
    of 0.05, and under 1% down to 0.0001.

    Parameters
    ----------
    stat : number or array
        In Wald form. Multiply an F statistic by the number of restrictions.
    restrictions : int
        The dimension of B: the number of coefficients that may change. At most 100.
    trim : float
        Above 0 and at most 0.5, where the law is χ².
    n : int or None
        If given, the supremum is over the grid r = t/n, by Siegmund's approximation, which is meant for the
        upper tail. Published tables were simulated on such grids.

    Examples
    --------
    >>> round(ts.sup_wald_pvalue(3.84), 2)
    0.43
    """
    values = as_array(stat, "stat")
    if (values < 0).any():
        raise ValueError("stat is a Wald statistic, so it cannot be negative. Square a t statistic.")
    return labelled_like(stat, _read_law(restrictions, trim, n).pvalue(values))


def sup_wald_critical_value(
    restrictions: int = 1, trim: float = 0.15, level: float = 0.05, n: int | None = None
) -> float:
    """The c, in Wald form, with Pr(sup B(r)′B(r)/(r(1 − r)) > c) = level. See `sup_wald_pvalue`.

    Examples
    --------
    >>> round(ts.sup_wald_critical_value(), 2), round(ts.sup_wald_critical_value(n=1000), 2)
    (8.86, 8.62)
    """
    return _read_law(restrictions, trim, n).critical_value(as_level(level))
