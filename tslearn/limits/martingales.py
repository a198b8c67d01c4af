"""Martingales to experiment with, and both sides of the inequalities that they obey."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tslearn.core.arguments import (
    Array,
    Seed,
    as_choice,
    as_number,
    as_paths,
    as_rng,
    as_vector,
)
from tslearn.core.display import Result, Summary
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data

__all__ = ["martingale_bounds", "simulate_martingale", "upcrossings"]


def _flips(rng: np.random.Generator, n: int, reps: int) -> Array:
    return rng.choice([-1.0, 1.0], (n, reps))


def _coin(rng: np.random.Generator, n: int, reps: int) -> Array:
    return _flips(rng, n, reps).cumsum(axis=0)


def _product(rng: np.random.Generator, n: int, reps: int) -> Array:
    shocks = rng.standard_normal((n + 1, reps))
    return (shocks[1:] * shocks[:-1]).cumsum(axis=0)


def _harmonic(rng: np.random.Generator, n: int, reps: int) -> Array:
    return (_flips(rng, n, reps) / np.arange(1, n + 1)[:, None]).cumsum(axis=0)


def _urn(rng: np.random.Generator, n: int, reps: int) -> Array:
    # The draws have the law of independent trials with one uniform chance of red, which needs no loop.
    red = rng.random((n, reps)) < rng.random(reps)
    return (1 + red.cumsum(axis=0)) / np.arange(3, n + 3)[:, None]


def _doubling(rng: np.random.Generator, n: int, reps: int) -> Array:
    return (1 + _flips(rng, n, reps)).cumprod(axis=0)


_KINDS: dict[str, Callable[[np.random.Generator, int, int], Array]] = {
    "coin": _coin,
    "product": _product,
    "harmonic": _harmonic,
    "urn": _urn,
    "doubling": _doubling,
}


def simulate_martingale(kind: str, n: int, reps: int | None = None, rng: Seed = None) -> Array:
    """S₁, …, Sₙ of a classic martingale: shape (n,), or `reps` paths as the columns of (n, reps).

    Parameters
    ----------
    kind : str
        With eₜ = ±1 by the toss of a fair coin, and εₜ independent standard normals:
        "coin" is Σ eₜ; "product" is Σ εₜεₜ₋₁, whose steps are uncorrelated but dependent;
        "harmonic" is Σ eₜ/t; "doubling" is Π (1 + eₜ), a fortune staked at double or nothing;
        "urn" is the share of red in Pólya's urn, which starts with one red and one black ball and gains
        a ball of each colour drawn.

    Examples
    --------
    >>> ts.simulate_martingale("urn", 50, reps=1000, rng=1).mean().round(1).item()
    0.5
    """
    simulate = _KINDS[as_choice(kind, "kind", _KINDS)]
    paths = simulate(as_rng(rng), *as_paths(n, reps))
    return paths[:, 0] if reps is None else paths


def _upcrossings(s: Array, low: float, high: float) -> Array:
    """Buy at `low` or less, sell at `high` or more, and count the sales; s is (..., T, k)."""
    holding = np.zeros(s[..., 0, :].shape, dtype=bool)
    sales = np.zeros(holding.shape, dtype=int)
    for price in np.moveaxis(s, -2, 0):
        sales += holding & (price >= high)
        holding = (holding | (price <= low)) & (price < high)
    return sales


def upcrossings(y: Data, interval: ArrayLike) -> Data:
    """How often each column of y climbs from yₛ ≤ a to a later yₜ ≥ b, where `interval` is (a, b).

    Examples
    --------
    >>> ts.upcrossings([0, 2, 1, 2, -1, 1, 3, 0], (0, 2))
    2
    """
    sample = as_sample(y, "y")
    return sample.per_column(_upcrossings(sample.values, *_as_interval(interval)))


def _as_interval(interval: ArrayLike) -> tuple[float, float]:
    ends = as_vector(interval, "interval")
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError("interval must be two numbers (a, b) with a below b.")
    return float(ends[0]), float(ends[1])


@dataclass(frozen=True, repr=False, eq=False)
class MartingaleBounds(Result):
    """Each inequality's left side, `.actual`, and right side, `.bound`: Series indexed by its name."""

    actual: pd.Series
    bound: pd.Series
    _statements: dict[str, object]

    def _summary(self) -> Summary:
        holds = np.where(self.actual <= self.bound + 1e-12 * self.bound.abs(), "yes", "NO")
        table = pd.DataFrame({"actual": self.actual, "bound": self.bound, "holds": holds})
        return Summary("Martingale inequalities", table, self._statements)


def martingale_bounds(
    paths: Data, threshold: float, power: float = 2.0, interval: ArrayLike | None = None
) -> MartingaleBounds:
    """Both sides of the martingale inequalities, with the columns of `paths` as equally likely outcomes.

    The numbers are exact if the columns list every outcome, and have sampling error if they are simulated.
    Nothing assumes that the paths come from a martingale, so a bound can be seen to fail.

    Parameters
    ----------
    paths : (T, reps)
    threshold : float
        λ in "maximal": Pr(max|Sₜ| ≥ λ) ≤ E|S_T|ᵖ/λᵖ.
    power : float
        p, above 1, there and in "doob": ‖max|Sₜ|‖ₚ ≤ ‖S_T‖ₚ p/(p − 1).
    interval : (a, b), optional
        Adds "upcrossing": E[U] ≤ (E(S_T − a)⁺ − E(S₁ − a)⁺)/(b − a), for U upcrossings of [a, b].

    Examples
    --------
    >>> paths = [[1, 1, -1, -1], [2, 0, 0, -2]]  # all that two tosses of a coin can do
    >>> ts.martingale_bounds(paths, threshold=2).bound.round(3).to_dict()
    {'maximal': 0.5, 'doob': 2.828}
    """
    s = as_sample(paths, "paths", largest=1e300).values
    if s.ndim != 2 or s.shape[1] < 2:
        raise ValueError("paths must have shape (T, reps), with at least two paths: the bounds are on means.")
    level, p = as_number(threshold, "threshold", above=0), as_number(power, "power", above=1, below=100)
    peak, last = np.abs(s).max(axis=0), _norm(s[-1], p)
    with np.errstate(over="ignore"):  # an infinite bound is true
        sides = {
            "maximal": ((peak >= level).mean(), np.float64(last / level) ** p),
            "doob": (_norm(peak, p), last * p / (p - 1)),
        }
    statements: dict[str, object] = {
        "maximal": f"Pr(max |S| ≥ {level:g}), with p = {p:g}",
        "doob": f"the L{p:g} norm of max |S|",
    }
    if interval is not None:
        a, b = _as_interval(interval)
        excess = np.maximum(s[[0, -1]] - a, 0).mean(axis=1)
        sides["upcrossing"] = (_upcrossings(s, a, b).mean(), (excess[1] - excess[0]) / (b - a))
        statements["upcrossing"] = f"the mean number of upcrossings of [{a:g}, {b:g}]"
    statements["Paths"] = f"{s.shape[1]:,}, equally likely, T = {len(s)}"
    table = pd.DataFrame(sides, index=["actual", "bound"]).T
    return MartingaleBounds(table["actual"], table["bound"], statements)


def _norm(x: Array, p: float) -> float:
    scale = np.abs(x).max() or 1.0
    return float(scale * np.mean(np.abs(x / scale) ** p) ** (1 / p))
