"""The result of every identification scheme: εₜ = Θ₀ηₜ, and all that follows from it."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, Seed, as_count, as_level, check_fits_in_memory, positions
from tslearn.core.display import FromSample, Summary
from tslearn.core.sample import Data, Span
from tslearn.structural.bootstrap import bootstrap, percentile_limits
from tslearn.structural.history import History, decompose
from tslearn.structural.recursions import ma_coefficients
from tslearn.structural.responses import Bands, Responses, Shares
from tslearn.structural.scheme import AnyVAR, Draws, ReducedForm, Scheme, reduced_form
from tslearn.structural.var import VARFit
from tslearn.structural.var_model import MAX_HORIZON, require_finite

_NO_EFFECT = 1e-10  # in standard deviations of the series' forecast error


def _variance_shares(psi: Array, impact: Array, sigma: Array) -> Array:
    """Each shock's squared responses, summed over horizons, over the forecast error variance."""
    explained = np.cumsum((psi @ impact[..., None, :, :]) ** 2, axis=-3)
    total = np.cumsum((psi @ sigma[..., None, :, :] * psi).sum(axis=-1), axis=-2)
    return explained / total[..., None]


@dataclass(frozen=True, repr=False, eq=False)
class StructuralVAR(FromSample):
    """A VAR `.var` with identified shocks `.shock_names`, and their effects on the series `.names`."""

    var: AnyVAR
    names: list[str]
    shock_names: list[str]
    _scheme: Scheme
    _form: ReducedForm
    _impact: Array  # (..., k, s), for shocks of variance 1
    _units: list[int] | None = field(default=None, kw_only=True)  # the series each shock moves by 1
    _loadings: Array | None = field(default=None, kw_only=True)  # report _loadings @ yₜ in place of yₜ

    @property
    def sample(self) -> Span:
        """The dates of the VAR's residuals. A `VAR` model has none."""
        return self._fit("report a sample of").sample

    @property
    def impact(self) -> Data:
        """Θ₀, with a row for each variable and a column for each shock."""
        impact = self._point(self._responses(self._form.coefs, self._impact, 0, []))[..., 0, :, :]
        labelled = isinstance(self.var, VARFit) and self.var._is_labelled
        return pd.DataFrame(impact, self.names, self.shock_names) if labelled else impact

    @property
    def shocks(self) -> Data:
        """The estimated ηₜ, a column for each shock."""
        fit = self._fit("estimate shocks from")
        shocks = self._standard_shocks() * self._sizes(self._impact)[..., None, :]
        return pd.DataFrame(shocks, fit.residuals.index, self.shock_names) if fit._is_labelled else shocks

    def unit_effect(self, series: Data = None) -> Self:
        """The same shocks, each rescaled to raise one series by 1 on impact.

        `series` names that series for each shock in turn. By default shock j raises series j.
        """
        given = range(len(self.shock_names)) if series is None else series if np.ndim(series) else [series]
        units = [positions(item, self.names, "series")[0] for item in given]
        if len(units) != len(self.shock_names):
            raise ValueError(f"series must name one series for each of the shocks {self.shock_names}.")
        scaled = replace(self, _units=units)
        spread = np.linalg.norm(self._observed(np.linalg.cholesky(self._form.sigma)), axis=-1)[..., units]
        for j in np.argwhere(np.abs(scaled._sizes(self._impact)) <= _NO_EFFECT * spread)[:1, -1]:
            raise ValueError(
                f"The shock {self.shock_names[j]!r} has no effect on {self.names[units[j]]!r} on impact, so "
                "no multiple of it has a unit effect. Choose another series."
            )
        return scaled

    def irf(self, horizon: int, cumulative: Data = False) -> Responses:
        """Θₕ = ΨₕΘ₀ for h = 0, …, horizon, indexed [horizon, variable, shock].

        `cumulative` is True, or names the series whose responses are summed over horizons: the
        responses of their levels, if the VAR holds their differences.
        """
        horizon, summed = as_count(horizon, "horizon", most=MAX_HORIZON), self._summed(cumulative)
        values = self._point(self._responses(self._form.coefs, self._impact, horizon, summed))
        labels = np.arange(horizon + 1), self.names, self.shock_names
        return Responses(values, *labels, "Impulse responses", self._notes(summed))

    def fevd(self, horizon: int, cumulative: Data = False) -> Shares:
        """Each shock's share of the variance of the errors in forecasts 1, …, horizon steps ahead.

        Indexed [steps − 1, variable, shock]. `cumulative` is as for `.irf`.
        """
        horizon, summed = as_count(horizon, "horizon", least=1, most=MAX_HORIZON), self._summed(cumulative)
        impact, psi = self._impact, self._psi(self._form.coefs, horizon - 1, summed)
        # Overidentifying restrictions make the model's Σ differ from the sample's.
        sigma = impact @ impact.mT if impact.shape[-1] == impact.shape[-2] else self._form.sigma
        with np.errstate(over="ignore", invalid="ignore"):
            values = self._point(require_finite(_variance_shares(psi, impact, sigma)))
        notes = {**self._notes(summed), "Horizon": "steps ahead, so 1 is the impact period"}
        labels = np.arange(1, horizon + 1), self.names, self.shock_names
        return Shares(values, *labels, "Shares of forecast error variance", notes)

    def historical_decomposition(self) -> History:
        """The data, split among the shocks, the initial values and the deterministic terms."""
        return decompose(self._fit("decompose"), self._impact, self._standard_shocks(), self.shock_names)

    def bands(
        self,
        horizon: int,
        reps: int = 1000,
        rng: Seed = None,
        *,
        level: float = 0.05,
        cumulative: Data = False,
        method: str | None = None,
        block_length: int | None = None,
        bias_correction: bool = False,
    ) -> Bands:
        """Responses with pointwise percentile bands, meant to cover with probability 1 − level.

        `method` is "residual", "wild" or "block"; the default is the first of them that is valid for the
        scheme. Blocks have length ⌈T^(1/3)⌉ unless `block_length` is given. `bias_correction` removes the
        bootstrap's estimate of the bias of the Âⱼ from the model that makes the draws, and from each draw.
        Residuals are scaled by √(T/(T − m)) for m regressors, and the quantile at q is draw (reps + 1)q.
        """
        point, level, summed = self.irf(horizon, cumulative), as_level(level), self._summed(cumulative)
        check_fits_in_memory("The draws", as_count(reps, "reps", least=2), point.values.size)
        draws = self._draws(reps, rng, method, block_length, bias_correction)
        paths = self._responses(draws.coefs, draws.impact, len(point.horizons) - 1, summed)
        lower, upper = percentile_limits(paths, level)
        notes = {"Bands": f"{100 * (1 - level):g}%, pointwise percentiles", **draws.conventions}
        labels = point.horizons, self.names, self.shock_names, "Impulse responses with bands"
        return Bands(point.values, *labels, {**notes, **point._conventions}, lower, upper, level, paths)

    def plot(self, ax: Any = None, *, horizon: int = 20, series: Data = None, shocks: Data = None) -> Any:
        """The impulse responses. For bands, call `.bands(horizon).plot()`."""
        return self.irf(horizon).plot(ax, series=series, shocks=shocks)

    def _point(self, values: Array) -> Array:
        """What is reported of a function of `_impact`. A result that holds draws summarises them here."""
        return values

    def _draws(
        self, reps: int, rng: Seed, method: str | None, block_length: int | None, bias_correction: bool
    ) -> Draws:
        fit = self._fit("resample")
        return bootstrap(fit, self._scheme, reps, rng, method, block_length, bias_correction)

    def _fit(self, purpose: str) -> VARFit:
        if not isinstance(self.var, VARFit):
            raise ValueError(f"A ts.VAR has no data to {purpose}. Identify the result of ts.fit_var instead.")
        return self.var

    def _standard_shocks(self) -> Array:
        """ηₜ = (Θ₀′Σ⁻¹Θ₀)⁻¹Θ₀′Σ⁻¹εₜ, which is Θ₀⁻¹εₜ when all k shocks are identified."""
        whiten = np.linalg.inv(np.linalg.cholesky(self._form.sigma))
        return self._fit("estimate shocks from")._errors @ (np.linalg.pinv(whiten @ self._impact) @ whiten).mT

    def _observed(self, matrices: Array) -> Array:
        return matrices if self._loadings is None else self._loadings @ matrices

    def _sizes(self, impact: Array) -> Array:
        """The standard deviation of each shock, (..., s), signed so that a unit effect is positive."""
        if self._units is None:
            return np.ones(impact.shape[-1])
        return self._observed(impact)[..., self._units, np.arange(len(self._units))]

    def _summed(self, cumulative: Data) -> list[int]:
        return read_cumulative(cumulative, self.names)

    def _psi(self, coefs: Array, horizon: int, summed: list[int]) -> Array:
        size = len(self.names), coefs.shape[-1]
        check_fits_in_memory("The responses", *coefs.shape[:-3], horizon + 1, max(size), size[1])
        with np.errstate(over="ignore", invalid="ignore"):
            psi = self._observed(ma_coefficients(np.ascontiguousarray(coefs), horizon))
            psi[..., summed, :] = psi[..., summed, :].cumsum(axis=-3)
        return require_finite(psi)

    def _responses(self, coefs: Array, impact: Array, horizon: int, summed: list[int]) -> Array:
        """Responses for any coefficients and impact matrices, in this result's normalisation."""
        scaled = impact / self._sizes(impact)[..., None, :]
        return self._psi(coefs, horizon, summed) @ scaled[..., None, :, :]

    def _notes(self, summed: list[int]) -> dict[str, object]:
        size = "one standard deviation"
        if self._units is not None:
            size = "unit effect on impact on " + ", ".join(self.names[i] for i in self._units)
        notes = {**self._scheme.conventions(), "Shock size": size}
        if summed:
            everything = len(summed) == len(self.names)
            notes["Cumulated"] = "all series" if everything else ", ".join(self.names[i] for i in summed)
        return notes

    def _summary(self) -> Summary:
        impact, notes = np.asarray(self.impact), self._notes([])
        samples = impact.reshape(-1, *impact.shape[-2:])
        if impact.ndim > 2:
            notes = {"Shown": f"mean over {len(samples)} samples", **notes}
        if isinstance(self.var, VARFit):
            notes |= {"Σ̂": self.var._divisor_in_words, "Sample": self.var.sample}
        table = pd.DataFrame(samples.mean(axis=0), self.names, self.shock_names)
        return Summary(f"{self._scheme.title}: impact, a column for each shock", table, notes)


def read_cumulative(cumulative: Data, names: list[str]) -> list[int]:
    """The positions of the series whose responses are summed over horizons."""
    if isinstance(cumulative, bool | np.bool_):
        return list(range(len(names))) if cumulative else []
    return positions(cumulative, names, "cumulative")


def read_shock_names(given: Data, default: list[str]) -> list[str]:
    """The names that the user gave to the shocks, or else the scheme's own."""
    if given is None:
        return list(default)
    names = [str(name) for name in (given if np.ndim(given) else [given])]
    if len(names) != len(default) or len(set(names)) < len(names):
        raise ValueError(f"shock_names must be {len(default)} different names, one for each shock.")
    return names


def identify(var: AnyVAR, scheme: Scheme, shock_names: list[str]) -> dict[str, Any]:
    """Apply a scheme to a fit or a model, and give the fields of a `StructuralVAR`."""
    form = reduced_form(var, scheme.side())
    labels = {"var": var, "names": list(var.names), "shock_names": shock_names}
    return {**labels, "_scheme": scheme, "_form": form, "_impact": scheme.impact(form)}
