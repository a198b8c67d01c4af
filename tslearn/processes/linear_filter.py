"""Filters with finitely many fixed weights, and the gain and phase of any filter."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tslearn.core.arguments import Array, as_array, as_count, as_flag, as_vector
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data, Sample
from tslearn.processes import polynomials
from tslearn.processes.spectrum import as_periods

__all__ = ["LinearFilter"]

_MAX_LAGS = 100_000


def _band_pass_weights(low: float, high: float, lags: int) -> Array:
    """The ideal weights for low ≤ ω ≤ high, cut off and recentred."""
    j = np.arange(1, lags + 1)
    side = (np.sin(high * j) - np.sin(low * j)) / (np.pi * j)
    ideal = np.r_[side[::-1], (high - low) / np.pi, side]
    return ideal - ideal.mean()


def as_band(periods: tuple[float, float]) -> tuple[float, float]:
    """The shortest and longest periods that a band-pass filter keeps."""
    shortest, longest = as_periods(periods)
    if math.isinf(longest):
        raise ValueError(
            "The longest period must be finite, since the cycle leaves out frequency zero. To keep all "
            f"periods above {shortest:g}, filter with periods=(2, {shortest:g}) and take the trend."
        )
    return shortest, longest


class FrequencyResponse(ABC):
    """What a filter b(L) does to a wave: it turns cos(ωt) into gain × cos(ωt + phase)."""

    @abstractmethod
    def _response(self, omega: Array) -> Array: ...

    def response(self, omega: ArrayLike) -> Array:
        """The frequency response Σ bⱼ exp(−iωj), at frequencies in radians a period."""
        return self._response(as_array(omega, "omega")) + 0j

    def gain(self, omega: ArrayLike) -> Array:
        """The modulus of the response. The spectrum is multiplied by its square."""
        return np.abs(self.response(omega))

    def phase(self, omega: ArrayLike) -> Array:
        """The angle of the response, from −π to π; negative if the output lags. Arbitrary at zero gain."""
        return np.angle(self.response(omega))


@dataclass(frozen=True, init=False, repr=False, eq=False)
class LinearFilter(FrequencyResponse):
    """The filter b(L) = Σ bⱼLʲ, which turns yₜ into Σ bⱼyₜ₋ⱼ. `a * b` applies one filter after another.

    Parameters
    ----------
    weights : list of numbers
        The bⱼ from the furthest lead to the furthest lag.
    leads : int
        How many of the weights fall on the future. With none, the first weight is on yₜ.

    Examples
    --------
    >>> difference = ts.LinearFilter([1, -1])
    >>> difference.gain([0, np.pi / 3, np.pi]).round(2)
    array([0., 1., 2.])
    >>> ts.LinearFilter([0.25, 0.5, 0.25], leads=1).apply([0, 0, 4, 0, 0])
    array([nan,  1.,  2.,  1., nan])
    >>> difference * difference
    LinearFilter: 1 y[t] − 2 y[t−1] + 1 y[t−2]
    """

    weights: Array
    leads: int

    def __init__(self, weights: ArrayLike, leads: int = 0) -> None:
        values = as_vector(weights, "weights")
        as_count(len(values), "The number of weights", least=1, most=2 * _MAX_LAGS + 1)
        values.flags.writeable = False
        object.__setattr__(self, "weights", values)
        object.__setattr__(self, "leads", as_count(leads, "leads", most=len(values) - 1))

    @classmethod
    def year_over_year(cls, per_year: int, average: bool = False) -> "LinearFilter":
        """1 − Lˢ for s observations a year; with `average`, the change in the mean of the last s."""
        s = as_count(per_year, "per_year", least=1, most=_MAX_LAGS)
        if as_flag(average, "average"):
            return cls(np.repeat([1 / s, -1 / s], s))
        return cls(np.r_[1.0, np.zeros(s - 1), -1.0])

    @classmethod
    def baxter_king(cls, periods: tuple[float, float], lags: int) -> "LinearFilter":
        """The filter of `baxter_king_filter`, with `lags` weights on each side of the centre."""
        (shortest, longest), lags = as_band(periods), as_count(lags, "lags", least=1, most=_MAX_LAGS)
        return cls(_band_pass_weights(2 * np.pi / longest, 2 * np.pi / shortest, lags), leads=lags)

    def apply(self, y: Data) -> Data:
        """Filter each column. The result is as long as y, with NaN where a lag or a lead is not observed."""
        sample = as_sample(y, "y")
        return sample.as_long_as_input(self._on(sample))

    def _on(self, sample: Sample) -> Array:
        """The filtered values from the first date that has all its lags to the end of the sample."""
        sample.require_obs(len(self.weights), f"A filter with {len(self.weights)} weights")
        values = polynomials.apply(self.weights, sample.values)
        return np.pad(
            values, [(0, 0)] * (values.ndim - 2) + [(0, self.leads), (0, 0)], constant_values=np.nan
        )

    def _response(self, omega: Array) -> Array:
        value = polynomials.evaluate(self.weights, np.exp(-1j * omega)) * np.exp(1j * omega * self.leads)
        centred = len(self.weights) == 2 * self.leads + 1
        return value.real if centred and np.array_equal(self.weights, self.weights[::-1]) else value

    def __mul__(self, other: "LinearFilter") -> "LinearFilter":
        if not isinstance(other, LinearFilter):
            raise ValueError("A filter can be multiplied only by another. To filter data, use .apply(y).")
        return LinearFilter(np.convolve(self.weights, other.weights), self.leads + other.leads)

    def __repr__(self) -> str:
        dated = enumerate(self.weights, start=-self.leads)
        terms = [f"{b:.4g} y[t{f'{-j:+d}'.replace('-', '−') if j else ''}]" for j, b in dated if b]
        shown = terms if len(terms) <= 8 else [*terms[:3], "…", *terms[-3:]]
        return "LinearFilter: " + (" + ".join(shown).replace("+ -", "− ") or "0")
