"""Reference distributions: the law with which a Wald statistic W (t² for one restriction) is compared."""

from dataclasses import dataclass
from typing import Protocol

from scipy import special

from tslearn.core.arguments import Array


class Reference(Protocol):
    def pvalue(self, wald: Array | float, restrictions: int = 1) -> Array:
        """Pr(W > wald) under the null."""

    def critical_value(self, level: float, restrictions: int = 1) -> Array:
        """The value that W exceeds with probability `level`; its root serves a two-sided t test."""

    def describe(self, restrictions: int = 1) -> str:
        """The law in words: that of t for one restriction, of W for several."""


@dataclass(frozen=True)
class Normal:
    """Ω is treated as known: t is standard normal and W is χ²(m)."""

    def pvalue(self, wald: Array | float, restrictions: int = 1) -> Array:
        return special.chdtrc(restrictions, wald)

    def critical_value(self, level: float, restrictions: int = 1) -> Array:
        return special.chdtri(restrictions, level)

    def describe(self, restrictions: int = 1) -> str:
        return "standard normal" if restrictions == 1 else f"χ²({restrictions})"


@dataclass(frozen=True)
class Student:
    """One variance is estimated on ν degrees of freedom: t is t(ν) and W/m is F(m, ν)."""

    df: int

    def pvalue(self, wald: Array | float, restrictions: int = 1) -> Array:
        return special.fdtrc(restrictions, self.df, wald / restrictions)

    def critical_value(self, level: float, restrictions: int = 1) -> Array:
        return restrictions * special.fdtri(restrictions, self.df, 1 - level)

    def describe(self, restrictions: int = 1) -> str:
        return f"t({self.df})" if restrictions == 1 else f"{restrictions} × F({restrictions}, {self.df})"


def describe_wald(law: Reference, restrictions: int) -> str:
    """The law of W in words. For one restriction it is that of t, squared."""
    return law.describe(restrictions) + ", squared" * (restrictions == 1)


def normal_critical_value(level: float) -> float:
    """The z for which Pr(|N(0, 1)| > z) = level."""
    return float(-special.ndtri(level / 2))
