"""Lag polynomials a(z) = a₀ + a₁z + … + aₚzᵖ, held as arrays of coefficients from a₀ up."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from tslearn.core.arguments import Array
from tslearn.core.deferred import signal
from tslearn.core.matrices import by_modulus

MAX_DEGREE = 2000  # of a model's polynomials, whose roots must be found
ON_THE_CIRCLE = 1e-10  # a root this close to the unit circle counts as on it
NEAR_THE_CIRCLE = 1e-7  # and one this close is not worth reflecting
_MULTIPLIED_OUT = 16  # with more factors than this, multiplying them out one by one loses digits


def inverse_roots(a: Array) -> Array:
    """The λᵢ in a(z) = a₀ Π (1 − λᵢz), largest modulus first. The roots of a(z) are the 1/λᵢ."""
    return by_modulus(np.roots(np.trim_zeros(a, "b")))


def _product(values: Array) -> Array:
    """The coefficients of Π (1 − λᵢz). A long product is evaluated round the unit circle and interpolated."""
    if len(values) <= _MULTIPLIED_OUT:
        return np.atleast_1d(np.poly(values))
    z = np.exp(-2j * np.pi * np.arange(len(values) + 1) / (len(values) + 1))
    with np.errstate(divide="ignore"):
        coefficients = np.fft.ifft(np.exp(np.log(1 - np.outer(z, values)).sum(axis=1)))
    return np.r_[1, coefficients[1:]]


def from_inverse_roots(values: Array) -> Array:
    """The coefficients of Π (1 − λᵢz), for λᵢ that are real or come in conjugate pairs."""
    return _product(values).real


def merge_repeated(values: Array) -> Array:
    """Undo the scatter that rounding gives a repeated root, which is about 1e-5 for a triple one.

    Each λᵢ moves to the centre of its cluster. Clusters are as wide as leaves the polynomial unchanged.
    """
    polynomial, distances = _product(values), np.abs(values[:, None] - values)
    for radius in 10.0 ** -np.arange(1, 9):
        close = distances <= radius * np.abs(values)
        if close.sum() == len(values):
            break
        _, cluster = connected_components(close)
        sums = np.bincount(cluster, values.real) + 1j * np.bincount(cluster, values.imag)
        centres = (sums / np.bincount(cluster))[cluster]
        if np.abs(_product(centres) - polynomial).max() < 1e-12 * np.abs(polynomial).max():
            return np.real_if_close(centres)
    return values


def roots(a: Array) -> Array:
    """The roots of a(z) other than zero, nearest to zero first. A repeated root is repeated exactly."""
    return 1 / merge_repeated(inverse_roots(a))


def is_stable(a: Array) -> bool:
    """Whether every root of a(z) lies outside the unit circle."""
    if np.abs(a[1:]).sum() < 0.999 * abs(a[0]):  # then a₀ outweighs the other terms wherever |z| ≤ 1
        return True
    return bool((np.abs(inverse_roots(a)) < 1 - ON_THE_CIRCLE).all())


def series_ratio(numerator: Array, denominator: Array, horizon: int) -> Array:
    """The ratio's response to one impulse, up to z^horizon."""
    impulse = np.zeros(horizon + 1)
    impulse[0] = 1.0
    return signal.lfilter(numerator, denominator, impulse)


def evaluate(a: Array, z: Array) -> Array:
    """a(z), at real or complex points."""
    return np.polynomial.polynomial.polyval(z, a)


def apply(a: Array, y: Array) -> Array:
    """a(L)yₜ = Σ aⱼyₜ₋ⱼ down the rows of (..., T, k), from date p + 1. A zero weight passes over a NaN."""
    p, n = len(a) - 1, y.shape[-2]
    return sum((a[j] * y[..., p - j : n - j, :] for j in np.flatnonzero(a)), np.zeros(y[..., p:, :].shape))


def flip_roots(theta: Array, sigma2: float, chosen: Array) -> tuple[Array, float]:
    """Reflect the chosen inverse roots in the unit circle, λ → 1/λ̄, leaving σ²θ(z)θ(1/z) as it was."""
    values = inverse_roots(theta)
    flipped = np.where(chosen, 1 / values.conj(), values)
    return from_inverse_roots(flipped), sigma2 * float(np.prod(np.abs(values[chosen]) ** 2))
