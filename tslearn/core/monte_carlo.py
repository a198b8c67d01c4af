"""Run a simulation experiment in chunks, keeping only running means and sums of squares."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, Seed, as_count, as_flag, as_level, as_rng
from tslearn.core.display import Result, Summary
from tslearn.core.outcomes import measures
from tslearn.core.sample import Data

__all__ = ["monte_carlo"]

Experiment = Callable[[int, np.random.Generator], object]

_QUIET_SECONDS = 1.0  # a run shorter than this shows no progress bar
_BAR_WIDTH = 30


class _Tally(NamedTuple):
    labels: list[tuple[str, str]]
    reps: int
    mean: Array
    squares: Array  # about the mean


@dataclass(frozen=True, repr=False, eq=False)
class MonteCarlo(Result):
    """`.value` and its Monte Carlo standard error `.se`, indexed by outcome and measure; and `.reps`."""

    value: pd.Series
    se: pd.Series
    reps: int
    _conventions: dict[str, object]

    def _summary(self) -> Summary:
        table = pd.DataFrame({"value": self.value, "Monte Carlo se": self.se})
        table.index = pd.Index([", ".join(label) for label in table.index])
        return Summary("Monte Carlo experiment", table, self._conventions)


def _run_chunk(
    experiment: Experiment, reps: int, seed: np.random.SeedSequence, truth: Data, level: float
) -> _Tally:
    rng = np.random.default_rng(seed)
    unused = rng.bit_generator.state
    labels, columns = zip(*measures(experiment(reps, rng), truth, level, reps), strict=True)
    if rng.bit_generator.state == unused and not seed.n_children_spawned:
        raise ValueError(
            "The experiment drew nothing from the rng that it was given, so its chunks would repeat one "
            "another or ignore the seed. Pass that rng to everything that simulates."
        )
    values = np.array(columns, dtype=float)
    mean = values.mean(axis=1)
    return _Tally(list(labels), reps, mean, ((values - mean[:, None]) ** 2).sum(axis=1))


def _pool(a: _Tally, b: _Tally) -> _Tally:
    """The total sum of squares is that within the two groups plus that between them."""
    if a.labels != b.labels:
        raise ValueError(
            f"The experiment must return the same outcomes on every call, not {a.labels} and then {b.labels}."
        )
    reps, gap = a.reps + b.reps, b.mean - a.mean
    between = gap**2 * a.reps * b.reps / reps
    return _Tally(a.labels, reps, a.mean + gap * b.reps / reps, a.squares + b.squares + between)


def _with_progress(tallies: Iterable[_Tally], reps: int) -> Iterator[_Tally]:
    start, done, shown = time.monotonic(), 0, None
    try:
        for tally in tallies:
            done += tally.reps
            percent = 100 * done // reps
            if percent != shown and time.monotonic() - start >= _QUIET_SECONDS:
                bar, shown = "#" * (_BAR_WIDTH * done // reps), percent
                line = f"\r[{bar:.<{_BAR_WIDTH}}] {percent:3d}% of {reps:,} replications"
                print(line, end="", file=sys.stderr, flush=True)
            yield tally
    finally:
        if shown is not None:
            print(file=sys.stderr)


def monte_carlo(
    experiment: Experiment,
    reps: int,
    rng: Seed = None,
    *,
    truth: Data = None,
    level: float = 0.05,
    chunk: int = 1000,
    workers: int | None = None,
    progress: bool = True,
) -> MonteCarlo:
    """Average each outcome over R replications, x̄ = Σ xᵣ/R, with its Monte Carlo standard error s/√R.

    The experiment is called for one chunk of replications at a time, so memory does not grow with R. Each
    chunk has its own stream of random numbers: the seed and `chunk` fix the result, whoever does the work.

    Parameters
    ----------
    experiment : function (reps, rng)
        It simulates `reps` samples from `rng` and returns an outcome, or a dict of named outcomes, with one
        value for each sample. A test gives a rejection rate, an array of booleans a rate, and an array of
        numbers or a regression's coefficients a mean. A tuple (low, high) is an interval.
    reps : int
    rng : seed or Generator
    truth : number, or {outcome's name: number}
        The true value, which adds the bias and mean squared error of estimates and the coverage of
        intervals, among them those of t tests and regressions. For a regression, list every coefficient's.
    level : float
        Tests reject when their p-value is below it. Their intervals are meant to cover at the rate 1 − level.
    chunk : int
        The most replications in one call. Lower it if a chunk's samples do not fit in memory.
    workers : int or None
        The number of processes. None leaves it to `joblib.parallel_config`, which can name a Dask cluster;
        outside such a block it means one.
    progress : bool
        Draw a progress bar on standard error once the run has lasted a second.

    Returns
    -------
    MonteCarlo
        `.value` and `.se`, Series indexed by (outcome, measure), and `.reps`. The measures are "rejection
        rate", "rate", "mean", "bias", "mean squared error" and "coverage". A lone outcome is named "outcome".

    Examples
    --------
    >>> def experiment(reps, rng):
    ...     return {"t": ts.mean_test(rng.normal(size=(20, reps)), cov="classical")}
    >>> result = ts.monte_carlo(experiment, 20_000, rng=0, truth=0, progress=False)
    >>> print(f"{result.value['t', 'coverage']:.2f} ({result.se['t', 'coverage']:.3f})")
    0.95 (0.002)
    """
    from joblib import Parallel, delayed

    if not callable(experiment):
        raise ValueError("experiment must be a function of (reps, rng). Pass its name, without calling it.")
    reps, chunk = as_count(reps, "reps", least=2), as_count(chunk, "chunk", least=1)
    level, progress, starts = as_level(level), as_flag(progress, "progress"), range(0, reps, chunk)
    if workers is not None:
        workers = min(as_count(workers, "workers", least=1, most=1024), len(starts))
    entropy = as_rng(rng).integers(2**32, size=4).tolist()
    seeds = (np.random.SeedSequence(entropy, spawn_key=(i,)) for i in range(len(starts)))
    jobs = (
        delayed(_run_chunk)(experiment, min(chunk, reps - start), seed, truth, level)
        for start, seed in zip(starts, seeds, strict=True)
    )
    tallies = Parallel(workers, return_as="generator")(jobs)  # in order, so that rounding is the same too
    total = reduce(_pool, _with_progress(tallies, reps) if progress else tallies)

    index = pd.MultiIndex.from_tuples(total.labels, names=["outcome", "measure"])
    notes: dict[str, object] = {"Replications": f"{reps:,}, in chunks of {min(chunk, reps):,}"}
    if {"rejection rate", "coverage"} & {measure for _, measure in total.labels}:
        notes["Level"] = f"{level:g}, for tests and their intervals"
    se = np.sqrt(total.squares / (reps - 1) / reps)
    return MonteCarlo(pd.Series(total.mean, index), pd.Series(se, index), reps, notes)
