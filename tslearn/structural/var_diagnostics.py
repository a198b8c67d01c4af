"""Statistics that check the residuals of a system, on stacks of shape (..., T, k)."""

import numpy as np

from tslearn.core.arguments import Array
from tslearn.core.factorisation import side_by_side
from tslearn.core.least_squares import least_squares
from tslearn.estimation.diagnostics import lags_from_zero


def _standardise(e: Array) -> Array:
    """P⁻¹εₜ, where PP′ = Σ̂ and P is lower triangular."""
    return np.linalg.solve(np.linalg.cholesky(e.mT @ e / e.shape[-2]), e.mT).mT


def portmanteau(e: Array, max_lag: int) -> Array:
    """Q = T² Σⱼ tr(Ĉⱼ′Ĉ₀⁻¹ĈⱼĈ₀⁻¹)/(T − j), where the Ĉⱼ are the autocovariances of e."""
    z, n = _standardise(e - e.mean(axis=-2, keepdims=True)), e.shape[-2]
    squares = [
        ((z[..., j:, :].mT @ z[..., :-j, :]) ** 2).sum(axis=(-2, -1)) / (n - j) for j in range(1, max_lag + 1)
    ]
    return np.sum(squares, axis=0)


def serial_correlation_score(e: Array, x: Array, lags: int) -> Array:
    """LM = T(k − tr Σ̂⁻¹Σ̂ₐ), where Σ̂ₐ is left by regressing e on x and its own lags (zero before t = 1)."""
    z = _standardise(e)
    _, left = least_squares(z, side_by_side(x, lags_from_zero(z, lags)), "The lagged residuals")
    return ((z - left) ** 2).sum(axis=(-2, -1))


def jarque_bera(e: Array) -> Array:
    """T Σᵢ (skewnessᵢ²/6 + (kurtosisᵢ − 3)²/24) over the standardised residuals."""
    z = _standardise(e - e.mean(axis=-2, keepdims=True))
    skewness, kurtosis = (z**3).mean(axis=-2), (z**4).mean(axis=-2)
    return e.shape[-2] * (skewness**2 / 6 + (kurtosis - 3) ** 2 / 24).sum(axis=-1)
