"""Long-run variances from a fitted model: Ω = Ψ(1)ΣΨ(1)′ for an autoregression or a moving average."""

from dataclasses import dataclass

import numpy as np

from tslearn.core.arguments import Array, as_count
from tslearn.core.covariance import LongRunEstimator, Omega
from tslearn.core.least_squares import lag_matrix, least_squares
from tslearn.core.matrices import companion_matrix, spectral_radius
from tslearn.core.reference import Normal

__all__ = ["VARHAC", "VMAHAC"]


def whiten(z: Array, lags: int) -> tuple[Array, Array]:
    """Fit zₜ = A₁zₜ₋₁ + … + Aₚzₜ₋ₚ + eₜ. Gives the residuals e and the coefficients (A₁, …, Aₚ)′."""
    coef, residuals = least_squares(z[..., lags:, :], lag_matrix(z, lags), "The lagged scores")
    return residuals, coef


def explosive_note(coef: Array) -> str:
    """What a description must add if the fitted autoregression is explosive, and so has no finite Ω."""
    size, k = coef.shape[-2:]
    fits = coef.reshape(-1, size, k).mT
    doubtful = fits[np.abs(fits).sum(axis=-1).max(axis=-1) >= 1]  # smaller coefficients imply stability
    moduli = spectral_radius(companion_matrix(doubtful))
    if not (moduli >= 1).any():
        return ""
    where = f" in {(moduli >= 1).sum():,} of {len(fits):,} samples" if len(fits) > 1 else ""
    return (
        f". Warning: the fitted autoregression is explosive{where} (largest eigenvalue {moduli.max():.3f}), "
        "so Ω̂ means nothing. Difference the data, or use fewer lags"
    )


def recolour(omega: Array, coef: Array) -> Array:
    """Ω of z from Ω of its residuals: A(1)⁻¹ Ω A(1)⁻ᵀ, with A(1) = I − ΣAⱼ."""
    a1 = np.eye(coef.shape[-1]) - _sum_over_lags(coef)
    if np.abs(np.linalg.eigvals(a1)).min() < 1e-8:
        raise ValueError("The fitted autoregression has a unit root, so Ω is infinite. Difference the data.")
    inverse = np.linalg.inv(a1)
    return inverse @ omega @ inverse.mT


def require_rows(z: Array, lags: int, what: str) -> None:
    """Refuse an autoregression that would leave a singular residual covariance."""
    n, k = z.shape[-2:]
    if n < (needed := lags + k * lags + k + 1):
        raise ValueError(
            f"{what} on {k} series needs at least {needed} observations, not {n}. Use fewer lags."
        )


def _sum_over_lags(coef: Array) -> Array:
    """ΣAⱼ from least-squares coefficients of shape (..., kp, k)."""
    k = coef.shape[-1]
    return coef.reshape(*coef.shape[:-2], coef.shape[-2] // k, k, k).sum(axis=-3).mT


def _variance(e: Array) -> Array:
    return e.mT @ e / e.shape[-2]


def _sieve_order(n: int) -> int:
    return int(n ** (1 / 3) + 1e-9)


@dataclass(frozen=True)
class VARHAC(LongRunEstimator):
    """A `cov=` choice: Ω̂ = Â(1)⁻¹ Σ̂ Â(1)⁻ᵀ from a (vector) autoregression; σ̂²/φ̂(1)² for one series.

    The fit is by least squares on the centred data, and Σ̂ divides by the T − p residuals. Critical values
    are normal. If the fitted autoregression is explosive, the result says so.

    Parameters
    ----------
    lags : int or None
        The order p. None means ⌊T^(1/3)⌋.

    Examples
    --------
    >>> y = ts.ARMA(ar=[0.5]).simulate(100_000, rng=0)
    >>> round(ts.long_run_variance(y, cov=ts.VARHAC(lags=1)).value)
    4
    """

    lags: int | None = None

    def __post_init__(self) -> None:
        if self.lags is not None:
            object.__setattr__(self, "lags", as_count(self.lags, "lags", least=1))

    def _estimate(self, scores: Array, n_params: int, focus: Array | None) -> Omega:
        lags = self.lags or _sieve_order(scores.shape[-2])
        require_rows(scores, lags, f"An autoregression of order {lags}")
        residuals, coef = whiten(scores, lags)
        rule = "" if self.lags else " (rule: ⌊T^(1/3)⌋)"
        description = f"autoregression of order {lags}{rule}, divisor T − {lags}{explosive_note(coef)}"
        return Omega(recolour(_variance(residuals), coef), description, Normal())


@dataclass(frozen=True)
class VMAHAC(LongRunEstimator):
    """A `cov=` choice: Ω̂ = Θ̂(1) Σ̂ Θ̂(1)′ from a (vector) moving average; σ̂²θ̂(1)² for one series.

    It suits data whose autocovariances are known to stop at lag q, such as overlapping forecast errors,
    and is never negative. The shocks are the residuals of an autoregression of order q + ⌊T^(1/3)⌋; the Θⱼ
    come from regressing the data on q of their lags. Critical values are normal.

    Parameters
    ----------
    order : int
        The order q.

    Examples
    --------
    >>> y = ts.ARMA(ma=[0.4]).simulate(100_000, rng=0)
    >>> round(ts.long_run_variance(y, cov=ts.VMAHAC(order=1)).value)
    2
    """

    order: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "order", as_count(self.order, "order", least=1))

    def _estimate(self, scores: Array, n_params: int, focus: Array | None) -> Omega:
        q = self.order
        lags = q + _sieve_order(scores.shape[-2])
        require_rows(scores, lags + q, f"A moving average of order {q}")
        shocks, _ = whiten(scores, lags)
        coef, residuals = least_squares(
            scores[..., lags + q :, :], lag_matrix(shocks, q), "The fitted shocks"
        )
        theta1 = np.eye(scores.shape[-1]) + _sum_over_lags(coef)
        description = f"moving average of order {q}, shocks from an autoregression of order {lags}"
        return Omega(theta1 @ _variance(residuals) @ theta1.mT, description, Normal())
