"""Forecasts from a model with known coefficients, and their intervals."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_count, as_level, check_fits_in_memory
from tslearn.core.deferred import signal
from tslearn.core.display import FromSample, Summary
from tslearn.core.inputs import as_sample
from tslearn.core.reference import normal_critical_value
from tslearn.core.sample import Data, Sample, Span, as_columns
from tslearn.core.style import axes_or_new, drawable, time_label
from tslearn.processes.arma import ARMA, as_arma
from tslearn.processes.banded import banded_root, standardised_errors

__all__ = ["forecast"]

MAX_HORIZON = 5000


def iterate(ar: Array, last: Array, inputs: Array) -> Array:
    """Run yₜ = Σ arⱼ yₜ₋ⱼ + inputₜ on from the `last` p values. Time is on the last axis of all three."""
    p = ar.shape[-1]
    path = np.concatenate([last, inputs], axis=-1)
    for t in range(p, path.shape[-1]):
        path[..., t] += np.vecdot(ar[..., ::-1], path[..., t - p : t])
    return path[..., p:]


def _exact_forecast(y: Array, process: ARMA, horizon: int) -> tuple[Array, Array]:
    """Forecasts (k, horizon) of centred y (T, k), and their mean squared errors (horizon,).

    φ(L)y = Cu for a banded C and white noise u, of which the sample reveals the first T values.
    """
    n, phi = len(y), process.ar_polynomial
    root = banded_root(phi, process.ma_polynomial, n + horizon)
    u = np.pad(standardised_errors(y, phi, root[:, :n]), ((0, horizon), (0, 0)))
    known, unknown = np.zeros((horizon, y.shape[1])), np.zeros((horizon, horizon))
    for d, diagonal in enumerate(root):
        h = np.arange(max(d - n, 0), horizon)
        known[h] += diagonal[n + h - d, None] * u[n + h - d]
        unknown[h[h >= d], h[h >= d] - d] = diagonal[n + h[h >= d] - d]
    mse = process.sigma2 * (signal.lfilter([1.0], phi, unknown, axis=0) ** 2).sum(axis=1)
    return iterate(process.ar, y[n - len(process.ar) :].T, known.T), mse


def _dates_after(index: pd.Index, horizon: int) -> pd.Index:
    """The next dates of a regular calendar; for any other, the horizons 1, 2, …"""
    if isinstance(index, pd.DatetimeIndex) and (step := pd.DatetimeIndex(index, freq="infer").freq):
        return pd.date_range(index[-1], periods=horizon + 1, freq=step)[1:]
    if isinstance(index, pd.PeriodIndex) or pd.api.types.is_integer_dtype(index):
        steps = np.unique(np.diff(index.astype("int64")))
        if len(steps) == 1:
            return pd.Index([index[-1] + h * int(steps[0]) for h in range(1, horizon + 1)], name=index.name)
    return pd.RangeIndex(1, horizon + 1, name="horizon")


@dataclass(frozen=True, repr=False, eq=False)
class Forecast(FromSample):
    """Point forecasts `.mean` and their standard errors `.se`, from horizon 1; `.interval(level)`."""

    mean: Data
    se: Data
    sample: Span
    _description: str
    _data: Sample

    def interval(self, level: float = 0.05) -> tuple[Data, Data]:
        """The ends of intervals that each hold the outcome with probability 1 − level, if it is normal."""
        margin = normal_critical_value(as_level(level)) * self.se
        return self.mean - margin, self.mean + margin

    def plot(self, ax: Any = None) -> Any:
        """The end of the sample and the forecasts, with 68% and 95% intervals."""
        if self._data.values.size > self._data.n_obs:
            raise ValueError("plot shows one series. Forecast one column.")
        ax, horizon = axes_or_new(ax), len(np.ravel(self.mean))
        shown = max(3 * horizon, 20)
        values = self._data.values.ravel()[-shown:]
        past, future = self._data.index[-shown:], _dates_after(self._data.index, horizon)
        label = time_label(past)
        if future.name == "horizon":
            past, label = pd.RangeIndex(1 - len(values), 1), "periods after the last observation"
        past, future = drawable(past), drawable(future)
        ax.plot(past, values, color="C7", label="data")
        ax.plot(future, np.ravel(self.mean), color="C0", label="forecast; 68% and 95% intervals")
        for level in (0.32, 0.05):
            ax.fill_between(future, *map(np.ravel, self.interval(level)), color="C0", alpha=0.15, linewidth=0)
        ax.set(xlabel=label, ylabel=self._data.names[0])
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        notes: dict[str, object] = {
            "Model": self._description,
            "Intervals": "normal shocks, and coefficients taken as known",
            "Sample": self.sample,
        }
        if self._data.values.size > self._data.n_obs:
            rows = as_columns(np.asarray(self.mean))
            columns = self._data.names if np.ndim(self.mean) == 2 else None
            table = pd.DataFrame(rows, _dates_after(self._data.index, len(rows)), columns)
            return Summary("Forecasts", table.iloc[:, :8], {"Series": rows.shape[1], **notes})
        low, high = self.interval()
        fields = {"forecast": self.mean, "se": self.se, "2.5%": low, "97.5%": high}
        table = pd.DataFrame({name: np.ravel(values) for name, values in fields.items()})
        return Summary("Forecasts", table.set_axis(_dates_after(self._data.index, len(table))), notes)


def label_forecast(mean: Array, mse: Array, sample: Sample, description: str) -> Forecast:
    """The result, from forecasts and mean squared errors of shape (..., horizon, k)."""
    if not (np.isfinite(mean).all() and np.isfinite(mse).all()):
        raise ValueError("The model is explosive and its forecasts overflow. Ask for a shorter horizon.")
    dates, se = _dates_after(sample.index, mean.shape[-2]), np.sqrt(np.broadcast_to(mse, mean.shape))
    return Forecast(
        sample.per_row(mean, dates), sample.per_row(se, dates), sample.span(), description, sample
    )


def forecast_sample(sample: Sample, process: ARMA, horizon: int) -> Forecast:
    """`forecast` for data that have been checked."""
    horizon = as_count(horizon, "horizon", least=1, most=MAX_HORIZON)
    process._require_stationary("exact forecast from a finite sample")
    sample.require_obs(len(process.ar), f"A forecast from {len(process.ar)} lags")
    check_fits_in_memory("The forecasts", horizon, sample.values.size // sample.n_obs)
    mean, mse = _exact_forecast(as_columns(sample.values - process.mean), process, horizon)
    mean = process.mean + sample.from_columns(mean.T)
    return label_forecast(mean, mse[:, None], sample, f"ARMA({len(process.ar)}, {len(process.ma)})")


def forecast(y: Data, process: ARMA, horizon: int) -> Forecast:
    """The best linear forecasts ŷ_{T+h} = P(y_{T+h} | y₁, …, y_T) under a given model, for each column of y.

    They are exact in a finite sample, for an invertible model or not. In a long sample from an invertible
    model, the mean squared error at horizon h is σ²(ψ₀² + … + ψₕ₋₁²).

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    process : ARMA
        A stationary model. Its mean is used, and not the sample's.
    horizon : int

    Returns
    -------
    Forecast
        `.mean` and `.se` at horizons 1 to `horizon`, dated if y has a regular calendar; `.interval(level)`
        and `.plot()`.

    Examples
    --------
    >>> ahead = ts.forecast([0.0, 1.0, 4.0], ts.ARMA(ar=[0.5]), horizon=3)
    >>> print(ahead.mean, ahead.se.round(3))
    [2.  1.  0.5] [1.    1.118 1.146]
    """
    return forecast_sample(as_sample(y, "y"), as_arma(process, "process"), horizon)
