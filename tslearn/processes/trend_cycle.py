"""The result that every detrending filter returns."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice
from tslearn.core.display import FromSample, Summary, table_by_series
from tslearn.core.sample import Data, Sample, Span
from tslearn.core.style import axes_or_new, drawable, time_label
from tslearn.processes.linear_filter import FrequencyResponse


@dataclass(frozen=True, repr=False, eq=False)
class TrendCycle(FromSample, FrequencyResponse):
    """y = trend + cycle. Both are as long as y, with NaN at dates for which the filter gives no value.

    `.response`, `.gain` and `.phase` describe the filter from y to the cycle, far from the sample's ends.
    """

    trend: Data
    cycle: Data
    sample: Span

    @abstractmethod
    def _describe(self) -> tuple[str, dict[str, object]]:
        """The filter's name and conventions."""

    def plot(self, ax: Any = None, what: str = "cycle", **style: Any) -> Any:
        """Draw the "cycle" or the "trend" against time. Other keywords go to matplotlib's `plot`."""
        what = as_choice(what, "what", ["cycle", "trend"])
        values = getattr(self, what)
        if np.ndim(values) > 2:
            raise ValueError("A stack of samples cannot be drawn at once. Filter one sample.")
        dates = pd.DataFrame(values).index
        ax = axes_or_new(ax)
        ax.plot(drawable(dates), values, **style)
        ax.set(xlabel=time_label(dates), ylabel=what)
        return ax

    def _summary(self) -> Summary:
        title, conventions = self._describe()
        cycle = self.cycle
        spread = cycle.std(ddof=0) if hasattr(cycle, "iloc") else np.nanstd(cycle, axis=-min(cycle.ndim, 2))
        table = table_by_series({"s.d. of cycle": spread})
        return Summary(title, table, {**conventions, "Divisor": "T", "Sample": self.sample})


def split(sample: Sample, cycle: Array) -> tuple[Data, Data, Span]:
    """The fields of a `TrendCycle`, from the cycle at the last dates of the sample."""
    trend = sample.values[..., sample.n_obs - cycle.shape[-2] :, :] - cycle
    return sample.as_long_as_input(trend), sample.as_long_as_input(cycle), sample.span()
