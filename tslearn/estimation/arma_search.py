"""The exact Gaussian likelihood of an ARMA model, and the search for its highest peak."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from tslearn.core.arguments import Array
from tslearn.core.least_squares import lag_matrix
from tslearn.processes import polynomials
from tslearn.processes.banded import banded_root, standardised_errors

EDGE = 8.0  # the limit on an AR search coordinate: a partial autocorrelation of 1 − 2e-7
_OUT_OF_REACH = 30.0  # how far below the best peak an ARMA(1, 1) on its ridge need not be climbed from


def profile_likelihood(data: Array, phi: Array, theta: Array) -> tuple[float, float, float]:
    """ℓ at the best μ and σ², then those two. `data` has the columns y and 1."""
    n = len(data)
    root = banded_root(phi, theta, n)
    u, ones = standardised_errors(data, phi, root).T
    mu = (ones @ u) / (ones @ ones) if ones[0] else 0.0  # zeros for ones fix μ at 0
    errors = u - mu * ones
    sigma2 = errors @ errors / n
    return -n / 2 * (np.log(2 * np.pi * sigma2) + 1) - np.log(root[0]).sum(), mu, sigma2


def polynomials_at(point: Array, p: int) -> tuple[Array, Array]:
    """φ(z) and θ(z) at a point of the search: p partial autocorrelations as atanh α, then θ₁, …, θ_q."""
    phi, theta = np.ones(p + 1), np.ones(len(point) - p + 1)
    theta[1:] = point[p:]
    for j, alpha in enumerate(np.tanh(point[:p]), start=1):
        phi[1:j] -= alpha * phi[j - 1 : 0 : -1]
        phi[j] = -alpha
    return phi, theta


def point_of(phi: Array, theta: Array) -> Array:
    """The inverse of `polynomials_at`, for a stationary φ(z): the Durbin-Levinson recursion run backwards."""
    ar, alphas = -phi[1:], []
    while len(ar):
        alphas.append(alpha := ar[-1].clip(-np.tanh(EDGE), np.tanh(EDGE)))
        ar = (ar[:-1] + alpha * ar[-2::-1]) / (1 - alpha**2)
    return np.r_[np.arctanh(alphas[::-1]), theta[1:]]


def _reflected(a: Array, largest: float) -> Array:
    """a(z) with its roots reflected out of the unit circle, and inverse roots no larger than `largest`."""
    values = polynomials.inverse_roots(a)
    if not (np.abs(values) > largest).any():
        return a
    values = np.where(np.abs(values) > 1, 1 / values.conj(), values)
    moved = polynomials.from_inverse_roots(values * np.minimum(1, largest / np.abs(values)))
    return np.pad(moved, (0, len(a) - len(moved)))


def _two_regressions(z: Array, p: int, q: int) -> tuple[Array, Array]:
    """Hannan and Rissanen's start: shocks from a long autoregression, then z on its lags and theirs."""
    long = min(p + q + int(2 * len(z) ** 0.25), len(z) // 4) if q else 0
    x = lag_matrix(z, long)
    shocks = z[long:] - x @ np.linalg.lstsq(x, z[long:])[0]
    n = len(z) - max(p, long + q)
    x = np.hstack([lag_matrix(z, p)[-n:], lag_matrix(shocks, q)[-n:]])
    coef = np.linalg.lstsq(x, z[-n:, 0])[0]
    return _reflected(np.r_[1, -coef[:p]], 0.99), _reflected(np.r_[1, coef[p:]], 0.95)


def _starts(z: Array, p: int, q: int) -> list[Array]:
    """A consistent estimate, then smaller models with a nearly cancelling factor, where rival peaks lie."""
    starts = [_two_regressions(z, p, q)]
    if q:
        phi, theta = _two_regressions(z, max(p - 1, 0), q - 1)
        for a, b in [(0.9, 0.98), (-0.9, -0.98), (0.8, 0.7), (-0.8, -0.7)][: 4 if p else 2]:
            starts.append((np.convolve(phi, [1, -a]) if p else phi, np.convolve(theta, [1, -b])))
    if min(p, q) > 1:
        phi, theta = _two_regressions(z, p - 2, q - 2)
        for cosine in np.cos(np.pi * (np.arange(6) + 0.5) / 6):
            ar, ma = ([1, -2 * r * cosine, r**2] for r in (0.9, 0.95))
            starts.append((np.convolve(phi, ar), np.convolve(theta, ma)))
    return [point_of(*start) for start in starts] + [np.zeros(p + q)] * (p + q > 2 and q > 0)


@dataclass(frozen=True, eq=False)
class Peak:
    point: Array
    loglik: float
    converged: bool


def _height(data: Array, point: Array, p: int) -> float:
    try:
        value = profile_likelihood(data, *polynomials_at(point, p))[0]
    except ValueError:  # roots so near the unit circle that the covariance is singular
        value = np.nan
    return float(value) if np.isfinite(value) else -100.0 * len(data)


def _ridge(point: Array, p: int) -> Array:
    """An ARMA(1, 1) is searched relative to its ridge θ = −φ, which is then straight and easy to follow."""
    return np.array([0, -np.tanh(point[0])]) if (p, len(point)) == (1, 2) else np.zeros(len(point))


def _climb(data: Array, point: Array, p: int, max_iter: int) -> Peak:
    """Quasi-Newton ascent. θ is free, since twins have one likelihood; it is reflected at the end."""
    n, moves = len(data), np.eye(len(point))
    scale = 5.0  # the first trial step has unit length in scale × point

    def height(x: Array) -> float:
        return _height(data, x + _ridge(x, p), p)

    def cost(x: Array) -> tuple[float, Array]:
        here = height(x / scale)
        slopes = np.array([height(x / scale + 1e-8 * move) - here for move in moves]) / 1e-8
        return -here / n, -slopes / (n * scale)

    bounds = [(-EDGE * scale, EDGE * scale)] * p + [(None, None)] * (len(point) - p)
    options = {"maxiter": max_iter, "ftol": 1e-8 / n, "gtol": 2e-5 / n**0.5 / scale, "maxcor": 20}
    for _ in range(3):
        first = scale * (point - _ridge(point, p))
        found = optimize.minimize(cost, first, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        last = found.x / scale + _ridge(found.x / scale, p)
        theta = np.r_[1, last[p:]]
        point = np.r_[last[:p], _reflected(theta, 1.0)[1:]]
        if found.status == 1 or np.allclose(point[p:], theta[1:], atol=1e-3):
            break  # otherwise go on from the twin, which need not be a peak when roots have met
    return Peak(point, _height(data, point, p), found.status != 1)


def find_peaks(data: Array, p: int, q: int, max_iter: int, start: Array | None) -> list[Peak]:
    """Where the search ends from each start, highest first. `data` is standardised."""
    if p + q == 0:
        return [Peak(np.zeros(0), _height(data, np.zeros(0), 0), True)]
    first, *others = _starts(data[:, :1], p, q) if start is None else [start]
    peaks = [_climb(data, first, p, max_iter)]
    for point in others:
        if (p, q) != (1, 1) or _height(data, point, p) > peaks[0].loglik - _OUT_OF_REACH:
            peaks.append(_climb(data, point, p, max_iter))
    return sorted(peaks, key=lambda peak: -peak.loglik)
