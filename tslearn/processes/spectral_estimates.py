"""Estimates of the spectrum of one series: the periodogram and its local averages."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_flag, as_level
from tslearn.core.deferred import stats
from tslearn.core.display import FromSample, Summary, table_by_series
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data, Sample, Span
from tslearn.core.style import axes_or_new
from tslearn.processes.fourier import fourier_frequencies, multiplicities, periodogram_ordinates
from tslearn.processes.smoothing import choose_window, degrees_of_freedom, smooth

__all__ = ["periodogram", "smoothed_spectrum"]

FREQUENCY_TICKS = {0.0: "0", np.pi / 4: "π/4", np.pi / 2: "π/2", 3 * np.pi / 4: "3π/4", np.pi: "π"}


class Limits(NamedTuple):
    """The two edges of a pointwise confidence band."""

    low: Data
    high: Data


@dataclass(frozen=True, repr=False, eq=False)
class ByFrequency(FromSample):
    """What the frequency-domain results share: `.value` at each of `.omega`, `.method` and `.sample`."""

    omega: Array
    method: str
    _values: Array  # (..., frequencies, k)
    _data: Sample = field(kw_only=True)

    @property
    def value(self) -> Data:
        """The estimate, with a row for each frequency."""
        return self._label(self._values)

    @property
    def sample(self) -> Span:
        """The observations used."""
        return self._data.span()

    def _label(self, values: Array) -> Data:
        return self._data.per_row(values.copy(), pd.Index(self.omega, name="omega"))

    def _axes(self, ax: Any, ylabel: str) -> Any:
        """Axes over the frequencies from 0 to π, for a result that holds one series."""
        if self._values.size > len(self.omega):
            raise ValueError(".plot() draws one series. Estimate one column at a time, or plot .value.")
        ax = axes_or_new(ax)
        ax.set_xticks(list(FREQUENCY_TICKS), list(FREQUENCY_TICKS.values()))
        ax.set(xlim=(0, np.pi), xlabel="frequency ω (radians a period)", ylabel=ylabel)
        return ax


@dataclass(frozen=True, repr=False, eq=False)
class SpectrumEstimate(ByFrequency):
    """An estimate of S(ω): `.omega`, `.value`, `.band(level)`, `.peak_period` and `.plot()`."""

    @abstractmethod
    def _factors(self, level: float) -> tuple[Array, Array]:
        """What multiplies the estimate to give the lower and the upper edge of its band."""

    def band(self, level: float = 0.05) -> Limits:
        """`.low` and `.high`, which cover S(ω) at any one frequency with probability about 1 − level."""
        return Limits(*(self._label(self._values * factor) for factor in self._factors(as_level(level))))

    @property
    def peak_period(self) -> Data:
        """2π/ω at the frequency where the estimate is highest, for each series."""
        with np.errstate(divide="ignore"):
            return self._data.per_column(2 * np.pi / self.omega[self._values.argmax(axis=-2)])

    def plot(self, ax: Any = None, *, level: float | None = 0.05, log: bool = True, **line: Any) -> Any:
        """Draw the estimate and its band (none if `level` is None). Other keywords style the line."""
        log, band = as_flag(log, "log"), None if level is None else self.band(level)
        ax = self._axes(ax, "spectrum S(ω)")
        (drawn,) = ax.plot(self.omega, self._values.ravel(), **line)
        if band is not None:
            ax.fill_between(self.omega, *map(np.ravel, band), color=drawn.get_color(), alpha=0.2, linewidth=0)
        ax.set_yscale("log" if log else "linear")
        return ax

    def _summary(self) -> Summary:
        height = self._data.per_column(self._values.max(axis=-2))
        table = table_by_series({"period at the peak": self.peak_period, "height": height})
        notes = {"Method": self.method, "Scale": "S(ω) = Σ γⱼ exp(−iωj)/2π, ω in radians a period"}
        return Summary("Spectrum", table, {**notes, "Sample": self.sample})


@dataclass(frozen=True, repr=False, eq=False)
class AveragedPeriodogram(SpectrumEstimate):
    """A periodogram, raw or smoothed, with its degrees of freedom `.df` at each frequency."""

    df: Array

    def _factors(self, level: float) -> tuple[Array, Array]:
        df, place = np.unique(self.df, return_inverse=True)
        low, high = df / stats.chi2.isf(level / 2, df), df / stats.chi2.ppf(level / 2, df)
        return low[place, None], high[place, None]


def periodogram(y: Data) -> AveragedPeriodogram:
    """I(ωⱼ) = |Σ yₜ exp(−iωⱼt)|²/(2πT) at ωⱼ = 2πj/T, j = 1, …, ⌊T/2⌋, for each column of y.

    The mean has no effect at these frequencies. No trend is removed, and the data are neither tapered nor
    padded.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)

    Returns
    -------
    AveragedPeriodogram
        `.omega`, `.value`, `.peak_period`, `.plot()`, and `.band(level)` from the χ² law with `.df` = 2
        degrees of freedom (1 at ω = π).

    Examples
    --------
    >>> round(ts.periodogram(ts.load("sunspots")["sunspots"]).peak_period, 2)
    11.04
    """
    sample = read_for_spectrum(y)
    omega, df = fourier_frequencies(sample.n_obs), multiplicities(sample.n_obs)
    method = "periodogram, mean removed, no taper; χ² bands"
    return AveragedPeriodogram(omega, method, periodogram_ordinates(sample.values), df, _data=sample)


def smoothed_spectrum(y: Data, ordinates: int | None = None, kernel: str = "daniell") -> AveragedPeriodogram:
    """Ŝ(ωⱼ) = Σ wₕ I(ωⱼ₊ₕ), an average of B = 2m + 1 periodogram ordinates, for each column of y.

    The band treats νŜ/S as χ² with ν = 2/Σwₕ² degrees of freedom. It allows for variance and not for bias,
    so it covers too seldom at a peak narrower than the window. Near 0 and π the periodogram is reflected,
    I(ω₁) stands in for I(0), and ν is lowered to match.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    ordinates : odd int or None
        B, at most T/2. None means the odd number nearest √T.
    kernel : "daniell" or "triangular"
        Equal weights, or weights in proportion to m + 1 − |h|.

    Returns
    -------
    AveragedPeriodogram
        `.omega`, `.value`, `.df`, `.band(level)`, `.peak_period` and `.plot()`.

    Examples
    --------
    >>> y = ts.load("sunspots")["sunspots"]
    >>> estimate = ts.smoothed_spectrum(y, ordinates=7)
    >>> round(estimate.peak_period, 1), round(estimate.df[50])
    (10.7, 14)
    """
    sample = read_for_spectrum(y)
    n, window = sample.n_obs, choose_window(sample, ordinates, kernel)
    values = smooth(periodogram_ordinates(sample.values), window.weights, n)
    method = f"smoothed periodogram, {window.description}, mean removed, no taper; χ² bands"
    df = degrees_of_freedom(window.weights, n)
    return AveragedPeriodogram(fourier_frequencies(n), method, values, df, _data=sample)


def read_for_spectrum(y: Data) -> Sample:
    """Data that are long enough and vary."""
    sample = as_sample(y, "y")
    sample.require_obs(2, "A spectrum")
    sample.require_variation()
    return sample
