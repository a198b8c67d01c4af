"""An autoregression whose mean, variance and coefficients follow a hidden Markov chain."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tslearn.core.arguments import Array, Seed, as_array, as_paths, as_rng, as_vector, check_fits_in_memory
from tslearn.core.display import Result, Summary
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data, Sample
from tslearn.latent.regimes import Regimes, filter_regimes, kim_smoother, latest_regime
from tslearn.limits.mixing import as_transition, stationary_law

__all__ = ["MarkovSwitching"]

_BURN_IN = 500


def count_histories(n: int, lags: int, most: int) -> int:
    """The number of states that the filter tracks."""
    count = int(n ** (max(lags, 1) + 1))
    if count > most:
        raise ValueError(
            f"{n} regimes and {lags} lags make {count:,} histories of regimes to track, and the limit is "
            f"{most:,}. Use fewer of either."
        )
    return count


@dataclass(frozen=True, init=False, repr=False, eq=False)
class MarkovSwitching(Result):
    """The model yₜ − μ(sₜ) = Σ φⱼ(sₜ) (yₜ₋ⱼ − μ(sₜ₋ⱼ)) + σ(sₜ)εₜ, with εₜ ~ N(0, 1) and sₜ a Markov chain.

    Regimes are numbered from 0, and the chain starts from its `.ergodic` law. With p lags, everything is
    conditional on the first p observations. Each column of y is a series of its own; with several, the
    probabilities have shape (columns, T, n).

    Parameters
    ----------
    means, variances : number or (n,)
        One for each regime, or one for all.
    transition : (n, n)
        Entry (i, j) is Pr(sₜ = j | sₜ₋₁ = i), so each row sums to 1.
    ar : (p,) or (n, p)
        Coefficients common to the regimes, or a row for each.

    Examples
    --------
    >>> model = ts.MarkovSwitching([-1, 1], 1, [[0.8, 0.2], [0.1, 0.9]])
    >>> model.durations
    array([ 5., 10.])
    >>> model.filter([0.0, -2.0]).round(3)
    array([[0.333, 0.667],
           [0.965, 0.035]])
    """

    means: Array
    variances: Array
    transition: Array
    ar: Array
    ergodic: Array

    def __init__(
        self, means: ArrayLike, variances: ArrayLike, transition: ArrayLike, ar: ArrayLike = ()
    ) -> None:
        P, phi = as_transition(transition), np.atleast_2d(as_array(ar, "ar"))
        n, mu, sigma2 = len(P), as_vector(means, "means"), as_vector(variances, "variances")
        for name, value in [("means", mu), ("variances", sigma2), ("ar", phi)]:
            if len(value) not in (1, n) or value.ndim > 2:
                raise ValueError(
                    f"{name} must have one row or entry for each of the {n} regimes, or one for all, not "
                    f"shape {value.shape}."
                )
        if sigma2.min() <= 0:
            raise ValueError("variances must be positive.")
        count_histories(n, phi.shape[1], most=100_000)
        try:
            ergodic = stationary_law(P)
        except ValueError:
            raise ValueError(
                "transition has several sets of regimes that the chain never leaves, so there is no single "
                "stationary law to start from. Allow a small probability of moving between them."
            ) from None
        values = (mu + np.zeros(n), sigma2 + np.zeros(n), P, phi + np.zeros((n, 1)), ergodic)
        for field, value in zip((*Regimes._fields, "ergodic"), values, strict=True):
            value.flags.writeable = False
            object.__setattr__(self, field, value)

    @property
    def durations(self) -> Array:
        """The expected length 1/(1 − pᵢᵢ) of a spell in each regime."""
        with np.errstate(divide="ignore"):
            return np.asarray(1 / (self.transition - np.diag(self.transition.diagonal())).sum(axis=1))

    def loglik(self, y: Data) -> Data:
        """Σ log f(yₜ | Yₜ₋₁), for each column."""
        data, _, terms = self._forward(y)
        return data.per_column(terms.sum(axis=0))

    def filter(self, y: Data) -> Data:
        """Pr(sₜ = j | y₁, …, yₜ), of shape (T, n). Rows before the sample's first usable date are NaN."""
        data, log_filtered, _ = self._forward(y)
        return self._label(np.exp(log_filtered), data)

    def smooth(self, y: Data) -> Data:
        """Pr(sₜ = j | all of y), in the same form."""
        data, log_filtered, _ = self._forward(y)
        return self._label(kim_smoother(log_filtered, len(self.means)), data)

    def simulate(self, n: int, reps: int | None = None, rng: Seed = None) -> tuple[Array, Array]:
        """Draw y and the regimes, each (n,) or (n, reps). With lags, 500 earlier dates are discarded."""
        (n, paths), rng, p = as_paths(n, reps), as_rng(rng), self.ar.shape[1]
        shape = (n + _BURN_IN * bool(p), paths)
        check_fits_in_memory("The simulation", *shape, 3)
        uniforms, s = rng.random((*shape, 1)), np.zeros(shape, int)
        edges = np.vstack([self.transition, self.ergodic]).cumsum(axis=1)[:, :-1]
        for t in range(len(s)):
            s[t] = (uniforms[t] >= edges[s[t - 1] if t else -1]).sum(axis=-1)
        z = np.sqrt(self.variances[s]) * rng.standard_normal(shape)
        with np.errstate(all="ignore"):
            for t in range(p, len(z)) if p else ():
                z[t] += np.vecdot(self.ar[s[t], ::-1], z[t - p : t].T)
        if not np.abs(z).max() < 1e12 * np.sqrt(self.variances.max()):
            raise ValueError("The simulated series explodes. Check ar.")
        y, s = (self.means[s] + z)[-n:], s[-n:]
        return (y[:, 0], s[:, 0]) if reps is None else (y, s)

    def _forward(self, y: Data) -> tuple[Sample, Array, Array]:
        data, (n, p) = as_sample(y, "y"), self.ar.shape
        data.require_obs(p + 1, f"A model with {p} lags")
        check_fits_in_memory("The filter", data.values.size, count_histories(n, p, most=100_000), 5)
        model = Regimes(self.means, self.variances, self.transition, self.ar)
        log_filtered, terms = filter_regimes(data.values.mT, model, self.ergodic)
        if not np.isfinite(terms).all():
            raise ValueError("y is so far from every regime that its square overflows. Check the units.")
        return data, log_filtered, terms

    def _label(self, law: Array, data: Sample) -> Data:
        n = len(self.means)
        full = np.full((*law.shape[1:-1], len(data.rows), n), np.nan)
        full[..., data.kept.stop - len(law) : data.kept.stop, :] = latest_regime(law, n)
        if data.values.shape[-1] > 1:
            return full
        one = full[..., 0, :, :]
        return one if data.columns is None else pd.DataFrame(one, data.rows).rename_axis(columns="regime")

    def _summary(self) -> Summary:
        columns = {"mean": self.means, "variance": self.variances}
        columns |= {f"lag {j}": phi for j, phi in enumerate(self.ar.T, start=1)}
        columns |= {f"to {j}": column for j, column in enumerate(self.transition.T)}
        columns |= {"ergodic": self.ergodic, "duration": self.durations}
        notes: dict[str, object] = {"Start": "the stationary law"}
        if self.ar.size:
            notes["Lags"] = "each is a deviation from the mean of its own date's regime"
        return Summary("Markov-switching model", pd.DataFrame(columns).rename_axis(columns="regime"), notes)
