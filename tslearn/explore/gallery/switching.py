"""Explorers for chapter 26: what one observation says about the regime, and what a whole series says."""

from functools import cache

import numpy as np
from scipy import special, stats

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import Axis, Band, HLine, Line, Panel, Points, Readout, Slider, explorer


@explorer(
    "What one observation says",
    before=Slider("Last period's Pr(regime 0)", values=[0, 0.1, 0.25, 0.5, 0.75, 0.9, 1], value=0),
    stay=Slider("Staying probability", values=[0.5, 0.7, 0.8, 0.9, 0.95, 0.99], value=0.9),
    spread=Slider("Standard deviation σ₀", values=[0.5, 0.75, 1, 1.5, 2, 3], value=1),
)
def one_observation(before: float, stay: float, spread: float) -> list[Panel | Readout]:
    """One step of Hamilton's filter. Regime 0 is N(−1, σ₀²), regime 1 is N(1, 1), and both have the same
    staying probability. The updated probability is regime 0's share of the two weighted densities."""
    y, predicted = np.linspace(-6, 6, 241), stay * before + (1 - stay) * (1 - before)
    low, high = predicted * stats.norm.pdf(y, -1, spread), (1 - predicted) * stats.norm.pdf(y, 1)
    updated = low / (low + high)
    return [
        Panel(
            "Probability times density",
            Line(y, low, label="regime 0", colour="orange"),
            Line(y, high, label="regime 1", colour="blue"),
            x=Axis("observation y", -6, 6),
            y=Axis("density", 0, 0.8),
        ),
        Panel(
            "Probability of regime 0",
            HLine(predicted, label="predicted", dash="dashed"),
            Line(y, updated, label="updated", colour="orange"),
            x=Axis("observation y", -6, 6),
            y=Axis("probability", -0.02, 1.02),
        ),
        Readout("Predicted", predicted, ".2f"),
        Readout("Updated if y = −1", updated[100], ".2f"),
    ]


@cache
def _draws(stay: float) -> tuple[Array, Array]:
    """The noise and the regimes of 100 samples, which every gap shares."""
    return ts.MarkovSwitching(0, 1, [[stay, 1 - stay], [1 - stay, stay]]).simulate(200, reps=100, rng=26)


def chances(y: Array, gap: float, stay: float) -> tuple[Array, Array]:
    """The filtered and smoothed Pr(regime 1) for means ±gap/2. As odds they take one number a date."""

    def predicted_odds(ratios: Array) -> Array:
        odds = np.ones_like(ratios)
        for t in range(1, len(odds)):
            updated = odds[t - 1] * ratios[t - 1]
            odds[t] = (stay * updated + (1 - stay)) / ((1 - stay) * updated + stay)
        return odds

    ratios = np.exp(gap * y)
    filtered = predicted_odds(ratios) * ratios
    smoothed = filtered * predicted_odds(ratios[::-1])[::-1]  # the chain looks the same run backwards
    return filtered / (1 + filtered), smoothed / (1 + smoothed)


@explorer(
    "Separation and persistence",
    gap=Slider("Gap between means, in σ", values=[0.25, 0.5, 1, 1.5, 2, 3, 4], value=1),
    stay=Slider("Staying probability", values=[0.5, 0.7, 0.8, 0.9, 0.95, 0.98], value=0.95),
)
def regime_probabilities(gap: float, stay: float) -> list[Panel | Readout]:
    """Two equally likely regimes with known parameters; regime 1 is shaded. The read-outs are the shares of
    dates put in the wrong regime: exact for one observation, and from 100 samples of 200 for the others."""
    noise, regimes = _draws(stay)
    y = noise + gap * (regimes - 0.5)
    filtered, smoothed = chances(y, gap, stay)
    t, edges = np.arange(1, 201), np.repeat(np.arange(201) + 0.5, 2)[1:-1]
    shaded = np.repeat(regimes[:, 0], 2)
    return [
        Panel(
            "One sample",
            Band(edges, -5, 10 * shaded - 5, colour="grey"),
            Points(t, y[:, 0], colour="ink"),
            x=Axis("date t", 0, 201),
            y=Axis("yₜ", -5, 5),
            wide=True,
        ),
        Panel(
            "Probability of regime 1",
            Band(edges, 0, shaded, colour="grey"),
            Line(t, filtered[:, 0], label="filtered", colour="orange"),
            Line(t, smoothed[:, 0], label="smoothed", colour="blue"),
            x=Axis("date t", 0, 201),
            y=Axis("probability", -0.02, 1.02),
            wide=True,
        ),
        Readout("Wrong from yₜ alone", special.ndtr(-gap / 2), ".0%"),
        Readout("Wrong, filtered", np.mean((filtered > 0.5) != regimes), ".0%"),
        Readout("Wrong, smoothed", np.mean((smoothed > 0.5) != regimes), ".0%"),
    ]
