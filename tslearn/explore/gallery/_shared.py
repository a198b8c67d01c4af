"""What keeps the gallery quick: costly results found for a whole grid at once, and shared simulations."""

from collections.abc import Callable, Sequence
from functools import cache, wraps
from itertools import product
from typing import Any, TypeVar

import numpy as np

from tslearn.core.arguments import Array

Found = TypeVar("Found")


def whole_grid(*grids: Sequence[Any]) -> Callable[[Callable[..., Found]], Callable[..., Found]]:
    """Cache a function, and fill the cache on its first call, as the explorer opens, so that no move waits.

    There is one grid for each argument. Other values are computed when they are asked for.
    """

    def decorate(work: Callable[..., Found]) -> Callable[..., Found]:
        remembered = cache(work)

        @cache
        def prepare() -> None:
            for setting in product(*grids):
                remembered(*setting)

        @wraps(work)
        def prepared(*setting: Any) -> Found:
            prepare()
            return remembered(*setting)

        return prepared

    return decorate


def on_grid(name: str, value: Any, grid: Sequence[Any]) -> int:
    """The position of a setting that must be one of its control's values."""
    if value not in grid:
        raise ValueError(f"{name} must be one of {', '.join(map(str, grid))}, not {value!r}.")
    return grid.index(value)


def autoregress(shocks: Array, *ar: float) -> Array:
    """An autoregression in each column, after len(ar) starting rows. For many columns it beats a filter."""
    y = shocks.copy()
    for t in range(len(ar), len(y)):
        for lag, phi in enumerate(ar, start=1):
            y[t] += phi * y[t - lag]
    return y


def stationary_ar1(shocks: Array, phi: float) -> Array:
    """An AR(1) in each column, whose first value has the stationary variance."""
    scaled = shocks.copy()
    scaled[0] /= np.sqrt(1 - phi**2)
    return autoregress(scaled, phi)
