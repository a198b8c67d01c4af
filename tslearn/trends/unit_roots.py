"""Tests of a unit root (augmented Dickey-Fuller, DF-GLS) and of stationarity (KPSS)."""

from dataclasses import dataclass, field, replace

import numpy as np

from tslearn.core.arguments import Array, as_choice, as_count
from tslearn.core.covariance import Cov, estimate_omega
from tslearn.core.display import Summary
from tslearn.core.inputs import as_sample
from tslearn.core.reference import Normal
from tslearn.core.sample import Data, Sample
from tslearn.estimation.deterministic import TRENDS, Deterministic
from tslearn.robust.hac import NEWEY_WEST
from tslearn.trends.brownian import remove_trend, scaled_sums
from tslearn.trends.df_laws import FEWEST_OBS, TESTS, dickey_fuller_law, read_case
from tslearn.trends.df_regression import (
    GLS_ALTERNATIVE,
    LAG_RULES,
    default_max_lag,
    dickey_fuller_regression,
    gls_detrend,
    lag_criterion,
)
from tslearn.trends.tabulated import TabulatedLaw, TabulatedTest, read_table

__all__ = ["adf", "dfgls", "kpss"]

_VALUES_AT_ONCE = 250_000  # a stack is fitted in pieces that stay in the processor's cache


@dataclass(frozen=True, repr=False, eq=False)
class UnitRootTest(TabulatedTest):
    """A Dickey-Fuller test, with its `.lags` and the `.persistence` φ₁ + … + φₚ with its `.se`."""

    lags: Data = field(kw_only=True)
    persistence: Data = field(kw_only=True)
    se: Data = field(kw_only=True)

    def _summary(self) -> Summary:
        summary = super()._summary()
        table = summary.table.assign(lags=np.ravel(self.lags), persistence=np.ravel(self.persistence))
        return replace(summary, table=table)


def require_regression(sample: Sample, lags: int, trend: str) -> None:
    """Refuse a series that cannot support a Dickey-Fuller regression with so many lags."""
    rows = max(FEWEST_OBS, lags + len(TRENDS[trend]) + 3)
    sample.require_obs(rows + lags + 1, f"A Dickey-Fuller regression with {lags} lags")
    _require_noise(sample)


def read_lags(sample: Sample, lags: int | str, trend: str, max_lag: int | None) -> tuple[Array, str]:
    """The number of lagged differences for each series of the sample, flattened, and how it was chosen."""
    y = sample.values.mT.reshape(-1, sample.n_obs, 1)
    if not isinstance(lags, str):
        if max_lag is not None:
            raise ValueError('max_lag bounds the search of a rule such as lags="maic". Here lags is fixed.')
        require_regression(sample, count := as_count(lags, "lags"), trend)
        return np.full(len(y), count), "as given"
    rule = as_choice(lags, "lags, if not a number,", LAG_RULES)
    most = default_max_lag(sample.n_obs) if max_lag is None else as_count(max_lag, "max_lag")
    require_regression(sample, most, trend)
    pieces = _pieces(np.arange(len(y)), sample.n_obs * (most + 3))
    chosen = np.concatenate([lag_criterion(y[rows], most, trend, rule).argmin(axis=-1) for rows in pieces])
    at_edge = "; the upper end was chosen" if most and (chosen == most).any() else ""
    return chosen, f"by {LAG_RULES[rule]} from 0 to {most}, on a common sample{at_edge}"


def _pieces(rows: Array, width: int) -> list[Array]:
    step = max(_VALUES_AT_ONCE // width, 1)
    return [rows[start : start + step] for start in range(0, len(rows), step)]


def _require_noise(sample: Sample) -> None:
    sample.require_variation()
    y = sample.values
    ends = np.abs(y[..., 0, :]) + np.abs(y[..., -1, :])
    if (np.abs(np.diff(y[..., :3, :], 2, axis=-2)) > 1e-12 * ends[..., None, :]).all():
        return  # every series bends within its first three values
    straight = np.abs(remove_trend(y, "ct")).max(axis=-2) <= 1e-14 * np.abs(y).max(axis=-2)
    for *_, j in np.argwhere(straight)[:1]:
        raise ValueError(f"{sample.describe_column(j)} is a straight line: a trend gives a perfect fit.")


def _unit_root_test(y: Data, lags: int | str, trend: str, max_lag: int | None, test: str) -> UnitRootTest:
    trend, test = read_case(trend, test)
    sample = as_sample(y, "y")
    orders, rule = read_lags(sample, lags, trend, max_lag)
    series, terms = sample.values.mT.reshape(-1, sample.n_obs, 1), str(Deterministic(trend))
    if test == "gls":
        series = gls_detrend(series, trend)
        terms += f", removed by GLS at c̄ = {GLS_ALTERNATIVE[trend]:g}"
    distinct, which = np.unique(orders, return_inverse=True)
    laws = [dickey_fuller_law(trend, test, int(sample.n_obs - 1 - k)) for k in distinct]
    stat, pvalue, rho, se = np.empty((4, len(series)))
    for k, law in zip(distinct, laws, strict=True):
        for rows in _pieces(np.flatnonzero(orders == k), sample.n_obs * (k + 3)):
            fit = dickey_fuller_regression(series[rows], k, "n" if test == "gls" else trend)
            stat[rows] = fit.coefficient_stat if test == "coefficient" else fit.t
            pvalue[rows], rho[rows], se[rows] = law.pvalue(stat[rows]), fit.rho, fit.se

    def labelled(values: Array) -> Data:
        return sample.per_column(values.reshape(*sample.values.shape[:-2], -1))

    notes: dict[str, object] = {"Deterministic terms": terms, "Lagged differences": rule}
    if len(distinct) > 1:
        notes["Lagged differences"] = f"{rule}; each lag beyond {distinct[0]} shortens the sample by one"
    return UnitRootTest(
        f"{'' if test == 'gls' else 'Augmented '}{TESTS[test]} test",
        labelled(stat),
        labelled(pvalue),
        "a unit root, against stationarity (reject for low values)",
        "simulated law for a Gaussian random walk, at the regression's sample size",
        sample.span(int(distinct[0]) + 1),
        notes,
        _laws=laws,
        _law_index=np.asarray(labelled(which)),
        lags=labelled(orders),
        persistence=labelled(1 + rho),
        se=labelled(se),
    )


def adf(
    y: Data, lags: int | str, trend: str = "c", max_lag: int | None = None, test: str = "t"
) -> UnitRootTest:
    """Test ρ = 0 against ρ < 0 in Δyₜ = δ′dₜ + ρyₜ₋₁ + ζ₁Δyₜ₋₁ + … + ζₖΔyₜ₋ₖ + εₜ, for each column of y.

    The p-value allows for the sample size. It is exact, up to the table's simulation error, for a Gaussian
    random walk and no lags (with trend="n", one that starts at zero), and holds in the limit otherwise.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    lags : int, "maic", "aic" or "bic"
        The number k of lagged differences, or the criterion that chooses it for each series. "maic" is Ng
        and Perron's, applied to the series less its least-squares trend. The chosen model is then refitted
        on all the observations that it can use.
    trend : "n", "c" or "ct"
        No deterministic term, a constant, or a constant and a linear trend. A series that drifts needs "ct".
    max_lag : int or None
        The most lags that a criterion tries. By default ⌊12(T/100)^(1/4)⌋, and at most (T − 12)/3.
    test : "t" or "coefficient"
        ρ̂/se(ρ̂), or nρ̂/|1 − Σζ̂ⱼ| with n = T − 1 − k.

    Returns
    -------
    UnitRootTest
        For each column `.stat`, `.pvalue`, `.critical_value(level)`, `.lags`, and `.persistence` (1 + ρ̂) with
        its classical `.se`. A p-value of 0.0001 or 0.9999 is a bound: the table ends there.

    Examples
    --------
    >>> walks = np.random.default_rng(0).normal(size=(200, 10_000)).cumsum(axis=0)
    >>> print((ts.adf(walks, lags=4).pvalue < 0.05).mean().round(2))
    0.05
    """
    return _unit_root_test(y, lags, trend, max_lag, as_choice(test, "test", ["t", "coefficient"]))


def dfgls(y: Data, lags: int | str, trend: str = "c", max_lag: int | None = None) -> UnitRootTest:
    """Elliott, Rothenberg and Stock's test: remove δ′dₜ by GLS, then run `adf` with no deterministic terms.

    δ̂ comes from regressing (1 − aL)yₜ on (1 − aL)dₜ, with a = 1 + c̄/T and c̄ = −7 for trend="c" or −13.5 for
    "ct". The test has more power than `adf` when the series starts near its trend, and less when it starts
    far away. The arguments and the result are those of `adf`, and a criterion chooses the same lags for both.

    Examples
    --------
    >>> y = ts.ARMA(ar=[0.9]).simulate(100, reps=2000, rng=0)
    >>> print([(test(y, lags=0).pvalue < 0.05).mean().round(1).item() for test in (ts.adf, ts.dfgls)])
    [0.3, 0.5]
    """
    return _unit_root_test(y, lags, trend, max_lag, "gls")


def kpss(y: Data, trend: str = "c", cov: Cov = NEWEY_WEST) -> TabulatedTest:
    """Test that each column of y is stationary about its trend, by Σₜ (û₁ + … + ûₜ)²/(T²Ω̂).

    The ûₜ are residuals from the trend. This is the test of Kwiatkowski, Phillips, Schmidt and Shin. It
    rejects far too often when the series is stationary but persistent and the bandwidth is small.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    trend : "c" or "ct"
    cov : "classical", "white", or a consistent estimator such as `HAC`
        It gives Ω̂; by default Newey-West with ⌊4(T/100)^(2/9)⌋ lags. The p-value treats Ω̂ as exact, so
        estimators with a fixed-b reference law are refused. A bandwidth that follows the data's persistence,
        or prewhitening, takes away much of the test's power.

    Returns
    -------
    TabulatedTest
        `.stat`, `.pvalue` and `.critical_value(level)` for each column.

    Examples
    --------
    >>> test = ts.kpss(ts.load("nile"))
    >>> print(np.round([test.stat.item(), test.critical_value().item()], 3))
    [0.965 0.461]
    """
    trend, sample = as_choice(trend, "trend", ["c", "ct"]), as_sample(y, "y")
    sample.require_obs(FEWEST_OBS, "The KPSS test")
    _require_noise(sample)
    series = sample.separate
    residuals = remove_trend(series - series[..., :1, :], trend)
    omega = estimate_omega(cov, residuals, len(TRENDS[trend]))
    if not isinstance(cov, str) and not isinstance(omega.reference, Normal):
        raise ValueError(f"The KPSS law does not allow for the noise in {cov!r}. Use, say, ts.HAC(lags=8).")
    if (omega.value <= 1e-24 * residuals.var(axis=-2, keepdims=True)).any():
        raise ValueError("The estimated long-run variance is not positive. Use the Bartlett kernel.")
    stat = (scaled_sums(residuals)[..., 1:, 0] ** 2).mean(axis=-1) / omega.value[..., 0, 0]
    law = TabulatedLaw(read_table("kpss")[trend,], "upper")
    return TabulatedTest(
        "KPSS test",
        sample.per_column(stat),
        sample.per_column(law.pvalue(stat)),
        "stationarity, against a unit root (reject for high values)",
        f"limit law, the integral of a squared {'second-level ' * (trend == 'ct')}Brownian bridge",
        sample.span(),
        {"Deterministic terms": Deterministic(trend), "Variance": omega.description},
        _laws=[law],
    )
