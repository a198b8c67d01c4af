"""Fitted autoregressions and distributed lags: what they print, and what follows from them."""

from dataclasses import dataclass, replace

import numpy as np

from tslearn.core.arguments import Array, as_count, check_fits_in_memory
from tslearn.core.display import Summary
from tslearn.core.equation import Equation
from tslearn.core.inference import Estimates, TTest, inference_notes, standard_error
from tslearn.core.sample import Data
from tslearn.estimation.deterministic import Deterministic
from tslearn.estimation.forecasting import MAX_HORIZON, Forecast, iterate, label_forecast
from tslearn.estimation.trinity import Trinity, linear_trinity
from tslearn.processes import polynomials
from tslearn.processes.arma import ARMA


@dataclass(frozen=True, repr=False, eq=False)
class LagFit(Estimates):
    """What fitted autoregressions share. The deterministic terms come first in `.coef`, then the lags."""

    lags: int
    sigma2: Data
    residuals: Data
    _terms: Deterministic
    _equation: Equation  # with the observations that serve only as lags

    @property
    def ar(self) -> Array:
        """φ̂₁, …, φ̂ₚ, on the last axis."""
        return np.asarray(self.coef)[..., self._own_lags]

    @property
    def persistence(self) -> TTest:
        """The sum of the coefficients on the series' own lags, with its standard error."""
        if not self.lags:
            raise ValueError("The model has no lags of y, so there are no coefficients to add up.")
        weights = np.zeros(len(self.names))
        weights[self._own_lags] = 1
        return replace(self.t_test(weights), title="Sum of the autoregressive coefficients")

    @property
    def _is_unstable(self) -> bool:
        """Whether this is one fit, and its model is not stationary."""
        return self.ar.ndim == 1 and not polynomials.is_stable(np.r_[1, -self.ar])

    @property
    def _own_lags(self) -> slice:
        return slice(len(self._terms.names), len(self._terms.names) + self.lags)

    def _notes(self, **first: object) -> dict[str, object]:
        notes = {**first, "Deterministic terms": self._terms, **inference_notes(self._omega)}
        if self._is_unstable:
            notes["Warning"] = "the fitted model is not stationary, so the usual tests do not apply"
        return {**notes, "Sample": self.sample}


@dataclass(frozen=True, repr=False, eq=False)
class Autoregression(LagFit):
    """A fitted autoregression with no other series in it."""

    @property
    def model(self) -> ARMA:
        """The fit as an `ARMA`. With a trend, steps or seasons, it describes y less its moving mean."""
        if self.ar.ndim > 1:
            raise ValueError("There is a model for each sample. Fit one series, or use .ar and .sigma2.")
        if self._terms.names != ["intercept"]:
            return ARMA(self.ar, sigma2=self.sigma2)
        if abs(1 - self.ar.sum()) < 1e-12:
            raise ValueError("The fitted model has a unit root, so it has no mean. Difference the data.")
        return ARMA(self.ar, sigma2=self.sigma2, mean=np.asarray(self.coef)[0] / (1 - self.ar.sum()))

    def forecast(self, horizon: int) -> Forecast:
        """Forecasts from the end of the sample, with mean squared errors σ̂²(ψ̂₀² + … + ψ̂ₕ₋₁²)."""
        horizon, data = as_count(horizon, "horizon", least=1, most=MAX_HORIZON), self._equation.outcome
        check_fits_in_memory("The forecasts", horizon, data.values.size // data.n_obs)
        future = self._terms.matrix(data.n_obs + horizon)[data.n_obs :]
        drift = np.asarray(self.coef)[..., : future.shape[1]] @ future.T
        last = self._equation.y[..., data.n_obs - self.lags :, 0]
        with np.errstate(over="ignore", invalid="ignore"):
            mean = iterate(self.ar, last, drift)
            psi = iterate(self.ar, 0 * last, 0 * drift + (np.arange(horizon) == 0))
            mse = np.asarray(self.sigma2)[..., None] * np.cumsum(psi**2, axis=-1)
        mean, mse = (a.reshape(*data.values.shape[:-2], -1, horizon).mT for a in (mean, mse))
        return label_forecast(mean, mse, data, f"AR({self.lags}); deterministic terms: {self._terms}")

    def _mean_note(self) -> dict[str, object]:
        if self._terms.names == ["intercept"] and self.ar.ndim == 1 and not self._is_unstable:
            return {"Mean": f"{self.model.mean:.4g} = intercept/φ(1)"}
        return {}


@dataclass(frozen=True, repr=False, eq=False)
class GaussianRegression(LagFit):
    """A least-squares fit, which maximises the Gaussian likelihood given the first observations."""

    loglik: Data
    _q: Array  # the regressors are _q @ _r
    _r: Array
    _errors: Array  # the residuals as (..., T, 1)

    def likelihood_tests(self, restrictions: Data, null: Data = 0.0) -> Trinity:
        """The Gaussian Wald, likelihood ratio and score tests of Rβ = null, given as for `wald_test`."""
        return linear_trinity(self, self._r, np.asarray(self.sigma2), restrictions, null)

    def _fit_notes(self) -> dict[str, object]:
        if np.ndim(self.loglik):
            return {}
        given = self._equation.outcome.n_obs - self.n_obs
        return {
            "σ²": f"{self.sigma2:.4g} (divisor T)",
            "Log-likelihood": f"{self.loglik:.2f}, given {given} initial value{'s' * (given != 1)}",
        }


@dataclass(frozen=True, repr=False, eq=False)
class ARFit(Autoregression, GaussianRegression):
    """The result of `fit_ar`."""

    def _summary(self) -> Summary:
        notes = self._notes(**self._mean_note(), **self._fit_notes())
        return Summary(f"AR({self.lags}) by conditional maximum likelihood", self._table(), notes)


@dataclass(frozen=True, repr=False, eq=False)
class YuleWalkerFit(Autoregression):
    """The result of `yule_walker`."""

    def _summary(self) -> Summary:
        fit = {} if np.ndim(self.sigma2) else {"σ²": f"{self.sigma2:.4g} (divisor T)"}
        notes = self._notes(**self._mean_note(), **fit)
        return Summary(f"AR({self.lags}) by Yule-Walker", self._table(), notes)


@dataclass(frozen=True, repr=False, eq=False)
class ADLFit(GaussianRegression):
    """The result of `fit_adl`."""

    x_lags: tuple[int, ...]

    def multipliers(self, horizon: int, series: str | None = None) -> Array:
        """The coefficients of β(L)/φ(L) from 0 to `horizon`, on the last axis: the effects of a blip in x."""
        horizon = as_count(horizon, "horizon", most=MAX_HORIZON)
        pulses = np.equal.outer(self.x_lags, np.arange(horizon + 1))
        with np.errstate(over="ignore", invalid="ignore"):
            effects = iterate(self.ar, 0 * self.ar, np.asarray(self.coef)[..., self._block(series)] @ pulses)
        if not np.isfinite(effects).all():
            raise ValueError("The model is explosive and its response overflows. Ask for a shorter horizon.")
        return effects

    def long_run(self, series: str | None = None) -> TTest:
        """β(1)/φ(1), the final effect of a lasting unit rise in x, with its delta-method standard error."""
        if self._is_unstable:
            raise ValueError("The fitted model is not stationary, so a lasting change has no final effect.")
        coef, block = np.asarray(self.coef), self._block(series)
        phi1 = 1 - self.ar.sum(axis=-1, keepdims=True)
        effect = coef[..., block].sum(axis=-1, keepdims=True) / phi1
        gradient = np.zeros_like(coef)
        gradient[..., block], gradient[..., self._own_lags] = 1 / phi1, effect / phi1
        variance = np.einsum("...i,...ij,...j", gradient, np.asarray(self.covariance), gradient)
        estimate, se = self._per_sample(effect[..., 0]), self._per_sample(standard_error(variance))
        return TTest("Long-run multiplier, by the delta method", estimate, se, 0.0, self.sample, self._omega)

    def _block(self, series: str | None) -> slice:
        names = self._equation.blocks["X"].names
        if not (names.count(str(series)) == 1 or (series is None and len(names) == 1)):
            raise ValueError(f"series must name one column of X: {names}.")
        start = self._own_lags.stop + (0 if series is None else names.index(str(series))) * len(self.x_lags)
        return slice(start, start + len(self.x_lags))

    def _summary(self) -> Summary:
        title = "Autoregressive distributed lag by conditional maximum likelihood"
        return Summary(title, self._table(), self._notes(**self._fit_notes()))
