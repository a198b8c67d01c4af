"""An autoregression about a straight line, reported in terms of the line."""

from dataclasses import dataclass

import numpy as np

from tslearn.core.arguments import Array
from tslearn.core.covariance import Cov
from tslearn.core.display import Summary
from tslearn.core.inference import Estimates, inference_notes
from tslearn.core.sample import Data
from tslearn.estimation.autoregression import fit_ar
from tslearn.estimation.lag_fits import ARFit

__all__ = ["fit_trend_ar"]


def _line(coef: Array) -> tuple[Array, Array]:
    """a and μ from (c, δ, φ₁, …, φₚ) on the last axis, by solving φ(L)(a + μt) = c + δt."""
    c, delta, phi = coef[..., 0], coef[..., 1], coef[..., 2:]
    at_one = 1 - phi.sum(axis=-1)
    slope = delta / at_one
    return (c - slope * (phi @ np.arange(1, phi.shape[-1] + 1))) / at_one, slope


def _jacobian(coef: Array) -> Array:
    """The derivative of (a, μ, φ) with respect to (c, δ, φ)."""
    (level, slope), k = _line(coef), coef.shape[-1]
    j, phi = np.arange(1, k - 1), coef[..., 2:]
    at_one = 1 - phi.sum(axis=-1, keepdims=True)
    jacobian = np.zeros((*coef.shape, k)) + np.eye(k)
    jacobian[..., 1, 2:] = slope[..., None]
    jacobian[..., 1, :] /= at_one
    jacobian[..., 0, 2:] = level[..., None] - j * slope[..., None]
    jacobian[..., 0, :] = (jacobian[..., 0, :] - (phi @ j)[..., None] * jacobian[..., 1, :]) / at_one
    return jacobian


@dataclass(frozen=True, repr=False, eq=False)
class TrendARFit(Estimates):
    """`.coef` holds the line's level at t = 0, its slope, and the φⱼ. `.regression` gave them."""

    trend: Data
    cycle: Data
    regression: ARFit

    def _summary(self) -> Summary:
        notes = {"Time": "t = 1 at the first observation of y", **inference_notes(self._omega)}
        if self.regression._is_unstable:
            notes["Warning"] = "the fitted model is not stationary, so y does not return to this line"
        return Summary("Autoregression about a line", self._table(), {**notes, "Sample": self.sample})


def fit_trend_ar(y: Data, lags: int, cov: Cov = "classical") -> TrendARFit:
    """Fit φ(L)(yₜ − a − μt) = εₜ to each column of y, by least squares on 1, t and the lags of y.

    The regression's coefficient on t is δ = μφ(1), and converges at rate √T. The slope μ converges at rate
    T^(3/2). Standard errors are by the delta method, and mislead if a root of φ(z) is near 1.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    lags : int
    cov : "classical", "white", or an estimator such as `HAC`

    Returns
    -------
    TrendARFit
        `.coef` ("level", "slope", then lags), `.se` and the tests of `ols`; `.trend` and `.cycle`;
        `.regression`, the result of `fit_ar` with `trend="ct"`, which can forecast.

    Examples
    --------
    >>> y = 10 + 0.5 * np.arange(1, 20_001) + ts.ARMA(ar=[0.6]).simulate(20_000, rng=0)
    >>> ts.fit_trend_ar(y, lags=1).coef.round(1)
    array([10. ,  0.5,  0.6])
    """
    fit = fit_ar(y, lags, trend="ct", cov=cov)
    equation, coef = fit._equation, np.asarray(fit.coef)
    if (np.abs(1 - fit.ar.sum(axis=-1)) < 1e-10).any():
        raise ValueError("The fitted model has a unit root, so it has no trend line. Difference the data.")
    (level, slope), jacobian = _line(coef), _jacobian(coef)
    names = ["level", "slope", *fit.names[2:]]
    line = (level[..., None] + slope[..., None] * np.arange(1, equation.outcome.n_obs + 1))[..., None]
    return TrendARFit(
        equation.per_coefficient(np.concatenate([np.stack([level, slope], -1), fit.ar], -1), names),
        equation.per_pair(jacobian @ np.asarray(fit.covariance) @ jacobian.mT, names),
        names,
        fit.sample,
        fit._omega,
        equation.per_date(line),
        equation.per_date(equation.y - line),
        fit,
    )
