"""Explorers for chapter 20: the order of a recursive VAR, and shocks that are not invertible."""

from functools import cache
from itertools import permutations

import numpy as np
import pandas as pd

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import Axis, Band, Choice, HLine, Line, Panel, Points, Readout, Slider, explorer
from tslearn.explore.gallery._shared import on_grid, whole_grid
from tslearn.structural.responses import Bands, Shares
from tslearn.structural.var import VARFit

_SERIES = {"π": "inflation", "u": "unemployment", "i": "funds rate"}
_ORDERS = [" ".join(order) for order in permutations(_SERIES)]
_HORIZON = 20


@cache
def _monetary_var() -> VARFit:
    us = ts.load("us_quarterly")
    data = pd.concat([400 * np.log(us["GDPDEF"]).diff(), us["UNRATE"], us["FEDFUNDS"]], axis=1)
    return ts.fit_var(data.set_axis(list(_SERIES.values()), axis=1).loc["1960Q1":"2000Q4"], lags=4)


@whole_grid(_ORDERS)
def _bands_and_shares(order: str) -> tuple[Bands, Shares]:
    on_grid("order", order, _ORDERS)
    svar = ts.identify_recursive(_monetary_var(), [_SERIES[symbol] for symbol in order.split()])
    return svar.bands(_HORIZON, reps=300, rng=20, level=0.1), svar.fevd(4)


@explorer(
    "Does the order matter?",
    order=Choice("Order, slowest first", {order: order for order in _ORDERS}, value=_ORDERS[0]),
    shock=Choice("Shock to", {name: j for j, name in enumerate(_SERIES.values())}, value=2),
)
def ordering(order: str, shock: int) -> list[Panel | Readout]:
    """Responses of US inflation π, unemployment u and the funds rate i to a shock of one standard deviation,
    1960 to 2000, with 90% bands. The dashed lines are those of the order π u i."""
    (bands, shares), (usual, _) = _bands_and_shares(order), _bands_and_shares(_ORDERS[0])
    h = np.arange(_HORIZON + 1)
    panels = [
        Panel(
            name.capitalize(),
            Band(h, bands.lower[:, i, shock], bands.upper[:, i, shock], colour="blue"),
            Line(h, bands[:, i, shock], label="this order", colour="blue"),
            Line(h, usual[:, i, shock], label="π u i", colour="orange", dash="dashed"),
            HLine(0),
            x=Axis("quarters", 0, _HORIZON),
            y=Axis("percentage points", *limits),
        )
        for i, (name, limits) in enumerate(
            zip(_SERIES.values(), [(-0.6, 1.1), (-0.3, 0.5), (-1.1, 1.2)], strict=True)
        )
    ]
    return [
        *panels,
        Readout("Unemployment on impact", bands[0, 1, shock], ".2f"),
        Readout("Share of unemployment at 4 quarters", shares[-1, 1, shock], ".0%"),
    ]


def news_responses(theta: float, reaction: float) -> Array:
    """Θₕ for y₁ₜ = η₁ₜ + θη₁,ₜ₋₁ and y₂ₜ = 0.6y₂,ₜ₋₁ + wη₁ₜ + η₂ₜ, until they have died away."""
    responses = np.zeros((80, 2, 2))
    responses[:2, 0, 0] = 1, theta
    responses[:, 1] = 0.6 ** np.arange(80)[:, None] * np.array([reaction, 1])
    return responses


def projected_var(responses: Array, lags: int) -> ts.VAR:
    """The VAR that an infinite sample from this moving average would give: the Yule-Walker solution."""
    n, k = responses.shape[:2]
    gamma = [(responses[j:] @ responses[: n - j].mT).sum(axis=0) for j in range(lags + 1)]
    past = np.block([[gamma[j - i] if j >= i else gamma[i - j].T for j in range(lags)] for i in range(lags)])
    cross = np.hstack(gamma[1:])
    row = np.linalg.solve(past, cross.T).T
    return ts.VAR(row.reshape(k, lags, k).swapaxes(0, 1), gamma[0] - row @ cross.T)


@explorer(
    "What a VAR makes of news",
    theta=Slider("Delayed effect θ", 0.0, 3.0, step=0.25, value=0.5),
    reaction=Slider("Reaction of the second series w", values=[0, 0.5, 1, 2, 4, 8], value=0.5),
    lags=Slider("Lags in the VAR", values=[1, 2, 4, 8, 16], value=8),
)
def news_shocks(theta: float, reaction: float, lags: int) -> list[Panel | Readout]:
    """True responses to the first shock, and those that a correctly ordered recursive VAR finds in an
    infinite sample. The shock is invertible if θ is at most 1."""
    truth, h = news_responses(theta, reaction), np.arange(7)
    found = ts.identify_recursive(projected_var(truth, lags)).irf(6)
    units = [1.0, np.hypot(reaction, 1)]
    panels = [
        Panel(
            title,
            Line(h, truth[h, i, 0] / units[i], label="truth", colour="ink"),
            Line(h, found[:, i, 0] / units[i], label="VAR", colour="orange", dash="dashed"),
            Points(h, found[:, i, 0] / units[i], colour="orange"),
            HLine(0),
            x=Axis("horizon h", 0, 6),
            y=Axis(label, *limits),
        )
        for i, (title, label, limits) in enumerate(
            [
                ("First series", "response", (-0.6, 3.2)),
                ("Second series", "response ÷ √(1 + w²)", (-0.2, 1.1)),
            ]
        )
    ]
    return [*panels, Readout("R² of the true shock on the VAR's", 1 / found[0, 0, 0] ** 2, ".2f")]
