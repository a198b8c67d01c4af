"""The VAR model and all that follows from its coefficients."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import linalg

from tslearn.core.arguments import Array, Seed, as_array, as_count, as_rng, check_fits_in_memory
from tslearn.core.display import Result, Summary
from tslearn.core.matrices import by_modulus, require_covariance, symmetric_root
from tslearn.processes.polynomials import ON_THE_CIRCLE
from tslearn.structural.recursions import companion, in_a_row, largest_modulus, ma_coefficients, rebuild

__all__ = ["VAR"]

MAX_HORIZON = 100_000
_MAX_STATE = 2000


def _state_variance(coefs: Array, sigma: Array) -> Array:
    """V = FVF′ + diag(Σ, 0, …, 0): the variance of (yₜ′, …, yₜ₋ₚ₊₁′)′."""
    f = companion(coefs)
    return linalg.solve_discrete_lyapunov(f, np.pad(sigma, (0, len(f) - len(sigma))))


def _autocovariances(coefs: Array, sigma: Array, max_lag: int) -> Array:
    """Γⱼ is the top left block of FʲV."""
    f, k = companion(coefs), len(sigma)
    column = _state_variance(coefs, sigma)[:, :k]
    gamma = np.empty((max_lag + 1, k, k))
    for j in range(max_lag + 1):
        gamma[j], column = column[:k], f @ column
    return gamma


def _spectrum(coefs: Array, sigma: Array, omega: Array) -> Array:
    """S(ω) = (1/2π) A(z)⁻¹ Σ A(z)⁻ᴴ at z = exp(−iω), where ᴴ conjugates and transposes."""
    powers = np.exp(-1j * omega[..., None] * np.arange(1, len(coefs) + 1))
    psi = np.linalg.inv(np.eye(len(sigma)) - np.tensordot(powers, coefs, axes=1))
    return psi @ sigma @ psi.conj().mT / (2 * np.pi)


def _as_sigma(value: ArrayLike, k: int) -> Array:
    sigma = np.atleast_2d(as_array(value, "sigma"))
    if sigma.shape != (k, k):
        raise ValueError(f"sigma must be {k} × {k}, a row and a column for each series, not {sigma.shape}.")
    require_covariance(sigma, "sigma", definite=True)
    return (sigma + sigma.T) / 2


def _as_coefs(value: ArrayLike) -> Array:
    coefs = as_array(value, "coefs")
    if coefs.ndim not in (2, 3) or coefs.shape[-1] != coefs.shape[-2] or not coefs.shape[-1]:
        raise ValueError(
            f"coefs must be one square matrix A₁ or a list of them, [A₁, …, Aₚ], not of shape {coefs.shape}."
        )
    coefs = coefs[None] if coefs.ndim == 2 else coefs
    as_count(len(coefs) * coefs.shape[-1], "The number of series times the number of lags", most=_MAX_STATE)
    return coefs


@dataclass(frozen=True, init=False, repr=False, eq=False)
class VAR(Result):
    """The model yₜ = c + A₁yₜ₋₁ + … + Aₚyₜ₋ₚ + εₜ with Var(εₜ) = Σ, or A(L)yₜ = c + εₜ.

    Parameters
    ----------
    coefs : (p, k, k), or (k, k) for one lag
        Element [j − 1, a, b] is the coefficient of series b at lag j in the equation of series a.
    sigma : (k, k) or None
        Σ. None means the identity.
    intercept : number or (k,)
        c. The mean, A(1)⁻¹c, is `.mean`.
    names : list of str or None
        Labels for the series. None means y1, y2, …

    Examples
    --------
    >>> model = ts.VAR([[0.5, 0.2], [0.0, 0.3]], intercept=[0.3, 0.7])
    >>> print(model.eigenvalues.real, model.mean.round(2))
    [0.5 0.3] [1. 1.]
    >>> model.impulse_response(2)[2]
    array([[0.25, 0.16],
           [0.  , 0.09]])
    """

    coefs: Array
    sigma: Array
    intercept: Array
    names: list[str]

    def __init__(
        self,
        coefs: ArrayLike,
        sigma: ArrayLike | None = None,
        intercept: ArrayLike = 0.0,
        names: list[str] | None = None,
    ) -> None:
        a, c = _as_coefs(coefs), as_array(intercept, "intercept")
        k = a.shape[-1]
        if c.shape not in ((), (k,)):
            raise ValueError(f"intercept must be one number or one for each of the {k} series.")
        if names is not None and (np.shape(names) != (k,) or len(set(map(str, names))) != k):
            raise ValueError(f"names must be a list of {k} different names, one for each series.")
        variance = np.eye(k) if sigma is None else _as_sigma(sigma, k)
        for field, array in {"coefs": a, "sigma": variance, "intercept": c + np.zeros(k)}.items():
            array.flags.writeable = False
            object.__setattr__(self, field, array)
        labels = [f"y{j}" for j in range(1, k + 1)] if names is None else list(map(str, names))
        object.__setattr__(self, "names", labels)

    @property
    def lags(self) -> int:
        """The order p."""
        return len(self.coefs)

    @property
    def companion(self) -> Array:
        """The kp × kp matrix F that moves (yₜ₋₁′, …, yₜ₋ₚ′)′ on by one period."""
        return companion(self.coefs)

    @property
    def eigenvalues(self) -> Array:
        """The eigenvalues of F, largest modulus first. The roots of det A(z) are their reciprocals."""
        return by_modulus(np.linalg.eigvals(self.companion).astype(complex))

    @property
    def is_stationary(self) -> bool:
        """Whether all eigenvalues of F lie inside the unit circle, so that past shocks die away."""
        return bool((np.abs(self.eigenvalues) < 1 - ON_THE_CIRCLE).all())

    @property
    def mean(self) -> Array:
        """μ = A(1)⁻¹c."""
        self._require_stationary("mean")
        return np.linalg.solve(np.eye(len(self.sigma)) - self.coefs.sum(axis=0), self.intercept)

    def impulse_response(self, horizon: int) -> Array:
        """Ψ₀ = I, …, Ψ_horizon in Ψ(L) = A(L)⁻¹. Element [h, a, b] is the response of series a to ε_b = 1."""
        horizon = as_count(horizon, "horizon", most=MAX_HORIZON)
        check_fits_in_memory("The responses", horizon + 1, self.sigma.size)
        with np.errstate(over="ignore", invalid="ignore"):
            return require_finite(ma_coefficients(self.coefs, horizon))

    def autocovariance(self, max_lag: int) -> Array:
        """The exact Γ₀, …, Γ_max_lag, where Γⱼ = Cov(yₜ, yₜ₋ⱼ)."""
        self._require_stationary("autocovariances")
        max_lag = as_count(max_lag, "max_lag", most=MAX_HORIZON)
        check_fits_in_memory("The autocovariances", max_lag + 1, self.sigma.size)
        coefs, correlation, scale = self._standardised()
        return _autocovariances(coefs, correlation, max_lag) * np.outer(scale, scale)

    def autocorrelation(self, max_lag: int) -> Array:
        """The exact Corr(yₜ, yₜ₋ⱼ) at lags 0 to max_lag."""
        gamma = self.autocovariance(max_lag)
        scale = np.sqrt(np.diag(gamma[0]))
        return gamma / np.outer(scale, scale)

    def spectrum(self, omega: ArrayLike) -> Array:
        """The complex S(ω) = (1/2π) Σ Γⱼ exp(−iωj), of shape (..., k, k), at frequencies in radians."""
        self._require_stationary("spectrum")
        frequencies = as_array(omega, "omega")
        check_fits_in_memory("The spectrum", frequencies.size, 2 * max(self.sigma.size, self.lags))
        return _spectrum(self.coefs, self.sigma, frequencies)

    def long_run_covariance(self) -> Array:
        """Ω = 2πS(0) = A(1)⁻¹ Σ A(1)⁻ᵀ."""
        self._require_stationary("long-run covariance")
        return 2 * np.pi * self.spectrum(0.0).real

    def simulate(
        self, n: int, reps: int | None = None, rng: Seed = None, initial: ArrayLike | None = None
    ) -> Array:
        """A Gaussian path of shape (n, k), or a stack of `reps` of them, (reps, n, k).

        Paths start from the stationary law. To start elsewhere, as a model with a unit root must, give the
        p values before the first as `initial`: a number, one row, or p rows with the oldest first.
        """
        (p, k), n = self.coefs.shape[:2], as_count(n, "n", least=1)
        stack = () if reps is None else (as_count(reps, "reps", least=1),)
        check_fits_in_memory("The simulation", *stack, n + p, k)
        generator = as_rng(rng)
        shocks = generator.standard_normal((*stack, n, k)) @ np.linalg.cholesky(self.sigma).T
        start = self._draw_start(stack, generator) if initial is None else as_array(initial, "initial")
        if initial is not None and start.shape not in ((), (k,), (p, k)):
            raise ValueError(f"initial must be a number, a row of {k}, or {p} such rows, not {start.shape}.")
        with np.errstate(over="ignore", invalid="ignore"):
            return require_finite(rebuild(self.coefs, start, self.intercept + shocks)[..., p:, :])

    def _draw_start(self, stack: tuple[int, ...], generator: np.random.Generator) -> Array:
        self._require_stationary("stationary law to start from", "Give a start, such as initial=0.")
        coefs, correlation, scale = self._standardised()
        root = symmetric_root(_state_variance(coefs, correlation))
        state = generator.standard_normal((*stack, len(root))) @ root
        return self.mean + scale * state.reshape(*stack, *coefs.shape[:2])[..., : self.lags, :][..., ::-1, :]

    def _standardised(self) -> tuple[Array, Array, Array]:
        """The Aⱼ (at least one) and Σ in units that give each shock variance 1, and those units."""
        scale = np.sqrt(np.diag(self.sigma))
        coefs = self.coefs if self.lags else np.zeros((1, *self.sigma.shape))
        return coefs * scale / scale[:, None], self.sigma / np.outer(scale, scale), scale

    def _require_stationary(self, what: str, remedy: str = "Model differences or error correction.") -> None:
        if not self.is_stationary:
            raise ValueError(
                f"The model is not stationary, so it has no {what}: the companion matrix has an eigenvalue "
                f"of modulus {abs(self.eigenvalues[0]):.4g}, and all must be below 1. {remedy}"
            )

    def _summary(self) -> Summary:
        rows = ["intercept", *lag_names(self.names, self.lags), *(f"Σ: {name}" for name in self.names)]
        table = pd.DataFrame(
            np.vstack([self.intercept, in_a_row(self.coefs).T, self.sigma]), rows, self.names
        )
        notes: dict[str, object] = {"Largest eigenvalue modulus": describe_stability(self.coefs)}
        return Summary(f"VAR({self.lags}), a column for each equation", table, notes)


def lag_names(names: list[str], lags: int) -> list[str]:
    """The names of the elements of (yₜ₋₁′, …, yₜ₋ₚ′)."""
    return [f"{name} lag {j}" for j in range(1, lags + 1) for name in names]


def describe_stability(coefs: Array) -> str:
    """The spectral radius of one VAR, and what it means."""
    size = float(largest_modulus(coefs))
    return f"{size:.4f} ({'' if size < 1 - ON_THE_CIRCLE else 'not '}stationary)"


def require_finite(values: Array) -> Array:
    """Refuse paths or responses that have overflowed."""
    if not np.isfinite(values).all():
        raise ValueError("The model is explosive and its values overflow. Ask for fewer periods.")
    return values
