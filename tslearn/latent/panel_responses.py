"""The responses of every series in a panel to shocks identified in a VAR of its factors."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tslearn.core.arguments import Array, Seed, as_count, as_flag, as_level, as_rng, check_fits_in_memory
from tslearn.core.display import FromSample, Summary
from tslearn.core.sample import Data, Span
from tslearn.latent.factor_rules import Augmented, Named
from tslearn.latent.panel_schemes import OnSeries, PanelSigns, ShockSpace
from tslearn.structural.bootstrap import METHODS, percentile_limits, read_method, resample, residual_pool
from tslearn.structural.recursions import ma_coefficients
from tslearn.structural.responses import Bands, Ranges, Responses, Shares
from tslearn.structural.scheme import ReducedForm
from tslearn.structural.signs import Signs, SignSVAR
from tslearn.structural.svar import StructuralVAR

_MOST_FAILURES = 0.1
_BATCH = 50


def _shifted(e: Array, rng: np.random.Generator) -> Array:
    """Each column of e moved round in time by its own random number of dates."""
    n, width = e.shape
    return e[(np.arange(n)[:, None] + rng.integers(n, size=width)) % n, np.arange(width)]


@dataclass(frozen=True, repr=False, eq=False)
class PanelResponses(FromSample):
    """Identified shocks `.shock_names` and their effects on all the series `.names`, in their own units."""

    _svar: StructuralVAR  # it reports loadings @ factors
    _rule: Augmented | Named
    _loadings: Array
    _idiosyncratic: Array
    _space: ShockSpace

    @property
    def sample(self) -> Span:
        """The dates of the VAR's residuals."""
        return self._svar.sample

    @property
    def names(self) -> list[str]:
        """The series of the panel."""
        return self._svar.names

    @property
    def shock_names(self) -> list[str]:
        """The identified shocks."""
        return self._svar.shock_names

    @property
    def impact(self) -> Data:
        """ΛΘ₀, with a row for each series and a column for each shock."""
        return self._svar.impact

    @property
    def shocks(self) -> Data:
        """The estimated shocks, a column for each."""
        return self._svar.shocks

    def unit_effect(self, series: Data = None) -> Self:
        """The same shocks, each rescaled to raise one series of the panel by 1 on impact.

        `series` names it for each shock in turn. By default shock j raises the series behind the VAR's
        variable j (or series j of `named`, after `.identify`), and a shock to an unnamed factor raises the
        series that loads most on that factor. Fewer shocks than that, and those of `.identify_by_signs`,
        raise the series they are named after.
        """
        if series is None:
            rule, scheme = self._rule, self._svar._scheme
            if isinstance(scheme, OnSeries):
                series = scheme.named
            elif isinstance(rule, Named):
                series = rule.named
            else:
                heaviest = np.abs(self._loadings[:, : rule.r] / self._space.scale).argmax(axis=0)
                series = [*heaviest, *rule.observed]
            on_panel = isinstance(scheme, Signs) and isinstance(scheme.restrictions, PanelSigns)
            if on_panel or len(series) != len(self.shock_names):
                series = self.shock_names
                if not set(series) <= set(self.names):
                    raise ValueError(f"series must name one series for each of the shocks {series}.")
        return replace(self, _svar=self._svar.unit_effect(series))

    def irf(self, horizon: int, cumulative: Data = False) -> Responses:
        """ΛΨₕΘ₀, indexed [horizon, series, shock]. `cumulative` is True or names the series to sum."""
        return self._svar.irf(horizon, cumulative)

    def fevd(self, horizon: int, cumulative: Data = False) -> Shares:
        """Each shock's share of the forecast error variance of each series' common component."""
        svar, root = self._svar, self._space.root(self._svar._form.sigma)
        if svar._impact.shape == root.shape:  # under overidentifying restrictions the two variances differ
            root = svar._impact
        shares = replace(svar, _form=replace(svar._form, sigma=root @ root.mT)).fevd(horizon, cumulative)
        return replace(shares, _title="Shares of the common component's forecast error variance")

    def bands(
        self,
        horizon: int,
        reps: int = 500,
        rng: Seed = None,
        *,
        level: float = 0.05,
        cumulative: Data = False,
        method: str | None = None,
        block_length: int | None = None,
        refit_factors: bool | None = None,
    ) -> Bands:
        """Responses with pointwise percentile bands, meant to cover with probability 1 − level.

        With `refit_factors`, each draw builds a panel with no gaps from resampled VAR residuals and
        idiosyncratic parts shifted in time, series by series, and estimates everything again. Without it,
        factors and loadings are taken as known. It is the default except under sign restrictions, whose bands
        are posterior ones. `method` and `block_length` are as for the VAR's own bands.
        """
        svar, is_point = self._svar, not isinstance(self._svar, SignSVAR)
        if not (is_point if refit_factors is None else as_flag(refit_factors, "refit_factors")):
            bands = svar.bands(
                horizon,
                reps,
                rng,
                level=level,
                cumulative=cumulative,
                method=method,
                block_length=block_length,
            )
            return replace(bands, _conventions={"Factors, loadings": "taken as known", **bands._conventions})
        if not is_point:
            raise ValueError("The bands of a set-identified shock take the factors as known.")
        point, level, summed = self.irf(horizon, cumulative), as_level(level), svar._summed(cumulative)
        reps, generator = as_count(reps, "reps", least=2), as_rng(rng)
        check_fits_in_memory("The draws", reps, point.values.size)
        method, length = read_method(svar._scheme, method, block_length, svar._fit("resample").n_obs)
        sizes = np.diff([*range(0, reps, _BATCH), reps])
        batches = [self._replicate(size, generator, method, length, len(point) - 1) for size in sizes]
        paths = np.concatenate(batches)
        if svar._units is not None:
            paths /= paths[:, 0, svar._units, range(len(svar._units))][:, None, None]
        paths[:, :, summed] = paths[:, :, summed].cumsum(axis=1)
        paths = paths[np.isfinite(paths).all(axis=(1, 2, 3))]
        if len(paths) < (1 - _MOST_FAILURES) * reps:
            raise ValueError(
                f"The scheme has no solution in {reps - len(paths)} of {reps} bootstrap samples."
            )
        lower, upper = percentile_limits(paths, level)
        words = METHODS[method] + f" of length {length}" * (method == "block")
        notes = {
            "Bands": f"{100 * (1 - level):g}%, pointwise percentiles",
            "Bootstrap": f"{len(paths)} draws, {words}; factors and loadings estimated again in each",
        }
        labels = point.horizons, self.names, self.shock_names, "Impulse responses with bands"
        return Bands(point.values, *labels, {**notes, **point._conventions}, lower, upper, level, paths)

    def identified_set(self, horizon: int, cumulative: Data = False) -> Ranges:
        """Under sign restrictions, the least and greatest responses that the estimated model allows."""
        return self._set().identified_set(horizon, cumulative)

    def median_target(self, horizon: int = 20) -> Self:
        """Under sign restrictions, the admissible model whose responses are nearest to the medians."""
        return replace(self, _svar=self._set().median_target(horizon))

    def plot(self, ax: Any = None, *, horizon: int = 20, series: Data = None, shocks: Data = None) -> Any:
        """The responses of the chosen series. For bands, call `.bands(horizon).plot(series=...)`."""
        return self.irf(horizon).plot(ax, series=series, shocks=shocks)

    def _set(self) -> SignSVAR:
        if not isinstance(self._svar, SignSVAR):
            raise ValueError("This scheme gives one response and not a set. Use .irf() or .bands().")
        return self._svar

    def _replicate(
        self, reps: int, rng: np.random.Generator, method: str, length: int, horizon: int
    ) -> Array:
        """The responses to shocks of variance 1, as estimated from each of `reps` artificial panels."""
        fit, scheme = self._svar._fit("resample"), self._svar._scheme
        uniform = rng.random((reps, fit.n_obs))
        errors, side = resample(residual_pool(fit), scheme.side(), scheme.strata(), method, length, uniform)
        estimates = [
            self._rule.extract_like(truth @ self._loadings.T + _shifted(self._idiosyncratic, rng), truth)
            for truth in fit._rebuild(errors)
        ]
        variables, loadings = (np.array(part) for part in zip(*estimates, strict=True))
        coefs, residuals, sigma = fit._refit(variables)
        if isinstance(scheme, OnSeries):
            scheme = replace(scheme, space=replace(scheme.space, loadings=loadings))
        impact = scheme.impact(ReducedForm(coefs, sigma, residuals, side))
        return loadings[:, None] @ (ma_coefficients(coefs, horizon) @ impact[:, None])

    def _summary(self) -> Summary:
        summary = self._svar._summary()
        notes = dict(summary.conventions)
        if "weak_iv_bands" in str(notes.get("Warning")):  # a panel has no such bands
            notes["Warning"] = "the instrument may be weak, and then .bands() are too narrow"
        title = f"{self._svar._scheme.title} in the factors: impact on each series"
        return replace(summary, title=title, conventions=notes)
