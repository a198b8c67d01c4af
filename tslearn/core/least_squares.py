"""Least squares on stacks of arrays: the numerical core of every regression in the library."""

from collections.abc import Sequence

import numpy as np

from tslearn.core.arguments import Array
from tslearn.core.covariance import Cov, Omega, score_omega
from tslearn.core.factorisation import qr, side_by_side, solve_triangle

_COLLINEAR = 1e-12  # share of a column's length that the columns before it must leave unexplained


def orthonormalise(x: Array, names: Sequence[str] | str) -> tuple[Array, Array]:
    """X = QR with Q′Q = I, for x of shape (..., T, k). `names` are its columns', or one phrase for all."""
    n, k = x.shape[-2:]
    if n < k:
        raise ValueError(
            f"{k} coefficients cannot be estimated from {n} observations. Use fewer lags or series."
        )
    q, r = qr(x)
    require_independent(r, names)
    return q, r


def dependent_columns(r: Array) -> Array:
    """Which columns of X = QR are, up to rounding, combinations of those before them."""
    unexplained = np.abs(np.diagonal(r, axis1=-2, axis2=-1))
    return unexplained <= _COLLINEAR * np.sqrt(np.einsum("...ij,...ij->...j", r, r))


def require_independent(r: Array, names: Sequence[str] | str) -> None:
    """Refuse collinear columns of X = QR by name."""
    for *_, j in np.argwhere(dependent_columns(r))[:1]:
        if isinstance(names, str):
            raise ValueError(
                f"{names} are collinear: a series is constant, repeated or perfectly predictable."
            )
        before = ", ".join(names[:j]) if j <= 8 else "the columns before it"
        cause = f"a linear combination of {before}" if j else "zero throughout"
        raise ValueError(f"The regressors are collinear: {names[j]} is {cause}. Drop it.")


def least_squares(y: Array, x: Array, names: Sequence[str] | str) -> tuple[Array, Array]:
    """Coefficients (..., k, m) and residuals (..., T, m) of each column of y on x."""
    q, r = orthonormalise(x, names)
    explained = q.mT @ y
    return solve_triangle(r, explained), y - q @ explained


def sandwich(q: Array, r: Array, residuals: Array, cov: Cov, intercept: bool) -> tuple[Array, Omega]:
    """Var(β̂) = (X′X)⁻¹ TΩ̂ (X′X)⁻¹, computed from X = QR as R⁻¹ TΩ̂ R⁻ᵀ with Ω̂ from the scores qₜuₜ."""
    n, k = q.shape[-2:]
    slopes = r[..., 1:] if intercept and k > 1 else r  # what a data-driven bandwidth is tuned to
    omega = score_omega(cov, q, residuals, n_params=k, focus=slopes)
    bread = np.linalg.inv(r)
    return n * bread @ omega.value @ bread.mT, omega


def fits_perfectly(y: Array, residuals: Array) -> Array:
    """For each column of y, whether its residuals are nothing but rounding error."""
    return np.sqrt(np.vecdot(residuals.mT, residuals.mT)) <= 1e-13 * np.sqrt(np.vecdot(y.mT, y.mT))


def lag_matrix(z: Array, lags: int) -> Array:
    """Rows (zₜ₋₁′, …, zₜ₋ₚ′) for t = p + 1, …, T: shape (..., T − p, kp) from z of shape (..., T, k)."""
    n = z.shape[-2]
    blocks = [z[..., lags - j : n - j, :] for j in range(1, lags + 1)]
    return side_by_side(*blocks) if lags else z[..., :0]
