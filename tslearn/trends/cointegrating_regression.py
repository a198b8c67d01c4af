"""One cointegrating relation by least squares: the Engle-Granger test, and dynamic OLS."""

from dataclasses import dataclass, field, replace

import numpy as np

from tslearn.core.arguments import Array, as_choice, as_count, check_fits_in_memory
from tslearn.core.covariance import Cov, estimate_omega, is_classical
from tslearn.core.display import Summary
from tslearn.core.equation import Equation, read_equation
from tslearn.core.factorisation import side_by_side
from tslearn.core.inference import Estimates, inference_notes
from tslearn.core.least_squares import fits_perfectly, lag_matrix, orthonormalise
from tslearn.core.reference import Normal
from tslearn.core.sample import Data, span_of
from tslearn.estimation.deterministic import TRENDS, Deterministic
from tslearn.robust.hac import HAC
from tslearn.trends.df_regression import dickey_fuller_regression
from tslearn.trends.tabulated import TabulatedLaw, TabulatedTest, read_table

__all__ = ["dynamic_ols", "engle_granger"]

MAX_REGRESSORS = 5
MIN_OBS = 20
_ANDREWS = HAC("qs", bandwidth="andrews")


def residual_law(trend: str, regressors: int, n: float) -> TabulatedLaw:
    """The law of the Engle-Granger t for n observations of independent Gaussian random walks."""
    if regressors > MAX_REGRESSORS:
        raise ValueError(f"The tables reach {MAX_REGRESSORS} series in X, not {regressors}. Try ts.johansen.")
    rows = np.array([read_table("engle_granger")[trend, regressors, power] for power in range(4)])
    return TabulatedLaw((1 / n) ** np.arange(4) @ rows, "lower")


def _read_levels(y: Data, X: Data, trend: str) -> tuple[Equation, Deterministic, Array, list[str]]:
    """The equation, its deterministic terms, the series in X, and the names of both."""
    if X is None:
        raise ValueError("X must hold at least one series. To test y alone for a unit root, use ts.adf.")
    equation, terms = read_equation(y, X=X), Deterministic(as_choice(trend, "trend", TRENDS))
    x, names = equation.design("X", intercept=False)
    equation.outcome.require_obs(len(terms.names + names) + 2, "A cointegrating regression")
    for sample in (equation.outcome, equation.blocks["X"]):
        sample.require_variation()
    return equation, terms, x, terms.names + names


def _regress(y: Array, x: Array, names: list[str] | str) -> tuple[Array, Array, Array]:
    """Coefficients, residuals, and R⁻¹ from X = QR."""
    q, r = orthonormalise(x, names)
    residuals = y - q @ (q.mT @ y)
    if fits_perfectly(y, residuals).any():
        raise ValueError("The fit is perfect: y is an exact combination of X and the deterministic terms.")
    return np.linalg.solve(r, q.mT @ y)[..., 0], residuals, np.linalg.inv(r)


@dataclass(frozen=True, repr=False, eq=False)
class ResidualTest(TabulatedTest):
    """The Engle-Granger test: also `.lags`, and the `.coef` and `.residuals` of the regression in levels."""

    lags: int = field(kw_only=True)
    coef: Data = field(kw_only=True)
    residuals: Data = field(kw_only=True)


def engle_granger(y: Data, X: Data, lags: int, trend: str = "c") -> ResidualTest:
    """Test for no cointegration: regress y on X, and take the Dickey-Fuller t of the residuals û.

    The statistic is the t ratio of ρ in Δûₜ = ρûₜ₋₁ + Σ ζⱼΔûₜ₋ⱼ + eₜ. Its law allows for the first step,
    and depends on the number of series in X, which must not be cointegrated among themselves. P-values are
    those of T − lags observations of independent Gaussian random walks.

    Parameters
    ----------
    y : (T,), or a stack (..., T, 1)
    X : (T,), (T, m) or a stack (..., T, m), with m ≤ 5
    lags : int
        The number of lagged differences in the second step.
    trend : "n", "c" or "ct"
        The deterministic terms of the first step. Use "ct" if any of the series drifts.

    Returns
    -------
    ResidualTest
        `.stat`, `.pvalue`, `.critical_value(level)`, `.lags`, and the first step's `.coef` and `.residuals`.
        That step has no standard errors, since the usual ones are invalid: see `dynamic_ols`.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=(2, 200))
    >>> x = noise[0].cumsum()
    >>> ts.engle_granger(2 * x + noise[1], x, lags=1).pvalue < 0.01
    True
    """
    lags = as_count(lags, "lags")
    equation, terms, x, names = _read_levels(y, X, trend)
    n, m = x.shape[-2:]
    equation.outcome.require_obs(max(MIN_OBS + lags, 2 * lags + 4), f"The test with lags={lags}")
    law = residual_law(terms.trend, m, n - lags)
    coef, residuals, _ = _regress(equation.y, side_by_side(terms.matrix(n), x), names)
    t = dickey_fuller_regression(residuals, lags, "n").t
    return ResidualTest(
        "Engle-Granger test",
        equation.per_sample(t),
        equation.per_sample(law.pvalue(t)),
        "no cointegration (the residuals have a unit root)",
        f"simulated, for {m} integrated regressor{'s' * (m > 1)} and T − lags = {n - lags}",
        equation.outcome.span(),
        {"Deterministic terms": terms, "Lagged differences": lags},
        _laws=[law],
        lags=lags,
        coef=equation.per_coefficient(coef, names),
        residuals=equation.per_date(residuals),
    )


@dataclass(frozen=True, repr=False, eq=False)
class DynamicOLS(Estimates):
    """The deterministic and long-run coefficients. Those of the leads and lags are not reported."""

    lags: int

    def _summary(self) -> Summary:
        notes = {"Leads and lags of ΔX": self.lags, **inference_notes(self._omega), "Sample": self.sample}
        return Summary("Dynamic least squares", self._table(), notes)


def dynamic_ols(y: Data, X: Data, lags: int, trend: str = "c", cov: Cov = _ANDREWS) -> DynamicOLS:
    """Estimate θ in yₜ = δ′dₜ + θ′xₜ + Σⱼ bⱼ′Δxₜ₋ⱼ + vₜ, where j runs from −lags to lags.

    The leads and lags absorb the correlation of the error with the shocks to x. Then Ω̂ᵥ(X′X)⁻¹, with Ω̂ᵥ
    the long-run variance of v, gives t and Wald tests with their usual limits if y and X are cointegrated.

    Parameters
    ----------
    y, X, trend
        As for `engle_granger`, with any number of series in X.
    lags : int
        The number of leads, and of lags.
    cov : "classical", or a consistent estimator such as `HAC` or `VARHAC`
        How Ωᵥ is estimated from the residuals. The default is the QS kernel with Andrews's bandwidth.

    Returns
    -------
    DynamicOLS
        `.coef`, `.se`, `.stat`, `.pvalue`, `.conf_int`, `.t_test` and `.wald_test`, as for `ols`.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=(2, 500))
    >>> x = noise[0].cumsum()
    >>> round(float(ts.dynamic_ols(2 * x + noise[0] + noise[1], x, lags=1).coef[1]), 1)
    2.0
    """
    lags = as_count(lags, "lags")
    equation, terms, x, names = _read_levels(y, X, trend)
    (n, m), kept = x.shape[-2:], len(names)
    size = kept + m * (2 * lags + 1)
    equation.outcome.require_obs(size + 2 * lags + 3, f"Dynamic OLS with lags={lags}")
    check_fits_in_memory("The regressors", x.size // m, size)
    rows, changes = slice(lags + 1, n - lags), np.diff(x, axis=-2)
    window = side_by_side(changes[..., 2 * lags :, :], lag_matrix(changes, 2 * lags))
    design = side_by_side(terms.matrix(n)[rows], x[..., rows, :], window)
    coef, residuals, inverse = _regress(
        equation.y[..., rows, :], design, "X, its changes and the trend terms"
    )
    omega = estimate_omega(cov, residuals, n_params=size)
    if not (is_classical(cov) or isinstance(omega.reference, Normal)):
        raise ValueError(
            "Fixed-b and fixed-df laws do not hold with integrated regressors. Use plain ts.HAC."
        )
    covariance = omega.value * inverse[..., :kept, :] @ inverse[..., :kept, :].mT
    return DynamicOLS(
        equation.per_coefficient(coef[..., :kept], names),
        equation.per_pair(covariance, names),
        names,
        span_of(equation.outcome.index[rows]),
        replace(omega, description=f"of the residuals, {omega.description}"),
        lags,
    )
