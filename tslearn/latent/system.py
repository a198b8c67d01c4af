"""The matrices of a linear Gaussian state-space model: their checks, and the law of the first state."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg
from scipy.sparse import csgraph

from tslearn.core.arguments import Array, as_array, as_choice
from tslearn.core.matrices import require_covariance, spectral_radius

_UNIT_ROOT = 1 - 1e-9


class System(NamedTuple):
    """sₜ = Fsₜ₋₁ + ηₜ and yₜ = Zₜsₜ + εₜ, with s₁ ~ N(a, P) apart from the states marked `diffuse`."""

    F: Array
    Z: Array  # (k, m), or (T, k, m)
    Q: Array
    H: Array
    a: Array
    P: Array
    diffuse: Array


def natural_units(system: System) -> tuple[Array, Array]:
    """The size of each series' shocks, and the most of those that one unit of each state can amount to."""
    size = np.abs(system.Z) if system.Z.ndim == 2 else np.abs(system.Z).max(axis=0)
    series = np.sqrt(system.H.diagonal() + size**2 @ system.Q.diagonal())
    series[series == 0] = series.max() or np.sqrt(system.Q.max()) or 1.0
    weight = (size / series[:, None]).max(axis=0)
    weight[weight == 0] = weight[0] or weight.max() or 1.0
    return series, weight


def as_variance(value: ArrayLike, name: str, size: int, unit: str) -> Array:
    """A symmetric, positive semidefinite matrix, whatever the units of its rows."""
    matrix = np.atleast_2d(as_array(value, name))
    if matrix.shape != (size, size):
        raise ValueError(
            f"{name} must be {size} × {size}, a row and a column for each {unit}, not {matrix.shape}. "
            "Write a diagonal matrix with np.diag."
        )
    diagonal = matrix.diagonal()
    if diagonal.min() >= 0 and np.count_nonzero(matrix) == np.count_nonzero(diagonal):
        return matrix
    require_covariance(matrix, name, definite=False)
    return (matrix + matrix.T) / 2


def nonstationary_states(F: Array) -> Array:
    """Which states feel a unit or explosive root, directly or through other states."""
    unstable = np.abs(F.diagonal()) >= _UNIT_ROOT
    if np.count_nonzero(F) == np.count_nonzero(F.diagonal()):
        return unstable
    if spectral_radius(F) < _UNIT_ROOT:
        return np.zeros(len(F), bool)
    feels = np.isfinite(csgraph.shortest_path(np.ascontiguousarray(F != 0), unweighted=True))
    for i, block in enumerate(feels & feels.T):
        unstable[i] = spectral_radius(F[block][:, block]) >= _UNIT_ROOT
    return np.asarray(feels @ unstable)


def first_variance(initial_cov: ArrayLike | str | None, F: Array, Q: Array) -> tuple[Array, Array]:
    """The finite part of Var(s₁), and which states are diffuse."""
    m = len(F)
    if initial_cov is not None and not isinstance(initial_cov, str):
        return _given_variance(initial_cov, m)
    rule = None if initial_cov is None else as_choice(initial_cov, "initial_cov", ["stationary", "diffuse"])
    diffuse = np.ones(m, bool) if rule == "diffuse" else nonstationary_states(F)
    if rule == "stationary" and diffuse.any():
        raise ValueError(
            "transition has a unit or explosive root, so the state has no stationary law. Leave initial_cov "
            "out to make the nonstationary states diffuse."
        )
    P = np.zeros((m, m))
    if not diffuse.all():
        stable = np.ix_(~diffuse, ~diffuse)
        balanced, (scale, _) = linalg.matrix_balance(F[stable], permute=False, separate=True)
        units = np.outer(scale, scale)
        P[stable] = linalg.solve_discrete_lyapunov(balanced, Q[stable] / units) * units
    return (P + P.T) / 2, diffuse


def _given_variance(value: ArrayLike, m: int) -> tuple[Array, Array]:
    try:
        matrix = np.atleast_2d(np.array(value, dtype=float))
    except (TypeError, ValueError):
        raise ValueError("initial_cov must be a matrix of numbers, 'stationary' or 'diffuse'.") from None
    diffuse = np.zeros(m, bool)
    if matrix.shape == (m, m):
        diffuse = matrix.diagonal() == np.inf
        matrix[diffuse] = matrix[:, diffuse] = 0
    return as_variance(matrix, "initial_cov", m, "state"), diffuse
