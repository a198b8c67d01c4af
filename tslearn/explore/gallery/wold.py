"""Explorers for the chapter on the Wold decomposition and invertibility."""

from functools import cache

import numpy as np

from tslearn.core.arguments import Array
from tslearn.explore import Axis, Band, Choice, HLine, Line, Panel, Points, Readout, Slider, Stems, explorer
from tslearn.processes.approximation import Approximation, ar_approximation, ma_approximation
from tslearn.processes.arma import ARMA
from tslearn.processes.shocks import recover_shocks

_LAGS = np.arange(4)
_OMEGA = np.linspace(0, np.pi, 61)
_CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 91))
_THETAS = np.linspace(-2.5, 2.5, 101).round(2)
_DATES = np.arange(1, 25)
_MARGIN = 1000  # observations on each side of the dates shown, so that the ends of the sample play no part
_ORDERS = np.arange(13)
_FACTORS = [-2.0, -1.25, -0.8, -0.5, 0.0, 0.5, 0.8, 1.25, 2.0]
_USING = Choice("Recover shocks from", {"the past": "past", "the future": "future", "both": "both"})


@cache
def _shocks() -> Array:
    return np.random.default_rng(4).standard_normal(2 * _MARGIN + len(_DATES))


def _unit_variance_ma(theta: float) -> ARMA:
    return ARMA(ma=[theta], sigma2=1 / (1 + theta**2))


def _revealed(theta: Array, using: str) -> Array:
    """The R² of an MA(1)'s shock on the infinite past, the infinite future, or both."""
    if using == "both":
        return np.ones_like(theta)
    return 1 / np.maximum(theta**2, 1) if using == "past" else np.minimum(theta**2, 1)


def _root_panel(theta: float) -> Panel:
    root, twin_root = (-1 / theta, -theta) if theta else (np.nan, np.nan)
    upper = _CIRCLE[45::-1]
    return Panel(
        "Mirror-image roots",
        Band(upper.real, -upper.imag, upper.imag, colour="grey"),
        Line(_CIRCLE.real, _CIRCLE.imag, colour="grey"),
        HLine(0),
        Points(root, 0, label="model", colour="blue"),
        Points(twin_root, 0, label="twin", colour="orange"),
        x=Axis("real part of z", -2.7, 2.7),
        y=Axis("imaginary part", -1.3, 1.3, ticks=[-1, 0, 1]),
        square=True,
    )


def _twin_panels(theta: float) -> list[Panel]:
    """Responses, autocovariances and spectra. White noise has no twin, so none is drawn at θ = 0."""
    model = _unit_variance_ma(theta)
    twin, shown = (_unit_variance_ma(1 / theta), 1.0) if theta else (model, np.nan)
    lag_ticks = _LAGS.tolist()
    return [
        Panel(
            "Different responses",
            HLine(0),
            Stems(_LAGS, model.sigma2**0.5 * model.impulse_response(3), label="model", colour="blue"),
            Stems(_LAGS, shown * twin.sigma2**0.5 * twin.impulse_response(3), label="twin", colour="orange"),
            x=Axis("periods after shock", -0.5, 3.5, ticks=lag_ticks),
            y=Axis("response to 1 s.d.", -1.1, 1.1),
        ),
        Panel(
            "Same autocovariances",
            HLine(0),
            Stems(_LAGS, model.autocovariance(3), label="model", colour="blue"),
            Stems(_LAGS, shown * twin.autocovariance(3), label="twin", colour="orange"),
            x=Axis("lag j", -0.5, 3.5, ticks=lag_ticks),
            y=Axis("autocovariance", -0.6, 1.1),
        ),
        Panel(
            "Same spectrum",
            Line(_OMEGA, model.spectrum(_OMEGA), label="model", colour="blue"),
            Points(_OMEGA[::5], shown * twin.spectrum(_OMEGA[::5]), label="twin", colour="orange"),
            x=Axis("frequency ω", -0.08, np.pi + 0.08, ticks={0: "0", np.pi / 2: "π/2", np.pi: "π"}),
            y=Axis("S(ω)", -0.01, 0.34, ticks=[0, 0.1, 0.2, 0.3]),
        ),
    ]


def _shock_panel(model: ARMA, using: str) -> Panel:
    shocks, shown = _shocks(), slice(_MARGIN, _MARGIN + len(_DATES))
    y = np.convolve(shocks, model.ma_polynomial)[: len(shocks)]
    return Panel(
        "The model's shocks",
        HLine(0),
        Stems(_DATES, shocks[shown], label="true", colour="blue"),
        Line(_DATES, recover_shocks(y, model, using)[shown], label="recovered", colour="red"),
        x=Axis("date t", 0, len(_DATES) + 1),
        y=Axis("shock, in s.d.", -3, 3),
    )


def _revealed_panel(theta: float, using: str) -> Panel:
    return Panel(
        "How much is revealed",
        Band([-2.6, -1], -0.05, 1.08, colour="grey"),
        Band([1, 2.6], -0.05, 1.08, colour="grey"),
        Line(_THETAS, _revealed(_THETAS, "past"), label="past", colour="ink"),
        Line(_THETAS, _revealed(_THETAS, "future"), label="future", colour="green", dash="dashed"),
        Points(theta, _revealed(np.array(theta), using), colour="red"),
        x=Axis("θ (grey: root inside)", -2.6, 2.6),
        y=Axis("R²", -0.05, 1.08, ticks=[0, 0.5, 1]),
    )


@explorer(
    "An MA(1) and its twin",
    theta=Slider("MA coefficient θ", -2.5, 2.5, step=0.05, value=0.5),
    using=_USING,
)
def ma_twins(theta: float, using: str) -> list[Panel | Readout]:
    """The model yₜ = εₜ + θεₜ₋₁ and its twin with coefficient 1/θ, each scaled to variance 1. Their roots
    and responses differ, and their autocovariances and spectra do not. The red line is the best linear
    estimate of the model's shocks from yₜ and its past, from its future, or from both. As θ nears zero, the
    model's root, −1/θ, leaves the picture.
    """
    responses, autocovariances, spectra = _twin_panels(theta)
    place = "outside" if abs(theta) < 1 else "on the circle" if abs(theta) == 1 else "inside"
    return [
        _root_panel(theta),
        _shock_panel(ARMA(ma=[theta]), using),
        autocovariances,
        spectra,
        responses,
        _revealed_panel(theta, using),
        Readout("Model's root", place if theta else "none"),
        Readout("Twin's coefficient", 1 / theta if theta else "no twin", ".2f"),
        Readout("ρ₁ of both", theta / (1 + theta**2), ".3f"),
        Readout("Shock revealed (R²)", float(_revealed(np.array(theta), using)), ".0%"),
    ]


@cache
def _recovered_from_a_spike(model: ARMA, using: str) -> Array:
    return np.asarray(recover_shocks(np.eye(1, 401, 200)[0], model, using))


def _recovery_weights(model: ARMA, using: str, offsets: Array) -> Array:
    """The weight on yₜ₊ⱼ in the estimate of εₜ, read off from a series that is 1 at a single date."""
    return _recovered_from_a_spike(model, using)[200 - offsets]


@explorer(
    "Where an MA(2) hides its shocks",
    a=Slider("First factor, a", values=_FACTORS, value=0.5),
    b=Slider("Second factor, b", values=_FACTORS, value=0.8),
    using=_USING,
)
def hidden_shocks(a: float, b: float, using: str) -> list[Panel | Readout]:
    """The model yₜ = (1 + aL)(1 + bL)εₜ, with roots −1/a and −1/b. The first panel shows the weight that the
    best linear estimate of εₜ puts on each observation, relative to the largest, and the second how close
    that estimate comes.
    """
    model, offsets = ARMA(ma=[a + b, a * b]), np.arange(-10, 11)
    # The estimate is a projection, so its R² is its covariance with εₜ, which only yₜ, yₜ₊₁, yₜ₊₂ carry.
    revealed = {s: _recovery_weights(model, s, np.arange(3)) @ model.ma_polynomial for s in _USING.values}
    weights = _recovery_weights(model, using, offsets)
    return [
        Panel(
            "Weights in the estimate of εₜ",
            Band([0.5, 11], -1.1, 1.1, colour="grey", label="the future"),
            HLine(0),
            Stems(offsets, weights / (np.abs(weights).max() or 1), colour="red"),
            x=Axis("date of the observation, less t", -11, 11),
            y=Axis("relative weight", -1.1, 1.1),
        ),
        _shock_panel(model, using),
        Readout("Roots inside the circle", (abs(a) > 1) + (abs(b) > 1), "d"),
        *(
            Readout(f"R² from {text}", float(abs(revealed[s])), ".0%")
            for text, s in zip(_USING.texts, _USING.values, strict=True)
        ),
    ]


@cache
def _approximations(phi: float, theta: float, order: int) -> tuple[Approximation, Approximation]:
    process = ARMA(ar=[phi], ma=[theta])
    return ar_approximation(process, order), ma_approximation(process, order)


@explorer(
    "How many lags are enough?",
    phi=Slider("AR coefficient φ", values=[-0.8, -0.5, 0.0, 0.3, 0.5, 0.7, 0.8, 0.9], value=0.8),
    theta=Slider("MA coefficient θ", -1.0, 1.0, step=0.1, value=0.5),
    order=Slider("Order n", values=[1, 2, 3, 4, 6, 8, 10, 12], value=2),
)
def truncation_error(phi: float, theta: float, order: int) -> list[Panel | Readout]:
    """An ARMA(1, 1) with σ² = 1, approximated by its best AR(n) and by its Wold form cut after n lags.
    The first panel has the mean squared error of each at every order; an error of zero is off the logarithmic
    scale. The second has the responses that the two approximations of order n imply.
    """
    ar_errors, ma_errors = (np.where(a.mse > 0, a.mse, np.nan) for a in _approximations(phi, theta, 12))
    ar, ma = _approximations(phi, theta, order)
    horizons = np.arange(17)
    return [
        Panel(
            "Error of the approximation",
            Line(_ORDERS, ar_errors, label="AR(n)", colour="orange"),
            Line(_ORDERS, ma_errors, label="MA(n)", colour="green", dash="dashed"),
            Points(order, ar_errors[order], colour="orange"),
            Points(order, ma_errors[order], colour="green"),
            x=Axis("order n", 0, 12.4),
            y=Axis("mean squared error", 1e-6, 30, log=True),
        ),
        Panel(
            "Response to an innovation",
            HLine(0),
            Stems(horizons, ARMA(ar=[phi], ma=[theta]).impulse_response(16), label="true", colour="blue"),
            Line(horizons, ar.model.impulse_response(16), label="AR(n)", colour="orange"),
            Line(horizons, ma.model.impulse_response(16), label="MA(n)", colour="green", dash="dashed"),
            x=Axis("horizon j", -0.5, 16.5),
            y=Axis("ψⱼ", -2, 2.2),
        ),
        Readout("Error of AR(n)", ar.mse[-1], ".4f"),
        Readout("Error of MA(n)", ma.mse[-1], ".4f"),
    ]
