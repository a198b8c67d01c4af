"""How strong the instruments are: first-stage F statistics, a rank test and the concentration parameter."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from tslearn.core.arguments import Array, as_flag, as_number, as_vector
from tslearn.core.covariance import Cov, is_classical
from tslearn.core.factorisation import side_by_side
from tslearn.core.inference import HypothesisTest, wald_statistic
from tslearn.core.inputs import align
from tslearn.core.least_squares import least_squares
from tslearn.core.sample import Data, plain
from tslearn.moments.reduced_form import ReducedForm, canonical, describe_f

__all__ = ["concentration_parameter"]

RULE_OF_THUMB = 10  # a first-stage F below this suggests weak instruments
_EXACT = 1e-12  # share of a regressor's length that is left when the instruments reproduce it


def _f_statistics(pi: Array, variance: Array) -> tuple[Array, Array]:
    """The robust F, π̂′V⁻¹π̂/m, and the effective F, π̂′π̂/tr V, for orthonormal instruments."""
    robust = wald_statistic(pi, variance) / pi.shape[-1]
    effective = np.vecdot(pi, pi) / np.linalg.trace(variance)
    return robust, effective


@dataclass(frozen=True, eq=False)
class RobustFirstStage:
    """One regressor's two robust F statistics, and the variance of π̂ behind them."""

    robust_f: Array
    effective_f: Array
    variance: Array

    def critical_value(self, bias: float, level: float) -> Array:
        """Montiel Olea and Pflueger's simplified critical value: a scaled noncentral χ² quantile."""
        shares = np.linalg.eigvalsh(self.variance) / np.linalg.trace(self.variance)[..., None]
        df = (1 + 2 / bias) / ((shares**2).sum(axis=-1) + 2 / bias * shares[..., -1])
        return special.chndtrix(1 - level, df, df / bias) / df


def classical_f(model: ReducedForm) -> Array:
    """The homoskedastic F of the instruments in the first stage of each regressor: shape (..., p)."""
    signal, noise = ((block[..., :-1] ** 2).sum(axis=-2) for block in (model.explained, model.unexplained))
    exact = noise <= _EXACT**2 * signal
    return np.where(exact, np.inf, (signal / model.m) / np.where(exact, 1.0, noise / model.df))


def robust_first_stage(model: ReducedForm, cov: Cov, regressor: int) -> RobustFirstStage:
    exact = np.isinf(classical_f(model)[..., regressor])
    variance, _ = model.coefficient_variance(cov, np.eye(model.p + 1)[:, [regressor]])
    variance = np.where(exact[..., None, None], np.eye(model.m), variance)
    robust, effective = _f_statistics(model.explained[..., regressor], variance)
    return RobustFirstStage(np.where(exact, np.inf, robust), np.where(exact, np.inf, effective), variance)


def rank_test(model: ReducedForm, cov: Cov) -> HypothesisTest:
    """The first-stage F of the least predictable combination of the regressors.

    It uses the m − p + 1 directions among the instruments that the other combinations leave over.
    """
    _, left, combinations = canonical(model.partialled[..., :-1], model.m)
    spare, count = left[..., model.p - 1 :], model.m - model.p + 1
    weakest = np.insert(combinations[..., -1:], model.p, 0.0, axis=-2)  # no weight on y
    exact = np.linalg.norm(model.unexplained @ weakest, axis=(-2, -1)) <= _EXACT
    variance, omega = model.coefficient_variance(cov, weakest, spare)
    variance = np.where(exact[..., None, None], np.eye(count), variance)
    wald = np.where(exact, np.inf, wald_statistic((spare.mT @ model.explained @ weakest)[..., 0], variance))
    pvalue = np.where(exact, 0.0, omega.reference.pvalue(np.where(exact, 1.0, wald), count))
    return HypothesisTest(
        f"{'Cragg-Donald' if is_classical(cov) else 'Kleibergen-Paap'} rank test, in F form",
        model.equation.per_sample(wald / count),
        model.equation.per_sample(pvalue),
        f"not identified: the first-stage coefficients have rank {model.p - 1}, not {model.p}",
        describe_f(omega.reference, count),
        model.equation.outcome.span(),
        {"Variance": omega.description},
    )


def concentration_parameter(
    pi: Data, instruments: Data, sigma2: float = 1.0, exog: Data = None, intercept: bool = True
) -> Data:
    """μ² = π′Z′Zπ/σ²ᵥ for the first stage x = Zπ + v, with the exogenous regressors removed from Z.

    This is the population value, for designing a simulation. With m instruments the first-stage F has a
    mean near 1 + μ²/m; the estimate from data, m(F − 1), is `.concentration` of a fit by `iv`.

    Parameters
    ----------
    pi : (m,)
        The first-stage coefficients.
    instruments : (T,), (T, m) or a stack (..., T, m)
    sigma2 : float
        The variance of v.
    exog, intercept
        As in `iv`.

    Examples
    --------
    >>> round(ts.concentration_parameter(0.3, [1, -1] * 50), 6)
    9.0
    """
    pi, sigma2 = as_vector(pi, "pi"), as_number(sigma2, "sigma2", above=0)
    samples = align({"instruments": instruments} | ({} if exog is None else {"exog": exog}))
    z = samples.pop("instruments").values
    if len(pi) != z.shape[-1]:
        raise ValueError(
            f"pi needs one coefficient for each of the {z.shape[-1]} instruments, not {len(pi)}."
        )
    ones = np.ones((z.shape[-2], int(as_flag(intercept, "intercept"))))
    w, signal = side_by_side(ones, *(sample.values for sample in samples.values())), z @ pi[:, None]
    if w.shape[-1]:
        _, signal = least_squares(signal, w, "The exogenous regressors")
    return plain((signal**2).sum(axis=(-2, -1)) / sigma2)
