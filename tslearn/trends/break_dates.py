"""Several breaks in a regression: their dates, their number, and intervals for the dates."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, as_count, as_level, as_number, check_fits_in_memory
from tslearn.core.covariance import Cov, LongRunEstimator, Omega, as_estimator, score_omega
from tslearn.core.dates import show_date
from tslearn.core.display import FromSample, Summary
from tslearn.core.factorisation import side_by_side
from tslearn.core.inference import standard_error
from tslearn.core.least_squares import fits_perfectly, orthonormalise, sandwich
from tslearn.core.sample import Data, Span
from tslearn.core.style import axes_or_new, drawable, time_label
from tslearn.trends.break_data import StableFit, fit_without_break
from tslearn.trends.break_date_law import error_quantile
from tslearn.trends.partitions import best_partitions, trace_back

__all__ = ["fit_breaks"]

_MOST_BREAKS = 20  # searched by default


@dataclass(frozen=True, eq=False)
class _Regime:
    name: str
    x: Array
    coef: Array
    se: Array
    residuals: Array
    omega: Omega

    def drift_and_variance(self, change: Array, cov: Cov) -> tuple[float, float]:
        """δ′Qδ and δ′Ωδ."""
        shift = self.x @ change[:, None]
        variance = score_omega(cov, shift, self.residuals, n_params=0).value.item()
        if not variance > 0:
            raise ValueError(f"The error variance in {self.name} is not positive, so there is no interval.")
        return float(np.mean(shift**2)), variance


@dataclass(frozen=True, repr=False, eq=False)
class BreakFit(FromSample):
    """`.dates` end each regime but the last. `.ssr` and `.bic` are for 0, 1, 2, … breaks."""

    dates: list[Any]
    n_breaks: Data
    ssr: Data
    bic: Data
    min_size: int
    sample: Span
    _sizes: list[Any]  # the number of observations up to each break
    _fit: StableFit
    _cov: LongRunEstimator
    _by_bic: bool

    @cached_property
    def _regimes(self) -> list[_Regime]:
        if np.ndim(self.n_breaks):
            raise ValueError(
                "A stack has only .dates, .n_breaks, .ssr and .bic. Fit one series for the rest."
            )
        return [self._regime(slice(a, b)) for a, b in pairwise([0, *self._sizes, self.sample.n_obs])]

    def _regime(self, rows: slice) -> _Regime:
        x, y, dates = self._fit.x[rows], self._fit.equation.y[rows], self._fit.equation.outcome.index[rows]
        q, r = orthonormalise(x, self._fit.names)
        residuals = y - q @ (q.T @ y)
        perfect = fits_perfectly(y, residuals).item()
        residuals = residuals * (not perfect)
        covariance, omega = sandwich(q, r, residuals, "classical" if perfect else self._cov, intercept=True)
        name, se = f"{show_date(dates[0])} to {show_date(dates[-1])}", standard_error(np.diag(covariance))
        return _Regime(name, x, np.linalg.solve(r, q.T @ y)[:, 0], se, residuals, omega)

    def _by_regime(self, field: str) -> pd.DataFrame:
        rows = [getattr(regime, field) for regime in self._regimes]
        return pd.DataFrame(rows, [regime.name for regime in self._regimes], self._fit.names)

    @property
    def coef(self) -> pd.DataFrame:
        """The coefficients, with a row for each regime."""
        return self._by_regime("coef")

    @property
    def se(self) -> pd.DataFrame:
        """Their standard errors, from each regime's own data, with the dates taken as known."""
        return self._by_regime("se")

    @property
    def fitted(self) -> Data:
        """xₜ′β̂ at each date, with the coefficients of its regime."""
        return self._fit.equation.per_date(np.concatenate([r.x @ r.coef for r in self._regimes])[:, None])

    @property
    def residuals(self) -> Data:
        """y less `.fitted`."""
        return self._fit.equation.per_date(np.concatenate([regime.residuals for regime in self._regimes]))

    def date_intervals(self, level: float = 0.05) -> pd.DataFrame:
        """Bai's intervals: "low", "date" and "high" for each break, rounded outwards and cut to the sample.

        The regressors and errors must be stationary within regimes, and may differ between them. The
        intervals are too short when a break is hard to detect.
        """
        tail, index, rows = as_level(level) / 2, self._fit.equation.outcome.index, []
        if self._fit.has_trend:
            raise ValueError(
                "These intervals need stationary regressors, and do not cover breaks in a trend."
            )
        for size, (old, new) in zip(self._sizes, pairwise(self._regimes), strict=True):
            before, after = (r.drift_and_variance(new.coef - old.coef, self._cov) for r in (old, new))
            late, early = error_quantile(tail, after, before), error_quantile(tail, before, after)
            ends = np.clip([size - np.ceil(late), size, size + np.ceil(early)], 1, len(index) - 1)
            rows.append(index[ends.astype(int) - 1].tolist())
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="break"), ["low", "date", "high"])

    def plot(self, ax: Any = None) -> Any:
        """Draw the series and each regime's fitted values."""
        fitted, sample = np.ravel(self.fitted), self._fit.equation.outcome
        ax, time = axes_or_new(ax), drawable(sample.index)
        ax.plot(time, sample.values.ravel(), color="C6", linewidth=1, label="data")
        for a, b in pairwise([0, *self._sizes, sample.n_obs]):
            ax.plot(time[a:b], fitted[a:b], color="C0", linewidth=2, label=None if a else "fit by regime")
        ax.set(xlabel=time_label(sample.index), ylabel=sample.names[0])
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        most = np.shape(self.bic)[-1] - 1
        number = f"chosen by BIC from 0 to {most}" if self._by_bic else "given"
        notes: dict[str, object] = {"Number of breaks": number, "Shortest regime allowed": self.min_size}
        if self._by_bic and np.any(self.n_breaks == most):
            notes["Warning"] = "BIC chose the most breaks allowed, so there may be more"
        if np.ndim(self.n_breaks):
            counts = pd.Series(np.ravel(self.n_breaks), name="breaks").value_counts().sort_index()
            return Summary(
                "Breaks by least squares", counts.to_frame("samples"), {**notes, "Sample": self.sample}
            )
        variance = " / ".join(dict.fromkeys(regime.omega.description for regime in self._regimes))
        table = pd.concat([self.coef, self.se.add_prefix("se of ")], axis=1)
        return Summary(
            "Breaks by least squares", table, {**notes, "Variance": variance, "Sample": self.sample}
        )


def _read_min_size(min_size: float | None, n: int, m: int) -> int:
    if min_size is None:
        return max(int(0.15 * n + 1e-9), m + 1)
    size = as_number(min_size, "min_size", above=0)
    count = int(size * n + 1e-9) if size < 1 else as_count(size, "min_size")
    if not m < count <= n // 2:
        raise ValueError(
            f"min_size gives regimes of at least {count} observations. With {m} coefficient(s) and T = {n}, "
            f"that number must be from {m + 1} to {n // 2}."
        )
    return count


def _read_most(n_breaks: int | None, max_breaks: int | None, room: int, size: int) -> int:
    if n_breaks is None:
        return min(room, _MOST_BREAKS if max_breaks is None else as_count(max_breaks, "max_breaks", least=1))
    if max_breaks is not None:
        raise ValueError("Give n_breaks, or max_breaks for BIC to choose up to, but not both.")
    if (count := as_count(n_breaks, "n_breaks")) > room:
        raise ValueError(
            f"Regimes of at least {size} observations leave room for {room} break(s), not {count}. "
            "Lower min_size or n_breaks."
        )
    return count


def fit_breaks(
    y: Data,
    X: Data = None,
    n_breaks: int | None = None,
    min_size: float | None = None,
    trend: str = "c",
    cov: Cov = "classical",
    max_breaks: int | None = None,
) -> BreakFit:
    """Date J breaks in all m coefficients of a regression, by the partition of least squared residuals.

    It minimises SSR = Σⱼ Σₜ (yₜ − xₜ′βⱼ)², where t runs over regime j, in the dates and the βⱼ.
    The minimum is global, by Bai and Perron's dynamic programme, in time proportional to T².

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, 1)
    X : (T,), (T, k), a stack (..., T, k), or None
        Regressors besides the intercept and trend. A regime in which they are collinear is not allowed.
    n_breaks : int or None
        J. None minimises BIC = T log(SSR/T) + (J + 1)(m + 1) log T, which finds too many breaks if the
        errors are positively autocorrelated.
    min_size : int, share of T, or None
        The fewest observations in a regime. None means ⌊0.15 T⌋, and at least m + 1.
    trend : "c" or "ct"
        An intercept, or an intercept and t = 1, …, T. The lines of two regimes need not meet.
    cov : "classical", "white", or an estimator such as `HAC`
        For standard errors and date intervals. It does not affect the dates or their number.
    max_breaks : int or None
        The most that BIC may choose. None means as many as fit, up to 20.

    Returns
    -------
    BreakFit
        `.dates`, a list with the last date of each old regime (for an array, positions from 0; for a stack,
        a list for each sample); `.n_breaks`, `.ssr` and `.bic`. For one series also `.coef`, `.se`,
        `.fitted`, `.residuals`, `.date_intervals(level)` and `.plot()`.

    Examples
    --------
    >>> ts.fit_breaks([1, 2, 1, 8, 9, 8, 9, 4, 3, 4], n_breaks=2).dates
    [2, 6]
    """
    cov, fit = as_estimator(cov), fit_without_break(y, X, as_choice(trend, "trend", ["c", "ct"]))
    fit.require_short("The search over partitions")
    sample, (n, m) = fit.equation.outcome, fit.q.shape[-2:]
    size = _read_min_size(min_size, n, m)
    most = _read_most(n_breaks, max_breaks, n // size - 1, size)
    check_fits_in_memory("The table of partitions", 3 * (most + 1), fit.residuals.size)

    cost, start = best_partitions(np.moveaxis(side_by_side(fit.q[..., 1:], fit.residuals), -1, 0), most, size)
    ssr = np.moveaxis(cost[..., n], 0, -1)
    visible = np.maximum(ssr, 1e-13 * ssr[..., :1])  # below this, a fit is perfect but for rounding
    bic = n * np.log(visible / n) + np.arange(1, most + 2) * (m + 1) * np.log(n)
    counts = bic.argmin(axis=-1) if n_breaks is None else np.full(ssr.shape[:-1], most)
    if n_breaks is not None and np.isinf(ssr[..., most]).any():
        raise ValueError(
            "Every such partition has a regime with collinear regressors. Drop any dummy from X."
        )

    sizes, dates = np.empty(counts.shape, dtype=object), np.empty(counts.shape, dtype=object)
    labels = sample.index.tolist()
    for place in np.ndindex(counts.shape):
        sizes[place] = trace_back(start[:, *place], int(counts[place]))
        dates[place] = [labels[k - 1] for k in sizes[place]]
    number = fit.equation.per_sample(counts) if counts.ndim else int(counts)
    ssr, bic = _by_number(np.maximum(ssr, 0)), _by_number(bic)
    return BreakFit(
        dates.tolist(), number, ssr, bic, size, sample.span(), sizes.tolist(), fit, cov, n_breaks is None
    )


def _by_number(values: Array) -> Data:
    return pd.Series(values).rename_axis("breaks") if values.ndim == 1 else values
