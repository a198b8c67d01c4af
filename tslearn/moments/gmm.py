"""The generalised method of moments, for any moment function and for a linear equation."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, as_flag
from tslearn.core.covariance import Cov, as_estimator, is_classical
from tslearn.core.factorisation import side_by_side
from tslearn.core.inputs import align
from tslearn.core.sample import Data, Sample, plain
from tslearn.core.user_functions import call_at, read_start
from tslearn.estimation.likelihood import label_estimates
from tslearn.moments.conditions import Instruments, LinearConditions, NonlinearConditions
from tslearn.moments.gmm_fit import METHODS, GMMFit, describe, infer, search_around, solve
from tslearn.moments.iv import require_rank
from tslearn.moments.reduced_form import read_model
from tslearn.robust.hac import NEWEY_WEST

__all__ = ["gmm", "linear_gmm"]


def gmm(
    moments: Callable[[Data], Data],
    start: Data,
    method: str = "two-step",
    cov: Cov = NEWEY_WEST,
    weight: Data = None,
    instruments: Data = None,
    intercept: bool = True,
) -> GMMFit:
    """Estimate θ from E[gₜ(θ)] = 0 by minimising T ḡ(θ)′Wḡ(θ).

    The variance is (G′WG)⁻¹G′WΩWG(G′WG)⁻¹/T with G = ∂ḡ/∂θ′, which is (G′Ω⁻¹G)⁻¹/T at the efficient weight
    W = Ω⁻¹. It assumes strong identification. The search is local: it is repeated from points five standard
    errors around the estimate, but a distant minimum may be found only from another `start`. The CUE is the
    minimum reached from the two-step estimate, and a lower one elsewhere is reported in `.warnings`.

    Parameters
    ----------
    moments : function
        `moments(theta)` gives gₜ(θ) as (T, m), for one sample. It must be smooth in θ. Where it is
        undefined it may give NaN.
    start : list of numbers, or {name: number}
        With names, `theta` is a Series and the results are labelled.
    method : "one-step", "two-step", "iterated" or "cue"
        W is `weight`; or Ω̂⁻¹ at the one-step estimate; or Ω̂⁻¹ renewed until the estimate settles; or
        Ω̂(θ)⁻¹, continuously updated as θ moves.
    cov : "classical", "white", or an estimator such as `HAC`
        How Ω is estimated from the centred moments, afresh at each θ. By default Newey-West. "classical"
        means homoskedastic errors if `instruments` is given, and otherwise White's estimate with divisor
        T − p. With `EWC` or `EWP`, efficient standard errors also allow for the noise in the weight.
    weight : (m, m) or None
        The first step's W. By default the identity, or (Z′Z/T)⁻¹ for each error if there are instruments.
    instruments : (T,), (T, k) or None
        If given, `moments` gives errors hₜ(θ), one column an equation, and gₜ = hₜ ⊗ zₜ.
    intercept : bool
        Whether a column of ones is put before the instruments, if there are any.

    Returns
    -------
    GMMFit
        `.coef`, `.se`, `.stat`, `.pvalue` and the tests and intervals of `ols`. `.j_test` has `.stat` and
        `.pvalue`, which are 0 and 1 if m = p; after one step it is not the minimised objective but a form
        that is valid for any weight. `.converged`, and `.warnings`, which reports an unstable CUE.

    Examples
    --------
    >>> y = np.array([1.0, 2.0, 3.0, 4.0, 5.0])
    >>> def moments(theta):
    ...     mean, variance = theta
    ...     return np.column_stack([y - mean, (y - mean) ** 2 - variance])
    >>> ts.gmm(moments, [0, 1], cov="white").coef.round(6)
    array([3., 2.])
    """
    method, cov = as_choice(method, "method", METHODS), as_estimator(cov)
    intercept, (theta, names, named) = as_flag(intercept, "intercept"), read_start(start)
    function, samples = _read_moments(moments, theta, names if named else None, instruments)

    errors, z = samples["moments(start)"], None
    n, equations = errors.values.shape
    columns = 1 if instruments is None else intercept + len(samples["instruments"].names)
    m, p = equations * columns, len(theta)
    if m < p:
        raise ValueError(
            f"The model is not identified: {p} parameters need at least {p} moments, not {m}. "
            "moments must give a row for each date, shape (T, m), and not their mean."
        )
    errors.require_obs(m + 2, f"GMM with {m} moment{'s' * (m > 1)}")
    if instruments is not None:
        given = samples["instruments"]
        labels = ["the intercept"] * intercept + [f"the instrument {name}" for name in given.names]
        z = Instruments.of(side_by_side(np.ones((n, int(intercept))), given.values), labels, intercept)

    conditions = NonlinearConditions(z, cov, function)
    with np.errstate(all="ignore"):
        found = solve(conditions, method, conditions.first_root(weight, equations), theta, n)
        found = search_around(conditions, method, found, names, n)
        covariance, omega, j_test, warnings = infer(conditions, method, found, names, errors.span())
    first = "the given matrix" if weight is not None else "the identity" if z is None else "(Z′Z/T)⁻¹"
    return GMMFit(
        *label_estimates(found.theta, covariance, names, named),
        names,
        errors.span(),
        omega,
        method,
        j_test,
        bool(found.converged),
        tuple(warnings),
        describe(method, m, p, first, centred=z is None or not is_classical(cov)),
    )


def _read_moments(
    moments: Callable[[Data], Data], start: Array, names: list[str] | None, instruments: Data
) -> tuple[Callable[[Array], Array], dict[str, Sample]]:
    """The user's function, held to the dates that are complete at `start`, and the checked data."""
    if not callable(moments):
        raise ValueError("moments must be a function: moments(theta) gives an array of shape (T, m).")

    def raw(theta: Array) -> Data:
        return moments(theta.copy() if names is None else pd.Series(theta, names))

    first = call_at(raw, start, "moments", "start")
    samples = align({"moments(start)": first} | ({} if instruments is None else {"instruments": instruments}))
    if any(sample.values.ndim > 2 for sample in samples.values()):
        raise ValueError("gmm takes one sample, not a stack. Loop over the samples, or use ts.linear_gmm.")
    errors, shape = samples["moments(start)"], np.shape(first)
    reindexed = isinstance(first, pd.Series | pd.DataFrame) and not first.index.equals(errors.rows)
    rows = first.index.get_indexer(errors.index) if reindexed else errors.kept

    def function(theta: Array) -> Array:
        try:
            values = np.asarray(raw(theta))
        except (ValueError, ArithmeticError):
            return errors.values * np.nan
        if values.shape != shape:
            raise ValueError(f"moments gave shape {shape} at start, but {values.shape} at θ = {theta}.")
        if np.iscomplexobj(values):
            return errors.values * np.nan
        return values[rows].astype(float).reshape(errors.values.shape)

    return function, samples


@dataclass(frozen=True, repr=False, eq=False)
class LinearGMMFit(GMMFit):
    """GMM estimates of a linear equation, with its residuals."""

    residuals: Data


def linear_gmm(
    y: Data,
    endog: Data,
    instruments: Data,
    exog: Data = None,
    method: str = "two-step",
    cov: Cov = NEWEY_WEST,
    weight: Data = None,
    intercept: bool = True,
) -> LinearGMMFit:
    """Estimate y = x′β + u from E[zₜuₜ] = 0: β̂ = (X′Z W Z′X)⁻¹ X′Z W Z′y.

    Here X holds the intercept, exog and endog, and Z the intercept, exog and instruments, in that order. With
    `cov="classical"` two-step GMM is two-stage least squares, and the CUE is LIML.

    Parameters
    ----------
    y, endog, instruments, exog, intercept
        As in `iv`, stacks included. The CUE needs a search and takes one sample.
    method, cov
        As in `gmm`.
    weight : square matrix or None
        The first step's W, with a row for each column of Z. By default (Z′Z/T)⁻¹, which gives 2SLS.

    Returns
    -------
    LinearGMMFit
        As from `gmm`, with `.residuals`. For the strength of the instruments, see `iv`.

    Examples
    --------
    >>> us = ts.load("consump_wooldridge")
    >>> fit = ts.linear_gmm(us.gc, us[["gy", "r3"]], us[["gc_1", "gy_1", "r3_1"]], cov="classical")
    >>> print(f"{fit.coef['gy']:.3f} ({fit.se['gy']:.3f})")
    0.586 (0.135)
    """
    method, cov = as_choice(method, "method", METHODS), as_estimator(cov)
    model = read_model(y, endog, instruments, exog, intercept)
    require_rank(model)
    if model.fits_perfectly.any():
        raise ValueError("The fit is perfect: y is an exact combination of the regressors. Use ts.iv.")
    if method == "cue" and model.data.ndim > 2:
        raise ValueError("The CUE needs a search, so it takes one sample. Loop, or use method='iterated'.")
    equation, names = model.equation, model.exog_names + model.endog_names
    m, n = model.k + model.m, model.n_obs
    z = Instruments.of(
        model.data[..., :m], equation.design("exog", "instruments", intercept=intercept)[1], intercept
    )
    x, outcome = side_by_side(model.data[..., : model.k], model.data[..., m:-1]), model.data[..., -1:]
    conditions = LinearConditions(z, cov, outcome, x, z.basis.mT @ outcome / n, z.basis.mT @ x / n)

    found = solve(conditions, method, conditions.first_root(weight, 1), np.zeros(len(names)), n)
    if method == "cue" and m > len(names):
        found = search_around(conditions, method, found, names, n)
    sample = equation.outcome.span()
    covariance, omega, j_test, warnings = infer(conditions, method, found, names, sample)
    first = "(Z′Z/T)⁻¹" if weight is None else "the given matrix"
    return LinearGMMFit(
        equation.per_coefficient(found.theta, names),
        equation.per_pair(covariance, names),
        names,
        sample,
        omega,
        method,
        j_test,
        plain(found.converged),
        tuple(warnings),
        describe(method, m, len(names), first, centred=not is_classical(cov)),
        equation.per_date(conditions.errors(found.theta)),
    )
