"""Identification by sign restrictions: Uhlig's posterior, and the identified set that lies behind it."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import (
    Array,
    Seed,
    as_count,
    as_flag,
    as_rng,
    check_fits_in_memory,
    chosen,
)
from tslearn.core.display import Summary, show_together
from tslearn.core.sample import Data
from tslearn.structural.recursions import lag_coefficients
from tslearn.structural.responses import Ranges, Shares
from tslearn.structural.rotations import has_interior, largest_on_cone, uniform_rotations
from tslearn.structural.scheme import AnyVAR, Draws, ReducedForm, Scheme, reduced_form
from tslearn.structural.sign_restrictions import SignRestrictions, read_signs
from tslearn.structural.svar import StructuralVAR, read_cumulative
from tslearn.structural.var import VARFit
from tslearn.structural.var_model import MAX_HORIZON

__all__ = ["identify_by_signs"]

_EMPTY = "No rotation satisfies the restrictions at the estimated VAR, though some do at posterior draws."


def _satisfied(rows: list[Array], q: Array) -> Array:
    """Whether Sⱼqⱼ ≥ 0 for each shock j, with Sⱼ (draws, m, k) and q (draws, n, k, s)."""
    each_shock = [(q[..., j] @ s.mT >= 0).all(axis=-1) for j, s in enumerate(rows)]
    return np.all(each_shock, axis=0)


def _posterior(fit: VARFit, reps: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Draw Σ from the inverse Wishart (Ê′Ê, T − m), then vec β from N(vec β̂, Σ ⊗ (X′X)⁻¹)."""
    m, k = fit._beta.shape
    bartlett = np.tril(rng.normal(size=(reps, k, k)), -1)  # times its transpose, a standard Wishart
    bartlett[:, range(k), range(k)] = np.sqrt(rng.chisquare(fit.n_obs - m - np.arange(k), (reps, k)))
    root = np.linalg.cholesky(fit._errors.T @ fit._errors) @ np.linalg.inv(bartlett).mT
    beta = fit._beta + np.linalg.inv(fit._r) @ rng.normal(size=(reps, m, k)) @ root.mT
    return lag_coefficients(beta, fit.lags), root @ root.mT


@dataclass(frozen=True, eq=False)
class Signs(Scheme):
    restrictions: SignRestrictions
    notes: dict[str, object]
    title = "SVAR identified by signs"

    def impact(self, form: ReducedForm) -> Array:
        raise ValueError(
            "Sign restrictions give a set of impact matrices, so one of them cannot be bootstrapped. "
            "Use .bands() and .identified_set() of the result of identify_by_signs."
        )

    def conventions(self) -> dict[str, object]:
        return {**self.restrictions.describe(), **self.notes}


@dataclass(frozen=True, repr=False, eq=False)
class SignSVAR(StructuralVAR):
    """A `StructuralVAR` that holds `.n_accepted` models and reports their pointwise medians.

    Its `.bands` are quantiles of those models, with no bootstrap. Medians belong to no one model, so take
    `.shocks` and `.historical_decomposition()` from `.median_target()`.
    """

    acceptance_rate: float
    _restrictions: SignRestrictions
    _coefs: Array  # each reduced form once
    _owner: Array  # the reduced form of each accepted model
    _admissible: Array  # impact matrices that satisfy the restrictions at the estimated VAR
    _by_mean: bool = field(default=False, kw_only=True)

    @property
    def n_accepted(self) -> int:
        """The number of drawn models that satisfy the signs."""
        return len(self._owner)

    def fevd(self, horizon: int, cumulative: Data = False) -> Shares:
        """Mean shares over the accepted models. Means, unlike medians, add up across shocks."""
        shares = StructuralVAR.fevd(replace(self, _by_mean=True), horizon, cumulative)
        return replace(shares, _conventions={**shares._conventions, "Centre": "mean of accepted draws"})

    def identified_set(self, horizon: int, cumulative: Data = False) -> Ranges:
        """The least and greatest responses that the restrictions allow at the estimated VAR.

        `.lower` and `.upper` are exact for one shock. For several they are the extremes of the accepted
        rotations, and so a little too narrow. `.values` holds the posterior medians, for comparison.
        """
        if self._units is not None:
            raise ValueError(
                "Responses to a unit effect are ratios, and their identified set is often unbounded. "
                "Call .identified_set() before .unit_effect()."
            )
        point, form = self.irf(horizon, cumulative), reduced_form(self.var)
        psi = super()._psi(form.coefs, len(point.horizons) - 1, self._summed(cumulative))
        if len(self.shock_names) == 1:
            root, method = self._restrictions.root(form.sigma), "exact"
            (rows,) = self._restrictions.rows(form.coefs, root)
            if not has_interior(rows):
                raise ValueError(_EMPTY)
            targets = (psi @ root).reshape(-1, root.shape[-1])
            lower, upper = (s * largest_on_cone(s * targets, rows).reshape(point.shape) for s in (-1, 1))
        else:
            paths = self._admissible_paths(psi)
            lower, upper, method = paths.min(axis=0), paths.max(axis=0), f"extremes of {len(paths)} rotations"
        notes = {"Limits": f"at the estimated VAR, with no sampling error; {method}", **point._conventions}
        labels = point.horizons, self.names, self.shock_names
        return Ranges(point.values, *labels, "Medians and identified sets", notes, lower, upper, None)

    def median_target(self, horizon: int = 20) -> StructuralVAR:
        """One admissible model at the estimated VAR: that whose standardised responses, up to `horizon`, are
        nearest to the medians (Fry and Pagan's choice). It has shocks and a historical decomposition.
        """
        horizon, form = as_count(horizon, "horizon", most=MAX_HORIZON), reduced_form(self.var)
        draws = replace(self, _units=None)._responses(self._form.coefs, self._impact, horizon, [])
        gaps = self._admissible_paths(super()._psi(form.coefs, horizon, [])) - np.median(draws, axis=0)
        spread = draws.std(axis=0)
        nearest = ((gaps / np.where(spread > 0, spread, 1)) ** 2).sum(axis=(1, 2, 3)).argmin()
        scheme = Signs(self._restrictions, {"Model": "one of many admissible: the nearest to the medians"})
        fields = self.var, self.names, self.shock_names, scheme, form, self._admissible[nearest]
        return StructuralVAR(*fields, _units=self._units, _loadings=self._loadings)

    def plot(self, ax: Any = None, *, horizon: int = 20, series: Data = None, shocks: Data = None) -> Any:
        """Posterior medians and 68% bands, with the limits of the identified set dashed."""
        limits = self.identified_set(horizon) if self._has_set() else None
        axes = self.bands(horizon, level=0.32).plot(ax, series=series, shocks=shocks)
        rows, columns = chosen(series, self.names, "series"), chosen(shocks, self.shock_names, "shocks")
        for (a, b), panel in np.ndenumerate(axes):
            for edge in () if limits is None else (limits.lower, limits.upper):
                panel.plot(edge[:, rows[a], columns[b]], color="C1", linestyle="--", linewidth=1.2)
        return axes

    def _has_set(self) -> bool:
        return self._units is None and len(self._admissible) > 0

    def _admissible_paths(self, psi: Array) -> Array:
        if not len(self._admissible):
            raise ValueError(f"{_EMPTY} Try more rotations, or fewer restrictions.")
        check_fits_in_memory("The responses", len(self._admissible), psi.size)
        return psi @ self._admissible[:, None]

    def _point(self, values: Array) -> Array:
        return np.asarray(values.mean(axis=0) if self._by_mean else np.median(values, axis=0))

    def _psi(self, coefs: Array, horizon: int, summed: list[int]) -> Array:
        check_fits_in_memory("The responses", self.n_accepted, horizon + 1, len(self.names), coefs.shape[-1])
        return super()._psi(self._coefs, horizon, summed)[self._owner]

    def _draws(
        self, reps: int, rng: Seed, method: str | None, block_length: int | None, bias_correction: bool
    ) -> Draws:
        if method is not None or block_length is not None or bias_correction:
            raise ValueError(
                "These bands are quantiles of the accepted draws, and take no bootstrap options."
            )
        if self.n_accepted < 2:
            raise ValueError(
                "One accepted draw gives no bands. Raise reps or rotations in identify_by_signs."
            )
        notes: dict[str, object] = {"Meaning": "credible under the uniform prior; not confidence bands"}
        return Draws(self._form.coefs, self._form.sigma, self._impact, notes)

    def _standard_shocks(self) -> Array:
        raise ValueError(
            "Signs identify a set of models, each with its own shocks and history, and the medians belong to "
            "none of them. Use .median_target() to pick one."
        )

    def _summary(self) -> Summary:
        summary, columns = super()._summary(), {}
        limits = self.identified_set(0) if self._has_set() else None
        for j, shock in enumerate(self.shock_names):
            columns[shock] = summary.table[shock].to_numpy()
            if limits is not None:
                ends = limits.lower[0, :, j], limits.upper[0, :, j]
                columns[f"identified set ({shock})"] = show_together("[{}, {}]", *ends)
        return replace(summary, table=pd.DataFrame(columns, self.names))


def _nothing_accepted(rows: list[Array], shocks: list[str], tried: int) -> ValueError:
    clashes = [shock for shock, s in zip(shocks, rows, strict=True) if not has_interior(s)]
    if clashes:
        cause = f"the restrictions on the shock {clashes[0]!r} contradict one another. Check the signs"
    elif len(shocks) > 1:
        cause = (
            "each shock's restrictions can be met, but perhaps not by uncorrelated shocks. Raise rotations"
        )
    else:
        cause = "the restrictions can be met, but by very few rotations. Raise rotations"
    return ValueError(
        f"None of the {tried:,} draws satisfies the signs. At the estimated VAR {cause}, or restrict fewer "
        "series or horizons."
    )


def identify_by_signs(
    var: AnyVAR,
    signs: Data,
    horizon: int = 0,
    reps: int = 500,
    rng: Seed = None,
    *,
    rotations: int = 40,
    cumulative: Data = False,
    posterior: bool = True,
) -> SignSVAR:
    """Keep the models Θ₀ = PQ, with Q uniformly distributed, whose responses ΨₕΘ₀ have the given signs.

    This is Uhlig's algorithm. The Aⱼ and Σ = PP′ are drawn from their normal-inverse-Wishart posterior under
    the prior |Σ|^(−(k+1)/2). Explosive draws are kept, and no column is flipped to rescue it.

    Parameters
    ----------
    var : the result of `fit_var` on one sample, or a `VAR`
    signs : {series: sign}, or {shock: {series: sign}} for several shocks
        A sign is "+" or 1 (≥ 0), or "-" or -1 (≤ 0). A pair (sign, horizons) lists its own horizons.
    horizon : int
        The signs hold at horizons 0 to this one.
    reps, rotations : int
        The number of reduced forms drawn, and of rotations tried on each.
    cumulative : bool, or names of series
        The series whose cumulative responses are restricted: their levels, if the VAR holds differences.
    posterior : bool
        False holds the reduced form at its estimate, as is always done for a `VAR`.

    Returns
    -------
    SignSVAR
        `.impact` and `.irf` are pointwise medians, `.fevd` is a mean, and `.bands` are quantiles of the
        accepted draws (its `reps` and `rng` are not used). Also `.acceptance_rate`, `.n_accepted`,
        `.identified_set(horizon)` and `.median_target(horizon)`, which alone has shocks and a history.

    Examples
    --------
    >>> model = ts.VAR([[0.5, 0.0], [0.0, 0.8]], sigma=np.eye(2))
    >>> svar = ts.identify_by_signs(model, {0: "+", 1: "+"}, horizon=6, rng=0)
    >>> svar.identified_set(2).upper[:, 1, 0].round(2)
    array([1.  , 0.8 , 0.64])
    >>> round(svar.acceptance_rate, 2), round(float(svar.impact[1, 0]), 1)
    (0.25, 0.7)
    """
    if reduced_form(var).sigma.ndim > 2:
        raise ValueError("Each sample of a stack would accept different draws. Identify them one at a time.")
    names = list(var.names)
    restrictions = read_signs(signs, names, horizon, read_cumulative(cumulative, names))
    return accept_rotations(var, restrictions, reps, rotations, rng, posterior)


def accept_rotations(
    var: AnyVAR, restrictions: SignRestrictions, reps: int, rotations: int, rng: Seed, posterior: bool
) -> SignSVAR:
    """Draw reduced forms and rotations, and keep the pairs that satisfy the restrictions."""
    form, generator = reduced_form(var), as_rng(rng)
    reps, rotations = as_count(reps, "reps", least=1), as_count(rotations, "rotations", least=1)
    shocks, root = list(restrictions.tables), restrictions.root(form.sigma)
    at_estimate, tried = restrictions.rows(form.coefs, root), reps * rotations
    check_fits_in_memory("The draws", tried, max(form.coefs.size, root.size, *map(len, at_estimate)))

    q = uniform_rotations(generator.normal(size=(reps, rotations, root.shape[-1], len(shocks))))
    if as_flag(posterior, "posterior") and isinstance(var, VARFit):
        (coefs, sigma), source = _posterior(var, reps, generator), f"{reps:,} posterior draws of the VAR"
    else:
        coefs, sigma, source = form.coefs[None], form.sigma[None], "the VAR as given"
        q = q.reshape(1, tried, *q.shape[2:])
    roots = restrictions.root(sigma)
    kept = _satisfied(restrictions.rows(coefs, roots), q)
    if not kept.any():
        raise _nothing_accepted(at_estimate, shocks, tried)

    owner = np.nonzero(kept)[0]
    notes: dict[str, object] = {
        "Accepted": f"{len(owner):,} of {tried:,} uniform rotations ({kept.mean():.1%}), on {source}",
        "Centre": "pointwise median of accepted draws",
    }
    draws, impact = ReducedForm(coefs[owner], sigma[owner]), roots[owner] @ q[kept]
    fields = var, list(var.names), shocks, Signs(restrictions, notes), draws, impact
    return SignSVAR(
        *fields, float(kept.mean()), restrictions, coefs, owner, root @ q[_satisfied(at_estimate, q)]
    )
