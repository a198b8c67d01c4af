"""Autoregressions and distributed lags by conditional maximum likelihood, and by Yule-Walker."""

from dataclasses import replace
from typing import Any

import numpy as np

from tslearn.core.arguments import Array, as_count, check_fits_in_memory, is_list
from tslearn.core.covariance import Cov, Omega, as_estimator
from tslearn.core.equation import Equation, read_equation
from tslearn.core.factorisation import side_by_side
from tslearn.core.least_squares import fits_perfectly, lag_matrix, orthonormalise, sandwich
from tslearn.core.reference import Normal
from tslearn.core.sample import Data
from tslearn.estimation.deterministic import Deterministic, read_deterministic
from tslearn.estimation.lag_fits import ADLFit, ARFit, YuleWalkerFit
from tslearn.processes.correlogram import sample_autocovariances
from tslearn.processes.prediction import levinson_recursion

__all__ = ["fit_adl", "fit_ar", "yule_walker"]


def _conditional_ml(y: Array, q: Array, r: Array) -> tuple[Array, Array, Array, Array]:
    """β̂, the residuals, σ̂² and ℓ at its peak, for y (..., T, 1) on X = qr."""
    n, explained = y.shape[-2], q.mT @ y
    beta = np.linalg.solve(r, explained)[..., 0]
    residuals = y - q @ explained
    sigma2 = np.mean(residuals**2, axis=(-2, -1))
    return beta, residuals, sigma2, -n / 2 * (np.log(2 * np.pi * sigma2) + 1)


def _lag_names(name: str, lags: range | tuple[int, ...]) -> list[str]:
    return [f"{name} lag {j}".strip() for j in lags]


def _require_sample(equation: Equation, skip: int, k: int) -> None:
    equation.outcome.require_obs(skip + k + 1, f"A model with {k} coefficients and {skip} lags")
    equation.outcome.require_variation()
    check_fits_in_memory("The regressors", equation.y.size, k)


def _fit(
    equation: Equation, lags: int, x_lags: tuple[int, ...], terms: Deterministic, cov: Cov
) -> dict[str, Any]:
    """The fields of a `GaussianRegression`."""
    cov, n, skip = as_estimator(cov), equation.outcome.n_obs, max((lags, *x_lags))
    others, series = equation.design("X", intercept=False)
    _require_sample(equation, skip, len(terms.names) + lags + len(series) * len(x_lags))
    names = [*terms.names, *_lag_names("", range(1, lags + 1))]
    names += [label for name in series for label in _lag_names(name, x_lags)]
    if not names:
        raise ValueError('There is nothing to estimate: use at least one lag, or trend="c".')
    shifted = (others[..., skip - j : n - j, i, None] for i in range(len(series)) for j in x_lags)
    y = equation.y
    x = side_by_side(terms.matrix(n)[skip:], lag_matrix(y[..., skip - lags :, :], lags), *shifted)
    q, r = orthonormalise(x, names)
    with np.errstate(divide="ignore"):
        beta, residuals, sigma2, loglik = _conditional_ml(y[..., skip:, :], q, r)
    if fits_perfectly(y[..., skip:, :], residuals).any():
        raise ValueError("The fit is perfect, so there is no likelihood. Is y an exact trend or cycle?")
    covariance, omega = sandwich(q, r, residuals, cov, intercept=terms.trend != "n")
    shared = _fields(equation, terms, names, lags, beta, covariance, omega, sigma2, residuals)
    return {**shared, "loglik": equation.per_sample(loglik), "_q": q, "_r": r, "_errors": residuals}


def _fields(
    equation: Equation,
    terms: Deterministic,
    names: list[str],
    lags: int,
    coef: Array,
    covariance: Array,
    omega: Omega,
    sigma2: Array,
    residuals: Array,
) -> dict[str, Any]:
    """The fields of a `LagFit`, labelled."""
    n = equation.outcome.n_obs
    used = replace(equation, outcome=equation.outcome.cut(n - residuals.shape[-2], n))
    return {
        "coef": equation.per_coefficient(coef, names),
        "covariance": equation.per_pair(covariance, names),
        "names": names,
        "sample": used.outcome.span(),
        "_omega": omega,
        "lags": lags,
        "sigma2": equation.per_sample(sigma2),
        "residuals": used.per_date(residuals),
        "_terms": terms,
        "_equation": equation,
    }


def _read_order(lags: int | str, n: int) -> int:
    if isinstance(lags, str):
        if lags != "sieve":
            raise ValueError(
                f'lags must be a number or "sieve", not {lags!r}. ts.select_lags can choose one.'
            )
        return int(2 * n**0.25 + 1e-9)
    return as_count(lags, "lags")


def fit_ar(
    y: Data,
    lags: int | str,
    trend: str = "c",
    steps: Data = None,
    seasons: int | None = None,
    cov: Cov = "classical",
) -> ARFit:
    """Fit yₜ = δ′dₜ + φ₁yₜ₋₁ + … + φₚyₜ₋ₚ + εₜ to each column of y, by least squares.

    This maximises the Gaussian likelihood given the first p values, and does not impose stationarity.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    lags : int or "sieve"
        The order p. "sieve" means ⌊2T^(1/4)⌋, which grows slowly enough for Berk's theorem.
    trend : "n", "c" or "ct"
        Nothing, a constant, or a constant and t, which is 1 at the first observation of y.
    steps : a date, a list of dates, or None
        Each adds a dummy that is 1 from that date on. For an array, give positions counted from 0.
    seasons : int or None
        The number of seasons in a year. It adds a dummy for each but the first. Quarters and months follow
        the calendar; otherwise the first observation is in season 1.
    cov : "classical", "white", or an estimator such as `HAC`
        "white" gives the quasi-maximum likelihood standard errors.

    Returns
    -------
    ARFit
        `.coef` (deterministic terms, then lags), `.se` and the tests of `ols`; `.ar`, `.sigma2` (divisor T),
        `.loglik`, `.residuals`, `.lags`, `.persistence`; `.model`, an `ARMA`; `.forecast(horizon)`;
        `.likelihood_tests(restrictions, null)`.

    Examples
    --------
    >>> fit = ts.fit_ar(ts.ARMA(ar=[0.8], mean=5).simulate(50_000, rng=0), lags=1)
    >>> print(fit.coef.round(1), round(fit.model.mean, 1))
    [1.  0.8] 5.0
    """
    equation = read_equation(y)
    terms = read_deterministic(equation.outcome, trend, steps, seasons)
    return ARFit(**_fit(equation, _read_order(lags, equation.outcome.n_obs), (), terms, cov))


def fit_adl(
    y: Data,
    X: Data,
    lags: int,
    x_lags: Data,
    trend: str = "c",
    steps: Data = None,
    seasons: int | None = None,
    cov: Cov = "classical",
) -> ADLFit:
    """Fit the autoregressive distributed lag φ(L)yₜ = δ′dₜ + β(L)′xₜ + εₜ by least squares.

    Parameters
    ----------
    y : (T,), or a stack (..., T, 1)
    X : (T,), (T, k) or a stack (..., T, k)
        The other series. Pandas arguments are matched by date before any lag is taken.
    lags : int
        The order of φ(L).
    x_lags : int or list of ints
        Which lags of each column of X enter. A number q means 0, 1, …, q; [1, 2] leaves out the current x.
    trend, steps, seasons, cov
        As for `fit_ar`.

    Returns
    -------
    ADLFit
        The estimates and tests of `fit_ar`, with `.multipliers(horizon, series)` and `.long_run(series)`.

    Examples
    --------
    >>> x, noise = np.random.default_rng(0).normal(size=(2, 5000))
    >>> y = np.convolve(x + 0.1 * noise, 0.5 ** np.arange(50))[:5000]
    >>> round(ts.fit_adl(y, x, lags=1, x_lags=0).long_run().estimate, 1)
    2.0
    """
    if X is None:
        raise ValueError("X must hold the other series. With none, use fit_ar.")
    equation = read_equation(y, X=X)
    n = equation.outcome.n_obs
    listed = x_lags if is_list(x_lags) else range(as_count(x_lags, "x_lags", most=n) + 1)
    chosen = tuple(sorted({as_count(j, "Each of x_lags") for j in listed}))
    if not chosen:
        raise ValueError("x_lags is empty. Give at least one lag, or use fit_ar.")
    terms = read_deterministic(equation.outcome, trend, steps, seasons)
    return ADLFit(**_fit(equation, as_count(lags, "lags"), chosen, terms, cov), x_lags=chosen)


def yule_walker(y: Data, lags: int) -> YuleWalkerFit:
    """Fit an AR(p) to each column of y by solving Σᵢ φᵢ γ̂ⱼ₋ᵢ = γ̂ⱼ for j = 1, …, p.

    The fit is always stationary, and has the sample's mean and first p + 1 autocovariances. Its standard
    errors are those of least squares in the limit, from σ̂²Q̂⁻¹/T with Q̂ made of the same moments.

    Returns
    -------
    YuleWalkerFit
        `.coef` (intercept, then lags), `.se` and the tests of `ols`; `.ar`, `.sigma2`, `.residuals`,
        `.persistence`, `.model` and `.forecast(horizon)`.

    Examples
    --------
    >>> ts.yule_walker([1, 2, 3, 4, 5], lags=1).model
    ARMA(1, 0): y[t] = 1.8 + 0.4 y[t−1] + ε[t],  Var(ε) = 1.68,  mean = 3
    """
    equation, p = read_equation(y), as_count(lags, "lags", least=1, most=2000)
    _require_sample(equation, p, p + 1)
    z, n = equation.y, equation.outcome.n_obs
    mean, gamma = z.mean(axis=-2), sample_autocovariances(z, p)[..., 0]
    phi, _, mse = levinson_recursion(gamma)
    coef = np.concatenate([mean * (1 - phi.sum(axis=-1, keepdims=True)), phi], axis=-1)
    residuals = z[..., p:, :] - coef[..., :1, None] - lag_matrix(z, p) @ phi[..., None]

    # Q⁻¹ for centred lags is block diagonal. The intercept then moves by −ȳ for each unit of each slope.
    inverse, shift = np.zeros((2, *coef.shape, p + 1))
    toeplitz = gamma.take(abs(np.arange(p)[:, None] - np.arange(p)), axis=-1)
    inverse[..., 0, 0], inverse[..., 1:, 1:] = 1, np.linalg.inv(toeplitz)
    shift += np.eye(p + 1)
    shift[..., 0, 1:] = -mean
    covariance = mse[..., -1:, None] / n * shift @ inverse @ shift.mT
    omega = Omega(covariance, "σ̂²Q̂⁻¹/T from the sample autocovariances, divisor T", Normal())
    names = ["intercept", *_lag_names("", range(1, p + 1))]
    fields = _fields(equation, Deterministic(), names, p, coef, covariance, omega, mse[..., -1], residuals)
    return YuleWalkerFit(**{**fields, "sample": equation.outcome.span()})
