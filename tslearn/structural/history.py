"""The historical decomposition: each observation as a sum of the shocks that came before it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, check_fits_in_memory, chosen, positions
from tslearn.core.display import FromSample, Summary
from tslearn.core.sample import Data, Span
from tslearn.core.style import drawable, time_label
from tslearn.structural.recursions import rebuild
from tslearn.structural.responses import panels, require_one_sample
from tslearn.structural.var import VARFit


def _contributions(coefs: Array, impact: Array, shocks: Array) -> Array:
    """Run the VAR from rest, fed by one shock at a time: (..., T, k, s)."""
    p, k = coefs.shape[-3:-1]
    inputs = np.einsum("...is,...ts->s...ti", impact, shocks)
    return np.moveaxis(rebuild(coefs, np.zeros((p, k)), inputs)[..., p:, :], 0, -1)


@dataclass(frozen=True, repr=False, eq=False)
class History(FromSample):
    """`.data` = `.initial` + `.deterministic` + `.other` + the sum over shocks of `.contributions`.

    `.contributions` is indexed [date, variable, shock] and the rest [date, variable]. `.other` is the work
    of shocks that the scheme leaves unidentified, and is zero if there are none.
    """

    contributions: Array
    initial: Array
    deterministic: Array
    other: Array
    data: Array
    names: list[str]
    shock_names: list[str]
    sample: Span
    _index: Any

    def of(self, series: Data) -> pd.DataFrame:
        """The parts of one series, by name or position. Each row adds up to the observation."""
        if self.data.ndim > 2 or np.ndim(series):
            raise ValueError("This table is for one series of one sample. Use .contributions for more.")
        i = positions(series, self.names, "series")[0]
        parts = {"initial values": self.initial, "deterministic terms": self.deterministic}
        if len(self.shock_names) < len(self.names):
            parts = {"other shocks": self.other, **parts}
        table = np.column_stack([self.contributions[:, i], *(part[:, i] for part in parts.values())])
        return pd.DataFrame(table, self._index, [*self.shock_names, *parts])

    def plot(self, ax: Any = None, *, series: Data = None) -> Any:
        """A panel for each series: the shocks' parts stacked, and their total. Returns the array of axes."""
        require_one_sample(self.contributions)
        rows = chosen(series, self.names, "series")
        axes = panels(ax, len(rows), 1, width=7.5)
        dates = drawable(self._index)
        for i, panel in zip(rows, axes.flat, strict=True):
            parts = self.of(i).iloc[:, :-2]
            colours = [f"C{j}" for j in range(parts.shape[1])]
            style = {"colors": colours, "alpha": 0.85, "step": "mid", "linewidth": 0}
            panel.stackplot(dates, parts.clip(lower=0).to_numpy().T, labels=parts.columns, **style)
            panel.stackplot(dates, parts.clip(upper=0).to_numpy().T, **style)
            panel.plot(dates, parts.sum(axis=1).to_numpy(), color="black", linewidth=1, label="all shocks")
            panel.margins(x=0)
            panel.set_ylabel(self.names[i])
        axes[0, 0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5)
        axes[-1, 0].set_xlabel(time_label(self._index))
        return axes

    def _summary(self) -> Summary:
        spread = self.contributions.std(axis=-3)
        table = pd.DataFrame(
            spread.reshape(-1, *spread.shape[-2:]).mean(axis=0), self.names, self.shock_names
        )
        notes = {"Shown": "standard deviation over time of each shock's part", "Sample": self.sample}
        return Summary("Historical decomposition, a column for each shock", table, notes)


def decompose(fit: VARFit, impact: Array, shocks: Array, shock_names: list[str]) -> History:
    """Split the data of a fit among the given shocks (..., T, s), its first p rows and its drift."""
    (k, s), p, y = impact.shape[-2:], fit.lags, fit._data.values
    check_fits_in_memory("The decomposition", y.size, s)
    rest, left = np.zeros((p, k)), (fit._errors - shocks @ impact.mT) * (s < k)
    initial = rebuild(fit.coefs, y[..., :p, :], np.zeros_like(left))[..., p:, :]
    drift = rebuild(fit.coefs, rest, fit._drift(y.shape[-2])[..., p:, :])[..., p:, :]
    other = rebuild(fit.coefs, rest, left)[..., p:, :]
    parts = _contributions(fit.coefs, impact, shocks), initial, drift, other, y[..., p:, :].copy()
    index = pd.RangeIndex(p, y.shape[-2]) if fit._data.columns is None else fit._data.index[p:]
    return History(*parts, fit.names, shock_names, fit.sample, index)
