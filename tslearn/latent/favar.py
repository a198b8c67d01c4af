"""VARs in the factors of a panel: the FAVAR, and the structural DFM with named factors."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, Seed, as_count, positions
from tslearn.core.dates import show_date
from tslearn.core.display import FromSample, Summary
from tslearn.core.sample import Data, Sample, Span
from tslearn.latent.components import filled_panel
from tslearn.latent.factor_rules import Augmented, Named
from tslearn.latent.panel import check_panel, factor_names, read_panel, require_one_panel
from tslearn.latent.panel_responses import PanelResponses
from tslearn.latent.panel_schemes import OnSeries, PanelSigns, ShockSpace
from tslearn.structural.scheme import reduced_form
from tslearn.structural.sign_restrictions import read_signs
from tslearn.structural.signs import Signs, accept_rotations
from tslearn.structural.svar import StructuralVAR, read_cumulative
from tslearn.structural.triangular import LongRun, require_long_run
from tslearn.structural.var import VARFit, fit_var

__all__ = ["fit_favar", "fit_named_factors"]

_COLLINEAR = 1e-6
_NOT_A_SCHEME = (
    "scheme must be a function that identifies a VAR and needs no other argument, such as "
    "ts.identify_recursive or lambda var: ts.identify_by_instrument(var, z). For signs, use "
    ".identify_by_signs(signs)."
)


def _apply(scheme: Callable[[VARFit], StructuralVAR], var: VARFit) -> StructuralVAR:
    """Call the user's scheme, which must pick one impact matrix for this VAR."""
    try:
        inspect.signature(scheme).bind(var)
    except TypeError:
        raise ValueError(_NOT_A_SCHEME) from None
    svar = scheme(var)
    if not isinstance(svar, StructuralVAR) or svar.var is not var:
        raise ValueError(_NOT_A_SCHEME)
    if isinstance(svar._scheme, Signs):
        raise ValueError("Sign restrictions need no names. Use .identify_by_signs(signs, n_shocks=q).")
    return svar


@dataclass(frozen=True, repr=False, eq=False)
class FactorVAR(FromSample):
    """A VAR `.var` in `.factors`, and the `.loadings` and `.r_squared` of every series on them."""

    var: VARFit
    factors: pd.DataFrame
    loadings: pd.DataFrame
    r_squared: pd.Series
    sample: Span
    _rule: Augmented | Named
    _idiosyncratic: Array
    _title: str
    _notes: dict[str, object]

    def responses(self, svar: StructuralVAR) -> PanelResponses:
        """Carry shocks identified in `.var`, by any `ts.identify_…` function, to all the series."""
        if not isinstance(svar, StructuralVAR) or svar.var is not self.var:
            raise ValueError(
                "svar must identify this model's own VAR, as ts.identify_recursive(model.var) does."
            )
        return self._widen(svar, self._space(len(self.var.names)))

    def identify(self, scheme: Callable[[VARFit], StructuralVAR], named: Data) -> PanelResponses:
        """Identify q shocks by restrictions on the common components of any q series of the panel.

        If q is less than the number of factors, the VAR's errors εₜ are cut down to Guₜ, their projection
        on the first q principal components of the standardised Λεₜ. For signs, see `.identify_by_signs`.

        Parameters
        ----------
        scheme : function
            `ts.identify_recursive`, `ts.identify_long_run`, or any function of a VAR alone, such as
            `lambda var: ts.identify_by_instrument(var, z, "rate")`. Its `var` has no lags, and holds the
            surprises in the named series.
        named : names or positions, one for each of the model's q shocks

        Examples
        --------
        >>> rng = np.random.default_rng(0)
        >>> f = rng.normal(size=301)
        >>> X = np.c_[f[1:], f[:-1]] @ rng.normal(size=(2, 60)) + rng.normal(size=(300, 60))
        >>> ts.fit_named_factors(X, [0, 1], lags=1).identify(ts.identify_recursive, named=0).irf(4).shape
        (5, 60, 1)
        """
        names, form = list(self.loadings.index), reduced_form(self.var)
        chosen = positions(named, names, "named")
        space = self._space(as_count(len(chosen), "The number of named series", most=len(self.var.names)))
        effects = space.loadings / space.scale @ space.root(form.sigma)
        if np.linalg.svd(effects[chosen], compute_uv=False)[-1] < _COLLINEAR * np.abs(effects).max():
            raise ValueError(
                "The surprises in the named series are collinear, so they do not reveal all the shocks. "
                "Name series that load on different factors."
            )
        labels = [names[i] for i in chosen]
        surprises = pd.DataFrame(space.innovations(form, chosen)[1], self.var.residuals.index, labels)
        narrow = fit_var(surprises.reindex(self.factors.index), lags=0)
        svar = _apply(scheme, narrow)
        if isinstance(svar._scheme, LongRun):
            require_long_run(form.coefs)
        notes = {"Restricted": f"the common components of {', '.join(labels)}", **space.describe(form.sigma)}
        wrapped = OnSeries(svar._scheme, space, chosen, notes)
        svar = replace(svar, var=self.var, _scheme=wrapped, _form=replace(form, side=wrapped.side()))
        return self._widen(replace(svar, _impact=wrapped.impact(svar._form)), space)

    def identify_by_signs(
        self,
        signs: Data,
        horizon: int = 0,
        reps: int = 500,
        rng: Seed = None,
        *,
        rotations: int = 40,
        cumulative: Data = False,
        posterior: bool = True,
        n_shocks: int | None = None,
    ) -> PanelResponses:
        """`ts.identify_by_signs` for the responses ΛΨₕΘ₀ of any number of the panel's series.

        The loadings are taken as known. `n_shocks` is the model's q, as in `.identify`; by default there
        are as many shocks as factors.

        Examples
        --------
        >>> rng = np.random.default_rng(0)
        >>> X = rng.normal(size=(200, 2)) @ rng.uniform(size=(2, 30)) + rng.normal(size=(200, 30))
        >>> found = ts.fit_named_factors(X, [0, 1], lags=1).identify_by_signs({5: "+", 9: "-"}, rng=0)
        >>> np.sign(found.irf(0)[0, [5, 9], 0])
        array([ 1., -1.])
        """
        names, r = list(self.loadings.index), len(self.var.names)
        space = self._space(r if n_shocks is None else as_count(n_shocks, "n_shocks", least=1, most=r))
        read = read_signs(signs, names, horizon, read_cumulative(cumulative, names))
        if len(read.tables) > space.q:
            raise ValueError(f"signs describes {len(read.tables)} shocks, but the model has {space.q}.")
        notes = space.describe(np.asarray(self.var.sigma))
        restrictions = PanelSigns(read.tables, names, read.summed, space, notes)
        return self._widen(accept_rotations(self.var, restrictions, reps, rotations, rng, posterior), space)

    def _space(self, q: int) -> ShockSpace:
        loadings = self.loadings.to_numpy()
        panel = self.factors.to_numpy() @ loadings.T + self._idiosyncratic
        return ShockSpace(loadings, panel.std(axis=0)[:, None], q)

    def _widen(self, svar: StructuralVAR, space: ShockSpace) -> PanelResponses:
        names = list(self.loadings.index)
        wide = replace(svar, names=names, _loadings=space.loadings, _units=None)
        if svar._units is not None:
            targets = [svar.names[j] for j in svar._units]
            if not set(targets) <= set(names):
                raise ValueError("An unnamed factor has no units. Call .unit_effect() after .responses().")
            wide = wide.unit_effect(targets)
        return PanelResponses(wide, self._rule, space.loadings, self._idiosyncratic, space)

    def _summary(self) -> Summary:
        notes = {**self._notes, "Loadings": "in the units of each series", "Sample": self.sample}
        title = f"{self._title}: VAR({self.var.lags}) with an intercept, N = {len(self.loadings)}"
        return Summary(title, self.loadings.assign(**{"R²": self.r_squared}), notes)


def _fit(
    data: Sample, rule: Augmented | Named, names: list[str], lags: int, title: str, notes: dict[str, object]
) -> FactorVAR:
    if len(set(names)) < len(names):
        raise ValueError(
            f"The VAR's variables would be {names}. Rename the series that clashes with a factor."
        )
    x = filled_panel(data, check_panel(data, len(names)))
    variables, loadings = rule.extract(x)
    factors, e = pd.DataFrame(variables, data.index, names), x - variables @ loadings.T
    fit = pd.Series(1 - e.var(axis=0) / x.var(axis=0), data.names)
    if missing := np.isnan(data.values).mean():
        notes["Gaps"] = f"{missing:.1%} of values, filled by EM"
    table = pd.DataFrame(loadings, data.names, names)
    return FactorVAR(fit_var(factors, lags), factors, table, fit, data.span(), rule, e, title, notes)


def _where_observed(data: Sample, columns: list[int]) -> Sample:
    """The stretch on which these series are all observed."""
    gaps = np.isnan(data.values[:, columns])
    if not (rows := np.flatnonzero(~gaps.any(axis=1))).size:
        raise ValueError("There is no date at which all the observed factors have a value.")
    for t, j in np.argwhere(gaps[rows[0] : rows[-1]])[:1]:
        raise ValueError(
            f"{data.describe_column(columns[j])} is an observed factor, but is missing at "
            f"{show_date(data.index[rows[0] + t])}. Fill it, or restore it if it was removed as an outlier."
        )
    return data.cut(int(rows[0]), int(rows[-1]) + 1)


def fit_favar(X: Data, observed: Data, n_factors: int, lags: int, slow: Data = None) -> FactorVAR:
    """Fit the factor-augmented VAR Xₜ = c + ΛFₜ + Λʸyₜ + eₜ, with (Fₜ, yₜ) a VAR, in two steps.

    Parameters
    ----------
    X : (T, N), as for `principal_components`
    observed : names or positions
        The series yₜ of X that enter the VAR as they are, after the latent factors.
    n_factors, lags : int
        The number of latent factors, and the order of the VAR.
    slow : names or positions, or None
        Series that do not respond to yₜ within the period, so that their rows of Λʸ are zero. They are used
        to clear the factors of yₜ, as Bernanke, Boivin and Eliasz do, which a recursive scheme needs.
        Without them the factors are the components of what a regression on yₜ leaves of X. That spans the
        right space, which is enough for an instrument, but such factors have no place in an ordering.

    Returns
    -------
    FactorVAR
        `.var`, `.factors`, `.loadings`, `.r_squared`, and `.responses(svar)`, which has `.impact`, `.shocks`,
        `.unit_effect(series)`, `.irf(horizon, cumulative)`, `.fevd(…)` and `.bands(horizon, reps, rng)`.
        `.identify(scheme, named)` and `.identify_by_signs(signs)` give the same from restrictions on any of
        the panel's series, and allow fewer shocks than factors.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 1)) + rng.normal(size=(100, 20))
    >>> model = ts.fit_favar(X, observed=19, n_factors=1, lags=1, slow=range(10))
    >>> model.responses(ts.identify_recursive(model.var)).irf(12).shape
    (13, 20, 2)
    """
    require_one_panel(data := read_panel(X))
    known = positions(observed, data.names, "observed")
    r = as_count(n_factors, "n_factors", least=1, most=data.values.shape[-1] - len(known))
    sluggish = [] if slow is None else positions(slow, data.names, "slow")
    if set(sluggish) & set(known) or 0 < len(sluggish) < r:
        raise ValueError(f"slow must name at least {r} series, one a factor, and none of the observed ones.")
    how = f"cleared of the observed series by {len(sluggish)} slow ones, which do not load on them"
    notes: dict[str, object] = {"Factors": how if sluggish else "uncorrelated with the observed series"}
    names = [*factor_names(r), *(data.names[j] for j in known)]
    return _fit(_where_observed(data, known), Augmented(r, known, sluggish), names, lags, "FAVAR", notes)


def fit_named_factors(X: Data, named: Data, lags: int) -> FactorVAR:
    """Fit the structural DFM Xₜ = c + ΛFₜ + eₜ by principal components, with Λ₁ = I, and a VAR to Fₜ.

    Λ₁ holds the rows of the named series. Factor j is then the common component of series j of `named`, in
    its units, so that restrictions on the VAR are restrictions on the responses of those series.

    Parameters
    ----------
    X : (T, N), as for `principal_components`
    named : names or positions, one for each factor
    lags : int

    Returns
    -------
    FactorVAR
        As for `fit_favar`.

    Examples
    --------
    >>> f = ts.ARMA(ar=[0.5]).simulate(50, rng=0)
    >>> ts.fit_named_factors(np.outer(f, [2, 4, -1]), named=0, lags=1).loadings.to_numpy().ravel().round(3)
    array([ 1. ,  2. , -0.5])
    """
    require_one_panel(data := read_panel(X))
    chosen = positions(named, data.names, "named")
    notes: dict[str, object] = {"Factors": "the common components of the series that they are named after"}
    return _fit(data, Named(chosen), [data.names[j] for j in chosen], lags, "Structural DFM", notes)
