"""Identification by a change in the variances of the shocks between two regimes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array
from tslearn.core.display import Summary, show_pvalue
from tslearn.core.inference import HypothesisTest, chi_square_test, wald_statistic
from tslearn.core.sample import Data
from tslearn.structural.scheme import AnyVAR, ReducedForm, Scheme, reduced_form
from tslearn.structural.side_data import beside_residuals, require_fit
from tslearn.structural.svar import StructuralVAR, identify, read_shock_names
from tslearn.structural.var import VARFit

__all__ = ["identify_by_heteroskedasticity"]


def _diagonalise(sigma: Array, sigma_2: Array) -> Array:
    """Θ₀ = PQ, with Q the eigenvectors of P⁻¹Σ₂P⁻ᵀ."""
    p = np.linalg.cholesky(sigma)
    whiten = np.linalg.inv(p)
    _, q = np.linalg.eigh(whiten @ sigma_2 @ whiten.mT)
    return p @ q[..., ::-1]  # the largest eigenvalue first


def _proportionality(shocks: Array, second: Array) -> Array:
    """Wald statistics for each pair of neighbouring shocks: is their covariance in one regime a multiple of
    that in the other? The two contrasts merely turn when the pair is rotated, so the statistic is invariant.
    """
    contrasts, variances = [], []
    for regime in (~second, second):
        a, b = shocks[..., regime, :-1].mT[..., None], shocks[..., regime, 1:].mT[..., None]
        size = (a**2 + b**2).mean(axis=-2, keepdims=True)
        shape = np.concatenate([a**2 - b**2, 2 * a * b], axis=-1) / size
        contrast = shape.mean(axis=-2, keepdims=True)
        influence = shape - contrast * (a**2 + b**2) / size
        contrasts.append(contrast[..., 0, :])
        variances.append(influence.mT @ influence / regime.sum() ** 2)
    return wald_statistic(contrasts[1] - contrasts[0], variances[0] + variances[1])


@dataclass(frozen=True, eq=False)
class TwoRegimes(Scheme):
    second: Array  # (T,), true in the second regime
    estimate: Array | None = None  # bootstrap draws take the signs that bring them nearest to it
    title = "SVAR identified by heteroskedasticity"
    bootstraps = ("residual", "block")
    why_not_others = "Changing the residuals' signs leaves both regimes' covariances as they were."

    def impact(self, form: ReducedForm) -> Array:
        errors = np.asarray(form.errors)[..., self.second, :]
        impact = _diagonalise(form.sigma, errors.mT @ errors / errors.shape[-2])
        guide = impact if self.estimate is None else np.linalg.solve(self.estimate, impact)
        return impact * np.where(np.diagonal(guide, axis1=-2, axis2=-1) < 0, -1, 1)[..., None, :]

    def conventions(self) -> dict[str, object]:
        return {
            "Regimes": f"{(~self.second).sum()} and {self.second.sum()} observations",
            "Order": "by variance ratio, second regime over first, largest first; positive diagonal",
            "Variances": "those of the whole sample",
        }

    def strata(self) -> Array:
        return self.second


@dataclass(frozen=True, repr=False, eq=False)
class RegimeSVAR(StructuralVAR):
    """A `StructuralVAR` with `.variance_ratios` and `.ratio_test`."""

    _second: Array

    @property
    def variance_ratios(self) -> Data:
        """λⱼ, the variance of each shock in the second regime over its variance in the first."""
        squares = self._standard_shocks() ** 2
        ratios = squares[..., self._second, :].mean(axis=-2) / squares[..., ~self._second, :].mean(axis=-2)
        return self._label(ratios, self.shock_names)

    @cached_property
    def ratio_test(self) -> HypothesisTest:
        """For each pair of neighbouring ratios, a Wald test that they are equal, against χ²(2).

        It allows any kurtosis, but takes the shocks to be independent over time within a regime.
        """
        stat = _proportionality(self._standard_shocks(), self._second)
        pairs = [f"{a} = {b}" for a, b in zip(self.shock_names, self.shock_names[1:], strict=False)]
        title = "Wald tests of equal variance ratios"
        null = "the two ratios are equal, so the two shocks are not identified"
        return chi_square_test(title, self._label(stat, pairs), 2, null, self.sample)

    def _label(self, values: Array, names: list[str]) -> Data:
        return pd.Series(values, names) if self._fit("label")._is_labelled else values

    def _summary(self) -> Summary:
        summary, notes = super()._summary(), {}
        if self._impact.ndim == 2:
            pvalues = np.asarray(self.ratio_test.pvalue)
            notes["Variance ratios"] = ", ".join(f"{ratio:.3g}" for ratio in self.variance_ratios)
            notes["P-values of equal neighbouring ratios"] = ", ".join(show_pvalue(pvalues))
            if pvalues.max() > 0.05:
                notes["Warning"] = "shocks whose ratios may be equal are not told apart; distrust their bands"
        return replace(summary, conventions={**notes, **summary.conventions})


def _read_regimes(fit: VARFit, regimes: Data) -> Array:
    """For each residual, whether it belongs to the second regime."""
    if np.ndim(regimes) == 0:
        try:
            second = np.asarray(fit._data.index[fit.lags :] > regimes)
        except (TypeError, ValueError):
            raise ValueError(
                f"regimes must be a date of the sample ({fit.sample}), or True or False for each date, "
                f"not {regimes!r}."
            ) from None
    else:
        labels = beside_residuals(fit, regimes, "regimes")
        if labels.ndim > 2 or not np.isin(labels, (0, 1)).all():
            raise ValueError(
                f"regimes must be one series that is False (0) or True (1) at every date of {fit.sample}."
            )
        second = labels[:, 0] == 1
    least, counts = len(fit.names) + 2, ((~second).sum(), second.sum())
    if min(counts) < least:
        raise ValueError(
            f"Each regime needs at least {least} observations, but they have {counts[0]} and {counts[1]}. "
            f"The residuals run from {fit.sample}."
        )
    return second


def identify_by_heteroskedasticity(var: AnyVAR, regimes: Data, shock_names: Data = None) -> RegimeSVAR:
    """Identify shocks whose variances change while their effects do not: Σ₁ = Θ₀D₁Θ₀′ and Σ₂ = Θ₀D₂Θ₀′.

    Shock j is identified if its variance ratio λⱼ = D₂ⱼⱼ/D₁ⱼⱼ differs from all the others. The shocks are
    listed by falling ratio and have variance 1 over the whole sample, and Θ₀ has a positive diagonal.

    Parameters
    ----------
    var : the result of `fit_var` (a stack too)
    regimes : a date, or True or False for each date
        The last date of the first regime, as `sup_wald` reports it, or a series that is True in the second.
    shock_names : list of str or None
        By default "1", "2", …: the data separate the shocks but cannot name them.

    Returns
    -------
    RegimeSVAR
        As for `identify_recursive`, with `.variance_ratios` and `.ratio_test`. Bands resample within regimes.

    Examples
    --------
    >>> shocks = np.random.default_rng(0).normal(size=(20_000, 2))
    >>> shocks[10_000:, 0] *= 3
    >>> fit = ts.fit_var(shocks @ np.array([[1, -0.5], [0.8, 1]]).T, lags=0)
    >>> svar = ts.identify_by_heteroskedasticity(fit, np.arange(20_000) >= 10_000)
    >>> svar.unit_effect().impact.round(1)
    array([[ 1. , -0.5],
           [ 0.8,  1. ]])
    """
    fit = require_fit(var, "regimes")
    if len(fit.names) < 2:
        raise ValueError("A VAR in one series has one shock, so there is nothing to identify.")
    second = _read_regimes(fit, regimes)
    scheme = TwoRegimes(second, TwoRegimes(second).impact(reduced_form(fit)))
    names = read_shock_names(shock_names, [str(j + 1) for j in range(len(fit.names))])
    svar = RegimeSVAR(**identify(fit, scheme, names), _second=second)
    ratios = np.asarray(svar.variance_ratios)
    if (ratios[..., 1:] >= ratios[..., :-1] * (1 - 1e-8)).any():
        raise ValueError(
            "Two shocks have the same variance ratio, so any rotation of them fits both regimes. "
            "Choose regimes between which the shocks' relative sizes change."
        )
    return svar
