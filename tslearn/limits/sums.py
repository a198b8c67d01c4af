"""Exact facts about a finite sum: the variance of a mean, and Lindeberg's measure of large terms."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tslearn.core.arguments import Array, as_array, as_choice, as_count, as_number, as_vector
from tslearn.core.sample import Data, plain
from tslearn.processes.arma import ARMA

__all__ = ["lindeberg_sum", "variance_of_mean"]

_MAX_N = 10_000_000


def _variances_of_means(gamma: Array) -> Array:
    """Var(ȳ) for T = 1, 2, …: date t adds γ₀ + 2(γ₁ + … + γₜ₋₁) to the variance of the sum."""
    added = 2 * np.cumsum(gamma) - gamma[0]
    return np.cumsum(added) / np.arange(1.0, len(gamma) + 1) ** 2


def variance_of_mean(process: ARMA | ArrayLike, n: ArrayLike) -> Data:
    """The exact Var(ȳ) = (1/T) Σ (1 − |j|/T) γⱼ, summed over |j| < T, for a sample of T = n.

    Parameters
    ----------
    process : an ARMA, or the autocovariances γ₀, γ₁, … up to lag n − 1 at least
    n : a sample size, or an array of them

    Examples
    --------
    >>> ts.variance_of_mean(ts.ARMA(ma=[-1.0]), [1, 10]).round(4)  # the sum telescopes: 2/T²
    array([2.  , 0.02])
    """
    sizes = as_array(n, "n")
    if not sizes.size:
        raise ValueError("n is empty. Give a sample size, or a list of them.")
    longest = max(as_count(size, "n", least=1, most=_MAX_N) for size in np.unique(sizes))
    gamma = (
        process.autocovariance(longest - 1) if isinstance(process, ARMA) else as_vector(process, "process")
    )
    if len(gamma) < longest:
        raise ValueError(
            f"n = {longest} needs autocovariances at lags 0 to {longest - 1}, but process has {len(gamma)}. "
            "If the rest are zero, add them."
        )
    variances = _variances_of_means(gamma[:longest])
    if np.abs(gamma).max() > gamma[0] * (1 + 1e-10) or variances.min() < -1e-10 * gamma[0]:
        raise ValueError("process is not a sequence of autocovariances: it implies a negative variance.")
    return plain(variances.clip(0)[sizes.astype(int) - 1])


def _exponential_tail(c: Array) -> Array:
    left = np.minimum(c, 1)  # a centred exponential is never below −1
    return np.exp(-c - 1) * (c**2 + 2 * c + 2) + (1 - np.exp(left - 1) * (left**2 - 2 * left + 2))


# E[ε² 1{|ε| > c}] for shocks with mean 0 and variance 1.
_TAILS: dict[str, Callable[[Array], Array]] = {
    "normal": lambda c: special.chdtrc(3, c**2),
    "uniform": lambda c: 1 - np.minimum(c / np.sqrt(3), 1) ** 3,
    "exponential": _exponential_tail,
    "coin": lambda c: 1.0 * (c < 1),
}


def _lindeberg(a: Array, epsilon: float, tail: Callable[[Array], Array]) -> float:
    """Σ E[Xₜ² 1{|Xₜ| > ϵ}] for Xₜ = aₜεₜ/√(Σa²), given tail(c) = E[ε² 1{|ε| > c}]."""
    shares = a**2 / np.sum(a**2)
    return float(shares @ tail(epsilon / np.sqrt(shares)))


def lindeberg_sum(weights: ArrayLike, epsilon: float, shocks: str = "normal") -> float:
    """The share of the variance of Σ aₜεₜ due to terms larger than `epsilon` standard deviations of the sum.

    This is Σ E[Xₜ² 1{|Xₜ| > ϵ}] with Xₜ = aₜεₜ/√(Σa²), exactly. Lindeberg's condition says that it tends to
    zero for every ϵ > 0.

    Parameters
    ----------
    weights : the aₜ
    shocks : "normal", "uniform", "exponential" or "coin"
        The law of the independent εₜ, shifted and scaled to mean 0 and variance 1.

    Examples
    --------
    >>> round(ts.lindeberg_sum([3, 4], 0.7, shocks="coin"), 2)  # terms ±0.6 and ±0.8
    0.64
    """
    a = np.abs(as_vector(weights, "weights"))
    epsilon = as_number(epsilon, "epsilon", above=0, below=1e6)
    tail = _TAILS[as_choice(shocks, "shocks", _TAILS)]
    if not a.any():
        raise ValueError("weights must include one that is not zero, or the sum has no variance.")
    a /= a.max()
    return _lindeberg(a[a > 1e-100], epsilon, tail)  # the squares of smaller weights would underflow
