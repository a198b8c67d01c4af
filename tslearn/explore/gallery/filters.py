"""Explorers for chapter 6: gain and phase, band-pass filters, and two faults of the HP filter."""

from functools import cache

import numpy as np
import pandas as pd

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import (
    Axis,
    Band,
    Choice,
    HLine,
    Line,
    Panel,
    Points,
    Readout,
    Slider,
    Stems,
    VLine,
    explorer,
)
from tslearn.processes.band_pass import butterworth_gain
from tslearn.processes.hodrick_prescott import hp_response

_SIMPLE = {
    "Difference": ts.LinearFilter([1, -1]),
    "1 − L⁴": ts.LinearFilter.year_over_year(4),
    "Change in yearly mean": ts.LinearFilter.year_over_year(4, average=True),
    "Trailing mean": ts.LinearFilter([0.25] * 4),
    "Centred mean": ts.LinearFilter([0.125, 0.25, 0.25, 0.25, 0.125], leads=2),
}
_OMEGA = np.linspace(0, np.pi, 481)


def _frequency_axis(*periods: int) -> Axis:
    ticks = {2 * np.pi / period: str(period) for period in periods}
    return Axis("frequency, labelled by period", 0, 2 * np.pi / min(periods), ticks=ticks)


@explorer(
    "A wave goes through a filter",
    name=Choice("Filter", {name: name for name in _SIMPLE}, value="Difference"),
    period=Slider("Period of the wave", values=[2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40], value=16),
)
def one_wave(name: str, period: float) -> list[Panel | Readout]:
    """A cosine wave and what a filter makes of it. The dots are computed from the weights, and the curve
    through them from the gain and the phase."""
    chosen, omega = _SIMPLE[name], 2 * np.pi / period
    gain, phase = float(chosen.gain(omega)), float(chosen.phase(omega))
    time, dates = np.linspace(0, 32, 385), np.arange(-8, 36)
    output = chosen.apply(np.cos(omega * dates))
    return [
        Panel(
            "In and out",
            Line(time, np.cos(omega * time), label="input", colour="grey"),
            Line(time, gain * np.cos(omega * time + phase), label="output", colour="blue"),
            Points(dates[8:41], output[8:41], colour="blue"),
            x=Axis("quarter t", 0, 32),
            y=Axis("value", -2.2, 2.2),
        ),
        Panel(
            "Gain at every frequency",
            HLine(1),
            Line(_OMEGA, chosen.gain(_OMEGA), colour="blue"),
            Points([omega], [gain], label="this wave", colour="orange"),
            x=_frequency_axis(32, 8, 4, 3, 2),
            y=Axis("gain", 0, 2.2),
        ),
        Readout("Gain", gain, ".2f"),
        Readout("Lead in quarters", phase / omega if gain > 1e-9 and period > 2 else "undefined", ".1f"),
    ]


@explorer(
    "Gain against the ideal band",
    lags=Slider("Baxter-King lags K", values=[2, 4, 6, 8, 12, 16, 20, 30, 40, 60, 100], value=12),
    order=Slider("Butterworth order n", values=[1, 2, 3, 4, 6, 8, 12], value=2),
    longest=Slider("Longest period kept", values=[20, 32, 48], value=32),
)
def ideal_band(lags: int, order: int, longest: int) -> list[Panel | Readout]:
    """Two filters that try to keep periods from 6 quarters to the longest chosen, and nothing else. Each
    error is the integral of the squared gap between response and ideal, divided by the width of the band."""
    periods, omega = (6, longest), np.linspace(0, np.pi / 2, 401)
    low, high = 2 * np.pi / longest, 2 * np.pi / 6
    moving = ts.LinearFilter.baxter_king(periods, lags)
    fine = (np.arange(2400) + 0.5) * np.pi / 2400
    ideal = (low <= fine) & (fine <= high)
    responses = moving.response(fine).real, butterworth_gain(fine, periods, order)
    errors = [np.sum((response - ideal) ** 2) / ideal.sum() for response in responses]

    def panel(title: str, gain: Array, colour: str) -> Panel:
        return Panel(
            title,
            Band([low, high], 0, 1, label="ideal", colour="orange"),
            Line(omega, gain, label="gain", colour=colour),
            x=_frequency_axis(32, 12, 8, 6, 4),
            y=Axis("gain", 0, 1.35),
        )

    return [
        panel("Baxter-King", moving.gain(omega), "blue"),
        panel("Butterworth", butterworth_gain(omega, periods, order), "green"),
        Readout("Baxter-King error", errors[0], ".1%"),
        Readout("Its highest gain", responses[0].max(), ".2f"),
        Readout("Quarters it loses", 2 * lags, ".0f"),
        Readout("Butterworth error", errors[1], ".1%"),
    ]


@explorer(
    "Cycles from nothing",
    phi=Slider("AR(1) coefficient φ", values=[0.0, 0.5, 0.8, 0.9, 0.95, 1.0], value=1.0),
    smoothing=Slider("Smoothing λ", values=[6.25, 25, 100, 400, 1600, 6400, 25600, 129600], value=1600),
    draw=Slider("Sample number", 1, 4, step=1, value=3),
)
def spurious_cycle(phi: float, smoothing: float, draw: int) -> list[Panel | Readout]:
    """The HP filter on 200 observations of an AR(1), which at φ = 1 is a random walk. The lower panels are
    exact: the spectrum and the autocorrelations of the cycle, far from the ends of a long sample."""
    dates, shocks = np.arange(1, 201), ts.ARMA().simulate(200, rng=draw)
    y = np.convolve(shocks, phi ** np.arange(200))[:200]
    y -= y.mean()
    result = ts.hp_filter(y, smoothing)
    omega = np.arange(1, 4097) * np.pi / 4096
    spectrum = hp_response(omega, smoothing) ** 2 / (1 + phi**2 - 2 * phi * np.cos(omega))
    gamma = np.fft.irfft(np.r_[0, spectrum])[:31]
    peak = 2 * np.pi / omega[spectrum.argmax()]
    return [
        Panel(
            "The series and its trend",
            Line(dates, y, colour="grey"),
            Line(dates, result.trend, colour="red"),
            x=Axis("quarter t", 0, 200),
            y=Axis("value", -16, 16),
        ),
        Panel(
            "The cycle",
            HLine(0),
            Line(dates, result.cycle, colour="blue"),
            x=Axis("quarter t", 0, 200),
            y=Axis("value", -7, 7),
        ),
        Panel(
            "Spectrum of the cycle",
            Line(omega[:2048:6], spectrum[:2048:6] / spectrum.max(), colour="blue"),
            x=_frequency_axis(32, 12, 8, 6, 4),
            y=Axis("relative to peak", 0, 1.05),
        ),
        Panel(
            "Autocorrelations of the cycle",
            Stems(np.arange(1, 31), gamma[1:] / gamma[0], colour="blue"),
            x=Axis("lag j", 0, 30.5),
            y=Axis("ρⱼ", -0.5, 1),
        ),
        Readout("Period at the peak", f"{peak:.0f}" if peak > 2.01 else "no peak"),
        Readout("First autocorrelation", gamma[1] / gamma[0], ".2f"),
    ]


@cache
def _gdp() -> pd.Series:
    return 100 * np.log(ts.load("us_quarterly")["GDPC1"].loc[:"2019Q4"])


@explorer(
    "The trend bends to meet the last point",
    later=Slider("Quarters of data after 2007Q4", values=[*range(13), 16, 20, 24, 32, 48], value=0),
    smoothing=Slider("Smoothing λ", values=[100, 400, 1600, 6400, 25600], value=1600),
)
def end_point(later: int, smoothing: float) -> list[Panel | Readout]:
    """The HP filter on US real GDP from 1947, as quarters after 2007Q4 are added to the sample. The data are
    today's throughout, so every revision is the filter's own."""
    gdp = _gdp()
    start, at = gdp.index.get_loc("2003Q1"), gdp.index.get_loc("2007Q4")
    y, end = gdp.to_numpy() - gdp.iloc[at], at + later + 1
    years = 1947 + np.arange(len(y)) / 4
    now, final = ts.hp_filter(y[:end], smoothing), ts.hp_filter(y, smoothing)
    weights = ts.hp_filter(np.arange(end) == at, smoothing).trend  # a row of a symmetric matrix is a column
    seen, shown, time = (
        slice(start, end),
        slice(start, None),
        Axis("year", 2003, 2013, ticks={year: str(year) for year in range(2004, 2013, 2)}),
    )
    return [
        Panel(
            "GDP and its trend",
            Line(years[seen], y[seen], label="GDP", colour="grey"),
            Line(years[seen], now.trend[seen], label="trend so far", colour="red"),
            Line(years[shown], final.trend[shown], label="with data to 2019", colour="ink", dash="dashed"),
            VLine(years[at]),
            x=time,
            y=Axis("% above 2007Q4", -15, 7),
        ),
        Panel(
            "Weights in the trend for 2007Q4",
            HLine(0),
            Stems(years[seen], weights[seen], colour="red"),
            VLine(years[at]),
            x=time,
            y=Axis("weight", -0.05, 0.4),
        ),
        Readout("Cycle in 2007Q4, so far", now.cycle[at], "+.1f"),
        Readout("With data to 2019", final.cycle[at], "+.1f"),
        Readout("Weight on 2007Q4 itself", weights[at], ".2f"),
    ]
