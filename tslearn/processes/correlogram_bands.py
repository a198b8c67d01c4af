"""The correlogram with standard errors, under three different null hypotheses."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, as_count, as_level
from tslearn.core.display import FromSample, Summary
from tslearn.core.reference import normal_critical_value
from tslearn.core.sample import Data, Span
from tslearn.core.style import axes_or_new
from tslearn.processes.correlogram import read_for_lags, sample_autocovariances

__all__ = ["correlogram"]

_NULLS = {
    "iid": "independent observations, 1/√T",
    "robust": "a martingale difference, which may be conditionally heteroskedastic",
    "bartlett": "at lag j, an MA(j − 1) with independent shocks (Bartlett's formula)",
}


def _robust_se(y: Array, max_lag: int) -> Array:
    """√(Σ zₜ² z²ₜ₋ⱼ) / Σ zₜ² at lags 1 to max_lag, where z = y − ȳ has shape (..., T, k)."""
    squares = (y - y.mean(axis=-2, keepdims=True)) ** 2
    w = squares / squares.sum(axis=-2, keepdims=True)
    sums = [(w[..., j:, :] * w[..., :-j, :]).sum(axis=-2) for j in range(1, max_lag + 1)]
    return np.sqrt(np.stack(sums, axis=-2))


@dataclass(frozen=True, repr=False, eq=False)
class Correlogram(FromSample):
    """The result of `correlogram`: `.acf` and its `.se` at lags 1 to max_lag, labelled like the data."""

    acf: Data
    se: Data
    bands: str
    sample: Span

    def plot(self, ax: Any = None, level: float = 0.05) -> Any:
        """Draw the autocorrelations of one series, and the band about zero that holds each under the null."""
        if np.size(self.acf) != len(self.acf) or np.ndim(self.acf) > 2:
            raise ValueError("The plot shows one series. Compute the correlogram of a single column.")
        rho, half = np.ravel(self.acf), normal_critical_value(as_level(level)) * np.ravel(self.se)
        ax, lags = axes_or_new(ax), np.arange(1, len(rho) + 1)
        ax.bar(lags, 2 * half, 1.0, -half, color="grey", alpha=0.2, linewidth=0)
        ax.axhline(0, color="grey", linewidth=0.8)
        ax.vlines(lags, 0, rho)
        ax.plot(lags, rho, "o", markersize=4)
        ax.use_sticky_edges = False
        ax.locator_params(axis="x", integer=True)
        ax.set(xlabel="lag", ylabel="autocorrelation")
        return ax

    def _summary(self) -> Summary:
        first = (0,) * (np.ndim(self.acf) - 2)
        rho, se = (pd.DataFrame(np.asarray(x)[first]).iloc[:, 0].to_numpy() for x in (self.acf, self.se))
        table = pd.DataFrame({"acf": rho, "se": se}, pd.RangeIndex(1, len(rho) + 1, name="lag"))
        count = np.size(self.acf) // len(rho)
        title = "Correlogram" if count == 1 else f"Correlogram (the first of {count} series)"
        return Summary(title, table, {"Null": _NULLS[self.bands], "Divisor": "T", "Sample": self.sample})


def correlogram(y: Data, max_lag: int, bands: str = "iid") -> Correlogram:
    """The sample autocorrelations ρ̂ⱼ = γ̂ⱼ/γ̂₀ of each column at lags 1 to max_lag, with standard errors.

    Parameters
    ----------
    bands : {"iid", "robust", "bartlett"}
        The null hypothesis under which ρ̂ⱼ is approximately N(0, se²). With zₜ = yₜ − ȳ:

        - "iid": independent observations; se² = 1/T.
        - "robust": a martingale difference with finite fourth moments; se² = Σ zₜ²z²ₜ₋ⱼ / (Σ zₜ²)².
        - "bartlett": an MA(j − 1) with independent shocks; se² = (1 + 2ρ̂₁² + … + 2ρ̂²ⱼ₋₁)/T.

    Returns
    -------
    Correlogram
        With `.acf`, `.se` and `.plot()`. Unlike `acf`, it leaves out lag 0.

    Examples
    --------
    >>> result = ts.correlogram([1, 2, 3, 4, 5], 2, bands="bartlett")
    >>> result.acf.round(2), result.se.round(2)
    (array([ 0.4, -0.1]), array([0.45, 0.51]))
    """
    bands, max_lag = as_choice(bands, "bands", _NULLS), as_count(max_lag, "max_lag", least=1)
    sample, lags = read_for_lags(y, max_lag)
    sample.require_variation()
    gamma = sample_autocovariances(sample.values, max_lag)
    rho = gamma[..., 1:, :] / gamma[..., :1, :]
    if bands == "robust":
        se = _robust_se(sample.values, max_lag)
    else:
        earlier = (rho**2).cumsum(axis=-2) - rho**2 if bands == "bartlett" else np.zeros_like(rho)
        se = np.sqrt((1 + 2 * earlier) / sample.n_obs)
    return Correlogram(sample.per_row(rho, lags[1:]), sample.per_row(se, lags[1:]), bands, sample.span())
