"""From a column of parsed dates to a time index: day or month first, the century, and the frequency."""

import datetime
from collections.abc import Callable

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array
from tslearn.data.date_text import NO_ZONE, Form
from tslearn.data.notes import Notes, counted

Place = Callable[[int], str]  # a row's date and line, in words

FREQUENCIES = {"yearly": "Y", "quarterly": "Q", "monthly": "M", "daily": "D"}
_WRITTEN_AS = {
    Form.YEAR: "yearly",
    Form.HALF: "half-yearly",
    Form.QUARTER: "quarterly",
    Form.MONTH: "monthly",
    Form.WEEK: "weekly",
    Form.DAY: "daily",
}
_DAY = np.timedelta64(1, "D")
_MONTHS_IN = {"Y": 12, "Q": 3, "M": 1}


def make_index(
    parts: Array, place: Place, dayfirst: bool | None, frequency: str | None, notes: Notes
) -> tuple[pd.Index, Array]:
    """The dates in the file's order, and the rows that they belong to. `parts` is overwritten."""
    _settle_serials(parts, notes)
    _settle_century(parts, place, notes)
    _settle_order(parts, place, dayfirst, notes)
    _settle_numbered(parts, place, frequency, notes)
    rows = _rows_of_one_frequency(parts[:, 0], place, frequency, notes)
    if len(rows) < len(parts):
        parts = parts[rows]
    days = _days(parts, lambda i: place(int(rows[i])))
    written = Form(parts[0, 0])
    stamps = _add_clock(days, parts[:, 4], parts[:, 5], notes)
    if written == Form.HALF:
        notes.changed("Each half-year is dated by its first quarter.")
    if written == Form.WEEK:
        notes.decided("Each week is dated by its Monday.")
    code = FREQUENCIES[frequency] if frequency else _infer_frequency(stamps, written)
    if code == "D":
        return stamps.rename("date"), rows
    if written == Form.DAY:
        notes.decided(f"Each date stands for its {({'Y': 'year', 'Q': 'quarter', 'M': 'month'})[code]}.")
    return stamps.tz_localize(None).to_period(code).rename("date"), rows


def frequency_name(index: pd.Index) -> str:
    """The spacing of sorted, distinct dates, in a word."""
    if isinstance(index, pd.PeriodIndex):
        return {code: name for name, code in FREQUENCIES.items()}[index.freqstr[0]]
    usual = np.median((index[1:] - index[:-1]) / pd.Timedelta(days=1)) if len(index) > 1 else 1
    return "intraday" if usual < 0.9 else "daily" if usual <= 3 else "weekly" if usual == 7 else "irregular"


def _settle_serials(parts: Array, notes: Notes) -> None:
    rows = parts[:, 0] == Form.SERIAL
    serials = parts[rows, 3]
    if len(serials) > 4 and serials.max() < 22000 and set(serials % 10) == {1, 2, 3, 4}:
        parts[rows, 0], parts[rows, 1], parts[rows, 2] = Form.QUARTER, serials // 10, serials % 10
        parts[rows, 3] = 1
        notes.decided(f"Dates such as {serials[0]} are a year and a quarter.")
    elif len(serials):
        dates = pd.DatetimeIndex(np.datetime64("1899-12-30") + serials.astype("m8[D]"))
        parts[rows, :4] = np.column_stack([np.full(len(dates), Form.DAY), dates.year, dates.month, dates.day])
        notes.changed(f"The dates were read as Excel's day numbers: {serials[0]} is {dates[0].date()}.")


def _settle_century(parts: Array, place: Place, notes: Notes) -> None:
    """Two-digit years run on across a century, and end no more than ten years from now."""
    rows = np.flatnonzero(parts[:, 1] < 100)
    if len(rows) == 0:
        return
    latest = datetime.date.today().year + 10
    years = np.unwrap(parts[rows, 1], period=100).astype(int)
    steps = np.diff(years)
    if (steps >= 0).all() or (steps <= 0).all():
        years += (latest - years.max()) // 100 * 100
    else:
        years = latest - (latest - years) % 100
    parts[rows, 1] = years
    notes.changed(f"The years have two digits: {place(int(rows[0]))} was put in {years[0]}.")


def _settle_order(parts: Array, place: Place, dayfirst: bool | None, notes: Notes) -> None:
    rows = np.flatnonzero(parts[:, 0] == Form.EITHER_ORDER)
    if len(rows) == 0:
        return
    years, first, second = parts[rows, 1:4].T
    if dayfirst is None and (first > 12).any() and (second > 12).any():
        raise ValueError(
            f"The dates mix two orders: {place(int(rows[np.argmax(first > 12)]))} has the day first and "
            f"{place(int(rows[np.argmax(second > 12)]))} the month. Write them all in one way."
        )
    if dayfirst is None and (np.maximum(first, second).max() > 12 or (first == second).all()):
        dayfirst = bool(first.max() > 12)
    if dayfirst is None and np.ptp(years) > 0 and (first == 1).all() != (second == 1).all():
        # The other reading is a few days of every January, and no other month.
        dayfirst = bool((first == 1).all())
        notes.changed("The dates were taken as the first of each month. If they are not, pass dayfirst=.")
    if dayfirst is None:
        raise ValueError(
            f"The date {place(int(rows[np.argmax(first != second)]))} could have the day or the month first, "
            "and no other date settles it. Pass dayfirst=True (day/month/year) or dayfirst=False."
        )
    notes.decided(f"The dates have the {'day' if dayfirst else 'month'} first.")
    parts[rows, 0] = Form.DAY
    if dayfirst:
        parts[rows, 2], parts[rows, 3] = second, first


def _settle_numbered(parts: Array, place: Place, frequency: str | None, notes: Notes) -> None:
    """1990:1 is a quarter if the year turns after 1990:4, and a month if the numbers go on."""
    rows = np.flatnonzero(np.isin(parts[:, 0], [Form.NUMBERED, Form.PACKED]))
    if len(rows) == 0:
        return
    years, numbers = parts[rows, 1:3].T
    if numbers.max() > 4 or (parts[:, 0] == Form.MONTH).any():
        quarters = False
    elif frequency in ("quarterly", "monthly"):
        quarters = frequency == "quarterly"
    elif np.ptp(years) > 0 and numbers.max() == 4:
        quarters = True
    elif parts[rows[0], 0] == Form.PACKED:
        quarters = False
    else:
        raise ValueError(
            f'The date {place(int(rows[0]))} could be a quarter or a month. Pass frequency="quarterly" '
            'or frequency="monthly".'
        )
    notes.decided(f"Dates such as {place(int(rows[0]))} are {'quarters' if quarters else 'months'}.")
    parts[rows, 0] = Form.QUARTER if quarters else Form.MONTH


def _rows_of_one_frequency(forms: Array, place: Place, frequency: str | None, notes: Notes) -> Array:
    present = {_WRITTEN_AS[Form(form)]: forms == form for form in np.unique(forms)}
    if len(present) == 1:
        return np.arange(len(forms))
    if frequency not in present:
        examples = "; ".join(f"{name}, as {place(int(rows.argmax()))}" for name, rows in present.items())
        choices = " or ".join(f'frequency="{name}"' for name in present if name in FREQUENCIES)
        raise ValueError(
            f"The dates mix frequencies: {examples}. Pick one with {choices or 'a new download'}."
        )
    notes.changed(f"Left out {counted(int((~present[frequency]).sum()), 'row')} of other frequencies.")
    return np.flatnonzero(present[frequency])


def _days(parts: Array, place: Place) -> Array:
    """The first day of each period."""
    form, years, numbers, days = Form(parts[0, 0]), parts[:, 1], parts[:, 2], parts[:, 3]
    if form == Form.WEEK:
        fourth = (years - 1970).astype("M8[Y]").astype("M8[D]") + 3 * _DAY  # always in week 1
        dates = np.busday_offset(fourth, 0, roll="backward", weekmask="Mon") + 7 * (numbers - 1) * _DAY
        wrong = (dates + 3 * _DAY).astype("M8[Y]") != fourth.astype("M8[Y]")
    else:
        length = {Form.HALF: 6, Form.QUARTER: 3}.get(form, 1)
        months = (12 * (years - 1970) + length * (numbers - 1)).astype("M8[M]")
        dates = months.astype("M8[D]") + (days - 1) * _DAY
        wrong = (numbers < 1) | (numbers * length > 12) | (dates.astype("M8[M]") != months)
    for i in np.flatnonzero(wrong | (parts[:, 4] > 86_400e6))[:1]:
        raise ValueError(f"The date {place(int(i))} is not in the calendar. Correct it, or check dayfirst=.")
    return dates


def _add_clock(days: Array, times: Array, zones: Array, notes: Notes) -> pd.DatetimeIndex:
    stamps = days.astype("M8[us]")
    if np.ptp(times) == 0:
        if times[0] or (zones != NO_ZONE).any():
            notes.decided("Every row has the same time of day, so the dates alone were kept.")
        return pd.DatetimeIndex(stamps)
    stamps += times.astype("m8[us]")
    if (zones == NO_ZONE).all():
        return pd.DatetimeIndex(stamps)
    if (zones == NO_ZONE).any():
        raise ValueError("Some times have a time zone and some do not. Write them all in one way.")
    notes.changed("The times were converted to UTC.")
    return pd.DatetimeIndex(stamps - zones.astype("m8[m]"), tz="UTC")


def _infer_frequency(stamps: pd.DatetimeIndex, written: Form) -> str:
    if written in (Form.YEAR, Form.HALF, Form.QUARTER):
        return "Y" if written == Form.YEAR else "Q"
    dates = stamps.unique()
    months = np.unique(12 * dates.year + dates.month)
    one_a_month = len(months) == len(dates) > 1 and dates.day.max() - dates.day.min() <= 6
    if written == Form.MONTH and len(dates) < 3:
        return "M"
    if written == Form.WEEK or not one_a_month:
        return "D"
    step = np.gcd.reduce(np.diff(months))
    return next(code for code, length in _MONTHS_IN.items() if step % length == 0)
