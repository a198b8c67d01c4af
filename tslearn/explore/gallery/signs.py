"""Explorers for chapter 21: two variance regimes, the rotation angle, and the prior that signs imply."""

from functools import cache

import numpy as np
from scipy import special, stats

from tslearn.core.arguments import Array
from tslearn.explore import (
    Axis,
    Choice,
    Histogram,
    HLine,
    Line,
    Panel,
    Points,
    Readout,
    Slider,
    VLine,
    explorer,
)
from tslearn.structural.heteroskedasticity import _diagonalise

_MARKET = np.array([[1.0, -0.7], [0.8, 1.0]])  # price and quantity; a demand and a supply shock
_TURN = np.radians(np.arange(0, 361, 3))
_CIRCLE = np.array([np.cos(_TURN), np.sin(_TURN)])
_DRAWS = 2000


@cache
def _shock_covariances(n: int) -> Array:
    """Sample covariances of unit shocks in two regimes of n/2 dates each, for 2,000 samples."""
    shocks = np.random.default_rng(21).normal(size=(2, 2000, n // 2, 2))
    return shocks.mT @ shocks / (n // 2)


def _slope(sigma_1: Array, sigma_2: Array) -> Array:
    """Quantity over price, for the shock whose variance rises most."""
    impact = _diagonalise((sigma_1 + sigma_2) / 2, sigma_2)
    return impact[..., 1, 0] / impact[..., 0, 0]


@explorer(
    "A change in variance traces out the supply curve",
    relative=Slider("Extra variance of demand, λ₁/λ₂", values=[1, 1.25, 1.5, 2, 3, 5, 9], value=5),
    common=Slider("Variance ratio of both, λ₂", values=[1, 2, 3], value=1),
    drift=Slider("Change in the supply slope", values=[-0.4, -0.2, 0, 0.2, 0.4], value=0),
    n=Slider("Sample size T", values=[100, 200, 800], value=200),
)
def two_regimes(relative: float, common: float, drift: float, n: int) -> list[Panel | Readout]:
    """Contours of price and quantity in two regimes of equal length, and the law of the estimated slope of
    the supply curve. In the first regime the slope is 0.8."""
    later = (_MARKET + np.array([[0, 0], [drift, 0]])) * np.sqrt([relative * common, common])
    first, second = _shock_covariances(n)
    slopes = _slope(_MARKET @ first @ _MARKET.T, later @ second @ later.T)
    low, median, high = np.quantile(slopes, [0.25, 0.5, 0.75])
    price = np.array([-6.5, 6.5])
    return [
        Panel(
            "One-standard-deviation contours",
            Line(*(_MARKET @ _CIRCLE), label="regime 1", colour="blue"),
            Line(*(later @ _CIRCLE), label="regime 2", colour="orange"),
            Line(price, 0.8 * price, label="supply", colour="grey", dash="dashed"),
            x=Axis("price", -6.5, 6.5),
            y=Axis("quantity", -6.5, 6.5),
            square=True,
        ),
        Panel(
            "Estimated slope",
            Histogram(slopes, np.linspace(-1, 3, 61)),
            VLine(0.8),
            x=Axis("quantity ÷ price", -1, 3),
            y=Axis("density", 0, 6),
        ),
        Readout("Median", median, ".2f"),
        Readout("Interquartile range", high - low, ".2f"),
    ]


def market_impact(degrees: Array, correlation: float) -> Array:
    """PQ for Σ with unit variances, and Q the rotation through each angle: (..., 2, 2)."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    q = np.stack([np.stack([cos, -sin], axis=-1), np.stack([sin, cos], axis=-1)], axis=-2)
    return np.linalg.cholesky([[1, correlation], [correlation, 1]]) @ q


@explorer(
    "Turn the shocks until the signs fit",
    angle=Slider("Angle ϑ, degrees", -180, 180, step=10, value=30),
    correlation=Slider("Correlation of the errors ρ", values=[-0.9, -0.5, 0, 0.5, 0.9], value=0.5),
    both=Choice("Restrict", {"demand": False, "demand and supply": True}, value=False),
)
def rotation_angle(angle: float, correlation: float, both: bool) -> list[Panel | Readout]:
    """Every angle fits the data equally well. A demand shock must raise price and quantity, and a supply
    shock must lower price and raise quantity. Green marks the demand shocks that are admissible."""
    tilt = float(np.degrees(np.arcsin(correlation)))
    low, high = (max(0, -tilt), min(90, 90 - tilt)) if both else (-tilt, 90)
    angles, allowed = np.arange(-180, 181, 3), np.linspace(low, high, 40)
    every, arc = (market_impact(a, correlation)[..., 0] for a in (angles, allowed))
    now = market_impact(np.array(angle), correlation)
    return [
        Panel(
            "Effects on impact",
            HLine(0),
            VLine(0),
            Line(*every.T, colour="grey"),
            Points(*arc.T, label="admissible", colour="green"),
            Line([0, now[0, 0]], [0, now[1, 0]], label="demand", colour="blue"),
            Line([0, now[0, 1]], [0, now[1, 1]], label="supply", colour="orange"),
            x=Axis("price", -1.2, 1.2),
            y=Axis("quantity", -1.2, 1.2),
            square=True,
        ),
        Panel(
            "The demand shock at each angle",
            Line(angles, every[:, 0], label="price", colour="purple"),
            Line(angles, every[:, 1], label="quantity", colour="ink"),
            Points(allowed, 0 * allowed, colour="green"),
            VLine(angle, colour="blue"),
            HLine(0),
            x=Axis("angle ϑ, degrees", -180, 180, ticks=[-180, -90, 0, 90, 180]),
            y=Axis("effect", -1.2, 1.2),
        ),
        Readout("This angle", "accepted" if low - 1e-9 <= angle <= high + 1e-9 else "rejected"),
        Readout("Angles accepted", (high - low) / 360, ".1%"),
        Readout("Least effect on quantity", round(arc[:, 1].min(), 9) + 0.0, ".2f"),
    ]


@cache
def _directions(k: int) -> Array:
    """The first two coordinates of 30 uniform unit vectors for each posterior draw: (draws, 2, 30)."""
    normal = np.random.default_rng(k).normal(size=(_DRAWS, k, 30))
    return normal[:, :2] / np.linalg.norm(normal, axis=1, keepdims=True)


def _posterior_draws(k: int, n: int) -> Array:
    """Uhlig's accepted effects on the second series, for a VAR(0) whose sample covariance is exactly I.

    Only the leading 2 × 2 block of Σ matters. It is inverse Wishart, with k − 2 degrees of freedom fewer.
    """
    sigma = stats.invwishart.rvs(n - 1 - (k - 2), n * np.eye(2), _DRAWS, np.random.default_rng(21))
    first, second = (np.linalg.cholesky(sigma) @ _directions(k)).swapaxes(0, 1)
    return second[(first >= 0) & (second >= 0)]


@explorer(
    "The prior that never goes away",
    n=Slider("Sample size T", values=[25, 100, 400, 2000, 20_000], value=100),
    k=Slider("Series in the VAR k", values=[2, 3, 4, 6], value=2),
)
def implicit_prior(n: int, k: int) -> list[Panel | Readout]:
    """The posterior of one impact effect when Σ̂ = I and the shock raises the first two series. The identified
    set is [0, 1] at every setting, and the curve is the density that a uniform rotation gives it."""
    draws, x = _posterior_draws(k, n), np.linspace(0, 0.995, 200)
    density = 2 * (1 - x**2) ** ((k - 3) / 2) / special.beta(0.5, (k - 1) / 2)
    low, median, high = np.quantile(draws, [0.16, 0.5, 0.84])
    return [
        Panel(
            "Effect on the second series",
            Histogram(draws, np.linspace(0, 1.5, 31), label="posterior"),
            Line(x, density, label="implicit prior", colour="orange"),
            VLine(1, label="edge of the set", dash="dashed"),
            x=Axis("effect on impact", 0, 1.5),
            y=Axis("density", 0, 4.5),
            wide=True,
        ),
        Readout("Mean", draws.mean(), ".2f"),
        Readout("Median", median, ".2f"),
        Readout("68% band", f"{low:.2f} to {high:.2f}"),
    ]
