"""Predict and update when the state takes finitely many values, or is confined to a grid."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from tslearn.core.arguments import Array, as_count, as_vector, check_fits_in_memory
from tslearn.core.display import FromSample, Summary
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data, Sample, Span
from tslearn.core.user_functions import returned_floats
from tslearn.latent.states import time_axes

__all__ = ["grid_filter"]


def bayes_filter(
    log_densities: Array, log_prior: Array, predict: Callable[[Array], Array]
) -> Iterator[tuple[Array, Array]]:
    """log Pr(sₜ | Yₜ) and log f(yₜ | Yₜ₋₁), with states on the last axis."""
    for log_density in log_densities:
        joint = log_prior + log_density
        peak = joint.max(axis=-1, keepdims=True)
        loglik = peak + np.log(np.exp(joint - peak).sum(axis=-1, keepdims=True))
        log_posterior = joint - loglik
        yield log_posterior, loglik[..., 0]
        log_prior = predict(log_posterior)


@dataclass(frozen=True, repr=False, eq=False)
class GridFilter(FromSample):
    """The result of `grid_filter`."""

    grid: Array
    probabilities: Array
    predicted: Array
    loglik: float
    _data: Sample

    @property
    def sample(self) -> Span:
        """The dates of y, gaps included."""
        return self._data.span()

    @property
    def mean(self) -> Data:
        """The mean of the filtered law at each date."""
        return self._by_date(self.probabilities @ self.grid)

    @property
    def se(self) -> Data:
        """The standard deviation of the filtered law at each date."""
        deviations = self.grid - np.asarray(self.mean)[:, None]
        return self._by_date(np.sqrt(np.vecdot(self.probabilities, deviations**2)))

    def plot(self, ax: Any = None) -> Any:
        """The filtered probabilities as shading, and their mean."""
        ax, dates = time_axes(ax, self._data)
        ax.pcolormesh(dates, self.grid, self.probabilities.T, cmap="Blues", shading="nearest")
        ax.plot(dates, self.mean, color="C1", label="filtered mean")
        ax.set_ylabel("state")
        ax.legend()
        return ax

    def _by_date(self, values: Array) -> Data:
        return values if self._data.columns is None else pd.Series(values, self._data.index)

    def _summary(self) -> Summary:
        ends = {"mean": np.asarray(self.mean)[[0, -1]], "se": np.asarray(self.se)[[0, -1]]}
        edge = self.probabilities[:, [0, -1]].max()
        notes = {
            "Grid": f"{len(self.grid)} points from {self.grid[0]:g} to {self.grid[-1]:g}",
            "Largest probability at an end": f"{edge:.4f} (for a continuous state it should be near zero)",
            "Log-likelihood": f"{self.loglik:.2f}",
            "Sample": self._data.span(),
        }
        return Summary("Filtered state on a grid", pd.DataFrame(ends, ["first date", "last date"]), notes)


def _evaluate(function: Callable[..., Data], name: str, *arguments: Array) -> Array:
    if not callable(function):
        raise ValueError(f"{name} must be a function that returns a log density.")
    shape = np.broadcast_shapes(*(x.shape for x in arguments))
    with np.errstate(divide="ignore"):
        values = returned_floats(function(*arguments), name)
    if values.shape not in (shape, (), *(x.shape for x in arguments)) or not (values < np.inf).all():
        raise ValueError(f"{name} must work element by element on arrays, and never give NaN or +inf.")
    values = np.broadcast_to(values, shape)
    if np.isinf(values).all(axis=-1).any():
        raise ValueError(f"For some value, {name} is −inf at every point of the grid. Widen the grid.")
    return values


def grid_filter(
    y: Data,
    grid: Data,
    log_transition: Callable[[Array, Array], Data],
    log_measurement: Callable[[Array, Array], Data],
    log_initial: Callable[[Array], Data],
) -> GridFilter:
    """Filter any model with one state, by confining the state to a grid.

    Predict with Pr(sₜ | Yₜ₋₁) = Σ Pr(sₜ | sₜ₋₁) Pr(sₜ₋₁ | Yₜ₋₁), and update with
    Pr(sₜ | Yₜ) ∝ f(yₜ | sₜ) Pr(sₜ | Yₜ₋₁). The transition and initial densities are scaled to sum to one over
    the grid. For a continuous state, the grid should reach well into the tails, in steps no larger than
    the standard deviation of the state's shock or of its filtered law.

    Parameters
    ----------
    y : (T,)
        A missing value skips the update.
    grid : list of numbers
        Increasing and equally spaced.
    log_transition, log_measurement, log_initial : functions of arrays
        log f(new | old) as `(new, old)`, log f(y | s) as `(y, s)`, and the log density of s₁ as `(s)`.

    Returns
    -------
    GridFilter
        `.probabilities` and `.predicted`, (T, points); the filtered `.mean` and `.se`; `.loglik`; `.plot()`.

    Examples
    --------
    >>> from scipy.stats import norm
    >>> law = ts.grid_filter([1.0, 3.0], np.linspace(-8, 8, 81), norm.logpdf, norm.logpdf, norm.logpdf)
    >>> law.mean.round(6)
    array([0.5, 2. ])
    """
    data, points = as_sample(y, "y", allow_gaps=True), as_vector(grid, "grid")
    if data.values.shape != (data.n_obs, 1):
        raise ValueError(f"y must be one series, not data of shape {np.shape(y)}. Pick one column.")
    as_count(len(points), "The number of grid points", least=2, most=5000)
    check_fits_in_memory("The filter", data.n_obs, len(points), 4)
    if (steps := np.diff(points)).min() <= 0 or np.ptp(steps) > 1e-6 * steps[0]:
        raise ValueError("grid must be increasing and equally spaced, as np.linspace makes it.")
    if not (seen := ~np.isnan(data.values[:, 0])).any():
        raise ValueError("y has no observed value.")
    moves = special.softmax(_evaluate(log_transition, "log_transition", points, points[:, None]), axis=1)
    first = special.log_softmax(_evaluate(log_initial, "log_initial", points))
    densities = np.zeros((data.n_obs, len(points)))
    densities[seen] = _evaluate(log_measurement, "log_measurement", data.values[seen], points)
    with np.errstate(divide="ignore", invalid="ignore"):
        laws, terms = zip(*bayes_filter(densities, first, lambda x: np.log(np.exp(x) @ moves)), strict=True)
    if not np.isfinite(terms).all():
        raise ValueError("An observation is impossible from every state that the model can reach.")
    filtered = np.exp(laws)
    predicted = np.vstack([np.exp(first), filtered[:-1] @ moves])
    return GridFilter(points, filtered, predicted, float(np.sum(terms)), data)
