"""The `cov=` argument: one estimate of the long-run variance Ω, with its reference distribution."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from tslearn.core.arguments import Array
from tslearn.core.reference import Normal, Reference, Student


@dataclass(frozen=True, eq=False)
class Omega:
    """An estimate of Ω, shape (..., k, k), with all that inference and display need."""

    value: Array
    description: str
    reference: Reference
    bandwidth: Array | float | None = None  # a number, or one for each sample of the stack


def classical_omega(value: Array, n: int, n_params: int) -> Omega:
    """A variance estimated under i.i.d. errors, with the divisor and the t law of n − n_params."""
    return Omega(value, f"classical: i.i.d. errors, divisor T − {n_params}", Student(n - n_params))


class LongRunEstimator(ABC):
    """A way to estimate Ω from scores. `ts.HAC` and `ts.EWC` are two."""

    @abstractmethod
    def _estimate(self, scores: Array, n_params: int, focus: Array | None) -> Omega:
        """Ω from scores (..., T, k), used as they are: the caller centres them.

        `n_params` coefficients were fitted to get them. A data-driven bandwidth is tuned to the series
        `scores @ focus`, or to all the scores if `focus` is None.
        """

    def _quadratic_form(self, n: int) -> Array:
        """The n × n matrix W for which the estimate from one centred series u is u′Wu/n."""
        raise ValueError(
            f"{self!r} is not a fixed quadratic form in the data, so it has no exact law. Simulate."
        )

    def _lag_weights(self, n: int, n_params: int) -> Array | None:
        """The weights on Γ̂₀, Γ̂₁, … for n observations, if the estimate is such a sum whatever the data."""
        return None


Cov: TypeAlias = str | LongRunEstimator


@dataclass(frozen=True)
class _White(LongRunEstimator):
    def _estimate(self, scores: Array, n_params: int, focus: Array | None) -> Omega:
        value = scores.mT @ scores / scores.shape[-2]
        return Omega(value, "White (HC0): no autocovariances, divisor T", Normal())

    def _quadratic_form(self, n: int) -> Array:
        return np.eye(n)

    def _lag_weights(self, n: int, n_params: int) -> Array | None:
        return np.ones(1)


@dataclass(frozen=True)
class _Classical(LongRunEstimator):
    def _estimate(self, scores: Array, n_params: int, focus: Array | None) -> Omega:
        n = scores.shape[-2]
        return classical_omega(scores.mT @ scores / (n - n_params), n, n_params)

    def _quadratic_form(self, n: int) -> Array:
        return np.eye(n) * n / (n - 1)


def as_estimator(cov: Cov) -> LongRunEstimator:
    """The estimator that a `cov=` argument stands for."""
    named = {"classical": _Classical(), "white": _White()}
    if isinstance(cov, LongRunEstimator):
        return cov
    if isinstance(cov, str) and cov.lower() in named:
        return named[cov.lower()]
    raise ValueError(
        f"cov must be 'classical', 'white' or an estimator such as ts.HAC(lags=4) or ts.EWC(), not {cov!r}."
    )


def is_classical(cov: Cov) -> bool:
    return isinstance(as_estimator(cov), _Classical)


def estimate_omega(cov: Cov, scores: Array, n_params: int = 1, focus: Array | None = None) -> Omega:
    """Ω of centred scores (..., T, k)."""
    return as_estimator(cov)._estimate(scores, n_params, focus)


def score_omega(cov: Cov, x: Array, residuals: Array, n_params: int, focus: Array | None = None) -> Omega:
    """Ω of the scores xₜuₜ, for x of shape (..., T, k) and residuals (..., T, 1).

    The classical choice assumes that the variance of u does not depend on x, so that Ω = s² X′X/T.
    """
    if not is_classical(cov):
        return estimate_omega(cov, x * residuals, n_params, focus)
    s2 = estimate_omega(cov, residuals, n_params)
    return Omega(s2.value * (x.mT @ x) / x.shape[-2], s2.description, s2.reference)
