"""The long-run variance of a series, and the test of its mean."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_number
from tslearn.core.covariance import Cov, Omega, estimate_omega
from tslearn.core.display import FromSample, Summary, table_by_series
from tslearn.core.inference import TTest, standard_error
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data, Sample, Span
from tslearn.robust.hac import NEWEY_WEST

__all__ = ["long_run_covariance", "long_run_variance", "mean_test"]


@dataclass(frozen=True, repr=False, eq=False)
class LongRunVariance(FromSample):
    """An estimate of Ω for each series: `.value`, and the `.bandwidth` used (None if there is none)."""

    value: Data
    bandwidth: Data
    method: str
    sample: Span

    def _summary(self) -> Summary:
        notes: dict[str, object] = {"Method": self.method, "Sample": self.sample}
        if self._lowest() < 0:
            notes["Warning"] = "not positive semidefinite, as can happen with the truncated kernel"
        return Summary("Long-run variance, Ω = 2πS(0)", self._table(), notes)

    def _table(self) -> pd.DataFrame:
        return table_by_series({"Ω": self.value})

    def _lowest(self) -> float:
        return float(np.min(self.value))


@dataclass(frozen=True, repr=False, eq=False)
class LongRunCovariance(LongRunVariance):
    """An estimate of the k × k matrix Ω: `.value`, and the `.bandwidth` used."""

    def _table(self) -> pd.DataFrame:
        if np.ndim(self.value) == 2:
            return pd.DataFrame(self.value)
        stack = self.value.reshape(-1, *self.value.shape[-2:])
        return pd.DataFrame(stack.mean(axis=0)).rename_axis(columns=f"mean of {len(stack)} samples")

    def _lowest(self) -> float:
        eigenvalues = np.linalg.eigvalsh(self.value)
        return float((eigenvalues[..., 0] + 1e-12 * eigenvalues[..., -1]).min())


def long_run_variance(y: Data, cov: Cov = NEWEY_WEST) -> LongRunVariance:
    """Estimate Ω = Σⱼ γⱼ = lim T Var(ȳ) for each column of y.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    cov : "classical", "white", or an estimator such as `HAC`
        By default Newey-West with ⌊4(T/100)^(2/9)⌋ lags.

    Returns
    -------
    LongRunVariance
        `.value` and `.bandwidth` for each column, `.method` in words, and `.sample`.

    Examples
    --------
    >>> ts.long_run_variance([1, 2, 3, 4, 5], cov=ts.HAC(lags=1))  # doctest: +NORMALIZE_WHITESPACE
    Long-run variance, Ω = 2πS(0)
           Ω
      2.8000
    Method: HAC, Bartlett kernel, bandwidth 2 (1 lag), no prewhitening, divisor T
    Sample: 0 to 4, T = 5
    """
    sample = _read(y, "y")
    omega = _centred_omega(sample.separate, cov)
    value = omega.value[..., 0, 0]
    bandwidth = None if omega.bandwidth is None else sample.per_column(omega.bandwidth + np.zeros_like(value))
    return LongRunVariance(sample.per_column(value), bandwidth, omega.description, sample.span())


def long_run_covariance(Y: Data, cov: Cov = NEWEY_WEST) -> LongRunCovariance:
    """Estimate the k × k matrix Ω = Σⱼ Γⱼ of the columns of Y, with one bandwidth for all of them.

    Parameters
    ----------
    Y : (T, k) or a stack (..., T, k)
    cov : "classical", "white", or an estimator such as `HAC`

    Returns
    -------
    LongRunCovariance
        `.value` of shape (..., k, k), `.bandwidth`, `.method` in words, and `.sample`.

    Examples
    --------
    >>> Y = [[1, 0], [2, 1], [3, 0], [4, 1], [5, 3]]
    >>> ts.long_run_covariance(Y, cov=ts.HAC(lags=1)).value.round(2)
    array([[2.8, 1.5],
           [1.5, 1.2]])
    """
    sample = _read(Y, "Y")
    sample.require_obs(sample.values.shape[-1], f"The covariance of {sample.values.shape[-1]} series")
    omega = _centred_omega(sample.values, cov)
    bandwidth = None if omega.bandwidth is None else (omega.bandwidth + np.zeros(omega.value.shape[:-2]))[()]
    return LongRunCovariance(sample.per_pair(omega.value), bandwidth, omega.description, sample.span())


def mean_test(y: Data, null: float = 0.0, cov: Cov = NEWEY_WEST) -> TTest:
    """Test E[y] = null in each column by t = √T (ȳ − null)/√Ω̂, against both sides.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    null : float
    cov : "classical", "white", or an estimator such as `HAC`
        It gives Ω̂ and the reference distribution. By default Newey-West with normal critical values.

    Returns
    -------
    TTest
        `.estimate`, `.se`, `.stat` and `.pvalue` for each column; `.conf_int(level)` and `.sample`.

    Examples
    --------
    >>> round(ts.mean_test([1, 2, 3, 4, 5], null=2, cov=ts.HAC(lags=1)).stat, 3)
    1.336
    """
    null, sample = as_number(null, "null"), _read(y, "y")
    sample.require_variation()
    omega = _centred_omega(sample.separate, cov)
    if (np.abs(omega.value[..., 0, 0]) <= 1e-24 * sample.values.var(axis=-2)).any():
        raise ValueError("The estimated long-run variance is zero, so there is no test. Try another cov.")
    mean, se = sample.values.mean(axis=-2), standard_error(omega.value[..., 0, 0] / sample.n_obs)
    return TTest(
        "Test of the mean", sample.per_column(mean), sample.per_column(se), null, sample.span(), omega
    )


def _read(data: Data, name: str) -> Sample:
    sample = as_sample(data, name)
    sample.require_obs(2, "A long-run variance")
    return sample


def _centred_omega(values: Array, cov: Cov) -> Omega:
    return estimate_omega(cov, values - values.mean(axis=-2, keepdims=True))
