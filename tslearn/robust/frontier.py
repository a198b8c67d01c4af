"""The size-power frontier: what a family of fixed-b tests pays in power for each gain in size."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from tslearn.core.arguments import as_choice, as_count
from tslearn.core.display import Result, Summary
from tslearn.core.style import axes_or_new
from tslearn.processes.arma import ARMA
from tslearn.robust.exact import GaussianSample, as_testable_level, largest_power_loss
from tslearn.robust.expansion import size_power_expansion
from tslearn.robust.hac import HAC
from tslearn.robust.kernels import KERNELS
from tslearn.robust.low_frequency import EWC

__all__ = ["size_power_frontier"]

FAMILIES = {"bartlett": "Bartlett", "parzen": "Parzen", "qs": "QS", "ewc": "EWC"}
_DEGREES_OF_FREEDOM = (2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96)


def with_df(kernel: str, n: int, df: int) -> HAC | EWC:
    """The family's fixed-b test with ν equivalent degrees of freedom; for a lag kernel, M = T/(ν∫k²)."""
    if kernel == "ewc":
        return EWC(df)
    return HAC(kernel, bandwidth=n / (df * KERNELS[kernel].square_integral), fixed_b=True)


@dataclass(frozen=True, repr=False, eq=False)
class Frontier(Result):
    """Size distortion and power loss along one family of tests: `.table` and `.plot()`."""

    table: pd.DataFrame
    kernel: str
    process: ARMA
    n_obs: int
    level: float

    def plot(self, ax: Any = None) -> Any:
        """Power loss against size distortion: exact (solid) and by expansion (dashed)."""
        ax, table = axes_or_new(ax), self.table
        (line,) = ax.plot(
            table["size_distortion"], table["power_loss"], marker="o", ms=3, label=FAMILIES[self.kernel]
        )
        ax.plot(
            table["size_distortion_expansion"],
            table["power_loss_expansion"],
            color=line.get_color(),
            linestyle="dashed",
            linewidth=1,
            scalex=False,  # far from its range of validity the expansion would take over the picture
        )
        ax.set(xlabel="size distortion", ylabel="largest size-adjusted power loss")
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        notes: dict[str, object] = {
            "Process": f"Gaussian {self.process!r}",
            "Test": f"mean of T = {self.n_obs}, two-sided at level {self.level:g}, fixed-b critical values",
            "Power loss": "after size adjustment, against a known variance, at the worst alternative",
        }
        return Summary(f"Size-power frontier, {FAMILIES[self.kernel]}", self.table, notes)


def size_power_frontier(process: ARMA, n: int, kernel: str = "qs", level: float = 0.05) -> Frontier:
    """Trace size distortion Δ_S against the largest size-adjusted power loss Δ_P as the bandwidth varies.

    Δ_S = size − level, and Δ_P is the most by which the test that knows the variance has more power.
    To first order Δ_P√Δ_S is constant along the curve for every family but Bartlett's, and least for QS.

    Parameters
    ----------
    process : ARMA
    n : int, from 4 to 4,000
    kernel : "qs", "bartlett", "parzen" or "ewc"
    level : float

    Returns
    -------
    Frontier
        `.table` has a row for each number of equivalent degrees of freedom ν, up to T/2 or 96: `bandwidth`
        (M, or ν for EWC), the exact `size_distortion` and `power_loss`, and `size_distortion_expansion` and
        `power_loss_expansion`. `.plot(ax)` draws them.

    Examples
    --------
    >>> frontier = ts.size_power_frontier(ts.ARMA(ar=[0.7]), 200, "ewc")
    >>> frontier.table.loc[[6, 24], ["size_distortion", "power_loss"]].round(3).values
    array([[0.004, 0.153],
           [0.036, 0.037]])
    """
    kernel, level = as_choice(kernel, "kernel", FAMILIES), as_testable_level(level)
    sample, rows = GaussianSample(process, as_count(n, "n", least=4)), {}
    for df in (df for df in _DEGREES_OF_FREEDOM if df <= sample.n / 2):
        cov = with_df(kernel, sample.n, df)
        expansion = size_power_expansion(process, sample.n, cov, level)
        law = sample.law(cov, largest_shift=9)
        rows[df] = {
            "bandwidth": cov.bandwidth if isinstance(cov, HAC) else float(df),
            "size_distortion": float(law.tail(sample.critical_value(cov, level))) - level,
            "power_loss": largest_power_loss(law, level),
            "size_distortion_expansion": expansion.size - level,
            "power_loss_expansion": expansion.power_loss,
        }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("df")
    return Frontier(table, kernel, process, sample.n, level)
