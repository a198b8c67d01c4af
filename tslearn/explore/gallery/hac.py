"""Explorers for chapter 11: kernels, bias against variance, and a negative estimate."""

from functools import lru_cache

import numpy as np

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
    Stems,
    VLine,
    explorer,
)

_POSITIVE = {"Bartlett": "bartlett", "Parzen": "parzen", "QS": "qs"}
_BANDWIDTHS = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 32, 40, 50]
_REPS = 1500


def window(u: Array, kernel: str) -> Array:
    """κ(u), the function whose Fourier transform is the kernel: k(x) = ∫ κ(u) exp(iux) du."""
    return {
        "truncated": np.sinc(u / np.pi) / np.pi,
        "bartlett": np.sinc(u / (2 * np.pi)) ** 2 / (2 * np.pi),
        "parzen": 3 * np.sinc(u / (4 * np.pi)) ** 4 / (8 * np.pi),
        "qs": 5 * np.maximum(1 - (5 * u / (6 * np.pi)) ** 2, 0) / (8 * np.pi),
    }[kernel]


@lru_cache(maxsize=4)
def _autocovariances(process: ts.ARMA, n: int) -> Array:
    """γ̂₀, …, γ̂_{T−1} of each simulated sample, always from the same draws."""
    return ts.autocovariance(process.simulate(n, _REPS, rng=11), n - 1)


def estimates(process: ts.ARMA, n: int, kernel: str, bandwidths: Array) -> Array:
    """Ω̂ = γ̂₀ + 2 Σ k(j/M) γ̂ⱼ, with a row for each bandwidth and a column for each sample."""
    gamma = _autocovariances(process, n)
    return gamma[0] + 2 * ts.kernel_weight(np.arange(1, n) / bandwidths[:, None], kernel) @ gamma[1:]


@lru_cache(maxsize=72)  # enough for either explorer's grid, since moving M only picks another row
def _up_to(most: int, process: ts.ARMA, n: int, kernel: str) -> Array:
    return estimates(process, n, kernel, np.arange(1, most + 1))


@explorer(
    "What a kernel keeps",
    kernel=Choice("Kernel", {"Truncated": "truncated", **_POSITIVE}, value="bartlett"),
    bandwidth=Slider("Bandwidth M", 1, 24, step=1, value=5),
    phi=Slider("AR coefficient φ", 0.0, 0.9, step=0.1, value=0.7),
)
def kernels(kernel: str, bandwidth: int, phi: float) -> list[Panel | Readout]:
    """A kernel seen twice: as weights on the autocorrelations of an AR(1), and as weights on its spectrum.
    Both curves on the right are scaled to equal 1 at frequency zero."""
    process, lags, omega = ts.ARMA(ar=[phi]), np.arange(400), np.linspace(0, np.pi, 241)
    rho, weight = process.autocorrelation(399), ts.kernel_weight(lags / bandwidth, kernel)
    x = np.linspace(0, 30, 301)
    return [
        Panel(
            "By lag",
            Line(x, ts.kernel_weight(x / bandwidth, kernel), label="weight k(j/M)", colour="orange"),
            Points(lags[:31], rho[:31], label="ρⱼ", colour="grey"),
            Stems(lags[:31], (weight * rho)[:31], label="what is kept", colour="blue"),
            x=Axis("lag j", -0.5, 30),
            y=Axis("weight or autocorrelation", -0.25, 1.05),
        ),
        Panel(
            "By frequency",
            HLine(0),
            Line(omega, process.spectrum(omega) / process.spectrum(0), label="spectrum", colour="blue"),
            Line(
                omega,
                window(bandwidth * omega, kernel) / window(omega[:1], kernel),
                label="window κ(Mω)",
                colour="orange",
            ),
            x=Axis("frequency ω", 0, np.pi, ticks={0: "0", np.pi / 2: "π/2", np.pi: "π"}),
            y=Axis("height relative to ω = 0", -0.25, 1.05),
        ),
        Readout("True Ω/γ₀", (1 + phi) / (1 - phi), ".2f"),
        Readout("Share of Ω kept", (2 * weight @ rho - 1) * (1 - phi) / (1 + phi), ".0%"),
    ]


@explorer(
    "Bias against variance",
    bandwidth=Slider("Bandwidth M", values=_BANDWIDTHS, value=5),
    phi=Slider("AR coefficient φ", values=[0.0, 0.3, 0.5, 0.7, 0.8, 0.9], value=0.7),
    n=Slider("Sample size T", values=[50, 100, 200, 400], value=200),
    kernel=Choice("Kernel", _POSITIVE, value="bartlett"),
)
def bias_variance(bandwidth: int, phi: float, n: int, kernel: str) -> list[Panel | Readout]:
    """The kernel estimate relative to the truth, in 1,500 samples from a Gaussian AR(1), and the two
    parts of its mean squared error at every bandwidth."""
    process, grid = ts.ARMA(ar=[phi]), np.arange(1, 51)
    ratios = _up_to(grid[-1], process, n, kernel) / process.long_run_variance()
    bias, variance = ratios.mean(axis=1) - 1, ratios.var(axis=1)
    mse, here = bias**2 + variance, bandwidth - 1
    return [
        Panel(
            "The estimate",
            Histogram(ratios[here], np.linspace(0, 2, 51), label="Ω̂/Ω", colour="blue"),
            VLine(1, label="truth", colour="ink", dash="dashed"),
            x=Axis("Ω̂/Ω", 0, 2),
            y=Axis("density", 0, 6),
        ),
        Panel(
            "Its mean squared error",
            Line(grid, bias**2, label="bias²", colour="orange", dash="dashed"),
            Line(grid, variance, label="variance", colour="green", dash="dotted"),
            Line(grid, mse, label="sum", colour="blue"),
            VLine(bandwidth),
            x=Axis("bandwidth M", 0, 50),
            y=Axis("error in Ω̂/Ω, squared", 0, 1),
        ),
        Readout("Bias", bias[here], "+.0%"),
        Readout("Standard deviation", np.sqrt(variance[here]), ".0%"),
        Readout("M of least MSE", grid[mse.argmin()], ".0f"),
    ]


@explorer(
    "A variance below zero",
    theta=Slider("MA coefficient θ", -0.9, 0.5, step=0.1, value=-0.6),
    bandwidth=Slider("Bandwidth M", values=[1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48], value=4),
    draw=Slider("Sample number", 1, 5, step=1, value=1),
)
def negative_estimate(theta: float, bandwidth: int, draw: int) -> list[Panel | Readout]:
    """Truncated and Bartlett estimates from 100 observations of an MA(1): one sample at every bandwidth,
    and 1,500 samples at the chosen one."""
    process, grid, bins = ts.ARMA(ma=[theta]), np.arange(1, 100), np.linspace(-1, 3, 61)
    truncated, bartlett = (_up_to(grid[-1], process, 100, kernel) for kernel in ("truncated", "bartlett"))
    truth = process.long_run_variance()
    return [
        Panel(
            "One sample",
            HLine(0),
            Line(grid, truncated[:, draw - 1], label="truncated", colour="orange"),
            Line(grid, bartlett[:, draw - 1], label="Bartlett", colour="blue"),
            HLine(truth, label="true Ω", colour="ink", dash="dashed"),
            VLine(bandwidth),
            x=Axis("bandwidth M", 0, 100),
            y=Axis("Ω̂", -1, 3),
        ),
        Panel(
            "Many samples",
            Histogram(truncated[bandwidth - 1], bins, label="truncated", colour="orange"),
            Histogram(bartlett[bandwidth - 1], bins, label="Bartlett", colour="blue"),
            VLine(truth, label="true Ω", colour="ink", dash="dashed"),
            VLine(0),
            x=Axis("Ω̂", -1, 3),
            y=Axis("density", 0, 7),
        ),
        Readout("True Ω", truth, ".2f"),
        Readout("Negative: truncated", (truncated[bandwidth - 1] < 0).mean(), ".0%"),
        Readout("Negative: Bartlett", (bartlett[bandwidth - 1] < 0).mean(), ".0%"),
    ]
