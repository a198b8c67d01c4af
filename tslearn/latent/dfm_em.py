"""The two steps of the EM algorithm for a dynamic factor model of standardised series."""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from tslearn.core.arguments import Array
from tslearn.core.matrices import companion_matrix, spectral_radius
from tslearn.latent.components import signed_components, signs_of
from tslearn.latent.serial_noise import quasi_difference, regress_with_ar_errors
from tslearn.latent.state_space import StateSpace
from tslearn.latent.states import SmoothedStates
from tslearn.structural.recursions import companion, estimate_var

LEAST_NOISE = 1e-4


class Parameters(NamedTuple):
    loadings: Array  # (N, r)
    noise: Array  # (N,)
    transition: Array  # (rp, rp), a companion matrix
    state_cov: Array  # (rp, rp)
    noise_ar: Array | None  # (N,), or None for white noise


def _state_variance(F: Array, Q: Array) -> Array:
    """The variance of the stationary law of the state."""
    if spectral_radius(F) >= 1 - 1e-6:
        raise ValueError(
            "The factors are not stationary. Difference the series that have unit roots or trends."
        )
    variance = linalg.solve_discrete_lyapunov(F, Q)
    return np.asarray(variance + variance.T) / 2


def normalise(theta: Parameters) -> Parameters:
    """The same model with Var(Fₜ) = I, Λ′Λ diagonal and falling, and largest loadings positive."""
    r, m = theta.loadings.shape[1], len(theta.transition)
    turn = np.linalg.cholesky(_state_variance(theta.transition, theta.state_cov)[:r, :r])
    turn = turn @ np.linalg.svd(theta.loadings @ turn, full_matrices=False)[2].T
    turn = turn * signs_of(theta.loadings @ turn)
    back = np.linalg.inv(forth := np.kron(np.eye(m // r), turn))
    Q = back @ theta.state_cov @ back.T
    F = back @ theta.transition @ forth
    return theta._replace(loadings=theta.loadings @ turn, transition=F, state_cov=(Q + Q.T) / 2)


def _collapse(z: Array, design: Array, noise: Array) -> tuple[Array, Array, float]:
    """m series y*ₜ = Zₜsₜ + N(0, I) that say all that zₜ says of the state, and the rest of the likelihood.

    `design` is (N, m) or (T, N, m), and the variances `noise` are (N,) or (T, N).
    """
    seen, x, m = np.isfinite(z), np.nan_to_num(z), design.shape[-1]
    weights = seen / noise
    weighted = design.mT * weights[:, None]
    d, v = np.linalg.eigh(weighted @ design)
    root = np.sqrt(np.where(d > 1e-12 * d[:, -1:], d, 0))
    score = (v.mT @ (weighted @ x[..., None]))[..., 0]
    y = np.divide(score, root, out=np.zeros_like(score), where=root > 0)
    rest = (seen * np.log(2 * np.pi * noise) + weights * x**2).sum() - (y**2).sum()
    return y, root[:, :, None] * v.mT, -0.5 * float(rest - len(z) * m * np.log(2 * np.pi))


def expect(z: Array, theta: Parameters) -> tuple[SmoothedStates, float]:
    """The smoothed Fₜ and its lags, and the log-likelihood, at a cost that is linear in N."""
    if theta.noise_ar is None:
        y, design, rest = _collapse(z, theta.loadings, theta.noise)
    else:
        y, design, rest = _collapse(*quasi_difference(z, theta.loadings, theta.noise, theta.noise_ar))
    r, k, lagged = theta.loadings.shape[1], y.shape[1], len(theta.transition)
    m = max(k, lagged)
    F = companion_matrix(np.pad(theta.transition[:r], [(0, 0), (0, m - lagged)]))
    Q = np.pad(theta.state_cov, (0, m - lagged))
    states = StateSpace(F, design @ np.eye(k, m), Q, np.eye(k), initial_cov=_state_variance(F, Q)).smooth(y)
    return states, states.loglik + rest


def _regress(z: Array, factors: Array, squares: Array) -> tuple[Array, Array]:
    """Each series' loadings and noise variance, when the noise is white."""
    seen, x = np.isfinite(z), np.nan_to_num(z)
    ff, xf = np.tensordot(seen.T, squares, 1), x.T @ factors
    loadings = np.linalg.solve(ff, xf[..., None])[..., 0]
    return loadings, ((x**2).sum(axis=0) - (loadings * xf).sum(axis=1)) / seen.sum(axis=0)


def maximise(z: Array, states: SmoothedStates, theta: Parameters) -> Parameters:
    """Least squares, with each product of states replaced by its expectation given the data."""
    s, r, m, rho = states.mean, theta.loadings.shape[1], len(theta.transition), theta.noise_ar
    squares = states.cov + s[:, :, None] * s[:, None, :]
    if rho is None:
        loadings, noise = _regress(z, s[:, :r], squares[:, :r, :r])
    else:
        loadings, noise, rho = regress_with_ar_errors(z, s, squares, r)
    cross = (states.lag_cov.sum(axis=0) + s[1:].T @ s[:-1])[:r, :m]
    F = companion_matrix(np.linalg.solve(squares[:-1, :m, :m].sum(axis=0), cross.T).T)
    Q = np.zeros((m, m))
    Q[:r, :r] = squares[1:, :r, :r].mean(axis=0) - F[:r] @ cross.T / (len(s) - 1)
    return Parameters(loadings, np.maximum(noise, LEAST_NOISE), F, (Q + Q.T) / 2, rho)


def first_guess(z: Array, r: int, lags: int, serial: bool) -> Parameters:
    """Principal components, with gaps at the mean, and a VAR fitted to them."""
    factors, loadings = signed_components(np.nan_to_num(z), r)
    coefs, _, sigma = estimate_var(factors, lags, np.empty((len(z), 0)))
    noise = np.nanmean((z - factors @ loadings.T) ** 2, axis=0)
    Q, rho = np.pad(sigma, (0, r * lags - r)), np.zeros(len(noise)) if serial else None
    return Parameters(loadings, np.maximum(noise, 0.01), companion(coefs), Q, rho)
