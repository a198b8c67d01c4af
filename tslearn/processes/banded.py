"""The covariance of an ARMA sample as a band: the source of exact forecasts and of the exact likelihood."""

import numpy as np
from scipy.linalg import lapack

from tslearn.core.arguments import Array, check_fits_in_memory
from tslearn.processes.arma import first_autocovariances


def without_ar(y: Array, phi: Array) -> Array:
    """wₜ = φ(L)yₜ after the first p dates, and yₜ until then. It has the same forecast errors as y."""
    p, w = len(phi) - 1, np.array(y, order="F")
    for j in range(1, p + 1) if len(y) > p else ():
        w[p:] += phi[j] * y[p - j : -j]
    return w


def _cholesky(band: Array) -> tuple[Array, int]:
    """The factor, written over the band, and whether it failed. A tridiagonal one is quicker by LDL′."""
    if len(band) != 2:
        return lapack.dpbtrf(band, lower=True, overwrite_ab=True)
    d, below, failed = lapack.dpttrf(band[0], band[1, :-1])
    if not failed:
        band[0] = np.sqrt(d)
        band[1, :-1] = band[0, :-1] * below
    return band, failed


def banded_root(phi: Array, theta: Array, n: int) -> Array:
    """The Cholesky factor C of Var(w) when σ² = 1. Row d holds the diagonal d places below the main one."""
    p, q = len(phi) - 1, len(theta) - 1
    width = max(p - 1, q)
    check_fits_in_memory("The covariance band", width + 1, n)
    band = np.zeros((width + 1, n), order="F")
    band[: q + 1] = np.correlate(theta, theta, "full")[q:, None]  # w with w: an MA(q)
    if p:
        gammas, with_y = first_autocovariances(phi, theta)  # the second is Cov(wₜ, yₜ₋ⱼ)
        band[: q + 1, :p] = with_y[:, None]
        for d, gamma in enumerate(gammas[:p]):
            band[d, : p - d] = gamma  # both dates among the first p
    root, failed = _cholesky(band[:n])
    if failed:
        raise ValueError(
            f"Under this model the covariance matrix of {n} observations is singular to rounding error: "
            "it has repeated roots on or very near the unit circle. Use a shorter sample or another model."
        )
    return root


def standardised_errors(y: Array, phi: Array, root: Array) -> Array:
    """u = C⁻¹w for each column of centred y (T, k): the one-step errors, rescaled to have variance σ²."""
    return lapack.dtbtrs(root, without_ar(y, phi), uplo="L", overwrite_b=True)[0]
