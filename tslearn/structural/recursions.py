"""The arithmetic of a VAR on stacks of arrays, with no checks or labels.

Coefficients A₁, …, Aₚ have shape (..., p, k, k), and series (..., T, k). Leading axes broadcast.
"""

import numpy as np

from tslearn.core.arguments import Array
from tslearn.core.factorisation import side_by_side
from tslearn.core.least_squares import lag_matrix, least_squares
from tslearn.core.matrices import companion_matrix, spectral_radius

REGRESSORS = "The lags of Y and the deterministic terms"


def var_regressors(y: Array, lags: int, terms: Array) -> Array:
    """xₜ′ = (dₜ′, yₜ₋₁′, …, yₜ₋ₚ′) for t > p. `terms` holds dₜ′ for every row of y."""
    return side_by_side(terms[..., lags:, :], lag_matrix(y, lags))


def lag_coefficients(beta: Array, lags: int) -> Array:
    """A₁, …, Aₚ from the last kp rows of β, which has a column for each equation."""
    *stack, m, k = beta.shape
    return beta[..., m - k * lags :, :].reshape(*stack, lags, k, k).mT


def estimate_var(y: Array, lags: int, terms: Array) -> tuple[Array, Array, Array]:
    """The Âⱼ, the residuals, and their covariance, by least squares."""
    x = var_regressors(y, lags, terms)
    beta, e = least_squares(y[..., lags:, :], x, REGRESSORS)
    return lag_coefficients(beta, lags), e, e.mT @ e / e.shape[-2]


def in_a_row(coefs: Array) -> Array:
    """(A₁ … Aₚ), of shape (..., k, kp)."""
    *stack, p, k, _ = coefs.shape
    return np.swapaxes(coefs, -3, -2).reshape(*stack, k, k * p)


def companion(coefs: Array) -> Array:
    """F: the Aⱼ in its first k rows, and below them an identity that shifts the lags."""
    return companion_matrix(in_a_row(coefs))


def largest_modulus(coefs: Array) -> Array:
    """The spectral radius of the companion matrix. The VAR is stable if it is below 1."""
    return spectral_radius(companion(coefs))


def ma_coefficients(coefs: Array, horizon: int) -> Array:
    """Ψ₀ = I and Ψₕ = A₁Ψₕ₋₁ + … + AₚΨₕ₋ₚ, of shape (..., horizon + 1, k, k)."""
    *stack, p, k, _ = coefs.shape
    psi = np.zeros((*stack, horizon + 1, k, k))
    psi[..., 0, :, :] = np.eye(k)
    for h in range(1, horizon + 1):
        for j in range(1, min(h, p) + 1):
            psi[..., h, :, :] += coefs[..., j - 1, :, :] @ psi[..., h - j, :, :]
    return psi


def rebuild(coefs: Array, initial: Array, inputs: Array) -> Array:
    """Run yₜ = A₁yₜ₋₁ + … + Aₚyₜ₋ₚ + inputₜ on from p `initial` rows, oldest first.

    `inputs` (..., n, k) holds deterministic terms plus shocks. The result (..., p + n, k) begins with
    the initial rows.
    """
    (p, k), n = coefs.shape[-3:-1], inputs.shape[-2]
    stack = np.broadcast_shapes(coefs.shape[:-3], initial.shape[:-2], inputs.shape[:-2])
    y = np.empty((*stack, p + n, k))
    y[..., :p, :], y[..., p:, :] = initial, inputs
    flat, weights = y.reshape(*stack, -1), in_a_row(coefs[..., ::-1, :, :]).mT
    for t in range(n):
        past = flat[..., t * k : (t + p) * k]
        y[..., p + t, :] += past @ weights if weights.ndim == 2 else (past[..., None, :] @ weights)[..., 0, :]
    return y


def forecast_variances(psi: Array, sigma: Array) -> Array:
    """Σₕ = Ψ₀ΣΨ₀′ + … + Ψₕ₋₁ΣΨₕ₋₁′, the variance of the h-step error, for h = 1, 2, …"""
    return np.cumsum(psi @ sigma[..., None, :, :] @ psi.mT, axis=-3)
