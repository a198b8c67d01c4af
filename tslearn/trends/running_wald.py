"""The robust Wald statistic at every date from running sums, for an estimator with fixed lag weights.

The score qₜ(eₜ − qₜ′b) is linear in zₜ = qₜ ⊗ (eₜ, qₜ), whatever b. So each date's variance is a quadratic
form in three sums of wₜ₋ₛzₛzₜ′: over pairs in the old regime, in the new one, and across the break.
"""

import numpy as np
from scipy import fft

from tslearn.core.arguments import Array

_BLOCK, _LARGEST = 2**17, 2 * 10**7  # numbers in one running sum: for a block of samples, for one sample
_LEAST_SHARE = 1e-8  # a variance this small beside the sums that gave it may have lost half its digits


def _pair_sums(z: Array, weights: Array, sizes: Array) -> tuple[Array, Array, Array]:
    """For each k, Σ wₜ₋ₛzₜzₛ′ over s ≤ t ≤ k, over k < t ≤ s, and over t ≤ k < s. Lag 0 counts half."""
    n = z.shape[-2]
    size = fft.next_fast_len(n + len(weights), real=True)
    d, window = fft.rfft(z, size, axis=-2), fft.rfft(np.r_[weights[0] / 2, weights[1:]], size)[:, None]
    past, future = (fft.irfft(d * w, size, axis=-2)[:, :n, None, :] for w in (window, window.conj()))
    old, ahead = np.cumsum(z[..., None] * past, axis=1), np.cumsum(z[..., None] * future, axis=1)
    old, new, ahead = old[:, sizes - 1], ahead[:, -1:] - ahead[:, sizes - 1], ahead[:, sizes - 1]
    return old, new, ahead - old.mT


def _regime(moments: Array) -> tuple[Array, Array]:
    """From Σ qₜ(eₜ, qₜ′): the coefficients b, and the L for which Lzₜ = (Σ qq′)⁻¹qₜ(eₜ − qₜ′b)."""
    inverse = np.linalg.inv(moments[..., 1:])
    coef = (inverse @ moments[..., :1])[..., 0]
    residual = np.insert(-coef, 0, 1, axis=-1)
    return coef, (inverse[..., None] * residual[..., None, None, :]).reshape(*coef.shape, -1)


def _statistics(q: Array, e: Array, sizes: Array, weights: Array) -> Array:
    """For a stack (samples, T, m)."""
    e = e / np.linalg.norm(e, axis=1, keepdims=True)
    products = q[..., None] * np.concatenate([e, q], axis=-1)[..., None, :]
    z, moments = products.reshape(*q.shape[:2], -1), np.cumsum(products, axis=1)
    before = moments[:, sizes - 1]
    (b1, l1), (b2, l2) = _regime(before), _regime(moments[:, -1:] - before)
    old, new, across = _pair_sums(z, weights, sizes)
    half = l1 @ old @ l1.mT + (l2 @ new - l1 @ across) @ l2.mT
    variances, axes = np.linalg.eigh(half + half.mT)

    scale = np.sum(l1**2 + l2**2, axis=(2, 3)) * np.sum(z**2, axis=(1, 2))[:, None] * np.abs(weights).sum()
    variances[variances < _LEAST_SHARE * scale[..., None]] = np.nan
    return np.sum(((b1 - b2)[..., None, :] @ axes)[..., 0, :] ** 2 / variances, axis=-1)


def running_wald(q: Array, e: Array, sizes: Array, weights: Array | None) -> Array:
    """The statistics (..., dates) for lag weights w₀, w₁, …, with NaN where a date needs a fit of its own.

    That is where rounding would matter, and everywhere if the weights are not fixed (None) or if the sums,
    which have about m⁴ elements, would cost more than the fits.
    """
    stack, (n, m) = e.shape[:-2], q.shape[-2:]
    elements = (m * (m + 1)) ** 2
    if weights is None or elements > len(sizes) or n * elements > _LARGEST:
        return np.full((*stack, len(sizes)), np.nan)
    q, e = np.broadcast_to(q, (*stack, n, m)).reshape(-1, n, m), e.reshape(-1, n, 1)
    step = max(1, _BLOCK // (n * elements))
    blocks = [_statistics(q[i : i + step], e[i : i + step], sizes, weights) for i in range(0, len(e), step)]
    return np.concatenate(blocks).reshape(*stack, -1)
