"""Johansen's likelihood ratio tests of the cointegrating rank."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, as_count, as_level
from tslearn.core.display import FromSample, Summary
from tslearn.core.sample import Data, Span, plain
from tslearn.trends.reduced_rank import (
    ErrorCorrection,
    canonical_correlations,
    read_case,
    read_error_correction,
)
from tslearn.trends.tabulated import TabulatedLaw, read_table, show_tabulated_pvalue

__all__ = ["johansen", "johansen_critical_value"]

MAX_TRENDS = 12
_TESTS = ("trace", "max")


def _rank_statistics(eigenvalues: Array, n: int) -> tuple[Array, Array]:
    """The trace and maximum-eigenvalue statistics of rank r = 0, 1, …, k − 1."""
    gains = -n * np.log1p(-eigenvalues)
    return gains[..., ::-1].cumsum(axis=-1)[..., ::-1], gains


def rank_law(case: str, trends: int, test: str) -> TabulatedLaw:
    """The limiting law of a statistic when the null leaves this many common trends."""
    if trends > MAX_TRENDS:
        raise ValueError(
            f"The tables reach {MAX_TRENDS} common trends (series less rank), not {trends}. The limit is a "
            "poor guide to so large a system in any case: use fewer series, or simulate the null."
        )
    return TabulatedLaw(read_table("johansen")[case, trends, as_choice(test, "test", _TESTS)], "upper")


@dataclass(frozen=True, repr=False, eq=False)
class RankTests(FromSample):
    """Element r of each statistic and p-value tests rank ≤ r. All are arrays, with r on the last axis."""

    eigenvalues: Array
    trace: Array
    max_eigenvalue: Array
    _vectors: Array
    _model: ErrorCorrection

    @property
    def sample(self) -> Span:
        """The observations used, which leave out the first `.lags`."""
        return self._model.sample

    @property
    def names(self) -> list[str]:
        """The names of the series."""
        return self._model.data.names

    @property
    def lags(self) -> int:
        """The order of the VAR in levels."""
        return self._model.lags

    @property
    def beta(self) -> Data:
        """All k eigenvectors as columns, each scaled to start with 1. The first r span β̂ under rank r."""
        first = self._vectors[..., :1, :]
        beta = self._vectors / np.where(first == 0, 1.0, first)
        return beta if self._model.data.columns is None else pd.DataFrame(beta, self._model.level_names)

    @property
    def trace_pvalue(self) -> Array:
        """The p-value of each trace statistic, from its limit law."""
        return self._pvalues("trace")

    @property
    def max_eigenvalue_pvalue(self) -> Array:
        """The p-value of each maximum-eigenvalue statistic, from its limit law."""
        return self._pvalues("max")

    def critical_value(self, level: float = 0.05, test: str = "trace") -> Array:
        """The critical values of the "trace" or the "max" test, for r = 0, 1, …, k − 1."""
        return np.array([law.critical_value(as_level(level)) for law in self._laws(test)])

    def rank(self, level: float = 0.05, test: str = "trace") -> Data:
        """The first of r = 0, 1, … that the "trace" or the "max" test does not reject, or else k."""
        rejected = self._statistics(test) > self.critical_value(level, test)
        return plain(rejected.cumprod(axis=-1).sum(axis=-1))

    def _statistics(self, test: str) -> Array:
        return self.trace if as_choice(test, "test", _TESTS) == "trace" else self.max_eigenvalue

    def _laws(self, test: str) -> list[TabulatedLaw]:
        return [rank_law(self._model.case, n, test) for n in range(self._model.n_series, 0, -1)]

    def _pvalues(self, test: str) -> Array:
        stats = self._statistics(test)
        return np.stack([law.pvalue(stats[..., r]) for r, law in enumerate(self._laws(test))], axis=-1)

    def _summary(self) -> Summary:
        k, stacked = self._model.n_series, self.trace.ndim > 1
        notes: dict[str, object] = {"Null": "rank ≤ r, against rank k (trace) or r + 1 (max)"}
        columns = [("eigenvalue", self.eigenvalues.reshape(-1, k).mean(axis=0))]
        for test in _TESTS:
            columns.append((test, self._statistics(test).reshape(-1, k).mean(axis=0)))
            if k <= MAX_TRENDS and stacked:
                columns.append(("rejected at 5%", (self._pvalues(test) < 0.05).reshape(-1, k).mean(axis=0)))
            elif k <= MAX_TRENDS:
                columns.append(("5% critical", np.char.mod("%.2f", self.critical_value(0.05, test))))
                columns.append(("p-value", show_tabulated_pvalue(self._pvalues(test))))
        table = pd.concat([pd.Series(values, name=name) for name, values in columns], axis=1)
        if stacked:
            notes["Shown"] = f"means over {self.trace.size // k} samples"
        reference = "the simulated limit, with no small-sample correction; p-values from 0.0001 to 0.9999"
        missing = f"none, since the tables stop at {MAX_TRENDS} series"
        notes |= {**self._model.conventions(), "Reference": reference if k <= MAX_TRENDS else missing}
        return Summary(
            "Johansen rank tests", table.rename_axis(columns="r"), {**notes, "Sample": self.sample}
        )


def johansen(Y: Data, lags: int, deterministic: str = "constant", seasons: int | None = None) -> RankTests:
    """Test the rank r of Π in Δyₜ = Πyₜ₋₁ + Σ Φⱼ Δyₜ₋ⱼ + deterministic terms + εₜ.

    With λ̂₁ ≥ … ≥ λ̂ₖ the squared partial canonical correlations of Δyₜ and yₜ₋₁, the trace statistic is
    −T Σᵢ₌ᵣ₊₁ log(1 − λ̂ᵢ), and the maximum-eigenvalue statistic is its first term.

    Parameters
    ----------
    Y : (T, k) or a stack (..., T, k)
        The series in levels. P-values need k ≤ 12.
    lags : int
        The order of the VAR in levels: one more than the number of lagged differences.
    deterministic : "none", "restricted constant", "constant", "restricted trend" or "trend"
        A restricted term enters the cointegrating relations alone. The law for "constant" assumes that the
        series drift; for series that do not, such as interest rates, use "restricted constant".
    seasons : int or None
        The number of seasons in a year, to add centred dummies.

    Returns
    -------
    RankTests
        `.eigenvalues`, `.trace`, `.max_eigenvalue`, `.trace_pvalue`, `.max_eigenvalue_pvalue`, `.beta`,
        `.n_obs`, `.sample`; `.critical_value(level, test)` and `.rank(level, test)`.

    Examples
    --------
    >>> money = ts.load("denmark_jj1990")[["lrm", "lry", "ibo", "ide"]]
    >>> ts.johansen(money, lags=2, deterministic="restricted constant", seasons=4).trace.round(2)
    array([49.14, 19.06,  8.69,  2.35])
    """
    model = read_error_correction(Y, lags, deterministic, seasons)
    eigenvalues, vectors = canonical_correlations(*model.partialled)
    return RankTests(eigenvalues, *_rank_statistics(eigenvalues, model.sample.n_obs), vectors, model)


def johansen_critical_value(
    trends: int, deterministic: str = "constant", level: float = 0.05, test: str = "trace"
) -> float:
    """The limiting critical value of the "trace" or "max" test when the null leaves k − r common trends.

    In the limit trace → tr[∫dW G′(∫GG′)⁻¹∫G dW′], and "max" tends to that matrix's largest eigenvalue. W is a
    Brownian motion with a dimension for each trend, and G is W adjusted for the deterministic terms.

    The tables reach 12 trends. They are simulated, with a standard error under 0.001 on a level of 0.05.

    Examples
    --------
    >>> round(ts.johansen_critical_value(1, "constant"), 2)
    3.84
    """
    law = rank_law(read_case(deterministic), as_count(trends, "trends", least=1), test)
    return law.critical_value(as_level(level))
