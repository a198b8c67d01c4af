"""Explorers for chapter 17: eigenvalues and dynamics, and the size of the likelihood tests."""

from functools import cache

import numpy as np
from scipy import stats

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import Axis, Histogram, HLine, Line, Panel, Points, Readout, Slider, VLine, explorer
from tslearn.explore.gallery._shared import on_grid, whole_grid

_REPS = 1000
_SERIES, _LAGS, _SAMPLE_SIZES = [1, 2, 3, 4], [2, 3, 4], [30, 50, 80, 160]


@explorer(
    "Two equations, two eigenvalues",
    own=Slider("Own lag a", values=[0.0, 0.3, 0.5, 0.7, 0.8, 0.9], value=0.7),
    upper=Slider("b: y₂ → y₁", -0.6, 0.6, step=0.2, value=0.2),
    lower=Slider("c: y₁ → y₂", -0.6, 0.6, step=0.2, value=0.2),
)
def var_dynamics(own: float, upper: float, lower: float) -> list[Panel | Readout]:
    """A VAR(1) whose matrix has rows (a, b) and (c, a): its eigenvalues, its response to a unit error in
    the first equation, and one path from zero with the same shocks at every setting."""
    model = ts.VAR([[own, upper], [lower, own]])
    values, circle = model.eigenvalues, np.exp(2j * np.pi * np.linspace(0, 1, 121))
    response, path = model.impulse_response(24)[:, :, 0], model.simulate(80, rng=17, initial=0)
    turn = abs(np.angle(values[0]))
    return [
        Panel(
            "Eigenvalues",
            Line(circle.real, circle.imag, colour="grey"),
            Points(values.real, values.imag, colour="red"),
            x=Axis("real part", -1.6, 1.6),
            y=Axis("imaginary part", -1.6, 1.6),
            square=True,
        ),
        Panel(
            "Response to ε₁ = 1",
            HLine(0),
            Line(np.arange(25), response[:, 0], label="y₁", colour="blue"),
            Line(np.arange(25), response[:, 1], label="y₂", colour="orange"),
            x=Axis("horizon h", 0, 24),
            y=Axis("response", -1.5, 1.5),
        ),
        Panel(
            "One path",
            Line(np.arange(1, 81), path[:, 0], label="y₁", colour="blue"),
            Line(np.arange(1, 81), path[:, 1], label="y₂", colour="orange"),
            x=Axis("date t", 0, 80),
            y=Axis("value", -12, 12),
        ),
        Readout("Largest modulus", abs(values[0]), ".2f"),
        Readout("Stable", "yes" if model.is_stationary else "no"),
        Readout("Period of cycle", f"{2 * np.pi / turn:.1f}" if upper * lower < 0 else "none"),
    ]


@cache
def _independent_series() -> Array:
    return ts.VAR(0.5 * np.eye(max(_SERIES))).simulate(max(_SAMPLE_SIZES) + max(_LAGS), _REPS, rng=17)


def last_lag_tests(series: int, lags: int, n: int) -> tuple[Array, Array]:
    """LR, and the p-values of Wald, LR, score and F, for the true null that the last lag is not needed."""
    fit = ts.fit_var(_independent_series()[:, : n + lags, :series], lags)
    tests = fit.likelihood_tests(R=fit.regressors[-series:])
    return tests.lr.stat, np.array([test.pvalue for test in (tests.wald, tests.lr, tests.score, tests.f)])


@whole_grid(_SERIES, _LAGS, _SAMPLE_SIZES)
def _tests(series: int, lags: int, n: int) -> tuple[Array, Array]:
    on_grid("series", series, _SERIES)
    on_grid("lags", lags, _LAGS)
    on_grid("n", n, _SAMPLE_SIZES)
    return last_lag_tests(series, lags, n)


@explorer(
    "Four tests of one true hypothesis",
    series=Slider("Series k", values=_SERIES, value=3),
    lags=Slider("Lags p", values=_LAGS, value=4),
    n=Slider("Sample size T", values=_SAMPLE_SIZES, value=50),
)
def size_of_tests(series: int, lags: int, n: int) -> list[Panel | Readout]:
    """A VAR(p) is fitted to k independent AR(1) series with coefficient 0.5, and its last lag is tested, in
    1,000 samples. A test of the right size follows the dashed diagonal."""
    lr, pvalues = _tests(series, lags, n)
    levels, x, df = np.linspace(0, 0.2, 41), np.linspace(0.05, 5, 100), series**2
    rates = (pvalues[:, None, :] < levels[:, None]).mean(axis=-1)
    colours = {"Wald": "red", "LR": "blue", "Score": "green", "F": "purple"}
    return [
        Panel(
            "LR against its limit",
            Histogram(lr / df, np.linspace(0, 5, 34), label="LR/k²", colour="blue"),
            Line(x, df * stats.chi2.pdf(x * df, df), label="limit", colour="ink"),
            VLine(stats.chi2.isf(0.05, df) / df, label="5% critical"),
            x=Axis("statistic per restriction", 0, 5),
            y=Axis("density", 0, 1.5),
        ),
        Panel(
            "Rejections of the true null",
            Line([0, 0.2], [0, 0.2], colour="grey", dash="dashed"),
            *(Line(levels, rates[i], label=name, colour=colours[name]) for i, name in enumerate(colours)),
            x=Axis("nominal level", 0, 0.2),
            y=Axis("share rejected", 0, 1),
        ),
        *(Readout(f"{name} at 5%", (pvalues[i] < 0.05).mean(), ".1%") for i, name in enumerate(colours)),
    ]
