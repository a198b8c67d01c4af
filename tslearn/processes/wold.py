"""From autocovariances to a moving average: the Wold form, and the twins that share its autocovariances."""

import itertools
import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, linalg

from tslearn.core.arguments import Array
from tslearn.processes import polynomials
from tslearn.processes.arma import ARMA, as_arma
from tslearn.processes.prediction import read_autocovariances

__all__ = ["twins", "wold_form"]

_MATCHED = 1e-10  # autocorrelations this close to the given ones count as equal
_MAX_TWINS = 4096
_MAX_TWIN_ORDER = 40  # beyond this, there are nearly always too many twins to list


def _lagged_products(c: Array) -> Array:
    """Σₖ cₖcₖ₊ⱼ for j = 0, …, q: the autocovariances of c(L) applied to white noise of variance 1."""
    return np.correlate(c, c, "full")[len(c) - 1 :]


def _factorise(rho: Array) -> Array:
    """Solve Σₖ cₖcₖ₊ⱼ = ρⱼ by Newton steps from c(z) = 1, which keep the roots outside the circle."""
    c = impulse = np.eye(1, len(rho))[0]
    best, least = c, np.inf
    for _ in range(100):
        miss = rho - _lagged_products(c)
        size = np.abs(miss).max()
        if size < least:
            best, least = c, size
        elif least < _MATCHED:  # rounding error has taken over
            break
        try:
            c = c + np.linalg.solve(linalg.hankel(c) + linalg.toeplitz(c[0] * impulse, c), miss)
        except np.linalg.LinAlgError:  # a root has landed exactly on the circle
            break
    return best


def _lowest_spectrum(rho: Array) -> float:
    """The least of 1 + 2 Σ ρⱼ cos ωj on a fine grid. No process makes it negative."""
    return float(2 * fft.rfft(rho, 256 * len(rho)).real.min() - 1)


def wold_form(gamma: ArrayLike) -> ARMA:
    """The fundamental MA(q) whose autocovariances are γ₀, …, γ_q, and zero at all later lags.

    It solves γⱼ = σ² Σₖ ψₖψₖ₊ⱼ with ψ₀ = 1 and no root of ψ(z) inside the unit circle, so the ψⱼ are the
    Wold weights and σ² is the variance of the one-step forecast error. If the autocovariances never stop,
    pass enough of them for the rest to be negligible.

    The model matches the autocorrelations to ten digits. Near the unit circle these pin the weights down
    less well: to seven digits with one root on it, and to as few as two with several roots crowded together.

    Parameters
    ----------
    gamma : list of numbers
        The autocovariances from lag 0. Sample values give the method-of-moments MA(q), if there is one.

    Returns
    -------
    ARMA
        With zero mean, ψ₁, …, ψ_q as `.ma`, and σ² as `.sigma2`.

    Examples
    --------
    >>> ts.wold_form([5, 2])
    ARMA(0, 1): y[t] = ε[t] + 0.5 ε[t−1],  Var(ε) = 4
    """
    values = read_autocovariances(gamma)
    rho = values / values[0]
    if _lowest_spectrum(rho) > -1e-12:
        c = _factorise(rho)
        if np.abs(_lagged_products(c) - rho).max() < _MATCHED:
            return ARMA(ma=c[1:] / c[0], sigma2=values[0] * c[0] ** 2)
        raise ValueError(
            "The Wold form of gamma cannot be computed accurately: its roots crowd the unit circle, or it "
            "just fails to exist. ts.innovations_algorithm gives the forecast from a finite past."
        )
    q = len(rho) - 1
    reason = (
        f"an MA(1) has |ρ₁| ≤ 0.5, but here ρ₁ = {rho[1]:.10g}"
        if q == 1
        else "γ₀ + 2 Σ γⱼ cos ωj, which is a variance, would be negative at some frequency ω"
    )
    raise ValueError(
        f"No MA({q}) has the autocovariances gamma: {reason}. For a model, pass more lags. Sample "
        "autocovariances can fail by chance; ts.innovations_algorithm takes them all the same."
    )


def _distinct_inverse_roots(theta: Array) -> tuple[Array, Array]:
    """The distinct λᵢ of θ(z) = Π (1 − λᵢz), reflected into the unit disc, and their multiplicities."""
    # Rounding scatters a repeated root round its true place, so merge before reflecting, and again after.
    values = polynomials.merge_repeated(polynomials.inverse_roots(theta))
    values = polynomials.merge_repeated(np.where(np.abs(values) > 1, 1 / values.conj(), values))
    _, first, counts = np.unique(values, return_index=True, return_counts=True)
    return values[np.sort(first)], counts[np.argsort(first)]


def twins(process: ARMA) -> list[ARMA]:
    """Every model that differs from `process` only in which roots of θ(z) are inside the unit circle.

    Reflecting a root, z → 1/z̄, and dividing σ² by |z|² leaves the autocovariances and spectrum as they were.
    A real root can be reflected alone and a complex one with its conjugate, so q distinct real roots off the
    circle give 2^q models.

    Returns
    -------
    list of ARMA
        In falling order of σ², so the fundamental one is first. `process` is among them, up to rounding.

    Examples
    --------
    >>> for model in ts.twins(ts.ARMA(ma=[2.0])):
    ...     print(model)
    ARMA(0, 1): y[t] = ε[t] + 0.5 ε[t−1],  Var(ε) = 4
    ARMA(0, 1): y[t] = ε[t] + 2 ε[t−1],  Var(ε) = 1
    """
    process = as_arma(process, "process")
    variance = process.autocovariance(0)[0]  # which also refuses a model that is not stationary
    theta = np.trim_zeros(process.ma_polynomial, "b")
    if len(theta) == 1:
        return [process]
    if len(theta) - 1 > _MAX_TWIN_ORDER:
        raise ValueError(
            f"Twins are listed for MA orders up to {_MAX_TWIN_ORDER}, not {len(theta) - 1}. "
            "Use .fundamental() for the one whose shocks are the forecast errors."
        )
    values, counts = _distinct_inverse_roots(theta)
    values = np.where(np.abs(values.imag) < 1e-9 * np.abs(values), values.real, values)
    values, counts = values[values.imag >= 0], counts[values.imag >= 0]
    movable = np.abs(values) < 1 - polynomials.NEAR_THE_CIRCLE
    choices = [range(m + 1) for m in counts * movable]
    if (total := math.prod(map(len, choices))) > _MAX_TWINS:
        raise ValueError(
            f"The model has {total:,} twins, and at most {_MAX_TWINS:,} are listed. "
            "Use .fundamental() for the one whose shocks are the forecast errors."
        )
    models = []
    for flips in np.array(list(itertools.product(*choices)), dtype=int):
        upper = np.r_[np.repeat(values, counts - flips), np.repeat(1 / values.conj(), flips)]
        twin = polynomials.from_inverse_roots(np.r_[upper, upper[upper.imag > 0].conj()])
        ma = np.pad(twin[1:], (0, len(process.ma) + 1 - len(twin)))
        models.append(ARMA(process.ar, ma, process.sigma2 * (theta @ theta) / (twin @ twin), process.mean))
    return sorted(models, key=lambda model: -round(math.log(model.sigma2 / variance), 9))
