"""Explorers for chapter 25: one step of the filter, and the signal-to-noise ratio."""

from functools import cache

import numpy as np
from scipy import stats

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import Axis, Band, Choice, Line, Panel, Points, Readout, Slider, Stems, explorer
from tslearn.latent.states import FilteredStates

_YEARS = np.arange(1871, 1971)
_NOISE = 15_099.0
_RATIOS = [0.0001, 0.0003, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 100]
_YEAR_TICKS = {year: str(year) for year in range(1880, 1971, 20)}


def _whole(value: float) -> str:
    return str(round(value)).replace("-", "−")


@cache
def _nile() -> Array:
    return np.asarray(ts.load("nile")["volume"])


@cache
def _filtered(ratio: float) -> FilteredStates:
    return ts.StateSpace(1, 1, ratio * _NOISE, _NOISE).filter(_nile())


@cache
def profile(ratio: float) -> tuple[float, float]:
    """The best H for a given Q/H on the Nile, and the log-likelihood there."""
    unit, n = ts.StateSpace(1, 1, ratio, 1), len(_nile()) - 1
    constant = unit.loglik(0 * _nile())
    noise = 2 * (constant - unit.loglik(_nile())) / n
    return noise, constant - n * (np.log(noise) + 1) / 2


def smoothing_matrix(ratio: float) -> Array:
    """The smoother as GLS: the smoothed levels are this times the data, with variance H times it."""
    differences = np.diff(np.eye(len(_YEARS)), axis=0)
    return np.linalg.inv(np.eye(len(_YEARS)) + differences.T @ differences / ratio)


@explorer(
    "Predict, then update",
    year=Slider("Year", 1872, 1915, step=1, value=1899),
    ratio=Slider("Signal-to-noise ratio q", values=[0.01, 0.1, 0.5, 2], value=0.1),
    stage=Choice("Stage", {"Predict": "predict", "Observe": "observe", "Update": "update"}, value="update"),
)
def one_step(year: int, ratio: float, stage: str) -> list[Panel | Readout]:
    """One year of the Kalman filter on the Nile, with H = 15,099 and Q = qH. Last year's law spreads into a
    prediction; the new observation supplies a likelihood; their product is the updated law."""
    t, law, s = int(year) - 1871, _filtered(ratio), np.linspace(350, 1500, 231)
    mean, se, ahead = law.mean[:, 0], law.se[:, 0], law.predicted_cov[t, 0, 0]
    seen, done = stage != "predict", stage == "update"

    def density(centre: float, spread: float, shown: bool = True) -> Array:
        return np.asarray(1000 * stats.norm.pdf(s, centre, spread) * (1 if shown else np.nan))

    return [
        Panel(
            "What we believe about the level",
            Line(s, density(mean[t - 1], se[t - 1]), label="last year", colour="grey", dash="dotted"),
            Line(s, density(mean[t - 1], np.sqrt(ahead)), label="predicted", colour="green", dash="dashed"),
            Line(s, density(_nile()[t], np.sqrt(_NOISE), seen), label="likelihood", colour="orange"),
            Line(s, density(mean[t], se[t], done), label="updated", colour="blue"),
            x=Axis("level", 350, 1500),
            y=Axis("density × 1,000", 0, 11),
        ),
        Panel(
            "The record so far",
            Points(_YEARS[: t + seen], _nile()[: t + seen], label="flow", colour="orange"),
            Line(_YEARS[: t + done], mean[: t + done], label="filtered level", colour="blue"),
            x=Axis("year", 1870, 1916, ticks={year: str(year) for year in range(1870, 1911, 10)}),
            y=Axis("flow", 350, 1500),
        ),
        Readout("Gain K", ahead / (ahead + _NOISE), ".2f"),
        Readout("Forecast error v", _whole(law.errors[t]) if seen else "not yet"),
        Readout("Revision Kv", _whole(mean[t] - mean[t - 1]) if done else "not yet"),
    ]


@explorer("The signal-to-noise ratio", ratio=Slider("Signal-to-noise ratio q", values=_RATIOS, value=0.1))
def signal_to_noise(ratio: float) -> list[Panel | Readout]:
    """The level of the Nile at each q = Q/H, with H at its best value given q: the estimates with the
    smoother's 95% band, the weight of each year in the smoothed level of 1920, and the likelihood."""
    noise, height = profile(ratio)
    smoother, filtered = smoothing_matrix(ratio), _filtered(ratio)
    level, margin = smoother @ _nile(), 1.96 * np.sqrt(noise * smoother.diagonal())
    weights = smoother[1920 - 1871]
    return [
        Panel(
            "The level of the Nile",
            Band(_YEARS, level - margin, level + margin, colour="blue"),
            Points(_YEARS, _nile(), label="flow", colour="grey"),
            Line(_YEARS, filtered.mean[:, 0], label="filtered", colour="orange"),
            Line(_YEARS, level, label="smoothed", colour="blue"),
            x=Axis("year", 1870, 1971, ticks=_YEAR_TICKS),
            y=Axis("flow", 400, 1450),
            wide=True,
        ),
        Panel(
            "Weights for 1920",
            Stems(_YEARS[34:65] - 1920, weights[34:65], colour="blue"),
            x=Axis("years from 1920", -15.5, 15.5),
            y=Axis("weight", 0, 1),
        ),
        Panel(
            "Profile likelihood",
            Line(np.array(_RATIOS), np.array([profile(q)[1] for q in _RATIOS]), colour="grey"),
            Points([ratio], [height], colour="red"),
            x=Axis("q", 0.0001, 100, log=True),
            y=Axis("log-likelihood", -654, -631),
        ),
        Readout("Gain in 1970", filtered.cov[-1, 0, 0] / _NOISE, ".2f"),
        Readout("Log-likelihood", height, ".1f"),
    ]
