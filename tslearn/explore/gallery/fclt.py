"""Explorers for chapter 13: from a walk to Brownian motion, Itô sums, and spurious regression."""

from functools import cache
from itertools import pairwise

import numpy as np
from scipy import special

from tslearn.core.arguments import Array
from tslearn.explore import Axis, Choice, Histogram, HLine, Line, Panel, Readout, Slider, VLine, explorer
from tslearn.explore.gallery._shared import autoregress, on_grid
from tslearn.trends.brownian import scaled_sums, sum_of_products

_REPS, _LONGEST = 2000, 1024
_SAMPLE_SIZES = [25, 50, 100, 200, 400, 800]
_TIME = Axis("fraction of the sample r", 0, 1)


@cache
def _normals(seed: int) -> Array:
    return np.random.default_rng(seed).standard_normal((_LONGEST, _REPS))


def _normal_density(x: Array) -> Array:
    return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


def increments(kind: str) -> Array:
    """Increments with mean zero and long-run variance one, except the Cauchy, which has neither."""
    z = _normals(13)
    if kind == "coin":
        return np.sign(z)
    if kind == "skewed":
        return (z**2 - 1) / np.sqrt(2)
    if kind == "ar":
        return autoregress(np.r_[z[:1] / 3, z[1:] / 5], 0.8)  # from its stationary law
    return z / np.roll(z, _REPS // 4, axis=1)


@cache
def _walks(kind: str) -> tuple[Array, Array]:
    """The walks from date 0, and whether each step lies above zero."""
    walks = autoregress(np.r_[np.zeros((1, _REPS)), increments(kind)], 1)
    return walks, walks[1:] > -walks[:-1]


@explorer(
    "From a walk to Brownian motion",
    n=Slider("Steps T", values=[4, 8, 16, 32, 64, 128, 256, 512, 1024], value=16),
    kind=Choice(
        "Increments", {"Coin": "coin", "Skewed": "skewed", "AR(1)": "ar", "Cauchy": "cauchy"}, value="coin"
    ),
)
def walk_to_brownian(n: int, kind: str) -> list[Panel | Readout]:
    """Three scaled walks, and two features of 2,000 of them beside the laws for Brownian motion. The AR(1)
    has coefficient 0.8. All increments but the Cauchy have long-run variance one."""
    (walks, positive), r = _walks(kind), np.linspace(0, 1, n + 1)
    highest, above = walks[: n + 1].max(axis=0) / np.sqrt(n), positive[:n].mean(axis=0)
    x, share = np.linspace(0, 3.5, 71), np.linspace(0.01, 0.99, 99)
    return [
        Panel(
            "Three paths",
            HLine(0),
            *(Line(r, walks[: n + 1, j] / np.sqrt(n)) for j in range(3)),
            x=_TIME,
            y=Axis("scaled sum", -2.5, 2.5),
            wide=True,
        ),
        Panel(
            "The highest point",
            Histogram(highest, np.linspace(0, 3.5, 15) - 1e-9, label="walks", colour="blue"),
            Line(x, 2 * _normal_density(x), label="limit", colour="ink"),
            x=Axis("maximum of the path", 0, 3.5),
            y=Axis("density", 0, 1.6),
        ),
        Panel(
            "Time spent above zero",
            Histogram(above, np.linspace(0, 1, 16), label="walks", colour="blue"),
            Line(share, 1 / (np.pi * np.sqrt(share * (1 - share))), label="limit", colour="ink"),
            x=Axis("share of the sample", 0, 1),
            y=Axis("density", 0, 5),
        ),
        Readout("Mean maximum (limit 0.80)", highest.mean(), ".2f"),
        Readout("Maximum above 1.96 (limit 5%)", (highest > 1.96).mean(), ".1%"),
    ]


@cache
def _fine_paths() -> Array:
    return scaled_sums(_normals(13))


@cache
def _sums(n: int) -> tuple[Array, Array]:
    """Σ W ΔW with left end points, and Σ(ΔW)², on a grid of n steps."""
    w = _fine_paths()[:: _LONGEST // n]
    steps = np.diff(w, axis=0)
    return sum_of_products(w[:-1], steps), sum_of_products(steps, steps)


@explorer(
    "Where the height is measured matters",
    n=Slider("Number of steps", values=[4, 8, 16, 32, 64, 128, 256, 512, 1024], value=16),
    weight=Slider("Weight on the right end", 0.0, 1.0, step=0.25, value=0.0),
)
def ito_sums(n: int, weight: float) -> list[Panel | Readout]:
    """Sums of W ΔW over a finer and finer grid: running along one Brownian path, and at the end of 2,000
    paths. The height of each term is a weighted mean of W at the two ends of its step."""
    fine, r = _fine_paths()[:, 1], np.linspace(0, 1, _LONGEST + 1)
    path, (left, variation) = fine[:: _LONGEST // n], _sums(n)
    totals = left + weight * variation
    running = np.r_[0, np.cumsum((path[:-1] + weight * np.diff(path)) * np.diff(path))]
    bins = np.linspace(-1, 3, 41)
    itos_law = np.diff(special.chdtr(1, np.maximum(2 * bins + 1, 0))) / np.diff(bins)
    return [
        Panel(
            "Along one path",
            Line(r, (fine**2 - r) / 2, label="(W² − r)/2", colour="grey"),
            Line(r[:: _LONGEST // n], running, label="running sum", colour="blue"),
            x=_TIME,
            y=Axis("sum up to r", -0.5, 2),
        ),
        Panel(
            "Over many paths",
            Histogram(totals, bins, label="sums", colour="blue"),
            Line(bins.repeat(2)[1:-1], itos_law.repeat(2), label="law of (χ² − 1)/2", colour="ink"),
            x=Axis("sum up to r = 1", -1, 3),
            y=Axis("density", 0, 4),
        ),
        Readout("Mean of the sums", totals.mean(), "+.2f"),
        Readout("Mean of Σ(ΔW)²", variation.mean(), ".2f"),
        Readout("Its standard deviation", variation.std(), ".2f"),
    ]


def _correlations(x: Array, y: Array) -> dict[int, Array]:
    """The correlation of each pair of columns at every sample size, from running totals."""
    totals, found = np.zeros((5, _REPS)), {}
    for start, n in pairwise([0, *_SAMPLE_SIZES]):
        a, b = x[start:n], y[start:n]
        totals += [a.sum(axis=0), b.sum(axis=0), *map(sum_of_products, (a, a, b), (a, b, b))]
        mean_x, mean_y, xx, xy, yy = totals / n
        found[n] = (xy - mean_x * mean_y) / np.sqrt((xx - mean_x**2) * (yy - mean_y**2))
    return found


@cache
def _paired_shocks() -> Array:
    return np.hstack([_normals(seed)[: max(_SAMPLE_SIZES)] for seed in (13, 14)], dtype=np.float32)


@cache
def unrelated_correlations(phi: float, differences: bool) -> dict[int, Array]:
    pairs = autoregress(_paired_shocks(), phi)
    if differences:
        pairs[1:] = np.diff(pairs, axis=0)
    return _correlations(*np.hsplit(pairs, 2))


@explorer(
    "Regressing one series on an unrelated one",
    n=Slider("Sample size T", values=_SAMPLE_SIZES, value=100),
    phi=Slider("AR(1) coefficient φ", values=[0.0, 0.5, 0.8, 0.9, 0.95, 0.99, 1.0], value=1.0),
    differences=Choice("Regression in", {"Levels": False, "Differences": True}, value=False),
)
def spurious_regression(n: int, phi: float, differences: bool) -> list[Panel | Readout]:
    """The slope's t statistic and the correlation in 2,000 regressions of y on a constant and x, two
    independent Gaussian AR(1) series that start at zero."""
    on_grid("n", n, _SAMPLE_SIZES)
    correlation = unrelated_correlations(phi, differences)[n]
    t, grid = correlation * np.sqrt((n - 2) / (1 - correlation**2)), np.linspace(-4, 4, 81)
    return [
        Panel(
            "The t statistic",
            Histogram(t, np.linspace(-40, 40, 81), label="t", colour="blue"),
            Line(grid, _normal_density(grid), label="standard normal", colour="ink"),
            x=Axis("t", -40, 40),
            y=Axis("density", 0, 0.42),
        ),
        Panel(
            "The sample correlation",
            Histogram(correlation, np.linspace(-1, 1, 41), colour="blue"),
            VLine(0),
            x=Axis("correlation of x and y", -1, 1),
            y=Axis("density", 0, 5),
        ),
        Readout("|t| above 1.96", (np.abs(t) > 1.96).mean(), ".0%"),
        Readout("Median |t|", np.median(np.abs(t)), ".1f"),
        Readout("Mean R²", (correlation**2).mean(), ".2f"),
    ]
