"""Sign restrictions as the user writes them, and as linear inequalities on a rotation."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tslearn.core.arguments import Array, as_count, positions
from tslearn.core.sample import Data
from tslearn.structural.recursions import ma_coefficients

_LAST_HORIZON = 400
_SIGNS: dict[object, int] = {1: 1, "+": 1, -1: -1, "-": -1, "−": -1}


@dataclass(frozen=True, eq=False)
class SignRestrictions:
    """For each shock, a table with a row (horizon, series, sign) for each inequality."""

    tables: dict[str, Array]
    names: list[str]
    summed: list[int]  # the series whose cumulative responses are the ones restricted

    def root(self, sigma: Array) -> Array:
        """The P that is rotated, with a column for each of the model's shocks."""
        return np.linalg.cholesky(sigma)

    def rows(self, coefs: Array, root: Array) -> list[Array]:
        """For each shock, the S (..., m, k) for which its restrictions read Sq ≥ 0: signed rows of ΨₕP."""
        last = max(int(table[:, 0].max()) for table in self.tables.values())
        responses = ma_coefficients(coefs, last) @ root[..., None, :, :]
        responses[..., self.summed, :] = responses[..., self.summed, :].cumsum(axis=-3)
        return [responses[..., t[:, 0], t[:, 1], :] * t[:, 2:] for t in self.tables.values()]

    def describe(self) -> dict[str, object]:
        notes: dict[str, object] = {}
        for shock, table in self.tables.items():
            parts: dict[str, list[str]] = {}
            for i, sign in dict.fromkeys(map(tuple, table[:, 1:].tolist())):
                h = sorted(table[table[:, 1] == i, 0].tolist())
                span = f"{h[0]} to {h[-1]}" if 1 < len(h) == h[-1] - h[0] + 1 else ", ".join(map(str, h))
                name = "cumulated " * (i in self.summed) + self.names[i]
                parts.setdefault(span, []).append(f"{name} {'≥' if sign > 0 else '≤'} 0")
            notes[f"Signs ({shock})"] = "; ".join(f"{', '.join(v)} at h = {h}" for h, v in parts.items())
        return notes


def _read_shock(signs: Data, names: list[str], horizon: int) -> Array:
    if not isinstance(signs, Mapping) or not signs:
        raise ValueError(
            'signs must be a dict such as {"rate": "+", "prices": "-"}, or a dict of such dicts, one for '
            "each shock."
        )
    table, places = [], [positions(series, names, "signs")[0] for series in signs]
    if len(set(places)) < len(places):
        raise ValueError("signs lists a series twice, by name and by position.")
    for i, given in zip(places, signs.values(), strict=True):
        sign, when = given if isinstance(given, tuple) and len(given) == 2 else (given, range(horizon + 1))
        if not np.isscalar(sign) or isinstance(sign, bool) or sign not in _SIGNS or not np.size(when):
            raise ValueError(
                f'The sign of {names[i]} must be "+" or 1, "-" or -1, or a pair such as ("+", range(4)) '
                f"that lists its own horizons, not {given!r}. Leave out a series that is free."
            )
        horizons = {as_count(h, "A restricted horizon", most=_LAST_HORIZON) for h in np.ravel(when)}
        table += [(h, i, _SIGNS[sign]) for h in sorted(horizons)]
    return np.array(table)


def read_signs(signs: Data, names: list[str], horizon: int, summed: list[int]) -> SignRestrictions:
    """Read {series: sign} for one shock, or {shock: {series: sign}} for several."""
    horizon = as_count(horizon, "horizon", most=_LAST_HORIZON)
    nested = isinstance(signs, Mapping) and any(isinstance(value, Mapping) for value in signs.values())
    shocks = signs if nested else {"restricted": signs}
    if len(shocks) > len(names):
        raise ValueError(f"A VAR in {len(names)} series has {len(names)} shocks, not {len(shocks)}.")
    tables = {str(shock): _read_shock(given, names, horizon) for shock, given in shocks.items()}
    return SignRestrictions(tables, names, summed)
