"""Two approximations to the ideal band-pass filter: Baxter and King's moving average, and Butterworth's."""

import math
from dataclasses import dataclass

import numpy as np

from tslearn.core.arguments import Array, as_count, check_fits_in_memory
from tslearn.core.deferred import signal
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data
from tslearn.processes.linear_filter import LinearFilter, as_band
from tslearn.processes.trend_cycle import TrendCycle, split

__all__ = ["baxter_king_filter", "butterworth_filter"]

_LONGEST_MEMORY = 2_000_000


@dataclass(frozen=True, repr=False, eq=False)
class BaxterKing(TrendCycle):
    """The result of `baxter_king_filter`."""

    periods: tuple[float, float]
    lags: int

    def _response(self, omega: Array) -> Array:
        return LinearFilter.baxter_king(self.periods, self.lags).response(omega)

    def _describe(self) -> tuple[str, dict[str, object]]:
        return "Baxter-King filter", {
            **_band_in_words(self.periods),
            "Ends": f"{self.lags} dates lost at each",
        }


def baxter_king_filter(y: Data, periods: tuple[float, float], lags: int) -> BaxterKing:
    """The symmetric moving average, with weights that sum to zero, closest to the ideal band-pass filter.

    For frequencies from ω_L to ω_H the ideal weights are b₀ = (ω_H − ω_L)/π and
    bⱼ = (sin jω_H − sin jω_L)/(πj). Those with |j| ≤ lags are kept, and their mean is subtracted.
    `LinearFilter.baxter_king` gives the filter itself.

    Parameters
    ----------
    y : data of shape (T,), (T, k) or (..., T, k)
    periods : (shortest, longest)
        The cycles to keep, in observations: (6, 32) is usual for quarterly data, and (18, 96) for monthly.
    lags : int
        Weights on each side, and dates lost at each end. Three years' worth is usual.

    Returns
    -------
    BaxterKing
        With `.cycle`, `.trend` (all the rest of y, fast noise included) and `.gain(omega)`.

    Examples
    --------
    >>> gdp = 100 * np.log(ts.load("us_quarterly")["GDPC1"])
    >>> float(ts.baxter_king_filter(gdp, periods=(6, 32), lags=12).cycle["2009Q2"].round(1))
    -2.8
    """
    weights, sample = LinearFilter.baxter_king(periods, lags), as_sample(y, "y")
    return BaxterKing(*split(sample, weights._on(sample)), as_band(periods), weights.leads)


def butterworth_gain(omega: Array, periods: tuple[float, float], order: int) -> Array:
    """1/(1 + r²ⁿ), where r = (τ² − τ₁τ₂)/(τ(τ₂ − τ₁)), τ = tan(ω/2), and τ₁, τ₂ are τ at the band's edges."""
    high, low = np.tan(np.pi / np.array(periods))
    tau = np.tan(omega / 2)
    with np.errstate(divide="ignore", over="ignore"):
        r = low / tau if periods[0] == 2 else (tau**2 - low * high) / (tau * (high - low))
        return 1 / (1 + r ** (2 * order))


def _forwards_and_backwards(y: Array, sections: Array, memory: int) -> Array:
    """B(L⁻¹)B(L)y, with y continued both ways along the line through its end points."""
    n = y.shape[-2]
    line = np.linspace(y[..., 0, :], y[..., -1, :], n, axis=-2)  # which the filter removes
    future = np.zeros((*y.shape[:-2], memory, y.shape[-1]))
    once = signal.sosfilt(sections, np.concatenate([y - line, future], axis=-2), axis=-2)
    twice = signal.sosfilt(sections, np.flip(once, -2), axis=-2)
    return np.flip(twice, -2)[..., :n, :]


@dataclass(frozen=True, repr=False, eq=False)
class Butterworth(TrendCycle):
    """The result of `butterworth_filter`."""

    periods: tuple[float, float]
    order: int

    def _response(self, omega: Array) -> Array:
        return butterworth_gain(omega, self.periods, self.order)

    def _describe(self) -> tuple[str, dict[str, object]]:
        return f"Butterworth filter of order {self.order}, run forwards and backwards", {
            **_band_in_words(self.periods),
            "Ends": "y is continued by the forecasts of a random walk with drift",
        }


def butterworth_filter(y: Data, periods: tuple[float, float], order: int) -> Butterworth:
    """The maximally flat recursive band-pass filter, run forwards and then backwards to cancel its phase.

    The two passes have gain 1/(1 + r²ⁿ), which is ½ at the edges of the band. Here n is the order,
    r = (τ² − τ₁τ₂)/(τ(τ₂ − τ₁)), τ = tan(ω/2), and τ₁, τ₂ are τ at the edges. Beyond both ends y is continued
    as a random walk with drift would be forecast, so values near the ends are provisional.

    Parameters
    ----------
    y : data of shape (T,), (T, k) or (..., T, k)
    periods : (shortest, longest)
        The cycles to keep, in observations. A shortest period of 2 gives the high-pass filter.
    order : int
        From 1 to 20. A higher order has sharper edges and a longer memory.

    Returns
    -------
    Butterworth
        With `.cycle`, `.trend` (all the rest of y) and `.gain(omega)`.

    Examples
    --------
    >>> gdp = 100 * np.log(ts.load("us_quarterly")["GDPC1"])
    >>> result = ts.butterworth_filter(gdp, periods=(6, 32), order=4)
    >>> result.gain(2 * np.pi / np.array([32, 12, 6])).round(2)
    array([0.5, 1. , 0.5])
    """
    band, order, sample = as_band(periods), as_count(order, "order", least=1, most=20), as_sample(y, "y")
    sample.require_obs(3, "The Butterworth filter")
    edges, kind = (2 / band[1], "highpass") if band[0] == 2 else ([2 / band[1], 2 / band[0]], "bandpass")
    zeros, poles, scale = signal.butter(order, edges, kind, output="zpk")
    decay = 1 - np.abs(poles).max()
    if decay * _LONGEST_MEMORY < 30:
        raise ValueError(
            f"With periods={band} and order={order} the filter remembers more than {_LONGEST_MEMORY:,} "
            "observations. Widen the band, shorten its longest period or lower the order."
        )
    memory = math.ceil(30 / decay)  # the forward pass has died away by then
    check_fits_in_memory("The extended series", sample.values.size // sample.n_obs, sample.n_obs + memory)
    cycle = _forwards_and_backwards(sample.values, signal.zpk2sos(zeros, poles, scale), memory)
    return Butterworth(*split(sample, cycle), band, order)


def _band_in_words(periods: tuple[float, float]) -> dict[str, object]:
    return {"Cycle": "periods of {:g} to {:g} observations".format(*periods), "Trend": "y minus the cycle"}
