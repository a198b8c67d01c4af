"""Explorers for chapter 28: more series restore invertibility, and factors in a monetary VAR."""

from functools import cache

import numpy as np
import pandas as pd

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import Axis, Choice, HLine, Line, Panel, Readout, Slider, Stems, VLine, explorer
from tslearn.latent.factor_rules import Augmented
from tslearn.structural.recursions import estimate_var, ma_coefficients

_SMALL = ["INDPRO", "CPIAUCSL", "FEDFUNDS"]
_SPANS = {"1960–2007": "1960-03", "1984–2007": "1984-01"}


def shock_share(theta: float, precision: Array | float) -> Array:
    """R² of ηₜ on current and past values of ηₜ + θηₜ₋₁ and of ηₜ + noise of variance 1/precision."""
    return np.asarray(1 - (1 - 1 / max(theta**2, 1)) / (1 + precision))


@explorer(
    "More series restore invertibility",
    width=Slider("Indicators N", values=[0, 1, 2, 5, 10, 20, 50, 100, 200], value=0),
    theta=Slider("Delayed effect θ", 0.5, 3.0, step=0.25, value=2.0),
    noise=Slider("Noise s.d. σ of an indicator", values=[1, 2, 3, 5], value=3),
)
def invertibility(width: int, theta: float, noise: float) -> list[Panel | Readout]:
    """Output is ηₜ + θηₜ₋₁, and each of N indicators is ηₜ plus noise. The VAR has unlimited data and lags,
    and its shock is the best estimate of ηₜ that its errors allow, scaled to have variance 1."""
    share, widths = float(shock_share(theta, width / noise**2)), np.arange(201)
    found = [1 / np.sqrt(share), theta * np.sqrt(share), 0, 0]
    return [
        Panel(
            "Response of output",
            Stems(np.arange(4), [1, theta, 0, 0], label="true", colour="grey"),
            Stems(np.arange(4), found, label="from the VAR", colour="blue"),
            x=Axis("horizon h", -0.5, 3.5, ticks=[0, 1, 2, 3]),
            y=Axis("response", 0, 3.2),
        ),
        Panel(
            "Share of the shock recovered",
            Line(widths, shock_share(theta, widths / noise**2)),
            VLine(width),
            x=Axis("indicators N", -3, 203),
            y=Axis("R²", 0, 1.05),
        ),
        Readout("R² of the shock", share, ".2f"),
        Readout("Impact found (true: 1)", found[0], ".2f"),
    ]


@cache
def _panel() -> tuple[pd.DataFrame, list[str]]:
    """The chapter's panel, with prices as inflation and interest rates in levels, and its slow series."""
    about = ts.load("fred_md_2026_08_codes")
    codes = about["tcode"].replace(6, 5)
    codes[["FEDFUNDS", "CP3Mx", "TB3MS", "TB6MS", "GS1", "GS5", "GS10", "UNRATE", "CUMFNS"]] = 1
    panel = ts.apply_tcodes(ts.load("fred_md_2026_08"), codes) * np.where(codes >= 4, 100, 1)
    panel = panel.loc["1960-03":"2007-12"].dropna(axis=1)
    slow = about.index[about["group"].isin(["output_income", "labor", "prices"])]
    return panel, list(slow.drop(["OILPRICEx", "PPICMM"]))


@cache
def _variables(n_factors: int, start: str) -> tuple[Array, Array]:
    """The VAR's variables, and the three series' loadings on them. No factors means the small VAR."""
    panel, slow = _panel()
    x, place = panel.loc[start:].to_numpy(), panel.columns.get_indexer
    three = place(_SMALL)
    if not n_factors:
        return x[:, three], np.eye(3)
    variables, loadings = Augmented(n_factors, [three[-1]], list(place(slow))).extract(x)
    return variables, loadings[three]


@cache
def _responses(n_factors: int, lags: int, start: str) -> Array:
    """Output, prices and the funds rate after a rise of 0.25 in the rate, which is ordered last."""
    variables, loadings = _variables(n_factors, start)
    coefs = estimate_var(variables, lags, np.ones((len(variables), 1)))[0]
    paths = 0.25 * ma_coefficients(coefs, 48)[..., -1] @ loadings.T
    return np.column_stack([paths[:, :2].cumsum(axis=0), paths[:, 2]])


@explorer(
    "Factors and the price puzzle",
    n_factors=Slider("Latent factors r", 1, 8, step=1, value=1),
    lags=Slider("Lags p", values=[3, 7, 13], value=13),
    start=Choice("Sample", _SPANS, value="1960-03"),
)
def price_puzzle(n_factors: int, lags: int, start: str) -> list[Panel | Readout]:
    """Point estimates of the responses to a rise of 0.25 points in the funds rate, ordered last: in a FAVAR
    on FRED-MD, and in a VAR of production growth, inflation and the funds rate alone."""
    favar, small, months = _responses(n_factors, lags, start), _responses(0, lags, start), np.arange(49)
    axes = {
        "Industrial production": Axis("percent", -1.1, 0.3),
        "Consumer prices": Axis("percent", -0.3, 0.5),
        "Funds rate": Axis("points", -0.3, 0.5),
    }
    panels = [
        Panel(
            title,
            Line(months, favar[:, j], label="FAVAR", colour="blue"),
            Line(months, small[:, j], label="small VAR", colour="orange", dash="dashed"),
            HLine(0),
            x=Axis("months", 0, 48, ticks=[0, 12, 24, 36, 48]),
            y=axis,
        )
        for j, (title, axis) in enumerate(axes.items())
    ]
    return [
        *panels,
        Readout("Prices at 48 months, FAVAR", favar[48, 1], ".2f"),
        Readout("Prices at 48 months, small VAR", small[48, 1], ".2f"),
    ]
