"""ARMA models by exact Gaussian maximum likelihood."""

from dataclasses import dataclass

import numpy as np

from tslearn.core.arguments import Array, as_choice, as_count
from tslearn.core.covariance import Cov, as_estimator
from tslearn.core.display import Summary
from tslearn.core.inputs import as_single_series
from tslearn.core.sample import Data, Sample
from tslearn.estimation.arma_search import find_peaks, point_of, polynomials_at, profile_likelihood
from tslearn.estimation.criteria import penalty
from tslearn.estimation.forecasting import Forecast, forecast_sample
from tslearn.estimation.likelihood import (
    LikelihoodFit,
    distinct_heights,
    is_positive_definite,
    label_estimates,
    likelihood_covariance,
    numerical_derivatives,
    numerical_scores,
    search_warnings,
)
from tslearn.processes import polynomials
from tslearn.processes.arma import ARMA, as_arma
from tslearn.processes.banded import banded_root, standardised_errors

__all__ = ["fit_arma"]

_MAX_ORDER = 24


@dataclass(frozen=True, repr=False, eq=False)
class ARMAFit(LikelihoodFit):
    """The result of `fit_arma`."""

    model: ARMA
    residuals: Data
    optima: tuple[float, ...]
    _data: Sample

    @property
    def sigma2(self) -> float:
        """σ̂², the maximum likelihood estimate of the variance of εₜ."""
        return self.model.sigma2

    def criterion(self, criterion: str = "bic") -> float:
        """−2ℓ plus the "aic", "bic" or "hq" penalty on every parameter, σ² included."""
        return -2 * self.loglik + (len(self.names) + 1) * penalty(criterion, self.n_obs)

    def forecast(self, horizon: int) -> Forecast:
        """Exact forecasts from the end of the sample, taking the estimates as the truth."""
        return forecast_sample(self._data, self.model, horizon)

    def _summary(self) -> Summary:
        notes = {
            "Signs": "y[t] − mean = Σ ar (y[t−j] − mean) + ε[t] + Σ ma ε[t−j]",
            "σ²": f"{self.sigma2:.4g}",
            "Log-likelihood": f"{self.loglik:.2f}",
        }
        orders = f"{len(self.model.ar)}, {len(self.model.ma)}"
        return self._report(f"ARMA({orders}) by exact maximum likelihood", **notes)


def _derivatives(z: Array, estimate: Array, p: int, has_mean: bool) -> tuple[Array, Array, Array]:
    """Scores and Hessian in the coordinates (μ, search point, log σ²), and the coefficients' Jacobian."""

    def terms(x: Array) -> Array:
        phi, theta = polynomials_at(x[has_mean:-1], p)
        try:
            root = banded_root(phi, theta, len(z))
        except ValueError:
            return np.full(len(z), np.nan)
        u = standardised_errors(z - has_mean * x[0], phi, root)[:, 0]
        return -np.log(root[0]) - (x[-1] + u**2 / np.exp(x[-1])) / 2

    def coefficients(x: Array) -> Array:
        phi, theta = polynomials_at(x[has_mean:-1], p)
        return np.r_[x[:has_mean], -phi[1:], theta[1:]]

    step = np.full(len(estimate), min(1e-4, 0.03 / len(z)))  # near an MA unit root ℓ bends within 1/T
    step[:has_mean], step[-1] = 1e-3, 1e-4
    return *numerical_derivatives(terms, estimate, step), numerical_scores(coefficients, estimate, step)


def _root_warnings(model: ARMA) -> tuple[list[str], bool]:
    """Roots on the unit circle, and roots that cancel. Also whether there is one of the first kind."""
    ar, ma = (polynomials.inverse_roots(a) for a in (model.ar_polynomial, model.ma_polynomial))
    notes = []
    if (np.abs(ar) > 1 - 1e-4).any():
        notes.append("an AR root is at the unit circle, so standard errors fail; try differencing")
    if (np.abs(ma) > 1 - 1e-4).any():
        notes.append("an MA root is on the unit circle, so standard errors fail; is y overdifferenced?")
    at_boundary = bool(notes)
    # The distance is relative to the circle, near which a small gap between roots has a large effect.
    if (np.abs(ar[:, None] - ma) < 0.15 * np.abs(1 - ar[:, None].conj() * ma)).any():
        notes.append("an AR root nearly cancels an MA root; a model with fewer of each may do as well")
    return notes, at_boundary


def _is_still_rising(gradient: Array, hessian: Array) -> bool:
    """Whether one more Newton step would gain anything that matters."""
    return is_positive_definite(-hessian) and bool(gradient @ np.linalg.solve(-hessian, gradient) > 1e-3)


def _names(has_mean: bool, p: int, q: int) -> list[str]:
    names = ["mean"] * has_mean + [f"{kind} {j + 1}" for kind, k in (("ar", p), ("ma", q)) for j in range(k)]
    if not names:
        raise ValueError('There is nothing to estimate: raise p or q, or use trend="c".')
    return names


def _standardise(y: Array, has_mean: bool) -> tuple[Array, float, float]:
    """y less its mean, if the model has one, and over its root mean square; then those two."""
    centre = has_mean * y.mean()
    scale = np.sqrt(np.mean((y - centre) ** 2))
    return (y - centre) / scale, centre, scale


def _read_start(start: ARMA | None, p: int, q: int) -> Array | None:
    if start is None:
        return None
    if (len(as_arma(start, "start").ar), len(start.ma)) != (p, q) or not start.is_stationary:
        raise ValueError(f"start must be a stationary ARMA with {p} ar and {q} ma coefficients.")
    return point_of(start.ar_polynomial, start.fundamental().ma_polynomial)


def fit_arma(
    y: Data,
    p: int,
    q: int,
    trend: str = "c",
    cov: Cov = "classical",
    start: ARMA | None = None,
    max_iter: int = 500,
) -> ARMAFit:
    """Fit φ(L)(yₜ − μ) = θ(L)εₜ by maximising the exact Gaussian likelihood of all T observations.

    ℓ = −½ Σ (log 2πvₜ + eₜ²/vₜ), where eₜ is the error of the best forecast from y₁, …, yₜ₋₁ and vₜ is its
    variance. The fit is stationary and fundamental. The search runs from several starts, which makes the
    highest peak likely but not certain.

    Parameters
    ----------
    y : (T,)
    p, q : int
        The orders of φ(L) and θ(L).
    trend : "c" or "n"
        Estimate the mean, or fix it at zero.
    cov : "classical", "white", or an estimator such as `HAC`
        The inverse of the negative Hessian, or the quasi-maximum likelihood sandwich.
    start : ARMA or None
        Climb from this model's `ar` and `ma` alone.
    max_iter : int
        The most steps in one climb.

    Returns
    -------
    ARMAFit
        `.coef` (mean, ar, ma), `.se` and the tests of `ols`; `.model`, an `ARMA`; `.sigma2`, `.loglik`,
        `.criterion(criterion)`; `.residuals`, the eₜ rescaled to variance σ²; `.forecast(horizon)`.
        On the search: `.converged`, `.at_boundary`, `.optima` (the log-likelihoods of the different peaks
        found) and `.warnings`, which are also printed.

    Examples
    --------
    >>> y = ts.ARMA(ar=[0.5], ma=[0.4], mean=5).simulate(5000, rng=0)
    >>> fit = ts.fit_arma(y, 1, 1)
    >>> print(fit.coef.round(1), fit.warnings)
    [5.  0.5 0.4] ()
    """
    sample, cov = as_single_series(y, "y"), as_estimator(cov)
    p, q = as_count(p, "p", most=_MAX_ORDER), as_count(q, "q", most=_MAX_ORDER)
    has_mean, n = as_choice(trend, "trend", ("c", "n")) == "c", sample.n_obs
    names = _names(has_mean, p, q)
    sample.require_obs(2 * (p + q) + 3, f"An ARMA({p}, {q})")
    sample.require_variation()

    z, centre, scale = _standardise(sample.values, has_mean)
    data = np.asfortranarray(np.column_stack([z, np.full(n, has_mean)]))
    with np.errstate(all="ignore"):
        peaks = find_peaks(data, p, q, as_count(max_iter, "max_iter", least=1), _read_start(start, p, q))
        phi, theta = polynomials_at(peaks[0].point, p)
        if not polynomials.is_stable(phi) or peaks[0].loglik <= -100 * n:
            raise ValueError("The search reached a unit root. Is y an exact trend or cycle? Difference it.")
        loglik, mu, sigma2 = profile_likelihood(data, phi, theta)
        estimate = np.r_[[mu] * has_mean, peaks[0].point, np.log(sigma2)]
        scores, hessian, jacobian = _derivatives(z, estimate, p, has_mean)
    inner, omega = likelihood_covariance(scores, hessian, cov)
    jacobian[:has_mean] *= scale
    covariance = jacobian @ inner @ jacobian.T

    model = ARMA(-phi[1:], theta[1:], sigma2 * scale**2, centre + scale * mu)
    notes, at_boundary = _root_warnings(model)
    converged = peaks[0].converged and (at_boundary or not _is_still_rising(scores.sum(axis=0), hessian))
    shift = n * np.log(scale)
    optima = distinct_heights([peak.loglik - shift for peak in peaks if peak.converged or peak is peaks[0]])
    residuals = scale * standardised_errors(z - mu, phi, banded_root(phi, theta, n))
    coef = np.r_[[model.mean] * has_mean, model.ar, model.ma]
    return ARMAFit(
        *label_estimates(coef, covariance, names, sample.columns is not None),
        names,
        sample.span(),
        omega,
        float(loglik - shift),
        converged,
        at_boundary,
        (*notes, *search_warnings(converged, optima, covariance)),
        model,
        sample.per_row(residuals, sample.index),
        optima,
        sample,
    )
