"""The delta method: standard errors for a smooth function of estimates."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tslearn.core.arguments import Array, as_array, as_vector
from tslearn.core.display import Result, Summary, table_by_series
from tslearn.core.matrices import require_covariance
from tslearn.core.sample import Data

__all__ = ["delta_method"]

_Map: TypeAlias = Callable[[Array], Array]


def _delta(f: _Map, x: Array, v: Array, steps: Array) -> tuple[Array, Array]:
    """The Jacobian J of f at x, by central differences, and the covariance JVJ′."""
    jacobian = np.column_stack([f(x + h) - f(x - h) for h in np.diag(steps)]) / (2 * steps)
    return jacobian, jacobian @ v @ jacobian.T


@dataclass(frozen=True, repr=False, eq=False)
class DeltaMethod(Result):
    """The `.estimate` f(x̂) and its `.se`, with the matrices `.jacobian` (m, k) and `.covariance` (m, m)."""

    estimate: Data
    se: Data
    jacobian: Array
    covariance: Array

    def _summary(self) -> Summary:
        table = table_by_series({"estimate": self.estimate, "se": self.se})
        return Summary("Delta method", table, {"Variance": "JVJ′, with J by central differences"})


def delta_method(
    function: Callable[[Array], ArrayLike], coef: ArrayLike, covariance: ArrayLike
) -> DeltaMethod:
    """The estimate f(x̂) with its first-order covariance JVJ′, where J = ∂f/∂x′ at x̂ and V = Var(x̂).

    Parameters
    ----------
    function : takes an array shaped like `coef`, and returns a number or a list of m numbers
    coef : a number, (k,), or a stack (..., k) of estimates from many samples
    covariance : a variance, (k, k), or (..., k, k)
        That of the estimates themselves, such as `fit.covariance`: already divided by T.

    Examples
    --------
    >>> ratio = ts.delta_method(lambda x: x[0] / x[1], [1, 2], [[0.36, 0], [0, 2.56]])
    >>> ratio.estimate, round(ratio.se, 4)
    (0.5, 0.5)
    """
    if not callable(function):
        raise ValueError("function must be a function of the estimates, such as lambda x: x[0] / x[1].")
    if isinstance(coef, pd.Series) and isinstance(covariance, pd.DataFrame):
        covariance = _in_order_of(coef.index, covariance)
    x = as_array(coef, "coef")
    is_number, x = x.ndim == 0, np.atleast_1d(x)
    v = _as_covariance(covariance, x.shape)

    def call(point: Array) -> Array:
        with np.errstate(all="ignore"):
            try:
                return np.asarray(function(point[0] if is_number else point.copy()))
            except (IndexError, ZeroDivisionError) as error:
                raise ValueError(
                    f"function fails at {point}: {error}. It is given a plain array, to index by position."
                ) from error

    def f(point: Array) -> Array:
        return as_vector(call(point), "The value of function, at and near coef,")

    stack, points = x.shape[:-1], x.reshape(-1, x.shape[-1])
    pairs = zip(points, v.reshape(-1, *v.shape[-2:]), strict=True)
    parts = [(f(point), *_delta(f, point, cov, _steps(point, cov))) for point, cov in pairs]
    value, jacobian, variance = (np.reshape(a, stack + a[0].shape) for a in zip(*parts, strict=True))
    if not jacobian.any(axis=(-2, -1)).all():
        raise ValueError(
            "The derivative of function is zero at coef, so the delta method gives no standard error. "
            "The second-order term decides the limit, which is not normal."
        )
    se = np.sqrt(np.diagonal(variance, axis1=-2, axis2=-1).clip(0))
    if call(points[0]).ndim == 0:
        value, se = (a[..., 0] if stack else a.item() for a in (value, se))
    return DeltaMethod(value, se, jacobian, variance)


def _steps(x: Array, v: Array) -> Array:
    """Steps that are small beside the standard errors, and that adding to x does not round."""
    se = np.sqrt(np.diag(v))
    steps = np.where(se > 0, np.clip(1e-6 * np.abs(x), 1e-4 * se, 1e-2 * se), 1e-6 * np.abs(x) + 1e-12)
    return (x + np.maximum(steps, 1e-13 * np.abs(x))) - x


def _in_order_of(names: pd.Index, covariance: pd.DataFrame) -> pd.DataFrame:
    if covariance.index.equals(names) and covariance.columns.equals(names):
        return covariance
    if not set(names) <= set(covariance.index) & set(covariance.columns):
        raise ValueError(f"covariance must have a row and a column for each of {list(names)}.")
    return covariance.loc[names, names]


def _as_covariance(covariance: ArrayLike, shape: tuple[int, ...]) -> Array:
    v, k = np.atleast_2d(as_array(covariance, "covariance")), shape[-1]
    if 0 in shape or v.shape not in ((k, k), (*shape, k)):
        raise ValueError(
            f"covariance must be {k} × {k}, a row and a column for each estimate, not {v.shape}."
        )
    require_covariance(v, "covariance", definite=False, estimated=True)
    return np.broadcast_to(v, (*shape, k))
