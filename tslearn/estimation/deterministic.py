"""Deterministic regressors: a constant, a linear trend, steps and seasonal dummies."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, as_count, check_fits_in_memory, is_list
from tslearn.core.dates import as_dates, show_date
from tslearn.core.sample import Data, Sample

TRENDS = {"n": (), "c": ("intercept",), "ct": ("intercept", "trend")}


@dataclass(frozen=True)
class Deterministic:
    """Which terms a model has. `Deterministic("ct").matrix(n)` has the columns 1 and t = 1, …, n."""

    trend: str = "c"
    steps: tuple[tuple[int, str], ...] = ()  # the row, from 0, at which each step turns to 1, and its date
    seasons: int = 1
    first_season: int = 0  # the season of the first row, from 0
    centred: bool = False  # whether each seasonal dummy has 1/seasons taken off

    @property
    def names(self) -> list[str]:
        steps = [f"step {date}" for _, date in self.steps]
        return [*TRENDS[self.trend], *steps, *(f"season {s}" for s in range(2, self.seasons + 1))]

    def matrix(self, n: int) -> Array:
        """dₜ′ for t = 1, …, n, of shape (n, len(names)). Rows past the end of the sample serve forecasts."""
        check_fits_in_memory("The deterministic terms", n, len(self.names))
        row = np.arange(n)[:, None]
        powers = (row + 1.0) ** np.arange(len(TRENDS[self.trend]))
        steps = row >= np.array([start for start, _ in self.steps])
        dummies = (row + self.first_season) % self.seasons == np.arange(1, self.seasons)
        return np.hstack([powers, steps, dummies - self.centred / self.seasons])

    def __str__(self) -> str:
        words = ["constant", "linear trend"][: len(TRENDS[self.trend])]
        words += [f"step from {date}" for _, date in self.steps]
        if self.seasons > 1:
            words.append(f"{'centred ' * self.centred}dummies for seasons 2 to {self.seasons}")
        return ", ".join(words) or "none"


def read_deterministic(
    sample: Sample, trend: str, steps: Data = None, seasons: int | None = None, centred: bool = False
) -> Deterministic:
    """Check a user's `trend`, `steps` and `seasons` against the dates of the sample."""
    trend = as_choice(trend, "trend", TRENDS)
    dates = [] if steps is None else list(steps) if is_list(steps) else [steps]
    rows = [_row_of(date, sample) for date in dates]
    period = 1 if seasons is None else as_count(seasons, "seasons", least=2, most=sample.n_obs)
    if period > 1 and trend == "n" and not centred:
        raise ValueError('Seasonal dummies measure each season against the first, so they need trend="c".')
    located = tuple((row, show_date(sample.index[row])) for row in rows)
    return Deterministic(trend, located, period, _first_season(sample.index, period), centred)


def _row_of(date: object, sample: Sample) -> int:
    if not (row := sample.row_of(date)):
        raise ValueError(
            f"steps must give the first date of each new regime (for an array, its position from 0), but "
            f"{date!r} is not one date after the start of the sample, {sample.span()}."
        )
    return row


def _first_season(index: pd.Index, seasons: int) -> int:
    """Quarters and months follow the calendar. Otherwise the first observation is in season 1."""
    dates = as_dates(index) if seasons in (4, 12) else None
    if dates is None or len(dates) < 2:
        return 0
    months_apart = (dates[1].month - dates[0].month) % 12
    return int((dates[0].month - 1) // months_apart) if months_apart == 12 // seasons else 0
