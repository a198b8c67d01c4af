"""The data of a linear instrumental-variables model, and the reduced form on which all its methods rest."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tslearn.core.arguments import Array, as_flag
from tslearn.core.covariance import Cov, Omega, classical_omega, estimate_omega, is_classical
from tslearn.core.equation import Equation, read_equation
from tslearn.core.factorisation import qr, side_by_side, triangle_of
from tslearn.core.least_squares import dependent_columns, require_independent
from tslearn.core.reference import Reference, Student
from tslearn.core.sample import Data


@dataclass(frozen=True, eq=False)
class ReducedForm:
    """The regressions of (x, y) on k exogenous columns w and m instruments z, with p regressors in x.

    They are held as the triangle R of (w, z, x, y) = QR. Its blocks are the coefficients on orthonormal
    instruments and a square root of the residual sums of squares, which is all that classical methods use.
    """

    equation: Equation
    blocks: tuple[Array, ...]  # w, z, x and y
    triangle: Array
    exog_names: list[str]
    endog_names: list[str]
    m: int

    @property
    def k(self) -> int:
        return len(self.exog_names)

    @property
    def p(self) -> int:
        return len(self.endog_names)

    @property
    def n_obs(self) -> int:
        return self.equation.outcome.n_obs

    @property
    def df(self) -> int:
        return self.n_obs - self.k - self.m

    @property
    def partialled(self) -> Array:
        """(x, y) with w removed, in orthonormal coordinates of which the first m span the instruments."""
        return self.triangle[..., self.k :, self.k + self.m :]

    @property
    def explained(self) -> Array:
        """The coefficients of (x, y) on the orthonormal instruments: shape (..., m, p + 1)."""
        return self.partialled[..., : self.m, :]

    @property
    def unexplained(self) -> Array:
        """A square matrix with the same sums of squares and products as the residuals of (x, y)."""
        return self.partialled[..., self.m :, :]

    @cached_property
    def data(self) -> Array:
        """(w, z, x, y), of shape (..., T, k + m + p + 1)."""
        return side_by_side(*self.blocks)

    @cached_property
    def basis(self) -> Array:
        """Q. Only robust variances need it, so it is formed on first use."""
        return qr(self.data)[0]

    @cached_property
    def fits_perfectly(self) -> Array:
        """For each sample, whether y is an exact combination of w and x."""
        rounding = 1e-13 * np.linalg.norm(self.triangle[..., -1], axis=-1)
        even_with_z = np.abs(self.triangle[..., -1, -1]) <= rounding
        if not even_with_z.any():
            return even_with_z
        return np.abs(triangle_of(self.partialled)[..., -1, -1]) <= rounding

    def coefficient_variance(
        self, cov: Cov, combinations: Array, directions: Array | None = None, tuned_to: Array | None = None
    ) -> tuple[Array, Omega]:
        """The joint variance of the columns of `directions′ @ explained @ combinations`, one after another.

        A data-driven bandwidth looks at the products of the standardised instruments with the residuals
        of `combinations @ tuned_to`, so it depends neither on units nor on the order of the instruments.
        """
        directions = np.eye(self.m) if directions is None else directions
        spread, n_params = self.unexplained @ combinations, self.k + self.m
        if is_classical(cov):
            value = _kronecker(spread.mT @ spread / self.df, np.eye(directions.shape[-1]))
            return value, classical_omega(value, self.n_obs, n_params)
        z = self.basis[..., self.k : n_params] @ directions
        residuals = self.basis[..., n_params:] @ spread
        scores = (residuals[..., :, None] * z[..., None, :]).reshape(*z.shape[:-1], -1)
        instruments = directions.mT @ unit_columns(self.triangle[..., self.k : n_params, self.k : n_params])
        focus = _kronecker(np.eye(spread.shape[-1]) if tuned_to is None else tuned_to, instruments)
        omega = estimate_omega(cov, scores, n_params, focus)
        return self.n_obs * omega.value, omega


def read_model(y: Data, endog: Data, instruments: Data, exog: Data, intercept: bool) -> ReducedForm:
    """Check and align the data of y = w′γ + x′β + u, and fit its reduced form."""
    if endog is None or instruments is None:
        raise ValueError("Give both endog and instruments. With no endogenous regressor, use ts.ols.")
    intercept = as_flag(intercept, "intercept")
    equation = read_equation(y, endog=endog, instruments=instruments, exog=exog)
    w, exog_names = equation.design("exog", intercept=intercept)
    x, endog_names = equation.design("endog", intercept=False)
    z, instrument_names = equation.design("instruments", intercept=False)
    k, m, p = len(exog_names), len(instrument_names), len(endog_names)
    if m < p:
        raise ValueError(
            f"The model is not identified: endog has {p} columns and instruments has {m}. It takes at least "
            "one instrument for each endogenous regressor. (A stack of samples has shape (reps, T, k).)"
        )
    purpose = f"A model with {k + p} coefficients and {m} instrument{'s' * (m > 1)}"
    equation.outcome.require_obs(k + m + p + 1, purpose)
    if intercept:
        equation.outcome.require_variation()

    blocks = (w, z, x, equation.y)
    triangle = triangle_of(*blocks)
    if dependent_columns(triangle[..., :-1, :-1]).any():  # which is no fault if z alone reproduces x
        first_stage_names = exog_names + [f"the instrument {name}" for name in instrument_names]
        require_independent(triangle[..., : k + m, : k + m], first_stage_names)
        regressors = triangle[..., np.r_[:k, k + m : k + m + p]]  # R's columns have the data's geometry
        require_independent(triangle_of(regressors), exog_names + endog_names)
    return ReducedForm(equation, blocks, triangle, exog_names, endog_names, m)


def canonical(partialled: Array, m: int) -> tuple[Array, Array, Array]:
    """Canonical correlations of some columns of `partialled` with the instruments, largest first.

    Also gives, as columns, the matching directions among the instruments (all m of them) and the
    matching combinations of the columns, each scaled to unit length.
    """
    q, r = np.linalg.qr(partialled)
    left, correlations, right = np.linalg.svd(q[..., :m, :])
    return correlations, left, np.linalg.solve(r, right.mT)


def unit_columns(matrix: Array) -> Array:
    return matrix / np.linalg.norm(matrix, axis=-2, keepdims=True)


def describe_f(law: Reference, m: int) -> str:
    """In words, the law with which a statistic in F form, W/m, is compared."""
    if isinstance(law, Student):
        return f"F({m}, {law.df})"
    return f"{law.describe()}, squared" if m == 1 else f"{law.describe(m)}, divided by {m}"


def _kronecker(a: Array, b: Array) -> Array:
    """a ⊗ b over the last two axes."""
    blocks = a[..., :, None, :, None] * b[..., None, :, None, :]
    return blocks.reshape(*blocks.shape[:-4], a.shape[-2] * b.shape[-2], a.shape[-1] * b.shape[-1])
