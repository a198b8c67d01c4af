"""Arrays indexed [horizon, variable, shock] that know their labels: responses, shares and bands."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_count, chosen, positions
from tslearn.core.display import Result, Summary, show_together
from tslearn.core.sample import Data

_MOST_PANELS = 64


def panels(ax: Any, rows: int, columns: int, width: float = 2.5) -> Any:
    """A rows × columns array of axes: those given, or those of a new figure."""
    if ax is not None:
        if np.size(ax) != rows * columns:
            raise ValueError(f"ax must hold {rows} × {columns} axes, one for each panel, not {np.size(ax)}.")
        return np.reshape(np.asarray(ax, dtype=object), (rows, columns))
    if rows * columns > _MOST_PANELS:
        raise ValueError(f"That is {rows * columns} panels. Choose some with series= or shocks=.")
    import matplotlib.pyplot as plt

    size = (max(width * columns, 7.0), 1.5 * rows + 1.0)
    return plt.subplots(rows, columns, figsize=size, sharex=True, squeeze=False, layout="constrained")[1]


def is_listed(horizons: Array) -> Array:
    """Which horizons a printed table shows."""
    return np.isin(horizons, [0, 1, 2, 4, 8, 12, 20, 40, horizons[-1]])


def require_one_sample(values: Array) -> None:
    """Refuse to draw a stack."""
    if values.ndim > 3:
        raise ValueError("There is a picture for each sample of the stack. Fit one sample to plot it.")


@dataclass(frozen=True, repr=False, eq=False)
class Responses(Result):
    """`.values[..., h, variable, shock]`, with labels `.horizons`, `.names` and `.shock_names`.

    It can be indexed like its array, and `np.asarray` converts it.
    """

    values: Array
    horizons: Array
    names: list[str]
    shock_names: list[str]
    _title: str
    _conventions: dict[str, object]

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of `.values`."""
        return self.values.shape

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __getitem__(self, key: Any) -> Any:
        return self.values[key]

    def __len__(self) -> int:
        return len(self.values)

    def at(self, horizon: int) -> Data:
        """The table for one of `.horizons`: a row for each variable and a column for each shock."""
        first, last = self.horizons[[0, -1]]
        table = self.values[..., as_count(horizon, "horizon", least=first, most=last) - first, :, :]
        return pd.DataFrame(table, self.names, self.shock_names) if table.ndim == 2 else table

    def to(self, shock: Data) -> Data:
        """The table for one shock, by name or position, with a row for each horizon."""
        if np.ndim(shock):
            raise ValueError(f"shock must be one of {self.shock_names}, not a list.")
        table = self.values[..., positions(shock, self.shock_names, "shock")[0]]
        index = pd.Index(self.horizons, name="horizon")
        return pd.DataFrame(table, index, self.names) if table.ndim == 2 else table

    def plot(self, ax: Any = None, *, series: Data = None, shocks: Data = None) -> Any:
        """A row of panels for each variable and a column for each shock. Returns the array of axes."""
        require_one_sample(self.values)
        rows, columns = chosen(series, self.names, "series"), chosen(shocks, self.shock_names, "shocks")
        axes = panels(ax, len(rows), len(columns))
        for (a, b), panel in np.ndenumerate(axes):
            panel.axhline(0, color="grey", linewidth=0.8)
            self._draw(panel, rows[a], columns[b])
            panel.margins(x=0)
            panel.locator_params(axis="x", integer=True, nbins=5)
            panel.set_title("" if a else f"{self.shock_names[columns[b]]} shock")
            panel.set(ylabel="" if b else self.names[rows[a]], xlabel="horizon" * (a == len(rows) - 1))
        return axes

    def _draw(self, panel: Any, i: int, j: int) -> None:
        panel.plot(self.horizons, self.values[:, i, j])

    def _cells(self, mean: Array) -> Array:
        return mean

    def _summary(self) -> Summary:
        samples = self.values.reshape(-1, *self.values.shape[-3:])
        listed = is_listed(self.horizons)
        cells = self._cells(samples.mean(axis=0))[listed].transpose(1, 0, 2)
        index = pd.MultiIndex.from_product([self.names, self.horizons[listed]], names=["variable", "horizon"])
        table = pd.DataFrame(cells.reshape(len(index), -1), index, self.shock_names)
        shown = {"Shown": f"mean over {len(samples)} samples"} if self.values.ndim > 3 else {}
        return Summary(f"{self._title}, a column for each shock", table, {**shown, **self._conventions})


@dataclass(frozen=True, repr=False, eq=False)
class Shares(Responses):
    """Shares of forecast error variance. Row 0 is the error one step ahead: `.at(h)` is h steps ahead."""

    def plot(self, ax: Any = None, *, series: Data = None, shocks: Data = None) -> Any:
        """A panel for each variable, with the shares stacked. Returns the array of axes."""
        require_one_sample(self.values)
        rows, columns = chosen(series, self.names, "series"), chosen(shocks, self.shock_names, "shocks")
        axes = panels(ax, 1, len(rows))
        for i, panel in zip(rows, axes.flat, strict=True):
            labels = [self.shock_names[j] for j in columns]
            panel.stackplot(self.horizons, self.values[:, i, columns].T, labels=labels, alpha=0.85)
            panel.margins(x=0)
            panel.locator_params(axis="x", integer=True, nbins=5)
            panel.set(title=self.names[i], xlabel="steps ahead", ylim=(0, 1))
        axes[0, 0].set_ylabel("share of variance")
        axes[0, -1].legend(title="shock", loc="center left", bbox_to_anchor=(1, 0.5))
        return axes


@dataclass(frozen=True, repr=False, eq=False)
class Ranges(Responses):
    """Responses `.values` with pointwise limits `.lower` and `.upper`, which may be infinite.

    `.level` is the significance level of a confidence band, and None for an identified set.
    """

    lower: Array
    upper: Array
    level: float | None

    def _draw(self, panel: Any, i: int, j: int) -> None:
        (line,) = panel.plot(self.horizons, self.values[:, i, j])
        low, high = self.lower[:, i, j], self.upper[:, i, j]
        shade = {"color": line.get_color(), "alpha": 0.2, "linewidth": 0}
        panel.fill_between(self.horizons, low, high, **shade)
        for h in self.horizons[np.isinf(low) | np.isinf(high)]:  # shaded from top to bottom
            panel.axvspan(h - 0.5, h + 0.5, **shade)

    def _cells(self, mean: Array) -> Array:
        low, high = (limit.reshape(-1, *mean.shape).mean(axis=0) for limit in (self.lower, self.upper))
        return np.stack(
            [show_together("{} [{}, {}]", *parts) for parts in zip(mean.T, low.T, high.T, strict=True)]
        ).T


@dataclass(frozen=True, repr=False, eq=False)
class Bands(Ranges):
    """Responses `.values` with pointwise limits `.lower` and `.upper`, and the `.draws` behind them."""

    level: float
    draws: Array
