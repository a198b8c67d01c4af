"""The regressions of a local projection: one for each horizon and outcome, on all the dates it can use."""

from dataclasses import dataclass

import numpy as np

from tslearn.core.arguments import Array, check_fits_in_memory
from tslearn.core.factorisation import side_by_side
from tslearn.core.inputs import align, as_sample
from tslearn.core.least_squares import lag_matrix
from tslearn.core.sample import Data, Sample


def lead(y: Array, h: int, summed: bool) -> Array:
    """yₜ₊ₕ, or yₜ + … + yₜ₊ₕ, for t = 1, …, T − h."""
    n = y.shape[-2] - h
    return np.sum([y[..., j : n + j, :] for j in range(h + 1)], axis=0) if summed else y[..., h:, :]


def _observed(values: Array) -> Array:
    """The dates at which every column of every sample is present."""
    return np.asarray(np.isfinite(values).all(axis=-1).reshape(-1, values.shape[-2]).all(axis=0))


def _distinct(columns: Array) -> Array:
    """Each column once, since the impulse is often one of the outcomes or controls too."""
    kept: list[int] = []
    both = columns[..., _observed(columns), :]
    for j in range(columns.shape[-1]):
        if not any(np.array_equal(both[..., j], both[..., i]) for i in kept):
            kept.append(j)
    return columns[..., kept]


@dataclass(frozen=True, eq=False)
class Design:
    """All the data from date p + 1 on, with NaN where a series has not begun or has ended."""

    outcome: Sample
    impulse_name: str
    y: Array
    x: Array
    z: Array | None
    w: Array  # current controls, then lags
    sum_y: bool
    sum_x: bool

    def dates(self, h: int) -> Array:
        """The rows t for which the regressions at horizon h have all their data."""
        n = self.y.shape[-2] - h
        given = [lead(self.y, h, self.sum_y), lead(self.x, h, True) if self.sum_x else self.x, self.w]
        present = [
            _observed(block)[:n] for block in given + ([] if self.z is None else [self.z]) if block.size
        ]
        return np.flatnonzero(np.all(present, axis=0))

    def at(self, h: int, i: int) -> tuple[Array, Array, Array | None, Array | None]:
        """The outcome i, the impulse, the instruments and the controls at horizon h."""
        t = self.dates(h)
        y, x = lead(self.y[..., [i]], h, self.sum_y), lead(self.x, h, True) if self.sum_x else self.x
        z, w = None if self.z is None else self.z[..., t, :], self.w[..., t, :] if self.w.size else None
        return y[..., t, :], x[..., t, :], z, w


def read_design(given: dict[str, Data], horizon: int, lags: int, sum_y: bool, sum_x: bool) -> Design:
    """Check and align the outcome, the impulse (the first two of `given`) and what goes with them."""
    y_name, x_name = list(given)[:2]
    given = {name: data for name, data in given.items() if data is not None or name in (y_name, x_name)}
    for name, data in given.items():
        as_sample(data, name).require_variation()  # and no gaps, though the spans may differ
    samples = align(given, allow_gaps=True)
    y, x, z = samples[y_name], samples[x_name], samples.get("instrument")
    if x.values.shape[-1] != 1:
        raise ValueError(
            f"{x_name} must be one series, or a stack (reps, T, 1), not {np.shape(given[x_name])}."
        )
    y.require_obs(lags + horizon + 3, f"A projection with {lags} lags to horizon {horizon}")
    series = _distinct(side_by_side(*(s.values for name, s in samples.items() if name != "current")))
    check_fits_in_memory("The regressors", series.size, lags + 1)
    current = [samples["current"].values[..., lags:, :]] if "current" in samples else []
    y_rows, x_rows = y.values[..., lags:, :], x.values[..., lags:, :]
    z_rows, w = (
        None if z is None else z.values[..., lags:, :],
        side_by_side(*current, lag_matrix(series, lags)),
    )
    design = Design(y, x.names[0], y_rows, x_rows, z_rows, w, sum_y, sum_x)
    needed = w.shape[-1] + 3 + (0 if z is None else z.values.shape[-1])
    for h in (0, horizon):
        if (n := len(design.dates(h))) < needed:
            raise ValueError(
                f"The regression at horizon {h} needs at least {needed} observations, but the series have "
                f"{n} dates in common. Use fewer lags or a shorter horizon, or check the spans."
            )
    return design
