"""Maximum likelihood for the unknown parameters of a state-space model."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from tslearn.core.arguments import Array, as_count, as_vector, is_list
from tslearn.core.covariance import Cov, Omega, as_estimator, is_classical
from tslearn.core.display import Summary
from tslearn.core.reference import Normal
from tslearn.core.sample import Data, Sample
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
from tslearn.latent.state_space import StateSpace

__all__ = ["fit_state_space"]

Height = Callable[[Array], float]
Start = Mapping[str, float]

_NO_GAIN = 1e-6  # in log-likelihood
_EXACT = 1e-10  # a forecast error this small beside the range of y is rounding
_NOT_A_BUILDER = "build must be a function that takes the parameters and returns a StateSpace."


def _widths(height: Height, x: Array) -> Array:
    """How far each parameter can move before ℓ bends by about one: at a peak, its conditional s.e."""
    centre, step = height(x), 1e-3 * np.where(x == 0, 1.0, np.abs(x))
    for _ in range(8):
        bend = np.abs([height(x + h) + height(x - h) - 2 * centre for h in np.diag(step)])
        change = np.where(np.isfinite(bend), np.sqrt(1e-3 / np.maximum(bend, 1e-7)), 0.1)
        step = step * change
        if (np.abs(np.log(change)) < 1).all():
            break
    return step / np.sqrt(1e-3)


def _climb(height: Height, x: Array, max_iter: int) -> tuple[float, Array, bool]:
    """BFGS in units of the widths, which are measured again until a fresh search gains nothing."""

    def cost(move: Array, origin: Array, units: Array) -> float:
        value = height(origin + move * units)
        return best - value if np.isfinite(value) else 1e6

    best = height(x)
    while max_iter > 0:
        units = _widths(height, x)
        options = {"maxiter": min(max_iter, 25), "gtol": 1e-4, "eps": 1e-6}
        found = optimize.minimize(cost, np.zeros(len(x)), (x, units), method="BFGS", options=options)
        x, best, max_iter = x + found.x * units, best - found.fun, max_iter - max(found.nit, 1)
        if -found.fun < _NO_GAIN:
            return best, x, bool(np.abs(found.jac).max() < 1e-2)
    return best, x, False


def _is_peak(hessian: Array) -> bool:
    """Whether ℓ falls in every direction by more than an inexact search would show along a ridge."""
    return is_positive_definite(-hessian + 1e-5 * np.diag(hessian.diagonal()))


def _read_starts(start: Start | Sequence[Start], positive: Sequence[str]) -> tuple[list[str], Array, Array]:
    starts: list[Data] = list(start) if isinstance(start, list | tuple) else [start]
    if not starts or not all(isinstance(one, Mapping | pd.Series) and len(one) for one in starts):
        raise ValueError("start must be {name: value} for each argument of build, or a list of such starts.")
    names = list(dict(starts[0]))
    if any(set(dict(one)) != set(names) for one in starts):
        raise ValueError(f"Every start must give the same parameters, {names}.")
    marked = list(positive) if is_list(positive) or isinstance(positive, set) else [positive]
    if any(not isinstance(name, str) or name not in names for name in marked):
        raise ValueError(f"positive must list some of the parameters {names}, not {marked}.")
    values = np.array([as_vector([one[name] for name in names], "start") for one in starts])
    is_positive = np.array([name in marked for name in names])
    if (values[:, is_positive] <= 0).any():
        raise ValueError("The parameters listed in positive must start above zero.")
    values[:, is_positive] **= 0.5
    return names, values, is_positive


def _check_build(build: Callable[..., StateSpace], names: list[str]) -> None:
    if not callable(build):
        raise ValueError(_NOT_A_BUILDER)
    try:
        inspect.signature(build).bind(**dict.fromkeys(names))
    except TypeError as error:
        raise ValueError(f"start must name the arguments of build, but it gives {names}: {error}.") from None


@dataclass(frozen=True)
class _Likelihood:
    """ℓ as a function of x, which holds the square roots of the positive parameters."""

    build: Callable[..., StateSpace]
    names: list[str]
    is_positive: Array
    data: Sample
    diffuse: Array

    def __call__(self, x: Array) -> float:
        """NaN where there is no model, or its diffuse states are not those of the start."""
        try:
            model = self.model(x)
            comparable = (np.isinf(model.initial_cov) == self.diffuse).all()
            return float(model._loglik(self.data)) if comparable else np.nan
        except (ValueError, ArithmeticError):
            return np.nan

    def model(self, x: Array) -> StateSpace:
        return _model_at(x, self.build, self.names, self.is_positive)


def _natural(x: Array, is_positive: Array) -> Array:
    return np.where(is_positive, x * x, x)


def _model_at(x: Array, build: Callable[..., StateSpace], names: list[str], is_positive: Array) -> StateSpace:
    return build(**dict(zip(names, _natural(x, is_positive).tolist(), strict=True)))


def _read_likelihood(
    y: Data, build: Callable[..., StateSpace], names: list[str], starts: Array, is_positive: Array
) -> _Likelihood:
    _check_build(build, names)
    models = [_model_at(x, build, names, is_positive) for x in starts]
    if not all(isinstance(model, StateSpace) for model in models):
        raise ValueError(_NOT_A_BUILDER)
    data, diffuse = models[0]._read(y), np.isinf(models[0].initial_cov)
    if data.values.ndim > 2 or np.isfinite(data.values).sum() <= len(names) + diffuse.sum():
        raise ValueError("y must be one sample, with more observations than parameters and diffuse states.")
    if (np.fmax.reduce(data.values) == np.fmin.reduce(data.values)).all():
        raise ValueError("y is constant, so it has no variation to analyse.")
    if not all(np.array_equal(np.isinf(model.initial_cov), diffuse) for model in models):
        raise ValueError("The starts differ in their diffuse states, so their likelihoods do not compare.")
    for model in models:
        model._loglik(data)  # a fault at a start is reported, not avoided
    return _Likelihood(build, names, is_positive, data, diffuse)


def _snap_to_zero(height: _Likelihood, x: Array, best: float) -> tuple[Array, Array]:
    """Set to zero each positive parameter that can be at no cost, and mark it."""
    at_zero = np.zeros(len(x), bool)
    for j in np.flatnonzero(height.is_positive):
        if height(trial := x * (np.arange(len(x)) != j)) > best - _NO_GAIN:
            x, at_zero[j] = trial, True
    return x, at_zero


def _variance(height: _Likelihood, x: Array, free: Array, cov: Cov) -> tuple[Array, Omega, bool]:
    """The variance of x along the rows of `free`, and whether ℓ is undefined at some point beside x."""
    if not len(free):
        return np.zeros((0, 0)), Omega(np.zeros((0, 0)), "not available", Normal()), False
    zero, y = np.zeros(len(free)), height.data.values
    with np.errstate(all="ignore"):
        step = _widths(lambda d: height(x + d @ free), zero) / 100
        hessian = numerical_derivatives(lambda d: np.array([height(x + d @ free)]), zero, step)[1]
    at_edge, scores = not np.isfinite(hessian).all(), np.zeros((len(y), len(free)))
    if not (at_edge or is_classical(cov)):
        scores = numerical_scores(lambda d: height.model(x + d @ free).filter(y).loglik_terms, zero, step)
    return *likelihood_covariance(scores, hessian * _is_peak(hessian), cov), at_edge


def _require_noise(loglik: float, y: Array, n_diffuse: int) -> None:
    """Refuse a search that has driven the forecast errors to nothing."""
    counts, spreads = np.isfinite(y).sum(axis=0), np.fmax.reduce(y) - np.fmin.reduce(y)
    varied = spreads > 0
    if loglik + counts[varied] @ np.log(spreads[varied]) > -(counts.sum() - n_diffuse) * np.log(_EXACT):
        raise ValueError(
            "The model fits y perfectly, so the likelihood has no maximum. Is y an exact trend, or one of "
            "its own regressors?"
        )


@dataclass(frozen=True, repr=False, eq=False)
class StateSpaceFit(LikelihoodFit):
    """The result of `fit_state_space`."""

    model: StateSpace
    optima: tuple[float, ...]

    def _summary(self) -> Summary:
        notes = {"Start": self.model._describe_start(), "Log-likelihood": f"{self.loglik:.2f}"}
        return self._report("State-space model by maximum likelihood", **notes)


def fit_state_space(
    y: Data,
    build: Callable[..., StateSpace],
    start: Start | Sequence[Start],
    positive: Sequence[str] = (),
    cov: Cov = "classical",
    max_iter: int = 500,
) -> StateSpaceFit:
    """Maximise ℓ(θ) = −½ Σ (k log 2π + log det Vₜ + vₜ′Vₜ⁻¹vₜ) over the parameters of a `StateSpace`.

    Parameters
    ----------
    y : (T,) or (T, k)
        Gaps are allowed.
    build : function
        Takes the parameters by name and returns a `StateSpace`. The search avoids points where it raises
        ValueError, and points where the set of diffuse states changes.
    start : {name: number}, or a list of them
        One search runs from each, and the highest peak is kept.
    positive : list of names
        Parameters that cannot be negative, such as variances. They are searched through their square roots,
        so they can reach zero; one that does has no standard error.
    cov : "classical", "white", or an estimator such as `HAC`
    max_iter : int

    Returns
    -------
    StateSpaceFit
        `.model`, to filter and smooth with; `.coef`, `.se` and the tests of `ols`; `.loglik`;
        `.converged`, `.at_boundary`, `.optima` and `.warnings`.

    Examples
    --------
    >>> def level(q, h):
    ...     return ts.StateSpace(1, 1, q, h)
    >>> fit = ts.fit_state_space(ts.load("nile"), level, {"q": 1e3, "h": 1e4}, positive=["q", "h"])
    >>> print(round(fit.coef["q"]), round(fit.coef["h"], -1))
    1469 15100.0
    """
    names, starts, is_positive = _read_starts(start, positive)
    cov, max_iter = as_estimator(cov), as_count(max_iter, "max_iter", least=1)
    height = _read_likelihood(y, build, names, starts, is_positive)
    with np.errstate(all="ignore"):
        peaks = sorted((_climb(height, x, max_iter) for x in starts), key=lambda peak: -peak[0])
        best, x, converged = peaks[0]
        x, at_zero = _snap_to_zero(height, x, best)
    data, free = height.data, np.eye(len(x))[~at_zero]
    _require_noise(height(x), data.values, height.diffuse.sum())
    inner, omega, at_edge = _variance(height, x, free, cov)
    slopes = free * np.where(is_positive, 2 * x, 1)
    covariance = slopes.T @ inner @ slopes
    covariance[at_zero, at_zero] = np.nan
    optima = distinct_heights([height(x), *(peak[0] for peak in peaks[1:] if peak[2])])
    notes = [
        f"{names[j]} is at its bound of zero, where the usual tests fail" for j in np.flatnonzero(at_zero)
    ]
    notes += ["the search ran into the edge of the region where the likelihood is defined"] * at_edge
    return StateSpaceFit(
        *label_estimates(_natural(x, is_positive), covariance, names, data.columns is not None),
        names,
        data.span(),
        omega,
        height(x),
        converged,
        bool(at_zero.any() or at_edge),
        (*notes, *search_warnings(converged, optima, inner)),
        height.model(x),
        optima,
    )
