"""Regressions that leave regressors out: the exact best subset, and the lasso along its whole path."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, as_count, as_flag, as_number
from tslearn.core.display import FromSample, Summary
from tslearn.core.equation import Equation, read_equation
from tslearn.core.least_squares import orthonormalise
from tslearn.core.sample import Data, Span
from tslearn.core.style import axes_or_new
from tslearn.estimation.criteria import CRITERIA, information_criterion, penalty

__all__ = ["best_subset", "lasso_path"]

_MAX_CANDIDATES = 40
_MAX_NODES = 2_000_000


def _branch_and_bound(gram: Array, moments: Array, cost: float) -> Array:
    """The subset that minimises log(1 − R²) + cost × size, given the correlations X′X/T and X′y/T.

    A node is the regression on the columns not yet dropped, some of which it is bound to keep. No model
    below it fits better than it does, or is smaller than those kept.
    """
    k, inverse = len(gram), np.linalg.inv(gram)
    best, chosen, beta = 0.0, np.zeros(k, bool), inverse @ moments  # to begin with, the empty model
    nodes = [(1 - moments @ beta, beta, inverse, np.zeros(k, bool), np.ones(k, bool))]
    for _ in range(_MAX_NODES):
        if not nodes:
            return chosen
        ssr, beta, inverse, kept, open_ = nodes.pop()
        bound = np.log(ssr) + cost * kept.sum()
        if bound >= best:
            continue
        if not open_.any():
            best, chosen = bound, kept
            continue
        losses = beta[open_] ** 2 / inverse.diagonal()[open_]  # the rise in SSR from dropping each
        j = np.flatnonzero(open_)[losses.argmax()]
        this, shift = np.arange(k) == j, inverse[j] / inverse[j, j]
        smaller = (ssr + losses.max(), beta - beta[j] * shift, inverse - np.outer(shift, inverse[j]))
        children = [(*smaller, kept, open_ & ~this), (ssr, beta, inverse, kept | this, open_ & ~this)]
        nodes += children if np.log1p(losses.max() / ssr) > cost else children[::-1]  # likelier one next
    raise ValueError("Too many subsets fit about equally well to search. Drop columns, or use lasso_path.")


def _lasso_knots(gram: Array, moments: Array) -> tuple[Array, Array]:
    """Each λ at which a coefficient leaves or reaches zero, and β there. Between them β is linear in λ."""
    level, signs = np.inf, np.zeros(len(gram))
    levels, betas = [], []
    for _ in range(50 * len(gram)):
        # With these signs, β = a − λb, and the covariances of the regressors with the residual are c + λd.
        on, (a, b) = signs != 0, np.zeros((2, len(gram)))
        a[on], b[on] = np.linalg.solve(gram[np.ix_(on, on)], np.c_[moments, signs][on]).T
        c, d = moments - gram @ a, gram @ b
        with np.errstate(divide="ignore", invalid="ignore"):
            reaches_zero = np.where(signs * b < 0, a / b, 0)
            joins = np.where(np.sign(c) * d < 1, np.abs(c) / (1 - np.sign(c) * d), 0)
        events = np.where(on, reaches_zero, joins).clip(0, level)
        j = events.argmax()
        levels.append(level := events[j])
        betas.append(a - level * b)
        if level == 0:
            return np.array(levels), np.array(betas)
        betas[-1][j], signs[j] = 0, (0 if on[j] else np.sign(c[j]))
    raise ValueError("The lasso path does not end: the regressors are too nearly collinear. Drop some.")


@dataclass(frozen=True, eq=False)
class _Standardised:
    """One regression in terms of correlations, and the way back to the units of the data."""

    equation: Equation
    names: list[str]
    gram: Array
    moments: Array
    means: Array  # of y, then of the columns of X
    scales: Array

    def coefficients(self, beta: Array) -> Array:
        """Intercept and slopes (..., k + 1), from standardised slopes (..., k)."""
        slopes = beta * self.scales[0] / self.scales[1:]
        return np.concatenate([self.means[0] - slopes @ self.means[1:, None], slopes], axis=-1)

    def criterion(self, beta: Array, criterion: str) -> Array:
        share = 1 - 2 * beta @ self.moments + np.vecdot(beta @ self.gram, beta)
        size, n = np.count_nonzero(beta, axis=-1), self.equation.outcome.n_obs
        return information_criterion(np.log(share * self.scales[0] ** 2), np.asarray(size), n, criterion)

    def selection(self, beta: Array, title: str, **notes: object) -> "Selection":
        coef = self.equation.per_coefficient(self.coefficients(beta), self.names)
        selected = [name for name, value in zip(self.names[1:], beta, strict=True) if value]
        return Selection(coef, selected, self.names, self.equation.outcome.span(), title, notes)


def _standardise(y: Data, X: Data) -> _Standardised:
    equation = read_equation(y, X=X)
    x, names = equation.design("X", intercept=True)
    if len(names) == 1 or x.ndim > 2 or equation.y.ndim > 2:
        raise ValueError("Give one series y and one table X of candidate regressors, not a stack.")
    equation.outcome.require_obs(len(names) + 2, f"A search among {len(names) - 1} regressors")
    equation.outcome.require_variation()
    orthonormalise(x, names)  # names a collinear column
    data = np.column_stack([equation.y, x[:, 1:]])
    means, scales = data.mean(axis=0), data.std(axis=0)
    z = (data - means) / scales
    correlations = z.T @ z / len(z)
    if np.linalg.eigvalsh(correlations)[0] < 1e-11:
        raise ValueError("The columns of X fit y, or one another, almost perfectly. Drop or difference some.")
    return _Standardised(equation, names, correlations[1:, 1:], correlations[1:, 0], means, scales)


@dataclass(frozen=True, repr=False, eq=False)
class Selection(FromSample):
    """`.coef`, intercept first and zero for what was left out, and the names of the `.selected` columns."""

    coef: Data
    selected: list[str]
    names: list[str]
    sample: Span
    _title: str
    _notes: dict[str, object]

    def _summary(self) -> Summary:
        table = pd.DataFrame({"coef": np.asarray(self.coef)}, self.names)
        notes = {
            "Selected": f"{len(self.selected)} of {len(self.names) - 1} columns",
            **self._notes,
            "Standard errors": "none, since the usual ones do not allow for the selection",
            "Sample": self.sample,
        }
        return Summary(self._title, table[(table["coef"] != 0) | (np.arange(len(table)) == 0)], notes)


@dataclass(frozen=True, repr=False, eq=False)
class LassoPath(FromSample):
    """The knots `.penalties`, largest first, and a row of `.coefs` for each; `.at` and `.best` give fits."""

    penalties: Array
    _betas: Array
    _problem: _Standardised
    _weights: str

    @property
    def sample(self) -> Span:
        """The observations used."""
        return self._problem.equation.outcome.span()

    @property
    def coefs(self) -> Data:
        """The intercept and slopes, with a row for each of `.penalties`."""
        values, problem = self._problem.coefficients(self._betas), self._problem
        if not problem.equation._is_labelled:
            return values
        return pd.DataFrame(values, pd.Index(self.penalties, name="penalty"), problem.names)

    def at(self, penalty: float) -> Selection:
        """The lasso at any λ ≥ 0."""
        level = as_number(penalty, "penalty", above=0, closed=True)
        beta = np.array([np.interp(level, self.penalties[::-1], path) for path in self._betas[::-1].T])
        return self._problem.selection(beta, "Lasso", Penalty=f"λ = {level:.4g}, {self._weights}")

    def best(self, criterion: str = "bic") -> Selection:
        """The lasso at the λ that minimises "aic", "bic" or "hq", counting the nonzero slopes."""
        knot = self._problem.criterion(self._betas, criterion).argmin()
        words = f"λ = {self.penalties[knot]:.4g} by {criterion.upper()}, {self._weights}"
        return self._problem.selection(self._betas[knot], "Lasso", Penalty=words)

    def plot(self, ax: Any = None) -> Any:
        """The slopes against the penalty. The first six to enter are named."""
        ax, slopes = axes_or_new(ax), np.asarray(self.coefs)[:, 1:]
        for rank, j in enumerate(np.argsort((slopes != 0).argmax(axis=0), kind="stable")):
            named = {"label": self._problem.names[j + 1], "color": f"C{rank}", "zorder": 3}
            ax.plot(self.penalties, slopes[:, j], **(named if rank < 6 else {"color": "0.75"}))
        ax.set(xlabel="penalty λ", ylabel="coefficient")
        ax.legend(ncols=2)
        return ax

    def _summary(self) -> Summary:
        columns = {"λ": self.penalties, "nonzero": np.count_nonzero(self._betas, axis=1)}
        columns |= {name.upper(): self._problem.criterion(self._betas, name) for name in ("aic", "bic")}
        notes = {
            "Objective": f"SSR/2T + λ Σ w|β|, {self._weights}; the intercept is free",
            "Sample": self.sample,
        }
        return Summary("Lasso path", pd.DataFrame(columns).rename_axis(columns="knot"), notes)


def best_subset(y: Data, X: Data, criterion: str = "bic") -> Selection:
    """The m columns of X that minimise IC = log(SSR/T) + m g(T), among all 2ᵏ subsets.

    The search is exact. It skips only the subsets that a bound proves worse than one already found.

    Parameters
    ----------
    y : (T,)
    X : (T, k), with k at most 40
        The candidates. An intercept is always included.
    criterion : "aic", "bic" or "hq"

    Returns
    -------
    Selection
        `.selected`, the names of the columns kept; `.coef`, by least squares on them, intercept first and
        zero for the others; `.sample`.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(200, 7))
    >>> ts.best_subset(X[:, 1] - X[:, 4] + X[:, 6], X[:, :6]).selected
    ['X2', 'X5']
    """
    criterion, problem = as_choice(criterion, "criterion", CRITERIA), _standardise(y, X)
    n, k = problem.equation.outcome.n_obs, len(problem.gram)
    as_count(k, "The number of columns of X", most=_MAX_CANDIDATES)
    on, beta = _branch_and_bound(problem.gram, problem.moments, penalty(criterion, n) / n), np.zeros(k)
    beta[on] = np.linalg.solve(problem.gram[np.ix_(on, on)], problem.moments[on])
    value = f"{criterion.upper()} = {problem.criterion(beta, criterion):.4f}"
    return problem.selection(beta, "Best subset", Criterion=value)


def lasso_path(y: Data, X: Data, adaptive: bool = False) -> LassoPath:
    """Minimise (1/2T) Σ (yₜ − c − xₜ′β)² + λ Σ wⱼ|βⱼ|, exactly, for every λ ≥ 0.

    Parameters
    ----------
    y : (T,)
    X : (T, k), with k at most T − 3
    adaptive : bool
        If false, wⱼ is the standard deviation of column j (divisor T), so that units do not matter.
        If true, wⱼ = 1/|β̂ⱼ| from least squares, which shrinks large coefficients less.

    Returns
    -------
    LassoPath
        `.at(penalty)` and `.best(criterion)`, each with `.coef` and `.selected`; the knots `.penalties` and
        `.coefs`, between which the path is a straight line; `.plot()`.

    Examples
    --------
    >>> path = ts.lasso_path([1, 4, 2, 7], [-1, 1, -1, 1])
    >>> print(path.at(0).coef.round(2), path.at(0.5).coef.round(2), path.at(3).coef.round(2))
    [3.5 2. ] [3.5 1.5] [3.5 0. ]
    """
    adaptive, problem = as_flag(adaptive, "adaptive"), _standardise(y, X)
    as_count(len(problem.gram), "The number of columns of X", most=1000)
    # A weight on a coefficient is the same as a change in the scale of its regressor.
    stretch = (
        np.abs(np.linalg.solve(problem.gram, problem.moments)) if adaptive else np.ones(len(problem.gram))
    )
    levels, betas = _lasso_knots(problem.gram * np.outer(stretch, stretch), problem.moments * stretch)
    weights = "w = 1/|least-squares coefficient|" if adaptive else "w = s.d. of the regressor"
    return LassoPath(levels * problem.scales[0] ** (1 + adaptive), betas * stretch, problem, weights)
