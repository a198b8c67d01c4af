"""The ARMA model and all that follows from its coefficients."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from tslearn.core.arguments import (
    Array,
    Seed,
    as_array,
    as_count,
    as_number,
    as_paths,
    as_rng,
    as_vector,
)
from tslearn.core.deferred import signal
from tslearn.core.matrices import symmetric_root
from tslearn.processes import polynomials

__all__ = ["ARMA"]


def first_autocovariances(phi: Array, theta: Array) -> tuple[Array, Array]:
    """γ₀, …, γₚ from φ(L)γⱼ = Σₖ θₖψₖ₋ⱼ when σ² = 1, and those sums for j = 0, …, q."""
    p, q = len(phi) - 1, len(theta) - 1
    psi = polynomials.series_ratio(theta, phi, q)
    sums = np.correlate(theta, psi, "full")[q:]
    j, left, right = np.arange(p + 1), np.zeros((p + 1, p + 1)), np.zeros(p + 1)
    right[: q + 1] = sums[: p + 1]
    for i in range(p + 1):
        left[j, abs(j - i)] += phi[i]  # in equation j, lag i multiplies γ at |j − i|
    return np.linalg.solve(left, right), sums


def _autocovariances(phi: Array, theta: Array, max_lag: int) -> Array:
    """γ₀, …, γ_max_lag when σ² = 1: each equation beyond j = p gives one more."""
    first, sums = first_autocovariances(phi, theta)
    right = np.pad(sums, (0, max(len(phi), max_lag)))
    start = signal.lfiltic([1.0], phi, first[::-1])
    rest, _ = signal.lfilter([1.0], phi, right[len(phi) :], zi=start)
    return np.r_[first, rest][: max_lag + 1]


def _spectrum(phi: Array, theta: Array, sigma2: float, omega: Array) -> Array:
    """S(ω) = (σ²/2π) |θ(z)/φ(z)|² at z = exp(−iω)."""
    z = np.exp(-1j * omega)
    psi = polynomials.evaluate(theta, z) / polynomials.evaluate(phi, z)
    return sigma2 / (2 * np.pi) * np.abs(psi) ** 2


def _state_root(phi: Array, theta: Array) -> Array:
    """A square root of the stationary covariance of the state that `lfilter` carries, when σ² = 1."""
    size = max(len(phi), len(theta)) - 1
    ar, ma = (np.pad(a[1:], (0, size + 1 - len(a))) for a in (-phi, theta))
    transition = np.eye(size, k=1) + np.outer(ar, np.eye(1, size))
    return symmetric_root(linalg.solve_discrete_lyapunov(transition, np.outer(ar + ma, ar + ma)))


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ARMA:
    """The model yₜ − μ = Σ arⱼ (yₜ₋ⱼ − μ) + εₜ + Σ maⱼ εₜ₋ⱼ, or φ(L)(yₜ − μ) = θ(L)εₜ.

    Parameters
    ----------
    ar, ma : lists of numbers
        The coefficients from lag 1 up, with the signs that they have on the right of the equation.
    sigma2 : float
        The variance of the white noise εₜ.
    mean : float
        μ. The intercept, μφ(1), is `.intercept`.

    Examples
    --------
    >>> model = ts.ARMA(ar=[0.5], ma=[0.4])
    >>> model
    ARMA(1, 1): y[t] = 0.5 y[t−1] + ε[t] + 0.4 ε[t−1],  Var(ε) = 1
    >>> model.impulse_response(2)
    array([1.  , 0.9 , 0.45])
    """

    ar: Array
    ma: Array
    sigma2: float
    mean: float

    def __init__(
        self, ar: ArrayLike = (), ma: ArrayLike = (), sigma2: float = 1.0, mean: float = 0.0
    ) -> None:
        for name, given in (("ar", ar), ("ma", ma)):
            coefficients = as_vector(given, name)
            as_count(len(coefficients), f"The length of {name}", most=polynomials.MAX_DEGREE)
            coefficients.flags.writeable = False
            object.__setattr__(self, name, coefficients)
        object.__setattr__(self, "sigma2", as_number(sigma2, "sigma2", above=0))
        object.__setattr__(self, "mean", as_number(mean, "mean"))

    @property
    def ar_polynomial(self) -> Array:
        """The coefficients of φ(z) = 1 − Σ arⱼ zʲ, from z⁰ up."""
        return np.r_[1.0, -self.ar]

    @property
    def ma_polynomial(self) -> Array:
        """The coefficients of θ(z) = 1 + Σ maⱼ zʲ, from z⁰ up."""
        return np.r_[1.0, self.ma]

    @property
    def intercept(self) -> float:
        """c = μφ(1), in yₜ = c + Σ arⱼ yₜ₋ⱼ + θ(L)εₜ."""
        return self.mean * float(self.ar_polynomial.sum())

    @property
    def ar_roots(self) -> Array:
        """The roots of φ(z), nearest to zero first."""
        return polynomials.roots(self.ar_polynomial)

    @property
    def ma_roots(self) -> Array:
        """The roots of θ(z), nearest to zero first."""
        return polynomials.roots(self.ma_polynomial)

    @property
    def is_stationary(self) -> bool:
        """Whether all roots of φ(z) lie outside the unit circle, so that past shocks die away."""
        return polynomials.is_stable(self.ar_polynomial)

    @property
    def is_invertible(self) -> bool:
        """Whether all roots of θ(z) lie outside the unit circle, so that there is an AR(∞) form."""
        return polynomials.is_stable(self.ma_polynomial)

    def impulse_response(self, horizon: int) -> Array:
        """ψ₀, …, ψ_horizon in ψ(L) = θ(L)/φ(L): the response of y to εₜ = 1."""
        psi = polynomials.series_ratio(self.ma_polynomial, self.ar_polynomial, as_count(horizon, "horizon"))
        if not np.isfinite(psi).all():
            raise ValueError("The model is explosive and its response overflows. Ask for a shorter horizon.")
        return psi

    def pi_weights(self, max_lag: int) -> Array:
        """π₀ = 1, π₁, …, π_max_lag in εₜ = π(L)(yₜ − μ), where π(L) = φ(L)/θ(L)."""
        if not self.is_invertible:
            raise ValueError(
                "The model is not invertible: θ(z) has a root on or inside the unit circle, so there is no "
                "AR(∞) form. If the root is inside, .fundamental() gives the twin that has one."
            )
        return polynomials.series_ratio(self.ar_polynomial, self.ma_polynomial, as_count(max_lag, "max_lag"))

    def autocovariance(self, max_lag: int) -> Array:
        """The exact γ₀, …, γ_max_lag."""
        self._require_stationary("autocovariances")
        max_lag = as_count(max_lag, "max_lag")
        return self.sigma2 * _autocovariances(self.ar_polynomial, self.ma_polynomial, max_lag)

    def autocorrelation(self, max_lag: int) -> Array:
        """The exact ρⱼ = γⱼ/γ₀ at lags 0 to max_lag."""
        gamma = self.autocovariance(max_lag)
        return gamma / gamma[0]

    def spectrum(self, omega: ArrayLike) -> Array:
        """S(ω) = (1/2π) Σ γⱼ exp(−iωj), at frequencies in radians a period."""
        self._require_stationary("spectrum")
        return _spectrum(self.ar_polynomial, self.ma_polynomial, self.sigma2, as_array(omega, "omega"))

    def long_run_variance(self) -> float:
        """Ω = Σ γⱼ = 2πS(0) = σ²θ(1)²/φ(1)²."""
        self._require_stationary("long-run variance")
        return self.sigma2 * float(self.ma_polynomial.sum() / self.ar_polynomial.sum()) ** 2

    def fundamental(self) -> "ARMA":
        """The model with the same autocovariances whose shocks are the one-step forecast errors.

        Each root of θ(z) inside the unit circle is reflected to the outside, and σ² grows to make up for it.
        """
        self._require_stationary("Wold form")
        values = polynomials.merge_repeated(polynomials.inverse_roots(self.ma_polynomial))
        inside = np.abs(values) > 1 + polynomials.NEAR_THE_CIRCLE
        if not inside.any():
            return self
        theta, sigma2 = polynomials.flip_roots(self.ma_polynomial, self.sigma2, inside)
        return ARMA(self.ar, np.pad(theta[1:], (0, len(self.ma) + 1 - len(theta))), sigma2, self.mean)

    def simulate(self, n: int, reps: int | None = None, rng: Seed = None) -> Array:
        """A Gaussian path of shape (n,), or `reps` of them as the columns of (n, reps).

        Paths start from the stationary law, so there is no burn-in. With one seed, models of the same
        orders use the same random draws.
        """
        self._require_stationary("stationary law to simulate from")
        shape, generator = as_paths(n, reps), as_rng(rng)
        paths = generator.standard_normal(shape)
        if len(self.ar) or len(self.ma):
            root = _state_root(self.ar_polynomial, self.ma_polynomial)
            state = root @ generator.standard_normal((len(root), shape[1]))
            paths, _ = signal.lfilter(self.ma_polynomial, self.ar_polynomial, paths, axis=0, zi=state)
        paths = self.mean + np.sqrt(self.sigma2) * paths
        return paths[:, 0] if reps is None else paths

    def _require_stationary(self, what: str) -> None:
        if not self.is_stationary:
            raise ValueError(
                f"The model is not stationary, so it has no {what}: φ(z) has a root of modulus "
                f"{abs(self.ar_roots[0]):.4g}, and all must exceed 1. For a unit root, model the differences "
                "and cumulate them."
            )

    def _key(self) -> tuple[object, ...]:
        return tuple(self.ar), tuple(self.ma), self.sigma2, self.mean

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ARMA) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        terms = [f"{self.intercept:.4g}"] if self.intercept else []
        terms += [f"{c:.4g} y[t−{j}]" for j, c in enumerate(self.ar, start=1) if c]
        terms += ["ε[t]", *(f"{c:.4g} ε[t−{j}]" for j, c in enumerate(self.ma, start=1) if c)]
        equation = " + ".join(terms).replace("+ -", "− ")
        mean = f",  mean = {self.mean:.4g}" if self.mean else ""
        return f"ARMA({len(self.ar)}, {len(self.ma)}): y[t] = {equation},  Var(ε) = {self.sigma2:.4g}{mean}"


def as_arma(process: object, name: str) -> ARMA:
    """Check an argument that must be a model."""
    if not isinstance(process, ARMA):
        raise ValueError(f"{name} must be a model such as ts.ARMA(ar=[0.5]), not a {type(process).__name__}.")
    return process
