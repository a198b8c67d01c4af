"""Explorers for chapter 1: the error in a log growth rate, the span of a rate, and averaging over time."""

from functools import cache

import numpy as np
import pandas as pd

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import Axis, Choice, HLine, Line, Panel, Points, Readout, Slider, Stems, explorer

_PERIODS = 10_000
_LONGEST_PERIOD = 21  # about the trading days in a month


@explorer(
    "How good is the log approximation?",
    growth=Slider("Growth in one period, %", -10.0, 10.0, step=0.5, value=1.0),
    frequency=Choice("The period is a", {"Year": 1, "Quarter": 4, "Month": 12}, value=4),
)
def log_error(growth: float, frequency: int) -> list[Panel | Readout]:
    """One period's growth, annualised exactly and in logs. The gap between the two depends only on the
    annual rate, and grows at first as its square."""
    level = [100, 100 + growth]
    exact, in_logs = (ts.growth_rate(level, 1, method, True, frequency)[1] for method in ("exact", "log"))
    rates = np.linspace(-80, 220, 301)
    logs, across = 100 * np.log1p(rates / 100), Axis("exact annual rate, %", -80, 220)
    return [
        Panel(
            "The log rate is never the larger",
            Line(rates, rates, label="exact", colour="grey", dash="dashed"),
            Line(rates, logs, label="log", colour="blue"),
            Points([exact], [in_logs], label="this case", colour="red"),
            x=across,
            y=Axis("annual rate, %", -160, 220),
        ),
        Panel(
            "The gap",
            Line(rates, rates - logs, label="exact − log", colour="blue"),
            Line(rates, rates**2 / 200, label="rate²/200", colour="orange", dash="dashed"),
            Points([exact], [exact - in_logs], label="this case", colour="red"),
            x=across,
            y=Axis("percentage points", -4, 105),
        ),
        Readout("Exact annual rate, %", exact, ".2f"),
        Readout("Log annual rate, %", in_logs, ".2f"),
        Readout("Gap, points", exact - in_logs, ".2f"),
    ]


@cache
def _prices() -> pd.Series:
    return ts.load("us_monthly")["CPIAUCSL"]


@cache
def _inflation(months: int) -> pd.Series:
    return ts.growth_rate(_prices(), months, annualise=True).loc["2019-01":"2024-12"]


@explorer("Inflation over how many months?", months=Slider("Span k, months", 1, 24, step=1, value=12))
def inflation_span(months: int) -> list[Panel | Readout]:
    """US consumer price inflation over the last k months, at an annual rate in logs. It is the average of
    the last k monthly rates, so a longer span is smoother and later."""
    rate, lags = _inflation(months), np.arange(24)
    years = 2019 + np.arange(len(rate)) / 12
    return [
        Panel(
            "Inflation",
            HLine(0),
            Line(years, _inflation(1).to_numpy(), label="one month", colour="sky"),
            Line(years, rate.to_numpy(), label="k months", colour="red"),
            x=Axis("year", 2019, 2025, ticks={year: str(year) for year in range(2019, 2026, 2)}),
            y=Axis("percent a year", -11, 16),
        ),
        Panel(
            "Weight on each monthly rate",
            Stems(lags, (lags < months) / months, colour="red"),
            x=Axis("months ago", -0.5, 23.5),
            y=Axis("weight", 0, 1.05),
        ),
        Readout("Rate in December 2022, %", rate["2022-12"], ".1f"),
        Readout("Mean move in a month, points", rate.diff().abs().mean(), ".2f"),
        Readout("Mean age of the news, months", (months - 1) / 2, ".1f"),
    ]


@cache
def _walk() -> Array:
    return np.random.default_rng(1).normal(size=_PERIODS * _LONGEST_PERIOD).cumsum()


@explorer(
    "A random walk, recorded two ways",
    steps=Slider("Steps in a period m", values=[1, 2, 3, 4, 6, 12, _LONGEST_PERIOD], value=3),
    how=Choice("Record the", {"Last value": "last", "Average": "mean"}, value="last"),
)
def time_averaging(steps: int, how: str) -> list[Panel | Readout]:
    """A random walk is recorded once every m steps. The second panel plots each of 500 recorded changes
    against the one before, with the exact regression line."""
    blocks = _walk()[: _PERIODS * steps].reshape(_PERIODS, steps)
    recorded = blocks.mean(axis=1) if how == "mean" else blocks[:, -1]
    change = np.diff(recorded) / np.diff(recorded).std()
    exact = (steps**2 - 1) / (2 * (2 * steps**2 + 1)) if how == "mean" else 0.0
    shown, ends = 84 // steps, np.array([-3.5, 3.5])
    dates = steps * np.arange(1, shown + 1) - ((steps - 1) / 2 if how == "mean" else 0)
    return [
        Panel(
            "The first 84 steps",
            Line(np.arange(1, 85), _walk()[:84], label="walk", colour="grey"),
            Points(dates, recorded[:shown], label="recorded", colour="blue"),
            x=Axis("step", 0, 85),
            y=Axis("level", -10, 5),
        ),
        Panel(
            "Does one change predict the next?",
            Points(change[:500], change[1:501], colour="sky"),
            Line(ends, exact * ends, colour="red"),
            x=Axis("previous change, in s.d.", -3.5, 3.5),
            y=Axis("change, in s.d.", -3.5, 3.5),
        ),
        Readout("Exact correlation", exact, ".3f"),
        Readout("In 10,000 periods", np.corrcoef(change[1:], change[:-1])[0, 1], ".3f"),
    ]
