"""The Wald statistic for a break after each of a range of dates, and its law under fixed smoothing."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from tslearn.core.arguments import Array, check_fits_in_memory
from tslearn.core.covariance import LongRunEstimator, Omega, estimate_omega
from tslearn.core.inference import wald_statistic
from tslearn.robust.bandwidth import DATA_RULES
from tslearn.robust.hac import HAC
from tslearn.robust.low_frequency import EWC, EWP, LowFrequencyEstimator, WeightedPeriodogram

_SIMULATED_LENGTH = 200  # a longer sample has nearly the same law, at far greater cost


def fall_in_ssr(q: Array, e: Array, sizes: Array) -> Array:
    """SSR₀ − SSR(k) for each k in `sizes`, from the no-break residuals e, with q′q = I."""
    s = np.cumsum(q * e, axis=-2)[..., sizes - 1, :]  # Sₖ = Σ qₜeₜ over t ≤ k
    a = np.cumsum(q[..., None] * q[..., None, :], axis=-3)[..., sizes - 1, :, :]  # Aₖ
    return np.vecdot(s, np.linalg.solve(a - a @ a, s[..., None])[..., 0])  # Sₖ′(Aₖ − Aₖ²)⁻¹Sₖ


def _regime(q: Array, e: Array) -> tuple[Array, Array]:
    """One regime's coefficients, and the terms (X′X)⁻¹xₜûₜ whose sum estimates their error."""
    weights = q @ np.linalg.inv(q.mT @ q)
    coef = weights.mT @ e
    return coef[..., 0], weights * (e - q @ coef)


def _wald(old: tuple[Array, Array], new: tuple[Array, Array], cov: LongRunEstimator) -> tuple[Array, Omega]:
    terms = np.concatenate([old[1], -new[1]], axis=-2)
    omega = estimate_omega(cov, terms, n_params=2 * terms.shape[-1])
    return wald_statistic(old[0] - new[0], terms.shape[-2] * omega.value), omega


def robust_wald(q: Array, e: Array, k: int, cov: LongRunEstimator) -> tuple[Array, Omega]:
    """The Wald statistic for equal coefficients in the first k observations and the rest."""
    return _wald(_regime(q[..., :k, :], e[..., :k, :]), _regime(q[..., k:, :], e[..., k:, :]), cov)


def has_fixed_smoothing(cov: LongRunEstimator) -> bool:
    """Whether the reference law that comes with `cov` treats Ω̂ as random."""
    return isinstance(cov, LowFrequencyEstimator) or (isinstance(cov, HAC) and cov.fixed_b)


@dataclass(frozen=True, eq=False)
class SimulatedLaw:
    """A law known through sorted draws. No p-value is below 1/(draws + 1)."""

    draws: Array

    def pvalue(self, stat: ArrayLike) -> Array:
        return 1 - np.searchsorted(self.draws, stat) / (len(self.draws) + 1)

    def critical_value(self, level: float) -> float:
        larger = int(level * (len(self.draws) + 1) + 1e-9)
        if larger < 1:
            raise ValueError(f"{len(self.draws):,} draws do not reach the level {level:g}. Raise reps.")
        return float(self.draws[-larger])

    def __str__(self) -> str:
        reps = len(self.draws)
        error = np.sqrt(0.05 * 0.95 / reps)
        return f"fixed smoothing, {reps:,} simulated samples (standard error {error:.3f} at p = 0.05)"


def _shortened(cov: LongRunEstimator, bandwidth: float, n: int) -> tuple[LongRunEstimator, int]:
    """A sample size that is quick to simulate, and the estimator that smooths as much there."""
    if isinstance(cov, EWC):
        return replace(cov, df=int(bandwidth)), min(n, max(_SIMULATED_LENGTH, 2 * int(bandwidth)))
    if isinstance(cov, EWP | WeightedPeriodogram):
        return replace(cov, ordinates=int(bandwidth)), min(n, max(_SIMULATED_LENGTH, 4 * int(bandwidth)))
    if isinstance(cov, HAC) and n > _SIMULATED_LENGTH:
        return HAC(cov.kernel, bandwidth * _SIMULATED_LENGTH / n), _SIMULATED_LENGTH
    return cov, n


def simulate_law(
    cov: LongRunEstimator, omega: Omega, sizes: Array, n: int, m: int, reps: int, rng: np.random.Generator
) -> SimulatedLaw:
    """The law of the largest statistic. Its limit is free of the data: m white-noise means will do."""
    if isinstance(cov, HAC) and cov.bandwidth in DATA_RULES:
        raise ValueError(
            f"The {cov.bandwidth!r} rule gives each date its own b, so there is no one fixed-b law. Give the "
            "bandwidth as a number, or leave fixed_b off."
        )
    cov, length = _shortened(cov, float(np.max(np.asarray(omega.bandwidth))), n)
    check_fits_in_memory("The simulated samples", reps, length, 4 * m)
    e = rng.standard_normal((reps, length, m))

    def mean(z: Array) -> tuple[Array, Array]:
        centre = z.mean(axis=-2, keepdims=True)
        return centre[:, 0], (z - centre) / z.shape[-2]

    largest = np.zeros(reps)
    for k in np.unique(np.clip(np.rint(sizes * length / n).astype(int), m + 1, length - m - 1)):
        largest = np.maximum(largest, _wald(mean(e[:, :k]), mean(e[:, k:]), cov)[0])
    return SimulatedLaw(np.sort(largest))
