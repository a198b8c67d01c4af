"""Best linear prediction from a finite past: the Durbin-Levinson recursion and the innovations algorithm."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tslearn.core.arguments import Array, as_count, as_vector
from tslearn.core.display import Result, Summary
from tslearn.core.sample import Data
from tslearn.processes.arma import ARMA
from tslearn.processes.correlogram import read_for_lags, sample_autocovariances
from tslearn.processes.polynomials import MAX_DEGREE

__all__ = ["durbin_levinson", "innovations_algorithm", "pacf"]

_SINGULAR = 1e-12  # a forecast-error variance below this share of γ₀ is rounding error


def levinson_recursion(gamma: Array) -> tuple[Array, Array, Array]:
    """From γ₀, …, γₙ on the last axis: φₙ₁, …, φₙₙ; α₀, …, αₙ; v₀, …, vₙ."""
    phi = np.zeros_like(gamma[..., 1:])
    alpha, v = np.ones_like(gamma), gamma.copy()
    for n in range(1, gamma.shape[-1]):
        old = phi[..., : n - 1]
        unexplained = gamma[..., n] - np.vecdot(old, gamma[..., n - 1 : 0 : -1])
        alpha[..., n] = unexplained / v[..., n - 1]
        phi[..., : n - 1] = old - alpha[..., n, None] * old[..., ::-1]
        phi[..., n - 1] = alpha[..., n]
        v[..., n] = v[..., n - 1] * (1 - alpha[..., n] ** 2)
    return phi, alpha, v


def innovations_recursion(gamma: Array) -> tuple[Array, Array]:
    """From γ₀, …, γₙ: C and v in [γᵢ₋ⱼ] = C diag(v) C′. Row n of C is θₙₙ, …, θₙ₁, 1."""
    c, v = np.eye(len(gamma)), gamma.copy()
    for k in range(len(gamma)):
        # Cov(yₙ, eₖ) for every n ≥ k, where eₖ is yₖ less its fit on the earlier errors.
        covariance = gamma[: len(gamma) - k] - c[k:, :k] @ (c[k, :k] * v[:k])
        v[k] = covariance[0]
        c[k:, k] = covariance / v[k]
    return c, v


def read_autocovariances(gamma: ArrayLike) -> Array:
    """Check γ₀, …, γₙ as far as can be done before a recursion has run."""
    values = as_vector(gamma, "gamma")
    if len(values) == 0 or values[0] <= 0:
        raise ValueError("gamma must list γ₀, γ₁, …, starting with the variance γ₀, which is positive.")
    as_count(len(values) - 1, "The last lag in gamma", most=MAX_DEGREE)
    return values


def require_positive_variances(v: Array) -> None:
    """Refuse autocovariances under which some forecast error has a variance of zero or less."""
    for n in np.flatnonzero(~(v > _SINGULAR * v[0]))[:1]:
        if v[n] >= -_SINGULAR * v[0]:
            raise ValueError(
                f"Under gamma the series is predicted without error from {n} of its lags, so it is "
                f"deterministic and the recursion ends. Pass only the lags 0 to {n - 1}."
            )
        raise ValueError(
            f"No process has the autocovariances gamma: the forecast from {n} of its lags would have a "
            "negative error variance. Pass γ₀, γ₁, … (from ts.autocovariance, say), not the data."
        )


@dataclass(frozen=True, repr=False, eq=False)
class LagPredictor(Result):
    """The best predictor from n lags.

    `.coef` is φₙ₁, …, φₙₙ; `.pacf` and `.mse` are αⱼ and vⱼ for j = 0, …, n; `.model` is the AR(n).
    """

    coef: Array
    pacf: Array
    mse: Array

    @property
    def model(self) -> ARMA:
        """The AR(n) with zero mean whose autocovariances at lags 0 to n are the given ones."""
        return ARMA(ar=self.coef, sigma2=self.mse[-1])

    def _summary(self) -> Summary:
        table = pd.DataFrame({"coef": ["", *self.coef], "pacf": self.pacf, "mse": self.mse})
        notes: dict[str, object] = {
            "coef": f"weight on y[t−j] in the forecast from {len(self.coef)} lags",
            "mse": "error variance of the forecast from j lags",
        }
        return Summary("Durbin-Levinson recursion", table.rename_axis(columns="j"), notes)


@dataclass(frozen=True, repr=False, eq=False)
class ErrorPredictor(Result):
    """The best predictor from n past forecast errors.

    `.coef` is θₙ₁, …, θₙₙ; `.mse` is v₀, …, vₙ; `.factor` is the unit lower triangular C for which the
    covariance matrix of n + 1 observations is C diag(v) C′.
    """

    coef: Array
    mse: Array
    factor: Array

    def _summary(self) -> Summary:
        table = pd.DataFrame({"coef": ["", *self.coef], "mse": self.mse})
        notes: dict[str, object] = {
            "coef": f"weight on the error made at t−j in the forecast from {len(self.coef)} observations",
            "mse": "error variance of the forecast from j observations",
        }
        return Summary("Innovations algorithm", table.rename_axis(columns="j"), notes)


def durbin_levinson(gamma: ArrayLike) -> LagPredictor:
    """The best linear forecast φₙ₁yₜ₋₁ + … + φₙₙyₜ₋ₙ of a centred series, from γ₀, …, γₙ.

    Each step adds one lag: αₙ = (γₙ − Σⱼ φₙ₋₁,ⱼ γₙ₋ⱼ)/vₙ₋₁ is the weight on it, and the error variance falls
    to vₙ = vₙ₋₁(1 − αₙ²). Given sample autocovariances, this is the Yule-Walker fit of an AR(n).

    Parameters
    ----------
    gamma : list of numbers
        Autocovariances from lag 0, of a model (`ARMA.autocovariance`) or of data (`autocovariance`).

    Returns
    -------
    LagPredictor
        `.coef` (lags 1 to n), `.pacf` and `.mse` (0 to n), and `.model`, the AR(n) as an `ARMA`.

    Examples
    --------
    >>> predictor = ts.durbin_levinson(ts.ARMA(ma=[0.5]).autocovariance(3))
    >>> predictor.coef.round(3)
    array([ 0.494, -0.235,  0.094])
    >>> predictor.mse.round(3)
    array([1.25 , 1.05 , 1.012, 1.003])
    """
    with np.errstate(all="ignore"):
        phi, alpha, v = levinson_recursion(read_autocovariances(gamma))
    require_positive_variances(v)
    return LagPredictor(phi, alpha, v)


def innovations_algorithm(gamma: ArrayLike) -> ErrorPredictor:
    """The best linear forecast from n observations, ŷₜ = θₙ₁eₜ₋₁ + … + θₙₙeₜ₋ₙ, in their forecast errors.

    As n grows, θₙⱼ tends to the Wold weight ψⱼ and the error variance vₙ to σ².

    Parameters
    ----------
    gamma : list of numbers
        The autocovariances γ₀, …, γₙ, of a model or of data.

    Returns
    -------
    ErrorPredictor
        `.coef` (lags 1 to n), `.mse` (0 to n), and `.factor`, the C in [γᵢ₋ⱼ] = C diag(mse) C′.

    Examples
    --------
    >>> predictor = ts.innovations_algorithm(ts.ARMA(ma=[2.0]).autocovariance(20))
    >>> print(predictor.coef[0].round(4), predictor.mse[-1].round(4))
    0.5 4.0
    """
    with np.errstate(all="ignore"):
        c, v = innovations_recursion(read_autocovariances(gamma))
    require_positive_variances(v)
    return ErrorPredictor(c[-1, -2::-1].copy(), v, c)


def pacf(y: Data, max_lag: int) -> Data:
    """The sample partial autocorrelations α̂₀ = 1, α̂₁, …, α̂_max_lag, for each column of y.

    α̂ⱼ is the last coefficient of the Yule-Walker AR(j), from the Durbin-Levinson recursion on
    autocovariances with divisor T, so it lies between −1 and 1. For the exact values of a model, use
    `durbin_levinson(model.autocovariance(max_lag)).pacf`.

    Examples
    --------
    >>> ts.pacf([1, 2, 3, 4, 5], 2).round(2)
    array([ 1.  ,  0.4 , -0.31])
    """
    sample, lags = read_for_lags(y, max_lag)
    as_count(max_lag, "max_lag", most=10 * MAX_DEGREE)
    sample.require_variation()
    _, alpha, v = levinson_recursion(sample_autocovariances(sample.values, lags[-1]).mT)
    for *_, column, n in np.argwhere(~(v > _SINGULAR * v[..., :1]))[:1]:
        raise ValueError(
            f"{sample.describe_column(column)} is predicted without error from {n} of its lags, so later "
            f"partial autocorrelations are not defined. Use max_lag={n - 1} or less."
        )
    return sample.per_row(alpha.mT, lags)
