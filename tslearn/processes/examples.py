"""Simulators for the standard examples that are not ARMA models. White noise is `ARMA()`."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tslearn.core.arguments import (
    Array,
    Seed,
    as_number,
    as_paths,
    as_rng,
    as_vector,
    check_fits_in_memory,
)
from tslearn.core.deferred import signal
from tslearn.processes.arma import ARMA, as_arma

__all__ = ["simulate_adl", "simulate_arch", "simulate_random_level", "simulate_random_walk", "simulate_trend"]

_MEAN_LOG_SQUARE = -np.euler_gamma - math.log(2)  # E log z² for a standard normal z; its variance is π²/2


def _or_white_noise(process: ARMA | None) -> ARMA:
    return ARMA() if process is None else as_arma(process, "process")


def _arch_paths(z: Array, a0: float, a1: float) -> Array:
    """yₜ = √hₜ zₜ with hₜ = a₀ + a₁y²ₜ₋₁, from y₀ = 0."""
    y, last = np.empty_like(z), np.zeros(z.shape[1:])
    for t in range(len(z)):
        y[t] = last = np.sqrt(a0 + a1 * last**2) * z[t]
    return y


def _burn_in(a1: float) -> int:
    """Steps until Π a₁zₜ², the weight of the start in y², is below exp(−37) by six standard deviations."""
    if a1 == 0:
        return 0
    rate, spread = -(math.log(a1) + _MEAN_LOG_SQUARE), 6 * math.pi / math.sqrt(2)
    return math.ceil(((spread + math.sqrt(spread**2 + 4 * 37 * rate)) / (2 * rate)) ** 2)


def simulate_arch(n: int, a1: float, a0: float = 1.0, reps: int | None = None, rng: Seed = None) -> Array:
    """Engle's ARCH(1): yₜ = √hₜ zₜ, where hₜ = a₀ + a₁y²ₜ₋₁ and zₜ is independent standard normal.

    The variance is a₀/(1 − a₁) if a₁ < 1, and the fourth moment is finite if 3a₁² < 1. For a₁ from 1 to 3
    the process is still strictly stationary, with infinite variance. A burn-in erases the starting value,
    and one seed gives the same zₜ at every a₀ and a₁.

    Returns
    -------
    A path of shape (n,), or `reps` of them as the columns of (n, reps).

    Examples
    --------
    >>> y = ts.simulate_arch(200, a1=0.3, a0=0.7, reps=1000, rng=0)
    >>> y.shape, float(y.var().round(1))
    ((200, 1000), 1.0)
    """
    a0, a1 = as_number(a0, "a0", above=0), as_number(a1, "a1", above=0, closed=True)
    if a1 > 3:
        raise ValueError(
            f"a1 can be at most 3, not {a1:g}. Beyond that the start takes too long to wear off, and from "
            "3.56 the process explodes."
        )
    n, width = as_paths(n, reps)
    generator, burn = as_rng(rng), _burn_in(a1)
    check_fits_in_memory("The simulation, with its burn-in,", n + burn, width)
    z = generator.standard_normal((n + burn, width))
    paths = math.sqrt(a0) * _arch_paths(np.roll(z, burn, axis=0), 1.0, a1)[burn:]
    return paths[:, 0] if reps is None else paths


def simulate_random_walk(
    n: int, drift: float = 0.0, sigma2: float = 1.0, reps: int | None = None, rng: Seed = None
) -> Array:
    """yₜ = drift + yₜ₋₁ + εₜ for t = 1, …, n, from y₀ = 0, with Gaussian εₜ of variance sigma2.

    Returns
    -------
    A path of shape (n,), or `reps` of them as the columns of (n, reps).

    Examples
    --------
    >>> ts.simulate_random_walk(3, reps=50_000, rng=0).var(axis=1).round(1)
    array([1., 2., 3.])
    """
    return ARMA(sigma2=sigma2, mean=as_number(drift, "drift")).simulate(n, reps, rng).cumsum(axis=0)


def simulate_trend(
    n: int, slope: float, process: ARMA | None = None, reps: int | None = None, rng: Seed = None
) -> Array:
    """yₜ = slope × t + uₜ for t = 1, …, n, where uₜ follows `process` (by default, Gaussian white noise).

    Returns
    -------
    A path of shape (n,), or `reps` of them as the columns of (n, reps).

    Examples
    --------
    >>> ts.simulate_trend(3, slope=2, reps=50_000, rng=0).mean(axis=1).round(1)
    array([2., 4., 6.])
    """
    slope, noise = as_number(slope, "slope"), _or_white_noise(process).simulate(n, reps, rng)
    return (noise.T + slope * np.arange(1, len(noise) + 1)).T


def simulate_random_level(
    n: int, variance: float = 1.0, process: ARMA | None = None, reps: int | None = None, rng: Seed = None
) -> Array:
    """yₜ = Z + uₜ, which is stationary and not ergodic: Z ~ N(0, variance) is drawn once for each path.

    uₜ follows `process` (by default, Gaussian white noise) and is independent of Z.

    Returns
    -------
    A path of shape (n,), or `reps` of them as the columns of (n, reps).

    Examples
    --------
    >>> y = ts.simulate_random_level(100, variance=4, reps=5000, rng=0)
    >>> float(y.mean(axis=0).std().round())  # time averages do not settle on the mean
    2.0
    """
    scale, generator = math.sqrt(as_number(variance, "variance", above=0, closed=True)), as_rng(rng)
    noise = _or_white_noise(process).simulate(n, reps, generator)
    return noise + scale * generator.standard_normal(noise.shape[1:])


class ADLPaths(NamedTuple):
    """The result of `simulate_adl`."""

    y: Array
    x: Array


def simulate_adl(
    n: int,
    ar: ArrayLike,
    beta: ArrayLike,
    process: ARMA | None = None,
    sigma2: float = 1.0,
    reps: int | None = None,
    rng: Seed = None,
) -> ADLPaths:
    """The autoregressive distributed lag φ(L)yₜ = β(L)xₜ + εₜ, started from its stationary law.

    Parameters
    ----------
    ar : list of numbers
        The coefficients on yₜ₋₁, yₜ₋₂, …, with the signs that they have on the right of the equation.
    beta : list of numbers
        The coefficients on xₜ, xₜ₋₁, …, from lag 0 up.
    process : ARMA
        The model for xₜ (by default, white noise), which is independent of every εₜ.
    sigma2 : float
        The variance of the Gaussian white noise εₜ.

    Returns
    -------
    The pair (y, x), each of shape (n,) or (n, reps).

    Examples
    --------
    >>> y, x = ts.simulate_adl(50_000, ar=[0.5], beta=[0, 1], process=ts.ARMA(mean=1), rng=0)
    >>> float(y.mean().round(1))  # β(1)/φ(1) times the mean of x
    2.0
    """
    own, process, beta = ARMA(ar, sigma2=sigma2), _or_white_noise(process), as_vector(beta, "beta")
    if len(beta) == 0:
        raise ValueError("beta needs at least the coefficient on the current x. Use [0] for no effect.")
    process._require_stationary("stationary law to simulate x from")
    generator, phi = as_rng(rng), own.ar_polynomial
    noise, extra = own.simulate(n, reps, generator), max(len(phi), len(beta))
    # w = x/φ(L) is itself an ARMA. Then x = φ(L)w and y = β(L)w + ε/φ(L), with no burn-in.
    both = -np.convolve(phi, process.ar_polynomial)[1:]
    source = ARMA(both, process.ma, process.sigma2, process.mean / phi.sum())
    w = source.simulate(len(noise) + extra, reps, generator)
    effect, x = (signal.lfilter(weights, [1.0], w, axis=0)[extra:] for weights in (beta, phi))
    return ADLPaths(effect + noise, x)
