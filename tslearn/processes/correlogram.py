"""Sample autocovariances and autocorrelations."""

import pandas as pd
from scipy import fft

from tslearn.core.arguments import Array, as_count
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data, Sample

__all__ = ["acf", "autocovariance"]


def sample_autocovariances(y: Array, max_lag: int) -> Array:
    """γ̂ⱼ = (1/T) Σ (yₜ − ȳ)(yₜ₋ⱼ − ȳ) for each column of (..., T, k): all the lags from one FFT."""
    n = y.shape[-2]
    size = fft.next_fast_len(n + max_lag, real=True)  # padded, so that no lag wraps round
    transform = fft.rfft(y - y.mean(axis=-2, keepdims=True), size, axis=-2)
    return fft.irfft(abs(transform) ** 2, size, axis=-2)[..., : max_lag + 1, :] / n


def read_for_lags(y: Data, max_lag: int, name: str = "y") -> tuple[Sample, pd.Index]:
    """The checked sample, and the lags 0 to max_lag as labels."""
    max_lag = as_count(max_lag, "max_lag")
    sample = as_sample(y, name)
    sample.require_obs(max(max_lag + 1, 2), f"max_lag={max_lag}")
    return sample, pd.RangeIndex(max_lag + 1, name="lag")


def autocovariance(y: Data, max_lag: int) -> Data:
    """γ̂ⱼ = (1/T) Σ (yₜ − ȳ)(yₜ₋ⱼ − ȳ) at lags 0 to max_lag, for each column of y.

    The divisor is T at every lag, which keeps the sequence positive semidefinite.

    Examples
    --------
    >>> ts.autocovariance([1, 2, 3, 4, 5], 1).round(2)
    array([2. , 0.8])
    """
    sample, lags = read_for_lags(y, max_lag)
    return sample.per_row(sample_autocovariances(sample.values, lags[-1]), lags)


def acf(y: Data, max_lag: int) -> Data:
    """The sample autocorrelations ρ̂ⱼ = γ̂ⱼ/γ̂₀ at lags 0 to max_lag, for each column of y.

    Examples
    --------
    >>> ts.acf([1, 2, 3, 4, 5], 2).round(2)
    array([ 1. ,  0.4, -0.1])
    """
    sample, lags = read_for_lags(y, max_lag)
    sample.require_variation()
    gamma = sample_autocovariances(sample.values, lags[-1])
    return sample.per_row(gamma / gamma[..., :1, :], lags)
