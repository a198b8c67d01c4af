"""Chapter 5: what a spectrum shows, why it is a set of eigenvalues, and how well it can be estimated."""

from functools import cache

import numpy as np
from scipy import fft, linalg

from tslearn.core.arguments import Array
from tslearn.explore import (
    Axis,
    Band,
    Choice,
    HLine,
    Line,
    Panel,
    Points,
    Readout,
    Slider,
    Stems,
    VLine,
    explorer,
)
from tslearn.explore.gallery._shared import on_grid, whole_grid
from tslearn.processes.arma import ARMA
from tslearn.processes.correlogram import acf
from tslearn.processes.cross_spectra import cross_spectrum
from tslearn.processes.spectral_estimates import FREQUENCY_TICKS, periodogram, smoothed_spectrum
from tslearn.processes.spectrum import variance_share

_SEED = 5
_N = 160
_MAX_LAG = 32
_BAND = (6, 32)
_REPS = 400
_OMEGA = np.linspace(0, np.pi, 241)
_BAND_OMEGA = np.linspace(2 * np.pi / _BAND[1], 2 * np.pi / _BAND[0], 66)
_BAND_OUTLINE = np.r_[_BAND_OMEGA[0], _BAND_OMEGA, _BAND_OMEGA[-1]]
_OTHER_OMEGA = np.r_[np.linspace(0, _BAND_OMEGA[0], 16), 0.5, np.linspace(_BAND_OMEGA[-1], np.pi, 161)]
_BREAK = np.where(_OTHER_OMEGA == 0.5, np.nan, 0)  # leaves the band unshaded
_FREQUENCY = Axis("frequency ω", 0, np.pi, ticks=FREQUENCY_TICKS)
_PERIOD = Axis(
    "frequency, labelled by its period 2π/ω",
    0,
    np.pi,
    ticks={2 * np.pi / p: str(p) for p in (32, 12, 6, 4, 3, 2)},
)


def _with_unit_variance(ar: list[float], ma: list[float]) -> ARMA:
    return ARMA(ar, ma, sigma2=1 / ARMA(ar, ma).autocovariance(0)[0])


def _cycle(period: float, damping: float) -> ARMA:
    """The AR(2) whose inverse roots are damping × exp(±2πi/period)."""
    return _with_unit_variance([2 * damping * np.cos(2 * np.pi / period), -(damping**2)], [])


def _part_in_band(y: Array) -> Array:
    """The fit of y on the sines and cosines whose periods lie in the band."""
    j = np.arange(len(y) // 2 + 1)
    return fft.irfft(fft.rfft(y) * ((j * _BAND[0] <= len(y)) & (len(y) <= j * _BAND[1])), len(y))


def _peak_period(spectrum: Array, omega: Array) -> str:
    if np.ptp(spectrum) < 1e-9:
        return "none: flat"
    peak = omega[spectrum.argmax()]
    return f"{2 * np.pi / peak:.1f}" if peak else "∞ (ω = 0)"


def _four_views(model: ARMA, *guide: VLine) -> list[Panel | Readout]:
    """One process as a path, an ACF, a spectrum and a periodogram. Orange is the band throughout."""
    y, dates, lags = model.simulate(_N, rng=_SEED), np.arange(1, _N + 1), np.arange(_MAX_LAG + 1)
    spectrum, raw, fine = model.spectrum(_OMEGA), periodogram(y), np.linspace(0, np.pi, 4001)
    inside = (_BAND_OMEGA[0] <= raw.omega) & (raw.omega <= _BAND_OMEGA[-1])
    return [
        Panel(
            "One path",
            Line(dates, y, label="yₜ", colour="grey"),
            Line(dates, _part_in_band(y), label="part in the band", colour="orange"),
            x=Axis("date t", 0, _N),
            y=Axis("yₜ", -3.6, 3.6),
        ),
        Panel(
            "Autocorrelations",
            HLine(0),
            Stems(lags, model.autocorrelation(_MAX_LAG), label="model", colour="blue"),
            Line(lags, acf(y, _MAX_LAG), label="this path", colour="grey"),
            x=Axis("lag j", -0.5, _MAX_LAG + 0.5),
            y=Axis("correlation", -1, 1),
        ),
        Panel(
            "Spectrum",
            Band(_OTHER_OMEGA, 0, model.spectrum(_OTHER_OMEGA) + _BREAK, colour="blue"),
            Band(_BAND_OMEGA, 0, model.spectrum(_BAND_OMEGA), label="band, 6 to 32", colour="orange"),
            HLine(1 / (2 * np.pi), label="white noise", dash="dashed"),
            *guide,
            Line(_BAND_OUTLINE, np.r_[0, model.spectrum(_BAND_OMEGA), 0], colour="orange"),
            Line(_OMEGA, spectrum, colour="blue"),
            x=_PERIOD,
            y=Axis("S(ω)", 0, 1.75),
        ),
        Panel(
            "Periodogram",
            Points(raw.omega[~inside], raw.value[~inside], label="I(ωⱼ)", colour="grey"),
            Points(raw.omega[inside], raw.value[inside], label="band", colour="orange"),
            Line(_OMEGA, spectrum, label="S(ω)", colour="blue"),
            x=_FREQUENCY,
            y=Axis("I(ωⱼ), log scale", 1e-5, 30, log=True),
        ),
        Readout("Period at the peak", _peak_period(model.spectrum(fine), fine)),
        Readout("Band's share: model", variance_share(model, _BAND), ".0%"),
        Readout("Band's share: this path", variance_share(y, _BAND), ".0%"),
    ]


@explorer(
    "From ARMA coefficients to the spectrum",
    phi=Slider("AR coefficient φ", -0.9, 0.9, step=0.1, value=0.7),
    theta=Slider("MA coefficient θ", -1.0, 1.0, step=0.1, value=0.0),
)
def arma_spectrum(phi: float, theta: float) -> list[Panel | Readout]:
    """Four views of an ARMA(1, 1) scaled to variance 1, so that the area under its spectrum never changes.
    Blue is the model and grey one path. Orange is the band of cycles that last from 6 to 32 periods. The
    lower panels share their frequencies, and a peak too tall for the linear scale shows on the log one.
    """
    model = _with_unit_variance([phi], [theta])
    return [*_four_views(model), Readout("Long-run variance 2πS(0)", model.long_run_variance(), ".3g")]


@explorer(
    "From a damped cycle to the spectrum",
    period=Slider(
        "Cycle length P", values=[2.5, 3, 3.5, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 20, 24, 32, 40], value=12
    ),
    damping=Slider(
        "Damping factor r",
        values=[0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.98],
        value=0.85,
    ),
)
def cycle_spectrum(period: float, damping: float) -> list[Panel | Readout]:
    """Four views of an AR(2) with variance 1, whose response to a shock swings with period P and shrinks by
    the factor r at each step. Blue is the model, grey one path, orange the band of periods from 6 to 32.
    """
    model = _cycle(period, damping)
    guide = VLine(2 * np.pi / period, label="P", colour="ink", dash="dotted")
    coefficients = ", ".join(f"{round(c, 2) + 0:.2f}".replace("-", "−") for c in model.ar)
    return [*_four_views(model, guide), Readout("φ₁, φ₂", coefficients)]


def _off_diagonal_share(matrix: Array) -> float:
    squares = np.abs(matrix) ** 2
    return float(1 - np.trace(squares) / squares.sum())


@explorer(
    "The spectrum as a list of eigenvalues",
    n=Slider("Sample size T", values=[4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128], value=12),
    phi=Slider("AR coefficient φ", values=[-0.8, -0.6, -0.4, -0.2, 0.2, 0.4, 0.6, 0.8], value=0.6),
    rank=Slider("Eigenvector number", 1, 4, step=1, value=2),
)
def toeplitz_eigenvalues(n: int, phi: float, rank: int) -> list[Panel | Readout]:
    """The eigenvalues of the T × T correlation matrix of an AR(1), spread evenly from 0 to π in order of how
    often their eigenvectors change sign, against 2πS(ω). Beside them is one of the eigenvectors.
    """
    model = _with_unit_variance([phi], [])
    matrix = linalg.toeplitz(model.autocovariance(n - 1))
    values, vectors = np.linalg.eigh(matrix)
    if phi > 0:  # slow waves then have the large eigenvalues
        values, vectors = values[::-1], vectors[:, ::-1]
    steps = np.arange(1, n + 1) / (n + 1)
    vector = vectors[:, rank - 1] * np.sign(vectors[0, rank - 1]) * np.sqrt((n + 1) / 2)
    rotated = fft.ifft(fft.fft(matrix, axis=0), axis=1)
    gap = np.abs(values / (2 * np.pi * model.spectrum(np.pi * steps)) - 1).max()
    return [
        Panel(
            "Eigenvalues",
            Line(_OMEGA, 2 * np.pi * model.spectrum(_OMEGA), label="2πS(ω)", colour="blue"),
            Points(np.pi * steps, values, label="eigenvalues", colour="ink"),
            Points(np.pi * steps[rank - 1], values[rank - 1], label="chosen", colour="orange"),
            x=_FREQUENCY,
            y=Axis("eigenvalue", 0.1, 10, log=True),
        ),
        Panel(
            "The chosen eigenvector",
            HLine(0),
            Line(_OMEGA / np.pi, np.sin(rank * _OMEGA), label="sine wave", colour="blue"),
            Points(steps, vector, label="eigenvector", colour="orange"),
            x=Axis("date t/(T + 1)", 0, 1),
            y=Axis("entry, rescaled", -1.3, 1.3),
        ),
        Readout("Largest gap from 2πS", gap, ".0%"),
        Readout("Off-diagonal share: dates", _off_diagonal_share(matrix), ".1%"),
        Readout("Off-diagonal share: frequencies", _off_diagonal_share(rotated), ".1%"),
    ]


_SMOOTHED = {"noise": ARMA(), "ar": _with_unit_variance([0.6], []), "cycle": _cycle(8, 0.93)}
_ORDINATES, _LENGTHS = [1, 3, 5, 7, 11, 15, 21, 31, 45, 63], [128, 256, 512, 1024]


@cache
def _samples(process: str, n: int) -> Array:
    return _SMOOTHED[process].simulate(n, reps=_REPS, rng=_SEED)


@whole_grid(_ORDINATES, _LENGTHS, list(_SMOOTHED))
def _performance(ordinates: int, n: int, process: str) -> tuple[Array, Array]:
    """The band's coverage at each frequency, and each sample's estimate over the truth at π/4."""
    estimate = smoothed_spectrum(_samples(process, n), ordinates)
    truth, (low, high) = _SMOOTHED[process].spectrum(estimate.omega)[:, None], estimate.band()
    peak = n // 8 - 1
    return np.mean((low <= truth) & (truth <= high), axis=1), estimate.value[peak] / truth[peak]


@explorer(
    "Smoothing the periodogram",
    ordinates=Slider("Ordinates B", values=_ORDINATES, value=1),
    n=Slider("Sample size T", values=_LENGTHS, value=256),
    process=Choice("Process", {"Sharp cycle": "cycle", "AR(1)": "ar", "White noise": "noise"}, value="cycle"),
)
def smoothing(ordinates: int, n: int, process: str) -> list[Panel | Readout]:
    """First, one sample's periodogram and its average over B neighbouring frequencies, with a 95% band.
    Second, how often the band covers the true spectrum in 400 samples. The cycle peaks near ω = π/4.
    """
    on_grid("n", n, _LENGTHS)
    y = _samples(process, n)[:, 0]
    raw, estimate = periodogram(y), smoothed_spectrum(y, ordinates)
    omega, (coverage, ratio) = estimate.omega, _performance(ordinates, n, process)
    return [
        Panel(
            "One sample",
            Points(omega, raw.value, label="I(ωⱼ)", colour="grey"),
            Band(omega, *estimate.band(), colour="orange"),
            Line(omega, estimate.value, label="estimate and band", colour="orange"),
            Line(omega, _SMOOTHED[process].spectrum(omega), label="S(ω)", colour="blue"),
            x=_FREQUENCY,
            y=Axis("spectrum", 1e-4, 30, log=True),
        ),
        Panel(
            "Coverage",
            HLine(0.95, label="95%", dash="dashed"),
            VLine(np.pi / 4, dash="dotted"),
            Line(omega, coverage, label="in 400 samples", colour="orange"),
            x=_FREQUENCY,
            y=Axis("share covering S(ω)", 0, 1),
        ),
        Readout("Bias/S at π/4", ratio.mean() - 1, "+.0%"),
        Readout("Std deviation/S at π/4", ratio.std(), ".0%"),
        Readout("Root MSE/S at π/4", np.sqrt(np.mean((ratio - 1) ** 2)), ".0%"),
        Readout("Coverage at π/4", coverage[n // 8 - 1], ".0%"),
    ]


_LEADER = _with_unit_variance([0.8], [])
_LONGEST_DELAY = 4


@explorer(
    "Coherence and phase",
    delay=Slider("Delay τ", -_LONGEST_DELAY, _LONGEST_DELAY, step=1, value=1),
    noise=Slider("Noise, std deviation", values=[0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2], value=0.5),
)
def delayed_signal(delay: int, noise: float) -> list[Panel | Readout]:
    """The series y repeats x, an AR(1) with coefficient 0.8 and variance 1, after τ periods and with white
    noise added. Dots are estimates from 512 observations, averaged over 21 ordinates; lines are the truth.
    """
    n, start = 512, _LONGEST_DELAY
    signal = _LEADER.simulate(n + 2 * start, rng=_SEED)
    x = signal[start : start + n]
    y = signal[start - delay : start - delay + n] + noise * ARMA().simulate(n, rng=_SEED + 1)
    cross, own = cross_spectrum(y, x, ordinates=21), _LEADER.spectrum(_OMEGA)
    phase = np.angle(np.exp(-1j * delay * _OMEGA))
    phase[1:][np.abs(np.diff(phase)) > np.pi] = np.nan  # no line across the jump from −π to π
    angles = {-np.pi: "−π", -np.pi / 2: "−π/2", 0.0: "0", np.pi / 2: "π/2", np.pi: "π"}
    return [
        Panel(
            "Coherence",
            Points(cross.omega, cross.coherence, label="estimate", colour="orange"),
            Line(_OMEGA, own / (own + noise**2 / (2 * np.pi)), label="truth", colour="blue"),
            Line(
                cross.omega, cross.coherence_critical_value(), label="5% line", colour="grey", dash="dashed"
            ),
            x=_FREQUENCY,
            y=Axis("coherence", 0, 1),
        ),
        Panel(
            "Phase of y against x",
            HLine(0),
            Points(cross.omega, cross.phase, label="estimate", colour="orange"),
            Line(_OMEGA, phase, label="truth, −ωτ", colour="blue"),
            x=_FREQUENCY,
            y=Axis("phase (radians)", -np.pi, np.pi, ticks=angles),
        ),
        Readout("Squared correlation of yₜ and xₜ", _LEADER.ar[0] ** abs(2 * delay) / (1 + noise**2), ".2f"),
        Readout("Coherence at ω = 0", own[0] / (own[0] + noise**2 / (2 * np.pi)), ".2f"),
    ]
