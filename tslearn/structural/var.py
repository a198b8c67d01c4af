"""Fitting a vector autoregression, and the tests and forecasts that follow."""

from dataclasses import dataclass, replace

import numpy as np

from tslearn.core.arguments import Array, as_count, check_fits_in_memory, positions
from tslearn.core.covariance import Cov
from tslearn.core.display import Summary
from tslearn.core.inference import HypothesisTest, chi_square_test
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data, Sample
from tslearn.estimation.deterministic import Deterministic, read_deterministic
from tslearn.estimation.forecasting import MAX_HORIZON, Forecast, label_forecast
from tslearn.structural import recursions
from tslearn.structural.multivariate import SystemFit, fit_system
from tslearn.structural.var_diagnostics import jarque_bera, portmanteau, serial_correlation_score
from tslearn.structural.var_model import VAR, describe_stability, lag_names

__all__ = ["fit_var"]


@dataclass(frozen=True, repr=False, eq=False)
class VARFit(SystemFit):
    """The result of `fit_var`. In `.coef` the deterministic terms come first, then lag 1 of each series."""

    lags: int
    _terms: Deterministic

    @property
    def coefs(self) -> Array:
        """Â₁, …, Âₚ, of shape (..., lags, k, k). A row is an equation."""
        return recursions.lag_coefficients(self._beta, self.lags)

    @property
    def model(self) -> VAR:
        """The fit as a `VAR`. With a trend, steps or seasons, it describes Y less its moving mean."""
        if self._beta.ndim > 2:
            raise ValueError("There is a model for each sample. Fit one sample, or use .coefs and .sigma.")
        intercept = self._beta[0] if self._terms.names == ["intercept"] else 0.0
        return VAR(self.coefs, self.sigma, intercept, self.names)

    def granger_test(self, cause: Data, effect: Data = None, cov: Cov = "classical") -> HypothesisTest:
        """The Wald test that no lag of `cause` enters the equations of `effect` (by default, all others).

        Each is a name, a position, or a list of them. With the classical `cov`, the statistic over the
        number of restrictions is the usual F.
        """
        (m, k), causes = self._beta.shape[-2:], positions(cause, self.names, "cause")
        others = [a for a in range(k) if a not in causes]
        effects = others if effect is None else positions(effect, self.names, "effect")
        if not effects or set(effects) & set(causes):
            raise ValueError("cause and effect must be different series, at least one of each.")
        if not self.lags:
            raise ValueError("The VAR has no lags, so there is nothing to test.")
        rows = [a * m + m - k * j + b for a in effects for j in range(1, self.lags + 1) for b in causes]
        estimates = self.estimates(cov)
        test = estimates.wald_test(np.eye(k * m)[rows])
        words = [", ".join(self.names[a] for a in group) for group in (causes, effects)]
        null = f"lags of {words[0]} do not help to forecast {words[1]} ({len(rows)} restrictions)"
        return replace(test, title="Granger test, Wald form", null=null)

    def forecast(self, horizon: int, series: Data = None) -> Forecast:
        """Forecasts from the end of the sample, with standard errors from Σ Ψ̂ⱼΣ̂Ψ̂ⱼ′.

        `series`, a name or a position, keeps the forecasts of one series, which can then be plotted.
        """
        horizon, data = as_count(horizon, "horizon", least=1, most=MAX_HORIZON), self._data
        check_fits_in_memory("The forecasts", horizon, self._ml_sigma.size)
        drift = self._drift(data.n_obs + horizon)[..., data.n_obs :, :]
        description = f"VAR({self.lags}); deterministic terms: {self._terms}"
        return forecast_system(data, self.coefs, np.asarray(self.sigma), drift, series, description)

    def portmanteau_test(self, max_lag: int) -> HypothesisTest:
        """Test that the residual autocorrelations vanish at lags 1 to max_lag, against χ²(k²(max_lag − p)).

        The statistic has Hosking's weights T/(T − j). Its law needs max_lag to be well above p.
        """
        max_lag = as_count(max_lag, "max_lag", least=self.lags + 1, most=self.n_obs - 1)
        df, null = len(self.names) ** 2 * (max_lag - self.lags), f"no autocorrelation at lags 1 to {max_lag}"
        stat = portmanteau(self._errors, max_lag)
        return chi_square_test("Portmanteau test", stat, df, null, self.sample, Weights="T/(T − j)")

    def serial_correlation_test(self, lags: int) -> HypothesisTest:
        """The Breusch-Godfrey score test against errors that follow a VAR(lags), against χ²(k² lags)."""
        m, k = self._beta.shape[-2:]
        lags = as_count(lags, "lags", least=1, most=(self.n_obs - m - 1) // k)
        stat = serial_correlation_score(self._errors, self._q, lags)
        null = f"no autocorrelation at lags 1 to {lags}"
        return chi_square_test(
            "Breusch-Godfrey test", stat, k * k * lags, null, self.sample, Presample="zeros"
        )

    def normality_test(self) -> HypothesisTest:
        """The Jarque-Bera test of the residuals, against χ²(2k). It depends on the order of the series."""
        stat, df = jarque_bera(self._errors), 2 * len(self.names)
        null = "skewness 0 and kurtosis 3"
        return chi_square_test(
            "Jarque-Bera test", stat, df, null, self.sample, Standardised="by Cholesky factor"
        )

    def _drift(self, n: int) -> Array:
        """The fitted deterministic part of each equation in rows 1 to n of the data, (..., n, k)."""
        return self._terms.matrix(n) @ self._beta[..., : len(self._terms.names), :]

    def _rebuild(self, errors: Array) -> Array:
        """Samples as long as the data, from its first p rows and new errors (..., n_obs, k)."""
        inputs = self._drift(self._data.n_obs)[..., self.lags :, :] + errors
        return recursions.rebuild(self.coefs, self._data.values[..., : self.lags, :], inputs)

    def _refit(self, samples: Array) -> tuple[Array, Array, Array]:
        """The Âⱼ, residuals and Σ̂ of the same specification, divisor included, on other samples."""
        coefs, errors, sigma = recursions.estimate_var(
            samples, self.lags, self._terms.matrix(self._data.n_obs)
        )
        return coefs, errors, sigma * self.n_obs / self._divisor

    def _summary(self) -> Summary:
        notes: dict[str, object] = {"Deterministic terms": self._terms}
        if self._beta.ndim == 2:
            notes["Largest eigenvalue modulus"] = describe_stability(self.coefs)
        return self._describe(f"VAR({self.lags}) by conditional maximum likelihood", notes)


def forecast_system(
    data: Sample, coefs: Array, sigma: Array, drift: Array, series: Data, description: str
) -> Forecast:
    """Run a VAR on from the end of the data, with a row of `drift` for each horizon."""
    lags, horizon = coefs.shape[-3], drift.shape[-2]
    with np.errstate(over="ignore", invalid="ignore"):
        path = recursions.rebuild(coefs, data.values[..., data.n_obs - lags :, :], drift)
        variances = recursions.forecast_variances(recursions.ma_coefficients(coefs, horizon - 1), sigma)
    mean, mse = path[..., lags:, :], np.diagonal(variances, axis1=-2, axis2=-1)
    if series is not None:
        kept = positions(series, data.names, "series")
        data, mean, mse = data.select(kept), mean[..., kept], mse[..., kept]
    return label_forecast(mean, mse, data, description)


def require_room(data: Sample, lags: int, n_terms: int) -> None:
    """Refuse data that cannot support a VAR of this order."""
    k = data.values.shape[-1]
    data.require_obs(lags + k * lags + n_terms + k, f"A VAR({lags}) in {k} series")
    data.require_variation()
    check_fits_in_memory("The regressors", data.values.size // k, k * lags + n_terms)


def fit_var(
    Y: Data,
    lags: int,
    trend: str = "c",
    steps: Data = None,
    seasons: int | None = None,
    df_correction: bool = False,
) -> VARFit:
    """Fit yₜ = c + A₁yₜ₋₁ + … + Aₚyₜ₋ₚ + εₜ by least squares, equation by equation.

    That maximises the Gaussian likelihood given the first p observations; T counts the rest.

    Parameters
    ----------
    Y : (T, k) or a stack (..., T, k)
    lags : int
    trend, steps, seasons
        The deterministic terms, as for `fit_ar`: trend is "n" (none), "c" or "ct".
    df_correction : bool
        Whether `.sigma`, and with it `.model` and the forecast intervals, divides by T less the number of
        regressors in an equation.

    Returns
    -------
    VARFit
        `.coefs` (lags, k, k), `.sigma`, `.model` (a `VAR`), and all that `multivariate_regression` gives;
        `.granger_test(cause, effect, cov)`, `.forecast(horizon)`, `.portmanteau_test(max_lag)`,
        `.serial_correlation_test(lags)` and `.normality_test()`.

    Examples
    --------
    >>> growth = np.log(ts.load("lutkepohl_e1")).diff().loc[:"1978Q4"]
    >>> ts.fit_var(growth, lags=2).coefs[0, 0].round(3)
    array([-0.32 ,  0.146,  0.961])
    """
    data, lags = as_sample(Y, "Y"), as_count(lags, "lags")
    terms = read_deterministic(data, trend, steps, seasons)
    require_room(data, lags, len(terms.names))
    x = recursions.var_regressors(data.values, lags, terms.matrix(data.n_obs))
    regressors = [*terms.names, *lag_names(data.names, lags)]
    return VARFit(**fit_system(data, x, regressors, df_correction), lags=lags, _terms=terms)
