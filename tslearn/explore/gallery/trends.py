"""Explorers for chapter 15: two kinds of trend, the slope's error, smoothing, and long-run forecasts."""

from functools import cache

import numpy as np
from scipy import signal, stats

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import (
    Axis,
    Band,
    Histogram,
    HLine,
    Line,
    Panel,
    Points,
    Readout,
    Slider,
    VLine,
    explorer,
)
from tslearn.explore.gallery._shared import on_grid, whole_grid

_PHI = [0.0, 0.5, 0.8, 0.9, 0.95, 0.98, 1.0]
_BANDWIDTHS = [0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.13, 0.16, 0.2, 0.25, 0.3, 0.4, 0.5]
_SIZES = np.geomspace(10, 10_000, 31).round().astype(int)
_REPS = 2000


@cache
def _shocks() -> Array:
    return np.random.default_rng(15).standard_normal((400, _REPS))


def _deviations(phi: float, shocks: Array) -> Array:
    """An AR(1) that starts from zero, so that φ = 1 needs no separate treatment."""
    return signal.lfilter([1.0], [1, -phi], shocks, axis=0)


@cache
def _unit_root_rejections(phi: float, n: int) -> float:
    return float(np.mean(ts.adf(_deviations(phi, _shocks()[:n]), lags=0, trend="ct").pvalue < 0.05))


@explorer(
    "A line, or a walk?",
    phi=Slider("AR(1) coefficient φ", values=_PHI, value=0.95),
    n=Slider("Sample size T", values=[50, 100, 200], value=100),
    draw=Slider("Sample number", 1, 3, step=1, value=1),
)
def two_trends(phi: float, n: int, draw: int) -> list[Panel | Readout]:
    """A line of slope 0.1 plus an AR(1), with forecasts and 95% intervals from the true model. The same
    shocks are used at every φ."""
    past, ahead = np.arange(1 - n, 1), np.arange(101)
    u, effect = _deviations(phi, _shocks()[200 - n : 200, draw]), phi**ahead
    forecast, se = 0.1 * ahead + effect * u[-1], np.sqrt(np.r_[0, np.cumsum(effect[:-1] ** 2)])
    return [
        Panel(
            "Data and forecast",
            Band(ahead, forecast - 1.96 * se, forecast + 1.96 * se, colour="orange"),
            Line([-200, 100], [-20, 10], label="true line", colour="grey", dash="dashed"),
            Line(past, 0.1 * past + u, label="data", colour="blue"),
            Line(ahead, forecast, label="forecast", colour="orange"),
            x=Axis("periods from the last observation", -200, 100),
            y=Axis("y", -35, 45),
        ),
        Panel(
            "What is left of a unit shock",
            Line(ahead, effect, colour="blue"),
            x=Axis("horizon h", 0, 100),
            y=Axis("effect on y", 0, 1.05),
        ),
        Readout("S.e. 4 ahead", se[4], ".1f"),
        Readout("S.e. 100 ahead", se[100], ".1f"),
        Readout("Unit root rejected", _unit_root_rejections(phi, n), ".0%"),
    ]


def slope_errors(phi: float, n: int) -> tuple[float, float]:
    """The exact standard deviations of the least-squares slope and of the mean of Δy, for unit shocks."""
    time, ends = np.arange(n) - (n - 1) / 2, np.zeros(n)
    ends[[0, -1]] = -1 / (n - 1), 1 / (n - 1)
    on_shocks = _deviations(phi, np.column_stack([time / (time @ time), ends])[::-1])
    line, growth = np.linalg.norm(on_shocks, axis=0)
    return float(line), float(growth)


@whole_grid(_PHI)
def _error_curves(phi: float) -> Array:
    return np.transpose([slope_errors(phi, size) for size in _SIZES])


_TEST_SIZES = [50, 100, 200, 400]


@whole_grid(_PHI, _TEST_SIZES)
def _slope_statistics(phi: float, n: int) -> Array:
    return ts.ols(_deviations(phi, _shocks()[:n]), np.arange(n), cov=ts.HAC()).stat[:, 1]


@explorer(
    "How well is the slope known?",
    phi=Slider("AR(1) coefficient φ", values=_PHI, value=0.5),
    n=Slider("Sample size T", values=_TEST_SIZES, value=100),
)
def slope_rates(phi: float, n: int) -> list[Panel | Readout]:
    """The exact error of two estimates of a trend's slope when the deviations are an AR(1), and the
    Newey-West t statistic of the least-squares slope in 2,000 samples."""
    on_grid("phi", phi, _PHI)
    on_grid("n", n, _TEST_SIZES)
    line, growth = _error_curves(phi)
    t = _slope_statistics(phi, n)
    x = np.linspace(-10, 10, 201)
    return [
        Panel(
            "Error in the slope",
            Line(_SIZES, line, label="least squares", colour="blue"),
            Line(_SIZES, growth, label="mean of Δy", colour="orange", dash="dashed"),
            VLine(n),
            x=Axis("sample size T", 10, 10_000, log=True),
            y=Axis("standard deviation", 1e-6, 1, log=True),
        ),
        Panel(
            "Test of the true slope",
            Histogram(t, np.linspace(-10, 10, 51), label="Newey-West t", colour="blue"),
            Line(x, stats.norm.pdf(x), label="N(0, 1)", colour="ink"),
            x=Axis("t", -10, 10),
            y=Axis("density", 0, 0.45),
        ),
        Readout("Error at 4T over error at T", slope_errors(phi, 4 * n)[0] / slope_errors(phi, n)[0], ".3f"),
        Readout("Size of the 5% test", float(np.mean(np.abs(t) > 1.96)), ".0%"),
    ]


_TIME = np.arange(1, 201) / 200
_CURVE = 1.5 * np.sin(2 * np.pi * _TIME)


@cache
def smoothing_errors(phi: float, bandwidth: float) -> tuple[float, float]:
    """The exact squared bias and variance of the estimated curve, averaged over the dates."""
    weights, lags = ts.smooth_trend(np.eye(200), bandwidth).trend, np.arange(200)
    variance = np.sum(weights @ phi ** np.abs(lags[:, None] - lags) * weights, axis=1)
    return float(np.mean((weights @ _CURVE - _CURVE) ** 2)), float(variance.mean())


@explorer(
    "Trend or noise?",
    bandwidth=Slider("Bandwidth b", values=_BANDWIDTHS, value=0.05),
    phi=Slider("AR(1) coefficient φ", values=[0.0, 0.5, 0.8, 0.9], value=0.0),
    draw=Slider("Sample number", 1, 3, step=1, value=1),
)
def smoothing(bandwidth: float, phi: float, draw: int) -> list[Panel | Readout]:
    """A local linear estimate of a smooth trend from 200 observations. The noise is an AR(1) with variance
    1 at every φ."""
    y = _CURVE + ts.ARMA(ar=[phi], sigma2=1 - phi**2).simulate(200, rng=draw)
    bias, variance = np.transpose([smoothing_errors(phi, b) for b in _BANDWIDTHS])
    return [
        Panel(
            "One sample",
            Points(_TIME, y, colour="sky"),
            Line(_TIME, _CURVE, label="true trend", colour="ink", dash="dashed"),
            Line(_TIME, ts.smooth_trend(y, bandwidth).trend, label="estimate", colour="red"),
            x=Axis("t/T", 0, 1),
            y=Axis("y", -5, 5),
        ),
        Panel(
            "Mean squared error",
            Line(_BANDWIDTHS, bias, label="bias²", colour="orange", dash="dashed"),
            Line(_BANDWIDTHS, variance, label="variance", colour="green", dash="dotted"),
            Line(_BANDWIDTHS, bias + variance, label="sum", colour="blue"),
            VLine(bandwidth),
            x=Axis("bandwidth b", 0, 0.5),
            y=Axis("average over dates", 0, 1),
        ),
        Readout("Best bandwidth", _BANDWIDTHS[int(np.argmin(bias + variance))], ".2f"),
        Readout("Least mean squared error", np.min(bias + variance), ".2f"),
    ]


@explorer(
    "Permanent and transitory",
    phi=Slider("AR coefficient of Δy, φ", -0.6, 0.6, step=0.1, value=0.4),
    theta=Slider("MA coefficient of Δy, θ", values=[-0.9, -0.6, -0.3, 0.0, 0.3], value=0.0),
)
def permanent(phi: float, theta: float) -> list[Panel | Readout]:
    """The Beveridge-Nelson decomposition when growth is an ARMA(1, 1) with no drift. The same shocks are
    used at every setting."""
    process, dates = ts.ARMA(ar=[phi], ma=[theta]), np.arange(41)
    shocks = _shocks()[:40, 0] - _shocks()[:40, 0].mean()
    y = signal.lfilter([1, theta], [1, -phi], np.r_[0, 0, shocks]).cumsum()
    parts = ts.beveridge_nelson(y, process)
    return [
        Panel(
            "The level after a unit shock",
            Line(dates[:13], process.impulse_response(12).cumsum(), label="y", colour="blue"),
            HLine(parts.long_run, label="trend, ψ(1)", colour="orange", dash="dashed"),
            x=Axis("horizon h", 0, 12),
            y=Axis("effect", -0.6, 3.5),
        ),
        Panel(
            "One sample",
            Line(dates, y[1:], label="y", colour="blue"),
            Line(dates, parts.trend[1:], label="trend", colour="orange", dash="dashed"),
            x=Axis("date", 0, 40),
            y=Axis("level", -19, 10),
        ),
        Readout("ψ(1)", parts.long_run, ".2f"),
        Readout("Var(Δτ)/Var(Δy)", process.long_run_variance() / process.autocovariance(0)[0], ".2f"),
    ]


@cache
def _forecast_errors(wander: float) -> Array:
    """Errors at horizons 0 to 2T, over √(TΩ), from T = 100 changes whose mean may follow a random walk."""
    drift = wander / 100 * np.random.default_rng(16).standard_normal((300, _REPS)).cumsum(axis=0)
    y = np.r_[np.zeros((1, _REPS)), (drift + _shocks()[:300]).cumsum(axis=0)]
    errors = y[101:] - ts.long_run_forecast(y[:101], 200).mean
    return np.r_[np.zeros((1, _REPS)), errors] / 10


@explorer(
    "The fan of long-run errors",
    ratio=Slider("Horizon λ = h/T", values=[0.25, 0.5, 0.75, 1.0, 1.5, 2.0], value=0.5),
    wander=Slider("Wandering of the drift κ", values=[0.0, 0.5, 1.0, 2.0, 3.0], value=0.0),
)
def fan(ratio: float, wander: float) -> list[Panel | Readout]:
    """Errors of the forecast that extends past average growth, in units of √(TΩ), with two 95% intervals.
    Over the sample, the drift moves by about κ standard errors of its estimate."""
    errors, grid, x = _forecast_errors(wander), np.linspace(0, 2, 201), np.linspace(-8, 8, 321)
    known, full, here = 1.96 * np.sqrt(grid), 1.96 * np.sqrt(grid + grid**2), round(100 * ratio)
    paths = np.r_[errors[::2, :12], np.full((1, 12), np.nan)].T.ravel()
    return [
        Panel(
            "Twelve futures",
            Band(grid, -full, full, label="λ + λ²", colour="blue"),
            Band(grid, -known, known, label="λ alone", colour="orange"),
            Line(np.tile(np.r_[grid[::2], np.nan], 12), paths, colour="grey"),
            VLine(ratio, colour="ink"),
            x=Axis("λ = h/T", 0, 2),
            y=Axis("forecast error", -8, 8),
        ),
        Panel(
            "2,000 futures at that horizon",
            Histogram(errors[here], np.linspace(-8, 8, 65), colour="grey"),
            Line(x, stats.norm.pdf(x, scale=full[here] / 1.96), label="λ + λ²", colour="blue"),
            Line(
                x,
                stats.norm.pdf(x, scale=known[here] / 1.96),
                label="λ alone",
                colour="orange",
                dash="dashed",
            ),
            x=Axis("forecast error", -8, 8),
            y=Axis("density", 0, 0.85),
        ),
        Readout("Covered: λ alone", np.mean(np.abs(errors[here]) < known[here]), ".0%"),
        Readout("Covered: λ + λ²", np.mean(np.abs(errors[here]) < full[here]), ".0%"),
    ]
