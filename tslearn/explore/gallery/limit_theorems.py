"""Explorers for chapter 8: Lindeberg's condition, the Phillips-Solo device, and the law of a mean."""

from functools import cache

import numpy as np
from scipy import signal, stats

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import Axis, Choice, Histogram, Line, Panel, Points, Readout, Slider, VLine, explorer

_REPS = 4000
_SIZES = [5, 10, 30, 100, 300, 1000]
_BURN_IN = 150  # 0.95¹⁵⁰ is below 0.0005
_SHOCKS = {"Normal": "normal", "Uniform": "uniform", "Skewed": "exponential"}
_CRITICAL = stats.norm.ppf(0.975)


@cache
def _shocks(law: str) -> Array:
    """Independent draws with mean 0 and variance 1, a column for each replication."""
    rng, draws = np.random.default_rng(8), np.empty((_SIZES[-1] + _BURN_IN, _REPS), np.float32)
    for row in draws:  # a row at a time stays in the processor's cache
        if law == "uniform":
            row[:] = rng.uniform(-np.sqrt(3), np.sqrt(3), _REPS)
        elif law == "exponential":
            row[:] = rng.standard_exponential(_REPS) - 1
        elif law == "t":
            row[:] = rng.standard_t(2.5, _REPS) / np.sqrt(5)
        else:
            row[:] = rng.standard_normal(_REPS)
    return draws


def _weighted_sum(weights: Array, law: str) -> Array:
    return weights.astype(np.float32) @ _shocks(law)[: len(weights)]


def _against_normal(title: str, draws: Array, label: str, top: float = 1) -> Panel:
    x = np.linspace(-4, 4, 161)
    return Panel(
        title,
        Histogram(draws, np.linspace(-4, 4, 41), label="simulated", colour="blue"),
        Line(x, stats.norm.pdf(x), label="N(0, 1)", colour="orange"),
        x=Axis(label, -4, 4),
        y=Axis("density", 0, top),
    )


def _weights(pattern: str, n: int) -> Array:
    t = np.arange(1.0, n + 1)
    return {"equal": t**0, "trend": t, "root": t**-0.5, "harmonic": 1 / t, "halving": 0.5**t}[pattern]


@cache
def _lindeberg_curve(pattern: str, law: str) -> tuple[Array, Array]:
    sizes = np.unique(np.geomspace(2, 1000, 40).round().astype(int))
    return sizes, np.array([ts.lindeberg_sum(_weights(pattern, n), 0.3, law) for n in sizes])


@explorer(
    "When one term matters",
    pattern=Choice(
        "Weights aₜ",
        {"1": "equal", "t": "trend", "1/√t": "root", "1/t": "harmonic", "2⁻ᵗ": "halving"},
        value="equal",
    ),
    law=Choice("Shocks", _SHOCKS, value="exponential"),
    n=Slider("Terms T", values=_SIZES, value=10),
)
def lindeberg(pattern: str, law: str, n: int) -> list[Panel | Readout]:
    """A weighted sum of independent shocks, scaled to variance one, in 4,000 samples, and its exact
    Lindeberg sum at ϵ = 0.3."""
    weights = _weights(pattern, n)
    weights /= np.linalg.norm(weights)
    return [
        _against_normal("The scaled sum", _weighted_sum(weights, law), "Σ aₜεₜ / √(Σ aₜ²)", top=0.65),
        Panel(
            "Variance due to large terms",
            Line(*_lindeberg_curve(pattern, law), colour="blue"),
            VLine(n),
            x=Axis("terms T", 2, 1000, log=True),
            y=Axis("Lindeberg sum", 0, 1.05),
        ),
        Readout("Lindeberg sum", ts.lindeberg_sum(weights, 0.3, law), ".3f"),
        Readout("Largest share of variance", weights.max() ** 2, ".1%"),
    ]


@explorer(
    "A sum is nearly a random walk",
    phi=Slider("AR coefficient φ", values=[0, 0.3, 0.5, 0.7, 0.8, 0.9], value=0.7),
    theta=Slider("MA coefficient θ", values=[-1, -0.5, 0, 0.5], value=0),
    n=Slider("Sample size T", values=[10, 30, 100, 300, 1000], value=30),
)
def phillips_solo(phi: float, theta: float, n: int) -> list[Panel | Readout]:
    """Partial sums of an ARMA(1, 1) over √T, the random walk that the Beveridge-Nelson identity puts in
    their place, and the exact size of the difference at the last date. The shocks have σ = 1 − φ."""
    process = ts.ARMA(ar=[phi], ma=[theta], sigma2=(1 - phi) ** 2)
    split = ts.beveridge_nelson_coefficients(process, 0)
    shocks = (1 - phi) * np.random.default_rng(8).standard_normal(_BURN_IN + n)
    series = signal.lfilter(process.ma_polynomial, process.ar_polynomial, shocks)
    sums, walk = (np.r_[0, x[_BURN_IN:].cumsum()] / np.sqrt(n) for x in (series, split.long_run * shocks))
    sizes = np.arange(1, 1001)
    gap = np.sqrt(2 * split.remainder_variance * (1 - phi**sizes) / sizes)  # ε̃ is an AR(1) with coefficient φ
    return [
        Panel(
            "Partial sums",
            Line(np.arange(n + 1) / n, walk, label="ψ(1) Σ ε", colour="orange"),
            Line(np.arange(n + 1) / n, sums, label="Σ y", colour="blue"),
            x=Axis("t/T", 0, 1),
            y=Axis("sum / √T", -3, 3),
        ),
        Panel(
            "The remainder",
            Line(sizes, gap, colour="blue"),
            VLine(n),
            x=Axis("sample size T", 1, 1000, log=True),
            y=Axis("s.d. of the final gap", 0, 1.5),
        ),
        Readout("ψ(1)", split.long_run, ".2f"),
        Readout("S.d. of the walk, √Ω", np.sqrt(process.long_run_variance()), ".2f"),
        Readout("S.d. of the remainder", gap[n - 1], ".2f"),
    ]


@explorer(
    "How fast does the normal law arrive?",
    phi=Slider("AR coefficient φ", values=[-0.8, -0.5, 0, 0.5, 0.8, 0.9, 0.95], value=0.5),
    law=Choice("Shocks", {**_SHOCKS, "Heavy tails": "t"}, value="exponential"),
    n=Slider("Sample size T", values=_SIZES, value=10),
)
def law_of_the_mean(phi: float, law: str, n: int) -> list[Panel | Readout]:
    """The mean of an AR(1) in 4,000 samples, scaled by its long-run standard deviation, and the exact
    variance of that ratio. The heavy-tailed shocks are Student's t with 2.5 degrees of freedom."""
    process, sizes = ts.ARMA(ar=[phi]), np.arange(1, 1001)
    omega = process.long_run_variance()
    # The weight of a shock in the sum is the total of its effects on the dates in the sample.
    weights = np.convolve(process.impulse_response(_BURN_IN + n), np.ones(n))[: _BURN_IN + n]
    draws = _weighted_sum(weights / np.sqrt(n * omega), law)
    ratio = sizes * ts.variance_of_mean(process, sizes) / omega
    return [
        _against_normal("The scaled mean", draws, "√T ȳ / √Ω"),
        Panel(
            "Its exact variance",
            Line(sizes, ratio, colour="blue"),
            Line([1, 1000], [1, 1], label="limit", colour="orange"),
            VLine(n),
            x=Axis("sample size T", 1, 1000, log=True),
            y=Axis("T Var(ȳ) / Ω", 0, 3),
        ),
        Readout("Exact variance", ratio[n - 1], ".2f"),
        Readout("Below −1.96 (limit 2.5%)", (draws < -_CRITICAL).mean(), ".1%"),
        Readout("Above 1.96 (limit 2.5%)", (draws > _CRITICAL).mean(), ".1%"),
    ]


@cache
def scaled_means(case: str, n: int) -> Array:
    """Draws of √T ȳ. Where its exact law is known, they come from that law."""
    rng = np.random.default_rng(8)
    z = rng.standard_normal(_REPS)
    if case == "product":
        shocks = _shocks("normal")
        return (shocks[:n] * shocks[1 : n + 1]).sum(axis=0) / np.sqrt(n)
    if case == "cosine":  # the sum of √2 cos(Ut + V) over t = 1, …, T
        u, v = rng.uniform(0, 2 * np.pi, (2, _REPS))
        return np.sqrt(2 / n) * np.sin(n * u / 2) / np.sin(u / 2) * np.cos(v + (n + 1) * u / 2)
    return {
        "differenced": z / np.sqrt(n),
        "long": z * n**0.25,
        "scale": z * np.sqrt(rng.choice([0.1, 1.9], _REPS)),
        "cauchy": rng.standard_cauchy(_REPS) * np.sqrt(n),
    }[case]


@explorer(
    "Five ways to fail",
    case=Choice(
        "Process",
        {
            "Products": "product",
            "Differenced": "differenced",
            "Long memory": "long",
            "Cauchy": "cauchy",
            "Random scale": "scale",
            "Cosine": "cosine",
        },
        value="product",
    ),
    n=Slider("Sample size T", values=_SIZES, value=30),
)
def failures(case: str, n: int) -> list[Panel | Readout]:
    """The law of √T ȳ in 4,000 samples, for one stationary process that obeys the central limit theorem
    and five that do not, and its typical size as T grows. The rate is fitted from T = 30 up."""
    typical = [np.median(np.abs(scaled_means(case, size))) for size in _SIZES]
    order = ts.stochastic_order({size: scaled_means(case, size) for size in _SIZES if size >= 30})
    return [
        _against_normal("The scaled mean", scaled_means(case, n), "√T ȳ"),
        Panel(
            "Its typical size",
            Line([4, 1250], [stats.norm.ppf(0.75)] * 2, label="N(0, 1)", colour="orange"),
            Points(_SIZES, typical, label="simulated", colour="blue"),
            VLine(n),
            x=Axis("sample size T", 4, 1250, log=True),
            y=Axis("median of |√T ȳ|", 0.01, 100, log=True),
        ),
        Readout("ȳ is of order T to the power", order.exponent - 0.5, ".2f"),
        Readout("Beyond ±1.96", (np.abs(scaled_means(case, n)) > _CRITICAL).mean(), ".1%"),
    ]
