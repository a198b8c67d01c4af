"""Finite autoregressions and moving averages that stand in for a stationary process, and what they miss."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_count
from tslearn.core.display import Result, Summary
from tslearn.core.style import axes_or_new
from tslearn.processes.arma import ARMA, as_arma
from tslearn.processes.polynomials import MAX_DEGREE
from tslearn.processes.prediction import durbin_levinson

__all__ = ["ar_approximation", "ma_approximation"]


@dataclass(frozen=True, repr=False, eq=False)
class Approximation(Result):
    """The approximating `.model`, and in `.mse` the mean squared error at each order from 0 to its own."""

    model: ARMA
    mse: Array
    kind: str

    def _summary(self) -> Summary:
        table = pd.DataFrame({"mse": self.mse}).rename_axis(columns="order")
        formula = "vₙ − σ²" if self.kind == "AR" else "σ² Σ ψⱼ² over j > n"
        notes: dict[str, object] = {
            "Model": self.model,
            "mse": f"{formula} at order n, where σ² is the variance of the Wold innovation",
        }
        return Summary(f"{self.kind}({len(self.mse) - 1}) approximation", table, notes)

    def plot(self, ax: Any = None) -> Any:
        """Draw the error against the order, and return the axes."""
        ax = axes_or_new(ax)
        ax.plot(self.mse, marker="o", label=f"{self.kind} approximation")
        ax.set(xlabel="order", ylabel="mean squared error")
        ax.locator_params(axis="x", integer=True)
        ax.legend()
        return ax


def _above_rounding(mse: Array, variance: float) -> Array:
    """Each error is a difference of variances, so one that is tiny beside γ₀ cannot be told from zero."""
    return np.where(mse > 1e-14 * variance, mse, 0.0)


def ar_approximation(process: ARMA, lags: int) -> Approximation:
    """The AR(n) from projecting the process on n = `lags` of its own lags.

    Its error is the mean squared gap between that forecast and the one from the whole past: vₙ − σ², where
    vₙ is the Durbin-Levinson variance and σ² that of the Wold innovation.

    Returns
    -------
    Approximation
        `.model`, which matches γ₀, …, γₙ and is stationary; `.mse` at orders 0 to n; `.plot()`.

    Examples
    --------
    >>> ts.ar_approximation(ts.ARMA(ma=[-1.0]), lags=3).mse.round(3)
    array([1.   , 0.5  , 0.333, 0.25 ])
    """
    process = as_arma(process, "process")
    best = durbin_levinson(process.autocovariance(as_count(lags, "lags", most=MAX_DEGREE)))
    model = ARMA(ar=best.coef, sigma2=best.mse[-1], mean=process.mean)
    return Approximation(model, _above_rounding(best.mse - process.fundamental().sigma2, best.mse[0]), "AR")


def ma_approximation(process: ARMA, lags: int) -> Approximation:
    """The MA(n) from cutting the Wold form after n = `lags` lags.

    Its error is the variance of what is cut off, σ² Σ ψⱼ² over j > n. The weights are those of the
    fundamental twin, but the shortened polynomial need not be invertible.

    Returns
    -------
    Approximation
        `.model`, with weights ψ₁, …, ψₙ and the innovation variance; `.mse` at orders 0 to n; `.plot()`.

    Examples
    --------
    >>> ts.ma_approximation(ts.ARMA(ar=[0.5]), lags=2).mse.round(4)
    array([0.3333, 0.0833, 0.0208])
    """
    wold = as_arma(process, "process").fundamental()
    psi = wold.impulse_response(as_count(lags, "lags", most=MAX_DEGREE))
    variance = wold.autocovariance(0)[0]
    mse = _above_rounding(variance - wold.sigma2 * np.cumsum(psi**2), variance)
    return Approximation(ARMA(ma=psi[1:], sigma2=wold.sigma2, mean=wold.mean), mse, "MA")
