"""Three ways to climb a criterion, each of which shows its work: a grid, Newton's method and BHHH."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, as_count, as_vector
from tslearn.core.covariance import Cov, as_estimator
from tslearn.core.display import Result, Summary
from tslearn.core.sample import Data, Span
from tslearn.core.style import axes_or_new
from tslearn.core.user_functions import call_at, read_start, returned_floats
from tslearn.estimation.likelihood import (
    Contributions,
    LikelihoodFit,
    is_positive_definite,
    label_estimates,
    likelihood_covariance,
    numerical_derivatives,
    numerical_scores,
    search_warnings,
)

__all__ = ["grid_search", "maximise"]

_METHODS = {"newton": "Newton's method", "bhhh": "BHHH"}
_TOLERANCE = 1e-8  # on s′A⁻¹s, the squared length of the next step in standard errors
_MAX_GRID = 1_000_000


def _climb(loglik: Contributions, theta: Array, method: str, max_iter: int) -> tuple[list[Array], str]:
    """θ ← θ + λA⁻¹s, halving λ until ℓ rises. Gives the path, and why it ended."""
    path = [theta]
    while True:
        scores, curvature = _slope_and_curvature(loglik, theta, method)
        if not np.isfinite(curvature).all():
            return path, "boundary"
        gradient = scores.sum(axis=0)
        direction = _solve(curvature, gradient)
        if gradient @ direction < _TOLERANCE:
            return path, "converged"
        if len(path) > max_iter:
            return path, "max_iter"
        height, trials = loglik(theta).sum(), (theta + direction / 2**i for i in range(40))
        higher = next((trial for trial in trials if loglik(trial).sum() > height), None)
        if higher is None:
            return path, "stuck"
        path.append(theta := higher)


def _slope_and_curvature(loglik: Contributions, theta: Array, method: str) -> tuple[Array, Array]:
    """The scores and A: Σ sₜsₜ′ for BHHH; for Newton, the Hessian with its eigenvalues made positive."""
    step = _difference_step(loglik, theta)
    scores = numerical_scores(loglik, theta, step / 100)
    if method == "newton" and np.isfinite(hessian := numerical_derivatives(loglik, theta, step)[1]).all():
        units = np.outer(step, step)
        values, vectors = np.linalg.eigh(hessian * units)
        if is_positive_definite(curvature := vectors * np.abs(values) @ vectors.T / units):
            return scores, curvature
    return scores, scores.T @ scores


def _solve(curvature: Array, gradient: Array) -> Array:
    """A⁻¹s in any units, ignoring directions in which the likelihood is flat."""
    scale = np.sqrt(np.where(np.diag(curvature) > 0, np.diag(curvature), 1.0))
    return np.linalg.lstsq(curvature / np.outer(scale, scale), gradient / scale, rcond=1e-13)[0] / scale


def _difference_step(loglik: Contributions, theta: Array) -> Array:
    """Steps that change a typical ℓₜ by about 2e-4, so that they suit the units of each parameter."""
    step = 1e-6 * np.where(theta == 0, 1.0, np.abs(theta))
    change = 2e-4 * max(1, np.abs(loglik(theta)).mean() / 10)  # or a huge ℓ would round it away
    for _ in range(3):
        size = np.sqrt(np.mean(numerical_scores(loglik, theta, step) ** 2, axis=0))
        step = np.where(size > 0, np.minimum(change / size, 1e4 * step), np.maximum(step, 1e-6))
    return step


def _as_contributions(loglik: Callable[[Data], Data], start: Array, names: list[str] | None) -> Contributions:
    """The user's function, giving NaN wherever it is undefined."""

    def labelled(theta: Array) -> Data:
        return theta.copy() if names is None else pd.Series(theta, names)

    def raw(theta: Array) -> Array:
        return np.asarray(loglik(labelled(theta)), dtype=float)

    first = returned_floats(call_at(loglik, labelled(start), "loglik", "start"), "loglik")
    if first.ndim != 1 or len(first) <= len(start):
        raise ValueError(
            "loglik must return one term for each observation, not their sum, and there must be more "
            f"observations than parameters. It returned shape {first.shape}."
        )
    if not np.isfinite(first).all():
        raise ValueError(
            "loglik is not finite at start. Start inside the parameter space, and check for NaN."
        )

    def contributions(theta: Array) -> Array:
        try:
            values = raw(theta)
        except (ValueError, ArithmeticError):
            return first * np.nan
        return np.where(np.isfinite(values), values, np.nan)

    return contributions


@dataclass(frozen=True, repr=False, eq=False)
class Climb(LikelihoodFit):
    """The result of `maximise`. `.path` has a row for each point visited, and `.path_loglik` its height."""

    path: Data
    path_loglik: Array
    _method: str

    def plot(self, ax: Any = None) -> Any:
        """The log-likelihood after each step."""
        ax = axes_or_new(ax)
        ax.plot(self.path_loglik, marker="o", label=_METHODS[self._method])
        ax.set(xlabel="step", ylabel="log-likelihood")
        ax.locator_params(axis="x", integer=True)
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        title = f"Maximum likelihood by {_METHODS[self._method]}"
        return self._report(title, **{"Log-likelihood": f"{self.loglik:.2f}"})


def maximise(
    loglik: Callable[[Data], Data],
    start: Data,
    method: str = "newton",
    cov: Cov = "classical",
    max_iter: int = 200,
) -> Climb:
    """Maximise Σ ℓₜ(θ) by steps θ ← θ + λA⁻¹s, where s is the gradient and λ is halved until ℓ rises.

    Derivatives are numerical. The search ends when s′A⁻¹s < 1e-8. It finds a local peak, and cannot slide
    along a boundary: write a constrained parameter in terms of a free one, such as σ² = exp(θ).

    Parameters
    ----------
    loglik : function
        Takes θ and returns the T terms ℓₜ(θ). Outside the parameter space it may return NaN or −inf, or
        raise ValueError.
    start : list of numbers, or {name: number}
        With names, θ is passed and returned as a Series.
    method : "newton" or "bhhh"
        BHHH takes A = Σ sₜsₜ′. Newton takes minus the Hessian; where ℓ is not concave it makes the
        eigenvalues positive, and where the Hessian is singular it takes a BHHH step.
    cov : "classical", "white", or an estimator such as `HAC`
        The inverse of the negative Hessian, or the quasi-maximum likelihood sandwich.
    max_iter : int

    Returns
    -------
    Climb
        `.coef`, `.se` and the tests of `ols`; `.loglik`; `.path`, `.path_loglik` and `.plot()`;
        `.converged`, `.at_boundary` and `.warnings`.

    Examples
    --------
    >>> waits = np.array([1.0, 2.0, 4.0, 1.0])
    >>> fit = ts.maximise(lambda rate: np.log(rate) - rate * waits, start=[2.0])
    >>> print(fit.coef.round(3), fit.se.round(3), fit.converged)
    [0.5] [0.25] True
    """
    method, cov = as_choice(method, "method", _METHODS), as_estimator(cov)
    if not callable(loglik):
        raise ValueError("loglik must be a function that takes θ and returns the T terms of the likelihood.")
    theta, names, named = read_start(start)
    as_count(len(theta), "The length of start", most=200)
    with np.errstate(all="ignore"):
        terms = _as_contributions(loglik, theta, names if named else None)
        path, ending = _climb(terms, theta, method, as_count(max_iter, "max_iter"))
        scores, hessian = numerical_derivatives(terms, path[-1], _difference_step(terms, path[-1]))
        heights = np.array([terms(point).sum() for point in path])
    at_boundary = not np.isfinite(hessian).all()
    is_flat = not is_positive_definite(scores.T @ scores)  # a sharper sign of a ridge than the Hessian gives
    covariance, omega = likelihood_covariance(scores, np.zeros_like(hessian) if is_flat else hessian, cov)
    notes = search_warnings(ending == "converged", (), covariance)
    notes += ["the search ran into the edge of the region where the likelihood is defined"] * at_boundary
    return Climb(
        *label_estimates(path[-1], covariance, names, named),
        names,
        Span(0, len(scores) - 1, len(scores)),
        omega,
        float(heights[-1]),
        ending == "converged",
        at_boundary,
        tuple(notes),
        pd.DataFrame(path, columns=names) if named else np.array(path),
        heights,
        method,
    )


@dataclass(frozen=True, repr=False, eq=False)
class GridSearch(Result):
    """The best point `.coef`, the `.maximum` there, and the `.values` at all points of the `.grids`."""

    coef: Array
    maximum: float
    values: Array
    grids: tuple[Array, ...]
    at_boundary: bool

    def plot(self, ax: Any = None) -> Any:
        """The criterion as a curve for one parameter, or as contours for two."""
        if len(self.grids) > 2:
            raise ValueError("plot shows a grid of one or two parameters.")
        ax = axes_or_new(ax)
        if len(self.grids) == 1:
            ax.plot(self.grids[0], self.values)
            ax.plot(self.coef, self.maximum, "o")
            ax.set(xlabel="parameter", ylabel="criterion")
        else:
            ax.clabel(ax.contour(*self.grids, self.values.T, levels=12, colors="C0", linestyles="solid"))
            ax.plot(*self.coef, "o", color="C1")
            ax.set(xlabel="first parameter", ylabel="second parameter")
        return ax

    def _summary(self) -> Summary:
        rows = [
            (best, grid[0], grid[-1], len(grid)) for best, grid in zip(self.coef, self.grids, strict=True)
        ]
        names = [f"θ{j}" for j in range(1, len(rows) + 1)]
        notes: dict[str, object] = {"Maximum": f"{self.maximum:.6g}"}
        if self.at_boundary:
            notes["Warning"] = "the best point is on the edge of the grid; try a wider one"
        return Summary("Grid search", pd.DataFrame(rows, names, ["best", "from", "to", "points"]), notes)


def grid_search(criterion: Callable[[Array], Data], *grids: Data) -> GridSearch:
    """Find θ̂ = argmax Q(θ), for a criterion Q that need not be smooth, by trying every point of a grid.

    Parameters
    ----------
    criterion : function
        Takes θ, an array with one value from each grid, and returns a number, or terms to be added up.
        Points where it is NaN are passed over. Negate a sum of squares to minimise it.
    *grids : lists of numbers
        One for each parameter. They are sorted, and among ties the first point wins.

    Returns
    -------
    GridSearch
        `.coef`, `.maximum`, `.values` (an axis for each grid), `.grids`, `.at_boundary` and `.plot()`.

    Examples
    --------
    >>> ts.grid_search(lambda m: -abs(np.array([1, 2, 9]) - m), range(10)).coef
    array([2.])
    """
    axes = tuple(np.unique(as_vector(grid, "Each grid")) for grid in grids)
    if not (callable(criterion) and axes and all(len(axis) > 1 for axis in axes)):
        raise ValueError(
            "criterion must be a function, followed by one grid of at least two values for each parameter."
        )
    shape = [len(axis) for axis in axes]
    as_count(np.prod(shape, dtype=float), "The number of grid points", most=_MAX_GRID)
    points = itertools.product(*axes)
    terms = (call_at(criterion, np.array(x), "criterion", "the list of grids") for x in points)
    values = np.reshape([returned_floats(term, "criterion").sum() for term in terms], shape)
    if not (values > -np.inf).any():
        raise ValueError("The criterion is NaN or −inf at every point of the grid.")
    place = np.unravel_index(np.nanargmax(values), shape)
    on_edge = any(i in (0, size - 1) for i, size in zip(place, shape, strict=True))
    best = np.array([axis[i] for axis, i in zip(axes, place, strict=True)])
    return GridSearch(best, float(values[place]), values, axes, on_edge)
