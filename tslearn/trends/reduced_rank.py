"""The error-correction regression Δyₜ = αβ′y*ₜ₋₁ + (short-run terms) + εₜ, and its canonical correlations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tslearn.core.arguments import Array, as_choice, as_count
from tslearn.core.factorisation import side_by_side, triangle_of
from tslearn.core.inputs import as_sample
from tslearn.core.least_squares import lag_matrix, orthonormalise, require_independent
from tslearn.core.sample import Data, Sample, Span
from tslearn.estimation.deterministic import Deterministic, read_deterministic
from tslearn.structural.multivariate import require_random_errors
from tslearn.structural.var import require_room
from tslearn.trends.cointegration_laws import CASES

_MEANING = {
    "none": "none",
    "restricted constant": "a constant in the cointegrating relations alone; no drift",
    "constant": "an unrestricted constant; the law assumes that the series drift",
    "restricted trend": "an unrestricted constant, and a trend in the cointegrating relations alone",
    "trend": "an unrestricted constant and trend; the law assumes a quadratic trend in the series",
}


def canonical_correlations(r0: Array, r1: Array) -> tuple[Array, Array]:
    """Solve S₁₀S₀₀⁻¹S₀₁v = λS₁₁v, largest λ first, with V′S₁₁V = I."""
    q0, _ = orthonormalise(r0, "The changes in Y")
    q1, upper = orthonormalise(r1, "The levels of Y")
    directions, correlations, _ = np.linalg.svd(q1.mT @ q0, full_matrices=False)
    return correlations**2, np.sqrt(r1.shape[-2]) * np.linalg.solve(upper, directions)


@dataclass(frozen=True, eq=False)
class ErrorCorrection:
    """The three blocks of the regression, for t = p + 1, …, T."""

    data: Sample
    lags: int
    case: str
    terms: Deterministic  # those that enter freely

    @property
    def n_series(self) -> int:
        return self.data.values.shape[-1]

    @property
    def sample(self) -> Span:
        return self.data.span(self.lags)

    @property
    def level_names(self) -> list[str]:
        case = CASES[self.case]
        return self.data.names + ["trend" if case.free else "constant"] * case.restricted

    def restricted_term(self, n: int) -> Array:
        """The column, if any, that joins yₜ₋₁ in the relations, at t = 1, …, n."""
        case = CASES[self.case]
        return (np.arange(1.0, n + 1)[:, None] ** case.free)[:, : case.restricted]

    @property
    def changes(self) -> Array:
        return np.diff(self.data.values, axis=-2)[..., self.lags - 1 :, :]

    @property
    def levels(self) -> Array:
        past = self.data.values[..., self.lags - 1 : -1, :]
        return side_by_side(past, self.restricted_term(self.data.n_obs)[self.lags :])

    @property
    def short_run(self) -> Array:
        past = lag_matrix(np.diff(self.data.values, axis=-2), self.lags - 1)
        return side_by_side(self.terms.matrix(self.data.n_obs)[self.lags :], past)

    @cached_property
    def triangle(self) -> Array:
        """R in (short-run terms, levels, changes) = QR."""
        return triangle_of(side_by_side(self.short_run, self.levels, self.changes))

    @property
    def partialled(self) -> tuple[Array, Array]:
        """R₀ and R₁, the changes and the levels cleared of the short-run terms, in orthonormal coordinates.

        They have a few rows in place of T, and the same sums of squares and products.
        """
        size = self.n_series + len(self.level_names)
        both = self.triangle[..., -size:, -size:]
        return both[..., -self.n_series :], both[..., : -self.n_series]

    def conventions(self) -> dict[str, object]:
        seasons = f"; centred dummies for {self.terms.seasons} seasons" * (self.terms.seasons > 1)
        return {
            "Lags": f"{self.lags} in levels, so {self.lags - 1} in differences",
            "Deterministic terms": _MEANING[self.case] + seasons,
        }


def read_case(deterministic: str) -> str:
    """One of Johansen's five cases. An underscore or hyphen may stand for the space."""
    text = (
        deterministic.replace("_", " ").replace("-", " ") if isinstance(deterministic, str) else deterministic
    )
    return as_choice(text, "deterministic", CASES)


def read_error_correction(Y: Data, lags: int, deterministic: str, seasons: int | None) -> ErrorCorrection:
    """Check the arguments that `johansen` and `fit_vecm` share."""
    data, case = as_sample(Y, "Y"), read_case(deterministic)
    lags = as_count(lags, "lags, the order of the VAR in levels,", least=1)
    terms = read_deterministic(data, ("n", "c", "ct")[CASES[case].free], seasons=seasons, centred=True)
    require_room(data, lags, len(terms.names) + CASES[case].restricted)
    model = ErrorCorrection(data, lags, case, terms)
    r, k = model.triangle, model.n_series
    require_independent(r[..., :-k, :-k], "The lags of Y and the deterministic terms")
    require_random_errors(data.values, r[..., -k:, -k:])
    return model
