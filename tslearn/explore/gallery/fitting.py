"""Explorers for chapter 10: optimiser paths, AIC against BIC, and the lasso."""

from functools import cache

import numpy as np
from contourpy import contour_generator
from scipy import signal

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.core.least_squares import lag_matrix
from tslearn.estimation.sparse import LassoPath
from tslearn.explore import Axis, Choice, HLine, Line, Panel, Points, Readout, Slider, Stems, VLine, explorer
from tslearn.explore.gallery._shared import autoregress

_MAX_STEPS = 25
_MAX_LAG = 6
_ORDERS = np.arange(_MAX_LAG + 1)
_REPS = 500
_BURN_IN = 100  # the slowest root, at φ₂ = 0.4, leaves 0.93¹⁰⁰ < 0.001 of the start
_STARTS = [-0.8, -0.4, 0.0, 0.4, 0.8]
_SEASONAL = np.array([0.5, 0, 0, 0.5, -0.25, 0, 0, 0, 0, 0, 0, 0])


def conditional_terms(point: Array, y: Array) -> Array:
    """ℓₜ of an ARMA(1, 1) with σ² = 1 and y₀ = ε₀ = 0, less a constant."""
    return -(signal.lfilter([1, -point[0]], [1, point[1]], y) ** 2) / 2


@cache
def _surface(true_ma: float) -> tuple[Array, float, Array]:
    """The sample, the height of its likelihood's highest peak, and contours below that."""
    y, grid = ts.ARMA([0.5], [true_ma]).simulate(200, rng=10), np.linspace(-0.99, 0.99, 100)
    filtered = np.array([signal.lfilter([1], [1, theta], y) for theta in grid])
    now, before = filtered, np.pad(filtered[:, :-1], ((0, 0), (1, 0)))
    a, b, c = (np.vecdot(u, v)[:, None] for u, v in ((now, now), (now, before), (before, before)))
    heights = -(a - 2 * b * grid + c * grid**2) / 2  # the sum of squares is quadratic in φ
    row, column = np.unravel_index(heights.argmax(), heights.shape)
    top = ts.maximise(lambda point: conditional_terms(point, y), grid[[column, row]]).loglik
    contours, gap = contour_generator(grid, grid, heights), np.full((1, 2), np.nan)
    lines = [np.asarray(line) for drop in (0.5, 2, 6, 20, 60, 180) for line in contours.lines(top - drop)]
    return y, top, np.vstack([piece for line in lines for piece in (line, gap)])


@explorer(
    "Two ways up a likelihood",
    phi=Slider("Starting φ", values=_STARTS, value=-0.4),
    theta=Slider("Starting θ", values=_STARTS, value=0.0),
    true_ma=Choice("True roots", {"Far apart": 0.4, "Nearly cancelling": -0.4}, value=0.4),
)
def optimiser_paths(phi: float, theta: float, true_ma: float) -> list[Panel | Readout]:
    """Up to 25 steps of Newton's method and of BHHH on the conditional likelihood of 200 observations of an
    ARMA(1, 1). The truth is φ = 0.5 with θ = 0.4, or with θ = −0.4."""
    y, top, contours = _surface(true_ma)
    paths, gaps, readouts = [], [], []
    for name, colour in {"Newton": "blue", "BHHH": "orange"}.items():
        fit = ts.maximise(lambda point: conditional_terms(point, y), [phi, theta], name, max_iter=_MAX_STEPS)
        gap = np.maximum(top - fit.path_loglik, 1e-8)
        paths += [Line(*fit.path.T, label=name, colour=colour), Points(*fit.path.T, colour=colour)]
        gaps.append(Line(np.arange(len(gap)), gap, label=name, colour=colour))
        ending = "not converged" if not fit.converged else "highest peak" if gap[-1] < 1e-3 else "lower peak"
        readouts += [Readout(f"{name}: steps", len(gap) - 1, ".0f"), Readout(f"{name}: end", ending)]
    ticks = {1e-8: "10⁻⁸", 1e-6: "10⁻⁶", 1e-4: "10⁻⁴", 1e-2: "0.01", 1.0: "1", 100.0: "100"}
    return [
        Panel(
            "Contours of the log-likelihood",
            Line(*contours.T, colour="grey"),
            *paths,
            x=Axis("φ", -1.1, 1.1),
            y=Axis("θ", -1.1, 1.1),
        ),
        Panel(
            "What is left to climb",
            *gaps,
            x=Axis("step", 0, _MAX_STEPS),
            y=Axis("max ℓ − ℓ", 5e-9, 1e4, log=True, ticks=ticks),
        ),
        *readouts,
    ]


@cache
def _shocks() -> Array:
    return np.random.default_rng(10).standard_normal((_BURN_IN + 1000 + _MAX_LAG, _REPS))


@cache
def ar2_samples(second: float) -> Array:
    """An AR(2) with φ₁ = 0.5 in each row, always from the same shocks."""
    return np.ascontiguousarray(autoregress(_shocks(), 0.5, second)[_BURN_IN:].T)


def criteria(y: Array) -> tuple[Array, Array]:
    """T × AIC and T × BIC of each row at each order, as from `select_lags`, but by sums of products."""
    n = y.shape[1] - _MAX_LAG
    columns = [y[:, _MAX_LAG - j :][:, :n] for j in (*range(1, _MAX_LAG + 1), 0)]
    products = np.zeros((len(y), _MAX_LAG + 1, _MAX_LAG + 1))
    for i, j in zip(*np.tril_indices(_MAX_LAG + 1), strict=True):
        products[:, i, j] = np.vecdot(columns[i], columns[j])
    # The factor's last row splits Σy² into what each further lag explains, and the residual.
    pieces = np.linalg.cholesky(products)[:, -1] ** 2
    fit = n * np.log(pieces[:, ::-1].cumsum(axis=1)[:, ::-1] / n)
    return fit + 2 * _ORDERS, fit + np.log(n) * _ORDERS


@explorer(
    "AIC against BIC",
    n=Slider("Sample size T", values=[30, 60, 125, 250, 500, 1000], value=125),
    second=Slider("Coefficient φ₂", values=[0.0, 0.1, 0.2, 0.3, 0.4], value=0.2),
)
def aic_and_bic(n: int, second: float) -> list[Panel | Readout]:
    """The order chosen, from 0 to 6, in 500 samples from an AR(2) with φ₁ = 0.5 and a known mean, and the
    criteria in the first of those samples."""
    both, truth = criteria(ar2_samples(second)[:, : n + _MAX_LAG]), 2 if second else 1
    aic, bic = (np.bincount(values.argmin(axis=1), minlength=len(_ORDERS)) / _REPS for values in both)
    first_aic, first_bic = (values[0] - values[0].min() for values in both)
    return [
        Panel(
            "Many samples",
            Stems(_ORDERS, aic, label="AIC", colour="orange"),
            Stems(_ORDERS, bic, label="BIC", colour="blue"),
            VLine(truth, label="true order", dash="dashed"),
            x=Axis("order chosen", -0.5, 6.5),
            y=Axis("share of samples", 0, 1.05),
        ),
        Panel(
            "One sample",
            Line(_ORDERS, first_aic, label="AIC", colour="orange", dash="dashed"),
            Line(_ORDERS, first_bic, label="BIC", colour="blue"),
            x=Axis("order p", -0.5, 6.5),
            y=Axis("T × (IC − least IC)", -1, 35),
        ),
        Readout("AIC too short", aic[:truth].sum(), ".0%"),
        Readout("AIC too long", aic[truth + 1 :].sum(), ".0%"),
        Readout("BIC too short", bic[:truth].sum(), ".0%"),
        Readout("BIC too long", bic[truth + 1 :].sum(), ".0%"),
    ]


@cache
def _path(n: int, adaptive: bool) -> LassoPath:
    y = ts.ARMA(ar=_SEASONAL).simulate(1012, rng=10)[: n + 12, None]
    return ts.lasso_path(y[12:], lag_matrix(y, 12), adaptive)


@explorer(
    "The lasso path",
    share=Slider(
        "Penalty λ/λmax", values=[0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0], value=0.2
    ),
    n=Slider("Sample size T", values=[100, 300, 1000], value=300),
    adaptive=Choice("Weights", {"Equal": False, "Adaptive": True}, value=False),
)
def lasso(share: float, n: int, adaptive: bool) -> list[Panel | Readout]:
    """The lasso with twelve candidate lags, in one sample from (1 − 0.5L)(1 − 0.5L⁴)y = ε, which uses lags
    1, 4 and 5. At λmax the last coefficient reaches zero."""
    path, lags = _path(n, adaptive), np.arange(1, 13)
    knots, grid = path.penalties[::-1] / path.penalties[0], np.geomspace(0.001, 1, 120)
    slopes = [np.interp(grid, knots, column) for column in path.coefs[::-1, 1:].T]
    coef = path.at(share * path.penalties[0]).coef[1:]
    others = np.concatenate([np.r_[slopes[j], np.nan] for j in np.flatnonzero(_SEASONAL == 0)])
    named = {1: "blue", 4: "orange", 5: "green"}
    return [
        Panel(
            "At every penalty",
            Line(np.tile(np.r_[grid, np.nan], 9), others, label="other lags", colour="grey"),
            *(Line(grid, slopes[j - 1], label=f"lag {j}", colour=colour) for j, colour in named.items()),
            VLine(share, dash="dashed"),
            x=Axis("λ/λmax", 0.001, 1, log=True),
            y=Axis("coefficient", -0.45, 0.7),
        ),
        Panel(
            "At this penalty",
            HLine(0),
            Stems(lags, coef, label="lasso", colour="purple"),
            Points(lags[_SEASONAL != 0], _SEASONAL[_SEASONAL != 0], label="truth", colour="ink"),
            x=Axis("lag", 0.5, 12.5),
            y=Axis("coefficient", -0.45, 0.7),
        ),
        Readout("True lags kept, of 3", (coef[_SEASONAL != 0] != 0).sum(), ".0f"),
        Readout("False lags kept, of 9", (coef[_SEASONAL == 0] != 0).sum(), ".0f"),
    ]
