"""The dynamic factor model in state-space form, by maximum likelihood with the EM algorithm."""

from collections import deque
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg

from tslearn.core.arguments import Array, as_count, as_number, check_fits_in_memory, positions
from tslearn.core.dates import show_date
from tslearn.core.display import FromSample, Summary
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data, Sample, Span
from tslearn.estimation.forecasting import MAX_HORIZON, Forecast, label_forecast
from tslearn.latent.dfm_em import LEAST_NOISE, Parameters, expect, first_guess, maximise, normalise
from tslearn.latent.kalman import kalman_filter, observations
from tslearn.latent.panel import factor_names, require_one_panel, require_series, standardise, trim
from tslearn.latent.serial_noise import LARGEST_RHO, bridge, steps_back
from tslearn.latent.state_space import StateSpace
from tslearn.latent.states import by_date, time_axes

__all__ = ["fit_dfm"]

_MOST_STEPS = 500
_MOST_STATES = 100  # factors and their lags, to reach across a gap


@dataclass(frozen=True, repr=False, eq=False)
class DFMFit(FromSample):
    """The result of `fit_dfm`."""

    factors: Data
    factor_se: Data
    loadings: Data
    noise: Data
    common: Data
    model: StateSpace
    loglik: float
    loglik_path: Array
    converged: bool
    noise_ar: Data
    filled: Data
    _data: Sample
    _theta: Parameters
    _last_factors: tuple[Array, Array]  # the mean and variance of Fₜ and its lags at the last date

    @property
    def sample(self) -> Span:
        """The dates of X that were used, gaps included."""
        return self._data.span()

    def forecast(self, horizon: int, series: Data = None) -> Forecast:
        """Forecasts of every series, or of those named or numbered, taking the estimates as known."""
        horizon, data, model = as_count(horizon, "horizon", least=1, most=MAX_HORIZON), self._data, self.model
        kept = list(range(len(data.names))) if series is None else positions(series, data.names, "series")
        (s, P), F, Z = self._last, model.transition, model.design[kept]
        mean, mse = np.empty((2, horizon, len(kept)))
        with np.errstate(over="ignore", invalid="ignore"):
            for h in range(horizon):
                s, P = F @ s, F @ P @ F.T + model.state_cov
                mean[h], mse[h] = Z @ s, (Z @ P * Z).sum(axis=1)
        mean, mse = mean + model.intercept[kept], mse + model.obs_cov.diagonal()[kept]
        return label_forecast(mean, mse, data.select(kept), "dynamic factor model")

    def plot(self, ax: Any = None, factor: int = 0) -> Any:
        """One smoothed factor, by its position from 0, with two standard errors either side."""
        j = as_count(factor, "factor", most=np.shape(self.factors)[1] - 1)
        ax, dates = time_axes(ax, self._data)
        mean, margin = np.asarray(self.factors)[:, j], 2 * np.asarray(self.factor_se)[:, j]
        (line,) = ax.plot(dates, mean, linewidth=1)
        ax.fill_between(dates, mean - margin, mean + margin, color=line.get_color(), alpha=0.2, linewidth=0)
        ax.set_ylabel(f"F{j + 1} ± 2 standard errors")
        return ax

    @cached_property
    def _last(self) -> tuple[Array, Array]:
        """The mean and variance of the last state of `.model`."""
        if self._theta.noise_ar is None:
            return self._last_factors
        system = self.model._system
        rows = observations(self._data.values - self.model.intercept, system)
        (step,) = deque(kalman_filter(rows, system.a, system.P, system.F, system.Q), maxlen=1)
        return step.a, step.P

    def _summary(self) -> Summary:
        r = np.shape(self.factors)[1]
        table = pd.DataFrame(np.asarray(self.loadings), self._data.names, factor_names(r))
        table["noise variance"] = np.asarray(self.noise)
        lags, noise = len(self._theta.transition) // r, "white noise"
        if self._theta.noise_ar is not None:
            table["noise AR(1)"], noise = self._theta.noise_ar, "AR(1)"
        notes: dict[str, object] = {
            "Model": f"VAR({lags}) factors, stationary start; {noise} eₜ",
            "Table": "standardised series; Var(F) = I, Λ′Λ diagonal, largest loadings positive",
            "Log-likelihood": f"{self.loglik:.1f}, in the units of X",
            "Sample": f"{self.sample}; {np.isnan(self._data.values).sum()} values missing",
        }
        if not self.converged:
            notes["Warning"] = f"the likelihood was still rising after {_MOST_STEPS} steps"
        if table["noise variance"].min() <= 10 * LEAST_NOISE:
            notes["Boundary"] = f"the factors fit {table['noise variance'].idxmin()} almost exactly"
        if stuck := list(table.index[np.abs(np.asarray(self.noise_ar)) >= LARGEST_RHO]):
            notes["Persistent noise"] = f"|ρ| is at its limit of {LARGEST_RHO} for {', '.join(stuck)}"
        return Summary("Dynamic factor model by maximum likelihood (EM)", table, notes)


def _require_short_gaps(data: Sample, r: int) -> None:
    back = steps_back(data.values)
    t, j = np.unravel_index(back.argmax(), back.shape)
    if (m := r * (back[t, j] + 1)) > max(_MOST_STATES, 2 * r):
        raise ValueError(
            f"{data.describe_column(int(j))} has a gap of {back[t, j] - 1} dates before "
            f"{show_date(data.index[t])}, and AR(1) noise needs lags of the factors that reach across it. "
            "Drop the series or its values before the gap, or use noise_lags=0."
        )
    check_fits_in_memory("The quasi-differences", data.n_obs, m, 2 * back.shape[1] + 4 * m)


def _in_state_space(theta: Parameters, mean: Array, scale: Array) -> StateSpace:
    """The model in the units of the data. AR(1) idiosyncratic parts follow the factors in the state."""
    F, Q, rho = theta.transition, theta.state_cov, theta.noise_ar
    Z, H = scale[:, None] * theta.loadings @ np.eye(theta.loadings.shape[1], len(F)), scale**2 * theta.noise
    if rho is not None:
        F, Q = linalg.block_diag(F, np.diag(rho)), linalg.block_diag(Q, np.diag(H * (1 - rho**2)))
        Z, H = np.hstack([Z, np.eye(len(Z))]), 0 * H
    return StateSpace(F, Z, Q, np.diag(H), initial_cov="stationary", intercept=mean)


def fit_dfm(
    X: Data, n_factors: int, lags: int = 1, tolerance: float = 1e-6, *, noise_lags: int = 0
) -> DFMFit:
    """Fit Xₜ = ΛFₜ + eₜ, Fₜ = A₁Fₜ₋₁ + … + AₚFₜ₋ₚ + εₜ by Gaussian maximum likelihood.

    The series are standardised, the eᵢₜ are independent across series, and the factors are stationary, with
    Var(Fₜ) = I, Λ′Λ diagonal and the largest loading of each positive. The variance of εₜ is unrestricted.
    The EM algorithm climbs from principal components to a local maximum. Its step for the VAR leaves out
    the density of the first state, which changes the estimates by O(1/T).

    Parameters
    ----------
    X : (T, N)
        With any pattern of NaN. Empty dates at the ends are dropped.
    n_factors, lags : int
    tolerance : float
        Stop when a step adds less than this to the log-likelihood per observed value.
    noise_lags : 0 or 1
        0 makes each eᵢₜ white noise, and 1 a stationary AR(1) with its own coefficient, at most 0.995 in
        size. The state then holds enough lags of the factors to span the longest gap inside a series, so
        long gaps are slow.

    Returns
    -------
    DFMFit
        Smoothed `.factors` and `.factor_se`; the standardised series' `.loadings`, and the variance `.noise`
        and coefficient `.noise_ar` of their eᵢₜ; in the units of X, the `.common` component, the panel
        `.filled` with the expectation of each missing value, the `.model` (a `StateSpace`), `.loglik` and
        `.loglik_path`; `.converged`, `.forecast(horizon, series)` and `.plot()`.

    Examples
    --------
    >>> f = ts.ARMA(ar=[0.8]).simulate(100, rng=0)
    >>> X = f[:, None] + np.random.default_rng(1).normal(size=(100, 12))
    >>> bool(np.corrcoef(ts.fit_dfm(X, n_factors=1).factors[:, 0], f)[0, 1] > 0.95)
    True
    >>> X = f[:, None] + ts.ARMA(ar=[-0.5]).simulate(100, reps=12, rng=1)
    >>> print(ts.fit_dfm(X, n_factors=1, noise_lags=1).noise_ar.mean().round(1))
    -0.5
    """
    data, lags = trim(as_sample(X, "X", allow_gaps=True), 1), as_count(lags, "lags", least=1)
    require_one_panel(data)
    r = as_count(n_factors, "n_factors", least=1, most=data.values.shape[-1] - 1)
    data.require_obs(lags + r * lags + r + 1, f"A VAR({lags}) in {r} factors")
    require_series(data, r)
    if serial := bool(as_count(noise_lags, "noise_lags", most=1)):
        _require_short_gaps(data, r)
    z, (mean,), (scale,) = standardise(data.values)
    enough = as_number(tolerance, "tolerance", above=0) * np.isfinite(z).sum()
    theta = first_guess(z, r, lags, serial)
    states, height = expect(z, theta)
    path, converged = [height], False
    while not converged and len(path) <= _MOST_STEPS:
        theta = maximise(z, states, theta)
        states, height = expect(z, theta)
        converged = bool(height - path[-1] < enough)
        path.append(height)
    heights = np.array(path) - np.isfinite(z).sum(axis=0) @ np.log(scale)
    theta, names = normalise(theta), factor_names(r)
    states, loadings = expect(z, theta)[0], theta.loadings
    s, m, rho = states.mean, len(theta.transition), theta.noise_ar
    common, rho = mean + scale * (s[:, :r] @ loadings.T), np.zeros(len(mean)) if rho is None else rho
    filled = np.where(np.isnan(z), common + bridge(data.values - common, rho), data.values)
    return DFMFit(
        by_date(s[:, :r], data, names),
        by_date(states.se[:, :r], data, names),
        loadings if data.columns is None else pd.DataFrame(loadings, data.columns, names),
        data.per_column(theta.noise),
        data.per_row(common, data.index),
        _in_state_space(theta, mean, scale),
        float(heights[-1]),
        heights,
        converged,
        data.per_column(rho),
        data.per_row(filled, data.index),
        data,
        theta,
        (s[-1, :m], states.cov[-1, :m, :m]),
    )
