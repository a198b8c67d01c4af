"""Idiosyncratic parts that are AR(1), in a panel with gaps.

If series i was last seen d dates ago, then xᵢₜ − ρᵈxᵢ,ₜ₋d = λᵢ′(Fₜ − ρᵈFₜ₋d) + an error that is independent
of the past, with variance σ²(1 − ρ²ᵈ). So the state needs lags of the factors, and not the N parts.
"""

import numpy as np

from tslearn.core.arguments import Array

LARGEST_RHO = 0.995


def last_seen(z: Array) -> tuple[Array, Array]:
    """How many dates before each date each series was last observed, and its value then. Both 0 if never."""
    dates = np.arange(len(z))[:, None]
    latest = np.maximum.accumulate(np.where(np.isfinite(z), dates, -1))
    earlier = np.vstack([np.full(z.shape[1], -1), latest[:-1]])
    return (dates - earlier) * (earlier >= 0), np.where(earlier >= 0, np.take_along_axis(z, earlier, 0), 0)


def steps_back(z: Array) -> Array:
    """The d of each observed value: 1 after an observation, more after a gap, and 0 for a series' first."""
    return np.asarray(last_seen(z)[0] * np.isfinite(z))


def _decay(rho: Array, distance: Array) -> Array:
    return np.where(distance > 0, rho**distance, 0)


def quasi_difference(z: Array, loadings: Array, noise: Array, rho: Array) -> tuple[Array, Array, Array]:
    """The series, their loadings (T, N, m) on Fₜ, Fₜ₋₁, …, and the variances of their white errors."""
    back = steps_back(z)
    decay, lags = _decay(rho, back), np.arange(back.max() + 1)
    weights = (lags == 0) - decay[..., None] * (lags == back[..., None])
    design = (weights[..., None] * loadings[:, None]).reshape(*z.shape, -1)
    return z - decay * last_seen(z)[1], design, noise * (1 - decay**2)


def _moments(z: Array, mean: Array, squares: Array, r: int, d: int, used: Array) -> Array:
    """Sums over the `used` values of E[ww′], E[wv′ + vw′] and E[vv′], for w = (xₜ, Fₜ) and v its lag d."""
    values = [np.nan_to_num(z) * used, np.nan_to_num(np.roll(z, d, axis=0)) * used]
    blocks = [slice(r), slice(d * r, (d + 1) * r)]

    def product(a: int, b: int) -> Array:
        total = np.empty((z.shape[1], r + 1, r + 1))
        total[:, 0, 0] = (values[a] * values[b]).sum(axis=0)
        total[:, 0, 1:], total[:, 1:, 0] = values[a].T @ mean[:, blocks[b]], values[b].T @ mean[:, blocks[a]]
        total[:, 1:, 1:] = np.tensordot(used.T, squares[:, blocks[a], blocks[b]], 1)
        return total

    return np.array([product(0, 0), product(0, 1) + product(1, 0), product(1, 1)])


def regress_with_ar_errors(z: Array, mean: Array, squares: Array, r: int) -> tuple[Array, Array, Array]:
    """The M step for each series' λ, σ² and ρ, from the states' smoothed means and expected squares.

    Given ρ the others come from GLS, so only ρ is searched, on a grid that closes in on the best value.
    """
    back, seen = steps_back(z), np.isfinite(z)
    distances = np.unique(back)
    used = [seen & (back == d) for d in distances]
    moments = np.array([_moments(z, mean, squares, r, d, u) for d, u in zip(distances, used, strict=True)])
    counts, n = np.sum(used, axis=1), seen.sum(axis=0)

    def gls(rho: Array) -> tuple[Array, Array, Array]:
        decay = _decay(rho[..., None, :], distances[:, None])
        weights = np.array([np.ones_like(decay), -decay, decay**2]) / (1 - decay**2)
        sums = np.einsum("k...di,dkiab->...iab", weights, moments)
        loadings = np.linalg.solve(sums[..., 1:, 1:], sums[..., 1:, :1])[..., 0]
        noise = np.maximum(sums[..., 0, 0] - np.vecdot(loadings, sums[..., 0, 1:]), 1e-12) / n
        return loadings, noise, n * np.log(noise) + (counts * np.log(1 - decay**2)).sum(axis=-2)

    rho = np.zeros(len(n))
    for reach in 0.1 ** np.arange(6):
        grid = np.clip(rho + reach * np.arange(10, -11, -1)[:, None] / 10, -LARGEST_RHO, LARGEST_RHO)
        rho = grid[gls(grid)[2].argmin(axis=0), np.arange(len(n))]
    loadings, noise, _ = gls(rho)
    return loadings, noise, rho


def bridge(e: Array, rho: Array) -> Array:
    """The expectation of an AR(1) in its gaps, given the nearest observed value on either side."""
    (since, before), (until, after) = last_seen(e), (part[::-1] for part in last_seen(e[::-1]))
    a, b = _decay(rho, since), _decay(rho, until)
    return np.where(np.isnan(e), (a * (1 - b**2) * before + b * (1 - a**2) * after) / (1 - (a * b) ** 2), e)
