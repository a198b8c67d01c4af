"""Calls to functions that the user wrote: moments, likelihoods and criteria."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_vector
from tslearn.core.sample import Data


def call_at(function: Callable[[Data], Data], theta: Data, name: str, source: str) -> Data:
    """function(θ), where the argument `source` supplied θ. A θ of the wrong length is the usual fault."""
    try:
        return function(theta)
    except (LookupError, ValueError) as error:
        raise ValueError(
            f"{name} fails at θ = {np.asarray(theta)} ({type(error).__name__}: {error}). Check that it "
            f"expects as many parameters as there are in {source}, and is defined at these values."
        ) from error


def returned_floats(value: object, name: str) -> Array:
    """What the function returned, as floats. NaN and infinities are left for the caller to judge."""
    if value is None:
        raise ValueError(f"{name} returned None. Does it lack a return statement?")
    try:
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must return real numbers, not this {type(value).__name__}.") from None


def read_start(start: Data) -> tuple[Array, list[str], bool]:
    """Starting values, their names (θ1, θ2, … unless they came with some), and whether they did."""
    named = isinstance(start, Mapping | pd.Series)
    theta = as_vector([value for _, value in start.items()] if named else start, "start")
    if not len(theta):
        raise ValueError("start is empty. Give a starting value for each parameter.")
    names = [str(name) for name, _ in start.items()] if named else [f"θ{j + 1}" for j in range(len(theta))]
    return theta, names, named
