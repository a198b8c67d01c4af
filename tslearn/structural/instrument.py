"""Identification by an external instrument (SVAR-IV, also called a proxy SVAR)."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tslearn.core.arguments import Array, Seed, as_count, as_level, check_fits_in_memory, is_list, positions
from tslearn.core.display import Summary
from tslearn.core.inputs import as_sample
from tslearn.core.reference import Normal
from tslearn.core.regression import ols
from tslearn.core.sample import Data, plain, span_of
from tslearn.moments.strength import RULE_OF_THUMB
from tslearn.structural.bootstrap import bootstrap
from tslearn.structural.responses import Ranges
from tslearn.structural.scheme import AnyVAR, ReducedForm, Scheme
from tslearn.structural.side_data import beside_residuals, require_fit
from tslearn.structural.svar import StructuralVAR, identify, read_shock_names

__all__ = ["identify_by_instrument"]


def _covariances(errors: Array, z: Array) -> Array:
    """γ = Cov(εₜ, zₜ), of shape (..., k, 1)."""
    return errors.mT @ (z - z.mean(axis=-2, keepdims=True)) / z.shape[-2]


def _instrumented_impact(gamma: Array, sigma: Array, series: int) -> Array:
    """θ = ±γ/√(γ′Σ⁻¹γ), with the sign that raises the given series."""
    length = np.sqrt(gamma.mT @ np.linalg.solve(sigma, gamma))
    return gamma / length * np.sign(gamma[..., [series], :])


def _fieller(top: Array, bottom: Array, tops: Array, bottoms: Array, critical: float) -> tuple[Array, Array]:
    """The least interval that holds {λ : (N − λD)² ≤ critical × Var(N − λD)}, from draws of N and D."""
    tops, bottoms = tops - tops.mean(axis=0), bottoms - bottoms.mean(axis=0)
    a = bottom**2 - critical * (bottoms**2).mean(axis=0)
    b = top * bottom - critical * (tops * bottoms).mean(axis=0)
    c = top**2 - critical * (tops**2).mean(axis=0)
    half, divisor = np.sqrt(np.maximum(b**2 - a * c, 0)), np.where(a > 0, a, 1)
    return np.where(a > 0, (b - half) / divisor, -np.inf), np.where(a > 0, (b + half) / divisor, np.inf)


@dataclass(frozen=True, eq=False)
class Instrument(Scheme):
    z: Array  # (..., T, 1), NaN where it is not observed
    series: int
    notes: dict[str, object]
    scaled: bool = True  # False gives γ itself, whose law stays normal when the instrument is weak
    title = "SVAR-IV"
    bootstraps = ("block",)
    why_not_others = (
        "Giving a residual and the instrument the same random sign leaves their product unchanged, and "
        "drawing dates one by one loses any clustering of volatility."
    )

    def impact(self, form: ReducedForm) -> Array:
        seen = self.strata()
        gamma = _covariances(np.asarray(form.errors)[..., seen, :], np.asarray(form.side)[..., seen, :])
        with np.errstate(invalid="ignore", divide="ignore"):  # a draw may miss every event of a sparse z
            return _instrumented_impact(gamma, form.sigma, self.series) if self.scaled else gamma

    def conventions(self) -> dict[str, object]:
        return self.notes

    def side(self) -> Array:
        return self.z

    def strata(self) -> Array:
        return np.isfinite(self.z.reshape(-1, self.z.shape[-2])[0])


@dataclass(frozen=True, repr=False, eq=False)
class InstrumentSVAR(StructuralVAR):
    """A `StructuralVAR` with one shock, `.first_stage_f`, `.robust_f` and `.weak_iv_bands`."""

    first_stage_f: Data
    robust_f: Data
    _instrument: Instrument

    def unit_effect(self, series: Data = None) -> Self:
        """The same shock, rescaled to raise `series` by 1: by default, the series of the first stage."""
        return super().unit_effect(self._instrument.series if series is None else series)

    def weak_iv_bands(
        self,
        horizon: int,
        reps: int = 1000,
        rng: Seed = None,
        *,
        level: float = 0.05,
        cumulative: Data = False,
        block_length: int | None = None,
    ) -> Ranges:
        """Anderson-Rubin bands for the responses to a unit effect, valid however weak the instrument.

        A response is N/D, with N a row of Ψₕγ and D the element of γ for the normalised series. The band
        holds the λ for which N − λD = 0 is not rejected, with variances from the block bootstrap. If D is
        not significantly different from 0, that set is unbounded and the limits are −∞ and ∞.
        """
        units = [self._instrument.series] if self._units is None else self._units
        point, level = self.unit_effect(units).irf(horizon, cumulative), as_level(level)
        last, summed = len(point.horizons) - 1, self._summed(cumulative)
        check_fits_in_memory("The draws", as_count(reps, "reps", least=2), point.values.size)
        scheme = replace(self._instrument, scaled=False)
        draws = bootstrap(self._fit("resample"), scheme, reps, rng, None, block_length)

        def parts(coefs: Array, gamma: Array) -> tuple[Array, Array]:
            gamma = gamma[..., None, :, :]
            return self._psi(coefs, last, summed) @ gamma, self._observed(gamma)[..., units, :]

        estimate, drawn = parts(self._form.coefs, scheme.impact(self._form)), parts(draws.coefs, draws.impact)
        lower, upper = _fieller(*estimate, *drawn, float(Normal().critical_value(level)))
        lower[..., 0, units, :] = upper[..., 0, units, :] = 1.0
        notes = {"Bands": f"{100 * (1 - level):g}%, pointwise Anderson-Rubin", **draws.conventions}
        labels = point.horizons, self.names, self.shock_names, "Impulse responses with weak-instrument bands"
        return Ranges(point.values, *labels, {**notes, **point._conventions}, lower, upper, level)

    def _summary(self) -> Summary:
        summary, median = super()._summary(), "median " * bool(np.ndim(self.robust_f))
        classical, robust = np.median(self.first_stage_f), np.median(self.robust_f)
        notes: dict[str, object] = {"First-stage F": f"{median}{classical:.2f} classical, {robust:.2f} White"}
        if robust < RULE_OF_THUMB:
            notes["Warning"] = "the instrument may be weak; prefer .weak_iv_bands() to .bands()"
        return replace(summary, conventions={**notes, **summary.conventions})


def identify_by_instrument(
    var: AnyVAR, instrument: Data, series: Data = 0, shock_names: Data = None
) -> InstrumentSVAR:
    """Identify one shock by a series z that is correlated with it and with no other current shock.

    Its column of Θ₀ is ±γ/√(γ′Σ⁻¹γ), where γ = Cov(εₜ, zₜ). The VAR's errors must reveal the shock.

    Parameters
    ----------
    var : the result of `fit_var` (a stack too)
    instrument : (T,), or a stack (..., T, 1)
        It is matched by date, and may cover a shorter span than the VAR (pad an array with NaN). γ comes
        from the dates that it covers, and everything else from the whole sample.
    series : name or position
        The series that the shock raises on impact, whose residual is the subject of the first stage.
    shock_names : str or None
        By default the shock has the name of that series.

    Returns
    -------
    InstrumentSVAR
        As for `identify_recursive`, with one shock; `.unit_effect()` scales it to raise `series` by 1.
        `.bands` resamples residuals and instrument together in moving blocks. Also `.first_stage_f`
        (classical), `.robust_f` (White) and `.weak_iv_bands(horizon, reps, rng)`.

    Examples
    --------
    >>> shocks = np.random.default_rng(0).normal(size=(20_000, 3))
    >>> fit = ts.fit_var(shocks[:, :2] @ np.array([[1, -0.5], [0.8, 1]]).T, lags=0)
    >>> ts.identify_by_instrument(fit, shocks[:, 0] + shocks[:, 2]).impact.round(1)
    array([[1. ],
           [0.8]])
    """
    fit = require_fit(var, "an instrument")
    if is_list(series):
        raise ValueError(f"series must be one of {fit.names}, not a list.")
    (i,), z = positions(series, fit.names, "series"), beside_residuals(fit, instrument, "instrument")
    seen = Instrument(z, i, {}).strata()
    if seen.sum() < len(fit.names) + 2:
        raise ValueError(
            f"instrument is observed at {seen.sum()} of the VAR's dates ({fit.sample}), and at least "
            f"{len(fit.names) + 2} are needed."
        )
    as_sample(z[..., seen, :], "instrument, over the VAR's dates,").require_variation()
    stages = [
        ols(fit._errors[..., seen, :][..., [i]], z[..., seen, :], cov=c) for c in ("classical", "white")
    ]
    with np.errstate(divide="ignore"):  # a residual that is its own instrument has an infinite F
        classical, robust = ((stage.coef[..., 1] / stage.se[..., 1]) ** 2 for stage in stages)
    if (classical < 1e-16).any():
        raise ValueError(
            f"instrument is exactly uncorrelated with the residual of {fit.names[i]}, so it identifies "
            "nothing. Is it one of the VAR's own regressors?"
        )
    span = span_of(fit._data.index[fit.lags :][seen])
    scheme = Instrument(z, i, {"Instrument": span, "Sign": f"the shock raises {fit.names[i]} on impact"})
    fields = identify(fit, scheme, read_shock_names(shock_names, [fit.names[i]]))
    return InstrumentSVAR(
        **fields, first_stage_f=plain(classical), robust_f=plain(robust), _instrument=scheme
    )
