"""Matrix algebra that several parts of the course share: square roots, companion matrices, covariances."""

import numpy as np

from tslearn.core.arguments import Array


def symmetric_root(variance: Array) -> Array:
    """The symmetric square root of a covariance matrix, which a singular one has too."""
    values, vectors = np.linalg.eigh(variance)
    return vectors * np.sqrt(values.clip(0)) @ vectors.T


def companion_matrix(top: Array) -> Array:
    """F: (A₁ … Aₚ), of shape (..., k, kp), above an identity that shifts the lags."""
    *stack, k, size = top.shape
    f = np.tile(np.eye(size, k=-k), (*stack, 1, 1))
    if size:
        f[..., :k, :] = top
    return f


def spectral_radius(matrix: Array) -> Array:
    """The largest modulus of an eigenvalue."""
    return np.abs(np.linalg.eigvals(matrix)).max(axis=-1, initial=0.0)


def by_modulus(values: Array) -> Array:
    """Largest modulus first, and within a conjugate pair the positive imaginary part."""
    return values[np.lexsort((-values.imag, -np.abs(values).round(12)))]


def require_covariance(matrix: Array, name: str, *, definite: bool, estimated: bool = False) -> None:
    """Refuse any of (..., k, k) that is not symmetric and positive semidefinite, whatever its units.

    An `estimated` one has been through inversions, and is allowed more rounding error.
    """
    variances = np.abs(np.diagonal(matrix, axis1=-2, axis2=-1))
    scale = np.sqrt(np.where(variances > 0, variances, variances.max() or 1.0))
    correlation = matrix / scale[..., :, None] / scale[..., None, :]
    skew, negative = (1e-6, -1e-8) if estimated else (1e-8, -1e-9)
    lowest = 1e-14 if definite else negative
    if np.abs(correlation - correlation.mT).max() > skew or np.linalg.eigvalsh(correlation).min() <= lowest:
        kind = "definite" if definite else "semidefinite"
        raise ValueError(f"{name} must be a covariance matrix: symmetric and positive {kind}.")
