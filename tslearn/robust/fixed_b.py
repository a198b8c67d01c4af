"""The fixed-b law of t and Wald statistics: their limit when the bandwidth is a share b of the sample."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tslearn.core.arguments import Array, as_array, as_choice, as_count, as_level
from tslearn.core.sample import plain
from tslearn.robust.kernels import KERNELS, Kernel
from tslearn.robust.wald_tables import LOG_WALD, Interpolant, chi_square_table, stencil, too_many, wald_table

__all__ = ["fixed_b_critical_value"]

_COSINES = 256
_LAST_TABLE = {"truncated": 64, "bartlett": 32, "parzen": 32, "qs": 32}  # table 0 is the normal law
_WIDEST_TRUNCATED = 0.9  # at b = 1 the truncated estimate is identically zero


@cache
def _gauss_rule() -> tuple[Array, Array]:
    nodes, weights = special.roots_legendre(400)
    return (nodes + 1) / 2, weights / 2


def limit_eigenvalues(kernel: Kernel, b: float) -> tuple[Array, Array]:
    """The λᵢ in Ω̂/Ω → Σ λᵢξᵢ², and how often each counts.

    They are the eigenvalues of k((r − s)/b) among functions on [0, 1] that integrate to zero, found in the
    basis √2 cos(πjr). The last one or two stand for all beyond that basis, with their mean and variance.
    """
    reach = min(kernel.support * b, 1)
    u, du = (reach * part for part in _gauss_rule())
    k, omega = kernel.weight(u / b), np.pi * np.arange(1, _COSINES + 1)
    sine, cosine = np.sin(np.outer(omega, u)) @ (k * du), np.cos(np.outer(omega, u)) @ ((1 - u) * k * du)
    blocks = []
    for parity in (0, 1):  # cosines that are even about r = ½ do not mix with the odd ones
        w, s, c = omega[parity::2], sine[parity::2], cosine[parity::2]
        block = -4 * np.subtract.outer(w * s, w * s) / (np.subtract.outer(w**2, w**2) + np.eye(len(w)))
        blocks.append(np.linalg.eigvalsh(block + np.diag(2 * c - 2 * s / w)))
    found = np.concatenate(blocks)

    constant = 2 * (1 - u) * k @ du  # the part of the kernel that demeaning removes
    square = 2 * (1 - u) * k**2 @ du - constant**2 - 16 * ((sine / omega)[1::2] ** 2).sum()
    mean_left, square_left = 1 - constant - found.sum(), max(square - found @ found, 1e-16)
    if kernel is KERNELS["truncated"]:
        rest = mean_left / 1000 + np.sqrt(square_left / 1000) * np.array([1, -1])
        return np.r_[found, rest], np.r_[np.ones(_COSINES), 500, 500]
    mean_left = max(mean_left, 1e-14)
    size = min(square_left / mean_left, mean_left / 2)
    return np.r_[found.clip(0), size], np.r_[np.ones(_COSINES), mean_left / size]


def _position(kernel: str, b: Array) -> Array:
    """Where b lies among the tables, which crowd together where the law changes fastest."""
    if kernel == "truncated":
        stretched, widest = (np.log((1 + x / 0.08) / (1 - x)) for x in (b, _WIDEST_TRUNCATED))
    else:
        stretched, widest = (np.log1p(x / 0.08) for x in (b, 1.0))
    return _LAST_TABLE[kernel] * stretched / widest


@lru_cache(maxsize=2048)
def _table(kernel: str, index: int, restrictions: int) -> Array:
    if index == 0:
        return chi_square_table(restrictions)
    if kernel == "truncated":  # the inverse of _position
        e = ((1 + _WIDEST_TRUNCATED / 0.08) / (1 - _WIDEST_TRUNCATED)) ** (index / _LAST_TABLE[kernel])
        b = (e - 1) / (e + 1 / 0.08)
    else:
        b = 0.08 * ((1 + 1 / 0.08) ** (index / _LAST_TABLE[kernel]) - 1)
    return wald_table(*limit_eigenvalues(KERNELS[kernel], b), restrictions)


@dataclass(frozen=True, eq=False)
class FixedB:
    """The reference law W = Z′(Σ λᵢξᵢξᵢ′)⁻¹Z, for one b or one for each sample of a stack.

    For one restriction it is integrated, for several simulated on fixed quasi-random points; either way it
    is interpolated in b. The truncated kernel can give a negative variance and so no statistic: its law is
    that of W in the samples where the estimate is positive definite.
    """

    kernel: str
    b: Array | float

    def __post_init__(self) -> None:
        if self.kernel == "truncated" and np.max(self.b) > _WIDEST_TRUNCATED:
            raise ValueError(
                f"With the truncated kernel b = M/T can be at most {_WIDEST_TRUNCATED}, not "
                f"{np.max(self.b):g}: the estimate vanishes as b nears 1. Use a smaller bandwidth."
            )

    def pvalue(self, wald: Array | float, restrictions: int = 1) -> Array:
        return self._law(restrictions).pvalue(wald)

    def critical_value(self, level: float, restrictions: int = 1) -> Array:
        return self._law(restrictions).critical_value(level)

    def describe(self, restrictions: int = 1) -> str:
        low, high = f"{np.min(self.b):.3g}", f"{np.max(self.b):.3g}"
        words = f"fixed-b, {KERNELS[self.kernel].label} kernel, b = {low}" + f" to {high}" * (low != high)
        words += f", {restrictions} restrictions" * (restrictions > 1)
        return words + ", given a positive variance" * (self.kernel == "truncated")

    def _law(self, restrictions: int) -> Interpolant:
        size = _LAST_TABLE[self.kernel] + 1
        rows, weights = stencil(_position(self.kernel, np.asarray(self.b)), size)
        tables = np.zeros((size, len(LOG_WALD)))
        for index in np.unique(rows):
            tables[index] = _table(self.kernel, int(index), restrictions)
        law = Interpolant(tables, rows, weights, restrictions)
        if restrictions > 1 and self.kernel == "qs" and law.pvalue(1e6).max() > 0.01:
            raise too_many(restrictions)  # W then turns on eigenvalues too small to compute
        return law


def fixed_b_critical_value(
    b: ArrayLike, kernel: str = "bartlett", level: float = 0.05, restrictions: int = 1
) -> Array | float:
    """The two-sided critical value of t when the bandwidth is M = bT: t → Z/√(Σ λᵢξᵢ²).

    Parameters
    ----------
    b : number or array, above 0 and at most 1
        As b falls to zero the normal critical value returns.
    kernel : "bartlett", "parzen", "qs" or "truncated"
        The truncated kernel takes b up to 0.9, and its law is conditional on a positive variance.
    level : float
    restrictions : int
        With m > 1, the result is the root of the critical value of the Wald statistic W (not of W/m).

    Notes
    -----
    For one restriction the rejection probability at this value is within 1e-5 of `level` (1e-4 for the
    truncated kernel). For several the law is simulated on fixed points, so the answer never varies, and a
    5% level is met to within about 0.001.

    Examples
    --------
    >>> round(ts.fixed_b_critical_value(1.0), 3)
    4.771
    >>> ts.fixed_b_critical_value([0.001, 0.1], "qs").round(2)
    array([1.96, 2.38])
    """
    shares, kernel = as_array(b, "b"), as_choice(kernel, "kernel", KERNELS)
    if shares.size == 0 or shares.min() <= 0 or shares.max() > 1:
        raise ValueError("b is the bandwidth as a share of the sample, M/T: above 0 and at most 1.")
    restrictions = as_count(restrictions, "restrictions", least=1)
    return plain(np.sqrt(FixedB(kernel, shares).critical_value(as_level(level), restrictions)))
