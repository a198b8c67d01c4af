"""Local identification of any model, from the rank of a Jacobian."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import linalg

from tslearn.core.arguments import Array, as_array, as_vector
from tslearn.core.display import Result, Summary
from tslearn.core.sample import Data
from tslearn.core.user_functions import call_at
from tslearn.estimation.likelihood import numerical_scores
from tslearn.structural.patterns import equilibrate

__all__ = ["local_identification"]

_STEP = 1e-4
_NEARBY = 1e-3
_ZERO = 1e-7


@dataclass(frozen=True, repr=False, eq=False)
class LocalIdentification(Result):
    """`.jacobian`, its `.rank`, and `.flat_directions`, whose columns span its null space.

    `.regular` says whether the rank is the same at a point nearby.
    """

    jacobian: Array
    rank: int
    regular: bool
    flat_directions: Array
    names: list[str]

    @property
    def identified(self) -> bool:
        """Whether the rank is full. If not, θ is shown to be unidentified only where `.regular` is True."""
        return self.rank == len(self.names)

    def _summary(self) -> Summary:
        verdict = "locally identified" if self.identified else "not locally identified"
        if not (self.identified or self.regular):
            verdict = "undecided, because the rank is higher nearby"
        flat = {f"flat direction {j + 1}": d.round(6) for j, d in enumerate(self.flat_directions.T)}
        table = pd.DataFrame({"pinned down": ~self.flat_directions.any(axis=1), **flat}, self.names)
        notes: dict[str, object] = {"Rank": f"{self.rank} of {len(self.names)}", "Verdict": verdict}
        notes["Method"] = f"numerical derivatives; scaled singular values below {_ZERO:g} count as zero"
        return Summary("Local identification by the rank of the Jacobian", table, notes)


def _jacobian(function: Callable[[Array], ArrayLike], theta: Array, scale: Array) -> Array:
    """Extrapolated central differences, with zeros where a slope is no larger than its own error."""

    def value(point: Array) -> Array:
        moments = call_at(function, point.copy(), "function", "theta")
        return as_array(moments, "The value of function at and near theta").ravel()

    wide, middle, narrow = (numerical_scores(value, theta, _STEP * scale / n) for n in (1, 2, 4))
    rough, fine = (4 * middle - wide) / 3, (4 * narrow - middle) / 3
    rounding = 1e-15 * np.abs(value(theta))[:, None] / (_STEP * scale)
    real = np.abs(fine) > 10 * (np.abs(fine - rough) + rounding) + 1e-6 * np.abs(wide)
    return np.where(real, fine, 0.0)


def _null_space(jacobian: Array, scale: Array) -> Array:
    """A basis in which each direction raises one parameter by 1 and leaves the other such ones alone."""
    lengths = np.linalg.norm(jacobian * scale, axis=1, keepdims=True)
    rows = jacobian * scale / np.where(lengths > 0, lengths, 1)
    columns = np.linalg.norm(rows, axis=0)
    flat = linalg.null_space(np.linalg.qr(equilibrate(rows), mode="r"), rcond=_ZERO)
    pivots: list[int] = []
    for j in range(len(flat)):
        if len(pivots) < flat.shape[1] and linalg.svdvals(flat[[*pivots, j]])[-1] > 1e-4:
            pivots.append(j)
    flat = flat @ np.linalg.inv(flat[pivots])
    units = scale / np.where(columns > 0, columns, 1)
    return np.where(np.abs(flat) > 1e-6, flat, 0.0) * units[:, None] / units[pivots]


def local_identification(
    function: Callable[[Array], ArrayLike], theta: ArrayLike, names: Data = None
) -> LocalIdentification:
    """Check whether rank ∂m/∂θ′ = n, the number of parameters, where m(θ) is what the data can reveal.

    Full rank implies that no other θ nearby gives the same m. A lower rank implies that some do, provided
    that the rank is constant nearby.

    Parameters
    ----------
    function : callable
        m(θ): autocovariances, reduced-form coefficients or other moments, as an array of any shape. It must
        be smooth, and defined within 0.2% of each parameter.
    theta : (n,)
    names : list of str or None

    Returns
    -------
    LocalIdentification
        `.identified`, `.rank`, `.regular`, `.jacobian` and `.flat_directions`.

    Examples
    --------
    Only the product of these two parameters matters.

    >>> check = ts.local_identification(lambda t: [t[0] * t[1], (t[0] * t[1]) ** 2], [2.0, 3.0])
    >>> check.rank, check.flat_directions.ravel().round(3)
    (1, array([ 1. , -1.5]))
    """
    if not callable(function):
        raise ValueError("function must be a function that takes the parameters and returns moments.")
    point = as_vector(theta, "theta")
    labels = [f"θ{j + 1}" for j in range(len(point))] if names is None else list(map(str, np.ravel(names)))
    if not len(point) or len(labels) != len(point):
        raise ValueError("theta must hold at least one parameter, and names one name for each.")
    scale = np.where(np.abs(point) > 1e-12, np.abs(point), 1.0)
    jacobian = _jacobian(function, point, scale)
    if not jacobian.size:
        raise ValueError("function must return at least one moment.")
    flat, regular = _null_space(jacobian, scale), True
    if flat.size:
        nearby = point + _NEARBY * scale * np.random.default_rng(0).uniform(0.2, 1, len(point))
        regular = _null_space(_jacobian(function, nearby, scale), scale).shape == flat.shape
    return LocalIdentification(jacobian, len(point) - flat.shape[1], regular, flat, labels)
