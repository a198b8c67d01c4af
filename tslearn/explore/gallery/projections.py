"""Explorers for chapter 22: the bias and variance of projections and VARs, and instruments that fail."""

from functools import cache

import numpy as np
from scipy import signal

from tslearn.core.arguments import Array
from tslearn.explore import Axis, Band, HLine, Line, Panel, Readout, Slider, explorer
from tslearn.structural.recursions import lag_coefficients, ma_coefficients

_HORIZON, _REPS, _BURN = 12, 300, 40
_PAST = 60  # lags of the shocks that a population calculation keeps


@cache
def _noise(n: int) -> Array:
    return np.random.default_rng(22).normal(size=(2, _REPS, _BURN + n + _HORIZON))


def _filtered(x: Array, echo: float) -> Array:
    return signal.lfilter([1, 0, 0, 0, echo], [1, -0.7], x)


def _estimates(echo: float, lags: int, n: int) -> tuple[Array, Array]:
    """Projection and VAR estimates, (reps, horizon + 1). Every regression has the same n − lags rows."""
    shock, other = _noise(n)
    x, y = shock[:, _BURN:], (_filtered(shock, echo) + _filtered(other, 0))[:, _BURN:]
    past = [series[:, lags - j : n - j] for j in range(1, lags + 1) for series in (x, y)]
    leads = [y[:, lags + h : n + h] for h in range(_HORIZON + 1)]
    columns = np.stack([np.ones_like(past[0]), *past, x[:, lags:n], *leads], axis=1)
    # One matrix of cross products serves all the regressions. Remove the constant and the lags first.
    m = 1 + 2 * lags
    products = columns[:, : m + 1] @ columns.mT
    beta = np.linalg.solve(products[:, :m, :m], products[:, :m, m:])
    with_x = products[:, m, m:] - (products[:, m:, :m] @ beta)[:, 0]
    projection = with_x[:, 1:] / with_x[:, :1]
    psi = ma_coefficients(lag_coefficients(beta[..., :2], lags), _HORIZON)
    return projection, psi[..., 1, 0] + psi[..., 1, 1] * projection[:, :1]


@explorer(
    "Bias against variance",
    echo=Slider("Delayed effect b", values=[0, 0.1, 0.25, 0.5, 1], value=0),
    lags=Slider("Lags p", values=[1, 2, 4, 8], value=1),
    n=Slider("Sample size T", values=[100, 300], value=100),
)
def projection_or_var(echo: float, lags: int, n: int) -> list[Panel | Readout]:
    """Means and 90% ranges of two estimators of the response of yₜ = 0.7yₜ₋₁ + xₜ + bxₜ₋₄ + eₜ to an observed
    shock xₜ, over 300 samples, and their root mean squared errors."""
    h = np.arange(_HORIZON + 1)
    truth, estimates = _filtered(1.0 * (h == 0), echo), _estimates(echo, lags, n)
    errors = [np.sqrt(((draws - truth) ** 2).mean(axis=0)) for draws in estimates]
    styles, across = [("Projection", "blue"), ("VAR", "orange")], Axis("horizon h", 0, _HORIZON)
    panels = [
        Panel(
            name,
            Band(h, *np.quantile(draws, [0.05, 0.95], axis=0), colour=colour),
            Line(h, draws.mean(axis=0), label="mean", colour=colour),
            Line(h, truth, label="truth", colour="ink", dash="dashed"),
            HLine(0),
            x=across,
            y=Axis("response", -0.7, 1.7),
        )
        for draws, (name, colour) in zip(estimates, styles, strict=True)
    ]
    lines = [Line(h, e, label=name, colour=colour) for e, (name, colour) in zip(errors, styles, strict=True)]
    return [
        *panels,
        Panel("Root mean squared error", *lines, x=across, y=Axis("error", 0, 1.1)),
        Readout("Projection's error at h = 6", errors[0][6], ".2f"),
        Readout("VAR's error at h = 6", errors[1][6], ".2f"),
    ]


def _economy(past: float, future: float, noise: float) -> Array:
    """The loadings of (x, y, z) at dates −8 to 12 on the shocks (η₁, η₂, measurement error, noise in z)."""
    dates = _PAST + _HORIZON + 2
    first, second, error, own = np.eye(4 * dates).reshape(4, dates, -1)
    x = signal.lfilter([1], [1, -0.6], first + second, axis=0)
    y = signal.lfilter([1], [1, -0.7], 2 * second - 0.5 * x, axis=0)
    z = first + own
    z[1:] += past * second[:-1]
    z[:-1] += future * second[1:]
    return np.stack([x, y + noise * error, z], axis=1)[_PAST - 8 : -1]


def population_responses(past: float, future: float, noise: float) -> dict[str, Array]:
    """What each estimator of the response of y tends to. Covariances are inner products of loadings."""
    series = _economy(past, future, noise)
    (x, _, z), leads, history = series[8], series[8:, 1], series[7::-1]
    controls, own_lags = history.reshape(24, -1).T, history[:, :2].reshape(16, -1).T
    purged = z - controls @ np.linalg.lstsq(controls, z)[0]
    beta = np.linalg.lstsq(own_lags, series[8, :2].T)[0]
    gamma = (series[8, :2] - beta.T @ own_lags.T) @ z
    psi = ma_coefficients(beta.reshape(8, 2, 2).mT, _HORIZON)
    return {
        "truth": leads[:, _PAST],
        "LP-IV": leads @ z / (x @ z),
        "LP-IV with controls": leads @ purged / (x @ purged),
        "SVAR-IV": psi[:, 1] @ gamma / gamma[0],
    }


@explorer(
    "When an instrument is not quite clean",
    past=Slider("Weight on yesterday's other shock", 0.0, 1.0, step=0.2, value=0.0),
    future=Slider("Weight on tomorrow's other shock", values=[0, 0.2, 0.4], value=0),
    noise=Slider("Measurement error in y, s.d.", values=[0, 1, 2, 4], value=0),
)
def lead_lag(past: float, future: float, noise: float) -> list[Panel | Readout]:
    """The response of output y to a policy shock, and what three estimators find in an infinite sample.
    Measurement error makes the shocks non-invertible. The controls and the VAR have eight lags."""
    paths, h = population_responses(past, future, noise), np.arange(_HORIZON + 1)
    truth = paths.pop("truth")
    panels = [
        Panel(
            name,
            Line(h, path, label="limit", colour=colour),
            Line(h, truth, label="truth", colour="ink", dash="dashed"),
            HLine(0),
            x=Axis("horizon h", 0, _HORIZON),
            y=Axis("response of y", -0.9, 0.4),
        )
        for (name, path), colour in zip(paths.items(), ["blue", "green", "orange"], strict=True)
    ]
    gaps = (
        Readout(f"Largest error, {name}", np.abs(path - truth).max(), ".2f") for name, path in paths.items()
    )
    return [*panels, *gaps]
