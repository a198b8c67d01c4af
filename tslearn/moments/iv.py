"""Linear instrumental variables: two-stage least squares and LIML."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, as_level, as_number
from tslearn.core.covariance import Cov, Omega, as_estimator, classical_omega, is_classical
from tslearn.core.display import Summary, show_pvalue
from tslearn.core.factorisation import qr, solve_triangle
from tslearn.core.inference import Estimates, HypothesisTest, inference_notes
from tslearn.core.least_squares import sandwich
from tslearn.core.sample import Data
from tslearn.moments.reduced_form import ReducedForm, canonical, read_model
from tslearn.moments.strength import (
    RULE_OF_THUMB,
    RobustFirstStage,
    classical_f,
    rank_test,
    robust_first_stage,
)

__all__ = ["iv"]

_TITLES = {"2sls": "Two-stage least squares", "liml": "Limited-information maximum likelihood"}


def _k_class(explained: Array, unexplained: Array, kappa: Array) -> Array:
    """β̂ = [X′PX − (κ − 1) X′MX]⁻¹ [X′Py − (κ − 1) X′My]."""
    fitted = explained.mT @ explained  # (X, y)′P(X, y)
    residual = unexplained.mT @ unexplained  # (X, y)′M(X, y)
    a = fitted - (kappa - 1)[..., None, None] * residual
    return np.linalg.solve(a[..., :-1, :-1], a[..., :-1, -1:])


def _liml_kappa(model: ReducedForm) -> Array:
    """κ = min u′u/u′Mu over u = y − Xβ, which is 1/(1 − r²) for the least canonical correlation r."""
    if model.m == model.p or model.fits_perfectly.all():
        return np.ones(model.triangle.shape[:-2])
    q, _ = np.linalg.qr(model.partialled)
    unexplained = np.linalg.svdvals(q[..., model.m :, :])[..., 0]  # √(1 − r²)
    if (unexplained < 1e-12).any():
        raise ValueError("The instruments reproduce y and endog exactly, so LIML is undefined. Use '2sls'.")
    return np.where(model.fits_perfectly, 1.0, 1 / unexplained**2)


@dataclass(frozen=True, repr=False, eq=False)
class IVRegression(Estimates):
    """An instrumental-variables fit, with measures of the instruments' strength.

    Each first-stage statistic is one number for a sample, or one for each regressor if there are several.
    """

    method: str
    kappa: Data
    _model: ReducedForm
    _cov: Cov
    _weights: Array  # the combination of (w, z, x, y) that is the residual

    @cached_property
    def residuals(self) -> Data:
        """y − w′γ̂ − x′β̂."""
        return self._model.equation.per_date(self._model.data @ self._weights)

    @property
    def first_stage_f(self) -> Data:
        """The classical F of the instruments in the first stage, whatever `cov` is."""
        return self._per_regressor(classical_f(self._model))

    @property
    def robust_f(self) -> Data:
        """The first-stage Wald statistic over m, with `cov`; with White's variance if `cov` is classical."""
        return self._per_regressor(np.stack([stage.robust_f for stage in self._stages], axis=-1))

    @property
    def effective_f(self) -> Data:
        """Montiel Olea and Pflueger's π̂′Z′Zπ̂/tr(V Z′Z), with the same variance V of π̂ as `robust_f`."""
        return self._per_regressor(np.stack([stage.effective_f for stage in self._stages], axis=-1))

    @property
    def concentration(self) -> Data:
        """The estimate m(F − 1) of the concentration parameter μ², or zero if that is negative."""
        return self._per_regressor(np.maximum(self._model.m * (classical_f(self._model) - 1), 0.0))

    @cached_property
    def rank_test(self) -> HypothesisTest:
        """The test of the null that some combination of the regressors is unrelated to the instruments."""
        return rank_test(self._model, self._cov)

    @property
    def unidentified(self) -> Data:
        """Whether the rank test fails to reject at 5%. Rejection does not make the instruments strong."""
        return self.rank_test.pvalue > 0.05

    def effective_f_critical_value(self, bias: float = 0.1, level: float = 0.05) -> Data:
        """The effective F above which a test rejects that 2SLS's bias exceeds `bias` of its worst case.

        This is Montiel Olea and Pflueger's simplified, conservative value, for one endogenous regressor.
        """
        bias, level = as_number(bias, "bias", above=1e-4, below=1), as_level(level)
        if self._model.p > 1:
            raise ValueError("The effective F test is for one endogenous regressor. See .rank_test instead.")
        return self._model.equation.per_sample(self._stages[0].critical_value(bias, level))

    @cached_property
    def _stages(self) -> list[RobustFirstStage]:
        cov = "white" if is_classical(self._cov) else self._cov
        return [robust_first_stage(self._model, cov, j) for j in range(self._model.p)]

    def _per_regressor(self, values: Array) -> Data:
        if self._model.p == 1:
            return self._model.equation.per_sample(values[..., 0])
        return self._model.equation.per_coefficient(values, self._model.endog_names)

    def _summary(self) -> Summary:
        model, notes = self._model, inference_notes(self._omega)
        notes["Instruments"] = f"{model.m} for {', '.join(model.endog_names)}"
        if self.method == "liml":
            notes["κ"] = self._typical(self.kappa, ".4f")
        notes["First-stage F, classical"] = self._typical(self.first_stage_f)
        try:
            notes |= self._strength_notes()
        except ValueError as error:  # the estimates are still worth printing
            notes["Robust first stage"] = f"not available. {error}"
        return Summary(_TITLES[self.method], self._table(), {**notes, "Sample": self.sample})

    def _strength_notes(self) -> dict[str, object]:
        variance = "White" if is_classical(self._cov) else "variance as above"
        notes: dict[str, object] = {f"First-stage F, robust ({variance})": self._typical(self.robust_f)}
        test, single = self.rank_test, np.ndim(self.coef) == 1
        if self._model.p == 1:
            critical = self.effective_f_critical_value()
            weak = self.effective_f < critical
            notes[f"First-stage F, effective ({variance})"] = (
                f"{self._typical(self.effective_f)}; 5% critical value for 10% bias {self._typical(critical)}"
            )
        else:
            weak = test.stat < RULE_OF_THUMB
            pvalue = f", p-value {show_pvalue(test.pvalue)}" if single else ""
            notes[test.title] = self._typical(test.stat) + pvalue
        if not single:
            notes["Unidentified by the 5% rank test"] = f"{np.mean(self.unidentified):.1%} of the samples"
        elif self.unidentified:
            notes["Warning"] = "unidentified, as far as a 5% rank test can tell; do not trust this table"
        elif weak:
            notes["Warning"] = "the instruments may be weak; prefer Anderson-Rubin or CLR inference"
        return notes

    def _typical(self, values: Data, spec: str = ".2f") -> str:
        """A statistic as text; for a stack, its median."""
        stack = self._model.triangle.shape[:-2]
        medians = np.median(np.reshape(np.asarray(values), (int(np.prod(stack)), -1)), axis=0)
        texts = pd.Series(medians).map(lambda value: format(value, spec))
        if len(texts) > 1:
            texts += [f" ({name})" for name in self._model.endog_names]
        return "median " * bool(stack) + ", ".join(texts)


def iv(
    y: Data,
    endog: Data,
    instruments: Data,
    exog: Data = None,
    method: str = "2sls",
    cov: Cov = "classical",
    intercept: bool = True,
) -> IVRegression:
    """Estimate y = w′γ + x′β + u with instruments z for x: θ̂ = [X′(I − κM)X]⁻¹ X′(I − κM)y.

    Here X holds all the regressors and M gives the residuals of a regression on w and z. Two-stage least
    squares has κ = 1. LIML takes the κ, and the β, that minimise the classical Anderson-Rubin statistic.

    Parameters
    ----------
    y : (T,), or a stack (..., T, 1)
    endog : (T,), (T, p) or a stack (..., T, p)
        The endogenous regressors x.
    instruments : (T,), (T, m) or a stack (..., T, m)
        The excluded instruments z, at least p of them. Do not repeat `exog` here.
    exog : (T,), (T, k), a stack, or None
        Regressors w that serve as their own instruments.
    method : "2sls" or "liml"
    cov : "classical", "white", or an estimator such as `HAC`
        How the long-run variance of x̂ₜuₜ is estimated. It changes the standard errors, not the estimates.
    intercept : bool
        Whether w starts with a column of ones.

    Returns
    -------
    IVRegression
        `.coef`, `.se`, `.stat` and `.pvalue` in the order intercept, exog, endog, with the tests and
        intervals of `ols`; all of these assume strong instruments. `.residuals` and `.kappa`. To judge
        strength: `.first_stage_f` (always classical), `.robust_f`, `.effective_f`,
        `.effective_f_critical_value(bias, level)`, `.concentration`, `.rank_test` (Cragg and Donald's if
        `cov` is classical, else Kleibergen and Paap's) and `.unidentified`.

    Examples
    --------
    >>> card = ts.load("card1995")
    >>> controls = card.filter(regex="^(exper|black|south$|smsa|reg66[2-9])")
    >>> fit = ts.iv(card.lwage, card.educ, card.nearc4, exog=controls)
    >>> print(f"{fit.coef['educ']:.4f} ({fit.se['educ']:.3f}), F = {fit.first_stage_f:.2f}")
    0.1315 (0.055), F = 13.26
    """
    method, cov = as_choice(method, "method", _TITLES), as_estimator(cov)
    model = read_model(y, endog, instruments, exog, intercept)
    require_rank(model)
    kappa = _liml_kappa(model) if method == "liml" else np.ones(model.triangle.shape[:-2])

    k, first, r = model.k, model.k + model.m, model.triangle
    beta = _k_class(model.explained, model.unexplained, kappa)
    gamma = solve_triangle(r[..., :k, :k], r[..., :k, -1:] - r[..., :k, first:-1] @ beta)
    weights = np.zeros_like(r[..., :1])  # on the columns (w, z, x, y)
    weights[..., :k, :], weights[..., first:-1, :], weights[..., -1, :] = -gamma, -beta, 1
    weights[model.fits_perfectly] = 0.0
    variance, omega = _variance(model, kappa, weights, cov if weights.any() else "classical", intercept)

    equation, names = model.equation, model.exog_names + model.endog_names
    return IVRegression(
        equation.per_coefficient(np.concat([gamma, beta], axis=-2)[..., 0], names),
        equation.per_pair(variance, names),
        names,
        equation.outcome.span(),
        omega,
        method,
        equation.per_sample(kappa),
        model,
        cov,
        weights,
    )


def require_rank(model: ReducedForm) -> None:
    """Refuse a first stage that is singular in the sample itself, where no estimate exists."""
    x = model.partialled[..., :-1]
    if model.p == 1:
        correlations = np.linalg.norm(x[..., : model.m, :], axis=-2) / np.linalg.norm(x, axis=-2)
    else:
        correlations, _, _ = canonical(x, model.m)
    if (correlations[..., -1] < (1e-12 if model.p == 1 else 1e-8)).any():
        what = model.endog_names[0] if model.p == 1 else f"a combination of {', '.join(model.endog_names)}"
        raise ValueError(
            f"The model is unidentified: {what} is exactly uncorrelated with the instruments, given the "
            "exogenous regressors. Find another instrument."
        )


def _variance(
    model: ReducedForm, kappa: Array, weights: Array, cov: Cov, intercept: bool
) -> tuple[Array, Omega]:
    """A⁻¹ TΩ̂ A⁻¹ with A = X′(I − κM)X and Ω̂ from the scores x̂ₜuₜ; classically, s²A⁻¹."""
    first = model.k + model.m
    x = model.triangle[..., np.r_[: model.k, first : first + model.p]]
    q, r = qr(x[..., :first, :])  # the fitted regressors, X̂ = QR
    inverse = solve_triangle(r, np.eye(r.shape[-1]))
    noise = x[..., first:, :] @ inverse
    h = np.eye(r.shape[-1]) - (kappa - 1)[..., None, None] * (noise.mT @ noise)  # A = R′HR
    if not is_classical(cov):
        slopes = solve_triangle(model.triangle[..., :first, :first], q)
        fitted = (slopes.mT @ model.data[..., :first].mT).mT  # keeps each column in one piece
        return sandwich(fitted, h @ r, model.data @ weights, cov, intercept)
    u, df = model.triangle @ weights, model.n_obs - r.shape[-1]  # the residuals in orthonormal coordinates
    s2 = classical_omega(u.mT @ u / df, model.n_obs, r.shape[-1])
    return s2.value * inverse @ (inverse.mT if (kappa == 1).all() else np.linalg.solve(h, inverse.mT)), s2
