"""Explorers for chapter 19: a market, and a ridge in its likelihood."""

from functools import cache

import numpy as np
from scipy import stats

from tslearn.core.arguments import Array
from tslearn.explore import Axis, Band, HLine, Line, Panel, Points, Readout, Slider, VLine, explorer

_DEMAND, _SUPPLY = -1.0, 1.0


@cache
def _draws() -> Array:
    return np.random.default_rng(19).standard_normal((3, 300))


def _slope(y: Array, x: Array, z: Array) -> float:
    return float(np.cov(z, y)[0, 1] / np.cov(z, x)[0, 1])


@explorer(
    "Supply and demand",
    demand_sd=Slider("S.d. of demand shocks", 0.0, 2.0, step=0.25, value=1.0),
    supply_sd=Slider("S.d. of supply shocks", 0.25, 2.0, step=0.25, value=1.0),
    weather=Slider("Effect of weather on supply c", values=[0.0, 0.25, 0.5, 1.0, 2.0], value=0.0),
)
def supply_and_demand(demand_sd: float, supply_sd: float, weather: float) -> list[Panel | Readout]:
    """Three hundred equilibria of a market whose demand curve has slope −1 and supply curve slope 1. The
    instrumental-variables line uses only the variation that goes with the weather."""
    demand, supply, z = _draws() * np.array([[demand_sd], [supply_sd], [1.0]])
    price = (demand - supply - weather * z) / (_SUPPLY - _DEMAND)
    quantity = _DEMAND * price + demand
    ols, iv = _slope(quantity, price, price), _slope(quantity, price, z)
    x = np.array([-4.0, 4.0])
    return [
        Panel(
            "What the market shows",
            Line(x, _DEMAND * x, label="demand", colour="blue"),
            Line(x, _SUPPLY * x, label="supply", colour="green"),
            Line(x, ols * x, label="least squares", colour="orange", dash="dashed"),
            Line(x, iv * x, label="weather as instrument", colour="purple", dash="dashed"),
            Points(price, quantity, colour="grey"),
            x=Axis("price p", -4, 4),
            y=Axis("quantity q", -4, 4),
            wide=True,
        ),
        Readout("Least-squares slope", ols, ".2f"),
        Readout("Instrumental-variables slope", iv, ".2f"),
        Readout("Correlation of price and weather", float(np.corrcoef(price, z)[0, 1]), ".2f"),
    ]


def likelihood_ratio(a: Array, b: Array, weather: float, n: int) -> Array:
    """Twice the fall in the log-likelihood at slopes (a, b), when sample moments equal population ones."""
    exclusion = np.log1p(weather**2 * (1 + a) ** 2 / (2 * (1 + a**2)))
    return n * (exclusion - np.log1p(-((1 + a * b) ** 2) / ((1 + a**2) * (1 + b**2))))


@explorer(
    "A ridge in the likelihood",
    weather=Slider("Effect of weather on supply c", values=[0, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 2], value=0),
    n=Slider("Sample size T", values=[50, 100, 200, 500, 1000, 5000], value=200),
)
def likelihood_ridge(weather: float, n: int) -> list[Panel | Readout]:
    """The likelihood of the two slopes in a market with uncorrelated shocks, for a sample whose moments equal
    those of the population. The shaded region is the 95% confidence set from the likelihood ratio."""
    a = np.linspace(-3, -0.01, 599)
    profile, cutoff = likelihood_ratio(a, -1 / a, weather, n), stats.chi2.isf(0.05, [1, 2])
    # The implied shocks have correlation sin(arctan b − arctan(−1/a)), which the set bounds.
    room = np.where(profile <= cutoff[1], cutoff[1] - profile, np.nan)
    half, centre = np.arcsin(np.sqrt(-np.expm1(-room / n))), np.arctan(-1 / a)
    low, high = np.tan(centre - half), np.tan(np.minimum(centre + half, 1.5))
    kept = a[profile <= cutoff[0]]
    return [
        Panel(
            "Both slopes",
            Band(a, low, high, label="95% set", colour="blue"),
            Line(a, -1 / a, label="ab = −1", colour="grey", dash="dotted"),
            Points([_DEMAND], [_SUPPLY], label="truth", colour="red"),
            x=Axis("demand slope a", -3, 0),
            y=Axis("supply slope b", 0, 3),
        ),
        Panel(
            "Along the ridge",
            Line(a, -profile / 2, label="log-likelihood", colour="blue"),
            HLine(-cutoff[0] / 2, label="95% cut-off", dash="dashed"),
            VLine(_DEMAND),
            x=Axis("demand slope a", -3, 0),
            y=Axis("fall from the maximum", -8, 1),
        ),
        Readout("Lowest a not rejected", "below −3" if kept[0] == a[0] else f"−{-kept[0]:.2f}"),
        Readout("Highest a not rejected", "above −0.01" if kept[-1] == a[-1] else f"−{-kept[-1]:.2f}"),
    ]
