"""The spectrum of a fitted autoregression, with delta-method bands."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tslearn.core.arguments import Array, as_choice, as_count, as_vector, check_fits_in_memory
from tslearn.core.display import Summary
from tslearn.core.least_squares import fits_perfectly, lag_matrix, least_squares
from tslearn.core.reference import normal_critical_value
from tslearn.core.sample import Data
from tslearn.processes import polynomials
from tslearn.processes.correlogram import sample_autocovariances
from tslearn.processes.prediction import levinson_recursion
from tslearn.processes.spectral_estimates import SpectrumEstimate, read_for_spectrum

__all__ = ["ar_spectrum"]


@dataclass(frozen=True, repr=False, eq=False)
class AutoregressiveSpectrum(SpectrumEstimate):
    """The spectrum of a fitted autoregression, with its coefficients `.coef` and shock variance `.sigma2`."""

    coef: Data
    sigma2: Data
    _phi: Array  # (..., k, p)
    _log_se: Array

    def _factors(self, level: float) -> tuple[Array, Array]:
        factor = np.exp(normal_critical_value(level) * self._log_se)
        return 1 / factor, factor

    def _summary(self) -> Summary:
        summary, fits = super()._summary(), np.ndindex(self._phi.shape[:-1])
        if all(polynomials.is_stable(np.r_[1, -self._phi[i]]) for i in fits):
            return summary
        warning = "a fitted model is not stationary, so it has no spectrum; difference the data"
        return replace(summary, conventions={**summary.conventions, "Warning": warning})


def _ar_spectrum(phi: Array, sigma2: Array, cov: Array, omega: Array) -> tuple[Array, Array]:
    """Ŝ(ω), and the variance of log Ŝ(ω) that comes from Var(φ̂) = cov. φ has shape (..., p, 1)."""
    powers = np.exp(-1j * np.outer(omega, np.arange(1, phi.shape[-2] + 1)))
    polynomial = 1 - powers @ phi
    gradient = 2 * (powers / polynomial).real
    variance = np.sum(gradient @ cov * gradient, axis=-1, keepdims=True)
    return sigma2 / (2 * np.pi * np.abs(polynomial) ** 2), variance


def _by_least_squares(z: Array, p: int) -> tuple[Array, Array, Array, Array]:
    """φ̂, σ̂², the cross-products of the lags, and the residuals, with an intercept in the regression."""
    y, x = (a - a.mean(axis=-2, keepdims=True) for a in (z[..., p:, :], lag_matrix(z, p)))
    phi, residuals = least_squares(y, x, "The lags of y")
    if fits_perfectly(y, residuals).any():
        raise ValueError(f"An AR({p}) fits y perfectly. Is y an exact trend or an exact cycle?")
    return phi, np.mean(residuals**2, axis=-2, keepdims=True), x.mT @ x, residuals


def _by_yule_walker(z: Array, p: int) -> tuple[Array, Array, Array, Array]:
    """The same four from the sample autocovariances of the centred z."""
    gamma, lags = sample_autocovariances(z, p)[..., 0], np.arange(p)
    phi, _, mse = levinson_recursion(gamma)
    products = z.shape[-2] * gamma[..., abs(lags[:, None] - lags)]
    return phi[..., None], mse[..., -1:, None], products, z[..., p:, :] - lag_matrix(z, p) @ phi[..., None]


_METHODS = {
    "least-squares": (_by_least_squares, "least squares with an intercept, divisor T − p"),
    "yule-walker": (_by_yule_walker, "Yule-Walker, divisor T"),
}


def ar_spectrum(
    y: Data, lags: int | None = None, omega: ArrayLike | None = None, method: str = "least-squares"
) -> AutoregressiveSpectrum:
    """Ŝ(ω) = σ̂²/(2π|φ̂(exp(−iω))|²) from an AR(p) fitted to each column of y.

    The band is the delta method for log Ŝ. It takes the order as correct and the shocks as independent and
    identically distributed, though not as normal.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    lags : int or None
        The order p. None means ⌊T^(1/3)⌋.
    omega : frequencies from 0 to π, or None
        None means 513 evenly spaced ones.
    method : "least-squares" or "yule-walker"
        Yule-Walker always gives a stationary model with the sample's variance, but blunts sharp peaks.

    Returns
    -------
    AutoregressiveSpectrum
        `.omega`, `.value`, `.band(level)`, `.peak_period`, `.plot()`, and the model's `.coef` and `.sigma2`.

    Examples
    --------
    >>> estimate = ts.ar_spectrum(ts.load("sunspots")["sunspots"], lags=9)
    >>> round(estimate.peak_period, 1)
    10.6
    """
    fit, words = _METHODS[as_choice(method, "method", _METHODS)]
    sample = read_for_spectrum(y)
    n = sample.n_obs
    p = int(n ** (1 / 3) + 1e-9) if lags is None else as_count(lags, "lags", most=1000)
    sample.require_obs(2 * p + 2, f"An autoregression of order {p}")
    grid = np.linspace(0, np.pi, 513) if omega is None else _as_frequencies(omega)
    check_fits_in_memory("The fit", sample.values.size // n, max(n, 2 * len(grid)), p + 1)

    phi, sigma2, products, residuals = fit(sample.separate - sample.separate.mean(axis=-2, keepdims=True), p)
    values, variance = _ar_spectrum(phi, sigma2, sigma2 * np.linalg.inv(products), grid)
    variance += np.var(residuals**2 / sigma2, axis=-2, keepdims=True) / (n - p)  # from log σ̂²

    rule = " (rule: ⌊T^(1/3)⌋)" if lags is None else ""
    return AutoregressiveSpectrum(
        grid,
        f"AR({p}){rule} by {words}; delta-method bands for log S",
        values[..., 0].mT,
        coef=sample.per_row(phi[..., 0].mT, pd.RangeIndex(1, p + 1, name="lag")),
        sigma2=sample.per_column(sigma2[..., 0, 0]),
        _phi=phi[..., 0],
        _log_se=np.sqrt(variance[..., 0].mT),
        _data=sample,
    )


def _as_frequencies(omega: ArrayLike) -> Array:
    grid = as_vector(omega, "omega")
    if len(grid) == 0 or grid.min() < 0 or grid.max() > np.pi + 1e-9:
        raise ValueError("omega must hold frequencies from 0 to π. A cycle of period P has ω = 2π/P.")
    return grid
