"""Explorers for chapter 16: the path of Wald statistics, trimming, and the error in a break date."""

from functools import cache

import numpy as np
from scipy import special, stats

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import Axis, Histogram, HLine, Line, Panel, Readout, Slider, VLine, explorer
from tslearn.explore.gallery._shared import on_grid, whole_grid
from tslearn.trends.break_date_law import error_quantile, peak_beyond
from tslearn.trends.brownian import bridge, scaled_sums, sum_of_products

_REPS = 2000
_TRIMS = [0.001, 0.005, 0.01, 0.05, 0.1, 0.15, 0.25, 0.35, 0.45]
_FINE_TRIMS = np.r_[np.geomspace(0.001, 0.3, 16), 0.35, 0.4, 0.45, 0.48, 0.495, 0.5]
_RESTRICTIONS = [1, 2, 3, 4]


@cache
def _noise() -> Array:
    return np.random.default_rng(16).standard_normal((400, _REPS))


@cache
def _noise_sums(n: int) -> tuple[Array, Array]:
    """The partial sums of n demeaned draws, and their sum of squares."""
    u = _noise()[:n] - _noise()[:n].mean(axis=0)
    return u.cumsum(axis=0), sum_of_products(u, u)


def search_shifted(n: int, before: int, size: float) -> tuple[Array, Array, Array]:
    """Search noise whose mean rises by `size` after `before` periods, with 15% trimming.

    Returns the candidates k, and at each the Wald statistic and the estimated shift, a column a sample. The
    step adds a known tent to the partial sums, so every setting shares those of the noise.
    """
    sums, squares = _noise_sums(n)
    first = round(0.15 * n)
    k = np.arange(first, n - first + 1)[:, None]
    tent = np.minimum(k, before) * (n - np.maximum(k, before)) / n
    total = squares - 2 * size * sums[before - 1] + size**2 * before * (n - before) / n
    weight = k * (n - k) / n
    shift = (size * tent - sums[first - 1 : n - first]) / weight
    fall = weight * shift**2
    return k[:, 0], (n - 2) * fall / (total - fall), shift


@explorer(
    "Searching for a break",
    size=Slider("Shift δ/σ", values=[0.0, 0.2, 0.3, 0.4, 0.5, 0.7], value=0.0),
    where=Slider("True break fraction", values=[0.05, 0.2, 0.5, 0.8], value=0.5),
    draw=Slider("Sample number", 1, 6, step=1, value=2),
)
def wald_path(size: float, where: float, draw: int) -> list[Panel | Readout]:
    """The Wald statistic for a shift in the mean at each date of one sample of 200, and its maximum in
    2,000 samples, against two reference laws."""
    k, paths, _ = search_shifted(200, round(200 * where), size)
    largest, critical = paths.max(axis=0), ts.sup_wald_critical_value()
    edges = np.linspace(0, 40, 201)
    x, density = edges[1:] - 0.1, -np.diff(ts.sup_wald_pvalue(edges)) / 0.2
    return [
        Panel(
            "One sample",
            Line(k / 200, paths[:, draw - 1], colour="blue"),
            HLine(3.84, label="5%, one date", colour="orange", dash="dotted"),
            HLine(critical, label="5%, maximum", colour="red", dash="dashed"),
            VLine(where if size else np.nan, label="true break"),
            x=Axis("candidate break fraction r", 0, 1),
            y=Axis("Wald statistic", 0, 40),
        ),
        Panel(
            "The maximum in many samples",
            Histogram(largest, np.linspace(0, 40, 61), colour="blue"),
            Line(x, stats.chi2.pdf(x, 1), label="χ²(1)", colour="orange", dash="dotted"),
            Line(x, density, label="sup-Wald law", colour="red"),
            x=Axis("largest Wald statistic", 0, 40),
            y=Axis("density", 0, 0.3),
        ),
        Readout("Maximum above 3.84", float(np.mean(largest > 3.84)), ".0%"),
        Readout("Maximum above 8.86", float(np.mean(largest > critical)), ".0%"),
    ]


@cache
def _peaks() -> dict[tuple[int, float], Array]:
    """Where B(r)′B(r)/(r(1 − r)) peaks on a grid of 1,000 steps, for each m and trimming."""
    r, paths, found = np.arange(1, 1000) / 1000, np.zeros((_REPS, 999)), {}
    for m in _RESTRICTIONS:
        b = bridge(scaled_sums(np.random.default_rng(m).standard_normal((1000, _REPS))))[1:-1]
        paths += b.T**2 / (r * (1 - r))
        for trim in _TRIMS:
            first = round(1000 * trim)
            found[m, trim] = (first + paths[:, first - 1 : 1000 - first].argmax(axis=1)) / 1000
    return found


@whole_grid(_RESTRICTIONS)
def _critical_curve(m: int) -> list[float]:
    return [ts.sup_wald_critical_value(m, trim) for trim in _FINE_TRIMS]


@explorer(
    "Why trim",
    trim=Slider("Share trimmed at each end", values=_TRIMS, value=0.15),
    m=Slider("Restrictions m", values=_RESTRICTIONS, value=1),
)
def why_trim(trim: float, m: int) -> list[Panel | Readout]:
    """With no break at all: where the statistic peaks in 2,000 samples of 1,000, and the 5% critical value
    of the limit law as the trimming shrinks."""
    on_grid("trim", trim, _TRIMS)
    on_grid("m", m, _RESTRICTIONS)
    peak, pointwise = _peaks()[m, trim], special.chdtri(m, 0.05)
    return [
        Panel(
            "Where the maximum falls",
            Histogram(np.minimum(peak, 1 - trim - 1e-6) + 1e-7, np.linspace(0, 1, 21), colour="blue"),
            x=Axis("break fraction r", 0, 1),
            y=Axis("density", 0, 11),
        ),
        Panel(
            "The price of searching",
            Line(_FINE_TRIMS, _critical_curve(m), label="maximum", colour="red"),
            HLine(pointwise, label="one date", colour="orange", dash="dotted"),
            VLine(trim),
            x=Axis("share trimmed", 0.001, 0.5, log=True),
            y=Axis("5% critical value", 0, 22),
        ),
        Readout("5% critical value", ts.sup_wald_critical_value(m, trim), ".2f"),
        Readout("Size with the χ² value", ts.sup_wald_pvalue(pointwise, m, trim), ".0%"),
        Readout("Peak in the outer tenths", float(np.mean((peak < 0.1) | (peak > 0.9))), ".0%"),
    ]


@explorer(
    "How well is the date known?",
    size=Slider("Shift δ/σ", values=[0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0], value=1.0),
    n=Slider("Sample size T", values=[100, 200, 400], value=100),
)
def date_error(size: float, n: int) -> list[Panel | Readout]:
    """The error in the least-squares date of a shift at mid-sample, in 2,000 samples, against its limit law.
    The interval is 11σ²/δ² each side, with σ and δ estimated."""
    k, paths, shifts = search_shifted(n, n // 2, size)
    best = paths.argmax(axis=0), np.arange(_REPS)
    before, largest, shift = k[best[0]], paths[best], shifts[best]
    error = before - n // 2
    variance = shift**2 * before * (n - before) / (n * largest)
    margin = np.ceil(error_quantile(0.025, (1, 1), (1, 1)) * variance / shift**2)
    edges = np.arange(-40.5, 41)
    tails = np.array([peak_beyond(abs(edge) * size**2) for edge in edges])
    limit = np.diff(np.where(edges < 0, tails, 1 - tails))
    return [
        Panel(
            "Estimated date less true date",
            Histogram(error, edges, label="simulated", colour="blue"),
            Line(edges[1:] - 0.5, limit, label="limit law", colour="red"),
            x=Axis("error, in periods", -40, 40),
            y=Axis("probability", 0, 0.7),
            wide=True,
        ),
        Readout("Within 5 periods", np.mean(np.abs(error) <= 5), ".0%"),
        Readout("Break detected", np.mean(largest > ts.sup_wald_critical_value()), ".0%"),
        Readout("95% interval covers", np.mean(np.abs(error) <= margin), ".0%"),
    ]
