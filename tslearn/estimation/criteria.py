"""Information criteria, and the choice of an autoregression's order on one common sample."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, as_count, check_fits_in_memory
from tslearn.core.display import FromSample, Summary, table_by_series
from tslearn.core.factorisation import side_by_side
from tslearn.core.inputs import as_sample
from tslearn.core.least_squares import fits_perfectly, lag_matrix, orthonormalise
from tslearn.core.sample import Data, Sample, Span
from tslearn.core.style import axes_or_new
from tslearn.estimation.deterministic import Deterministic, read_deterministic

__all__ = ["select_lags"]

CRITERIA = ("aic", "bic", "hq")


def penalty(criterion: str, n: int) -> float:
    """T g(T): what one more coefficient adds to −2 log-likelihood."""
    costs = {"aic": 2.0, "bic": np.log(n), "hq": 2 * np.log(np.log(n))}
    return float(costs[as_choice(criterion, "criterion", CRITERIA)])


def information_criterion(log_variance: Array, n_params: Array | int, n: int, criterion: str) -> Array:
    """log σ̂² + k g(T). For a system, pass log det Σ̂ and the number of coefficients in all equations."""
    return log_variance + n_params * penalty(criterion, n) / n


def nested_variances(y: Array, x: Array, names: str) -> Array:
    """Σ̂ (divisor T) of y (..., T, m) on the first 0, 1, …, k columns of x, as (..., k + 1, m, m)."""
    q, _ = orthonormalise(x, names)
    explained = q.mT @ y  # row j is what column j adds to the columns before it
    residuals = y - q @ explained
    if fits_perfectly(y, residuals).any():
        raise ValueError("The longest model fits perfectly. Is a series an exact trend or an exact cycle?")
    gains = explained[..., :, None] * explained[..., None, :]
    parts = np.concatenate([gains, (residuals.mT @ residuals)[..., None, :, :]], axis=-3)
    return np.flip(np.flip(parts, axis=-3).cumsum(axis=-3), axis=-3) / y.shape[-2]


@dataclass(frozen=True, repr=False, eq=False)
class LagChoice(FromSample):
    """`.aic`, `.bic` and `.hq` at orders 0 to max_lag; `.best(criterion)` is the order that minimises one."""

    sample: Span
    _log_variance: Array  # (..., max_lag + 1, k)
    _terms: Deterministic
    _data: Sample

    @property
    def aic(self) -> Data:
        """Akaike's criterion at each order: T g(T) = 2."""
        return self._labelled("aic")

    @property
    def bic(self) -> Data:
        """Schwarz's criterion at each order: T g(T) = log T."""
        return self._labelled("bic")

    @property
    def hq(self) -> Data:
        """Hannan and Quinn's criterion at each order: T g(T) = 2 log log T."""
        return self._labelled("hq")

    def best(self, criterion: str = "bic") -> Data:
        """The order at which "aic", "bic" or "hq" is least, for each series."""
        return self._data.per_column(self._values(criterion).argmin(axis=-2))

    def plot(self, ax: Any = None) -> Any:
        """Each criterion against the order, with a dot at its minimum."""
        if self._log_variance[..., 0, :].size > 1:
            raise ValueError("plot shows one series. Pass one column to select_lags.")
        ax = axes_or_new(ax)
        for name in CRITERIA:
            values = self._values(name).ravel()
            ax.plot(values, marker="o", markevery=[values.argmin()], label=name.upper())
        ax.set(xlabel="order p", ylabel="criterion")
        ax.locator_params(axis="x", integer=True)
        ax.legend()
        return ax

    def _values(self, criterion: str) -> Array:
        orders = np.arange(self._log_variance.shape[-2])[:, None]
        return information_criterion(self._log_variance, orders, self.sample.n_obs, criterion)

    def _labelled(self, criterion: str) -> Data:
        values = self._values(criterion)
        return self._data.per_row(values, pd.RangeIndex(values.shape[-2], name="order"))

    def _summary(self) -> Summary:
        notes: dict[str, object] = {
            "Criterion": "log(SSR/T) + p g(T), with T g(T) = 2 (AIC), log T (BIC) or 2 log log T (HQ)",
            "Deterministic terms": self._terms,
            "Common sample": self.sample,
        }
        max_lag = self._log_variance.shape[-2] - 1
        if self._log_variance.size > max_lag + 1:
            orders = table_by_series({name.upper(): self.best(name) for name in CRITERIA})
            return Summary(f"Order chosen, from 0 to {max_lag}", orders, notes)
        table = pd.DataFrame({name.upper(): self._values(name).ravel() for name in CRITERIA})
        notes = {"Chosen": ", ".join(f"{name} {p}" for name, p in table.idxmin().items()), **notes}
        if max_lag and table.idxmin().max() == max_lag:
            notes["Warning"] = "a criterion is least at max_lag; try a larger one"
        return Summary("Information criteria", table.rename_axis(columns="p"), notes)


def select_lags(
    y: Data, max_lag: int, trend: str = "c", steps: Data = None, seasons: int | None = None
) -> LagChoice:
    """IC(p) = log(SSRₚ/T) + p g(T) for autoregressions of order 0 to max_lag, for each column of y.

    The first max_lag observations serve only as lags, so every order explains the same T values.
    T g(T) is 2 for AIC, log T for BIC, and 2 log log T for Hannan and Quinn's criterion.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    max_lag : int
    trend, steps, seasons
        The deterministic terms, as for `fit_ar`. Every order has them, and they are not counted in p.

    Returns
    -------
    LagChoice
        `.best(criterion)`; `.aic`, `.bic` and `.hq` by order; `.sample`; `.plot()`.

    Examples
    --------
    >>> ts.select_lags(ts.ARMA(ar=[0.5, 0.3]).simulate(500, rng=0), max_lag=8).best("bic")
    2
    """
    sample, max_lag = as_sample(y, "y"), as_count(max_lag, "max_lag")
    terms = read_deterministic(sample, trend, steps, seasons)
    d = len(terms.names)
    sample.require_obs(2 * max_lag + d + 3, f"max_lag={max_lag}")
    sample.require_variation()
    check_fits_in_memory("The regressors", sample.values.size, max_lag + d)
    z = sample.separate
    x = side_by_side(terms.matrix(sample.n_obs)[max_lag:], lag_matrix(z, max_lag))
    variances = nested_variances(z[..., max_lag:, :], x, "The lags of y and the deterministic terms")
    return LagChoice(sample.span(max_lag), np.log(variances[..., d:, 0, 0]).mT, terms, sample)
