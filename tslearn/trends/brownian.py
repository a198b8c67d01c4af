"""Brownian motion on a grid, the processes made from it, and sums that tend to its integrals.

A path has n + 1 rows, for r = 0, 1/n, …, 1. Columns and leading axes are separate paths.
"""

import numpy as np
import pandas as pd

from tslearn.core.arguments import (
    Array,
    Seed,
    as_choice,
    as_number,
    as_paths,
    as_rng,
)
from tslearn.core.inputs import align, as_sample
from tslearn.core.sample import Data
from tslearn.estimation.deterministic import Deterministic

__all__ = ["brownian_motion", "ito_sum", "partial_sums", "quadratic_variation"]

FORMS = ("standard", "bridge", "demeaned", "detrended")


def scaled_sums(e: Array) -> Array:
    """W_T(t/T) = (e₁ + … + eₜ)/√T at t = 0, 1, …, T, for e of shape (..., T, k)."""
    start = np.zeros_like(e[..., :1, :])
    return np.concatenate([start, e], axis=-2).cumsum(axis=-2) / np.sqrt(e.shape[-2])


def bridge(w: Array) -> Array:
    """B(r) = W(r) − rW(1)."""
    r = np.linspace(0, 1, w.shape[-2])[:, None]
    return w - r * w[..., -1:, :]


def remove_trend(w: Array, trend: str) -> Array:
    """The residuals of w (..., T, k) on nothing ("n"), a constant ("c") or a line ("ct")."""
    if trend == "n":
        return w
    q, _ = np.linalg.qr(Deterministic(trend).matrix(w.shape[-2]))
    return w - q @ (q.T @ w)


def sum_of_products(a: Array, b: Array) -> Array:
    """Σₜ aₜbₜ for each column."""
    return np.einsum("...tk,...tk->...k", a, b)


def stochastic_sum(f: Array, w: Array, weight: float = 0.0) -> Array:
    """Σ f(rₜ₋₁)ΔW(rₜ) → ∫ f dW for each column. `weight` moves f towards f(rₜ)."""
    height = (1 - weight) * f[..., :-1, :] + weight * f[..., 1:, :]
    return sum_of_products(height, np.diff(w, axis=-2))


def ito_matrix(f: Array, w: Array) -> Array:
    """Σ f(rₜ₋₁)ΔW(rₜ)′ → ∫ f dW′, of shape (..., k, m), for paths f (..., n + 1, k) and w (..., n + 1, m)."""
    return f[..., :-1, :].mT @ np.diff(w, axis=-2)


def partial_sums(y: Data) -> Data:
    """The partial-sum process W_T(r) = (y₁ + … + yₜ)/√T of each column, at r = t/T for t = 0, 1, …, T.

    Nothing is subtracted from y. If y has mean zero and long-run variance Ω, the path tends to √Ω times a
    Brownian motion; for deviations from the sample mean, to √Ω times a Brownian bridge.

    Returns
    -------
    T + 1 rows, of which the first is zero. A pandas argument gives a result indexed by r.

    Examples
    --------
    >>> ts.partial_sums([1, 1, -1, 1])
    array([0. , 0.5, 1. , 0.5, 1. ])
    """
    sample = as_sample(y, "y")
    r = pd.Index(np.linspace(0, 1, sample.n_obs + 1), name="r")
    return sample.per_row(scaled_sums(sample.values), r)


def brownian_motion(n: int, reps: int | None = None, rng: Seed = None, form: str = "standard") -> Array:
    """Standard Brownian motion W at r = 0, 1/n, …, 1, or a process made from it.

    Parameters
    ----------
    n : int
        The number of steps. The values of W at these points have exactly the right joint law.
    reps : int or None
        The number of paths, one in each column. None gives one path, of shape (n + 1,).
    rng : seed or Generator
        One seed gives the same underlying W for every form.
    form : "standard", "bridge", "demeaned" or "detrended"
        W(r); W(r) − rW(1); or the residual of W from its mean or its least-squares line over the grid.

    Examples
    --------
    >>> w = ts.brownian_motion(100, reps=20_000, rng=0)
    >>> w.shape, w[[0, 50, 100]].var(axis=1).round(1)
    ((101, 20000), array([0. , 0.5, 1. ]))
    """
    (n, count), form = as_paths(n, reps), as_choice(form, "form", FORMS)
    w = scaled_sums(as_rng(rng).standard_normal((count, n)).T)
    w = (
        bridge(w)
        if form == "bridge"
        else remove_trend(w, {"demeaned": "c", "detrended": "ct"}.get(form, "n"))
    )
    return w[:, 0] if reps is None else w


def ito_sum(integrand: Data, path: Data, weight: float = 0.0) -> Data:
    """Σ fₜ₋₁(Wₜ − Wₜ₋₁), the sum that tends to the Itô integral ∫ f dW, for each column.

    Parameters
    ----------
    integrand, path : (n + 1,), (n + 1, k) or a stack
        The values of f and of W on one grid. A single column serves all the columns of the other.
    weight : float from 0 to 1
        Use (1 − weight) fₜ₋₁ + weight fₜ as the height. Only 0 gives Itô's integral; ½ gives Stratonovich's.

    Examples
    --------
    >>> w = [0, 1, 3, 2]
    >>> ts.ito_sum(w, w), ts.ito_sum(w, w, weight=0.5)
    (-1.0, 2.0)
    """
    weight = as_number(weight, "weight", above=0, below=1, closed=True)
    f, w = align({"integrand": integrand, "path": path}).values()
    w.require_obs(2, "A sum over increments")
    widths = f.values.shape[-1], w.values.shape[-1]
    if min(widths) > 1 and widths[0] != widths[1]:
        raise ValueError(f"integrand has {widths[0]} columns and path has {widths[1]}. They must pair off.")
    larger = f if f.values.size > w.values.size else w
    return larger.per_column(stochastic_sum(f.values, w.values, weight))


def quadratic_variation(path: Data) -> Data:
    """Σ (Wₜ − Wₜ₋₁)² for each column. On a fine grid it is 1 for Brownian motion, and 0 for a smooth curve.

    Examples
    --------
    >>> round(ts.quadratic_variation(ts.brownian_motion(100_000, rng=0)), 1)
    1.0
    """
    sample = as_sample(path, "path")
    sample.require_obs(2, "A sum over increments")
    steps = np.diff(sample.values, axis=-2)
    return sample.per_column(sum_of_products(steps, steps))
