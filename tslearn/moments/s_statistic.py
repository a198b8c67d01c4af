"""Stock and Wright's S test of a general moment condition, and the set of values that it accepts."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_count, as_level, as_vector
from tslearn.core.covariance import Cov, Omega, as_estimator, estimate_omega
from tslearn.core.display import FromSample, Summary
from tslearn.core.inference import HypothesisTest, wald_statistic
from tslearn.core.inputs import as_sample
from tslearn.core.least_squares import orthonormalise
from tslearn.core.reference import describe_wald
from tslearn.core.sample import Data, Span, plain
from tslearn.core.style import COLOURS, axes_or_new
from tslearn.core.user_functions import call_at
from tslearn.moments.inversion import Intervals, runs, set_by_scan, show_intervals
from tslearn.robust.hac import NEWEY_WEST

__all__ = ["s_set", "s_test"]

Moments: TypeAlias = Callable[[Array], Data]

_MOST_POINTS = 1_000_000


def _s_statistic(g: Array, cov: Cov) -> tuple[Array, Omega]:
    """S = T ḡ′Ω̂⁻¹ḡ for moments g of shape (..., T, m), with Ω̂ estimated at the same θ."""
    mean = g.mean(axis=-2)
    omega = estimate_omega(cov, g - mean[..., None, :])
    return g.shape[-2] * wald_statistic(mean, omega.value), omega


def s_test(moments: Moments, null: Data, cov: Cov = NEWEY_WEST) -> HypothesisTest:
    """Test E[gₜ(θ)] = 0 at θ = null by S = T ḡ′Ω̂⁻¹ḡ, the continuously updated GMM objective.

    Under the null S is χ²(m) in large samples whether or not the moments identify θ.

    Parameters
    ----------
    moments : function
        `moments(theta)` takes a one-dimensional array and gives gₜ(θ) as (T, m), or a stack (..., T, m).
    null : number or list of numbers
        The whole parameter vector.
    cov : "white", "classical", or an estimator such as `HAC`
        How Ω is estimated from the centred moments; it also gives the reference distribution. By default
        Newey-West. "classical" is White's estimate with divisor T − 1.

    Returns
    -------
    HypothesisTest
        `.stat` and `.pvalue`.

    Examples
    --------
    >>> y = np.array([1.0, 2.0, 3.0, 4.0, 5.0])
    >>> round(ts.s_test(lambda theta: y - theta[0], 2, cov="white").stat, 6)
    2.5
    """
    if not callable(moments):
        raise ValueError("moments must be a function: moments(theta) gives an array of shape (T, m).")
    theta = as_vector(null, "null")
    shown = ", ".join(f"{value:g}" for value in theta)
    sample = as_sample(call_at(moments, theta, "moments", "null (or the grid)"), f"moments([{shown}])")
    m = sample.values.shape[-1]
    sample.require_obs(m + 2, f"A test of {m} moment{'s' * (m > 1)}")
    sample.require_variation()
    orthonormalise(sample.values - sample.values.mean(axis=-2, keepdims=True), f"At θ = {shown}, the moments")
    stat, omega = _s_statistic(sample.values, cov)
    return HypothesisTest(
        "S test",
        plain(stat),
        plain(omega.reference.pvalue(stat, m)),
        f"the moments have mean zero at θ = {shown}",
        describe_wald(omega.reference, m),
        sample.span(),
        {"Variance": omega.description},
    )


@dataclass(frozen=True, repr=False, eq=False)
class SSet(FromSample):
    """The points of a grid that the S test accepts. It says nothing about values beyond the grid."""

    grid: dict[str, Array]
    stat: Array  # one axis for each parameter
    pvalue: Array
    level: float
    sample: Span
    conventions: dict[str, object]
    _refined: Intervals | None

    @property
    def accepted(self) -> Array:
        """For each point of the grid, whether its p-value is at least `.level`."""
        return self.pvalue >= self.level

    @property
    def reaches_edge(self) -> bool:
        """Whether a point on the edge of the grid is accepted, so that the set may go on beyond it."""
        return bool(self.accepted.sum() > self.accepted[(slice(1, -1),) * len(self.grid)].sum())

    @property
    def intervals(self) -> Intervals:
        """For one parameter, the set as (low, high) pairs. A piece that reaches the edge stops there."""
        if self._refined is None:
            raise ValueError("A joint set is not a list of intervals. Use .projection(name) or .accepted.")
        return list(self._refined)

    def projection(self, parameter: str | int) -> Intervals:
        """The grid values of one parameter, by name or position, that some accepted point has."""
        names = list(self.grid)
        if isinstance(parameter, str) and parameter not in names:
            raise ValueError(f"parameter must be one of {names} or a position, not {parameter!r}.")
        position = names.index(parameter) if isinstance(parameter, str) else parameter
        j = as_count(position, "parameter", most=len(names) - 1)
        if self._refined is not None:
            return self.intervals
        values, kept = self.grid[names[j]], np.moveaxis(self.accepted, j, 0)
        return [(float(values[a]), float(values[b])) for a, b in runs(row.any() for row in kept)]

    def plot(self, ax: Any = None) -> Any:
        """For one parameter the p-value with the set shaded; for two, the set in the plane."""
        names, axes, green = list(self.grid), list(self.grid.values()), COLOURS["green"]
        if len(names) > 2:
            raise ValueError("plot shows one or two parameters. For more, use .projection(name).")
        ax = axes_or_new(ax)
        if len(names) == 1:
            ax.plot(axes[0], self.pvalue, color=green)
            ax.axhline(self.level, color=COLOURS["grey"], linestyle="--")
            for piece in self.intervals:
                ax.axvspan(*piece, color=green, alpha=0.15, linewidth=0)
        else:
            ax.contourf(*axes, self.pvalue.T, levels=[self.level, 1], colors=[green], alpha=0.4)
        ax.set(xlabel=names[0], ylabel=[*names, "p-value"][1], title=self._heading)
        return ax

    @property
    def _heading(self) -> str:
        return f"{100 * (1 - self.level):g}% S confidence set"

    def _summary(self) -> Summary:
        columns = {
            "set" if len(self.grid) == 1 else "projection": [
                show_intervals(self.projection(name)) for name in self.grid
            ],
            "searched": [f"{len(axis)} values, {axis[0]:g} to {axis[-1]:g}" for axis in self.grid.values()],
        }
        notes = {**self.conventions, "Sample": self.sample}
        if self.reaches_edge:
            notes["Warning"] = "the set reaches the edge of the grid and may be unbounded"
        elif not self.accepted.any():
            notes["Warning"] = "no point is accepted: the model is rejected, or the grid misses the set"
        return Summary(self._heading, pd.DataFrame(columns, index=list(self.grid)), notes)


def s_set(moments: Moments, grid: Data, cov: Cov = NEWEY_WEST, level: float = 0.05) -> SSet:
    """The values of θ on a grid that `s_test` does not reject: {θ : S(θ) ≤ its critical value}.

    Parameters
    ----------
    moments : function
        `moments(theta)` takes a one-dimensional array and gives gₜ(θ) as (T, m).
    grid : increasing values of one parameter, or a list or dict of such, one for each parameter
        Every combination is tested. With one parameter the end points are then refined by root finding.
    cov : as in `s_test`
        Ω is estimated afresh at each θ, a data-driven bandwidth included.
    level : float

    Returns
    -------
    SSet
        `.stat`, `.pvalue` and `.accepted`, with an axis for each parameter; `.grid`; `.intervals` for one
        parameter and `.projection(name)` for several; `.reaches_edge` and `.plot()`.

    Examples
    --------
    >>> y = np.array([1.0, 2.0, 3.0, 4.0, 5.0])
    >>> np.round(ts.s_set(lambda theta: y - theta[0], np.arange(7), cov="white").intervals, 3)
    array([[1.76, 4.24]])
    """
    level, cov, axes = as_level(level), as_estimator(cov), _read_grid(grid)
    points = np.stack(np.meshgrid(*axes.values(), indexing="ij"), axis=-1)
    first = s_test(moments, [axis[0] for axis in axes.values()], cov)
    if np.ndim(first.stat):
        raise ValueError("s_set takes one sample, but moments gives a stack. For a stack, use ts.s_test.")
    stat, pvalue, variances = np.empty(points.shape[:-1]), np.empty(points.shape[:-1]), set()
    for i in np.ndindex(stat.shape):
        test = s_test(moments, points[i], cov)
        if test.sample != first.sample:
            raise ValueError(
                f"moments has missing values at θ = {points[i]} that differ from those at the first point of "
                "the grid. Keep the grid to values at which the moments are defined."
            )
        stat[i], pvalue[i] = test.stat, test.pvalue
        variances.add(test.conventions["Variance"])
    refined = None
    if len(axes) == 1:
        refined = set_by_scan(points[:, 0], pvalue - level, lambda t: s_test(moments, t, cov).pvalue - level)
    varies = " (at the first point; it varies with θ)" * (len(variances) > 1)
    notes: dict[str, object] = {
        "Variance": f"{first.conventions['Variance']}{varies}",
        "Reference": first.reference,
    }
    return SSet(axes, stat, pvalue, level, first.sample, notes, refined)


def _read_grid(grid: Data) -> dict[str, Array]:
    if not isinstance(grid, Mapping):
        several = isinstance(grid, list | tuple) and any(np.ndim(axis) for axis in grid)
        grid = {f"θ{j}": axis for j, axis in enumerate(grid, start=1)} if several else {"θ": grid}
    axes = {str(name): as_vector(axis, f"The grid of {name}") for name, axis in grid.items()}
    if not axes or any(len(axis) < 2 or (np.diff(axis) <= 0).any() for axis in axes.values()):
        raise ValueError("grid needs two or more increasing values of each parameter, as from np.linspace.")
    if (size := math.prod(map(len, axes.values()))) > _MOST_POINTS:
        raise ValueError(f"The grid has {size:,} points, and the limit is {_MOST_POINTS:,}. Make it coarser.")
    return axes
