"""Hamilton's regression filter: the cycle is the error of a forecast made some years earlier."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_count, check_fits_in_memory
from tslearn.core.factorisation import side_by_side
from tslearn.core.inputs import as_sample
from tslearn.core.least_squares import lag_matrix, least_squares
from tslearn.core.sample import Data
from tslearn.processes import polynomials
from tslearn.processes.trend_cycle import TrendCycle, split

__all__ = ["hamilton_filter"]


def _forecast_regression(y: Array, horizon: int, lags: int) -> tuple[Array, Array]:
    """Regress yₜ on 1, yₜ₋ₕ, …, yₜ₋ₕ₋ₚ₊₁, for y of shape (..., T, 1)."""
    outcome = y[..., horizon + lags - 1 :, :]
    past = lag_matrix(y, lags)[..., : outcome.shape[-2], :]
    x = side_by_side(np.ones_like(outcome), past)
    return least_squares(outcome, x, "The lags of y")


@dataclass(frozen=True, repr=False, eq=False)
class HamiltonFilter(TrendCycle):
    """The result of `hamilton_filter`. With several series, `.gain` and `.phase` have a column each."""

    coef: Data
    horizon: int
    lags: int

    def _response(self, omega: Array) -> Array:
        coef = np.asarray(self.coef)
        slopes = np.moveaxis(coef, -min(coef.ndim, 2), 0)[1:]
        value = 1 - np.exp(-1j * omega * self.horizon) * polynomials.evaluate(slopes, np.exp(-1j * omega))
        return np.moveaxis(value, range(coef.ndim - 1), range(1 - coef.ndim, 0))

    def _describe(self) -> tuple[str, dict[str, object]]:
        last = self.horizon + self.lags - 1
        return "Hamilton's regression filter", {
            "Trend": f"least-squares fit of y[t] on a constant and lags {self.horizon} to {last}",
            "Ends": f"the first {last} dates are lost",
        }


def hamilton_filter(y: Data, horizon: int, lags: int) -> HamiltonFilter:
    """Fit yₜ = β₀ + β₁yₜ₋ₕ + … + βₚyₜ₋ₕ₋ₚ₊₁ + cₜ. The fitted value is the trend, and the residual the cycle.

    Parameters
    ----------
    y : data of shape (T,), (T, k) or (..., T, k)
        Each column has a regression of its own.
    horizon, lags : int
        h and p. Hamilton suggests 8 and 4 for quarterly data: two years ahead, from one year of data.

    Returns
    -------
    HamiltonFilter
        With `.trend` and `.cycle`, dated by the outcome and NaN at the first h + p − 1 dates; `.coef`,
        intercept first; `.gain(omega)`, `.phase(omega)` and `.plot()`.

    Examples
    --------
    >>> gdp = 100 * np.log(ts.load("us_quarterly")["GDPC1"].loc[:"2016Q1"])
    >>> float(ts.hamilton_filter(gdp, horizon=8, lags=4).cycle.std().round(2))
    3.35
    """
    horizon, lags = as_count(horizon, "horizon", least=1), as_count(lags, "lags", least=1)
    sample = as_sample(y, "y")
    sample.require_obs(horizon + 2 * lags + 1, f"Hamilton's filter with horizon={horizon} and lags={lags}")
    sample.require_variation()
    check_fits_in_memory("The regressors", sample.values.size, lags + 1)
    series = sample.separate
    mean = series.mean(axis=-2, keepdims=True)
    coef, cycle = _forecast_regression(series - mean, horizon, lags)
    coef[..., :1, :] += mean * (1 - coef[..., 1:, :].sum(axis=-2, keepdims=True))
    names = pd.Index(["intercept", *(f"lag {horizon + j}" for j in range(lags))])
    fields = split(sample, cycle[..., 0].mT)
    return HamiltonFilter(*fields, sample.per_row(coef[..., 0].mT, names), horizon, lags)
