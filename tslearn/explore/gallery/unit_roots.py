"""Explorers for chapter 14: the Dickey-Fuller laws, local power, and intervals near a unit root."""

from functools import cache
from itertools import product

import numpy as np
from scipy import signal

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.estimation.deterministic import TRENDS
from tslearn.explore import (
    Axis,
    Band,
    Choice,
    Histogram,
    HLine,
    Line,
    Panel,
    Readout,
    Slider,
    VLine,
    explorer,
)
from tslearn.explore.gallery._shared import on_grid
from tslearn.trends.brownian import remove_trend, sum_of_products
from tslearn.trends.df_laws import dickey_fuller_ratios
from tslearn.trends.df_regression import gls_detrend

_REPS = 4000
_TRENDS = {"Constant": "c", "Constant and trend": "ct"}
_C = np.arange(-30, 1, 2.5)
_CANDIDATES: Array = np.r_[0.3:0.8:0.05, 0.8:0.955:0.02, 0.96:1.035:0.01, 1.04:1.11:0.03].round(2)
_DRIFTS = [0.0, 0.05, 0.1, 0.2, 0.5, 1.0]
_STARTS = [0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0]
_SAMPLE_SIZES = [50, 75, 100]
_NORMAL = np.linspace(-4, 4, 81)


@cache
def _shocks() -> Array:
    return np.random.default_rng(14).standard_normal((_REPS, 401))


def ar1_paths(phi: float, n: int) -> Array:
    """y₀ = 0 and n steps of a Gaussian AR(1), a path in each column, always from the same draws."""
    shocks = _shocks()[:, : n + 1].copy()
    shocks[:, 0] = 0
    return signal.lfilter([1], [1, -phi], shocks).T


def shifted_ratios(paths: Array, shifts: Array, trend: str) -> tuple[Array, Array]:
    """`dickey_fuller_ratios` of the paths plus each column of `shifts`, with a row for each shift.

    Every sum of products expands into four terms, so one pass over the paths serves all the shifts.
    """
    level = [remove_trend(w[:-1], trend) for w in (paths, shifts)]
    change = [remove_trend(np.diff(w, axis=0), trend) for w in (paths, shifts)]

    def total(a: list[Array], b: list[Array]) -> Array:
        cross = a[1].T @ b[0] + b[1].T @ a[0]
        return sum_of_products(a[0], b[0]) + cross + sum_of_products(a[1], b[1])[:, None]

    n, ito, squares = len(paths) - 1, total(level, change), total(level, level)
    s2 = (total(change, change) - ito**2 / squares) / (n - len(TRENDS[trend]) - 1)
    return n * ito / squares, ito / np.sqrt(squares * s2)


@cache
def _drifting_statistics(trend: str, n: int) -> tuple[Array, Array]:
    return shifted_ratios(ar1_paths(1, n), np.outer(np.arange(n + 1), _DRIFTS), trend)


@explorer(
    "The Dickey-Fuller laws",
    trend=Choice("Regression has", {"Nothing": "n", **_TRENDS}, value="n"),
    n=Slider("Sample size", values=[25, 50, 100, 200, 400], value=100),
    drift=Slider("Drift of the walk", values=_DRIFTS, value=0.0),
)
def dickey_fuller_laws(trend: str, n: int, drift: float) -> list[Panel | Readout]:
    """The two Dickey-Fuller statistics of 4,000 Gaussian random walks with unit shocks. The dashed lines are
    the 5% critical values, which are computed for no drift. With a drift and no constant, t runs off to the
    right."""
    coefficient, t = (draws[on_grid("drift", drift, _DRIFTS)] for draws in _drifting_statistics(trend, n))
    critical = ts.dickey_fuller_critical_value(0.05, trend, n)
    return [
        Panel(
            "The coefficient statistic",
            Histogram(coefficient, np.linspace(-30, 5, 36), colour="blue"),
            VLine(
                ts.dickey_fuller_critical_value(0.05, trend, n, "coefficient"), colour="red", dash="dashed"
            ),
            x=Axis("T(φ̂ − 1)", -30, 5),
            y=Axis("density", 0, 0.3),
        ),
        Panel(
            "The t statistic",
            Histogram(t, np.linspace(-5, 4, 46), label="t", colour="blue"),
            Line(_NORMAL, np.exp(-(_NORMAL**2) / 2) / np.sqrt(2 * np.pi), label="normal", colour="ink"),
            VLine(critical, colour="red", dash="dashed"),
            x=Axis("t", -5, 4),
            y=Axis("density", 0, 0.6),
        ),
        Readout("5% critical value of t", critical, ".2f"),
        Readout("t below it", (t < critical).mean(), ".1%"),
        Readout("t below −1.645", (t < -1.645).mean(), ".0%"),
        Readout("φ̂ below 1", (t < 0).mean(), ".0%"),
    ]


@cache
def _local_statistics() -> dict[str, Array]:
    """t and DF-GLS for each trend, of shape (c, 2, start, reps), found on opening so that no move waits."""
    draws: dict[str, list[list[Array]]] = {trend: [] for trend in _TRENDS.values()}
    for c in _C:
        phi = 1 + c / 100
        spread = (1 - phi**2) ** -0.5 if c else 0.0
        parts = ar1_paths(phi, 100), np.outer(spread * phi ** np.arange(101), _STARTS)
        for trend, found in draws.items():
            paths, shifts = (gls_detrend(part, trend) for part in parts)
            found.append([shifted_ratios(*parts, trend)[1], shifted_ratios(paths, shifts, "n")[1]])
    return {trend: np.array(found) for trend, found in draws.items()}


@explorer(
    "Power near a unit root",
    c=Slider("c = T(φ − 1)", -30.0, 0.0, step=2.5, value=-10.0),
    trend=Choice("Regression has", _TRENDS, value="c"),
    start=Slider("Start, in s.d. from the trend", values=_STARTS, value=0.0),
)
def local_power(c: float, trend: str, start: float) -> list[Panel | Readout]:
    """The Dickey-Fuller t statistic when φ = 1 + c/T, and the power of two 5% tests at every c, from 4,000
    Gaussian samples with T = 100. The dashed vertical line is the critical value of t."""
    draws = _local_statistics()[trend][:, :, on_grid("start", start, _STARTS)].swapaxes(0, 1)
    here = int(np.abs(_C - c).argmin())
    critical = np.array([ts.dickey_fuller_critical_value(0.05, trend, 100, test) for test in ("t", "gls")])
    power, bins = (draws < critical[:, None, None]).mean(axis=-1), np.linspace(-7, 2, 46)
    return [
        Panel(
            "The t statistic",
            Histogram(draws[0, -1], bins, label="unit root", colour="grey"),
            Histogram(draws[0, here], bins, label="this c", colour="blue"),
            VLine(critical[0], colour="red", dash="dashed"),
            x=Axis("t", -7, 2),
            y=Axis("density", 0, 0.8),
        ),
        Panel(
            "Power",
            HLine(0.05),
            Line(_C, power[0], label="Dickey-Fuller", colour="blue"),
            Line(_C, power[1], label="DF-GLS", colour="orange", dash="dashed"),
            VLine(c),
            x=Axis("c", -30, 0),
            y=Axis("probability of rejecting", 0, 1.03),
        ),
        Readout("φ at T = 100", 1 + c / 100, ".3f"),
        Readout("Dickey-Fuller power", power[0, here], ".0%"),
        Readout("DF-GLS power", power[1, here], ".0%"),
    ]


@cache
def _estimates() -> dict[tuple[int, str], Array]:
    """φ̂ and its standard error, of shape (2, candidate, reps), for each T and trend, all found on opening."""
    cases = list(product(_SAMPLE_SIZES, _TRENDS.values()))
    found = np.empty((len(cases), 2, len(_CANDIDATES), _REPS))
    for j, a in enumerate(_CANDIDATES):
        paths = ar1_paths(a, max(_SAMPLE_SIZES))
        for i, (n, trend) in enumerate(cases):
            coefficient, t = dickey_fuller_ratios(paths[: n + 1], trend)
            found[i, :, j] = 1 + coefficient / n, coefficient / n / t
    return dict(zip(cases, found, strict=True))


def _show_interval(low: float, high: float) -> str:
    """An end that reaches the edge of the candidates is only a bound."""
    return f"{'≤' * bool(low <= _CANDIDATES[0])}{low:.2f} to {'≥' * bool(high >= _CANDIDATES[-1])}{high:.2f}"


@explorer(
    "Inverting the test",
    phi=Slider("True φ", values=[0.7, 0.8, 0.9, 0.94, 0.97, 0.99, 1.0], value=0.94),
    n=Slider("Sample size T", values=_SAMPLE_SIZES, value=100),
    trend=Choice("Regression has", _TRENDS, value="c"),
    draw=Slider("Sample number", 1, 5, step=1, value=1),
)
def interval_coverage(phi: float, n: int, trend: str, draw: int) -> list[Panel | Readout]:
    """On the left, one sample's t statistic at each candidate a, against the central 95% of its law if a were
    true, from 2,000 Gaussian samples. On the right, how often 2,000 other samples fall in that band."""
    on_grid("n", n, _SAMPLE_SIZES)
    estimate, se = _estimates()[n, trend]
    t, here = (estimate - _CANDIDATES[:, None]) / se, int(np.abs(_CANDIDATES - phi).argmin())
    low, high = np.quantile(t[:, _REPS // 2 :], [0.025, 0.975], axis=1)
    fresh, possible = t[:, : _REPS // 2], _CANDIDATES <= 1
    by_grid = ((low[:, None] < fresh) & (fresh < high[:, None])).mean(axis=1)
    by_normal = (np.abs(fresh) < 1.96).mean(axis=1)
    centre, spread = estimate[here, draw - 1], se[here, draw - 1]
    fine = np.linspace(_CANDIDATES[0], _CANDIDATES[-1], 801)
    line = (centre - fine) / spread
    kept = fine[(np.interp(fine, _CANDIDATES, low) < line) & (line < np.interp(fine, _CANDIDATES, high))]
    return [
        Panel(
            "One sample",
            Band(_CANDIDATES, low, high, label="95% of t", colour="orange"),
            HLine(-1.96, dash="dotted"),
            HLine(1.96, dash="dotted"),
            Line(_CANDIDATES, (centre - _CANDIDATES) / spread, label="t(a)", colour="blue"),
            VLine(phi, label="true φ", colour="ink", dash="dashed"),
            x=Axis("candidate a", 0.4, 1.1),
            y=Axis("t", -4.5, 3),
        ),
        Panel(
            "Coverage",
            HLine(0.95),
            Line(_CANDIDATES[possible], by_grid[possible], label="grid", colour="orange"),
            Line(_CANDIDATES[possible], by_normal[possible], label="normal", colour="grey", dash="dashed"),
            VLine(phi, colour="ink", dash="dashed"),
            x=Axis("true φ", 0.5, 1.01),
            y=Axis("share covering φ", 0.3, 1),
        ),
        Readout("Grid interval", _show_interval(kept[0], kept[-1])),
        Readout("Normal interval", f"{centre - 1.96 * spread:.2f} to {centre + 1.96 * spread:.2f}"),
        Readout("Grid coverage", by_grid[here], ".0%"),
        Readout("Normal coverage", by_normal[here], ".0%"),
    ]
