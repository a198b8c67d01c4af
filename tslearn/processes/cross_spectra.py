"""How two series move together, frequency by frequency: cross-spectrum, coherence, phase and gain."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, as_level
from tslearn.core.deferred import stats
from tslearn.core.display import Summary
from tslearn.core.inputs import align
from tslearn.core.sample import Data, Sample
from tslearn.processes.fourier import fourier_frequencies, fourier_transform
from tslearn.processes.smoothing import choose_window, degrees_of_freedom, smooth
from tslearn.processes.spectral_estimates import ByFrequency, Limits

__all__ = ["cross_spectrum"]


def _smoothed_cross_periodogram(y: Array, x: Array, weights: Array) -> Array:
    """Ŝyx(ωⱼ) = Σₕ wₕ dy(ωⱼ₊ₕ) conj(dx(ωⱼ₊ₕ))/2π."""
    products = fourier_transform(y) * fourier_transform(x).conj() / (2 * np.pi)
    return smooth(products, weights, y.shape[-2])


@dataclass(frozen=True, repr=False, eq=False)
class CrossSpectrum(ByFrequency):
    """The complex Ŝ_{yx}(ω) as `.value`, its degrees of freedom `.df`, and what follows from them."""

    df: Array
    _coherence: Array
    _gain: Array
    _other_name: str

    @property
    def coherence(self) -> Data:
        """|S_{yx}|²/(S_{yy} S_{xx}), from 0 to 1: an R² at each frequency. Some say "squared coherence"."""
        return self._label(self._coherence)

    @property
    def phase(self) -> Data:
        """arg S_{yx} in radians, from −π to π. It is positive where y leads x, by phase/ω periods."""
        return self._label(np.angle(self._values))

    @property
    def gain(self) -> Data:
        """|S_{yx}|/S_{xx}: the size of the slope of y on x at each frequency."""
        return self._label(self._gain)

    def coherence_critical_value(self, level: float = 0.05) -> Array:
        """1 − level^(2/(ν − 2)), which the estimate exceeds with that probability where the truth is zero."""
        return 1 - as_level(level) ** (2 / (self.df - 2))

    def phase_band(self, level: float = 0.05) -> Limits:
        """`.low` and `.high`: phase ± arcsin(t √((1 − C)/((ν − 2)C))), with t from Student's law on ν − 2.

        Where the coherence C is so low that the sine would pass 1, the band is the whole circle, ± π.
        """
        df, c = self.df[:, None] - 2, self._coherence
        with np.errstate(divide="ignore"):
            sine = stats.t.isf(as_level(level) / 2, df) * np.sqrt((1 - c) / (df * c))
        half, phase = np.where(sine < 1, np.arcsin(sine.clip(max=1)), np.pi), np.angle(self._values)
        return Limits(self._label(phase - half), self._label(phase + half))

    def plot(self, ax: Any = None, *, what: str = "coherence", level: float = 0.05) -> Any:
        """Draw the "coherence" with its critical value, or the "phase" with its band where it has one."""
        what, critical = as_choice(what, "what", ("coherence", "phase")), self.coherence_critical_value(level)
        if what == "coherence":
            ax = self._axes(ax, "coherence")
            ax.plot(self.omega, self._coherence.ravel(), label="estimate")
            ax.plot(self.omega, critical, "--", color="grey", label=f"{100 * level:g}% critical value")
            ax.set_ylim(0, 1.02)
            ax.legend()
            return ax
        ax = self._axes(ax, "phase (radians)")
        low, high = map(np.ravel, self.phase_band(level))
        (dots,) = ax.plot(self.omega, np.ravel(self.phase), ".", markersize=3)
        known = high - low < np.pi
        ax.vlines(self.omega[known], low[known], high[known], color=dots.get_color(), alpha=0.25)
        ax.axhline(0, color="grey", linewidth=0.8)
        ax.set_ylim(-np.pi, np.pi)
        return ax

    def _summary(self) -> Summary:
        columns = {"coherence": self._coherence, "phase": np.angle(self._values), "gain": self._gain}
        rows = np.unique(np.geomspace(1, len(self.omega), 9).round().astype(int)) - 1
        first = {name: a[(0,) * (a.ndim - 2)][rows, 0] for name, a in columns.items()}
        table = pd.DataFrame(first, pd.Index((2 * np.pi / self.omega[rows]).round(2), name="period"))
        y, x = self._data.names[0], self._other_name
        notes = {"Phase": f"radians, positive where {y} leads {x}", "Coherence": "|Syx|²/(Syy Sxx)"}
        pairs = self._values.size // len(self.omega)
        title = f"Cross-spectrum of {y} with {x}" + (f" (the first of {pairs} pairs)" if pairs > 1 else "")
        return Summary(title, table, {**notes, "Method": self.method, "Sample": self.sample})


def cross_spectrum(y: Data, x: Data, ordinates: int | None = None, kernel: str = "daniell") -> CrossSpectrum:
    """Estimate S_{yx}(ω) = (1/2π) Σ Cov(yₜ, xₜ₋ⱼ) exp(−iωj) by smoothing the cross-periodogram.

    The phase is its angle, positive where y leads x: if y is x delayed by τ it is −ωτ. The critical values
    and bands are pointwise, and rough within half a window of 0 and π.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    x : one series, or one for each series in y
    ordinates : odd int or None
        The number averaged: at least 3, since with one the coherence is always 1. None means the odd number
        nearest √T.
    kernel : "daniell" or "triangular"

    Returns
    -------
    CrossSpectrum
        `.omega`, `.value` (complex), `.coherence`, `.phase`, `.gain`, `.df`,
        `.coherence_critical_value(level)`, `.phase_band(level)` and `.plot()`.

    Examples
    --------
    >>> x = ts.ARMA().simulate(4002, rng=0)
    >>> cross = ts.cross_spectrum(x[:-2], x[2:])  # the first series is the second, two periods late
    >>> float(np.round(cross.phase[500] / cross.omega[500], 1))
    -2.0
    """
    first, second = align({"y": y, "x": x}).values()
    _check_pairs(first, second)
    n, window = first.n_obs, choose_window(first, ordinates, kernel, least=3)
    cross = _smoothed_cross_periodogram(first.values, second.values, window.weights)
    root_y, root_x = (np.sqrt(_own_spectrum(sample, window.weights)) for sample in (first, second))
    coherence = (np.abs(cross) / root_y / root_x).clip(max=1) ** 2
    method = f"smoothed cross-periodogram, {window.description}, means removed, no taper"
    df, gain = degrees_of_freedom(window.weights, n), np.abs(cross) / root_x**2
    return CrossSpectrum(
        fourier_frequencies(n), method, cross, df, coherence, gain, second.names[0], _data=first
    )


def _check_pairs(y: Sample, x: Sample) -> None:
    mine, theirs = y.values.shape, x.values.shape
    if len(theirs) > len(mine) or any(
        b not in (1, a) for a, b in zip(mine[::-1], theirs[::-1], strict=False)
    ):
        raise ValueError(
            f"x must be one series, or one for each series in y, but y has shape {mine} and x has {theirs}."
        )


def _own_spectrum(sample: Sample, weights: Array) -> Array:
    sample.require_variation()
    power = _smoothed_cross_periodogram(sample.values, sample.values, weights).real
    for *_, column in np.argwhere(power <= 1e-24 * power.max(axis=-2, keepdims=True))[:1]:
        raise ValueError(
            f"{sample.describe_column(column)} has no variance at some frequencies, so the coherence there "
            "is 0/0. Is it an exact cycle or a seasonal dummy? Use a regression for such a series."
        )
    return power
