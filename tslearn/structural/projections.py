"""Local projections: impulse responses and multipliers from one regression for each horizon."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_count, as_flag, as_level, positions
from tslearn.core.covariance import Cov, as_estimator
from tslearn.core.display import Result, Summary
from tslearn.core.factorisation import side_by_side
from tslearn.core.inference import Estimates
from tslearn.core.regression import ols
from tslearn.core.sample import Data, Span, span_of
from tslearn.moments.anderson_rubin import anderson_rubin_set
from tslearn.moments.confidence_set import ConfidenceSet
from tslearn.moments.iv import iv
from tslearn.robust.hac import HAC
from tslearn.structural.projection_design import Design, read_design
from tslearn.structural.responses import Ranges, is_listed

__all__ = ["cumulative_multiplier", "local_projection"]


def _project(y: Array, x: Array, z: Array | None, w: Array | None, cov: Cov) -> Estimates:
    """yₜ₊ₕ = c + δ′wₜ + βxₜ + uₜ₊ₕ by least squares, or by IV with zₜ."""
    if z is not None:
        return iv(y, endog=x, instruments=z, exog=w, cov=cov)
    return ols(y, x if w is None else side_by_side(w, x), cov=cov)


def _cov_at(cov: Cov | None, h: int, n_obs: int) -> Cov:
    return HAC(lags=min(h + 1, n_obs - 1)) if cov is None else cov


def _hull(intervals: Data) -> Array:
    """The least interval that holds each set of a stack. An empty set gives NaN."""
    if intervals and isinstance(intervals[0], list):
        return np.array([_hull(each) for each in intervals])
    return np.array([intervals[0][0], intervals[-1][1]] if intervals else [np.nan, np.nan])


@dataclass(frozen=True, repr=False, eq=False)
class LocalProjection(Result):
    """`.coef` and `.se`, with a row for each horizon and a column for each outcome. `.sample` is at h = 0."""

    sample: Span
    _title: str
    _coef: Array  # (..., horizon + 1, k)
    _se: Array
    _omegas: list[list[Any]]
    _design: Design
    _cov: Cov | None
    _notes: dict[str, object]

    @property
    def coef(self) -> Data:
        """β̂ₕ for h = 0, …, horizon."""
        return self._design.outcome.per_row(self._coef, self._horizons)

    @property
    def se(self) -> Data:
        """The standard error of each β̂ₕ."""
        return self._design.outcome.per_row(self._se, self._horizons)

    @property
    def n_obs(self) -> Array:
        """The number of observations at each horizon."""
        return np.array([len(self._design.dates(h)) for h in self._horizons])

    @property
    def effective_f(self) -> Data:
        """The effective first-stage F at each horizon, with the variance of that horizon's regression.

        With one instrument it is the squared robust t statistic of the first stage.
        """
        stages = (iv(*self._iv_data(h, 0), cov=self._cov_at(h)).effective_f for h in self._horizons)
        values = np.stack(list(stages), axis=-1)
        return (
            pd.Series(values, self._horizons) if isinstance(self.coef, pd.Series | pd.DataFrame) else values
        )

    def bands(self, level: float = 0.05) -> Ranges:
        """Estimates plus and minus a critical value times `.se`, indexed [horizon, variable, shock]."""
        level, margin = as_level(level), self._se.copy()
        for h, i in np.ndindex(margin.shape[-2:]):
            margin[..., h, i] *= np.sqrt(self._omegas[h][i].reference.critical_value(level))
        return self._ranges(self._coef - margin, self._coef + margin, level, "from standard errors")

    def anderson_rubin_set(self, horizon: int, series: Data = 0, level: float = 0.05) -> ConfidenceSet:
        """The values of one response that the Anderson-Rubin test does not reject."""
        h = as_count(horizon, "horizon", most=len(self._horizons) - 1)
        i = positions(series, self._design.outcome.names, "series")[0]
        y, x, z, w = self._iv_data(h, i)
        if y.ndim == 2 and all(block is None or block.ndim == 2 for block in (x, z, w)):
            design = self._design  # labels, so that the set names its regressor and its dates
            dates = design.outcome.index[-design.y.shape[-2] :][design.dates(h)]
            return anderson_rubin_set(
                pd.DataFrame(y, dates),
                pd.DataFrame(x, dates, [design.impulse_name]),
                z,
                w,
                self._cov_at(h),
                level,
            )
        return anderson_rubin_set(y, x, z, w, self._cov_at(h), level)

    def weak_iv_bands(self, level: float = 0.05) -> Ranges:
        """The least intervals that hold the Anderson-Rubin sets. They are valid for weak instruments.

        A limit may be infinite. Both are NaN where several instruments disagree and the set is empty.
        """
        level, lower, upper = as_level(level), self._coef.copy(), self._coef.copy()
        self._iv_data(0, 0)
        for h, i in np.ndindex(lower.shape[-2:]):
            if self._se[..., h, i].any():  # the impulse's own effect on impact is 1 by construction
                ends = _hull(self.anderson_rubin_set(h, i, level).intervals)
                lower[..., h, i], upper[..., h, i] = ends[..., 0], ends[..., 1]
        return self._ranges(lower, upper, level, "Anderson-Rubin")

    def plot(self, ax: Any = None, *, level: float = 0.05, series: Data = None) -> Any:
        """A panel for each outcome, with its band. Returns the array of axes."""
        return self.bands(level).plot(ax, series=series)

    @property
    def _horizons(self) -> pd.Index:
        return pd.RangeIndex(self._coef.shape[-2], name="horizon")

    def _cov_at(self, h: int) -> Cov:
        return _cov_at(self._cov, h, len(self._design.dates(h)))

    def _iv_data(self, h: int, i: int) -> tuple[Array, Array, Array | None, Array | None]:
        if self._design.z is None:
            raise ValueError("This projection has no instrument, and so no first stage. Use .bands().")
        return self._design.at(h, i)

    def _ranges(self, lower: Array, upper: Array, level: float, how: str) -> Ranges:
        labels = np.asarray(self._horizons), self._design.outcome.names, [self._design.impulse_name]
        notes = {"Bands": f"{100 * (1 - level):g}%, pointwise, {how}", **self._notes}
        limits = lower[..., None], upper[..., None]
        return Ranges(self._coef[..., None], *labels, self._title, notes, *limits, level)

    def _summary(self) -> Summary:
        coef, se = (a.reshape(-1, *a.shape[-2:]).mean(axis=0) for a in (self._coef, self._se))
        table = pd.DataFrame(index=self._horizons)
        for i, name in enumerate(self._design.outcome.names):
            table[name], table[f"se ({name})"] = coef[:, i], se[:, i]
        if self._design.z is not None:
            table["effective F"] = np.median(
                np.reshape(np.asarray(self.effective_f), (-1, len(table))), axis=0
            )
        table["T"] = self.n_obs
        shown = {"Shown": "means over the stack (median F)"} if self._coef.ndim > 2 else {}
        listed = is_listed(np.asarray(self._horizons))
        return Summary(self._title, table[listed], {**shown, **self._notes})


def _estimate(title: str, design: Design, horizon: int, lags: int, cov: Cov | None) -> LocalProjection:
    coefs, errors, omegas = [], [], []
    for h in range(horizon + 1):
        cov_h = _cov_at(cov, h, len(design.dates(h)))
        try:
            fits = [_project(*design.at(h, i), cov_h) for i in range(design.y.shape[-1])]
        except ValueError as error:
            if "collinear" not in str(error):
                raise
            raise ValueError(
                f"The regressors at horizon {h} are collinear. The impulse and the instrument must not be "
                "among the current controls, and no series may be a lag or a combination of the others."
            ) from error
        coefs.append(np.stack([fit.coef[..., -1] for fit in fits], axis=-1))
        errors.append(np.stack([fit.se[..., -1] for fit in fits], axis=-1))
        omegas.append([fit._omega for fit in fits])
    sample, last = span_of(design.outcome.index[lags:][design.dates(0)]), omegas[-1][0]
    variance = f"{last.description}, at the last horizon"
    notes: dict[str, object] = {
        "Impulse": f"a unit of {design.impulse_name}" + ", summed like the outcome" * design.sum_x,
        "Outcome": "summed over horizons 0 to h" if design.sum_y else "at t + h",
        "Controls": f"an intercept and {design.w.shape[-1]} others, with {lags} lags of each series",
        "Variance": "Newey-West with h + 1 lags" if cov is None else variance,
        "Reference": last.reference.describe(),
        "Sample at h = 0": sample,
    }
    coef, se = np.stack(coefs, axis=-2), np.stack(errors, axis=-2)
    coef[(se == 0) & (np.abs(coef) < 1e-12 * np.abs(coef).max(axis=-2, keepdims=True))] = 0.0
    return LocalProjection(sample, title, coef, se, omegas, design, cov, notes)


def local_projection(
    Y: Data,
    impulse: Data,
    horizon: int,
    lags: int,
    *,
    instrument: Data = None,
    controls: Data = None,
    current: Data = None,
    cumulative: bool = False,
    lag_augment: bool = False,
    cov: Cov | None = None,
) -> LocalProjection:
    """Estimate yₜ₊ₕ = c + βₕxₜ + δ′wₜ + uₜ₊ₕ for h = 0, …, horizon: the response to a unit of x.

    The series may cover different spans. Each horizon uses every date that it can.

    Parameters
    ----------
    Y : (T,), (T, k) or a stack (..., T, k)
        The outcomes.
    impulse : (T,) or a stack (..., T, 1)
        x: a measured shock, or the series that the shock moves by 1. It may be one of the outcomes.
    lags : int
        wₜ holds this many lags of Y, the impulse, the instrument and `controls`, each series once.
    instrument : (T,), (T, m), a stack, or None
        With instruments for xₜ the estimator is two-stage least squares (LP-IV).
    controls, current : series, or None
        Further series whose lags are controls, and controls dated t: the series ordered before the impulse,
        a trend or dummies. The lags of `current` are not added.
    cumulative : bool
        Whether the outcome is yₜ + … + yₜ₊ₕ, which gives the response of the level if y is a difference.
    lag_augment : bool
        Whether to add one more lag, and by default use White's variance (Montiel Olea and Plagborg-Møller).
    cov : "classical", "white", an estimator such as `HAC`, or None
        By default Newey-West with h + 1 lags at horizon h.

    Returns
    -------
    LocalProjection
        `.coef` and `.se` (horizon + 1, k), `.n_obs`, `.bands(level)` and `.plot()`. With an instrument,
        `.effective_f`, `.weak_iv_bands(level)` and `.anderson_rubin_set(horizon, series, level)`.

    Examples
    --------
    >>> y = ts.ARMA(ar=[0.5], ma=[0.4]).simulate(50_000, rng=0)
    >>> ts.local_projection(y, y, horizon=3, lags=6).coef.round(1)[[0, 1, 3]]
    array([1. , 0.9, 0.2])
    """
    horizon, augment = as_count(horizon, "horizon"), as_flag(lag_augment, "lag_augment")
    lags, summed = as_count(lags, "lags") + augment, as_flag(cumulative, "cumulative")
    cov = as_estimator(cov) if cov is not None else "white" if augment else None
    given = {"Y": Y, "impulse": impulse, "instrument": instrument, "controls": controls, "current": current}
    title = (
        ("Lag-augmented local" if augment else "Local") + " projection" + " (IV)" * (instrument is not None)
    )
    return _estimate(title, read_design(given, horizon, lags, summed, False), horizon, lags, cov)


def cumulative_multiplier(
    Y: Data,
    policy: Data,
    instrument: Data,
    horizon: int,
    lags: int,
    *,
    controls: Data = None,
    current: Data = None,
    cov: Cov | None = None,
) -> LocalProjection:
    """Estimate Σⱼ yₜ₊ⱼ = c + mₕ Σⱼ gₜ₊ⱼ + δ′wₜ + uₜ₊ₕ, with sums over j = 0, …, h and instrument zₜ.

    mₕ is the cumulative response of y over that of the policy g, so the two must be in the same units.
    The arguments and the result are those of `local_projection`. Horizon h covers h + 1 periods.

    Examples
    --------
    >>> us = ts.load("ramey_zubairy2018")
    >>> trend = us.rgdp_pott6 * us.pgdp
    >>> y, g, news = us.rgdp / us.rgdp_pott6, us.ngov / trend, us.news / trend.shift()
    >>> ts.cumulative_multiplier(y, g, news, horizon=15, lags=4).coef[[7, 15]].round(2).tolist()
    [0.66, 0.71]
    """
    if instrument is None:
        raise ValueError("A multiplier needs an instrument. For a recursive scheme, pass the policy itself.")
    horizon, lags = as_count(horizon, "horizon"), as_count(lags, "lags")
    given = {"Y": Y, "policy": policy, "instrument": instrument, "controls": controls, "current": current}
    design, cov = read_design(given, horizon, lags, True, True), None if cov is None else as_estimator(cov)
    return _estimate("Cumulative multiplier (LP-IV)", design, horizon, lags, cov)
