"""Sample autocovariance and autocorrelation matrices of several series."""

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, check_fits_in_memory
from tslearn.core.sample import Data, Sample
from tslearn.processes.correlogram import read_for_lags

__all__ = ["cross_correlation", "cross_covariance"]


def _cross_covariances(y: Array, max_lag: int) -> Array:
    """Γ̂ⱼ = (1/T) Σ (yₜ − ȳ)(yₜ₋ⱼ − ȳ)′ for y of shape (..., T, k)."""
    n, z = y.shape[-2], y - y.mean(axis=-2, keepdims=True)
    gammas = [z[..., j:, :].mT @ z[..., : n - j, :] / n for j in range(max_lag + 1)]
    return np.stack(gammas, axis=-3)


def _read(Y: Data, max_lag: int) -> tuple[Sample, int]:
    sample, lags = read_for_lags(Y, max_lag, "Y")
    *stack, _, k = sample.values.shape
    check_fits_in_memory("The matrices, one row and column for each column of Y,", *stack, len(lags), k, k)
    return sample, lags[-1]


def _label(sample: Sample, matrices: Array) -> Data:
    if sample.columns is None:
        return matrices
    rows = pd.MultiIndex.from_product([range(len(matrices)), sample.names], names=["lag", "series"])
    return pd.DataFrame(matrices.reshape(len(rows), -1), rows, pd.Index(sample.names, name="lagged series"))


def cross_covariance(Y: Data, max_lag: int) -> Data:
    """The matrices Γ̂ⱼ = (1/T) Σ (yₜ − ȳ)(yₜ₋ⱼ − ȳ)′ at lags 0 to max_lag. For a negative lag, Γ̂₋ⱼ = Γ̂ⱼ′.

    Row a and column b of Γ̂ⱼ pair series a today with series b, j periods earlier.

    Returns
    -------
    An array of shape (..., max_lag + 1, k, k). From pandas, a DataFrame in which `.loc[j]` is Γ̂ⱼ.

    Examples
    --------
    >>> Y = np.array([[0, 1], [1, -1], [-1, 0], [0, 0]])  # the first column repeats the second, a period late
    >>> ts.cross_covariance(Y, 1)[1]
    array([[-0.25,  0.5 ],
           [ 0.  , -0.25]])
    """
    sample, max_lag = _read(Y, max_lag)
    return _label(sample, _cross_covariances(sample.values, max_lag))


def cross_correlation(Y: Data, max_lag: int) -> Data:
    """The matrices R̂ⱼ = D⁻¹Γ̂ⱼD⁻¹ at lags 0 to max_lag, where D holds the standard deviations.

    Row a and column b of R̂ⱼ pair series a today with series b, j periods earlier, so a large entry says
    that b leads a.

    Returns
    -------
    An array of shape (..., max_lag + 1, k, k). From pandas, a DataFrame in which `.loc[j]` is R̂ⱼ.

    Examples
    --------
    >>> Y = pd.DataFrame({"late": [0, 1, -1, 0], "early": [1, -1, 0, 0]})
    >>> float(ts.cross_correlation(Y, 1).loc[1].loc["late", "early"].round(2))
    1.0
    """
    sample, max_lag = _read(Y, max_lag)
    sample.require_variation()
    return _label(sample, _cross_covariances(sample.values / sample.values.std(-2, keepdims=True), max_lag))
