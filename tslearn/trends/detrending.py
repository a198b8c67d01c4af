"""Deterministic trends: a polynomial in time, or a smooth function of t/T."""

from dataclasses import dataclass

import numpy as np

from tslearn.core.arguments import Array, as_count, as_number
from tslearn.core.deferred import signal
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data
from tslearn.processes.trend_cycle import TrendCycle, split

__all__ = ["detrend", "smooth_trend"]


@dataclass(frozen=True, repr=False, eq=False)
class PolynomialTrend(TrendCycle):
    """The result of `detrend`. In a long sample the cycle keeps every frequency but zero."""

    degree: int

    def _response(self, omega: Array) -> Array:
        return 1.0 * (np.cos(omega) < 1)

    def _describe(self) -> tuple[str, dict[str, object]]:
        return "Polynomial trend by least squares", {"Degree": self.degree}


def detrend(y: Data, degree: int = 1) -> PolynomialTrend:
    """Fit yₜ = δ₀ + δ₁t + … + δₖtᵏ + uₜ to each column by least squares. The residual is the cycle.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    degree : int
        k, from 0, which removes the mean, to 20. For coefficients and errors use `ols` or `fit_trend_ar`.

    Returns
    -------
    PolynomialTrend
        `.trend` and `.cycle`, as long as y, and `.plot()`.

    Examples
    --------
    >>> ts.detrend([1, 3, 2, 5]).trend.round(1)
    array([1.1, 2.2, 3.3, 4.4])
    """
    degree, sample = as_count(degree, "degree", most=20), as_sample(y, "y")
    sample.require_obs(degree + 2, f"A trend of degree {degree}")
    q, _ = np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, sample.n_obs), degree))
    centred = sample.values - sample.values.mean(axis=-2, keepdims=True)
    return PolynomialTrend(*split(sample, centred - q @ (q.T @ centred)), degree)


def _window(half_width: float) -> tuple[Array, Array]:
    """Distances from a date in half-widths, u, and Epanechnikov's weights 1 − u²."""
    u = np.arange(-int(half_width), int(half_width) + 1) / half_width
    return u, 1 - u**2


def _moving_sum(z: Array, weights: Array) -> Array:
    """Σⱼ wⱼ zₜ₊ⱼ over the dates in the sample, with j = 0 at the middle weight."""
    kernel = weights[::-1].reshape(*[1] * (z.ndim - 2), -1, 1)
    return signal.fftconvolve(z, kernel, mode="same", axes=-2)


def _local_linear(y: Array, half_width: float) -> Array:
    """At each date, the intercept of the weighted regression of y (..., T, k) on the distance u."""
    u, w = _window(half_width)
    s0, s1, s2 = (_moving_sum(np.ones((y.shape[-2], 1)), w * u**j) for j in range(3))
    return (s2 * _moving_sum(y, w) - s1 * _moving_sum(y, w * u)) / (s0 * s2 - s1**2)


@dataclass(frozen=True, repr=False, eq=False)
class SmoothTrend(TrendCycle):
    """The result of `smooth_trend`."""

    bandwidth: float

    def _response(self, omega: Array) -> Array:
        _, w = _window(self.bandwidth * self.sample.n_obs)
        one_side = w[len(w) // 2 :] / w.sum()
        return 1 + one_side[0] - 2 * np.polynomial.chebyshev.chebval(np.cos(omega), one_side)

    def _describe(self) -> tuple[str, dict[str, object]]:
        width = f"{self.bandwidth:g} T = {self.bandwidth * self.sample.n_obs:.4g} periods each side"
        return "Local linear trend", {"Kernel": "Epanechnikov", "Bandwidth": width}


def smooth_trend(y: Data, bandwidth: float) -> SmoothTrend:
    """Estimate s in yₜ = s(t/T) + uₜ by fitting a line near each date, with weights 1 − (distance/bT)².

    Away from the ends the bias is about b²s″/10 and the variance 3Ω/(5bT), for the long-run variance Ω of u.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    bandwidth : float
        b, the share of the sample that gets weight on each side of a date. At most 1, and bT at least 2.

    Returns
    -------
    SmoothTrend
        `.trend` and `.cycle`, as long as y; `.gain(omega)` and `.plot()`.

    Examples
    --------
    >>> ts.smooth_trend([2, 4, 6, 8, 10], bandwidth=0.5).trend.round(6)
    array([ 2.,  4.,  6.,  8., 10.])
    """
    bandwidth, sample = as_number(bandwidth, "bandwidth", above=0), as_sample(y, "y")
    sample.require_obs(3, "A local linear trend")
    if not 2 - 1e-9 <= bandwidth * sample.n_obs <= sample.n_obs:
        raise ValueError(
            f"bandwidth is a share of the sample. With T = {sample.n_obs} it must be from "
            f"{2 / sample.n_obs:.3g} (two periods) to 1, not {bandwidth:g}."
        )
    centred = sample.values - sample.values.mean(axis=-2, keepdims=True)
    return SmoothTrend(*split(sample, centred - _local_linear(centred, bandwidth * sample.n_obs)), bandwidth)
