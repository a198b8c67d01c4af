"""Moreira's conditional likelihood ratio test, and the confidence set that inverts it."""

import math

import numpy as np
from scipy import optimize, special

from tslearn.core.arguments import Array, as_level
from tslearn.core.covariance import Cov, is_classical
from tslearn.core.inference import HypothesisTest
from tslearn.core.reference import Normal
from tslearn.core.sample import Data
from tslearn.moments.anderson_rubin import classical_set, require_semidefinite, robust_set
from tslearn.moments.confidence_set import ConfidenceSet
from tslearn.moments.inversion import Intervals, set_by_scan
from tslearn.moments.reduced_form import read_model
from tslearn.moments.restrictions import Restrictions, require_one_regressor, restrictions_of

__all__ = ["clr_set", "clr_test"]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_SCAN = 400  # points in each of the two grids that a robust set is searched on
_REFERENCE = "the law of LR given the strength statistic, with the variance treated as known"


def _likelihood_ratio(form: Restrictions, b: Array) -> tuple[Array, Array]:
    """LR and the strength r = d′Var(d)⁻¹d, where d is the first stage purged of its correlation with g."""
    a = b[..., ::-1] * [1, -1]  # any combination that is not a multiple of b gives the same result
    g, v, cross = form.mean(b), form.covariance(b, b), form.covariance(a, b)
    slope = np.linalg.solve(v, cross.mT).mT
    d = form.mean(a) - (slope @ g[..., None])[..., 0]
    r = _inner(d, form.covariance(a, a) - slope @ cross.mT, d)
    s, score = _inner(g, v, g), _inner(d, v, g) ** 2 / _inner(d, v, d)
    root = np.sqrt((s - r) ** 2 + 4 * score * r)
    # LR = (s − r + root)/2, written so that it does not cancel when r is huge.
    return np.maximum(s - r, 0) + 2 * score * r / (root + np.abs(s - r)), r


def _inner(left: Array, variance: Array, right: Array) -> Array:
    return np.vecdot(left, np.linalg.solve(variance, right[..., None])[..., 0])


def conditional_pvalue(lr: Array | float, strength: Array | float, m: int) -> Array:
    """Pr(LR > lr | r) = Pr[χ²₁/lr + χ²ₘ₋₁/(lr + r) > 1], integrated over the root of the first χ²."""
    tail = special.chdtrc(1, lr)
    if m == 1:
        return tail
    lr, total = np.asarray(lr)[..., None], np.asarray(lr + strength)[..., None] + 1e-300
    # With that root at √lr cos ψ the integrand is smooth in ψ, and negligible beyond `reach`.
    reach = np.arcsin(np.sqrt(np.minimum(special.chdtri(m - 1, 1e-14) + lr, total) / total))
    psi = reach * (_NODES + 1) / 2
    density = np.sqrt(2 * lr / np.pi) * np.exp(-lr * np.cos(psi) ** 2 / 2) * np.sin(psi)
    rest = (reach / 2 * density * special.chdtrc(m - 1, total * np.sin(psi) ** 2)) @ _WEIGHTS
    return np.minimum(tail + rest, 1.0)


def _pvalue(form: Restrictions, b: Array) -> Array:
    return conditional_pvalue(*_likelihood_ratio(form, b), form.model.m)


def _classical_set(form: Restrictions, level: float) -> Intervals:
    """LR + r is the same at every β, so the test accepts where m AR(β) is within a constant of its least."""
    m, explained = form.model.m, form.coef @ form.coef.T
    least, most = np.sort(np.linalg.eigvals(np.linalg.solve(form.variance[:, 0, :, 0], explained)).real)

    def margin(lr: float) -> float:
        return float(conditional_pvalue(lr, most - lr, m)) - level

    largest = min(most - least, special.chdtri(m, level) + 1)
    if margin(largest) >= 0:
        return [(-math.inf, math.inf)]
    return classical_set(form, least + optimize.brentq(margin, 0, largest))


def _robust_set(form: Restrictions, level: float) -> Intervals:
    """Scan the angle arctan β over the whole line, and more finely around the 2SLS estimate."""
    if form.model.m == 1:
        return robust_set(form, special.chdtri(1, level))

    def margin(angle: Array | float) -> Array:
        return _pvalue(form, np.stack([-np.sin(angle), np.cos(angle)], axis=-1)) - level

    pi, gamma = form.coef
    spread = np.sqrt(np.abs(form.variance).max())
    even = np.linspace(-np.pi / 2, np.pi / 2, _SCAN + 1)
    near = np.arctan2(pi @ gamma + 4 * spread * np.linalg.norm(pi) * np.tan(even[1:-1]), pi @ pi)
    angles = np.unique(np.concat([even, near]))
    pieces = set_by_scan(angles, margin(angles), lambda angle: float(margin(angle)))
    return [(_tangent(low), _tangent(high)) for low, high in pieces]


def _tangent(angle: float) -> float:
    return math.tan(angle) if abs(angle) < math.pi / 2 else math.copysign(math.inf, angle)


def _read(y: Data, endog: Data, instruments: Data, exog: Data, cov: Cov, intercept: bool) -> Restrictions:
    model = read_model(y, endog, instruments, exog, intercept)
    require_one_regressor(model, "The CLR test")
    form = restrictions_of(model, cov)
    if not (is_classical(cov) or isinstance(form.omega.reference, Normal)):
        raise ValueError(
            f"The CLR test treats the variance as known, so it cannot take the critical values of {cov!r}. "
            "Use ts.HAC without fixed_b, or the Anderson-Rubin test, which takes any cov."
        )
    require_semidefinite(form)
    eigenvalues = np.linalg.eigvalsh(form.variance.reshape(*form.stack, 2 * model.m, -1))
    if (eigenvalues[..., 0] < 1e-13 * eigenvalues[..., -1]).any():
        raise ValueError(
            "The variance of the reduced form is singular: the instruments reproduce endog or y exactly, or "
            "are too many for the sample. Use the Anderson-Rubin test."
        )
    return form


def clr_test(
    y: Data,
    endog: Data,
    instruments: Data,
    exog: Data = None,
    cov: Cov = "classical",
    null: float = 0.0,
    intercept: bool = True,
) -> HypothesisTest:
    """Test β = null by LR = m[AR(null) − min AR(β)], against its law given the instruments' strength.

    The size is right however weak the instruments are, and with several instruments the test is usually
    more powerful than Anderson and Rubin's. The critical value moves from that of χ²(m) to that of χ²(1) as
    the strength statistic r grows. With a robust `cov` the statistic is Kleibergen's generalisation,
    LR = ½[S − r + √((S − r)² + 4Kr)], where S = m AR(null) and K is the score statistic.

    Parameters
    ----------
    y, endog, instruments, exog, intercept
        As in `iv`, stacks included, with one endogenous regressor.
    cov : "classical", "white", or an estimator with normal critical values, such as `HAC`
    null : float

    Returns
    -------
    HypothesisTest
        `.stat` and `.pvalue`.

    Examples
    --------
    >>> card = ts.load("card1995")
    >>> controls = card.filter(regex="^(exper|black|south$|smsa|reg66[2-9])")
    >>> round(ts.clr_test(card.lwage, card.educ, card[["nearc2", "nearc4"]], controls).pvalue, 4)
    0.0035
    """
    form = _read(y, endog, instruments, exog, cov, intercept)
    b, hypothesis = form.read_null(null)
    lr, strength = _likelihood_ratio(form, b)
    equation = form.model.equation
    notes: dict[str, object] = {} if form.stack else {"Strength statistic": f"{strength:.2f}"}
    return HypothesisTest(
        "Conditional likelihood ratio test",
        equation.per_sample(lr),
        equation.per_sample(conditional_pvalue(lr, strength, form.model.m)),
        hypothesis,
        _REFERENCE,
        equation.outcome.span(),
        {**notes, "Variance": form.omega.description},
    )


def clr_set(
    y: Data,
    endog: Data,
    instruments: Data,
    exog: Data = None,
    cov: Cov = "classical",
    level: float = 0.05,
    intercept: bool = True,
) -> ConfidenceSet:
    """All β that `clr_test` does not reject: {β : LR(β) ≤ its critical value given the strength r(β)}.

    With the classical variance the set solves a quadratic inequality, holds the LIML estimate and is never
    empty. With a robust one, 800 values that span the whole line are tested and each change of verdict is
    located by root finding, so a piece that lies between two of those values would be missed.

    Parameters
    ----------
    y, endog, instruments, exog, cov, intercept
        As in `clr_test`.
    level : float
        The set covers with probability 1 − level in large samples, however weak the instruments.

    Returns
    -------
    ConfidenceSet
        As from `anderson_rubin_set`.

    Examples
    --------
    >>> card = ts.load("card1995")
    >>> controls = card.filter(regex="^(exper|black|south$|smsa|reg66[2-9])")
    >>> np.round(ts.clr_set(card.lwage, card.educ, card[["nearc2", "nearc4"]], controls).intervals, 3)
    array([[0.062, 0.336]])
    """
    level, form = as_level(level), _read(y, endog, instruments, exog, cov, intercept)
    solve = _classical_set if is_classical(cov) else _robust_set
    return ConfidenceSet(
        "conditional likelihood ratio confidence set",
        level,
        {"Variance": form.omega.description, "Reference": _REFERENCE},
        form,
        [solve(sample, level) for sample in form.samples()],
        lambda b: _likelihood_ratio(form, b)[0],
        lambda b: _pvalue(form, b),
    )
