"""The choice of a VAR's order on one common sample."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_count
from tslearn.core.display import Summary
from tslearn.core.inputs import as_sample
from tslearn.core.least_squares import least_squares
from tslearn.core.sample import Data, plain
from tslearn.estimation.criteria import LagChoice, information_criterion, nested_variances
from tslearn.estimation.deterministic import read_deterministic
from tslearn.structural.multivariate import require_random_errors
from tslearn.structural.recursions import REGRESSORS, var_regressors
from tslearn.structural.var import require_room

__all__ = ["select_var_lags"]


@dataclass(frozen=True, repr=False, eq=False)
class VARLagChoice(LagChoice):
    """`.aic`, `.bic` and `.hq` at orders 0 to max_lag; `.best(criterion)` is the order that minimises one."""

    def best(self, criterion: str = "bic") -> Data:
        """The order at which "aic", "bic" or "hq" is least, for each sample."""
        return plain(self._values(criterion)[..., 0].argmin(axis=-1))

    def _values(self, criterion: str) -> Array:
        counts = self._data.values.shape[-1] ** 2 * np.arange(self._log_variance.shape[-2])[:, None]
        return information_criterion(self._log_variance, counts, self.sample.n_obs, criterion)

    def _labelled(self, criterion: str) -> Data:
        values = self._values(criterion)[..., 0]
        return values if self._data.columns is None else pd.Series(values).rename_axis("order")

    def _summary(self) -> Summary:
        summary = super()._summary()
        formula = "log det Σ̂ + k²p g(T), with T g(T) = 2 (AIC), log T (BIC) or 2 log log T (HQ)"
        return replace(summary, conventions={**summary.conventions, "Criterion": formula})


def select_var_lags(
    Y: Data, max_lag: int, trend: str = "c", steps: Data = None, seasons: int | None = None
) -> VARLagChoice:
    """IC(p) = log det Σ̂ₚ + k²p g(T) for VARs of order 0 to max_lag in k series.

    The first max_lag observations serve only as lags, so every order explains the same T values.
    T g(T) is 2 for AIC, log T for BIC, and 2 log log T for Hannan and Quinn's criterion.

    Parameters
    ----------
    Y : (T, k) or a stack (..., T, k)
    max_lag : int
    trend, steps, seasons
        The deterministic terms, as for `fit_var`. Every order has them, and they are not counted.

    Returns
    -------
    VARLagChoice
        `.best(criterion)`; `.aic`, `.bic` and `.hq` by order; `.sample`; `.plot()`.

    Examples
    --------
    >>> growth = np.log(ts.load("lutkepohl_e1")).diff().loc[:"1978Q4"]
    >>> ts.select_var_lags(growth, max_lag=4).best("aic")
    2
    """
    data, max_lag = as_sample(Y, "Y"), as_count(max_lag, "max_lag")
    terms = read_deterministic(data, trend, steps, seasons)
    require_room(data, max_lag, len(terms.names))
    y, x = data.values[..., max_lag:, :], var_regressors(data.values, max_lag, terms.matrix(data.n_obs))
    require_random_errors(y, least_squares(y, x, REGRESSORS)[1])
    sigmas = nested_variances(y, x, REGRESSORS)[..., len(terms.names) :: y.shape[-1], :, :]
    return VARLagChoice(data.span(max_lag), np.linalg.slogdet(sigmas)[1][..., None], terms, data)
