"""Explorers for chapter 18: error correction, and the law of the trace test."""

from functools import cache

import numpy as np

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import Axis, Choice, Histogram, HLine, Line, Panel, Readout, Slider, VLine, explorer
from tslearn.trends.cointegration_laws import CASES
from tslearn.trends.johansen import rank_law

_REPS = 1000


@explorer(
    "Who corrects the error?",
    first=Slider("Adjustment α₁", values=[-0.5, -0.3, -0.2, -0.1, -0.05, -0.02, 0.0], value=-0.2),
    second=Slider("Adjustment α₂", values=[0.0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5], value=0.0),
)
def error_correction(first: float, second: float) -> list[Panel | Readout]:
    """Two series with Δyₜ = α(y₁ − y₂)ₜ₋₁ + εₜ, and the same shocks at every setting: their paths, the gap
    between them, and their responses to a unit error in the first equation."""
    model = ts.VAR(np.eye(2) + np.outer([first, second], [1, -1]))
    path, response = model.simulate(200, rng=18, initial=0), model.impulse_response(30)[:, :, 0]
    dates, root = np.arange(1, 201), 1 + first - second
    walks = ts.VAR(np.eye(2)).simulate(200, rng=18, initial=0)
    low, high = 5 * np.floor(walks.min() / 5), 5 * np.ceil(walks.max() / 5)
    widest = 5 * np.ceil(np.abs(walks @ [1, -1]).max() / 5)
    return [
        Panel(
            "The two series",
            Line(dates, path[:, 0], label="y₁", colour="blue"),
            Line(dates, path[:, 1], label="y₂", colour="orange"),
            x=Axis("date t", 0, 200),
            y=Axis("level", low - 5, high + 5),
        ),
        Panel(
            "The gap",
            HLine(0),
            Line(dates, path @ [1, -1], colour="green"),
            x=Axis("date t", 0, 200),
            y=Axis("y₁ − y₂", -widest, widest),
        ),
        Panel(
            "Response to ε₁ = 1",
            HLine(0),
            Line(np.arange(31), response[:, 0], label="y₁", colour="blue"),
            Line(np.arange(31), response[:, 1], label="y₂", colour="orange"),
            x=Axis("horizon h", 0, 30),
            y=Axis("response", -0.1, 1.1),
        ),
        Readout("Root of the gap", root, ".2f"),
        Readout(
            "Half-life", f"{np.log(0.5) / np.log(root):.1f}" if 0 < root < 1 else "never" if root else "0"
        ),
        Readout("Lasting effect of ε₁ on y₁", second / (second - first) if root < 1 else 1.0, ".2f"),
    ]


@cache
def _walks() -> Array:
    return np.random.default_rng(18).standard_normal((_REPS, 4, 152)).cumsum(axis=-1)


def null_samples(case: str, series: int, n: int) -> Array:
    """Independent random walks. The first has the drift or quadratic trend that the case's law assumes."""
    walks = _walks()[:, :series, :n].copy()
    if power := CASES[case].free:
        walks[:, 0] += 5 * np.arange(n) ** power
    return walks.mT


def traces_at_rank_zero(samples: Array, lags: int, case: str) -> Array:
    """At rank 0 the trace is the likelihood ratio for leaving out the levels, so it needs no eigenvalues."""
    y, free = samples.mT, CASES[case].free
    (reps, k, length), changes = y.shape, np.diff(y)
    n = length - lags
    terms = np.linspace(-1, 1, n) ** np.arange(free + CASES[case].restricted)[:, None]
    past = [changes[..., lags - 1 - j : -j] for j in range(1, lags)]
    blocks = [*past, np.broadcast_to(terms, (reps, *terms.shape)), y[..., lags - 1 : -1], changes[..., -n:]]
    rows = np.concatenate(blocks, axis=1)
    # What the short-run terms leave of the changes. The last k columns are what the levels leave too.
    left = np.linalg.cholesky(rows @ rows.mT)[:, -k:, k * (lags - 1) + free :]
    return n * (np.linalg.slogdet(left @ left.mT)[1] - 2 * np.linalg.slogdet(left[..., -k:])[1])


@explorer(
    "The trace test under its null",
    case=Choice("Deterministic terms", {name: name for name in CASES}, value="restricted constant"),
    series=Slider("Common trends", values=[1, 2, 4], value=2),
    lags=Slider("Lags p", 1, 2, step=1, value=1),
    n=Slider("Sample size T", values=[25, 50, 150], value=150),
)
def rank_test(case: str, series: int, lags: int, n: int) -> list[Panel | Readout]:
    """The trace statistic for rank 0 in 1,000 samples of independent random walks, beside the tabulated
    limit. In the last three cases the first walk has a strong drift, or a quadratic trend."""
    trace = traces_at_rank_zero(null_samples(case, series, n + lags), lags, case)
    law = rank_law(case, series, "trace")
    critical, edges, x = law.critical_value(0.05), np.linspace(0, 2, 31), np.linspace(0, 100, 401)
    density = -np.diff(law.pvalue(edges * critical)) / np.diff(edges)
    return [
        Panel(
            "Share of samples above a value",
            HLine(0.05),
            Line(x, (trace > x[:, None]).mean(axis=1), label="simulated", colour="blue"),
            Line(x, law.pvalue(x), label="limit", colour="ink", dash="dashed"),
            x=Axis("trace statistic", 0, 100),
            y=Axis("share", 0, 1),
        ),
        Panel(
            "Close up",
            Histogram(trace / critical, edges, label="simulated", colour="blue"),
            Line((edges[1:] + edges[:-1]) / 2, density, label="limit", colour="ink", dash="dashed"),
            VLine(1),
            x=Axis("statistic ÷ 5% critical value", 0, 2),
            y=Axis("density", 0, 3.2),
        ),
        Readout("5% critical value", critical, ".1f"),
        Readout("True nulls rejected", (trace > critical).mean(), ".1%"),
    ]
