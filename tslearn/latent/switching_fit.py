"""Maximum likelihood for the Markov-switching autoregression."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special

from tslearn.core.arguments import Array, Seed, as_choice, as_count, as_rng, check_fits_in_memory
from tslearn.core.covariance import Cov, Omega, as_estimator
from tslearn.core.display import Summary
from tslearn.core.inputs import as_single_series
from tslearn.core.least_squares import fits_perfectly
from tslearn.core.sample import Data, Sample
from tslearn.estimation.likelihood import (
    LikelihoodFit,
    distinct_heights,
    label_estimates,
    likelihood_covariance,
    numerical_derivatives,
    numerical_scores,
    search_warnings,
)
from tslearn.latent.regimes import Regimes, expected_loglik, filter_regimes, kim_smoother
from tslearn.latent.states import time_axes
from tslearn.latent.switching import MarkovSwitching, count_histories

__all__ = ["fit_markov_switching"]

_PARTS = ("mean", "variance", "ar")
_FLOOR = np.log(1e-6)  # the least variance, relative to that of a one-regime autoregression
_LOG_ODDS = 20.0
_STEP = 1e-5  # of a central difference
_RARE = 1e-4  # a transition probability below this counts as zero


@dataclass(frozen=True)
class _Layout:
    """Where each parameter sits in θ: means, log variances, lag coefficients, and log(pᵢⱼ/pᵢᵢ) for j ≠ i."""

    n: int
    lags: int
    switching: tuple[str, ...]

    @property
    def rows(self) -> list[int]:
        return [self.n if part in self.switching else 1 for part in _PARTS]

    @property
    def moves(self) -> Array:
        return ~np.eye(self.n, dtype=bool)

    @property
    def reported(self) -> Array:
        """The transition probabilities in the table: each row without its last move, which the rest imply."""
        shown = np.ones((self.n, self.n), bool)
        shown[:-1, -1] = shown[-1, -2] = False
        return shown

    @property
    def names(self) -> list[str]:
        means, variances, ar = ([f"[{i}]" for i in range(r)] if r > 1 else [""] for r in self.rows)
        return [
            *(f"mean{tag}" for tag in means),
            *(f"variance{tag}" for tag in variances),
            *(f"lag {j + 1}{tag}" for tag in ar for j in range(self.lags)),
            *(f"p[{i},{j}]" for i, j in np.argwhere(self.reported)),
        ]

    def unpack(self, theta: Array) -> Regimes:
        stack, (a, b, c) = theta.shape[:-1], self.rows
        means, logs, ar, odds = np.split(theta, np.cumsum([a, b, c * self.lags]), axis=-1)
        table, zeros = np.zeros((*stack, self.n, self.n)), np.zeros(self.n)
        table[..., self.moves] = odds
        ar = ar.reshape(*stack, c, self.lags) + zeros[:, None]
        return Regimes(means + zeros, np.exp(logs) + zeros, special.softmax(table, axis=-1), ar)

    def join(self, means: Array, variances: Array, ar: Array, chain: Array) -> Array:
        a, b, c = self.rows
        return np.concatenate([means[:a], variances[:b], ar[:c].ravel(), chain])

    def pack(self, model: Regimes) -> Array:
        odds = np.log(model.transition / model.transition.diagonal()[:, None])
        return self.join(model.means, np.log(model.variances), model.ar, odds[self.moves])

    def in_order(self, theta: Array) -> Array:
        """Renumber the regimes by the first thing that switches."""
        mu, sigma2, P, ar = self.unpack(theta)
        order = np.lexsort((ar.sum(axis=1), sigma2, mu))
        return self.pack(Regimes(mu[order], sigma2[order], P[order][:, order], ar[order]))

    def in_units(self, theta: Array, scale: float) -> Regimes:
        mu, sigma2, P, ar = self.unpack(theta)
        return Regimes(scale * mu, scale**2 * sigma2, P, ar)

    def table(self, theta: Array, scale: float) -> Array:
        """The parameters as they are reported."""
        mu, sigma2, P, ar = self.in_units(theta, scale)
        return self.join(mu, sigma2, ar, P[self.reported])

    def started(self, theta: Array) -> tuple[Regimes, Array]:
        """The model and its stationary law, for θ of shape (..., k). Every transition is possible."""
        model = self.unpack(theta)
        ergodic = np.linalg.inv(np.eye(self.n) - model.transition + 1).sum(axis=-2)
        return model, np.maximum(ergodic, 1e-300)

    def terms(self, theta: Array, y: Array) -> Array:
        """ℓₜ, with dates first."""
        return filter_regimes(y, *self.started(theta))[1]

    def height_and_slope(self, theta: Array, y: Array) -> tuple[float, Array]:
        """The mean of ℓₜ and its gradient, from one run of the filter and one of the smoother."""
        log_filtered, terms = filter_regimes(y, *self.started(theta))
        moved = theta + _STEP * np.stack([np.eye(len(theta)), -np.eye(len(theta))])
        up, down = expected_loglik(y, *self.started(moved), kim_smoother(log_filtered, self.n))
        return terms.mean(), (up - down) / (2 * _STEP * len(terms))


def _starts(layout: _Layout, y: Array, phi: Array, count: int, rng: np.random.Generator) -> Iterator[Array]:
    """Four sets of regimes spread over the data, two with a rare regime at an extreme, then random ones."""
    n, spread = layout.n, np.linspace(-1, 1, layout.n)
    noise = layout.join(
        np.full(n, 0.7 * y.std()), np.full(n, 0.5), np.full((n, layout.lags), 0.15), np.ones(n * (n - 1))
    )
    for i in range(count):
        stay, share, sign = [(0.9, 0, 1), (0.7, 0, -1), (0.97, 1, -1), (0.8, 1, 1)][i % 4]
        transition = np.where(layout.moves, (1 - stay) / (n - 1), stay)
        means = np.quantile(y, 0.5 + 0.35 * spread) if "mean" in layout.switching else np.zeros(n)
        variances = np.exp(0.7 * sign * spread) if "variance" in layout.switching else np.full(n, 0.7)
        ar = np.tile(share * phi, (n, 1))
        ar[:, :1] += 0.2 * spread[:, None] * (-1) ** (i // 2) * ("ar" in layout.switching)
        extreme = i in (4, 5) and "mean" in layout.switching and "variance" not in layout.switching
        if extreme:
            means[0] = y.min() if i == 4 else y.max()
            transition[0], transition[1:, 0] = 1 / n, 1 / len(y)
        theta = layout.pack(Regimes(means, variances, transition, ar))
        yield theta + (i >= 4 and not extreme) * noise * rng.standard_normal(len(theta))


def _climb(layout: _Layout, y: Array, start: Array, max_iter: int) -> Any:
    """One quasi-Newton search."""

    def cost(theta: Array) -> tuple[float, Array]:
        height, slope = layout.height_and_slope(theta, y)
        return -height, -slope

    n = layout.n
    free, odds = np.full((n, layout.lags), np.inf), np.full(n * (n - 1), _LOG_ODDS)
    limit = layout.join(np.full(n, np.inf), np.full(n, -_FLOOR), free, odds)
    options = {"maxiter": max_iter, "ftol": 1e-13, "gtol": 1e-6, "maxcor": 30}
    bounds = optimize.Bounds(-limit, limit)
    return optimize.minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)


def _has_collapsed(layout: _Layout, theta: Array) -> bool:
    return bool(np.log(layout.unpack(theta).variances.min()) < _FLOOR + 1e-6)


def _held(P: Array) -> Array:
    """The log odds that have run off to infinity, which are held there while the rest are differentiated.

    When a regime never stays, all of its log odds are infinite, but their differences are still estimated.
    Holding the largest leaves those free.
    """
    largest = np.arange(len(P)) == P.argmax(axis=1, keepdims=True)
    return np.asarray((P < _RARE) | (largest & (P.diagonal()[:, None] < _RARE)))


def _peaks(layout: _Layout, y: Array, starts: Iterator[Array], max_iter: int) -> list[Any]:
    """The searches in which no variance collapsed, best first."""
    found = [_climb(layout, y, start, max_iter) for start in starts]
    peaks = sorted((peak for peak in found if not _has_collapsed(layout, peak.x)), key=lambda peak: peak.fun)
    if not peaks:
        raise ValueError(
            "In every search a regime's variance shrank to zero around a few observations. Look for outliers "
            "or repeated values, use fewer regimes or a common variance, or raise starts."
        )
    return peaks


def _variance(layout: _Layout, theta: Array, y: Array, scale: float, cov: Cov) -> tuple[Array, Omega, Array]:
    """The variance of the reported parameters, NaN for one on a boundary; and the scores of the free ones."""
    P = layout.unpack(theta).transition
    held = _held(P)[layout.moves]
    before = len(theta) - len(held)
    free = np.eye(len(theta))[np.r_[np.ones(before, bool), ~held]]
    zero, step = np.zeros(len(free)), np.full(len(free), 1e-4)
    scores, hessian = numerical_derivatives(
        lambda x: layout.terms(theta + x @ free, y), zero, step, stacked=True
    )
    inner, omega = likelihood_covariance(scores, hessian, cov)
    slopes = numerical_scores(lambda x: layout.table(theta + x @ free, scale), zero, step)
    covariance = slopes @ inner @ slopes.T
    if held.any():
        stuck = before + np.flatnonzero(np.minimum(P, 1 - P)[layout.reported] < layout.n * _RARE)
        covariance[stuck, stuck] = np.nan
    return covariance, omega, scores


@dataclass(frozen=True, repr=False, eq=False)
class SwitchingFit(LikelihoodFit):
    """The result of `fit_markov_switching`."""

    model: MarkovSwitching
    filtered: Data
    smoothed: Data
    optima: tuple[float, ...]
    _layout: _Layout
    _data: Sample

    def plot(self, ax: Any = None, regime: int = 0) -> Any:
        """The filtered and smoothed probabilities of one regime."""
        j, kept = as_count(regime, "regime", most=self._layout.n - 1), self._data.kept
        ax, dates = time_axes(ax, self._data)
        ax.plot(dates, np.asarray(self.smoothed)[kept, j], label="smoothed")
        ax.plot(dates, np.asarray(self.filtered)[kept, j], linewidth=1, label="filtered")
        ax.set(ylabel=f"probability of regime {j}", ylim=(0, 1.2), yticks=[0, 0.5, 1])
        ax.legend(ncols=2, loc="upper left")
        return ax

    def _summary(self) -> Summary:
        first, lags = self._layout.switching[0], self._layout.lags
        given = f", conditional on {lags} earlier values" * bool(lags)
        notes = {
            "Regimes": f"in increasing order of {'the sum of lag coefficients' if first == 'ar' else first}",
            "p[i,j]": "the probability of regime j after regime i",
            "Log-likelihood": f"{self.loglik:.2f}, stationary start{given}",
        }
        return self._report(f"Markov-switching AR({lags}) by maximum likelihood", **notes)


def _read_layout(n_regimes: int, lags: int, switching: str | Sequence[str]) -> _Layout:
    given = switching if isinstance(switching, list | tuple | set) else [switching]
    parts = [as_choice(part, "switching", _PARTS) for part in given]
    n, p = as_count(n_regimes, "n_regimes", least=2, most=8), as_count(lags, "lags", most=12)
    if not parts or ("ar" in parts and not p):
        raise ValueError("switching must name 'mean', 'variance' or, if lags is at least 1, 'ar'.")
    return _Layout(n, p, tuple(part for part in _PARTS if part in parts))


def _one_regime(y: Array, lags: int) -> tuple[Array, float]:
    """The lag coefficients and residual standard deviation of a least-squares autoregression."""
    windows = np.lib.stride_tricks.sliding_window_view(y / y.std(), lags + 1)[:, ::-1]
    outcome, x = np.hsplit(windows - windows.mean(axis=0), [1])
    phi = np.linalg.lstsq(x, outcome)[0]
    if fits_perfectly(outcome, residuals := outcome - x @ phi).any():
        raise ValueError("The lags fit y perfectly, so there is no likelihood. Is y an exact trend or cycle?")
    return phi[:, 0], float(residuals.std() * y.std())


def fit_markov_switching(
    y: Data,
    n_regimes: int = 2,
    lags: int = 0,
    switching: str | Sequence[str] = "mean",
    cov: Cov = "classical",
    starts: int = 8,
    rng: Seed = 0,
    max_iter: int = 300,
) -> SwitchingFit:
    """Fit yₜ − μ(sₜ) = Σ φⱼ(sₜ) (yₜ₋ⱼ − μ(sₜ₋ⱼ)) + σ(sₜ)εₜ by maximum likelihood, from several starts.

    Regimes are numbered by increasing mean; if the mean is common, by variance; if that is too, by Σφⱼ.
    The likelihood is unbounded where a variance shrinks to zero, so searches that end there are set aside.

    Parameters
    ----------
    y : (T,)
    n_regimes, lags : int
    switching : "mean", "variance", "ar", or a list of them
    cov : "classical", "white", or an estimator such as `HAC`
    starts : int
        The number of searches. The first four to six start from fixed points, the others from random ones.
    rng : seed or Generator
    max_iter : int

    Returns
    -------
    SwitchingFit
        `.model`, a `MarkovSwitching`; `.filtered` and `.smoothed` probabilities, and `.plot()`; `.coef`,
        `.se` and the tests of `ols`; `.loglik`; `.converged`, `.at_boundary`, `.optima` and `.warnings`.

    Examples
    --------
    >>> fit = ts.fit_markov_switching(ts.load("hamilton1989_gnp"), lags=4)
    >>> print(fit.model.means.round(2), round(fit.loglik, 2))
    [-0.36  1.16] -181.26
    """
    data, cov, layout = as_single_series(y, "y"), as_estimator(cov), _read_layout(n_regimes, lags, switching)
    names, n, p = layout.names, layout.n, layout.lags
    data.require_obs(p + 2 * len(names), f"A model with {len(names)} parameters")
    data.require_variation()
    check_fits_in_memory("The search", data.n_obs, count_histories(n, p, most=1024), 10 * len(names))
    count, max_iter = as_count(starts, "starts", least=1, most=1000), as_count(max_iter, "max_iter", least=1)
    centre = data.values.mean()
    phi, scale = _one_regime(data.values[:, 0] - centre, p)
    z = (data.values[:, 0] - centre) / scale
    peaks = _peaks(layout, z, _starts(layout, z, phi, count, as_rng(rng)), max_iter)
    theta = layout.in_order(peaks[0].x)
    (mu, sigma2, P, ar), coef = layout.in_units(theta, scale), layout.table(theta, scale)
    coef[: layout.rows[0]] += centre
    covariance, omega, scores = _variance(layout, theta, z, scale, cov)
    converged = bool(peaks[0].status != 1 and np.abs(scores.mean(axis=0)).max() < 1e-3)
    finished = [peak for peak in peaks if peak.status != 1 or peak is peaks[0]]
    optima = distinct_heights([-len(scores) * (peak.fun + np.log(scale)) for peak in finished])
    notes = [
        f"p[{i},{j}] is at its bound of zero, where the usual tests fail" for i, j in np.argwhere(P < _RARE)
    ]
    if len(peaks) < count:
        notes.append(f"{count - len(peaks)} of {count} searches were set aside: a variance shrank to zero")
    model = MarkovSwitching(mu + centre, sigma2, P, ar)
    return SwitchingFit(
        *label_estimates(coef, covariance, names, data.columns is not None),
        names,
        data.span(p),
        omega,
        optima[0],
        converged,
        bool(P.min() < _RARE),
        (*notes, *search_warnings(converged, optima, covariance[0, 0])),
        model,
        model.filter(y),
        model.smooth(y),
        optima,
        layout,
        data,
    )
