"""The two explicit ways past a gap: fill it, or keep one side of it."""

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, check_fits_in_memory
from tslearn.core.dates import as_dates, check_order, in_opening_hours, show_date, skipped_steps
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data
from tslearn.data.notes import REPORTS, Notes, counted, some

__all__ = ["fill_gaps", "longest_stretch"]

_METHODS = {
    "linear": "by linear interpolation",
    "log": "by linear interpolation of the logarithm",
    "previous": "with the last value observed",
    "nan": "",
}


def fill_gaps(y: Data, method: str = "linear", *, report: str = "print") -> Data:
    """Fill the missing values inside each series, after adding a row for any period that was skipped.

    Between observations at dates a and b, with w = (t − a)/(b − a) counted in rows, the methods give:

    - "linear": yₜ = (1 − w) y_a + w y_b.
    - "log": log yₜ = (1 − w) log y_a + w log y_b, which is constant growth.
    - "previous": yₜ = y_a, the only one that uses nothing from the future.
    - "nan": nothing. Skipped periods become rows of NaN, as a Kalman filter needs.

    Missing values at the ends stay missing. Filled values are not observations: fill levels, before taking
    differences, and only where the gaps are few and short.

    Parameters
    ----------
    y
        One series, or several as columns. It is not modified.
    report
        "print", "warn" or "none": how to say what was done. A pandas result also keeps the account in
        `.attrs["notes"]`.

    Examples
    --------
    >>> y = pd.Series([1.0, 2.0, 5.0], pd.PeriodIndex(["2020Q1", "2020Q2", "2020Q4"], freq="Q"), name="x")
    >>> ts.fill_gaps(y).tolist()
    Added 1 skipped period: 2020Q3.
    Filled 1 value by linear interpolation: x at 2020Q3.
    [1.0, 2.0, 3.5, 5.0]
    """
    method, report = as_choice(method, "method", _METHODS), as_choice(report, "report", REPORTS)
    notes = Notes()
    table = _with_skipped_periods(_as_table(y), notes)
    values = table.to_numpy(copy=True)
    gaps = []
    for j, column in enumerate(values.T if method != "nan" else []):
        name = "" if table.columns[j] is None else f"{table.columns[j]} at "
        rows = _fill(column, method, name, table.index)
        gaps += [(name, run) for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if len(run)]
    if gaps:
        places = some((name + _span(table.index, run[0], run[-1]) for name, run in gaps), len(gaps))
        notes.changed(
            f"Filled {counted(sum(len(run) for _, run in gaps), 'value')} {_METHODS[method]}: {places}."
        )
    if not notes.decisions:
        notes.decided("No period is skipped." if method == "nan" else "There is no gap to fill.")
    notes.announce(report)
    return _like(y, pd.DataFrame(values, table.index, table.columns), notes)


def longest_stretch(y: Data, *, report: str = "print") -> Data:
    """The longest run of consecutive periods in which every series is observed; of equal runs, the latest.

    Parameters
    ----------
    y
        One series, or several as columns. It is not modified.
    report
        "print", "warn" or "none": how to say what was done. A pandas result also keeps the account in
        `.attrs["notes"]`.

    Examples
    --------
    >>> cpi = ts.longest_stretch(ts.load("us_monthly")["CPIAUCSL"])
    Kept 1947-01 to 2025-09 (945 rows), leaving out 0 rows before and 9 after.
    """
    report = as_choice(report, "report", REPORTS)
    table = _as_table(y)
    complete = table.notna().all(axis=1).to_numpy()
    if not complete.any():
        raise ValueError("There is no date at which all of y is observed. Pick fewer columns.")
    continues = np.r_[False, complete[:-1] & complete[1:] & ~skips(table.index)]
    starts = np.flatnonzero(complete & ~continues)
    ends = np.flatnonzero(complete & ~np.r_[continues[1:], False])
    best = len(starts) - 1 - np.argmax((ends - starts)[::-1])
    start, end = int(starts[best]), int(ends[best])
    notes = Notes()
    kept = f"Kept {_span(table.index, start, end)} ({counted(end - start + 1, 'row')})"
    if end - start + 1 == len(table):
        notes.decided(f"{kept}: there is no gap.")
    else:
        notes.changed(
            f"{kept}, leaving out {counted(start, 'row')} before and {len(table) - end - 1:,} after."
        )
    notes.announce(report)
    return _like(y, table.iloc[start : end + 1].copy(), notes)


def skips(index: pd.Index) -> Array:
    """For each step from one row to the next, whether the estimators would find a period left out."""
    dates = as_dates(index)
    return np.zeros(len(index) - 1, dtype=bool) if dates is None or len(dates) < 3 else skipped_steps(dates)


def _as_table(y: Data) -> pd.DataFrame:
    """The usual checks on data, except the one for skipped periods."""
    is_pandas = isinstance(y, pd.Series | pd.DataFrame)
    if is_pandas:
        check_order(y.index, "y")
    sample = as_sample(y.reset_index(drop=True) if is_pandas else y, "y", allow_gaps=True)
    if sample.values.ndim > 2:
        raise ValueError(f"y must be one series or a table of series, not a stack of shape {np.shape(y)}.")
    if np.isnan(sample.values).all():
        raise ValueError("No value of y is observed.")
    columns = sample.columns
    if columns is None:
        names = [None] if sample.is_vector else [f"column {j}" for j in range(sample.values.shape[1])]
        columns = pd.Index(names, dtype=object)
    return pd.DataFrame(sample.values, y.index if is_pandas else None, columns)


def _like(y: Data, table: pd.DataFrame, notes: Notes) -> Data:
    if not isinstance(y, pd.Series | pd.DataFrame):
        return table.to_numpy(copy=True).reshape(-1, *np.shape(y)[1:])
    result = table.iloc[:, 0].rename(y.name) if isinstance(y, pd.Series) else table
    result.attrs = {**y.attrs, "notes": [*y.attrs.get("notes", []), *notes.decisions]}
    return result


def _span(index: pd.Index, first: int, last: int) -> str:
    span = show_date(index[first]) + ("" if first == last else f" to {show_date(index[last])}")
    return f"position {span}" if isinstance(index, pd.RangeIndex) and index.start == 0 else span


def _fill(column: Array, method: str, name: str, index: pd.Index) -> Array:
    """Fill one series in place, and return the rows filled."""
    seen = np.flatnonzero(~np.isnan(column))
    rows = np.flatnonzero(np.isnan(column))
    rows = rows[(rows > seen[0]) & (rows < seen[-1])] if len(seen) else rows[:0]
    following = np.searchsorted(seen, rows)
    a, b = seen[following - 1], seen[following]
    w = (rows - a) / (b - a)
    if method == "log":
        for i in rows[np.minimum(column[a], column[b]) <= 0][:1]:
            raise ValueError(
                f'method="log" needs positive values on both sides of the gap ({name}{_span(index, i, i)}). '
                'Use method="linear".'
            )
        column[rows] = column[a] ** (1 - w) * column[b] ** w
    else:
        column[rows] = column[a] if method == "previous" else (1 - w) * column[a] + w * column[b]
    return rows


def _with_skipped_periods(table: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    jumps = np.flatnonzero(skips(table.index))
    dates = as_dates(table.index)
    if dates is None or len(jumps) == 0:
        return table
    calendar = _full_calendar(dates, jumps)
    check_fits_in_memory("y, with every period,", len(calendar), table.shape[1])
    added = calendar[~calendar.isin(dates)]
    notes.changed(
        f"Added {counted(len(added), 'skipped period')}: {some(map(show_date, added), len(added))}."
    )
    full = table.set_axis(dates).reindex(calendar)
    labels = calendar.year.astype("int64") if pd.api.types.is_integer_dtype(table.index) else calendar
    return full.set_axis(labels.rename(table.index.name))


def _full_calendar(dates: pd.PeriodIndex | pd.DatetimeIndex, jumps: Array) -> pd.Index:
    if isinstance(dates, pd.PeriodIndex) and dates.freqstr not in ("D", "B"):
        first, last, step = dates.asi8[0], dates.asi8[-1], np.gcd.reduce(np.diff(dates.asi8))
        check_fits_in_memory("y, with every period,", int((last - first) // step))
        return pd.PeriodIndex.from_ordinals(np.arange(first, last + 1, step), freq=dates.freq)
    if isinstance(dates, pd.PeriodIndex):
        return _full_calendar(dates.to_timestamp(), jumps).to_period(dates.freq)
    usual = np.median((dates[1:] - dates[:-1]) / pd.Timedelta(days=1))
    if usual < 0.9:
        return _full_days(dates, jumps)
    added = []
    for i in jumps:
        before, after = dates[i], dates[i + 1]
        if usual <= 3:
            step = "B" if dates.day_of_week.max() < 5 else "D"
            added += list(pd.date_range(before, after, freq=step, inclusive="neither"))
        elif usual <= 8:
            added += [before + pd.DateOffset(weeks=k) for k in range(1, round((after - before).days / 7))]
        else:
            months = np.diff(12 * dates.year + dates.month)
            step, day = np.gcd.reduce(months), int(dates.day.max())
            added += [before + pd.DateOffset(months=k, day=day) for k in range(step, months[i], step)]
    return dates.union(pd.DatetimeIndex(added).as_unit(dates.unit))


def _full_days(dates: pd.DatetimeIndex, jumps: Array) -> pd.Index:
    """The calendar of data with several rows a day, in the hours that they keep."""
    steps = dates[1:] - dates[:-1]
    if steps[jumps].max() > pd.Timedelta(days=14):
        raise ValueError("y has several rows a day and a long break. Use ts.longest_stretch, or .resample().")
    check_fits_in_memory("y, with every period,", int(steps[jumps].to_series().sum() / steps.min()))
    runs = [pd.date_range(dates[i], dates[i + 1], freq=steps.min(), inclusive="neither") for i in jumps]
    added = runs[0].append(runs[1:]).as_unit(dates.unit)
    return dates.union(added[in_opening_hours(added, dates)])
