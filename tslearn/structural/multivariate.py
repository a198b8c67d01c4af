"""Multivariate regression: several equations with the same regressors, by Gaussian maximum likelihood."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_flag, check_fits_in_memory
from tslearn.core.covariance import Cov, classical_omega, estimate_omega, is_classical
from tslearn.core.display import FromSample, Summary, show_with_errors
from tslearn.core.factorisation import side_by_side
from tslearn.core.inference import Estimates, inference_notes
from tslearn.core.inputs import align
from tslearn.core.least_squares import fits_perfectly, orthonormalise
from tslearn.core.sample import Data, Sample, Span, plain
from tslearn.estimation.likelihood import label_estimates
from tslearn.structural.linear_hypotheses import LinearTests, linear_tests, read_subspace

__all__ = ["multivariate_regression"]


def log_likelihood(sigma: Array, n: int) -> Array:
    """The Gaussian maximum, −(T/2)(k log 2π + log det Σ̂ + k)."""
    return -n / 2 * (sigma.shape[-1] * (np.log(2 * np.pi) + 1) + np.linalg.slogdet(sigma)[1])


def require_random_errors(y: Array, residuals: Array) -> None:
    """Refuse residuals whose covariance matrix is singular."""
    if not fits_perfectly(y, residuals).any():
        scaled = residuals / np.linalg.norm(residuals, axis=-2, keepdims=True)
        if np.linalg.eigvalsh(scaled.mT @ scaled).min() > 1e-13:
            return
    raise ValueError(
        "A series in Y, or a combination of them, is fitted perfectly, so Σ̂ is singular. Drop any series "
        "that is a lag, a sum or a copy of others, or an exact trend."
    )


@dataclass(frozen=True, repr=False, eq=False)
class StackedEstimates(Estimates):
    """vec β̂: the coefficients of the first equation, then of the second, with their joint covariance."""

    def _summary(self) -> Summary:
        notes = {**inference_notes(self._omega), "Sample": self.sample}
        return Summary("Coefficients, equation by equation", self._table(), notes)


@dataclass(frozen=True, repr=False, eq=False)
class SystemFit(FromSample):
    """A fit of yₜ = β′xₜ + εₜ. `.coef` has a row for each regressor and a column for each equation."""

    names: list[str]
    regressors: list[str]
    sample: Span
    _data: Sample  # Y, with any rows that serve only as lags
    _beta: Array
    _errors: Array
    _q: Array  # the regressors are _q @ _r
    _r: Array
    _divisor: int

    @property
    def coef(self) -> Data:
        """β̂, with a row for each regressor and a column for each equation."""
        return self._per_regressor(self._beta)

    @property
    def residuals(self) -> Data:
        """ε̂ₜ = yₜ − β̂′xₜ, a column for each equation."""
        if self._data.columns is None or self._errors.ndim > 2:
            return self._errors
        return pd.DataFrame(self._errors, self._data.index[-self.n_obs :], self.names)

    @property
    def sigma(self) -> Data:
        """Σ̂, with divisor T unless the fit was asked to correct it."""
        return self._per_pair(self._ml_sigma * self.n_obs / self._divisor)

    @property
    def loglik(self) -> Data:
        """The Gaussian maximum, −(T/2)(k log 2π + log det Σ̂ + k), where Σ̂ has divisor T."""
        return plain(log_likelihood(self._ml_sigma, self.n_obs))

    @property
    def se(self) -> Data:
        """Classical standard errors, laid out like `.coef`: those of `ts.ols` on each equation."""
        variances = (self._errors**2).sum(axis=-2) / (self.n_obs - len(self.regressors))
        spread = (np.linalg.inv(self._r) ** 2).sum(axis=-1)
        return self._per_regressor(np.sqrt(spread[..., :, None] * variances[..., None, :]))

    def estimates(self, cov: Cov = "classical") -> StackedEstimates:
        """vec β̂ with its covariance, for t and Wald tests within and across equations.

        The classical covariance is Σ̂ ⊗ (X′X)⁻¹ with divisor T − m; any other `cov` is applied to the
        scores εₜ ⊗ xₜ. A coefficient's name is "equation: regressor".
        """
        *stack, m, k = self._beta.shape
        n = self.n_obs
        if not m:
            raise ValueError("The model has no regressors, so there are no coefficients.")
        check_fits_in_memory("The covariance of the coefficients", *stack, k * m, max(k * m, n))
        if is_classical(cov):
            value = np.kron(self._ml_sigma / (n - m), np.eye(m))
            omega = classical_omega(value, n, m)
        else:
            spread = np.sqrt(np.diagonal(self._ml_sigma, axis1=-2, axis2=-1))
            scaled, units = self._errors / spread[..., None, :], np.repeat(spread, m, axis=-1)
            scores = (scaled[..., :, None] * self._q[..., None, :]).reshape(*stack, n, k * m)
            slopes = self._r[..., 1:] if self.regressors[0] == "intercept" and m > 1 else self._r
            omega = estimate_omega(cov, scores, n_params=m, focus=np.kron(np.eye(k), slopes))
            value = omega.value * units[..., :, None] * units[..., None, :]
        bread = np.kron(np.eye(k), np.linalg.inv(self._r))
        coef, covariance = self._beta.mT.reshape(*stack, k * m), n * bread @ value @ bread.mT
        names = [f"{equation}: {regressor}" for equation in self.names for regressor in self.regressors]
        labelled = label_estimates(coef, covariance, names, self._is_labelled)
        return StackedEstimates(*labelled, names, self.sample, omega)

    def likelihood_tests(self, *, H: Data = None, R: Data = None) -> LinearTests:
        """Test β = Hφ or R′β = 0, the same restrictions in every equation, by Wald, LR, score and F.

        H and R have a row for each of `.regressors`. A list of names stands for the matrix that selects
        them: `R=["x lag 2"]` leaves that regressor out, and `H=["intercept"]` keeps that one alone.
        """
        _, r = read_subspace(H, R, self.regressors)
        tests = linear_tests(self._beta, self._ml_sigma, self._r / np.sqrt(self.n_obs), r, self.sample)
        return replace(tests, coef=self._per_regressor(tests.coef), sigma=self._per_pair(tests.sigma))

    @cached_property
    def _ml_sigma(self) -> Array:
        return self._errors.mT @ self._errors / self.n_obs

    @property
    def _is_labelled(self) -> bool:
        return self._data.columns is not None and self._beta.ndim == 2

    @property
    def _divisor_in_words(self) -> str:
        return "divisor T" + f" − {len(self.regressors)}" * (self._divisor != self.n_obs)

    def _per_regressor(self, values: Array) -> Data:
        return pd.DataFrame(values, self.regressors, self.names) if self._is_labelled else values

    def _per_pair(self, values: Array) -> Data:
        return pd.DataFrame(values, self.names, self.names) if self._is_labelled else values

    def _describe(self, title: str, notes: dict[str, object]) -> Summary:
        m, k = self._beta.shape[-2:]
        shape = (np.size(self.loglik), m, k)
        beta, se = self._beta.reshape(shape), np.reshape(np.asarray(self.se), shape)
        spread = se[0] if len(beta) == 1 else beta.std(axis=0)
        cells = np.column_stack(list(map(show_with_errors, beta.mean(axis=0).T, spread.T)))
        if len(beta) == 1:
            first = {"In brackets": f"classical standard errors, divisor T − {m}"}
            first["Log-likelihood"] = f"{np.ravel(self.loglik)[0]:.2f}"
        else:
            first = {"Shown": f"mean (standard deviation) over {len(beta)} samples"}
        conventions = {**first, "Σ̂": self._divisor_in_words, **notes, "Sample": self.sample}
        table = pd.DataFrame(cells, self.regressors, self.names)
        return Summary(f"{title}, a column for each equation", table, conventions)

    def _summary(self) -> Summary:
        return self._describe("Multivariate regression", {})


def fit_system(data: Sample, x: Array, regressors: list[str], df_correction: bool) -> dict[str, Any]:
    """Regress the last rows of `data` on x, and give the fields of a `SystemFit`."""
    n, m = x.shape[-2:]
    if len(set(data.names)) < len(data.names):
        raise ValueError(f"The columns of Y need different names, not {data.names}.")
    y = data.values[..., data.n_obs - n :, :]
    q, r = orthonormalise(x, regressors)
    explained = q.mT @ y
    errors = y - q @ explained
    require_random_errors(y, errors)
    beta = np.linalg.solve(r, explained)
    beta.flags.writeable = errors.flags.writeable = False
    labels = {"names": data.names, "regressors": regressors, "sample": data.span(data.n_obs - n)}
    divisor = n - m * as_flag(df_correction, "df_correction")
    return {**labels, "_data": data, "_beta": beta, "_errors": errors, "_q": q, "_r": r, "_divisor": divisor}


def multivariate_regression(
    Y: Data, X: Data, intercept: bool = True, df_correction: bool = False
) -> SystemFit:
    """Fit yₜ = β′xₜ + εₜ by Gaussian maximum likelihood: β̂ = (X′X)⁻¹X′Y and Σ̂ = Σ ε̂ₜε̂ₜ′/T.

    Parameters
    ----------
    Y : (T, k) or a stack (..., T, k)
    X : (T,), (T, m) or a stack (..., T, m)
        The regressors, which every equation shares. Pandas arguments are matched by date.
    intercept : bool
        Whether to put a column of ones first.
    df_correction : bool
        Whether `.sigma` divides by T less the number of regressors.

    Returns
    -------
    SystemFit
        `.coef` and `.se`, with a row for each of `.regressors` and a column for each of `.names`; `.sigma`,
        `.residuals`, `.loglik`, `.n_obs`, `.sample`; `.likelihood_tests(H= or R=)` and `.estimates(cov)`.

    Examples
    --------
    >>> growth = np.log(ts.load("lutkepohl_e1")).diff()
    >>> fit = ts.multivariate_regression(growth[["invest", "cons"]], growth["income"])
    >>> fit.likelihood_tests(R=["income"]).lr.reference
    'χ²(2)'
    """
    samples, intercept = align({"Y": Y, "X": X}), as_flag(intercept, "intercept")
    data, given = samples["Y"], samples["X"]
    regressors = ["intercept"] * intercept + given.names
    k, m = data.values.shape[-1], len(regressors)
    data.require_obs(m + k, f"A regression of {k} series on {m} regressors")
    x = side_by_side(np.ones((data.n_obs, int(intercept))), given.values)
    return SystemFit(**fit_system(data, x, regressors, df_correction))
