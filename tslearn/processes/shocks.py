"""What a finite sample reveals under a known model: its forecast errors, and estimates of its shocks."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from tslearn.core.arguments import Array, as_choice
from tslearn.core.deferred import signal
from tslearn.core.display import FromSample, Summary, table_by_series
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data, Span, as_columns
from tslearn.processes.arma import ARMA, as_arma
from tslearn.processes.banded import banded_root, standardised_errors, without_ar
from tslearn.processes.prediction import levinson_recursion

__all__ = ["forecast_errors", "recover_shocks"]

_MAX_LEADS = 20_000


def one_step_errors(y: Array, process: ARMA) -> tuple[Array, Array]:
    """eₜ = yₜ − P(yₜ | y₁, …, yₜ₋₁) for centred y of shape (T, k), and Var(eₜ) of shape (T, 1)."""
    root = _root(process, len(y))
    scale = root[0, :, None]
    return scale * standardised_errors(y, process.ar_polynomial, root), process.sigma2 * scale**2


def _root(process: ARMA, n: int) -> Array:
    process._require_stationary("autocovariances")
    return banded_root(process.ar_polynomial, process.ma_polynomial, n)


def _from_past(y: Array, process: ARMA) -> Array:
    """P(εₜ | y₁, …, yₜ) = σ²eₜ/Var(eₜ): no earlier error is correlated with εₜ."""
    errors, variances = one_step_errors(y, process)
    return process.sigma2 / variances * errors


def _from_both(y: Array, process: ARMA) -> Array:
    """P(ε | y₁, …, y_T) = Cov(ε, w) Var(w)⁻¹ w. Cov(εₜ, wₛ) is σ²θₛ₋ₜ, or σ²ψₛ₋ₜ in the first p dates."""
    x = linalg.cho_solve_banded((_root(process, len(y)), True), without_ar(y, process.ar_polynomial))
    early = np.arange(len(y))[:, None] < len(process.ar)
    theta, phi = process.ma_polynomial, process.ar_polynomial
    backwards = signal.lfilter(theta, phi, (x * early)[::-1], axis=0)
    backwards += signal.lfilter(theta, [1.0], (x * ~early)[::-1], axis=0)
    return backwards[::-1]  # σ² cancels


def _useful_leads(process: ARMA, available: int) -> int:
    """How many later observations get a weight above rounding error."""
    moduli = np.abs(np.r_[process.ar_roots, process.ma_roots])
    decay = np.abs(np.log(moduli)).min(initial=np.inf)
    leads = min(available, len(process.ar) + len(process.ma) + int(50 / max(decay, 1e-9)))
    if leads > _MAX_LEADS:
        raise ValueError(
            f'With a root this near the unit circle, using="future" takes at most {_MAX_LEADS:,} '
            'observations. Cut the sample, or take using="both".'
        )
    return leads


def _from_future(y: Array, process: ARMA) -> Array:
    """P(εₜ | yₜ₊₁, …, y_T), adding one lead at a time as the date moves back from the end of the sample."""
    leads = _useful_leads(process, len(y) - 1)
    _, alpha, v = levinson_recursion(process.autocovariance(leads))
    covariance = process.sigma2 * process.impulse_response(leads)  # of εₜ with yₜ₊ₙ
    shocks, phi, weights = np.zeros_like(y), np.zeros(0), np.zeros(0)
    for n in range(1, leads + 1):
        gain = (covariance[n] - phi @ covariance[n - 1 : 0 : -1]) / v[n - 1]
        weights = np.append(weights - gain * phi[::-1], gain)
        phi = np.append(phi - alpha[n] * phi[::-1], alpha[n])
        shocks[-n - 1] = weights @ y[-n:]
    if leads:
        shocks[:-leads] = signal.fftconvolve(y[1:], weights[::-1, None], mode="valid", axes=0)
    return shocks


_SOURCES = {"past": _from_past, "future": _from_future, "both": _from_both}


@dataclass(frozen=True, repr=False, eq=False)
class ForecastErrors(FromSample):
    """The errors `.residuals` and their variances `.mse`, by date, and the Gaussian `.loglik`."""

    residuals: Data
    mse: Data
    loglik: Data
    model: ARMA
    sample: Span

    def _summary(self) -> Summary:
        rms = np.sqrt(np.nanmean(np.square(self.residuals), axis=max(np.ndim(self.residuals) - 2, 0)))
        table = table_by_series({"log-likelihood": self.loglik, "root mean square": rms})
        notes: dict[str, object] = {
            "Model": self.model,
            "Forecasts": "exact, from the earlier observations in the sample alone",
            "Sample": self.sample,
        }
        return Summary("One-step forecast errors", table, notes)


def forecast_errors(y: Data, process: ARMA) -> ForecastErrors:
    """The errors eₜ = yₜ − P(yₜ | y₁, …, yₜ₋₁) of the best linear forecasts under a model, for each column.

    This is the innovations algorithm run on data. It is exact from the first date, for an invertible model
    or not, and twins give the same errors. The log-likelihood is −½ Σ (log 2πv + eₜ²/v), v = Var(eₜ).

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    process : ARMA
        A stationary model. Its mean is used, and not the sample's.

    Returns
    -------
    ForecastErrors
        `.residuals` and `.mse`, shaped like y; `.loglik` for each column; `.model` and `.sample`.

    Examples
    --------
    >>> errors = ts.forecast_errors([1.0, 1.0, 1.0], ts.ARMA(ma=[1.0]))
    >>> print(errors.residuals.round(3), errors.mse.round(3))
    [1.    0.5   0.667] [2.    1.5   1.333]
    """
    sample, process = as_sample(y, "y"), as_arma(process, "process")
    errors, variances = one_step_errors(as_columns(sample.values - process.mean), process)
    errors = sample.from_columns(errors)
    loglik = -0.5 * (np.log(2 * np.pi * variances) + errors**2 / variances).sum(axis=-2)
    return ForecastErrors(
        sample.as_long_as_input(errors),
        sample.as_long_as_input(np.broadcast_to(variances, errors.shape)),
        sample.per_column(loglik),
        process,
        sample.span(),
    )


def recover_shocks(y: Data, process: ARMA, using: str = "past") -> Data:
    """The best linear estimate ε̂ₜ = P(εₜ | data) of the model's own shocks, for each column of y.

    Away from the ends of the sample, the past reveals εₜ if the model is fundamental, the future reveals it
    if the model is an MA with all its roots inside the unit circle, and both together always do. Otherwise
    the estimate has less variance than εₜ.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    process : ARMA
        A stationary model. Its mean is used, and not the sample's.
    using : "past", "future" or "both"
        Project εₜ on y₁, …, yₜ; on yₜ₊₁, …, y_T (which gives 0 at the last date); or on the whole sample.

    Returns
    -------
    The estimates, shaped and labelled like y.

    Examples
    --------
    >>> y = np.zeros(60)
    >>> y[30:32] = 1, 2  # what one unit shock at date 30 does to y = ε + 2Lε
    >>> for using in ("past", "future"):
    ...     print(using, ts.recover_shocks(y, ts.ARMA(ma=[2.0]), using)[30].round(3))
    past 0.25
    future 1.0
    """
    estimate = _SOURCES[as_choice(using, "using", _SOURCES)]
    sample, process = as_sample(y, "y"), as_arma(process, "process")
    shocks = estimate(as_columns(sample.values - process.mean), process)
    return sample.as_long_as_input(sample.from_columns(shocks))
