"""Explorers for chapter 3: time and ensemble averages, correlograms, and ARCH."""

from functools import cache

import numpy as np

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import (
    Axis,
    Band,
    Choice,
    Histogram,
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
from tslearn.explore.gallery._shared import whole_grid

_DATES = np.arange(1, 401)
_ARCH_COEFFICIENTS = [tenths / 10 for tenths in range(10)]
_MODELS = {
    "AR(1)": ts.ARMA(ar=[0.7]),
    "AR(2)": ts.ARMA(ar=[1.0, -0.5]),
    "MA(1)": ts.ARMA(ma=[0.8]),
    "ARMA(1, 1)": ts.ARMA(ar=[0.7], ma=[0.6]),
    "White noise": ts.ARMA(),
}


@cache
def _ensemble(process: str) -> tuple[Array, Array]:
    """2,000 histories of 400 dates, and the average of each up to every date."""
    half = ts.ARMA(sigma2=0.5)
    if process == "Random level":
        paths = ts.simulate_random_level(400, 0.5, half, reps=2000, rng=3)
    elif process == "Random walk":
        paths = ts.simulate_random_walk(400, sigma2=0.01, reps=2000, rng=3)
    elif process == "Trend":
        paths = ts.simulate_trend(400, 0.006, half, reps=2000, rng=3)
    else:
        phi = 0.9 if process == "AR(1)" else 0.0
        paths = ts.ARMA(ar=[phi], sigma2=1 - phi**2).simulate(400, reps=2000, rng=3)
    return paths, paths.cumsum(axis=0) / _DATES[:, None]


@explorer(
    "Time average against ensemble average",
    process=Choice(
        "Process",
        {name: name for name in ["White noise", "AR(1)", "Random level", "Random walk", "Trend"]},
        value="AR(1)",
    ),
    n=Slider("Date T", values=[1, 2, 5, 10, 20, 35, 50, 75, 100, 150, 200, 300, 400], value=20),
)
def two_averages(process: str, n: int) -> list[Panel | Readout]:
    """Three of 2,000 histories of one process, and their averages up to each date. Below, all 2,000: the
    values that they take at date T, and their averages over dates 1 to T."""
    paths, averages = _ensemble(process)
    colours, bins = ["blue", "orange", "green"], np.linspace(-5, 5, 51)
    time, now, mean = Axis("date t", 0, 400), paths[n - 1], averages[n - 1]
    return [
        Panel(
            "Three histories",
            *(Line(_DATES, paths[:, i], colour=colour) for i, colour in enumerate(colours)),
            VLine(n),
            x=time,
            y=Axis("yₜ", -5, 5),
        ),
        Panel(
            "Their time averages",
            *(Line(_DATES, averages[:, i], colour=colour) for i, colour in enumerate(colours)),
            Line(_DATES, paths.mean(axis=1), label="ensemble average", colour="ink", dash="dashed"),
            VLine(n),
            x=time,
            y=Axis("average up to t", -3, 3),
        ),
        Panel(
            "All the values at date T",
            Histogram(now, bins, colour="sky"),
            x=Axis("value at T", -5, 5),
            y=Axis("density", 0, 1),
        ),
        Panel(
            "All the time averages",
            Histogram(mean, bins, colour="purple"),
            x=Axis("average up to T", -5, 5),
            y=Axis("density", 0, 3),
        ),
        Readout("Ensemble mean at T", now.mean(), ".1f"),
        Readout("Ensemble s.d. at T", now.std(), ".1f"),
        Readout("S.d. of time averages", mean.std(), ".2f"),
    ]


@explorer(
    "Reading a correlogram",
    model=Choice("Process", {name: name for name in _MODELS}, value="AR(1)"),
    n=Slider("Sample size T", values=[50, 100, 200, 500, 2000], value=2000),
    draw=Slider("Sample number", 1, 6, step=1, value=1),
)
def signatures(model: str, n: int, draw: int) -> list[Panel | Readout]:
    """Autocorrelations and partial autocorrelations of a process and of one sample from it. Grey is the usual
    95% band, ±1.96/√T."""
    process, lags, half = _MODELS[model], np.arange(1, 21), 1.96 / np.sqrt(n)
    y = process.simulate(2000, rng=draw)[:n]
    rho, alpha = ts.acf(y, 20)[1:], ts.pacf(y, 20)[1:]
    true_alpha = ts.durbin_levinson(process.autocovariance(20)).pacf[-20:]

    def panel(title: str, label: str, sample: Array, truth: Array) -> Panel:
        return Panel(
            title,
            Band([0.5, 20.5], -half, half, colour="grey"),
            Stems(lags, sample, label="sample", colour="blue"),
            Points(lags, truth, label="process", colour="orange"),
            x=Axis("lag j", 0.5, 20.5),
            y=Axis(label, -0.7, 1),
        )

    return [
        panel("Autocorrelations", "ρⱼ", rho, process.autocorrelation(20)[1:]),
        panel("Partial autocorrelations", "αⱼ", alpha, true_alpha),
        Readout("Autocorrelations outside the band", (np.abs(rho) > half).sum(), ".0f"),
        Readout("Partials outside the band", (np.abs(alpha) > half).sum(), ".0f"),
    ]


@whole_grid(_ARCH_COEFFICIENTS)
def _arch_samples(a1: float) -> tuple[Array, float, float]:
    """Five ARCH paths of unit variance, and how often each kind of band rejects ρ₁ = 0 in 1,000."""
    y = ts.simulate_arch(500, a1, a0=1 - a1, reps=1000, rng=5)
    first = ts.correlogram(y, 1, bands="robust")
    usual, robust = (float(np.mean(np.abs(first.acf) > 1.96 * se)) for se in (1 / np.sqrt(500), first.se))
    return y[:, :5].copy(), usual, robust


@explorer(
    "Uncorrelated but not independent",
    a1=Slider("ARCH coefficient a₁", values=_ARCH_COEFFICIENTS, value=0.0),
    draw=Slider("Sample number", 1, 5, step=1, value=1),
)
def arch(a1: float, draw: int) -> list[Panel | Readout]:
    """500 observations of an ARCH(1) with variance 1, and the correlograms of the series and of its square.
    The read-outs say how often, in 1,000 samples, the series' first autocorrelation leaves each 95% band."""
    paths, usual, robust = _arch_samples(a1)
    y, lags, half = paths[:, draw - 1], np.arange(1, 11), 1.96 / np.sqrt(500)
    levels = ts.correlogram(y, 10, bands="robust")
    across = Axis("lag j", 0.5, 10.5)
    steps, wide = np.repeat(lags, 2) + np.tile([-0.5, 0.5], 10), np.repeat(1.96 * levels.se, 2)
    return [
        Panel(
            "The series",
            Line(np.arange(1, 501), y, colour="blue"),
            x=Axis("date t", 0, 500),
            y=Axis("yₜ", -6, 6),
            wide=True,
        ),
        Panel(
            "Correlogram of yₜ",
            Band(steps, -wide, wide, label="robust band", colour="orange"),
            Band([0.5, 10.5], -half, half, label="±1.96/√T", colour="grey"),
            Stems(lags, levels.acf, colour="blue"),
            HLine(0),
            x=across,
            y=Axis("autocorrelation", -0.25, 0.25),
        ),
        Panel(
            "Correlogram of yₜ²",
            Band([0.5, 10.5], -half, half, colour="grey"),
            Stems(lags, ts.acf(y**2, 10)[1:], colour="blue"),
            HLine(0),
            x=across,
            y=Axis("autocorrelation", -0.2, 0.6),
        ),
        Readout("Kurtosis", f"{3 * (1 - a1**2) / (1 - 3 * a1**2):.1f}" if 3 * a1**2 < 1 else "infinite"),
        Readout("Outside ±1.96/√T", usual, ".0%"),
        Readout("Outside the robust band", robust, ".0%"),
    ]
