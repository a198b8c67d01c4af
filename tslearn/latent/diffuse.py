"""An exact diffuse start, by de Jong's method: the unknown starting values δ are estimated by GLS.

The filter is linear, so d extra samples, with zeros for data and a unit starting value each, show how every
mean and forecast error depends on δ. Giving δ a variance κI and letting κ → ∞ leaves a regression.

A large finite variance takes the same route, with its prior as extra rows of that regression. Inside the
filter it would leave the smoothed variances as small differences of huge numbers, which can be negative.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from tslearn.core.arguments import Array
from tslearn.latent.kalman import Update, kalman_filter, observations
from tslearn.latent.system import System, natural_units

_NEGLIGIBLE = 1e-10  # relative to the natural units of the states
_LARGE = 100  # a starting variance, in those units


class Start(NamedTuple):
    """What is known of δ after each date, and the log-likelihood so far. Dates run along the first axis."""

    mean: Array  # (T, samples, d)
    root: Array  # Var(δ) = root root′ + κ unseen unseen′
    unseen: Array
    loglik: Array  # (T, samples)


class Pass(NamedTuple):
    """A run of the filter in which the samples are followed by one more for each element of δ."""

    steps: list[Update]
    start: Start
    first_mean: Array
    first_cov: Array  # the finite part of Var(s₁)
    first_unseen: Array  # and the factor of its infinite part
    units: Array


def _split_large(P: Array, modest: Array) -> tuple[Array, Array, Array]:
    """Write P as small + slopes′ diag(variances) slopes, with a small diagonal near `modest` or below.

    Each step of this Cholesky factorisation takes out the state with the most variance left.
    """
    rest, slopes, variances = P, np.empty((0, len(P))), []
    while (sizes := rest.diagonal() / modest).max() > _LARGE:
        j = sizes.argmax()
        column = rest[j] / np.sqrt(rest[j, j])
        slopes = np.vstack([slopes, column / np.sqrt(sizes[j])])
        variances.append(sizes[j] - 1)
        rest = rest - np.outer(column, column)
        left = rest.diagonal() > 1e-14 * P.diagonal()  # anything less is rounding
        rest = rest * np.outer(left, left)
    return rest + slopes.T @ slopes, slopes, np.array(variances)


def forward(y: Array, system: System) -> Pass:
    """Filter y, of shape (samples, T, k)."""
    units, diffuse = 1 / natural_units(system)[1], system.diffuse
    small, slopes, variances = _split_large(system.P, np.maximum(units**2, system.Q.diagonal()))
    unseen = np.diag(units)[diffuse]
    # A finite variance on top of an infinite one changes nothing, and keeps Vₜ invertible when H is not.
    extra = unseen.T @ unseen
    a = np.vstack([np.tile(system.a, (len(y), 1)), unseen, slopes])
    extended = np.pad(y, [(0, len(a) - len(y)), (0, 0), (0, 0)])
    steps = list(kalman_filter(observations(extended, system), a, small + extra, system.F, system.Q))
    start = _estimate_start(steps, len(y), units[diffuse], variances)
    return Pass(steps, start, a, system.P + extra, np.vstack([unseen, 0 * slopes]).T, units)


def _rotated(rows: Array, d: int) -> Array:
    """Q′rows, where the last d columns are QR. NumPy's `qr` spends ten times as long on a small matrix."""
    reflections, scales, *_ = lapack.dgeqrf(rows[:, -d:])
    return lapack.dormqr("L", "T", reflections, scales, rows, lwork=rows.shape[1])[0]


def _estimate_start(steps: list[Update], n: int, units: Array, variances: Array) -> Start:
    """Least squares on the standardised forecast errors, updating one QR factorisation date by date.

    δ holds the diffuse states, in the given `units`, and then elements with finite prior `variances`.
    """
    prior, units = np.r_[0 * units, variances**-0.5], np.r_[units, variances**-0.5]
    d = len(units)
    triangles, squares = np.zeros((len(steps), d, n + d)), np.zeros((len(steps), n))
    triangles[0, :, n:] = np.diag(prior)
    for t, step in enumerate(steps):
        rows = step.surprise.T
        if d:
            rows = _rotated(np.concatenate([triangles[max(t - 1, 0)], rows]), d)
            triangles[t] = rows[:d]
        squares[t] = (rows[d:, :n] ** 2).sum(axis=0)
    left, values, right = np.linalg.svd(triangles[..., n:])
    seen = np.logical_or.accumulate(values > _NEGLIGIBLE * values[:, :1]) & (values > 0)
    values, outcomes = np.where(seen, values, 1), triangles[..., :n].mT @ left
    root = right.mT * (seen / values)[:, None]
    # The determinant of the information about δ, over the directions seen, in the states' own units.
    volumes = np.linalg.qr(right.mT / units[:, None]).R.diagonal(axis1=1, axis2=2)
    volumes = np.where(seen.all(axis=1, keepdims=True), 1 / units, np.where(seen, np.abs(volumes), 1))
    log_det = np.cumsum([step.log_det for step in steps]) + 2 * np.log(values * volumes).sum(axis=1)
    residual = squares.cumsum(axis=0) + (outcomes**2 * ~seen[:, None]).sum(axis=-1)
    return Start(-outcomes @ root.mT, root, right.mT * ~seen[:, None], -(log_det[:, None] + residual) / 2)


def resolve(means: Array, start: Start, dates: slice = slice(None)) -> tuple[Array, Array, Array]:
    """Put δ̂ into means of shape (T, samples + d, m). Also gives the two factors of the variance it adds."""
    own, slopes = np.split(means, [start.mean.shape[1]], axis=1)
    return own + start.mean[dates] @ slopes, slopes.mT @ start.root[dates], slopes.mT @ start.unseen[dates]


def with_infinities(finite: Array, unseen: Array, units: Array, other: Array | None = None) -> Array:
    """The limit of finite + κ unseen other′, where `other` is `unseen` unless given."""
    if not unseen.any():
        return finite
    factors = (unseen, unseen if other is None else other)
    left, right = (u * (np.abs(u) > 10 * _NEGLIGIBLE * units[..., None]) for u in factors)
    product = left @ right.mT
    is_infinite = np.abs(product) > _NEGLIGIBLE * np.abs(left) @ np.abs(right).mT
    return np.where(is_infinite, np.copysign(np.inf, product), finite)
