"""The stochastic order of a statistic, read from simulations at several sample sizes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tslearn.core.arguments import as_count, as_number, as_vector
from tslearn.core.display import Result, Summary
from tslearn.core.style import axes_or_new

__all__ = ["stochastic_order"]


@dataclass(frozen=True, repr=False, eq=False)
class StochasticOrder(Result):
    """The fitted `.exponent` δ, and the `.quantiles` of |x_T| that it fits, indexed by T."""

    exponent: float
    quantiles: pd.Series
    _probability: float

    def _summary(self) -> Summary:
        notes: dict[str, object] = {
            "Exponent": f"{self.exponent:.2f}, the slope of log quantile on log T",
            "Quantile": f"{self._probability:g}, of the absolute value",
        }
        return Summary("Stochastic order", self.quantiles.to_frame("quantile"), notes)

    def plot(self, ax: Any = None) -> Any:
        """Draw the quantiles against T on log scales, where a power is a line, and return the axes."""
        ax = axes_or_new(ax)
        ax.loglog(self.quantiles, "o-", label=f"slope {self.exponent:.2f}")
        ax.set(xlabel="sample size T", ylabel=f"{self._probability:g} quantile of the absolute value")
        ax.legend()
        return ax


def stochastic_order(draws: Mapping[int, ArrayLike], quantile: float = 0.5) -> StochasticOrder:
    """Estimate δ in x_T = Oₚ(T^δ): the slope of the log of a quantile of |x_T| on log T.

    Quantiles exist even where moments do not. The slope suggests a rate and cannot prove one: a factor
    such as log T looks like a small power.

    Parameters
    ----------
    draws : {T: array}
        Simulated values of x_T, for two or more sample sizes.

    Examples
    --------
    >>> round(ts.stochastic_order({100: [-0.1, 0.3], 10_000: [0.01, -0.03]}).exponent, 2)
    -0.5
    """
    if not isinstance(draws, Mapping) or len(draws) < 2:
        raise ValueError("draws must be a dict {sample size: simulated values} with at least two sizes.")
    quantile = as_number(quantile, "quantile", above=0, below=1)
    by_size = {}
    for size, values in draws.items():
        n = as_count(size, "Each key of draws", least=1, most=10**15)
        x = np.abs(as_vector(values, f"draws[{n}]"))
        by_size[n] = np.quantile(x, quantile) if x.size else 0.0
        if by_size[n] == 0:
            raise ValueError(f"draws[{n}] is empty or its {quantile:g} quantile is zero, which has no log.")
    quantiles = pd.Series(by_size).sort_index().rename_axis("T")
    slope = np.polyfit(np.log(quantiles.index), np.log(quantiles), 1)[0]
    return StochasticOrder(float(slope), quantiles, quantile)
