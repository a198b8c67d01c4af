"""The explorer on the book's front page."""

from typing import NamedTuple

import numpy as np
from scipy import stats

import tslearn as ts
from tslearn.core.arguments import Array
from tslearn.explore import Axis, Histogram, HLine, Line, Panel, Readout, Slider, VLine, explorer
from tslearn.explore.gallery._shared import whole_grid

_PERSISTENCE = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]
_SAMPLE_SIZES = [50, 100, 200, 400]
_TEST = ts.HAC()
_T_GRID = np.linspace(-8, 8, 161)


class _Experiment(NamedTuple):
    path: Array
    t_statistics: Array
    exact_size: float


@whole_grid(_PERSISTENCE, _SAMPLE_SIZES)
def _experiment(phi: float, n: int) -> _Experiment:
    process = ts.ARMA(ar=[phi], sigma2=1 - phi**2)
    y = process.simulate(n, reps=3000, rng=0)
    return _Experiment(y[:, 0].copy(), ts.mean_test(y, cov=_TEST).stat, ts.exact_size(process, n, _TEST))


@explorer(
    "How often does a 5% test reject the truth?",
    phi=Slider("Persistence φ", values=_PERSISTENCE, value=0.7),
    n=Slider("Sample size T", values=_SAMPLE_SIZES, value=200),
)
def first_look(phi: float, n: int) -> list[Panel | Readout]:
    """One sample from an AR(1) with mean zero, and the Newey-West t statistic for that mean in 3,000 such
    samples. The test takes the statistic to be standard normal, and rejects beyond the dashed lines. The
    probability that it does so is computed exactly."""
    experiment = _experiment(phi, n)
    return [
        Panel(
            "One sample",
            HLine(0),
            Line(np.arange(1, n + 1) / n, experiment.path, colour="blue"),
            x=Axis("time, as a share of the sample", 0, 1),
            y=Axis("yₜ", -4, 4),
        ),
        Panel(
            "The t statistic",
            Histogram(experiment.t_statistics, np.linspace(-8, 8, 49), label="what it is", colour="blue"),
            Line(_T_GRID, stats.norm.pdf(_T_GRID), label="what the test assumes", colour="orange"),
            VLine(-1.96, dash="dashed"),
            VLine(1.96, dash="dashed"),
            x=Axis("t", -8, 8),
            y=Axis("density", 0, 0.45),
        ),
        Readout("Promised rejection rate", 0.05, ".0%"),
        Readout("True rejection rate", experiment.exact_size, ".0%"),
    ]
