"""Results that test hypotheses: a test's outcome, and coefficients with their covariance."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from tslearn.core.arguments import Array, as_array, as_level, as_number
from tslearn.core.covariance import Omega
from tslearn.core.display import FromSample, Summary, show_pvalue, table_by_series
from tslearn.core.reference import describe_wald
from tslearn.core.sample import Data, Span, plain


def standard_error(variance: Array) -> Array:
    """The root of an estimated variance. A negative one is an error; in a stack, NaN with a warning."""
    negative = variance < 0
    if negative.any():
        cause = "The truncated kernel can do this; the Bartlett, Parzen and QS kernels cannot."
        if variance.size == 1:
            raise ValueError(f"The estimated variance is negative, so there is no standard error. {cause}")
        message = (
            f"{negative.sum()} of {variance.size} estimated variances are negative and give NaN. {cause}"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return np.sqrt(np.where(negative, np.nan, variance))


def _t_ratio(difference: Data, se: Data) -> Data:
    if (np.asarray(se) == 0).any():
        raise ValueError(
            "A standard error is exactly zero, so there is no t statistic. A robust cov does this to a "
            "coefficient that rests on one observation, whose residual is zero."
        )
    return difference / se


def labelled_like(model: Data, values: Array) -> Data:
    """Give `values` the labels of `model`, which has the same shape. A single value becomes a float."""
    if isinstance(model, pd.Series):
        return pd.Series(values, index=model.index)
    if isinstance(model, pd.DataFrame):
        return pd.DataFrame(values, index=model.index, columns=model.columns)
    return float(np.asarray(values).item()) if np.ndim(model) == 0 else values


@dataclass(frozen=True, repr=False, eq=False)
class HypothesisTest(FromSample):
    """A test whose p-value is known: the statistic, the null and the law it was compared with."""

    title: str
    stat: Data
    pvalue: Data
    null: str
    reference: str
    sample: Span
    conventions: dict[str, object] = field(default_factory=dict)

    def _summary(self) -> Summary:
        table = table_by_series({"statistic": self.stat, "p-value": show_pvalue(self.pvalue)})
        notes = {"Null": self.null, **self.conventions, "Reference": self.reference, "Sample": self.sample}
        return Summary(self.title, table, notes)


def chi_square_test(
    title: str, stat: Data, df: int, null: str, sample: Span, **conventions: object
) -> HypothesisTest:
    """A test that compares a statistic, labelled or not, with χ²(df)."""
    pvalue = labelled_like(stat, special.chdtrc(df, np.asarray(stat)))
    return HypothesisTest(title, plain(stat), pvalue, null, f"χ²({df})", sample, conventions)


@dataclass(frozen=True, repr=False, eq=False)
class TTest(FromSample):
    """A two-sided t test of one quantity: `.estimate`, `.se`, `.stat`, `.pvalue` and `.conf_int()`."""

    title: str
    estimate: Data
    se: Data
    null: Data
    sample: Span
    _omega: Omega

    @property
    def stat(self) -> Data:
        """t = (estimate − null)/se."""
        return _t_ratio(self.estimate - self.null, self.se)

    @cached_property
    def pvalue(self) -> Data:
        """The two-sided p-value, from the reference law of `cov`."""
        return labelled_like(self.estimate, self._omega.reference.pvalue(np.asarray(self.stat) ** 2))

    def conf_int(self, level: float = 0.05) -> tuple[Data, Data]:
        """The lower and upper ends of the interval that covers with probability 1 − level."""
        critical = np.sqrt(self._omega.reference.critical_value(as_level(level)))
        margin = labelled_like(self.se, critical * np.asarray(self.se))
        return self.estimate - margin, self.estimate + margin

    def _summary(self) -> Summary:
        columns = {
            "estimate": self.estimate,
            "se": self.se,
            "t": self.stat,
            "p-value": show_pvalue(self.pvalue),
        }
        null = f"{self.null:g}" if np.ndim(self.null) == 0 else "the given value"
        notes = {
            "Null": f"equal to {null} (two-sided)",
            **inference_notes(self._omega),
            "Sample": self.sample,
        }
        return Summary(self.title, table_by_series(columns), notes)


@dataclass(frozen=True, repr=False, eq=False)
class Estimates(FromSample):
    """Coefficients with their covariance matrix, and the inference that follows from the two."""

    coef: Data  # (..., k)
    covariance: Data  # (..., k, k)
    names: list[str]
    sample: Span
    _omega: Omega

    @property
    def bandwidth(self) -> Data:
        """The bandwidth that `cov` used, or None if it has none."""
        bandwidth = self._omega.bandwidth
        return bandwidth if bandwidth is None or np.ndim(bandwidth) else float(bandwidth)

    @cached_property
    def se(self) -> Data:
        """The standard errors: the roots of the diagonal of `.covariance`."""
        variances = np.diagonal(np.asarray(self.covariance), axis1=-2, axis2=-1)
        return labelled_like(self.coef, standard_error(variances))

    @property
    def stat(self) -> Data:
        """The t statistic of each coefficient against zero."""
        self._require_sampling_error()
        return _t_ratio(self.coef, self.se)

    @cached_property
    def pvalue(self) -> Data:
        """The two-sided p-value of each t statistic, from the reference law of `cov`."""
        # Coefficients first, so that a reference law that differs by sample lines up with the stack.
        wald = np.moveaxis(np.asarray(self.stat) ** 2, -1, 0)
        return labelled_like(self.coef, np.moveaxis(self._omega.reference.pvalue(wald), 0, -1))

    def conf_int(self, level: float = 0.05) -> tuple[Data, Data]:
        """The lower and upper ends of the intervals that each cover with probability 1 − level."""
        critical = np.sqrt(self._omega.reference.critical_value(as_level(level)))
        margin = labelled_like(self.coef, np.asarray(critical)[..., None] * np.asarray(self.se))
        return self.coef - margin, self.coef + margin

    def t_test(self, weights: Data, null: float = 0.0) -> TTest:
        """Test w′β = null. `weights` is a vector w, a coefficient's name, or {name: weight}."""
        w = self._restrictions(weights)
        if len(w) != 1:
            raise ValueError("t_test takes one combination of the coefficients. For several, use wald_test.")
        estimate = np.asarray(self.coef) @ w[0]
        se = standard_error(np.asarray(w[0] @ np.asarray(self.covariance) @ w[0]))
        estimate, se = self._per_sample(estimate), self._per_sample(se)
        value = as_number(null, "null")
        return TTest("t test of a combination of coefficients", estimate, se, value, self.sample, self._omega)

    def wald_test(self, restrictions: Data, null: Data = 0.0) -> HypothesisTest:
        """Test Rβ = null by W = d′(RVR′)⁻¹d, with d = Rβ̂ − null and V the covariance of β̂.

        `restrictions` is the matrix R, or a list of its rows, each given as for `t_test`. If it is a list
        of names, `null` may be a Series or dict with those names.
        """
        r, value = self._hypothesis(restrictions, null)
        m = len(r)
        wald = wald_statistic(np.asarray(self.coef) @ r.T - value, r @ np.asarray(self.covariance) @ r.T)
        law = self._omega.reference
        stat, pvalue = self._per_sample(wald), self._per_sample(law.pvalue(wald, m))
        null_text = f"{m} linear restriction{'s' * (m > 1)} on the coefficients"
        reference = describe_wald(law, m)
        notes: dict[str, object] = {"Variance": self._omega.description}
        return HypothesisTest("Wald test", stat, pvalue, null_text, reference, self.sample, notes)

    def _hypothesis(self, restrictions: Data, null: Data) -> tuple[Array, Array]:
        """Both sides of Rβ = null. Whatever carries names is matched by name, never by position."""
        r = self._restrictions(restrictions)
        listed = list(restrictions) if isinstance(restrictions, list | tuple | pd.Index) else [restrictions]
        if isinstance(null, Mapping | pd.Series) and all(isinstance(name, str) for name in listed):
            for name in listed:
                if name not in null:
                    raise ValueError(
                        f"null has no value for {name!r}. Name each coefficient, or give a list."
                    )
            null = [null[name] for name in listed]
        value = as_array(null, "null")
        if value.shape not in ((), (len(r),)):
            raise ValueError(f"null must be one number or one for each of the {len(r)} restrictions.")
        return r, value

    def _restrictions(self, rows: Data) -> Array:
        self._require_sampling_error()
        if isinstance(rows, str | Mapping | pd.Series):
            rows = [rows]
        if isinstance(rows, pd.DataFrame):
            rows = [row for _, row in rows.iterrows()]
        if isinstance(rows, list | tuple | pd.Index):
            rows = [self._by_name(row) if isinstance(row, str | Mapping | pd.Series) else row for row in rows]
        matrix = np.atleast_2d(as_array(rows, "The weights"))
        if matrix.shape[1:] != (len(self.names),):
            raise ValueError(f"Give one weight for each of the {len(self.names)} coefficients: {self.names}.")
        sizes = np.abs(matrix).max(axis=1, keepdims=True)
        if not sizes.all() or np.linalg.matrix_rank(matrix / sizes) < len(matrix):
            raise ValueError("One restriction is empty or follows from the others. Drop it.")
        return matrix

    def _by_name(self, row: Data) -> list[float]:
        weights = {row: 1.0} if isinstance(row, str) else {str(name): w for name, w in row.items()}
        for name in weights:
            if self.names.count(name) != 1:
                raise ValueError(f"{name!r} must name exactly one of the coefficients {self.names}.")
        return [weights.get(name, 0.0) for name in self.names]

    def _per_sample(self, values: Array) -> Data:
        if isinstance(self.coef, pd.DataFrame):
            return pd.Series(values, index=self.coef.index)
        return plain(values)

    def _require_sampling_error(self) -> None:
        if self._has_perfect_fit():
            raise ValueError("The fit is perfect: with no residual variance there is nothing to test.")

    def _has_perfect_fit(self) -> bool:
        return bool((np.asarray(self.covariance) == 0).all(axis=(-2, -1)).any())

    def _table(self) -> pd.DataFrame:
        """Coefficients and their tests; for a stack, their distribution over its samples."""
        if np.ndim(self.coef) > 1:
            coef, se = (np.reshape(np.asarray(a), (-1, len(self.names))) for a in (self.coef, self.se))
            columns = {
                "mean coef": coef.mean(axis=0),
                "s.d. of coef": coef.std(axis=0),
                "mean se": se.mean(axis=0),
            }
            return pd.DataFrame(columns, index=self.names).rename_axis(columns=f"{len(coef)} samples")
        columns = {"coef": np.asarray(self.coef), "se": np.asarray(self.se)}
        if not (self._has_perfect_fit() or (columns["se"] == 0).any()):
            columns |= {"t": np.asarray(self.stat), "p-value": show_pvalue(self.pvalue)}
        return pd.DataFrame(columns, index=self.names)


def wald_statistic(difference: Array, covariance: Array) -> Array:
    """d′V⁻¹d for d of shape (..., m) and V of shape (..., m, m), whatever the units of each element."""
    scale = standard_error(np.diagonal(covariance, axis1=-2, axis2=-1))
    if (scale > 0).all():
        eigenvalues, vectors = np.linalg.eigh(covariance / (scale[..., :, None] * scale[..., None, :]))
        if eigenvalues.min() > 1e-13:
            return (((difference / scale)[..., None, :] @ vectors)[..., 0, :] ** 2 / eigenvalues).sum(axis=-1)
    raise ValueError(
        "The estimated covariance of the restrictions is not positive definite. Test fewer restrictions, "
        "or use a cov with more degrees of freedom and a kernel other than the truncated one."
    )


def inference_notes(omega: Omega) -> dict[str, object]:
    """The lines in which a result states how its standard errors and p-values were made."""
    return {"Variance": omega.description, "Reference": omega.reference.describe()}
