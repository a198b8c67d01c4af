"""First-order expansions of the size and power of the t test of a mean, in the bias and noise of Ω̂."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from tslearn.core.arguments import Array, as_array, as_count, as_flag, as_level
from tslearn.core.covariance import Cov
from tslearn.core.display import Result, Summary
from tslearn.core.reference import normal_critical_value
from tslearn.core.sample import plain
from tslearn.processes.arma import ARMA, as_arma
from tslearn.robust.bandwidth import DATA_RULES
from tslearn.robust.exact import positive_long_run_variance
from tslearn.robust.hac import HAC
from tslearn.robust.kernels import KERNELS
from tslearn.robust.low_frequency import LowFrequencyEstimator

__all__ = ["size_power_expansion"]

_MOST_LAGS = 5_000_000


def _density(x: Array | float) -> Array:
    return np.exp(-np.square(x) / 2) / np.sqrt(2 * np.pi)


def _rejection_rate(z: float, delta: Array, shortfall: float, df: float) -> Array:
    """Pr((Z + δ)² > z²X) to first order, when X has mean 1 − shortfall and variance 2/ν."""
    near, far = _density(z - delta), _density(z + delta)
    oracle = special.ndtr(delta - z) + special.ndtr(-delta - z)
    noise = (1 + z * z) * (near + far) - z * delta * (near - far)
    return oracle + z * (near + far) * shortfall / 2 + z * noise / (4 * df)


@lru_cache(maxsize=16)
def power_loss_constant(level: float) -> float:
    """The maximum over δ of a(δ) = (z²δ/4)[f(z − δ) − f(z + δ)], where f is the normal density."""
    z = normal_critical_value(level)
    delta = z + np.linspace(0, 1.5, 1501)
    return float((z * z * delta / 4 * (_density(z - delta) - _density(z + delta))).max())


@lru_cache(maxsize=16)
def relative_curvature(process: ARMA, order: int) -> float:
    """Ω⁽ʳ⁾/Ω, where Ω⁽ʳ⁾ = Σ |j|ʳ γⱼ."""
    omega, roots = positive_long_run_variance(process), np.abs(process.ar_roots)
    lags = len(process.ma) + len(process.ar) + 1 + (int(60 / np.log(roots.min())) if len(roots) else 0)
    if lags > _MOST_LAGS:
        raise ValueError("The process is too near a unit root for an expansion. Use exact_size.")
    return float(2 * np.arange(lags + 1.0) ** order @ process.autocovariance(lags) / omega)


@dataclass(frozen=True, repr=False, eq=False)
class Expansion(Result):
    """What the first-order expansions say about one test. None of its numbers is confined to [0, 1]."""

    smoothing_bias: float
    demeaning_bias: float
    df: float
    level: float
    method: str
    _fixed_b: bool

    @property
    def size(self) -> float:
        """The rejection rate under the null, with the critical value that `cov` brings."""
        return float(self.power(0.0))

    @property
    def adjusted_critical_value(self) -> float:
        """The critical value of t that cancels the noise and the demeaning: fixed-b, to first order."""
        return float(self._z * np.sqrt(1 + self._adjustment))

    @property
    def power_loss(self) -> float:
        """The most by which the size-adjusted test falls short of the test that knows Ω."""
        return power_loss_constant(self.level) / self.df

    def power(self, delta: ArrayLike, size_adjusted: bool = False) -> Array | float:
        """The rejection rate when the mean is δ√(Ω/T) from the null; see `exact_power`."""
        shift = np.abs(as_array(delta, "delta")).clip(0, 1e3)
        shortfall = -self.smoothing_bias - self.demeaning_bias
        if as_flag(size_adjusted, "size_adjusted"):
            shortfall = -self._adjustment - self.demeaning_bias
        elif self._fixed_b:
            shortfall -= self._adjustment  # raising c by some share acts like raising Ω̂ by that share
        return plain(_rejection_rate(self._z, shift, shortfall, self.df))

    @property
    def _z(self) -> float:
        return normal_critical_value(self.level)

    @property
    def _adjustment(self) -> float:
        return (1 + self._z**2) / (2 * self.df) - self.demeaning_bias

    def _summary(self) -> Summary:
        rows = {
            "relative bias from smoothing": self.smoothing_bias,
            "relative bias from demeaning": self.demeaning_bias,
            "equivalent degrees of freedom": self.df,
            "size": self.size,
            "adjusted critical value of t": self.adjusted_critical_value,
            "largest size-adjusted power loss": self.power_loss,
        }
        law = "fixed-b" if self._fixed_b else "normal"
        notes: dict[str, object] = {
            "Variance": self.method,
            "Test": f"two-sided at level {self.level:g}, {law} critical value",
        }
        return Summary("First-order expansion of size and power", pd.DataFrame({"value": rows}), notes)


def size_power_expansion(process: ARMA, n: int, cov: Cov, level: float = 0.05) -> Expansion:
    """Approximate the size and power of `mean_test` from the bias and variance of Ω̂.

    With Ω̂/Ω of mean 1 − d and variance 2/ν, the normal critical value z gives
    size ≈ α + zf(z)[d + (1 + z²)/(2ν)], f being the normal density. A fixed-b critical value removes all
    but the bias from smoothing. The approximation is good only while d and 1/ν are both small; `exact_size`
    has no such limit.

    Parameters
    ----------
    process : ARMA
    n : int
    cov : `EWC`, `EWP`, `WeightedPeriodogram` or `HAC`
        Its bandwidth must not depend on the data, and it must not prewhiten. The truncated kernel is flat
        at zero, so its bias from smoothing is zero to this order.
    level : float

    Returns
    -------
    Expansion
        `.smoothing_bias` and `.demeaning_bias` (their sum is −d), `.df` (ν), `.size`,
        `.adjusted_critical_value`, `.power(delta, size_adjusted=False)` and `.power_loss`.

    Examples
    --------
    >>> expansion = ts.size_power_expansion(ts.ARMA(ar=[0.7]), 200, ts.EWC(df=13))
    >>> round(expansion.size, 4), round(expansion.power_loss, 3)
    (0.0638, 0.064)
    """
    process = as_arma(process, "process")
    n, level = as_count(n, "n", least=2, most=10**7), as_level(level)
    if isinstance(cov, LowFrequencyEstimator):
        omega, weights, df = cov._window(n)
        smoothing = -relative_curvature(process, 2) / 2 * float(weights @ omega**2)
        return Expansion(smoothing, 0.0, float(df), level, f"{cov!r}, T = {n}", True)
    if not isinstance(cov, HAC) or cov.prewhiten or cov.bandwidth in DATA_RULES:
        raise ValueError(
            f"There is no expansion for cov={cov!r}. It takes ts.EWC, ts.EWP, ts.WeightedPeriodogram, or "
            "ts.HAC with no prewhitening and a bandwidth that does not depend on the data."
        )
    kernel, bandwidth = KERNELS[cov.kernel], cov._fixed_bandwidth(n)
    smoothing = -kernel.curvature * relative_curvature(process, kernel.order) / bandwidth**kernel.order
    demeaning = -kernel.integral * bandwidth / n
    method = f"HAC, {kernel.label} kernel, bandwidth {bandwidth:.4g}, T = {n}"
    return Expansion(
        smoothing, demeaning, n / (bandwidth * kernel.square_integral), level, method, cov.fixed_b
    )
