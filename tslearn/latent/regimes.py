"""Hamilton's filter and Kim's smoother.

The state is a history of regimes (sₜ₋d, …, sₜ), with d the number of lags and at least 1. Histories are
numbered like digits, oldest regime first. Parameters and data may carry leading axes.
"""

from functools import cache, partial
from typing import NamedTuple

import numpy as np

from tslearn.core.arguments import Array
from tslearn.latent.grid import bayes_filter


class Regimes(NamedTuple):
    """The parameters, a row for each regime: shapes (..., n), (..., n), (..., n, n) and (..., n, p)."""

    means: Array
    variances: Array
    transition: Array
    ar: Array


@cache
def _histories(n: int, lags: int) -> Array:
    """Row j holds sₜ₋ⱼ for every history."""
    length = max(lags, 1) + 1
    return np.indices((n,) * length).reshape(length, -1)[::-1]


def _log_densities(y: Array, model: Regimes) -> Array:
    """log f(yₜ | history, Yₜ₋₁), of shape (T − p, ..., histories), for y of shape (..., T)."""
    n, p = model.ar.shape[-2:]
    s = _histories(n, p)
    weights = np.concatenate([np.ones_like(model.means)[..., None], -model.ar], axis=-1)[..., s[0], :].mT
    lagged = np.lib.stride_tricks.sliding_window_view(y, p + 1, axis=-1)[..., ::-1]
    errors = lagged @ weights - (weights * model.means[..., s[: p + 1]]).sum(axis=-2, keepdims=True)
    variances = model.variances[..., None, s[0]]
    return np.moveaxis(-(np.log(2 * np.pi * variances) + errors**2 / variances) / 2, -2, 0)


def _extend(log_law: Array, log_transition: Array) -> Array:
    """Append tomorrow's regime: Pr(…, i, j) = Pr(…, i) pᵢⱼ."""
    by_latest = log_law.reshape(*log_law.shape[:-1], -1, log_transition.shape[-1], 1)
    longer = by_latest + log_transition[..., None, :, :]
    return longer.reshape(*longer.shape[:-3], -1)


def _predict(log_law: Array, log_transition: Array) -> Array:
    """Sum out the oldest regime, and append tomorrow's."""
    by_oldest = log_law.reshape(*log_law.shape[:-1], log_transition.shape[-1], -1)
    return _extend(np.logaddexp.reduce(by_oldest, axis=-2), log_transition)


def _first_law(model: Regimes, ergodic: Array) -> Array:
    """The log probability of each history at the first date, before any data."""
    law = np.log(ergodic)
    for _ in range(max(model.ar.shape[-1], 1)):
        law = _extend(law, np.log(model.transition))
    return law


def filter_regimes(y: Array, model: Regimes, ergodic: Array) -> tuple[Array, Array]:
    """The log probability of each history given Yₜ, and ℓₜ; dates run along the first axis."""
    with np.errstate(all="ignore"):
        first, predict = (
            _first_law(model, ergodic),
            partial(_predict, log_transition=np.log(model.transition)),
        )
        laws, terms = zip(*bayes_filter(_log_densities(y, model), first, predict), strict=True)
    return np.array(laws), np.array(terms)


def kim_smoother(log_filtered: Array, n: int) -> Array:
    """Pr(history | Y_T) = Pr(its oldest regime | the others, Yₜ) Pr(the others | Y_T)."""
    by_oldest = log_filtered.reshape(*log_filtered.shape[:-1], n, -1)
    total = np.logaddexp.reduce(by_oldest, axis=-2, keepdims=True)
    backward = np.exp(by_oldest - np.where(total > -np.inf, total, 0))
    smoothed = np.exp(log_filtered)
    for t in reversed(range(len(smoothed) - 1)):
        others = smoothed[t + 1].reshape(*smoothed.shape[1:-1], 1, -1, n).sum(axis=-1)
        smoothed[t] = (backward[t] * others).reshape(smoothed[t].shape)
    return smoothed


def expected_loglik(y: Array, model: Regimes, ergodic: Array, weights: Array) -> Array:
    """E log f(Y_T, regimes) for one series, when histories have the probabilities `weights` at each date.

    With smoothed weights, its slope at the parameters that gave them is the score. It has no loop over dates.
    """
    n = model.means.shape[-1]
    moves = weights[1:].reshape(-1, n, n).sum(axis=0)  # the expected count of each transition
    chain = _first_law(model, ergodic) @ weights[0] + (moves * np.log(model.transition)).sum(axis=(-2, -1))
    return chain + np.einsum("t...h,th->...", _log_densities(y, model), weights)


def latest_regime(law: Array, n: int) -> Array:
    """From (T, ..., histories) to (..., T, n)."""
    marginal = law.reshape(*law.shape[:-1], -1, n).sum(axis=-2)
    return np.moveaxis(marginal / marginal.sum(axis=-1, keepdims=True), 0, -2)
