"""Tests for what a model has missed: serial correlation in its errors, or in their squares."""

import numpy as np

from tslearn.core.arguments import Array, as_choice, as_count, check_fits_in_memory
from tslearn.core.factorisation import side_by_side
from tslearn.core.inference import HypothesisTest, chi_square_test
from tslearn.core.inputs import as_sample
from tslearn.core.least_squares import lag_matrix, orthonormalise
from tslearn.core.sample import Data
from tslearn.estimation.lag_fits import GaussianRegression
from tslearn.processes.correlogram import sample_autocovariances

__all__ = ["arch_test", "breusch_godfrey", "ljung_box"]


def lags_from_zero(e: Array, lags: int) -> Array:
    """The lags of residuals (..., T, k) at all T dates, with zeros before the sample."""
    return lag_matrix(np.concatenate([np.zeros_like(e[..., :lags, :]), e], axis=-2), lags)


def _n_r_squared(y: Array, x: Array, names: str) -> Array:
    """T times the uncentred R² of y (..., T, 1) on x (..., T, k)."""
    q, _ = orthonormalise(x, names)
    return ((q.mT @ y) ** 2).sum(axis=(-2, -1)) / (y**2).mean(axis=(-2, -1))


def ljung_box(y: Data, lags: int, n_params: int = 0) -> HypothesisTest:
    """Q = T(T + 2) Σ ρ̂ⱼ²/(T − j) over j = 1, …, lags, against χ²(lags − n_params), for each column of y.

    The null law needs errors of constant conditional variance, and for residuals, `lags` well above p + q.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
        A series, or the residuals of a fit.
    lags : int
    n_params : int
        For the residuals of an ARMA(p, q), p + q. The mean does not count.

    Examples
    --------
    >>> round(ts.ljung_box([1, 2, 3, 4, 5], lags=1).stat, 2)
    1.4
    """
    sample, m = as_sample(y, "y"), as_count(lags, "lags", least=1)
    if (fitted := as_count(n_params, "n_params")) >= m:
        raise ValueError(f"lags must exceed n_params, {fitted}, or no degrees of freedom are left.")
    sample.require_obs(m + 1, f"lags={m}")
    sample.require_variation()
    n, gamma = sample.n_obs, sample_autocovariances(sample.values, m)
    stat = n * (n + 2) / (n - np.arange(1, m + 1)) @ (gamma[..., 1:, :] / gamma[..., :1, :]) ** 2
    null = f"no autocorrelation at lags 1 to {m}"
    notes = {"Coefficients fitted": fitted}
    return chi_square_test(
        "Ljung-Box test", sample.per_column(stat), m - fitted, null, sample.span(), **notes
    )


def breusch_godfrey(fit: GaussianRegression, lags: int, cov: str = "classical") -> HypothesisTest:
    """The score test for serial correlation: LM = T R² of ε̂ₜ on the regressors and ε̂ₜ₋₁, …, ε̂ₜ₋ₘ.

    Residuals before the sample are set to zero. The test is valid with lags of y among the regressors.

    Parameters
    ----------
    fit : the result of `fit_ar` or `fit_adl`
    lags : int
        The number m of lagged residuals. The statistic is compared with χ²(m).
    cov : "classical" or "white"
        "white" allows for heteroskedasticity. Its statistic is T R² of a column of ones on ε̂ₜrₜ, where rₜ
        holds the lagged residuals less their fit on the regressors.

    Examples
    --------
    >>> y = ts.ARMA(ar=[0.5, 0.3]).simulate(500, rng=0)
    >>> ts.breusch_godfrey(ts.fit_ar(y, lags=1), lags=2).pvalue < 0.01
    True
    """
    if not isinstance(fit, GaussianRegression):
        raise ValueError("fit must come from ts.fit_ar or ts.fit_adl. For other residuals use ts.ljung_box.")
    m = as_count(lags, "lags", least=1, most=fit.n_obs - len(fit.names) - 1)
    is_robust = as_choice(cov, "cov", ("classical", "white")) == "white"
    e, q, words = fit._errors, fit._q, "The regressors and the lagged residuals"
    check_fits_in_memory("The lagged residuals", e.size, m + len(fit.names))
    lagged = lags_from_zero(e, m)
    if is_robust:
        stat = _n_r_squared(np.ones_like(e), e * (lagged - q @ (q.mT @ lagged)), words)
    else:
        stat = _n_r_squared(e, side_by_side(q, lagged), words)
    null = f"the errors have no autocorrelation at lags 1 to {m}"
    variance = "robust to heteroskedasticity" if is_robust else "errors of constant conditional variance"
    return chi_square_test(
        "Breusch-Godfrey test", fit._per_sample(stat), m, null, fit.sample, Variance=variance
    )


def arch_test(y: Data, lags: int) -> HypothesisTest:
    """Engle's score test: LM = T R² of (yₜ − ȳ)² on a constant and its own lags, against χ²(lags).

    Each column of y is a series with no serial correlation, usually the residuals of a fit.

    Examples
    --------
    >>> calm_then_wild = np.random.default_rng(0).normal(size=400) * np.repeat([1, 4], 200)
    >>> ts.arch_test(calm_then_wild, lags=4).pvalue < 0.01
    True
    """
    sample, m = as_sample(y, "y"), as_count(lags, "lags", least=1)
    sample.require_obs(2 * m + 2, f"lags={m}")
    sample.require_variation()
    check_fits_in_memory("The lagged squares", sample.values.size, m + 1)
    squares = (sample.separate - sample.separate.mean(axis=-2, keepdims=True)) ** 2
    later = squares[..., m:, :]
    if (later.std(axis=-2) <= 1e-12 * later.mean(axis=-2)).any():
        raise ValueError("The squared deviations of y are constant, so there is nothing to explain.")
    x = side_by_side(np.ones((sample.n_obs - m, 1)), lag_matrix(squares, m))
    stat = _n_r_squared(later - later.mean(axis=-2, keepdims=True), x, "The lagged squares")
    null = f"the squares have no autocorrelation at lags 1 to {m}"
    return chi_square_test("ARCH test", sample.per_column(stat), m, null, sample.span(m))
