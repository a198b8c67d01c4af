"""From autocovariances to the spectrum and back, and the share of variance in a band of frequencies."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate

from tslearn.core.arguments import Array, as_array, as_count, as_number, as_vector
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data
from tslearn.processes import polynomials
from tslearn.processes.arma import ARMA, _spectrum, as_arma
from tslearn.processes.fourier import multiplicities, periodogram_ordinates

__all__ = [
    "autocovariance_generating_function",
    "autocovariances_from_spectrum",
    "spectrum_from_autocovariances",
    "variance_share",
]


def autocovariance_generating_function(process: ARMA, z: ArrayLike) -> Array:
    """γ(z) = Σ γⱼzʲ = σ² θ(z)θ(1/z) / (φ(z)φ(1/z)), at real or complex points z.

    The sum over all lags converges on a ring round the unit circle, which ends at the nearest root of φ(z).
    On the circle, γ(exp(−iω)) = 2πS(ω), and γ(1) is the long-run variance.

    Examples
    --------
    >>> ts.autocovariance_generating_function(ts.ARMA(ma=[0.5]), [1, -1, 2])
    array([2.25, 0.25, 2.5 ])
    """
    process = as_arma(process, "process")
    process._require_stationary("generating function")
    points = as_array(z, "z", allow_complex=True)
    inner = np.abs(polynomials.inverse_roots(process.ar_polynomial)).max(initial=0.0)
    if ((np.abs(points) <= inner) | (np.abs(points) * inner >= 1)).any():
        ring = f"{inner:.4g} < |z| < {1 / inner:.4g}" if inner else "z ≠ 0"
        raise ValueError(f"For this model Σ γⱼzʲ converges only where {ring}. Choose z there.")

    def psi(z: Array) -> Array:
        return polynomials.evaluate(process.ma_polynomial, z) / polynomials.evaluate(process.ar_polynomial, z)

    return process.sigma2 * psi(points) * psi(1 / points)


def spectrum_from_autocovariances(gamma: ArrayLike, omega: ArrayLike) -> Array:
    """S(ω) = (γ₀ + 2 Σ γⱼ cos ωj)/2π from γ₀, …, γ_q, with all later autocovariances taken as zero.

    A negative value proves that no process has these autocovariances and no others.

    Examples
    --------
    >>> (2 * np.pi * ts.spectrum_from_autocovariances([1.25, 0.5], [0, np.pi])).round(2)
    array([2.25, 0.25])
    """
    values, omega = as_vector(gamma, "gamma"), as_array(omega, "omega")
    if len(values) == 0 or values[0] <= 0:
        raise ValueError("gamma must start with γ₀, the variance, which is positive.")
    return (2 * polynomials.evaluate(values, np.exp(-1j * omega)).real - values[0]) / (2 * np.pi)


def autocovariances_from_spectrum(spectrum: Callable[[float], ArrayLike], max_lag: int) -> Array:
    """γⱼ = 2 ∫ S(ω) cos(ωj) dω over 0 < ω < π, at lags 0 to max_lag, by adaptive quadrature.

    Parameters
    ----------
    spectrum : function
        S at one frequency, such as a model's `.spectrum`. It may jump, or have an integrable pole at zero.
        An isolated spike narrower than about 0.005 radians can be missed.
    max_lag : int

    Examples
    --------
    >>> ts.autocovariances_from_spectrum(ts.ARMA(ar=[0.5]).spectrum, 2).round(4)
    array([1.3333, 0.6667, 0.3333])
    """
    if not callable(spectrum):
        raise ValueError(
            f"spectrum must be a function of ω, such as ts.ARMA(ar=[0.5]).spectrum, not a "
            f"{type(spectrum).__name__}."
        )
    lags = np.arange(as_count(max_lag, "max_lag", most=polynomials.MAX_DEGREE) + 1)

    def integrand(omega: float) -> Array:
        name = f"The spectrum at ω = {omega:.4g}"
        return as_number(as_array(spectrum(omega), name), name, above=0, closed=True) * np.cos(omega * lags)

    return 2 * _integral(integrand, 0.0, np.pi, cuts=np.linspace(0, np.pi, 65))


def _integral(function: Callable[[float], Array], low: float, high: float, cuts: Array) -> Array:
    value, error = integrate.quad_vec(function, low, high, epsrel=1e-10, norm="max", limit=600, points=cuts)
    if not error <= 1e-6 * np.abs(value).max():
        raise ValueError(
            "The area under the spectrum does not converge. Is the variance infinite, as with a unit root?"
        )
    return value


def _sample_share(y: Array, inside: Array) -> Array:
    """Σ I(ωⱼ) over the frequencies `inside` the band and their mirror images, divided by the sum over all."""
    power = multiplicities(y.shape[-2])[:, None] * periodogram_ordinates(y)
    return power[..., inside, :].sum(axis=-2) / power.sum(axis=-2)


def variance_share(y: Data, periods: tuple[float, float]) -> Data:
    """The share of variance due to cycles whose period 2π/ω lies in a band, ends included.

    For a model it is (2/γ₀) ∫ S(ω) dω over the band. For data it is the band's share of the periodogram,
    which is the R² of a regression on the sines and cosines at the Fourier frequencies in the band.

    Parameters
    ----------
    y : an ARMA, or data of shape (T,), (T, k) or (..., T, k)
    periods : (shortest, longest)
        In observations, from 2 to np.inf. The business cycle is (6, 32) in quarterly data.

    Examples
    --------
    >>> round(ts.variance_share(ts.ARMA(), periods=(6, 32)), 4)  # white noise: 2/6 − 2/32
    0.2708
    >>> round(ts.variance_share([1, 0, -1, 0] * 5, periods=(3, 5)), 4)
    1.0
    """
    shortest, longest = as_periods(periods)
    if isinstance(y, ARMA):
        y._require_stationary("variance to share out")
        phi, theta = y.ar_polynomial, y.ma_polynomial
        low, high = 2 * np.pi / longest, 2 * np.pi / shortest
        peaks = np.abs(np.angle(y.ar_roots))
        area = _integral(lambda omega: _spectrum(phi, theta, y.sigma2, np.asarray(omega)), low, high, peaks)
        return float(2 * area / y.autocovariance(0)[0])
    sample = as_sample(y, "y")
    sample.require_obs(2, "A variance share")
    sample.require_variation()
    lengths = sample.n_obs / np.arange(1, sample.n_obs // 2 + 1)
    inside = (shortest <= lengths) & (lengths <= longest)
    if not inside.any():
        raise ValueError(
            f"No Fourier period T/j lies between {shortest:g} and {longest:g} when T = {sample.n_obs}. "
            "Widen the band or use a longer sample."
        )
    return sample.per_column(_sample_share(sample.values, inside))


def as_periods(periods: tuple[float, float]) -> tuple[float, float]:
    """The shortest and longest periods of a band."""
    try:
        shortest, longest = np.array(periods, dtype=float).reshape(2).tolist()
    except (TypeError, ValueError):
        raise ValueError(f"periods must be (shortest, longest), such as (6, 32), not {periods!r}.") from None
    if not 2 <= shortest < longest:
        raise ValueError(
            f"periods needs 2 ≤ shortest < longest, not ({shortest:g}, {longest:g}). A period is 2π/ω, "
            "counted in observations, and no cycle shorter than 2 can be seen."
        )
    return shortest, longest
