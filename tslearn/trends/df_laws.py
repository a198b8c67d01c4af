"""The Dickey-Fuller laws as functionals of Brownian motion: tabulated at a unit root, simulated near one."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import interpolate

from tslearn.core.arguments import (
    Array,
    Seed,
    as_array,
    as_choice,
    as_count,
    as_level,
    as_number,
    as_rng,
    check_fits_in_memory,
)
from tslearn.core.deferred import signal
from tslearn.core.display import Result, Summary
from tslearn.core.inference import labelled_like
from tslearn.core.sample import Data
from tslearn.core.style import axes_or_new
from tslearn.estimation.deterministic import TRENDS, Deterministic
from tslearn.trends.brownian import remove_trend, sum_of_products
from tslearn.trends.df_regression import gls_detrend
from tslearn.trends.tabulated import TabulatedLaw, read_table

__all__ = ["dickey_fuller_critical_value", "dickey_fuller_pvalue", "local_to_unity"]

TESTS = {"t": "Dickey-Fuller t", "coefficient": "Dickey-Fuller coefficient", "gls": "DF-GLS t"}
FEWEST_OBS = 10  # the shortest regression in the table


def dickey_fuller_ratios(w: Array, trend: str) -> tuple[Array, Array]:
    """∫V dW/∫V² and ∫V dW/√(∫V²), for paths w of shape (..., n + 1, k)."""
    v = remove_trend(w[..., :-1, :], trend)
    dw = remove_trend(np.diff(w, axis=-2), trend)
    n = dw.shape[-2]
    ito, area = sum_of_products(v, dw), sum_of_products(v, v) / n
    df = n - len(TRENDS[trend]) - 1
    s2 = (n * sum_of_products(dw, dw) - ito**2 / area) / df  # tends to 1
    return ito / area, ito / np.sqrt(area * s2)


def statistic_of_paths(w: Array, trend: str, test: str) -> Array:
    """The statistic of one of `TESTS`, with no lags, for each path."""
    if test == "gls":
        return dickey_fuller_ratios(gls_detrend(w, trend), "n")[1]
    return dickey_fuller_ratios(w, trend)[test == "t"]


@lru_cache(maxsize=256)
def dickey_fuller_law(trend: str, test: str, n: int | None) -> TabulatedLaw:
    """The null law in a regression on n observations, interpolated in 1/n; the limit if n is None."""
    rows = {1 / key[2]: row for key, row in read_table("dickey_fuller").items() if key[:2] == (test, trend)}
    curve = interpolate.PchipInterpolator(sorted(rows), [rows[x] for x in sorted(rows)])
    return TabulatedLaw(curve(0.0 if n is None else 1 / n), "lower")


def read_case(trend: str, test: str) -> tuple[str, str]:
    trend, test = as_choice(trend, "trend", TRENDS), as_choice(test, "test", TESTS)
    if (trend, test) == ("n", "gls"):
        raise ValueError(
            'DF-GLS needs trend="c" or "ct". With nothing to remove it is the Dickey-Fuller test.'
        )
    return trend, test


def _read_law(trend: str, test: str, n: int | None) -> TabulatedLaw:
    return dickey_fuller_law(
        *read_case(trend, test), None if n is None else as_count(n, "n", least=FEWEST_OBS)
    )


def dickey_fuller_critical_value(
    level: float = 0.05, trend: str = "c", n: int | None = None, test: str = "t"
) -> float:
    """The value below which a unit-root statistic falls with probability `level` under the null.

    In the limit t → ∫V dW/√(∫V²) and nρ̂ → ∫V dW/∫V², where V is the Brownian motion W less its
    least-squares fit on the deterministic terms.

    Values come from 2.5 million simulated Gaussian random walks at each of several n, interpolated in 1/n.
    The standard error of a 5% critical value is about 0.002 for a t statistic and 0.02 for the coefficient.

    Parameters
    ----------
    level : float, from 0.0001 to 0.5
    trend : "n", "c" or "ct"
    n : int or None
        The number of observations in the regression, T − 1 − lags, from 10 up. None gives the limit.
    test : "t", "coefficient" or "gls"
        The t statistic, nρ̂, or the t statistic of DF-GLS.

    Examples
    --------
    >>> [round(ts.dickey_fuller_critical_value(trend=trend), 2) for trend in ("n", "c", "ct")]
    [-1.94, -2.86, -3.41]
    """
    return _read_law(trend, test, n).critical_value(as_level(level))


def dickey_fuller_pvalue(stat: Data, trend: str = "c", n: int | None = None, test: str = "t") -> Data:
    """Pr(statistic ≤ stat) under a unit root: the inverse of `dickey_fuller_critical_value`.

    Beyond the table the answer stays at 0.0001 or 0.9999, and is only a bound.

    Examples
    --------
    >>> round(ts.dickey_fuller_pvalue(-1.645), 2)
    0.46
    """
    return labelled_like(stat, _read_law(trend, test, n).pvalue(as_array(stat, "stat")))


@dataclass(frozen=True, repr=False, eq=False)
class LocalToUnity(Result):
    """Draws `.stat` of a unit-root statistic at φ = 1 + c/n, and the test's `.power(level)`."""

    stat: Array
    c: float
    _trend: str
    _test: str
    _n: int

    def power(self, level: float = 0.05) -> float:
        """The share of draws below the critical value."""
        return float(np.mean(self.stat < self._critical(level)))

    def plot(self, ax: Any = None) -> Any:
        """A histogram of the draws, with the 5% critical value."""
        ax = axes_or_new(ax)
        ax.hist(self.stat, bins=60, density=True, label=f"c = {self.c:g}")
        ax.axvline(self._critical(0.05), color="C7", linestyle="--", label="5% critical value")
        ax.set(xlabel=f"{TESTS[self._test]} statistic", ylabel="density")
        ax.legend()
        return ax

    def _critical(self, level: float) -> float:
        return dickey_fuller_critical_value(level, self._trend, self._n, self._test)

    def _summary(self) -> Summary:
        row = [*np.quantile(self.stat, [0.05, 0.5, 0.95]), self.power()]
        table = pd.DataFrame([row], index=[""], columns=["5%", "median", "95%", "power at 5%"])
        notes: dict[str, object] = {
            "Process": f"Gaussian AR(1) from zero, φ = 1 + c/n with c = {self.c:g} and n = {self._n}",
            "Deterministic terms": Deterministic(self._trend),
            "Draws": f"{len(self.stat):,}",
        }
        return Summary(f"{TESTS[self._test]} statistic near a unit root", table, notes)


def local_to_unity(
    c: float, trend: str = "c", n: int = 250, test: str = "t", reps: int = 10_000, rng: Seed = None
) -> LocalToUnity:
    """Simulate a unit-root statistic when yₜ = (1 + c/n) yₜ₋₁ + εₜ and y₀ = 0.

    As n grows, y/√n tends to the Ornstein-Uhlenbeck process dJ = cJ dr + dW, which takes the place of W in
    the Dickey-Fuller functionals. c = 0 gives the null law, and c < 0 a stationary root.

    Parameters
    ----------
    c : float, from −n to 10
    trend, n, test : as for `dickey_fuller_critical_value`
    reps : int
    rng : seed or Generator

    Returns
    -------
    LocalToUnity
        `.stat`, the draws; `.power(level)` and `.plot()`.

    Examples
    --------
    >>> round(ts.local_to_unity(-10, n=100, rng=0).power(), 1)
    0.3
    """
    trend, test = read_case(trend, test)
    n, reps = as_count(n, "n", least=FEWEST_OBS), as_count(reps, "reps", least=1)
    c = as_number(c, "c", above=-n, below=10, closed=True)
    check_fits_in_memory("The paths", n + 1, reps)
    shocks = as_rng(rng).standard_normal((reps, n + 1))
    shocks[:, 0] = 0
    paths = signal.lfilter([n**-0.5], [1, -1 - c / n], shocks).T
    return LocalToUnity(statistic_of_paths(paths, trend, test), c, trend, test, n)
