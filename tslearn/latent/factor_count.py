"""How many factors: Bai and Ng's criteria, Ahn and Horenstein's ratio, and the number of shocks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_choice, as_count
from tslearn.core.display import FromSample, Summary
from tslearn.core.factorisation import side_by_side
from tslearn.core.least_squares import lag_matrix, least_squares
from tslearn.core.sample import Data, Span, plain
from tslearn.core.style import axes_or_new
from tslearn.latent.components import (
    NO_VARIANCE,
    complete,
    filled_panel,
    leading_vectors,
    signed_components,
)
from tslearn.latent.panel import check_panel, read_panel, standardise

__all__ = ["count_dynamic_factors", "count_factors"]


def _criteria(v: Array, n: int, width: int) -> dict[str, Array]:
    """The rules at k = 0, …, K, from the unexplained variances V(0), …, V(K + 1)."""
    k, size, least = np.arange(v.shape[-1] - 1), n * width / (n + width), min(n, width)
    fit, drop = np.log(v[..., :-1]), np.maximum(-np.diff(v), NO_VARIANCE)
    return {
        "icp1": fit + k * np.log(size) / size,
        "icp2": fit + k * np.log(least) / size,
        "icp3": fit + k * np.log(least) / least,
        "er": np.insert(drop[..., :-1] / drop[..., 1:], 0, np.nan, axis=-1),
    }


def _unexplained(z: Array, most: int) -> Array:
    """V(0), …, V(most): the mean squared residual over the observed values, as a share of V(0)."""
    if np.isfinite(z).all():
        squares = np.linalg.eigvalsh(z.mT @ z if z.shape[-1] <= z.shape[-2] else z @ z.mT)
        v = np.cumsum(squares, axis=-1)[..., ::-1][..., : most + 1]
    else:
        sums, filled = [np.nansum(z**2, axis=(-2, -1))], np.zeros_like(z)
        for k in range(1, most + 1):
            filled = complete(z, k, 1e-5, filled)
            vectors = leading_vectors(filled, k)
            sums.append(np.nansum((z - filled @ vectors @ vectors.mT) ** 2, axis=(-2, -1)))
        v = np.stack(sums, axis=-1)
    return np.maximum(v / v[..., :1], NO_VARIANCE)


@dataclass(frozen=True, repr=False, eq=False)
class FactorCount(FromSample):
    """`.criteria[name]` and `.unexplained` at k = 0, …, K factors. `.best(name)` is a rule's choice."""

    criteria: dict[str, Array]
    unexplained: Array
    sample: Span
    _title: str
    _at_boundary: str

    def best(self, criterion: str = "icp2") -> Data:
        """The k that minimises "icp1", "icp2" or "icp3", or maximises "er" (which cannot choose 0)."""
        name = as_choice(criterion, "criterion", self.criteria)
        return plain(np.nanargmin(-self.criteria[name] if name == "er" else self.criteria[name], axis=-1))

    def plot(self, ax: Any = None) -> Any:
        """The scree plot: the share of variance that each factor adds."""
        shares = -np.diff(self._mean(self.unexplained))
        ax = axes_or_new(ax)
        ax.bar(np.arange(1, len(shares) + 1), shares, width=0.6)
        ax.locator_params(axis="x", integer=True)
        ax.set(xlabel="factor", ylabel="share of variance")
        return ax

    def _mean(self, values: Array) -> Array:
        return values.reshape(-1, values.shape[-1]).mean(axis=0)

    def _summary(self) -> Summary:
        columns = {"V(k)": self.unexplained, **self.criteria}
        table = pd.DataFrame({name: self._mean(values) for name, values in columns.items()})
        table = table.rename_axis(columns="k").astype(object).fillna("")
        chosen = {name: np.median(self.best(name)) for name in self.criteria}
        notes: dict[str, object] = {"Chosen": ", ".join(f"{name} {k:g}" for name, k in chosen.items())}
        if last := [name for name, k in chosen.items() if k == len(table) - 1]:
            notes["At the boundary"] = f"{', '.join(last)} ({self._at_boundary})"
        if self.unexplained.ndim > 1:
            notes["Shown"] = f"means, and median choices, over {self.unexplained[..., 0].size} samples"
        return Summary(self._title, table, {**notes, "Sample": self.sample})


def _count(z: Array, most: int, sample: Span, title: str, at_boundary: str) -> FactorCount:
    v = _unexplained(z, most + 1)
    return FactorCount(_criteria(v, z.shape[-2], z.shape[-1]), v[..., :-1], sample, title, at_boundary)


def _cap(n: int, width: int) -> int:
    """The criteria break down as k nears min(N, T), where V(k) falls to zero."""
    if min(n, width) < 4:
        raise ValueError(f"Counting factors needs at least 4 series and 4 dates, not {width} and {n}.")
    return min(n - 1, width) // 2


def count_factors(X: Data, max_factors: int | None = None) -> FactorCount:
    """Estimate the number of static factors, by log V(k) + k g(N, T) and by eigenvalue ratios.

    V(k) is the mean squared residual of the standardised series on k principal components, over the observed
    values. With c = NT/(N + T) and m = min(N, T), Bai and Ng's penalties g are log(c)/c ("icp1"), log(m)/c
    ("icp2") and log(m)/m ("icp3"). Ahn and Horenstein's "er" is the ratio of eigenvalue k to the next.

    Parameters
    ----------
    X : (T, N) or a stack (..., T, N), as for `principal_components`
    max_factors : int or None
        At most half of min(N, T − 1); by default a third of it, up to 12. The result says when a rule
        stops at this boundary.

    Returns
    -------
    FactorCount
        `.best(criterion)`, `.criteria`, `.unexplained` and `.plot()`.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(200, 2)) @ rng.normal(size=(2, 60)) + rng.normal(size=(200, 60))
    >>> ts.count_factors(X).best("icp2"), ts.count_factors(X).best("er")
    (2, 2)
    """
    data = read_panel(X)
    cap = _cap(data.n_obs, data.values.shape[-1])
    default = min(max(2 * cap // 3, 1), 12)
    most = default if max_factors is None else as_count(max_factors, "max_factors", least=1, most=cap)
    check_panel(data, most + 1)
    z = standardise(data.values)[0]
    return _count(z, most, data.span(), "Number of static factors", "the search ended before a turning point")


def count_dynamic_factors(X: Data, n_factors: int, lags: int = 1) -> FactorCount:
    """Estimate the number q ≤ r of shocks that drive r static factors, by Amengual and Watson's method.

    The residuals of Xₜ on lags of the factors are ΛGuₜ + eₜ, a static model with q factors. The rules of
    `count_factors` are applied to them, standardised. Gaps are first filled from the r factors.

    Parameters
    ----------
    X : (T, N) or a stack (..., T, N), as for `principal_components`
    n_factors : int
        r, which is also the largest q considered.
    lags : int

    Returns
    -------
    FactorCount
        As for `count_factors`.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> f = rng.normal(size=201)
    >>> X = np.c_[f[1:], f[:-1]] @ rng.normal(size=(2, 60)) + rng.normal(size=(200, 60))
    >>> ts.count_factors(X).best(), ts.count_dynamic_factors(X, n_factors=2).best()
    (2, 1)
    """
    data, lags = read_panel(X), as_count(lags, "lags", least=1)
    r = check_panel(data, as_count(n_factors, "n_factors", most=_cap(data.n_obs, data.values.shape[-1])))
    data.require_obs(lags + r * lags + 2 * r + 2, f"A regression on {lags} lags of {r} factors")
    z = standardise(filled_panel(data, r))[0]
    past = side_by_side(np.ones((data.n_obs - lags, 1)), lag_matrix(signed_components(z, r)[0], lags))
    surprises = standardise(least_squares(z[..., lags:, :], past, "The lags of the factors")[1])[0]
    return _count(surprises, r, data.span(lags), "Number of dynamic factors", "as many shocks as factors")
