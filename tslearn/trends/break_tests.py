"""Tests for one break in a regression: at a known date (Chow), and at an unknown one (sup-Wald)."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, Seed, as_count, as_level, as_rng
from tslearn.core.covariance import Cov, Omega, as_estimator, is_classical
from tslearn.core.dates import show_date
from tslearn.core.display import Summary
from tslearn.core.inference import HypothesisTest
from tslearn.core.reference import Student, describe_wald
from tslearn.core.sample import Data, Sample
from tslearn.core.style import axes_or_new, drawable
from tslearn.trends.break_data import StableFit, fit_without_break
from tslearn.trends.running_wald import running_wald
from tslearn.trends.sup_wald_law import MOST_RESTRICTIONS, SupWaldLaw, as_trim
from tslearn.trends.wald_paths import (
    SimulatedLaw,
    fall_in_ssr,
    has_fixed_smoothing,
    robust_wald,
    simulate_law,
)

__all__ = ["chow_test", "sup_wald"]


def _require_identified(fit: StableFit, first: int, last: int) -> None:
    """The shortest old regime and the shortest new one must each determine the coefficients."""
    index, m = fit.equation.outcome.index, len(fit.names)
    for rows, words in ((slice(first), "up to"), (slice(last, None), "after")):
        q, date = fit.q[..., rows, :], show_date(index[(rows.stop or last) - 1])
        if np.linalg.eigvalsh(q.mT @ q).min() < 1e-12:
            raise ValueError(
                f"The {m} regressors are collinear {words} {date}. Drop any that is constant there, such as "
                "a dummy, or keep the break further from that end of the sample."
            )


def _wald_path(fit: StableFit, sizes: Array, cov: Cov) -> tuple[Array, Omega]:
    """The statistics (..., dates) for old regimes of these sizes, and Ω̂ at the largest or the last."""
    _require_identified(fit, sizes[0], sizes[-1])
    q, e, (n, m) = fit.q, fit.residuals, fit.q.shape[-2:]
    fall, total = fall_in_ssr(q, e, sizes), np.sum(e**2, axis=-2)
    for *_, j in np.argwhere(fall >= (1 - 1e-12) * total)[:1]:
        date = show_date(fit.equation.outcome.index[sizes[j] - 1])
        raise ValueError(f"With a break after {date} the fit is perfect, so there is nothing to test.")
    if is_classical(cov):
        variance = (total - fall) / (n - 2 * m)
        words = f"classical: one error variance for both regimes, divisor T − {2 * m}"
        return fall / variance, Omega(variance, words, Student(n - 2 * m))
    cov = as_estimator(cov)
    path = running_wald(q, e, sizes, cov._lag_weights(n, 2 * m))
    refit = np.flatnonzero(np.isnan(path).reshape(-1, len(sizes)).any(axis=0))
    if len(refit) > 1:
        fit.require_short("With this cov and these data, the search")
    for j in refit:
        path[..., j], omega = robust_wald(q, e, sizes[j], cov)
    shown = path.argmax() if path.ndim == 1 else len(sizes) - 1
    return path, omega if shown in refit[-1:] else robust_wald(q, e, sizes[shown], cov)[1]


def _size_of_old_regime(date: object, sample: Sample, m: int) -> int:
    if (row := sample.row_of(date)) is None:
        raise ValueError(
            f"date must be the last date of the old regime (for an array, its position from 0), but {date!r} "
            f"is not one date in the sample, {sample.span()}."
        )
    size = row + 1
    if min(size, sample.n_obs - size) <= m:
        raise ValueError(
            f"Each regime needs more than {m} observation(s), but a break after {date} leaves {size} and "
            f"{sample.n_obs - size}."
        )
    return size


def _null(fit: StableFit) -> str:
    return "no change in " + (", ".join(fit.names) if len(fit.names) > 1 else "the mean")


def chow_test(
    y: Data, date: Data, X: Data = None, cov: Cov = "classical", reps: int = 1999, rng: Seed = 0
) -> HypothesisTest:
    """Test β₁ = β₂ in a regression on an intercept and X, for a break at a date chosen in advance.

    W = d′V⁻¹d, where d = β̂₁ − β̂₂ and V estimates its variance. With `cov="classical"` this is
    (T − 2m)(SSR₀ − SSR₁)/SSR₁, or m times Chow's F statistic, for m coefficients.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, 1)
    date : a date
        The last date of the old regime; for an array, its position from 0.
    X, cov, reps, rng
        As for `sup_wald`.

    Returns
    -------
    HypothesisTest
        `.stat` in Wald form, and `.pvalue`.

    Examples
    --------
    >>> round(ts.chow_test(ts.load("nile")["volume"], "1898").stat, 2)
    75.93
    """
    cov, fit = as_estimator(cov), fit_without_break(y, X)
    reps, rng = as_count(reps, "reps", least=99), as_rng(rng)
    sample, m = fit.equation.outcome, len(fit.names)
    sizes = np.array([_size_of_old_regime(date, sample, m)])
    path, omega = _wald_path(fit, sizes, cov)
    stat = path[..., 0]
    if has_fixed_smoothing(cov):
        law = simulate_law(cov, omega, sizes, sample.n_obs, m, reps, rng)
        pvalue, reference = law.pvalue(stat), str(law)
    else:
        pvalue, reference = omega.reference.pvalue(stat, m), describe_wald(omega.reference, m)
    notes: dict[str, object] = {
        "Old regime ends": show_date(sample.index[sizes[0] - 1]),
        "Variance": omega.description,
    }
    label = fit.equation.per_sample
    title = "Chow test, Wald form"
    return HypothesisTest(title, label(stat), label(pvalue), _null(fit), reference, sample.span(), notes)


@dataclass(frozen=True, repr=False, eq=False)
class SupWald(HypothesisTest):
    """`.stat` is the largest value of `.path`, reached when the old regime ends at `.date`."""

    date: Data = field(kw_only=True)
    path: Data = field(kw_only=True)
    _dates: pd.Index = field(kw_only=True)
    _law: SupWaldLaw | SimulatedLaw = field(kw_only=True)

    def critical_value(self, level: float = 0.05) -> float:
        """The value of the statistic at which the p-value equals `level`."""
        return self._law.critical_value(as_level(level))

    def plot(self, ax: Any = None) -> Any:
        """Draw the statistic at each candidate date against the 5% critical value of its maximum."""
        if np.size(self.stat) > 1:
            raise ValueError("plot shows one series. Test one column.")
        ax = axes_or_new(ax)
        ax.plot(drawable(self._dates), np.ravel(self.path), label="at each date")
        ax.axhline(self.critical_value(), color="C4", linestyle="--", label="5% value for the maximum")
        ax.set(xlabel="last date of the old regime", ylabel="Wald statistic", ylim=(0, None))
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        summary = super()._summary()
        dates = [show_date(date) for date in np.ravel(np.asarray(self.date, dtype=object))]
        table = summary.table.assign(
            **{"5% critical": f"{self.critical_value():.2f}", "old regime ends": dates}
        )
        return replace(summary, table=table)


def sup_wald(
    y: Data, X: Data = None, trim: float = 0.15, cov: Cov = "classical", reps: int = 1999, rng: Seed = 0
) -> SupWald:
    """Test for a break at an unknown date by sup W = maxₖ W(k), the largest statistic of `chow_test`.

    The old regime has from ⌊trim × T⌋ to T − ⌊trim × T⌋ observations. All m coefficients may change. With
    stationary regressors the statistic tends to sup B(r)′B(r)/(r(1 − r)) for an m-dimensional bridge B.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, 1)
    X : (T,), (T, k), a stack (..., T, k), or None
        Regressors besides the intercept. None tests for a shift in the mean.
    trim : float
        The share of the sample left out of the search at each end.
    cov : "classical", "white", or an estimator such as `HAC`
        It is applied afresh at each date, to the residuals of the two regimes. The p-value is that of the
        limit law, except with `EWC`, the periodogram estimators and `HAC(fixed_b=True)`. Their laws are
        simulated, which takes a second or two for each coefficient. The search takes time proportional to
        T², unless there are few regressors and `cov` is a name or a `HAC` with fixed weights (no
        prewhitening, and no bandwidth fitted to the data).
    reps, rng : int, seed or Generator
        For a simulated law only.

    Returns
    -------
    SupWald
        `.stat` in Wald form (m times the F form), `.pvalue`, `.date` (the last of the old regime; for an
        array, its position from 0), `.path`, `.critical_value(level)` and `.plot()`.

    Examples
    --------
    >>> test = ts.sup_wald(ts.load("nile")["volume"])
    >>> print(round(test.stat, 2), test.date)
    75.93 1898
    """
    cov, trim, fit = as_estimator(cov), as_trim(trim), fit_without_break(y, X)
    reps, rng = as_count(reps, "reps", least=99), as_rng(rng)
    sample, label = fit.equation.outcome, fit.equation.per_sample
    n, m = sample.n_obs, as_count(len(fit.names), "The number of coefficients", most=MOST_RESTRICTIONS)
    sample.require_obs(int(np.ceil((m + 1) / trim - 1e-9)), f"With {m} coefficient(s), trim={trim:g}")
    shortest = int(trim * n + 1e-9)
    sizes = np.arange(shortest, n - shortest + 1)
    path, omega = _wald_path(fit, sizes, cov)
    simulated = has_fixed_smoothing(cov)
    law = simulate_law(cov, omega, sizes, n, m, reps, rng) if simulated else SupWaldLaw(m, trim)

    stat, dates = path.max(axis=-1), sample.index[sizes - 1]
    best = path.argmax(axis=-1)
    notes: dict[str, object] = {
        "Search": f"old regime ends from {show_date(dates[0])} to {show_date(dates[-1])}",
        "Variance": omega.description,
    }
    if fit.has_trend:
        notes["Warning"] = "the regressors include a trend, so the reference law does not apply"
    return SupWald(
        "Sup-Wald test for a break",
        label(stat),
        label(law.pvalue(stat)),
        _null(fit),
        str(law),
        sample.span(),
        notes,
        date=label(dates.to_numpy()[best]) if best.ndim else dates.tolist()[best],
        path=_label_path(path, sample, dates),
        _dates=dates,
        _law=law,
    )


def _label_path(path: Array, sample: Sample, dates: pd.Index) -> Data:
    """Put the dates down the rows."""
    columns = path.mT if sample.values.shape[-1] > 1 else path[..., None]
    return sample.per_row(columns, dates) if columns.ndim == 2 else columns
