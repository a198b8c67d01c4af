"""Explorers for chapter 9: the law of φ̂, the three classical tests, and local power."""

from functools import cache

import numpy as np
from scipy import special

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import (
    Axis,
    Choice,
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
from tslearn.explore.gallery._shared import stationary_ar1

_REPS = 1500
_SIZES = [50, 100, 200, 400, 800]
_Z = special.ndtri(0.975)


@cache
def _shocks() -> Array:
    return np.random.default_rng(9).standard_normal((_SIZES[-1] + 1, _REPS))


def ar1_samples(phi: float, n: int) -> Array:
    """y₀, ..., yₙ of a stationary Gaussian AR(1) in each column, always from the same shocks."""
    return stationary_ar1(_shocks()[: n + 1], phi)


@cache
def ar1_estimates(phi: float, n: int, trend: str) -> tuple[Array, Array]:
    """φ̂ and its standard error in each sample, as from `fit_ar`, but by sums of products for speed."""
    y, n_terms = ar1_samples(phi, n), {"n": 0, "c": 1, "ct": 2}[trend]
    basis = np.linalg.qr(np.vander(np.arange(n), 2, increasing=True)).Q[:, :n_terms]
    now, before = (y[1:], basis.T @ y[1:]), (y[:-1], basis.T @ y[:-1])
    yy, xy, xx = (  # each sum of products, less the part that the constant and trend explain
        np.einsum("tr,tr->r", a, b) - np.einsum("kr,kr->r", fitted_a, fitted_b)
        for (a, fitted_a), (b, fitted_b) in ((now, now), (now, before), (before, before))
    )
    return xy / xx, np.sqrt((yy - xy**2 / xx) / (n - n_terms - 1) / xx)


def _normal(mean: float, sd: float, label: str) -> Line:
    z = np.linspace(-4, 4, 81)
    density = np.exp(-(z**2) / 2) / (sd * np.sqrt(2 * np.pi))
    return Line(mean + sd * z, density, label=label, colour="orange")


@explorer(
    "The estimate against its limit",
    phi=Slider("Coefficient φ", values=[-0.5, 0.0, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99], value=0.5),
    n=Slider("Sample size T", values=[25, 50, 100, 200, 400], value=100),
    trend=Choice("Terms fitted", {"None": "n", "Constant": "c", "Constant and trend": "ct"}, value="c"),
)
def estimate_and_limit(phi: float, n: int, trend: str) -> list[Panel | Readout]:
    """The least-squares coefficient and its t statistic in 1,500 samples from a stationary Gaussian AR(1),
    against the normal laws of the limit theorem."""
    estimate, se = ar1_estimates(phi, n, trend)
    t, scaled = (estimate - phi) / se, (estimate - phi) * np.sqrt(n / (1 - phi**2))
    return [
        Panel(
            "The error, in units of its limiting s.d.",
            Histogram(scaled, np.linspace(-12, 4, 49), label="simulated", colour="blue"),
            _normal(0, 1, "limit"),
            x=Axis("√T (φ̂ − φ) / √(1 − φ²)", -12, 4),
            y=Axis("density", 0, 0.6),
        ),
        Panel(
            "The t statistic",
            Histogram(t, np.linspace(-6, 4, 41), label="simulated", colour="blue"),
            _normal(0, 1, "limit"),
            VLine(-_Z, dash="dashed"),
            VLine(_Z, dash="dashed"),
            x=Axis("(φ̂ − φ) / se", -6, 4),
            y=Axis("density", 0, 0.6),
        ),
        Readout("Bias of φ̂", estimate.mean() - phi, "+.3f"),
        Readout("t below −1.96", (t < -_Z).mean(), ".1%"),
        Readout("t above 1.96", (t > _Z).mean(), ".1%"),
    ]


@explorer(
    "Three measures of one distance",
    null=Slider("Null value φ₀", -0.4, 0.95, step=0.05, value=-0.2),
    n=Slider("Sample size T", values=[15, 30, 60, 120, 240], value=30),
)
def three_tests(null: float, n: int) -> list[Panel | Readout]:
    """One sample from an AR(1) with φ = 0.6, fitted with no constant. Wald measures along the horizontal
    axis, the likelihood ratio along the vertical, and the score test takes the slope at the null."""
    y = ts.ARMA(ar=[0.6]).simulate(241, rng=9)[: n + 1]
    fit, grid = ts.fit_ar(y, 1, "n"), np.linspace(-0.5, 1.3, 181)
    peak, tests = fit.ar[0], fit.likelihood_tests("lag 1", null)
    excess = np.mean((y[1:, None] - grid * y[:-1, None]) ** 2, axis=0) / fit.sigma2 - 1
    drop, errors = -tests.lr.stat / 2, y[1:] - null * y[:-1]
    slope, reach = errors @ y[:-1] / np.mean(errors**2), np.array([-0.25, 0.25])
    return [
        Panel(
            "The log-likelihood at the best σ²",
            Line(grid, -n / 2 * np.log1p(excess), colour="ink"),
            Line([null, peak], [0, 0], label="Wald", colour="orange"),
            Line([null, null], [drop, 0], label="LR", colour="blue"),
            Line(null + reach, drop + slope * reach, label="score", colour="green"),
            Points([null, peak], [drop, 0], colour="ink"),
            x=Axis("φ", -0.5, 1.3),
            y=Axis("ℓ(φ) − ℓ(φ̂)", -14, 1),
        ),
        Panel(
            "The statistics at every null",
            Line(grid, n * excess, label="Wald", colour="orange", dash="dashed"),
            Line(grid, n * np.log1p(excess), label="LR", colour="blue"),
            Line(grid, n * excess / (1 + excess), label="score", colour="green", dash="dotted"),
            HLine(_Z**2, label="3.84"),
            VLine(null),
            x=Axis("null value φ₀", -0.5, 1.3),
            y=Axis("statistic", 0, 20),
        ),
        Readout("φ̂", peak, ".2f"),
        Readout("Wald", tests.wald.stat, ".2f"),
        Readout("LR", tests.lr.stat, ".2f"),
        Readout("Score", tests.score.stat, ".2f"),
    ]


@explorer(
    "Fixed against drifting alternatives",
    n=Slider("Sample size T", values=_SIZES, value=50),
    delta=Slider("δ at T = 50", 0.0, 3.0, step=0.5, value=1.5),
    drifts=Choice("Alternative", {"Fixed": False, "Drifting": True}, value=False),
)
def drifting_alternatives(n: int, delta: float, drifts: bool) -> list[Panel | Readout]:
    """The t test of φ = 0 in 1,500 samples from an AR(1). The truth is φ = δ/√50 at every sample size, or
    drifts towards the null as φ = δ/√T."""
    phi, sizes = delta / np.sqrt(n if drifts else 50), np.geomspace(40, 1000, 60)
    estimate, se = ar1_estimates(float(phi), n, "n")
    power = (np.abs(estimate / se) > _Z).mean()
    return [
        Panel(
            "The t statistic",
            Histogram(estimate / se, np.linspace(-4, 17, 64), label="simulated", colour="blue"),
            _normal(np.sqrt(n) * phi, 1, "N(√T φ, 1)"),
            VLine(-_Z, dash="dashed"),
            VLine(_Z, dash="dashed"),
            x=Axis("t", -4, 17),
            y=Axis("density", 0, 0.5),
        ),
        Panel(
            "Power by the local approximation",
            Line(sizes, ts.pitman_power(delta * np.sqrt(sizes / 50)), label="fixed", colour="purple"),
            Line(sizes, ts.pitman_power(delta + 0 * sizes), label="drifting", colour="green", dash="dashed"),
            Points([n], [power], label="simulated", colour="blue"),
            x=Axis("sample size T", 40, 1000, log=True, ticks=_SIZES),
            y=Axis("probability of rejection", 0, 1.05),
        ),
        Readout("True φ", phi, ".3f"),
        Readout("Simulated power", power, ".0%"),
        Readout("Pitman power", ts.pitman_power(np.sqrt(n) * phi), ".0%"),
    ]
