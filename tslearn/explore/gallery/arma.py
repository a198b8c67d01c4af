"""Explorers for chapter 2: the ARMA(1, 1), and the triangle of stationary AR(2) models."""

import numpy as np

import tslearn as ts
from tslearn.explore import Axis, HLine, Line, Panel, Points, Readout, Slider, Stems, explorer

_LAGS = np.arange(21)
_LAG_AXIS = Axis("lag j", -0.5, 20.5)


@explorer(
    "Two coefficients, three views",
    phi=Slider("AR coefficient φ", -0.9, 0.9, step=0.1, value=0.8),
    theta=Slider("MA coefficient θ", -1.0, 1.0, step=0.1, value=0.0),
)
def first_order(phi: float, theta: float) -> list[Panel | Readout]:
    """An ARMA(1, 1) with shocks of variance 1: a path, always from the same random draws, the response to
    one shock, and the exact autocorrelations."""
    process = ts.ARMA(ar=[phi], ma=[theta])
    rho = process.autocorrelation(20)
    return [
        Panel(
            "A path",
            HLine(0),
            Line(np.arange(1, 101), process.simulate(100, rng=2), colour="blue"),
            x=Axis("date t", 0, 101),
            y=Axis("yₜ", -11, 11),
            wide=True,
        ),
        Panel(
            "Impulse response",
            HLine(0),
            Stems(_LAGS, process.impulse_response(20), colour="orange"),
            x=_LAG_AXIS,
            y=Axis("ψⱼ", -2, 2),
        ),
        Panel(
            "Autocorrelations",
            HLine(0),
            Stems(_LAGS, rho, colour="green"),
            x=_LAG_AXIS,
            y=Axis("ρⱼ", -1.05, 1.05),
        ),
        Readout("Variance γ₀", process.autocovariance(0)[0], ".2f"),
        Readout("ρ₁", rho[1], ".2f"),
        Readout("Total response ψ(1)", (1 + theta) / (1 - phi), ".2f"),
    ]


@explorer(
    "The AR(2) triangle",
    phi1=Slider("φ₁", -2.0, 2.0, step=0.1, value=0.5),
    phi2=Slider("φ₂", -1.0, 1.0, step=0.1, value=0.3),
)
def triangle(phi1: float, phi2: float) -> list[Panel | Readout]:
    """An AR(2) is stationary inside the triangle, where both inverse roots are inside the unit circle. Below
    the parabola they are complex and the response swings. Outside the triangle there are no
    autocorrelations to show."""
    process = ts.ARMA(ar=[phi1, phi2])
    values = np.zeros(2, dtype=complex)
    found = 1 / process.ar_roots
    values[: len(found)] = found
    stationary, angle = process.is_stationary, abs(np.angle(values[0]))
    across, round_circle = np.linspace(-2, 2, 81), np.linspace(0, 2 * np.pi, 121)
    return [
        Panel(
            "Coefficients",
            Line([-2, 0, 2, -2], [-1, 1, -1, -1], colour="ink"),
            Line(across, -(across**2) / 4, colour="grey", dash="dashed"),
            Points([phi1], [phi2], colour="red"),
            x=Axis("φ₁", -2.2, 2.2),
            y=Axis("φ₂", -1.2, 1.2),
        ),
        Panel(
            "Inverse roots λ",
            Line(np.cos(round_circle), np.sin(round_circle), colour="ink"),
            Points(values.real, values.imag, colour="red"),
            x=Axis("real part", -2.6, 2.6),
            y=Axis("imaginary part", -1.4, 1.4, ticks=[-1, 0, 1]),
            square=True,
        ),
        Panel(
            "Impulse response",
            HLine(0),
            Stems(_LAGS, process.impulse_response(20), colour="orange"),
            x=_LAG_AXIS,
            y=Axis("ψⱼ", -3, 3),
        ),
        Panel(
            "Autocorrelations",
            HLine(0),
            Stems(_LAGS, process.autocorrelation(20) if stationary else np.full(21, np.nan), colour="green"),
            x=_LAG_AXIS,
            y=Axis("ρⱼ", -1.05, 1.05),
        ),
        Readout("Stationary", "yes" if stationary else "no"),
        Readout("Largest |λ|", abs(values[0]), ".2f"),
        Readout("Period", f"{2 * np.pi / angle:.1f}" if values[0].imag else "real roots"),
    ]
