"""The linear Gaussian state-space model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import linalg

from tslearn.core.arguments import Array, Seed, as_array, as_count, as_rng, as_vector, check_fits_in_memory
from tslearn.core.display import Result, Summary
from tslearn.core.inputs import as_sample
from tslearn.core.matrices import symmetric_root
from tslearn.core.sample import Data, Sample
from tslearn.latent.band import banded_loglik
from tslearn.latent.diffuse import Pass, forward, resolve, with_infinities
from tslearn.latent.kalman import smooth_back
from tslearn.latent.states import FilteredStates, SmoothedStates, by_date
from tslearn.latent.system import System, as_variance, first_variance
from tslearn.processes.arma import ARMA, as_arma

__all__ = ["StateSpace"]

_OVERFLOW = "The state overflows. Check transition for an explosive root, and the units of y."


def _forward(y: Array, system: System) -> Pass:
    stack, m = y.reshape(-1, *y.shape[-2:]), len(system.F)
    check_fits_in_memory("The filter", y.shape[-2], m + y.shape[-1], 4 * m + len(stack))
    try:
        with np.errstate(over="raise", invalid="raise"):
            return forward(stack, system)
    except FloatingPointError:
        raise ValueError(_OVERFLOW) from None


def _unstack(values: Array, data: Sample) -> Array:
    """From (T, samples, …) to the stack's own leading axes, then T."""
    return values.swapaxes(0, 1).reshape(*data.values.shape[:-1], *values.shape[2:])


def _total(loglik: Array, data: Sample) -> Data:
    return loglik.reshape(data.values.shape[:-2]) if data.values.ndim > 2 else loglik.item()


def _previous(first: Array, values: Array) -> Array:
    return np.concatenate([first[None], values[:-1]])


@dataclass(frozen=True, init=False, repr=False, eq=False)
class StateSpace(Result):
    """The model sₜ = Fsₜ₋₁ + ηₜ, yₜ = c + Zₜsₜ + εₜ, with independent ηₜ ~ N(0, Q) and εₜ ~ N(0, H).

    There are m states and k series. The methods take y of shape (T,), (T, k) or (..., T, k). Any entry may
    be NaN, at the ends too, so rows of NaN after the sample give forecasts. The samples of a stack must have
    the same gaps, and share their variances.

    Parameters
    ----------
    transition : (m, m)
        F. Here and below, a number stands for a 1 × 1 matrix.
    design : (k, m), or (T, k, m) if it changes over time
        Z. A flat list is the one row for a single series.
    state_cov, obs_cov : (m, m) and (k, k)
        Q and H. Either may be singular.
    initial_mean : (m,), optional
        The mean of s₁, the state at the first date of y. Zero by default.
    initial_cov : (m, m), "stationary" or "diffuse", optional
        The variance of s₁; `np.inf` on the diagonal makes that state exactly diffuse. By default the states
        that feel a unit or explosive root are diffuse, and the others have their stationary variance.
        Prefer `np.inf` to a huge number, since what counts as huge depends on the units of y.
        A variance some 10²⁰ times that of the shocks may be infinite or inexact until the data reach it.
    intercept : number or (k,)
        c.
    names : list of str, optional
        Names for the states.

    Examples
    --------
    >>> level = ts.StateSpace(transition=1, design=1, state_cov=1, obs_cov=1)
    >>> level.filter([3.0, np.nan, 7.0]).mean.ravel()
    array([3., 3., 6.])
    >>> level.smooth([3.0, np.nan, 7.0]).mean.ravel()
    array([4., 5., 6.])
    """

    transition: Array
    design: Array
    state_cov: Array
    obs_cov: Array
    initial_mean: Array
    initial_cov: Array
    intercept: Array
    names: list[str]

    def __init__(
        self,
        transition: ArrayLike,
        design: ArrayLike,
        state_cov: ArrayLike,
        obs_cov: ArrayLike,
        initial_mean: ArrayLike | None = None,
        initial_cov: ArrayLike | str | None = None,
        *,
        intercept: ArrayLike = 0.0,
        names: Sequence[str] | None = None,
    ) -> None:
        F, Z = np.atleast_2d(as_array(transition, "transition"), as_array(design, "design"))
        m, k = len(F), Z.shape[-2]
        if F.shape != (m, m) or not F.size:
            raise ValueError(f"transition must be a square matrix, not an array of shape {F.shape}.")
        if Z.ndim > 3 or Z.shape[-1] != m or not Z.size:
            raise ValueError(
                f"design must have a row for each series and a column for each of the {m} states: shape "
                f"(k, {m}), or (T, k, {m}) if it changes over time, not {Z.shape}."
            )
        Q, H = as_variance(state_cov, "state_cov", m, "state"), as_variance(obs_cov, "obs_cov", k, "series")
        a = np.zeros(m) if initial_mean is None else as_vector(initial_mean, "initial_mean")
        if len(a) != m:
            raise ValueError(f"initial_mean must have one entry for each of the {m} states, not {len(a)}.")
        if len(c := as_vector(intercept, "intercept")) not in (1, k):
            raise ValueError(f"intercept must be one number, or one for each of the {k} series.")
        P, diffuse = first_variance(initial_cov, F, Q)
        P[diffuse, diffuse] = np.inf
        given = [f"state {j + 1}" for j in range(m)] if names is None else np.ravel(names).tolist()
        if len(given) != m or len(set(map(str, given))) != m:
            raise ValueError(f"names must give a different name to each of the {m} states.")
        fields = ("transition", "design", "state_cov", "obs_cov", "initial_mean", "initial_cov", "intercept")
        for field, value in zip(fields, (F, Z, Q, H, a, P, c + np.zeros(k)), strict=True):
            value.flags.writeable = False
            object.__setattr__(self, field, value)
        object.__setattr__(self, "names", [str(name) for name in given])

    @classmethod
    def from_arma(cls, process: ARMA) -> "StateSpace":
        """A stationary ARMA with max(p, q + 1) states, of which the first is yₜ − μ."""
        process = as_arma(process, "process")
        p, q = len(process.ar), len(process.ma)
        m = max(p, q + 1)
        F, loading = np.eye(m, k=1), np.r_[1, process.ma, np.zeros(m - q - 1)]
        F[:p, 0] = process.ar
        Q = process.sigma2 * np.outer(loading, loading)
        return cls(F, np.eye(1, m), Q, 0, initial_cov="stationary", intercept=process.mean)

    def with_regressors(self, X: Data) -> "StateSpace":
        """Add xₜ′β to a model of one series, with β as further states that are constant and diffuse.

        X has one complete row for each date of y. The smoothed β is the GLS estimate.
        """
        x, m = as_sample(X, "X"), len(self.transition)
        n, j = x.values.shape[-2:]
        if len(self.obs_cov) > 1 or x.values.ndim > 2:
            raise ValueError("with_regressors takes a model of one series, and X of shape (T,) or (T, j).")
        if n < len(x.rows):
            raise ValueError("X has missing values at its ends. Cut y and X to the dates that X covers.")
        self._check_dates(n, "X")
        model = StateSpace(
            linalg.block_diag(self.transition, np.eye(j)),
            np.concatenate([np.broadcast_to(self.design, (n, 1, m)), x.values[:, None]], axis=-1),
            np.pad(self.state_cov, (0, j)),
            self.obs_cov,
            np.pad(self.initial_mean, (0, j)),
            linalg.block_diag(self.initial_cov, np.diag(np.full(j, np.inf))),
            intercept=self.intercept,
            names=[*self.names, *x.names],
        )
        object.__setattr__(model, "_dates", vars(self).get("_dates") if x.columns is None else x.index)
        return model

    def loglik(self, y: Data) -> Data:
        """The exact Gaussian log-likelihood, from one banded factorisation.

        With d diffuse states it is the limit of log L + (d/2) log κ as their variance κ grows (Durbin and
        Koopman's diffuse likelihood). Compare it only between models that have the same diffuse part.
        """
        return self._loglik(self._read(y))

    def filter(self, y: Data) -> FilteredStates:
        """The law of each sₜ given y₁, …, yₜ.

        It has `.mean`, `.se`, `.cov`, `.loglik` and `.plot()`; `.predicted_mean` and `.predicted_cov`,
        given the data to t − 1; the one-step `.errors` of y and their `.error_variances`; and
        `.loglik_terms`. A state that the data have not yet reached has infinite variance.
        """
        data, system = self._read(y), self._system
        steps, start, a, P, first, units = _forward(data.values - self.intercept, system)
        F, Z, cov = system.F, system.Z, np.array([step.P for step in steps])
        mean, known, unseen = resolve(np.array([step.a for step in steps]), start)
        ahead = _unstack(_previous(a[: start.mean.shape[1]], mean @ F.T), data)
        ahead_cov = _previous(P, F @ cov @ F.T + system.Q)
        ahead_known, ahead_unseen = _previous(0 * first, F @ known), _previous(first, F @ unseen)
        errors = data.values - self.intercept - np.vecdot(Z, ahead[..., None, :])
        variances = np.vecdot(Z @ ahead_cov, Z) + ((Z @ ahead_known) ** 2).sum(axis=-1) + system.H.diagonal()
        variances[np.abs(Z @ ahead_unseen).sum(axis=-1) > 1e-10 * np.abs(Z) @ units] = np.inf
        terms = _unstack(np.diff(start.loglik, axis=0, prepend=0), data)
        return FilteredStates(
            by_date(_unstack(mean, data), data, self.names),
            with_infinities(cov + known @ known.mT, unseen, units),
            _total(start.loglik[-1], data),
            data,
            self.names,
            self._describe_start(),
            by_date(ahead, data, self.names),
            with_infinities(ahead_cov + ahead_known @ ahead_known.mT, ahead_unseen, units),
            data.per_row(errors, data.index),
            data.per_row(variances, data.index),
            terms if data.columns is None else pd.Series(terms, data.index),
        )

    def smooth(self, y: Data) -> SmoothedStates:
        """The law of each sₜ given all of y.

        The result has `.mean`, `.se`, `.cov`, `.loglik`, `.plot()` and `.lag_cov`, of shape (T − 1, m, m),
        whose entry t is Cov(sₜ₊₁, sₜ | y). A state that the data never reach has infinite variance.
        """
        data, system = self._read(y), self._system
        steps, start, a, _, _, units = _forward(data.values - self.intercept, system)
        F, Q, moments = system.F, system.Q, []
        r, N = np.zeros_like(a), np.zeros_like(F)
        for step in reversed(steps):
            G = F @ step.P
            with_next = G - (G @ F.T + Q) @ N @ G
            mean, variance, r, N = smooth_back(step, r, N, F)
            moments.append((mean, variance, with_next))
        means, cov, lag_cov = (np.array(column[::-1]) for column in zip(*moments, strict=True))
        means, known, unseen = resolve(means, start, slice(-1, None))
        return SmoothedStates(
            by_date(_unstack(means, data), data, self.names),
            with_infinities((cov + cov.mT) / 2 + known @ known.mT, unseen, units),
            _total(start.loglik[-1], data),
            data,
            self.names,
            self._describe_start(),
            with_infinities(lag_cov[:-1] + known[1:] @ known[:-1].mT, unseen[1:], units, unseen[:-1]),
        )

    def simulate(self, n: int, reps: int | None = None, rng: Seed = None) -> tuple[Array, Array]:
        """Draw y (n, k) and the states (n, m), with `reps` in front. Diffuse states start at their mean."""
        n, rng = as_count(n, "n", least=1), as_rng(rng)
        stack = () if reps is None else (as_count(reps, "reps", least=1),)
        F, Z, Q, H, a, P, _ = self._system
        self._check_dates(n, "the simulation")
        check_fits_in_memory("The simulation", *stack, n, len(F) + len(H))
        draws = rng.standard_normal((*stack, n, len(F)))
        states = draws @ symmetric_root(Q)
        states[..., 0, :] = a + draws[..., 0, :] @ symmetric_root(P)
        with np.errstate(all="ignore"):
            for t in range(1, n):
                states[..., t, :] += states[..., t - 1, :] @ F.T
        if not np.isfinite(states).all():
            raise ValueError(_OVERFLOW)
        noise = rng.standard_normal((*stack, n, len(H))) @ symmetric_root(H)
        return self.intercept + np.vecdot(Z, states[..., None, :]) + noise, states

    @property
    def _system(self) -> System:
        infinite = np.isinf(self.initial_cov)
        matrices = (self.transition, self.design, self.state_cov, self.obs_cov, self.initial_mean)
        return System(*matrices, np.where(infinite, 0.0, self.initial_cov), infinite.diagonal())

    def _loglik(self, data: Sample) -> Data:
        y, system = data.values - self.intercept, self._system
        with np.errstate(all="ignore"):
            loglik = banded_loglik(y, system)
        if loglik is None or not np.isfinite(loglik).all():
            loglik = _forward(y, system).start.loglik[-1]
        return _total(loglik, data)

    def _check_dates(self, n: int, name: str) -> None:
        if self.design.ndim == 3 and len(self.design) != n:
            raise ValueError(f"The design or regressors cover {len(self.design)} dates, but {name} has {n}.")

    def _read(self, y: Data) -> Sample:
        data, k = as_sample(y, "y", allow_gaps=True), len(self.obs_cov)
        if data.values.shape[-1] != k:
            raise ValueError(
                f"The model has {k} series, but y has {data.values.shape[-1]} columns. Time runs down the "
                f"rows, and a stack of samples has shape (reps, T, {k})."
            )
        self._check_dates(data.n_obs, "y")
        dates = vars(self).get("_dates")
        if dates is not None and data.columns is not None and not dates.equals(data.index):
            raise ValueError("y and the regressors cover different dates. Cut both to the same span.")
        gaps = np.isnan(data.values).reshape(-1, data.n_obs, k)
        if (gaps != gaps[0]).any():
            raise ValueError("The samples of a stack must have the same gaps. Filter these one at a time.")
        if gaps.all():
            raise ValueError("y has no observed value.")
        return data

    def _describe_start(self) -> str:
        diffuse = [name for name, flag in zip(self.names, self._system.diffuse, strict=True) if flag]
        return f"exactly diffuse for {', '.join(diffuse)}" if diffuse else "finite variance for every state"

    def _summary(self) -> Summary:
        columns = {
            "shock variance": self.state_cov.diagonal(),
            "initial mean": self.initial_mean,
            "initial variance": self.initial_cov.diagonal(),
        }
        notes: dict[str, object] = {
            "Equations": "s[t] = F s[t−1] + η[t], y[t] = c + Z s[t] + ε[t]",
            "Observed": f"{len(self.obs_cov)} series" + ", with Z changing" * (self.design.ndim == 3),
        }
        return Summary("Linear Gaussian state-space model", pd.DataFrame(columns, self.names), notes)
