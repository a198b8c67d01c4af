"""Explorers for chapter 23: what the weight matrix buys, and what the J test can see."""

from functools import cache

import numpy as np
from scipy import signal, special, stats

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import Axis, Histogram, Line, Panel, Points, Readout, Slider, VLine, explorer

_REPS = 1000
_LONGEST = 400


@cache
def _shocks() -> Array:
    return np.random.default_rng(23).standard_normal((_REPS, _LONGEST, 4))


def two_instruments(phi: float, n: int) -> tuple[Array, Array, Array]:
    """Samples (y, x, Z) with β = 0 and x = z₁ + z₂ + v. z₁ is white noise; z₂ and u are AR(1)s."""
    shocks = _shocks()[:, :n]
    scaled = shocks[..., 1:3].copy()
    scaled[:, 1:] *= np.sqrt(1 - phi**2)  # unit variance from the first date on
    slow = signal.lfilter([1], [1, -phi], scaled, axis=1)
    z, u = np.stack([shocks[..., 0], slow[..., 0]], axis=-1), slow[..., 1:]
    return u, z.sum(axis=-1, keepdims=True) + 0.5 * u + 0.5 * shocks[..., 3:], z


@cache
def _simulated(phi: float, n: int) -> tuple[Array, Array, Array, float]:
    """Z′y and Z′x, which give the estimate for any weight; the two-step estimates and their coverage."""
    y, x, z = two_instruments(phi, n)
    fit = ts.linear_gmm(y, x, z, cov=ts.HAC(bandwidth="square-root"), intercept=False)
    return (z.mT @ y)[..., 0], (z.mT @ x)[..., 0], fit.coef[:, 0], float(np.mean(fit.pvalue >= 0.05))


@explorer(
    "The weight matrix and efficiency",
    share=Slider("Weight w on the first moment", 0.0, 1.0, step=0.05, value=0.5),
    phi=Slider("Persistence φ of z₂ and u", values=[0.0, 0.5, 0.7, 0.8, 0.9], value=0.8),
    n=Slider("Sample size T", values=[50, 100, 200, _LONGEST], value=200),
)
def weights(share: float, phi: float, n: int) -> list[Panel | Readout]:
    """Two equally relevant instruments, of which the second is persistent, like the error. The estimate with
    weight matrix diag(w, 1 − w) stands beside two-step GMM, in 1,000 samples."""
    zy, zx, two_step, coverage = _simulated(phi, n)
    w, noise = np.array([share, 1 - share]), (1 + phi**2) / (1 - phi**2)
    chosen, two_step = np.sqrt(n) * ((zx * zy) @ w) / (zx**2 @ w), np.sqrt(n) * two_step
    grid, edges = np.linspace(0, 1, 101), np.linspace(-6, 6, 41)
    density = np.histogram(two_step, edges)[0] / (_REPS * np.diff(edges))
    return [
        Panel(
            "Standard deviation in the limit",
            Line(grid, np.sqrt(grid**2 + noise * (1 - grid) ** 2), label="by weight", colour="blue"),
            VLine(noise / (1 + noise), label="W ∝ Ω⁻¹", colour="orange", dash="dashed"),
            Points([share], [np.sqrt(share**2 + noise * (1 - share) ** 2)], label="yours", colour="ink"),
            x=Axis("weight w", 0, 1),
            y=Axis("s.d. of √T (β̂ − β)", 0, 3.2),
        ),
        Panel(
            "The estimates",
            Histogram(chosen, edges, label="your weight", colour="blue"),
            Line((edges[1:] + edges[:-1]) / 2, density, label="two-step", colour="orange"),
            x=Axis("√T (β̂ − β)", -6, 6),
            y=Axis("density", 0, 0.65),
        ),
        Readout("Middle 90%, your weight", _width(chosen), ".2f"),
        Readout("Middle 90%, two-step", _width(two_step), ".2f"),
        Readout("Two-step 95% coverage", coverage, ".0%"),
    ]


def _width(draws: Array) -> float:
    return float(np.ptp(np.quantile(draws, [0.05, 0.95])))


@explorer(
    "What the J test can see",
    size=Slider("Size of the violation", 0.0, 5.0, step=0.5, value=3.0),
    angle=Slider("Its angle to G, in degrees", 0, 90, step=15, value=60),
    spare=Slider("Overidentifying restrictions", values=[1, 2, 5, 10, 20], value=2),
)
def misspecification(size: float, angle: int, spare: int) -> list[Panel | Readout]:
    """A violation of the moment conditions, in standardised units, splits in two. The part along G shifts
    the estimate, and the part across it shifts J. These are the limiting laws, with one parameter. The
    horizontal axis points towards −G, the side on which a violation biases the estimate upwards."""
    along, across = size * np.cos(np.radians(angle)), size * np.sin(np.radians(angle))
    t, j = np.linspace(-4, 9, 131), np.linspace(0.25, 70, 280)
    critical, z = special.chdtri(spare, 0.05), special.ndtri(0.975)
    return [
        Panel(
            "The violation",
            Line([0, along], [0, across], label="violation", colour="ink"),
            Line([0, along], [0, 0], label="bias", colour="blue"),
            Line([along, along], [0, across], label="seen by J", colour="orange"),
            Points([along], [across], colour="ink"),
            x=Axis("along −G", -0.5, 5.5),
            y=Axis("across G", -0.5, 5.5),
            square=True,
        ),
        Panel(
            "The t statistic",
            Line(t, stats.norm.pdf(t), label="valid", colour="grey", dash="dashed"),
            Line(t, stats.norm.pdf(t - along), label="violated", colour="blue"),
            x=Axis("t for the true θ", -4, 9),
            y=Axis("density", 0, 0.45),
        ),
        Panel(
            "The J statistic",
            Line(j, stats.chi2.pdf(j, spare), label="valid", colour="grey", dash="dashed"),
            Line(j, stats.ncx2.pdf(j, spare, across**2), label="violated", colour="orange"),
            VLine(critical, label="5% value", colour="red", dash="dotted"),
            x=Axis("J", 0, 70),
            y=Axis("density", 0, 0.2),
        ),
        Readout("Bias in standard errors", along, ".2f"),
        Readout("95% interval covers", special.ndtr(z - along) - special.ndtr(-z - along), ".0%"),
        Readout("J test rejects", 1 - special.chndtr(critical, spare, across**2), ".0%"),
    ]
