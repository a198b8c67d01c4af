"""Reading a wide panel: outliers, gaps, thin ends and standardisation."""

from dataclasses import replace

import numpy as np

from tslearn.core.arguments import Array, as_count, as_number
from tslearn.core.dates import show_date
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data, Sample

__all__ = ["remove_outliers"]


def remove_outliers(X: Data, ranges: float = 10.0) -> Data:
    """Replace by NaN each value with |x − median| > ranges × the interquartile range of its series.

    The default is McCracken and Ng's rule for FRED-MD. A series whose interquartile range is zero gives
    the rule no scale, and is left alone.

    Parameters
    ----------
    X : (T,), (T, N) or a stack (..., T, N), with or without gaps
    ranges : float

    Examples
    --------
    >>> ts.remove_outliers([1, 2, 3, 4, 100])
    array([ 1.,  2.,  3.,  4., nan])
    """
    data, ranges = as_sample(X, "X", allow_gaps=True), as_number(ranges, "ranges", above=0)
    x = data.values
    filled = np.where(np.isnan(x).all(axis=-2, keepdims=True), 0.0, x)
    low, median, high = np.nanquantile(filled, [0.25, 0.5, 0.75], axis=-2, keepdims=True)
    far = (np.abs(x - median) > ranges * (high - low)) & (high > low)
    return data.per_row(np.where(far, np.nan, x), data.index)


def standardise(x: Array) -> tuple[Array, Array, Array]:
    """(x − mean)/s.d. by column, with that mean and s.d. (divisor T), from the observed values."""
    mean, scale = np.nanmean(x, axis=-2, keepdims=True), np.nanstd(x, axis=-2, keepdims=True)
    return (x - mean) / scale, mean, scale


def series_observed(data: Sample) -> Array:
    """How many series each date has; in a stack, the least over the samples."""
    return np.isfinite(data.values).sum(axis=-1).reshape(-1, data.n_obs).min(axis=0)


def trim(data: Sample, least: float) -> Sample:
    """Drop the dates at either end that have fewer than `least` series."""
    if data.values.shape[-1] < 2:
        raise ValueError("X must be a panel: a row for each date and a column for each of several series.")
    enough = np.flatnonzero(series_observed(data) >= least)
    if not enough.size:
        raise ValueError(f"No date of X has {np.ceil(least):.0f} series observed. Drop the shortest series.")
    return data.cut(int(enough[0]), int(enough[-1]) + 1)


def require_series(data: Sample, n_factors: int) -> None:
    """Refuse a series that is constant, or too short to estimate its mean and loadings."""
    data.require_obs(n_factors + 2, f"A model with {n_factors} factors")
    counts = np.isfinite(data.values).sum(axis=-2)
    for place in np.argwhere(counts < n_factors + 2)[:1]:
        raise ValueError(
            f"{data.describe_column(place[-1])} has {counts[tuple(place)]} observations in this sample, and "
            f"its loadings need at least {n_factors + 2}. Drop it."
        )
    highest = np.nanmax(data.values, axis=-2, keepdims=True)
    replace(data, values=np.where(np.isnan(data.values), highest, data.values)).require_variation()


def check_panel(data: Sample, n_factors: int) -> int:
    """The number of factors, once the panel is known to support that many principal components."""
    data.require_obs(3, "A factor model")
    n, width = data.values.shape[-2:]
    n_factors = as_count(n_factors, "n_factors", least=1, most=min(width, n - 2))
    require_series(data, n_factors)
    counts = series_observed(data)
    for t in np.flatnonzero(counts < min(n_factors + 1, width))[:1]:
        raise ValueError(
            f"X has only {counts[t]} series observed at {show_date(data.index[t])}, too few for {n_factors} "
            "factors. Use fewer factors, or ts.fit_dfm, which borrows from neighbouring dates."
        )
    return n_factors


def read_panel(X: Data) -> Sample:
    """A panel with its gaps, less the dates at either end that lack over half of the series."""
    data = as_sample(X, "X", allow_gaps=True)
    return trim(data, data.values.shape[-1] / 2)


def require_one_panel(data: Sample) -> None:
    """Refuse a stack."""
    if data.values.ndim > 2:
        raise ValueError(f"X must be one panel of shape (T, N), not a stack of shape {data.values.shape}.")


def factor_names(n_factors: int) -> list[str]:
    return [f"F{j}" for j in range(1, n_factors + 1)]
