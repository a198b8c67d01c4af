"""The exact size and power of the t test of a mean, when the data are a Gaussian ARMA process."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, special

from tslearn.core.arguments import Array, as_array, as_count, as_flag, as_level
from tslearn.core.covariance import Cov, as_estimator
from tslearn.core.matrices import symmetric_root
from tslearn.core.reference import normal_critical_value
from tslearn.core.sample import plain
from tslearn.processes.arma import ARMA, as_arma
from tslearn.robust.quadratic_forms import RatioLaw

__all__ = ["exact_power", "exact_size"]

_MOST_OBSERVATIONS = 4000
_LARGEST_SHIFT = 100.0


def _fold(a: Array, sign: int) -> Array:
    """The rows of a in an orthonormal basis of the series that time reversal multiplies by `sign`."""
    half = (len(a) + (sign > 0)) // 2
    rows = (a[:half] + sign * a[::-1][:half]) / np.sqrt(2)
    rows[len(a) // 2 :] /= np.sqrt(2)  # the middle date of an odd sample is its own mirror image
    return rows


class GaussianSample:
    """T observations of a process, in units that make Var(√T ȳ) one.

    Their covariance matrix and every estimator's weights are unchanged by reversing time, so each
    eigenvalue problem splits into an even and an odd one of half the size. The mean is even.
    """

    def __init__(self, process: ARMA, n: int) -> None:
        process, self.n = as_arma(process, "process"), as_count(n, "n", least=2, most=_MOST_OBSERVATIONS)
        covariance = linalg.toeplitz(process.autocovariance(self.n - 1))
        self.variance = covariance.sum() / self.n
        ones = _fold(np.full(self.n, self.n**-0.5), 1)
        even, odd = (_root(_fold(_fold(covariance / self.variance, sign).T, sign)) for sign in (1, -1))
        self._mean = ones @ even
        self._roots = {1: even - np.outer(ones, self._mean), -1: odd}  # of the demeaned series

    def law(self, cov: Cov, largest_shift: float = 0.0) -> RatioLaw:
        """The law of t² when Ω is estimated by `cov`."""
        w = as_estimator(cov)._quadratic_form(self.n) / self.n
        even, odd = (root.T @ _fold(_fold(w, sign).T, sign) @ root for sign, root in self._roots.items())
        values, vectors = linalg.eigh(even, driver="evd", check_finite=False)
        weights = np.r_[values, np.linalg.eigvalsh(odd)]
        shares = np.r_[(self._mean @ vectors) ** 2, np.zeros(len(odd))]
        matter = np.abs(weights) > 1e-14 * np.abs(weights).max()
        smallest_wald = 0.4 / max(np.abs(weights).sum(), 1)
        return RatioLaw.of(weights[matter], shares[matter], None, largest_shift, smallest_wald)

    def critical_value(self, cov: Cov, level: float) -> float:
        """The critical value of t² that `mean_test` would use."""
        any_scores = np.linspace(-1, 1, self.n)[:, None]
        return float(as_estimator(cov)._estimate(any_scores, 1, None).reference.critical_value(level))


def _root(covariance: Array) -> Array:
    try:
        return np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:  # singular to rounding, as with a repeated MA unit root
        return symmetric_root(covariance)


def oracle_power(shift: Array, level: float) -> Array:
    """The power of the z test that knows the variance."""
    z = normal_critical_value(level)
    return special.ndtr(shift - z) + special.ndtr(-shift - z)


def largest_power_loss(law: RatioLaw, level: float) -> float:
    """The oracle's widest lead over the size-adjusted test. `law` must allow shifts to z + 4."""
    adjusted, shifts = law.quantile(level), normal_critical_value(level) + np.arange(-0.5, 4, 0.4)
    for spacing in (0.1, 0.025, 0.0):  # close in on the peak
        loss = oracle_power(shifts, level) - law.tail(adjusted, shifts)
        shifts = shifts[loss.argmax()] + spacing * np.arange(-2, 3)
    return float(loss.max())


def as_testable_level(level: float) -> float:
    """A level that the inversion integral can resolve."""
    if (level := as_level(level)) < 1e-6:
        raise ValueError(f"level must be at least 1e-06 for an exact calculation, not {level:g}.")
    return level


def positive_long_run_variance(process: ARMA) -> float:
    omega = as_arma(process, "process").long_run_variance()
    if omega <= 1e-20 * process.sigma2:
        raise ValueError("The process has a long-run variance of zero, as θ(1) = 0: it is overdifferenced.")
    return omega


def exact_size(process: ARMA, n: int, cov: Cov, level: float = 0.05) -> float:
    """The probability that `mean_test` rejects the true mean of n observations of a Gaussian process.

    With critical value c, size = Pr(T(ȳ − μ)² − c²Ω̂ > 0). That is a quadratic form in normal variables, and
    Imhof's integral gives the probability to about 1e-8, with no simulation.

    Parameters
    ----------
    process : ARMA
    n : int, at most 4,000
    cov : "classical", "white", `EWC`, `EWP`, `WeightedPeriodogram` or `HAC`
        It gives the critical value too. Its bandwidth must not depend on the data, and it must not
        prewhiten. For the truncated kernel the probability is conditional on a positive variance.
    level : float

    Examples
    --------
    >>> process = ts.ARMA(ar=[0.7])
    >>> round(ts.exact_size(process, 200, ts.HAC(bandwidth=5)), 4)
    0.1657
    >>> round(ts.exact_size(process, 200, ts.EWC(df=13)), 4)
    0.0626
    """
    sample, level = GaussianSample(process, n), as_testable_level(level)
    return float(sample.law(cov).tail(sample.critical_value(cov, level)))


def exact_power(
    process: ARMA, n: int, cov: Cov, delta: ArrayLike, level: float = 0.05, size_adjusted: bool = False
) -> Array | float:
    """The probability that `mean_test` rejects μ₀ when the true mean is μ = μ₀ + δ√(Ω/T).

    Parameters
    ----------
    process, n, cov, level
        As for `exact_size`.
    delta : number or array
        δ, the distance from the null in large-sample standard errors.
    size_adjusted : bool
        Replace the test's critical value by the one that makes its size exactly `level`. That value depends
        on the process, so it serves to compare tests, not to carry one out.

    Examples
    --------
    >>> ts.exact_power(ts.ARMA(ar=[0.7]), 200, ts.EWC(df=13), [0, 2], size_adjusted=True).round(2)
    array([0.05, 0.46])
    """
    sample, level = GaussianSample(process, n), as_testable_level(level)
    size_adjusted = as_flag(size_adjusted, "size_adjusted")
    scale = np.sqrt(positive_long_run_variance(process) / sample.variance)
    shift = np.abs(as_array(delta, "delta")) * scale
    if shift.max(initial=0) > _LARGEST_SHIFT:
        raise ValueError(
            f"delta counts standard errors, and for this process can be at most {_LARGEST_SHIFT / scale:.3g}."
        )
    law = sample.law(cov, shift.max(initial=0))
    critical = law.quantile(level) if size_adjusted else sample.critical_value(cov, level)
    blocks = np.array_split(shift.ravel(), shift.size // 256 + 1)
    power = np.concatenate([law.tail(critical, block) for block in blocks]).reshape(shift.shape)
    return plain(power)
