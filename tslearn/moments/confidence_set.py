"""A confidence set for one coefficient, which need not be an interval."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_array, as_number, as_vector
from tslearn.core.display import FromSample, Summary
from tslearn.core.sample import Data, Span, plain
from tslearn.core.style import COLOURS, axes_or_new
from tslearn.moments.inversion import Intervals, kind_of, show_intervals
from tslearn.moments.restrictions import Restrictions

_KINDS = ["bounded", "split", "unbounded", "empty"]


@dataclass(frozen=True, repr=False, eq=False)
class ConfidenceSet(FromSample):
    """The values of β that a test does not reject: `.intervals`, `.kind`, `.is_bounded`, `.contains()`."""

    title: str
    level: float
    conventions: dict[str, object]
    _restrictions: Restrictions
    _standardised: list[Intervals]  # for each sample in turn, in the units of `_restrictions`
    _stat: Callable[[Array], Array]  # both take the weights b, of shape (..., 2)
    _pvalue: Callable[[Array], Array]

    @property
    def sample(self) -> Span:
        """The observations used."""
        return self._restrictions.model.equation.outcome.span()

    @property
    def intervals(self) -> Data:
        """(low, high) pairs from left to right, possibly infinite or none. For a stack, nested lists."""
        return self._each(lambda intervals: intervals, object).tolist()

    @property
    def kind(self) -> Data:
        """One of "bounded" (a finite interval), "split" (several pieces), "unbounded" and "empty"."""
        return self._per_sample(self._each(kind_of, "U9"))

    @property
    def is_bounded(self) -> Data:
        """Whether no piece reaches infinity. An empty set is bounded."""
        return self._per_sample(self._each(lambda intervals: np.isfinite(intervals).all(), bool))

    def contains(self, value: float) -> Data:
        """Whether the set holds this value of β."""
        beta = as_number(value, "value")
        return self._per_sample(self._each(lambda pieces: any(a <= beta <= b for a, b in pieces), bool))

    def stat_at(self, values: Data) -> Data:
        """The test statistic at each value of β. The axes of a stack come last."""
        return self._evaluate(self._stat, values)

    def pvalue_at(self, values: Data) -> Data:
        """The test's p-value at each value of β. The axes of a stack come last."""
        return self._evaluate(self._pvalue, values)

    def plot(self, ax: Any = None, grid: Data = None) -> Any:
        """The p-value against β, over `grid` or a range that shows every end point, with the set shaded."""
        if self._restrictions.stack:
            raise ValueError("plot shows the set of one sample, not of a stack. Pass one sample.")
        grid = self._default_grid() if grid is None else np.sort(as_vector(grid, "grid"))
        ax = axes_or_new(ax)
        ax.plot(grid, self.pvalue_at(grid), color=COLOURS["green"])
        ax.axhline(self.level, color=COLOURS["grey"], linestyle="--")
        for piece in self.intervals:
            ax.axvspan(*np.clip(piece, grid[0], grid[-1]), color=COLOURS["green"], alpha=0.15, linewidth=0)
        ax.set(xlabel=f"coefficient of {self._name}", ylabel="p-value", title=self._heading, ylim=(0, 1.02))
        return ax

    @property
    def _name(self) -> str:
        return self._restrictions.model.endog_names[0]

    @property
    def _heading(self) -> str:
        return f"{100 * (1 - self.level):g}% {self.title}"

    def _evaluate(self, function: Callable[[Array], Array], values: Data) -> Data:
        beta = as_array(values, "values")
        beta = beta.reshape(*beta.shape, *[1] * len(self._restrictions.stack), 1)
        return plain(function(self._restrictions.weights(beta)))

    def _each(self, function: Callable[[Intervals], object], dtype: Any) -> Array:
        """A function of each sample's intervals, as an array of the stack's shape."""
        result = np.empty(len(self._standardised), dtype)
        origin, unit = np.ravel(self._restrictions.origin), np.ravel(self._restrictions.unit)
        for i, (pieces, a, b) in enumerate(zip(self._standardised, origin, unit, strict=True)):
            result[i] = function([(float(a + b * low), float(a + b * high)) for low, high in pieces])
        return result.reshape(self._restrictions.stack)

    def _per_sample(self, values: Array) -> Data:
        return self._restrictions.model.equation.per_sample(values) if values.ndim else values.item()

    def _default_grid(self) -> Array:
        ends = np.ravel(self._standardised[0])
        ends = ends[np.isfinite(ends)]
        low, high = (ends.min(), ends.max()) if ends.size else (-1.5, 1.5)
        margin = (high - low) / 2 or 1.0
        return self._restrictions.origin + self._restrictions.unit * np.linspace(
            low - margin, high + margin, 601
        )

    def _summary(self) -> Summary:
        if self._restrictions.stack:
            kinds = np.ravel(self.kind)
            table = pd.DataFrame({f"share of {kinds.size} samples": [np.mean(kinds == k) for k in _KINDS]})
            table.index = pd.Index(_KINDS)
        else:
            table = pd.DataFrame({"set": show_intervals(self.intervals), "kind": self.kind}, [self._name])
        notes = {**self.conventions, "Sample": self.sample}
        return Summary(self._heading, table, notes)
