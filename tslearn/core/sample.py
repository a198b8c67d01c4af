"""Data that passed the input checks, and the way back from arrays to labelled results."""

from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array
from tslearn.core.dates import show_date

# What a user passes and gets back: a number, list, array, Series or DataFrame.
Data: TypeAlias = Any


@dataclass(frozen=True)
class Span:
    """The observations that an estimate used: first and last date (or position), and their number."""

    first: object
    last: object
    n_obs: int

    def __str__(self) -> str:
        return f"{show_date(self.first)} to {show_date(self.last)}, T = {self.n_obs}"


def span_of(dates: pd.Index) -> Span:
    return Span(dates[0], dates[-1], len(dates))


def plain(values: Array | float) -> Data:
    """A Python number for one sample, and the array for a stack."""
    return values if np.ndim(values) else np.asarray(values).item()


def as_columns(values: Array) -> Array:
    """All the series of a stack (..., T, k) side by side, for routines that take (T, columns)."""
    return np.moveaxis(values, -2, 0).reshape(values.shape[-2], -1)


@dataclass(frozen=True, eq=False)
class Sample:
    """One argument as read-only floats of shape (..., T, k), with the labels it came with."""

    values: Array
    name: str
    rows: pd.Index  # labels of all the rows, before missing ends were trimmed
    kept: slice  # the rows in `values`
    columns: pd.Index | None  # None unless the argument was a pandas object
    is_vector: bool  # came as (T,)

    @property
    def n_obs(self) -> int:
        return self.values.shape[-2]

    @property
    def index(self) -> pd.Index:
        return self.rows[self.kept]

    @property
    def names(self) -> list[str]:
        """A name for each column: its own, or else the argument's, numbered."""
        k = self.values.shape[-1]
        own = [None] * k if self.columns is None else list(self.columns)
        numbered = [self.name] if k == 1 else [f"{self.name}{j}" for j in range(1, k + 1)]
        return [spare if name is None else str(name) for name, spare in zip(own, numbered, strict=True)]

    @property
    def separate(self) -> Array:
        """Each column as a sample of its own: shape (..., k, T, 1)."""
        return np.ascontiguousarray(self.values.mT)[..., None]

    def span(self, skip: int = 0) -> Span:
        """The sample used, when the first `skip` rows only serve as lags."""
        return Span(self.index[skip], self.index[-1], self.n_obs - skip)

    def cut(self, first: int, stop: int) -> "Sample":
        """Rows first to stop − 1."""
        kept = slice(self.kept.start + first, self.kept.start + stop)
        return replace(self, values=self.values[..., first:stop, :], kept=kept)

    def select(self, columns: list[int]) -> "Sample":
        """The series at these positions. One series of one sample becomes a vector."""
        labels = None if self.columns is None else self.columns[columns]
        alone = len(columns) == 1 and self.values.ndim == 2
        return replace(self, values=self.values[..., columns], columns=labels, is_vector=alone)

    def row_of(self, date: object) -> int | None:
        """The position from 0 of a date, or None if it is not exactly one date of the sample."""
        if isinstance(self.index, pd.PeriodIndex) and isinstance(date, int | np.integer):
            date = str(date)  # a year
        try:
            return int(np.arange(self.n_obs)[self.index.get_loc(date)].item())
        except (KeyError, TypeError, ValueError, pd.errors.InvalidIndexError):
            return None

    def from_columns(self, columns: Array) -> Array:
        """Undo `as_columns` for a result of shape (n, columns): shape (..., n, k)."""
        *stack, _, k = self.values.shape
        return np.moveaxis(columns.reshape(len(columns), *stack, k), 0, -2)

    def require_obs(self, needed: int, purpose: str) -> None:
        """Refuse a sample that is too short for `purpose`."""
        if self.n_obs < needed:
            wide = self.values.shape[-1] > self.n_obs
            hint = " Time runs down the rows: does it need transposing?" if wide else ""
            raise ValueError(
                f"{purpose} needs at least {needed} observations, but {self.name} has {self.n_obs}.{hint}"
            )

    def require_variation(self) -> None:
        """Refuse a column that is constant, up to rounding."""
        if not np.isclose(self.values[..., 0, :], self.values[..., -1, :], rtol=1e-14, atol=0).any():
            return  # the usual case, settled without a pass over a large stack
        high, low = self.values.max(axis=-2), self.values.min(axis=-2)
        for place in np.argwhere(high - low <= 8 * np.finfo(float).eps * np.abs(high))[:1]:
            raise ValueError(
                f"{self.describe_column(place[-1])} is constant, so it has no variation to analyse."
            )

    def describe_column(self, j: int) -> str:
        if self.values.shape[-1] == 1:
            return self.name
        return f"Column {j if self.columns is None else repr(self.names[j])} of {self.name}"

    def per_column(self, result: Array) -> Data:
        """Label a result of shape (..., k): a number for one series, a Series for a DataFrame."""
        if self.is_vector:
            return result[0].item()
        return result if self.columns is None else pd.Series(result, index=self.columns)

    def per_row(self, result: Array, index: pd.Index) -> Data:
        """Label a result of shape (..., n, k) whose rows are `index`: lags, frequencies or dates."""
        if self.columns is None or result.ndim > 2:
            return result[..., 0] if self.is_vector else result
        if self.is_vector:
            return pd.Series(result[:, 0], index=index, name=self.columns[0])
        return pd.DataFrame(result, index=index, columns=self.columns)

    def as_long_as_input(self, result: Array) -> Data:
        """Label (..., n, k) values for the last n dates of the sample, with NaN at all other dates."""
        full = np.full((*result.shape[:-2], len(self.rows), result.shape[-1]), np.nan)
        full[..., self.kept.stop - result.shape[-2] : self.kept.stop, :] = result
        return self.per_row(full, self.rows)

    def per_pair(self, result: Array) -> Data:
        """Label a result of shape (..., k, k) by the columns, both ways."""
        return result if self.columns is None else pd.DataFrame(result, self.columns, self.columns)
