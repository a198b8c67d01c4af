"""What the Kalman filter and smoother return."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, as_count, as_level
from tslearn.core.display import FromSample, Summary
from tslearn.core.reference import normal_critical_value
from tslearn.core.sample import Data, Sample, Span
from tslearn.core.style import axes_or_new, drawable, time_label


def by_date(values: Array, data: Sample, names: list[str]) -> Data:
    """Label (..., n, m) values with the sample's dates, if it had any."""
    return values if data.columns is None else pd.DataFrame(values, data.index, names)


def time_axes(ax: Any, data: Sample) -> tuple[Any, pd.Index]:
    """Axes with time along them, and the sample's dates in a form that matplotlib can draw."""
    if data.values.ndim > 2:
        raise ValueError("plot shows one sample, and this is a stack. Pass the one you want to see.")
    ax = axes_or_new(ax)
    ax.set_xlabel(time_label(data.index))
    return ax, drawable(data.index)


@dataclass(frozen=True, repr=False, eq=False)
class States(FromSample):
    """The normal law of the state at each date: `.mean` and `.se` (T, m), and `.cov` (T, m, m)."""

    mean: Data
    cov: Array
    loglik: Data
    _data: Sample
    _names: list[str]
    _start: str

    @property
    def sample(self) -> Span:
        """The dates of y, gaps included."""
        return self._data.span()

    @property
    def se(self) -> Data:
        """The standard deviation of each state, (T, m)."""
        variances = np.maximum(self.cov.diagonal(axis1=1, axis2=2), 0)
        return by_date(np.sqrt(variances), self._data, self._names)

    def plot(self, ax: Any = None, state: int | str = 0, level: float = 0.05) -> Any:
        """One state, by position or name, in a band that covers it with probability 1 − level."""
        if isinstance(state, str):
            lower = [name.lower() for name in self._names]
            state = lower.index(as_choice(state, "state", lower))
        j, level = as_count(state, "state", most=len(self._names) - 1), as_level(level)
        ax, dates = time_axes(ax, self._data)
        margin = normal_critical_value(level) * np.asarray(self.se)[:, j]
        mean = np.where(np.isfinite(margin), np.asarray(self.mean)[:, j], np.nan)
        (line,) = ax.plot(dates, mean, label=f"{self._kind().lower()}, with {100 - 100 * level:g}% band")
        ax.fill_between(dates, mean - margin, mean + margin, color=line.get_color(), alpha=0.2, linewidth=0)
        ax.set_ylabel(self._names[j])
        ax.legend()
        return ax

    def _kind(self) -> str:
        return "Smoothed" if isinstance(self, SmoothedStates) else "Filtered"

    def _summary(self) -> Summary:
        means, se = np.reshape(np.asarray(self.mean), (-1, *self.cov.shape[:2])), np.asarray(self.se)
        mean = means.mean(axis=0)
        columns = {"first": mean[0], "first se": se[0], "last": mean[-1], "last se": se[-1]}
        notes: dict[str, object] = {
            "Start": self._start,
            "Log-likelihood": f"{np.mean(self.loglik):.2f}",
            "Sample": f"{self.sample}; {np.isnan(self._data.values).sum() // len(means)} values missing",
        }
        if self._data.values.ndim > 2:
            notes["Stack"] = f"averages over {len(means)} samples"
        return Summary(f"{self._kind()} states", pd.DataFrame(columns, self._names), notes)


@dataclass(frozen=True, repr=False, eq=False)
class FilteredStates(States):
    """The result of `StateSpace.filter`."""

    predicted_mean: Data
    predicted_cov: Array
    errors: Data
    error_variances: Data
    loglik_terms: Data


@dataclass(frozen=True, repr=False, eq=False)
class SmoothedStates(States):
    """The result of `StateSpace.smooth`. Entry t of `.lag_cov`, (T − 1, m, m), is Cov(sₜ₊₁, sₜ | y)."""

    lag_cov: Array
