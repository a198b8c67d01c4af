"""An autoregression with ARCH errors, by Gaussian quasi-maximum likelihood."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize

from tslearn.core.arguments import Array, as_count
from tslearn.core.covariance import Cov, as_estimator
from tslearn.core.display import Summary
from tslearn.core.inputs import as_single_series
from tslearn.core.least_squares import fits_perfectly, lag_matrix, orthonormalise
from tslearn.core.sample import Data, Sample
from tslearn.core.style import axes_or_new, drawable, time_label
from tslearn.estimation.likelihood import (
    LikelihoodFit,
    distinct_heights,
    label_estimates,
    likelihood_covariance,
    search_warnings,
)

__all__ = ["fit_arch"]

_FLOOR = 1e-8  # the least a₀, as a share of the variance of the least-squares residuals


def _arch_likelihood(beta: Array, a: Array, y: Array, x: Array) -> tuple[Array, Array, Array]:
    """ℓₜ, εₜ and hₜ = a₀ + Σ aⱼε²ₜ₋ⱼ at the dates that have all their lags."""
    e = y - x @ beta
    h = a[0] + np.convolve(e[:-1] ** 2, a[1:], "valid")
    e = e[len(a) - 1 :]
    return -(np.log(2 * np.pi * h) + e**2 / h) / 2, e, h


def _arch_scores(beta: Array, a: Array, y: Array, x: Array) -> Array:
    """∂ℓₜ/∂(β, a) = (εₜ²/hₜ − 1)/(2hₜ) ∂hₜ/∂(β, a) + (εₜxₜ/hₜ, 0)."""
    m, all_e = len(a) - 1, (y - x @ beta)[:, None]
    _, e, h = _arch_likelihood(beta, a, y, x)
    by_beta = -2 * a[1:] @ lag_matrix(all_e * x, m).reshape(len(h), m, -1)
    slopes = np.column_stack([by_beta, np.ones_like(h), lag_matrix(all_e**2, m)])
    scores = ((e**2 / h - 1) / (2 * h))[:, None] * slopes
    scores[:, : len(beta)] += (e / h)[:, None] * x[m:]
    return scores


@dataclass(frozen=True, repr=False, eq=False)
class ARCHFit(LikelihoodFit):
    """The result of `fit_arch`."""

    residuals: Data
    variance: Data
    optima: tuple[float, ...]
    _orders: tuple[int, int]
    _data: Sample

    def plot(self, ax: Any = None) -> Any:
        """The residuals between bands of two conditional standard deviations."""
        ax, dates, band = (
            axes_or_new(ax),
            drawable(self._data.index[-self.n_obs :]),
            2 * np.sqrt(self.variance),
        )
        ax.fill_between(dates, -band, band, color="C1", alpha=0.35, linewidth=0, label="±2√h")
        ax.plot(dates, self.residuals, color="C0", linewidth=1, label="residual")
        ax.set(xlabel=time_label(self._data.index), ylabel="residual")
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        notes = {
            "Conditional variance": "h[t] = a0 + Σ aj ε[t−j]², with all a ≥ 0",
            "Log-likelihood": f"{self.loglik:.2f}, conditional on {sum(self._orders)} earlier values",
        }
        return self._report(
            "AR({}) with ARCH({}) errors by Gaussian likelihood".format(*self._orders), **notes
        )


def _standardise(y: Array, p: int, m: int, names: list[str]) -> tuple[Array, Array, float, Array, Array]:
    """The search's data: least-squares residuals over their s.d., orthonormal regressors, and that s.d.

    Then `origin` and `back`, for which a point θ of the search is origin + back θ in the units of y.
    """
    centre, k = y.mean(), p + 1
    z = y - centre
    q, r = orthonormalise(np.column_stack([np.ones(len(z) - p), lag_matrix(z, p)]), names)
    residuals = z[p:] - q @ (q.T @ z[p:])
    if fits_perfectly(z[p:], residuals).any():
        raise ValueError("The fit is perfect, so there is no likelihood. Is y an exact trend or cycle?")
    scale, root_n, back = residuals.std(), np.sqrt(len(q)), np.eye(len(names))
    back[:k, :k], back[k, k] = scale * root_n * np.linalg.inv(r), scale**2
    back[0] -= centre * back[1:k].sum(axis=0)
    origin = back @ np.r_[q.T @ z[p:, 0] / (scale * root_n), np.zeros(m + 1)]
    origin[0] += centre
    return residuals[:, 0] / scale, q * root_n, scale, origin, back


def _search(y: Array, x: Array, beta: Array, m: int, max_iter: int) -> list[Any]:
    """Climb from weak, middling and strong ARCH, on data whose residuals have unit variance."""
    k = len(beta)

    def cost(theta: Array) -> tuple[float, Array]:
        arguments = (theta[:k], theta[k:], y, x)
        return -_arch_likelihood(*arguments)[0].mean(), -_arch_scores(*arguments).mean(axis=0)

    bounds = [(None, None)] * k + [(_FLOOR, None)] + [(0, None)] * m
    options = {"maxiter": max_iter, "ftol": 1e-14, "gtol": 1e-7}
    starts = (np.r_[beta, 1 - total, np.full(m, total / m)] for total in (0.05, 0.4, 0.9))
    found = (
        optimize.minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        for start in starts
    )
    return sorted(found, key=lambda peak: peak.fun)


def _hessian(theta: Array, y: Array, x: Array) -> Array:
    """Differentiate the scores by an imaginary step, which suffers no cancellation and crosses no bound."""
    k, points = x.shape[1], theta + 1e-20j * np.eye(len(theta))
    return np.array([_arch_scores(z[:k], z[k:], y, x).sum(axis=0).imag * 1e20 for z in points])


def fit_arch(y: Data, order: int = 1, lags: int = 0, cov: Cov = "white", max_iter: int = 500) -> ARCHFit:
    """Fit yₜ = c + Σ φⱼyₜ₋ⱼ + εₜ with Var(εₜ | past) = hₜ = a₀ + a₁ε²ₜ₋₁ + … + aₘε²ₜ₋ₘ.

    It maximises −½ Σ (log 2πhₜ + εₜ²/hₜ) over a₀ > 0 and aⱼ ≥ 0, given the first lags + order observations.

    Parameters
    ----------
    y : (T,)
    order : int
        The number m of lagged squares.
    lags : int
        The order of the autoregression for the mean.
    cov : "white", "classical", or an estimator such as `HAC`
        The sandwich, or the inverse of the negative Hessian, which is right if εₜ/√hₜ is normal.
    max_iter : int

    Returns
    -------
    ARCHFit
        `.coef` (intercept, lags, a0, a1, …), `.se` and the tests of `ols`; `.loglik`; `.residuals` and their
        conditional `.variance`; `.plot()`; `.converged`, `.at_boundary`, `.optima` and `.warnings`.

    Examples
    --------
    >>> y = np.random.default_rng(0).normal(size=20_000)
    >>> for t in range(1, len(y)):
    ...     y[t] *= np.sqrt(1 + 0.5 * y[t - 1] ** 2)
    >>> ts.fit_arch(y).coef[1:].round(1)
    array([1. , 0.5])
    """
    sample, cov = as_single_series(y, "y"), as_estimator(cov)
    m, p = as_count(order, "order", least=1, most=50), as_count(lags, "lags", most=50)
    sample.require_obs(2 * (p + m) + 3, f"An AR({p}) with ARCH({m}) errors")
    sample.require_variation()
    names = ["intercept", *(f"lag {j}" for j in range(1, p + 1)), *(f"a{j}" for j in range(m + 1))]

    (outcome, x, scale, origin, back), k = _standardise(sample.values, p, m, names), p + 1
    peaks = _search(outcome, x, np.zeros(k), m, as_count(max_iter, "max_iter", least=1))
    theta = peaks[0].x
    scores, hessian = _arch_scores(theta[:k], theta[k:], outcome, x), _hessian(theta, outcome, x)
    inner, omega = likelihood_covariance(scores, hessian, cov)
    _, e, h = _arch_likelihood(theta[:k], theta[k:], outcome, x)
    bound = np.r_[np.zeros(k, bool), theta[k:] <= _FLOOR]
    converged = bool(np.abs(scores.mean(axis=0)[~bound]).max() < 1e-4 and peaks[0].status != 1)
    finished = [peak for peak in peaks if peak.status != 1 or peak is peaks[0]]
    optima = distinct_heights([-len(h) * (peak.fun + np.log(scale)) for peak in finished])
    notes = [f"{names[j]} is at its bound of zero, where the usual tests fail" for j in np.flatnonzero(bound)]
    if theta[k + 1 :].sum() >= 1:
        notes.append("the ARCH coefficients add up to 1 or more, so the variance of the errors is infinite")
    dates = sample.index[p + m :]
    return ARCHFit(
        *label_estimates(origin + back @ theta, back @ inner @ back.T, names, sample.columns is not None),
        names,
        sample.span(p + m),
        omega,
        optima[0],
        converged,
        bool(bound.any()),
        (*notes, *search_warnings(converged, optima, inner)),
        sample.per_row(scale * e[:, None], dates),
        sample.per_row(scale**2 * h[:, None], dates),
        optima,
        (p, m),
        sample,
    )
