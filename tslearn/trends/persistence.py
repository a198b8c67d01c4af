"""Hansen's grid bootstrap: an interval for the sum of autoregressive coefficients, valid at and near one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, Seed, as_choice, as_count, as_level, as_rng, check_fits_in_memory
from tslearn.core.deferred import signal
from tslearn.core.display import FromSample, Summary
from tslearn.core.inputs import as_single_series
from tslearn.core.reference import normal_critical_value
from tslearn.core.sample import Data, Span
from tslearn.core.style import axes_or_new
from tslearn.estimation.deterministic import TRENDS, Deterministic
from tslearn.trends.brownian import remove_trend
from tslearn.trends.df_regression import dickey_fuller_regression, regression_columns
from tslearn.trends.unit_roots import read_lags

__all__ = ["grid_bootstrap"]

_STEP = 0.4  # between grid points, in standard errors
_MOST_STEPS = 60
_REFINEMENTS = 3  # further points at each end of the interval, since the quantiles bend sharply near one
_MOST_GROWTH = 1e6  # beyond this factor over the sample, rounding starts to swamp an explosive path's shocks


def restricted_fit(y: Array, lags: int, trend: str, persistence: float) -> tuple[Array, Array]:
    """The coefficients of φ(L) and the centred residuals, by least squares given Σφⱼ = persistence."""
    columns, d = np.column_stack(regression_columns(y, lags, trend)), len(TRENDS[trend])
    target = columns[:, -1] - (persistence - 1) * columns[:, d]
    x = np.delete(columns[:, :-1], d, axis=1)
    scale = np.linalg.norm(x, axis=0)
    beta = np.linalg.lstsq(x / scale, target)[0] / scale
    polynomial = np.convolve([1, -1], np.r_[1, -beta[d:]])
    polynomial[1] -= persistence - 1
    residuals = target - x @ beta
    return polynomial, residuals - residuals.mean()


def _simulate(y: Array, trend: str, polynomial: Array, shocks: Array) -> Array:
    """Paths (reps, T, 1) of φ(L)x = shocks. They start as the detrended data do, or at zero if φ(1) ≤ 0."""
    start = remove_trend(y, trend)[: len(polynomial) - 1, 0] * (trend == "n" or polynomial.sum() > 1e-12)
    state = np.tile(signal.lfiltic([1], polynomial, start[::-1]), (len(shocks), 1))
    paths, _ = signal.lfilter([1], polynomial, shocks, zi=state)
    return np.hstack([np.tile(start, (len(shocks), 1)), paths])[..., None]


def bootstrap_t(y: Array, lags: int, trend: str, persistence: float, picks: Array) -> Array:
    """Draws of t with this true persistence. Each row of `picks` resamples the residuals."""
    polynomial, residuals = restricted_fit(y, lags, trend, persistence)
    paths = _simulate(y, trend, polynomial, residuals[picks])
    fit = dickey_fuller_regression(paths, lags, trend)
    return (1 + fit.rho - persistence) / fit.se


@dataclass(frozen=True, repr=False, eq=False)
class PersistenceInterval(FromSample):
    """The `.interval` for Σφⱼ, beside the `.estimate`, its `.se`, the `.normal_interval` and the `.grid`."""

    interval: tuple[float, float]
    estimate: float
    se: float
    lags: int
    level: float
    grid: pd.DataFrame
    sample: Span
    _conventions: dict[str, object]

    @property
    def normal_interval(self) -> tuple[float, float]:
        """The estimate ± z × se, which covers too seldom near a unit root."""
        margin = normal_critical_value(self.level) * self.se
        return self.estimate - margin, self.estimate + margin

    def plot(self, ax: Any = None) -> Any:
        """The data's t statistic and the bootstrap quantiles at each candidate value, with the interval."""
        ax = axes_or_new(ax)
        ax.plot(self.grid["t"], color="C0", label="t of the data")
        ax.plot(self.grid["lower"], color="C1", label="bootstrap quantiles")
        ax.plot(self.grid["upper"], color="C1")
        ax.axvspan(*self.interval, color="C0", alpha=0.12, label=f"{100 * (1 - self.level):g}% interval")
        ax.set(xlabel="candidate sum of the autoregressive coefficients", ylabel="t statistic")
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        rows = [[self.estimate, *ends] for ends in (self.interval, self.normal_interval)]
        table = pd.DataFrame(rows, index=["grid bootstrap", "normal"], columns=["estimate", "lower", "upper"])
        title = f"{100 * (1 - self.level):g}% intervals for the sum of the autoregressive coefficients"
        return Summary(title, table, {**self._conventions, "Sample": self.sample})


def _scan(estimate: float, se: float, quantiles: Callable[[float], Array]) -> pd.DataFrame:
    """Step away from the estimate on each side, until t lies well outside the bootstrap's range."""
    rows = {estimate: [0.0, *quantiles(estimate)]}
    for side in (-1, 1):
        for t in side * _STEP * np.arange(1, _MOST_STEPS + 1):
            candidate = estimate - t * se
            low, high = quantiles(candidate)
            if np.isnan(low):
                break
            rows[candidate] = [t, low, high]
            if t < low - 0.5 if side < 0 else t > high + 0.5:
                break
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["t", "lower", "upper"])
    return table.sort_index().rename_axis("persistence")


def _ends(grid: pd.DataFrame) -> tuple[float, float]:
    """Where t first comes below the upper quantile and last stays above the lower, by interpolation."""
    ends = []
    for gap in (grid["t"] - grid["upper"], (grid["lower"] - grid["t"]).iloc[::-1]):
        i = int(np.argmax(gap.to_numpy() <= 0))
        if i == 0 or np.isnan(gap.iloc[i - 1]):
            raise ValueError(
                "The interval reaches values at which the series would explode, and cannot be simulated "
                "there. Use a longer sample or fewer lags, or take logarithms of a series that grows."
            )
        ends.append(float(np.interp(0, gap.iloc[[i, i - 1]], gap.index[[i, i - 1]])))
    return ends[0], ends[1]


def grid_bootstrap(
    y: Data, lags: int | str, trend: str = "c", level: float = 0.05, reps: int = 999, rng: Seed = None
) -> PersistenceInterval:
    """An interval for the persistence φ₁ + … + φₚ that keeps its coverage near and at a unit root.

    For each candidate a on a grid, the model is fitted with persistence a and simulated by resampling its
    residuals. The interval runs from the least to the greatest a at which t(a) = (estimate − a)/se lies
    between the level/2 and 1 − level/2 quantiles of the simulated t. The errors are taken to be i.i.d.

    Parameters
    ----------
    y : one series
    lags : int, "maic", "aic" or "bic"
        The number of lagged differences, p − 1, as in `adf`. A criterion is applied once, to the data.
    trend : "n", "c" or "ct"
    level : float
        The interval covers with probability 1 − level.
    reps : int
        Bootstrap samples at each candidate. All candidates share the same random numbers.
    rng : seed or Generator

    Returns
    -------
    PersistenceInterval
        `.interval` and `.normal_interval` as (lower, upper); `.estimate`, `.se` and `.lags`; `.grid`, with t
        and its two quantiles at each candidate; `.plot()`.

    Examples
    --------
    >>> walk = np.random.default_rng(1).normal(size=100).cumsum()
    >>> low, high = ts.grid_bootstrap(walk, lags=0, rng=0).interval
    >>> low < 1 < high
    True
    """
    trend, level, sample = as_choice(trend, "trend", TRENDS), as_level(level), as_single_series(y, "y")
    reps = as_count(reps, "reps", least=int(np.ceil(2 / level - 1 - 1e-9)))
    orders, rule = read_lags(sample, lags, trend, None)
    k, values = int(orders[0]), sample.values - sample.values[0] * (trend != "n")
    fit = dickey_fuller_regression(values, k, trend)
    check_fits_in_memory("The bootstrap regressors", reps, fit.n_obs, k + 4)
    picks = as_rng(rng).integers(fit.n_obs, size=(reps, fit.n_obs))

    def quantiles(candidate: float) -> Array:
        largest_root = np.abs(np.roots(restricted_fit(values, k, trend, candidate)[0])).max()
        if largest_root > _MOST_GROWTH ** (1 / fit.n_obs):
            return np.full(2, np.nan)
        draws = bootstrap_t(values, k, trend, candidate, picks)
        return np.quantile(draws, [level / 2, 1 - level / 2], method="weibull")

    estimate, se = 1 + float(fit.rho), float(fit.se)
    grid = _scan(estimate, se, quantiles)
    for _ in range(_REFINEMENTS):
        for end in _ends(grid):
            grid.loc[end] = [(estimate - end) / se, *quantiles(end)]
        grid = grid.sort_index()
    notes: dict[str, object] = {
        "Deterministic terms": Deterministic(trend),
        "Lagged differences": f"{k}, {rule}",
        "Bootstrap": f"{reps} samples of i.i.d. residuals at each candidate, equal tails",
    }
    return PersistenceInterval(_ends(grid), estimate, se, k, level, grid, sample.span(k + 1), notes)
