"""Explorers for size, power and fixed-b."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy import fft, special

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
from tslearn.explore.gallery._shared import on_grid, stationary_ar1, whole_grid
from tslearn.processes.arma import ARMA
from tslearn.robust.exact import GaussianSample, largest_power_loss, oracle_power
from tslearn.robust.expansion import size_power_expansion
from tslearn.robust.fixed_b import FixedB, fixed_b_critical_value, limit_eigenvalues
from tslearn.robust.frontier import FAMILIES, with_df
from tslearn.robust.hac import HAC
from tslearn.robust.kernels import KERNELS
from tslearn.robust.low_frequency import EWC, Hotelling
from tslearn.robust.quadratic_forms import RatioLaw

_LEVEL = 0.05
_Z = float(-special.ndtri(_LEVEL / 2))
_REPS = 4000
_BANDWIDTHS = (1, 2, 3, 5, 7, 10, 15, 20, 30, 50)
_PERSISTENCES = (-0.5, -0.25, 0, 0.25, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)
_B_VALUES = (0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1)
_SAMPLE_SIZES = (50, 100, 200)
_FREQUENCIES = np.linspace(0, np.pi / 2, 121)
_T_EDGES = np.linspace(-8, 8, 49)
_T_GRID = np.linspace(-8, 8, 129)
_LAG_KERNELS = {label: name for name, label in FAMILIES.items() if name != "ewc"}


def _percent(*ticks: float) -> dict[float, str]:
    return {tick: f"{100 * tick:g}%" for tick in ticks}


def _cosines(n: int, bandwidth: int) -> int:
    """EWC takes ν = T/M cosines, which makes it as noisy as QS at the same M."""
    return min(round(n / bandwidth), n - 1)


def _estimator(kernel: str, n: int, bandwidth: int) -> HAC | EWC:
    return EWC(_cosines(n, bandwidth)) if kernel == "ewc" else HAC(kernel, bandwidth=bandwidth, fixed_b=True)


@cache
def _critical_values() -> dict[tuple[str, int], Array]:
    """Fixed-b critical values of t along the bandwidth slider, all found on opening so that no move waits."""
    values = {}
    for n in _SAMPLE_SIZES:
        values["ewc", n] = -special.stdtrit([_cosines(n, m) for m in _BANDWIDTHS], _LEVEL / 2)
        for kernel in _LAG_KERNELS.values():
            values[kernel, n] = fixed_b_critical_value(np.divide(_BANDWIDTHS, n), kernel, _LEVEL)
    return values


@cache
def _shocks() -> Array:
    return np.random.default_rng(12).standard_normal((max(_SAMPLE_SIZES), _REPS), dtype=np.float32)


def _samples(phi: float, n: int) -> Array:
    """Stationary AR(1) paths, all from the same shocks."""
    return stationary_ar1(_shocks()[:n], phi)


def _spectral_windows(kernel: str, n: int, omega: Array) -> Array:
    """Σⱼ k(j/M) cos(ωj), with a row for each bandwidth."""
    lags = np.arange(1, n)
    return 1 + 2 * KERNELS[kernel].weight(lags / np.array(_BANDWIDTHS)[:, None]) @ np.cos(
        np.outer(lags, omega)
    )


@lru_cache(maxsize=8)
def _t_statistics(phi: float, n: int, kernel: str) -> Array:
    """What `mean_test` gives, with a row for each bandwidth. One transform of the samples serves them all."""
    y = _samples(phi, n)
    mean = y.mean(axis=0)
    if kernel == "ewc":
        df = np.array([_cosines(n, m) for m in _BANDWIDTHS])[:, None]
        ordinates, windows = fft.dct(y, norm="ortho", axis=0)[1:] ** 2, (np.arange(n - 1) < df) / df
    else:
        ordinates = np.abs(fft.rfft(y - mean, 2 * n, axis=0)) ** 2
        windows = _spectral_windows(kernel, n, np.linspace(0, np.pi, n + 1)) / n**2
        windows[:, -1] /= 2  # π has no mirror image
    return np.sqrt(n) * mean / np.sqrt(windows.astype(y.dtype) @ ordinates)


@dataclass(frozen=True)
class _Curves:
    """Along the bandwidth slider. Sizes have a row for normal critical values and one for fixed-b."""

    exact: Array
    expansion: Array
    loss: Array
    loss_expansion: Array


@whole_grid(_PERSISTENCES, _SAMPLE_SIZES, list(FAMILIES))
def _curves(phi: float, n: int, kernel: str) -> _Curves:
    process, rows = ARMA(ar=[phi]), []
    sample = GaussianSample(process, n)
    for bandwidth, critical in zip(_BANDWIDTHS, _critical_values()[kernel, n], strict=True):
        cov = _estimator(kernel, n, bandwidth)
        law, expansion = sample.law(cov, largest_shift=6), size_power_expansion(process, n, cov, _LEVEL)
        # To first order, lowering the critical value of t² to z² adds the drop times the χ² density.
        extra = _normal_density(_Z) * (expansion.adjusted_critical_value**2 - _Z**2) / _Z
        sizes = (*law.tail([_Z**2, critical**2]), expansion.size + extra, expansion.size)
        rows.append((*sizes, largest_power_loss(law, _LEVEL), expansion.power_loss))
    columns = np.array(rows).T
    return _Curves(columns[:2], columns[2:4], columns[4], columns[5])


def _normal_density(t: Array | float) -> Array:
    return np.exp(-np.square(t) / 2) / np.sqrt(2 * np.pi)


def _t_density(kernel: str, n: int, bandwidth: int) -> Array:
    """The fixed-b density of t, by differencing its two-sided p-value."""
    law = Hotelling(_cosines(n, bandwidth)) if kernel == "ewc" else FixedB(kernel, bandwidth / n)
    low, high = (np.abs(_T_GRID) + step for step in (0.0, 0.002))
    return (law.pvalue(low**2) - law.pvalue(high**2)) / (2 * 0.002)


def _window(kernel: str, n: int, bandwidth: int) -> Array:
    """The weight that the estimator gives to each frequency, relative to its largest."""
    if kernel == "ewc":
        return np.where(np.pi * _cosines(n, bandwidth) / n < _FREQUENCIES, 0.0, 1.0)
    window = _spectral_windows(kernel, n, _FREQUENCIES)[_BANDWIDTHS.index(bandwidth)]
    return window / window.max()


@explorer(
    "How often does a 5% test reject a true mean?",
    phi=Slider("Persistence φ", values=_PERSISTENCES, value=0.7),
    n=Slider("Sample size T", values=_SAMPLE_SIZES, value=200),
    bandwidth=Slider("Bandwidth M", values=_BANDWIDTHS, value=5),
    kernel=Choice("Kernel", {label: name for name, label in FAMILIES.items()}, value="bartlett"),
)
def size_distortion(phi: float, n: int, bandwidth: int, kernel: str) -> list[Panel | Readout]:
    """The t test of the mean of a Gaussian AR(1), with normal or fixed-b critical values. Solid lines are
    exact, and dots come from 4,000 simulated samples. In the last panel, the gap from the normal curve to
    the fixed-b one is due to noise and demeaning, and the gap from there to the histogram is due to
    averaging the spectrum away from zero. EWC uses ν = T/M cosines.
    """
    on_grid("n", n, _SAMPLE_SIZES)
    here, curves = on_grid("bandwidth", bandwidth, _BANDWIDTHS), _curves(phi, n, kernel)
    criticals, t = _critical_values()[kernel, n], _t_statistics(phi, n, kernel)
    critical = criticals[here]
    simulated = [(np.abs(t) > c).mean(axis=1) for c in (_Z, criticals[:, None])]
    process, window = ARMA(ar=[phi]), _window(kernel, n, bandwidth)
    across = Axis("bandwidth M", 0.93, 54, log=True, ticks=[1, 2, 5, 10, 20, 50])
    return [
        Panel(
            "True size (dashed: expansion)",
            HLine(_LEVEL),
            VLine(bandwidth, dash="dotted"),
            Line(_BANDWIDTHS, curves.expansion[0], colour="red", dash="dashed"),
            Line(_BANDWIDTHS, curves.expansion[1], colour="blue", dash="dashed"),
            Line(_BANDWIDTHS, curves.exact[0], label="normal", colour="red"),
            Line(_BANDWIDTHS, curves.exact[1], label="fixed-b", colour="blue"),
            Points(_BANDWIDTHS * 2, np.ravel(simulated), label="simulated", colour="ink"),
            x=across,
            y=Axis("rejection rate", 0.02, 1, log=True, ticks=_percent(0.02, 0.05, 0.1, 0.2, 0.5, 1)),
        ),
        Panel(
            "Power given up, at equal size",
            VLine(bandwidth, dash="dotted"),
            Line(_BANDWIDTHS, curves.loss, label="exact", colour="green"),
            Line(_BANDWIDTHS, curves.loss_expansion, label="expansion", colour="green", dash="dashed"),
            x=across,
            y=Axis("largest loss", 0, 0.55, ticks=_percent(0, 0.1, 0.2, 0.3, 0.4, 0.5)),
        ),
        Panel(
            "Bias: what the estimator averages",
            Band(_FREQUENCIES, 0, window, label="its weights", colour="orange"),
            Line(_FREQUENCIES, window, colour="orange"),
            Line(
                _FREQUENCIES,
                process.spectrum(_FREQUENCIES) / process.spectrum(0.0),
                label="spectrum",
                colour="ink",
            ),
            x=Axis("frequency ω", 0, np.pi / 2, ticks={0: "0", np.pi / 4: "π/4", np.pi / 2: "π/2"}),
            y=Axis("relative to ω = 0", 0, 1.5, ticks=[0, 0.5, 1, 1.5]),
        ),
        Panel(
            "Bias and noise widen the law of t",
            Histogram(t[here], _T_EDGES, label="simulated", colour="grey"),
            Line(_T_GRID, _normal_density(_T_GRID), label="normal", colour="red"),
            Line(_T_GRID, _t_density(kernel, n, bandwidth), label="fixed-b", colour="blue"),
            *(VLine(sign * _Z, colour="red", dash="dotted") for sign in (-1, 1)),
            *(VLine(sign * critical, colour="blue", dash="dotted") for sign in (-1, 1)),
            x=Axis("t, and its critical values", -8, 8),
            y=Axis("density", 0, 0.5),
        ),
        Readout("Size, normal", curves.exact[0, here], ".1%"),
        Readout("Size, fixed-b", curves.exact[1, here], ".1%"),
        Readout("Fixed-b critical value", critical, ".2f"),
        Readout("Power given up", curves.loss[here], ".1%"),
    ]


@whole_grid(_B_VALUES, list(_LAG_KERNELS.values()))
def _limit_critical_value(b: float, kernel: str) -> float:
    return float(fixed_b_critical_value(b, kernel))


@explorer(
    "The fixed-b law of t",
    b=Slider("b = M/T", values=_B_VALUES, value=0.1),
    kernel=Choice("Kernel", _LAG_KERNELS, value="bartlett"),
)
def fixed_b_law(b: float, kernel: str) -> list[Panel | Readout]:
    """In the limit the variance estimate is Ω times a weighted sum of χ² variables. The fewer and the more
    unequal the weights, and the further their sum falls below one, the wider the law of t.
    """
    weights, counts = limit_eigenvalues(KERNELS[kernel], b)
    law, t = FixedB(kernel, b), np.linspace(0, 14, 141)
    critical = _limit_critical_value(b, kernel)
    return [
        Panel(
            "The weights λᵢ",
            Stems(np.arange(1, 31), np.sort(weights[counts == 1])[::-1][:30]),
            x=Axis("i", 0, 31),
            y=Axis("λᵢ", 0, 0.35),
        ),
        Panel(
            "Two-sided tail probability",
            HLine(_LEVEL),
            VLine(critical, colour="blue", dash="dotted"),
            Line(t, 2 * special.ndtr(-t), label="normal", colour="red"),
            Line(t, law.pvalue(t**2), label="fixed-b", colour="blue"),
            x=Axis("|t|", 0, 14),
            y=Axis("p-value", 0.001, 1, log=True, ticks=_percent(0.001, 0.01, 0.05, 0.2, 1)),
        ),
        Readout("Mean of the estimate ÷ Ω", float(weights @ counts), ".2f"),
        Readout("5% critical value", critical, ".2f"),
        Readout("Size if 1.96 is used", float(law.pvalue(_Z**2)), ".1%"),
    ]


_RIVALS = {"bartlett": "orange", "ewc": "purple", "qs": "blue"}
_FRONTIER_PERSISTENCES = (0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9)
_DEGREES_OF_FREEDOM = (4, 6, 9, 13, 18, 26, 40)
_DELTAS = np.linspace(0, 6, 41)


@cache
def _frontier_critical_values() -> dict[tuple[str, int], float]:
    """Of t². They depend on ν alone, and are all found on opening."""
    sample = GaussianSample(ARMA(), 100)
    return {
        (kernel, df): sample.critical_value(with_df(kernel, sample.n, df), _LEVEL)
        for kernel in _RIVALS
        for df in _DEGREES_OF_FREEDOM
    }


@whole_grid(_FRONTIER_PERSISTENCES, _SAMPLE_SIZES, list(_RIVALS))
def _exact_frontier(phi: float, n: int, kernel: str) -> tuple[list[RatioLaw], Array, Array]:
    """For each ν: the law of t², its size distortion and its largest power loss."""
    sample, critical = GaussianSample(ARMA(ar=[phi]), n), _frontier_critical_values()
    laws = {df: sample.law(with_df(kernel, n, df), largest_shift=6) for df in _DEGREES_OF_FREEDOM}
    distortion = [law.tail(critical[kernel, df]) - _LEVEL for df, law in laws.items()]
    loss = [largest_power_loss(law, _LEVEL) for law in laws.values()]
    return list(laws.values()), np.array(distortion), np.array(loss)


@explorer(
    "The size-power frontier",
    phi=Slider("Persistence φ", values=_FRONTIER_PERSISTENCES, value=0.7),
    n=Slider("Sample size T", values=_SAMPLE_SIZES, value=200),
    df=Slider("Equivalent d.f. ν", values=_DEGREES_OF_FREEDOM, value=13),
)
def frontier(phi: float, n: int, df: int) -> list[Panel | Readout]:
    """Three families of fixed-b tests of the mean of a Gaussian AR(1). On the left is what each can attain,
    with a dot at the chosen degrees of freedom; lower and further left is better. On the right is the power
    that those three tests lose to a known variance, at equal size. Solid lines are exact, and dashed
    lines are the expansion for QS.
    """
    here, oracle = on_grid("df", df, _DEGREES_OF_FREEDOM), oracle_power(_DELTAS, _LEVEL)
    curves, dots, gaps, sizes = [], [], [], []
    for kernel, colour in _RIVALS.items():
        laws, distortion, loss = _exact_frontier(phi, n, kernel)
        power = laws[here].tail(laws[here].quantile(_LEVEL), _DELTAS)
        curves.append(Line(distortion, loss, label=FAMILIES[kernel], colour=colour))
        dots.append(Points(distortion[here], loss[here], colour=colour))
        gaps.append(Line(_DELTAS, oracle - power, label=FAMILIES[kernel], colour=colour))
        sizes.append(Readout(f"Size, {FAMILIES[kernel]}", _LEVEL + float(distortion[here]), ".1%"))
    best = size_power_expansion(ARMA(ar=[phi]), n, with_df("qs", n, df), _LEVEL)
    distortions = np.geomspace(5e-4, 0.5, 40)
    bound = best.power_loss * np.sqrt((best.size - _LEVEL) / distortions)
    gap = oracle - best.power(_DELTAS, size_adjusted=True)
    ticks = _percent(0, 0.1, 0.2, 0.3)
    return [
        Panel(
            "Power loss against size distortion",
            *curves,
            Line(distortions, bound, label="expansion", colour="ink", dash="dashed"),
            *dots,
            x=Axis("size in excess of 5%", 5e-4, 0.5, log=True, ticks=_percent(0.001, 0.01, 0.1)),
            y=Axis("largest power loss", 0, 0.3, ticks=ticks),
        ),
        Panel(
            "Where the power is lost",
            *gaps,
            Line(_DELTAS, gap, label="expansion", colour="ink", dash="dashed"),
            x=Axis("standard errors from the null", 0, 6),
            y=Axis("power loss", 0, 0.3, ticks=ticks),
        ),
        *sizes,
    ]
