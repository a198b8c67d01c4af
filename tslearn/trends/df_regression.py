"""The Dickey-Fuller regression Δyₜ = δ′dₜ + ρyₜ₋₁ + Σⱼ ζⱼΔyₜ₋ⱼ + εₜ on stacks, and its lag choice."""

from typing import NamedTuple

import numpy as np

from tslearn.core.arguments import Array, check_fits_in_memory
from tslearn.core.factorisation import side_by_side, triangle_of
from tslearn.estimation.criteria import information_criterion
from tslearn.estimation.deterministic import TRENDS, Deterministic
from tslearn.trends.brownian import remove_trend

LAG_RULES = {"maic": "Ng and Perron's modified AIC", "aic": "AIC", "bic": "BIC"}
GLS_ALTERNATIVE = {"c": -7.0, "ct": -13.5}  # c̄, where the best test has about 50% power


class DickeyFullerFit(NamedTuple):
    rho: Array  # (...,)
    se: Array
    zeta: Array  # (..., lags)
    n_obs: int  # T − 1 − lags

    @property
    def t(self) -> Array:
        return self.rho / self.se

    @property
    def coefficient_stat(self) -> Array:
        """nρ̂/|1 − Σζ̂ⱼ|, whose limit under the null is free of the ζⱼ."""
        return self.n_obs * self.rho / np.abs(1 - self.zeta.sum(axis=-1))


def regression_columns(y: Array, lags: int, trend: str) -> list[Array]:
    """dₜ, yₜ₋₁, Δyₜ₋₁, …, Δyₜ₋ₖ and Δyₜ, each with time on its last axis, from y of shape (..., T, 1)."""
    level = y[..., 0] if trend == "n" else y[..., 0] - y[..., :1, 0]  # a large offset would cost digits
    change, n = np.diff(level), y.shape[-2] - 1 - lags
    past = [change[..., lags - j : lags - j + n] for j in range(1, lags + 1)]
    return [*Deterministic(trend).matrix(n).T, level[..., lags:-1], *past, change[..., lags:]]


def triangular_factor(columns: list[Array]) -> Array:
    """R in [X, Δy] = QR. Its last column holds Q′Δy, and ends in the root of the residual sum of squares."""
    check_fits_in_memory("The regressors", columns[-1].size, len(columns))
    r = triangle_of(side_by_side(*(column[..., None] for column in columns)))
    if (np.abs(np.diagonal(r, axis1=-2, axis2=-1)) <= 1e-11 * np.abs(r).max(axis=-2)).any():
        raise ValueError(
            "The Dickey-Fuller regression has a perfect fit or collinear regressors. Is a series an exact "
            "trend or cycle, constant for nearly all of the sample, or violently explosive?"
        )
    return r


def dickey_fuller_regression(y: Array, lags: int, trend: str) -> DickeyFullerFit:
    """Regress Δyₜ on dₜ, yₜ₋₁ and `lags` past changes, for y of shape (..., T, 1)."""
    r = triangular_factor(regression_columns(y, lags, trend))
    n, k, d = y.shape[-2] - 1 - lags, r.shape[-1] - 1, len(TRENDS[trend])
    inverse = np.linalg.inv(r[..., :k, :k])  # (X′X)⁻¹ = inverse @ inverse′
    beta = (inverse @ r[..., :k, k:])[..., 0]
    s = np.abs(r[..., k, k]) / np.sqrt(n - k)
    se = np.linalg.norm(s[..., None] * inverse[..., d, :], axis=-1)
    return DickeyFullerFit(beta[..., d], se, beta[..., d + 1 :], n)


def gls_detrend(y: Array, trend: str) -> Array:
    """yₜ − δ̂′dₜ, with δ̂ from regressing (1 − aL)yₜ on (1 − aL)dₜ at a = 1 + c̄/T."""
    n = y.shape[-2]
    a, d = 1 + GLS_ALTERNATIVE[trend] / n, Deterministic(trend).matrix(n)
    y = y - y[..., :1, :]  # the constant absorbs this, and no digits are lost

    def quasi_difference(z: Array) -> Array:
        return np.concatenate([z[..., :1, :], z[..., 1:, :] - a * z[..., :-1, :]], axis=-2)

    return y - d @ (np.linalg.pinv(quasi_difference(d)) @ quasi_difference(y))


def lag_criterion(y: Array, max_lag: int, trend: str, rule: str) -> Array:
    """A criterion of `LAG_RULES` at 0, …, max_lag lags on one common sample, as (..., max_lag + 1).

    MAIC is log σ̂²ₖ + 2(τₖ + k)/n with τₖ = ρ̂ₖ² Σy²ₜ₋₁/σ̂²ₖ, on the series detrended by least squares.
    """
    if rule == "maic":
        y, trend = remove_trend(y, trend), "n"
    d, n = len(TRENDS[trend]), y.shape[-2] - 1 - max_lag
    r = triangular_factor(regression_columns(y, max_lag, trend))[..., d:, d:]
    gains, lags = r[..., -1], np.arange(max_lag + 1)  # what each column adds to those before it
    sigma2 = np.flip(np.flip(gains[..., 1:] ** 2, -1).cumsum(axis=-1), -1) / n
    if rule != "maic":
        return information_criterion(np.log(sigma2), lags, n, rule)
    rho = (np.linalg.inv(r[..., :-1, :-1])[..., 0, :] * gains[..., :-1]).cumsum(axis=-1)
    tau = (rho * r[..., :1, 0]) ** 2 / sigma2
    return information_criterion(np.log(sigma2), tau + lags, n, "aic")


def default_max_lag(n: int) -> int:
    """Schwert's ⌊12(T/100)^(1/4)⌋, but at most (T − 12)/3 so that a short sample keeps some data."""
    return max(min(int(12 * (n / 100) ** 0.25 + 1e-9), (n - 12) // 3), 0)
