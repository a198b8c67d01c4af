"""Kernel (HAC) estimators of the long-run variance."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, linalg

from tslearn.core.arguments import Array, as_choice, as_count, as_flag, as_number
from tslearn.core.covariance import LongRunEstimator, Omega
from tslearn.core.reference import Normal, Reference
from tslearn.robust.bandwidth import DATA_RULES, RULES_OF_THUMB, andrews, newey_west
from tslearn.robust.fixed_b import FixedB
from tslearn.robust.kernels import KERNELS
from tslearn.robust.parametric import explosive_note, recolour, require_rows, whiten

__all__ = ["HAC"]

_FEW_LAGS = 24  # beyond this, one FFT is quicker than a pass over the data for each lag
_NARROWEST = 1e-3  # a plug-in rule gives 0 for data with no autocorrelation at all


def _kernel_sum(z: Array, weights: Array) -> Array:
    """Ω̂ = Γ̂₀ + Σⱼ wⱼ (Γ̂ⱼ + Γ̂ⱼ′), for centred z of shape (..., T, k) and weights w₁, w₂, …"""
    omega = z.mT @ z
    for j in range(1, weights.shape[-1] + 1):
        gamma = z[..., j:, :].mT @ z[..., :-j, :]
        omega += weights[..., j - 1, None, None] * (gamma + gamma.mT)
    return omega / z.shape[-2]


def _kernel_sum_by_fft(z: Array, weights: Array) -> Array:
    """The same Ω̂, as a weighted sum of periodogram ordinates: the weights are the transform of the wⱼ."""
    size = 2 * fft.next_fast_len((z.shape[-2] + weights.shape[-1] + 1) // 2, real=True)
    window = 2 * fft.rfft(np.insert(weights, 0, 0.5, axis=-1), size).real
    window[..., 1:-1] *= 2  # each of these frequencies also stands for its negative
    d = fft.rfft(z, size, axis=-2)
    return (d.conj().mT @ (window[..., None] * d)).real / (size * z.shape[-2])


@dataclass(frozen=True)
class HAC(LongRunEstimator):
    """A `cov=` choice: the kernel estimate Ω̂ = Σⱼ k(j/M) Γ̂ⱼ, summed over lags of both signs.

    Parameters
    ----------
    kernel : "bartlett", "parzen", "qs" or "truncated"
    bandwidth : number, name of a rule, or None
        M. The rules "two-ninths" (the default: ⌊4(T/100)^(2/9)⌋ lags), "fourth-root" (⌊4(T/100)^(1/4)⌋
        lags), "cube-root" (M = ⌈0.75 T^(1/3)⌉) and "square-root" (M = ⌈1.3 √T⌉) look at T alone.
        "andrews" and "newey-west" estimate the M of least mean squared error; in a regression they are
        tuned to the scores of the slopes.
    lags : int or None
        Instead of `bandwidth`, the last lag that gets weight. Newey-West with `lags=4` is M = 5. For the
        truncated kernel M equals the lags; the QS kernel weights every lag and does not take them.
    prewhiten : int
        The order of a (vector) autoregression that filters the scores first. Its roots are not capped:
        if it is explosive, the result says so.
    fixed_b : bool
        Compare statistics with the fixed-b law for b = M/T instead of the normal.
    df_correction : bool
        Multiply by T/(T − k) for k fitted coefficients.

    Examples
    --------
    >>> round(ts.long_run_variance([1, 2, 3, 4, 5], cov=ts.HAC(lags=1)).value, 6)
    2.8
    """

    kernel: str = "bartlett"
    bandwidth: float | str | None = None
    lags: int | None = None
    prewhiten: int = 0
    fixed_b: bool = False
    df_correction: bool = False

    def __post_init__(self) -> None:
        checked: dict[str, object] = {
            "kernel": as_choice(self.kernel, "kernel", KERNELS),
            "prewhiten": int(self.prewhiten)
            if type(self.prewhiten) is bool
            else as_count(self.prewhiten, "prewhiten"),
            "fixed_b": as_flag(self.fixed_b, "fixed_b"),
            "df_correction": as_flag(self.df_correction, "df_correction"),
        }
        if isinstance(self.bandwidth, str):
            checked["bandwidth"] = as_choice(self.bandwidth, "bandwidth", [*RULES_OF_THUMB, *DATA_RULES])
        elif self.bandwidth is not None:
            checked["bandwidth"] = as_number(self.bandwidth, "bandwidth", above=0)
        if self.lags is not None:
            checked["lags"] = as_count(self.lags, "lags")
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        self._check_combination()

    def _check_combination(self) -> None:
        if self.lags is not None and self.bandwidth is not None:
            raise ValueError(
                "Give bandwidth or lags, not both. For the Bartlett kernel, bandwidth = lags + 1."
            )
        if self.lags is not None and self.kernel == "qs":
            raise ValueError("The QS kernel weights every lag, so it takes bandwidth, not lags.")
        if self.kernel == "truncated" and self.bandwidth == "newey-west":
            raise ValueError("The 'newey-west' rule does not cover the truncated kernel. Use 'andrews'.")
        if self.fixed_b and self.df_correction:
            raise ValueError("The fixed-b law already allows for the fitted mean. Leave df_correction off.")

    def _estimate(self, scores: Array, n_params: int, focus: Array | None) -> Omega:
        n, z = scores.shape[-2], scores
        if self.prewhiten:
            require_rows(scores, self.prewhiten, f"prewhiten={self.prewhiten}")
            z, coef = whiten(scores, self.prewhiten)
        if self.bandwidth in DATA_RULES:
            bandwidth = self._plug_in(z if focus is None else z @ focus, n)
        else:
            bandwidth = np.asarray(self._fixed_bandwidth(n))
        weights = self._weights(bandwidth, z.shape[-2])
        value = (_kernel_sum if weights.shape[-1] <= _FEW_LAGS else _kernel_sum_by_fft)(z, weights)
        if self.prewhiten:
            value = recolour(value * z.shape[-2] / n, coef)  # the divisor stays T, though rows were lost
        if self.df_correction:
            value *= n / (n - n_params)
        description = self._describe(bandwidth, n_params) + (explosive_note(coef) if self.prewhiten else "")
        return Omega(value, description, self._reference(bandwidth / n), bandwidth)

    def _quadratic_form(self, n: int) -> Array:
        if self.prewhiten or self.bandwidth in DATA_RULES:
            return super()._quadratic_form(n)
        weights = KERNELS[self.kernel].weight(np.arange(n) / self._fixed_bandwidth(n))
        return linalg.toeplitz(weights) * (n / (n - 1) if self.df_correction else 1)

    def _lag_weights(self, n: int, n_params: int) -> Array | None:
        if self.prewhiten or self.bandwidth in DATA_RULES:
            return None
        weights = np.r_[1, self._weights(np.asarray(self._fixed_bandwidth(n)), n)]
        return weights * (n / (n - n_params) if self.df_correction else 1)

    def _fixed_bandwidth(self, n: int) -> float:
        if isinstance(self.bandwidth, float):
            bandwidth = self.bandwidth
        else:
            lags = RULES_OF_THUMB[self._rule()][1](n) if self.lags is None else self.lags
            bandwidth = max(lags, 0.5) if self.kernel == "truncated" else lags + 1.0
        if self.kernel == "truncated" and bandwidth >= n - 1:
            raise ValueError(
                f"With T = {n}, the truncated kernel at bandwidth {bandwidth:g} adds up every lag, "
                "and that sum is always zero. Use a smaller bandwidth."
            )
        if bandwidth > n:
            raise ValueError(f"The bandwidth, {bandwidth:g}, exceeds the {n} observations. Use fewer lags.")
        return float(bandwidth)

    def _plug_in(self, z: Array, n: int) -> Array:
        kernel = KERNELS[self.kernel]
        with np.errstate(all="ignore"):
            z = z / np.abs(z).max(axis=(-2, -1), keepdims=True)  # fourth powers must not overflow
            by_ar1 = self.bandwidth == "andrews"
            bandwidth = andrews(z, kernel) if by_ar1 else newey_west(z, kernel, n, self.prewhiten > 0)
        if np.isnan(bandwidth).any():
            raise ValueError(
                f"The {self.bandwidth!r} rule has no answer for a series that is constant, very short or "
                "perfectly predictable. Give the bandwidth as a number."
            )
        return np.clip(bandwidth, _NARROWEST, n / 2 if self.kernel == "truncated" else n)

    def _weights(self, bandwidth: Array, n: int) -> Array:
        """k(j/M) at lags 1, 2, …, as far as any sample of the stack gives them weight."""
        kernel = KERNELS[self.kernel]
        reach = kernel.support * bandwidth.max()
        last = min(n - 1, reach if self.kernel == "truncated" else np.ceil(reach) - 1)
        return kernel.weight(np.arange(1, int(last) + 1) / bandwidth[..., None])

    def _rule(self) -> str:
        return self.bandwidth if isinstance(self.bandwidth, str) else "two-ninths"

    def _reference(self, b: Array) -> Reference:
        return FixedB(self.kernel, b) if self.fixed_b else Normal()

    def _describe(self, bandwidth: Array, n_params: int) -> str:
        low, high = f"{bandwidth.min():.4g}", f"{bandwidth.max():.4g}"
        width = f"bandwidth {low}" if low == high else f"bandwidths {low} to {high}"
        if self.lags is not None:
            width += f" ({self.lags} lag{'s' * (self.lags != 1)})"
        elif not isinstance(self.bandwidth, float):
            width += f" (rule: {DATA_RULES.get(self._rule()) or RULES_OF_THUMB[self._rule()][0]})"
        whitening = f"prewhitened with order {self.prewhiten}" if self.prewhiten else "no prewhitening"
        divisor = f"divisor T − {n_params}" if self.df_correction else "divisor T"
        return f"HAC, {KERNELS[self.kernel].label} kernel, {width}, {whitening}, {divisor}"


NEWEY_WEST = HAC()  # the default `cov` wherever serial correlation is expected
