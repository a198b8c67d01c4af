"""How a result prints: a title, a small table, and the conventions behind the numbers."""

import html
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array
from tslearn.core.sample import Data, Span

_MAX_ROWS = 24
_FIRST_ROWS = 10  # all that a longer table shows


@dataclass(frozen=True)
class Summary:
    title: str
    table: pd.DataFrame
    conventions: dict[str, object]


class Result(ABC):
    """The base of every result. Subclasses are declared `@dataclass(frozen=True, repr=False, eq=False)`."""

    @abstractmethod
    def _summary(self) -> Summary: ...

    def __repr__(self) -> str:
        summary = self._summary()
        table = _as_text(summary.table).to_string()
        notes = [f"{name}: {value}" for name, value in summary.conventions.items()]
        return "\n".join([summary.title, *(line.rstrip() for line in table.splitlines()), *notes])

    def _repr_html_(self) -> str:
        summary = self._summary()
        table = _as_text(summary.table).to_html(border=0)
        notes = "<br>".join(html.escape(f"{name}: {value}") for name, value in summary.conventions.items())
        title = html.escape(summary.title)
        return (
            f'<div class="ts-result"><strong>{title}</strong>\n{table}\n<p><small>{notes}</small></p></div>'
        )


class _HasSample(Protocol):
    @property
    def sample(self) -> Span: ...


class FromSample(Result):
    """A result computed from data, whose `.sample` says which observations were used."""

    @property
    def n_obs(self: _HasSample) -> int:
        """T, the number of observations in `.sample`."""
        return self.sample.n_obs


def show_number(value: object) -> str:
    """Four decimals, or four significant digits where decimals would hide or swamp the number."""
    if not isinstance(value, float | np.floating):
        return str(value)
    number = float(value) + 0.0  # adding zero turns −0.0 into 0.0
    return f"{number:.4f}" if number == 0 or 1e-4 <= abs(number) < 1e6 else f"{number:.3e}"


def show_with_errors(values: Array, errors: Array) -> Array:
    """A column of "value (error)", with four decimals or as many as give every error two digits."""
    smallest = errors[errors > 0].min(initial=1)
    return show_together("{} ({})", values, errors, decimals=max(1 - int(np.floor(np.log10(smallest))), 4))


def show_together(layout: str, *parts: Array, decimals: int = 4) -> Array:
    """A column of cells that each hold several numbers, all with the same decimals and lined up."""
    sizes = np.abs(parts)
    largest = sizes[np.isfinite(sizes)].max(initial=0)
    fits = decimals <= 6 and (largest == 0 or 10.0 ** (1 - decimals) <= largest < 1e6)
    texts = [[format(x, f"z.{decimals}f" if fits else "z.3e") for x in np.ravel(part)] for part in parts]
    widths = [max(map(len, column), default=0) for column in texts]
    cells = [layout.format(*map(str.rjust, row, widths)) for row in zip(*texts, strict=True)]
    return np.array(cells, dtype=object).reshape(np.shape(parts[0]))


def show_pvalue(pvalue: Data) -> Data:
    """P-values as text, with no false precision in the far tail."""
    p = np.asarray(pvalue)
    return np.where(p < 1e-4, "<0.0001", np.char.mod("%.4f", p))


def table_by_series(columns: dict[str, Data]) -> pd.DataFrame:
    """A row for each series, from fields that are each a number, a Series or an array."""
    first = next(iter(columns.values()))
    index = first.index if isinstance(first, pd.Series) else [""] if np.ndim(first) == 0 else None
    return pd.DataFrame({name: np.ravel(values) for name, values in columns.items()}, index=index)


def _show_column(column: pd.Series) -> pd.Series:
    """A column whose least number just misses four decimals gets six throughout, and so no exponents."""
    if column.dtype.kind == "f":
        sizes = column[column != 0].abs()
        if 1e-5 <= sizes.min() < 1e-4 and sizes.max() < 1e6:
            return column.map("{:z.6f}".format)
    return column.map(show_number)


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    if len(table) <= _MAX_ROWS:
        return table.apply(_show_column)
    text = table.iloc[: _FIRST_ROWS + 1].apply(_show_column).rename(index=show_number)
    text.iloc[-1] = "…"
    more, levels = f"({len(table) - _FIRST_ROWS} more)", table.index.nlevels
    last = (more, *[""] * (levels - 1)) if levels > 1 else more
    return text.set_axis(pd.Index([*text.index[:-1], last]).set_names(table.index.names))
