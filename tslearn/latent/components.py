"""Principal components of a panel, with the EM algorithm for its gaps."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_count
from tslearn.core.display import FromSample, Summary
from tslearn.core.sample import Data, Sample, Span
from tslearn.latent.panel import check_panel, factor_names, read_panel, standardise
from tslearn.latent.states import by_date, time_axes

__all__ = ["principal_components"]

NO_VARIANCE = 1e-12  # a share of variance that is only rounding error
_MOST_STEPS = 5000


def leading_vectors(x: Array, r: int) -> Array:
    """The first r eigenvectors of X′X, (..., N, r), from the smaller of X′X and XX′."""
    if x.shape[-1] <= x.shape[-2]:
        return np.linalg.eigh(x.mT @ x)[1][..., ::-1][..., :r]
    return np.linalg.qr(x.mT @ leading_vectors(x.mT, r))[0]


def _components(x: Array, r: int) -> tuple[Array, Array]:
    """Least-squares F and Λ, with F′F/T = I and Λ′Λ diagonal."""
    scores = x @ leading_vectors(x, r)
    factors = scores / np.sqrt((scores**2).mean(axis=-2, keepdims=True))
    return factors, x.mT @ factors / x.shape[-2]


def fill_by_em(x: Array, gaps: Array, r: int, tolerance: float = 1e-7) -> Array:
    """Fit r components, put the fit in the gaps, and repeat. x holds a first guess."""
    loss = np.inf
    for _ in range(_MOST_STEPS):
        v = leading_vectors(x, r)
        common = x @ v @ v.T
        x = np.where(gaps, common, x)
        before, loss = loss, np.mean((x - common) ** 2)
        if before - loss <= tolerance * loss + NO_VARIANCE**2:
            return x
    raise ValueError("The gaps do not settle. Use fewer factors, or drop short series.")


def complete(z: Array, r: int, tolerance: float = 1e-7, guess: Array | float = 0.0) -> Array:
    """Standardised panels (..., T, N) with their gaps filled."""
    gaps = np.isnan(z)
    filled = np.where(gaps, guess, z)
    for place in map(tuple, np.argwhere(gaps.any(axis=(-2, -1)))):
        filled[place] = fill_by_em(filled[place], gaps[place], r, tolerance)
    return filled


def signs_of(loadings: Array) -> Array:
    """(..., 1, r): the sign of each factor's largest loading, the first of them in a tie."""
    size = np.abs(loadings)
    first = (size >= (1 - 1e-8) * size.max(axis=-2, keepdims=True)).argmax(axis=-2, keepdims=True)
    return np.where(np.take_along_axis(loadings, first, axis=-2) < 0, -1.0, 1.0)


def signed_components(z: Array, r: int) -> tuple[Array, Array]:
    """Factors and loadings of a complete panel, with signs fixed."""
    with np.errstate(invalid="ignore", divide="ignore"):
        factors, loadings = _components(z, r)
    power = (loadings**2).sum(axis=-2)
    overlap = np.abs(factors.mT @ factors / z.shape[-2] - np.eye(r))
    if not ((power > NO_VARIANCE * power[..., :1]).all() and (overlap < 1e-4).all()):
        raise ValueError(f"Fewer than {r} factors already fit the series exactly. Ask for fewer factors.")
    signs = signs_of(loadings)
    return factors * signs, loadings * signs


def filled_panel(data: Sample, r: int) -> Array:
    """The data in their own units, with gaps filled from r factors."""
    z, mean, scale = standardise(data.values)
    return np.where(np.isnan(z), mean + scale * complete(z, r), data.values)


@dataclass(frozen=True, repr=False, eq=False)
class Components(FromSample):
    """The result of `principal_components`."""

    factors: Data
    loadings: Data
    explained: Data
    r_squared: Data
    common: Data
    filled: Data
    _data: Sample

    @property
    def sample(self) -> Span:
        """The dates used."""
        return self._data.span()

    def plot(self, ax: Any = None, factor: int = 0) -> Any:
        """One factor, by its position from 0, against time."""
        factors = np.asarray(self.factors)
        j = as_count(factor, "factor", most=factors.shape[-1] - 1)
        ax, dates = time_axes(ax, self._data)
        ax.plot(dates, factors[:, j], linewidth=1)
        ax.set_ylabel(f"F{j + 1}, standard deviations")
        return ax

    def _summary(self) -> Summary:
        r, width = np.shape(self.explained)[-1], self._data.values.shape[-1]
        shares = np.reshape(np.asarray(self.explained), (-1, r))
        table = pd.DataFrame({"share": shares.mean(axis=0)}, factor_names(r))
        table["cumulative"] = table["share"].cumsum()
        if self._data.values.ndim == 2:
            largest = np.abs(np.asarray(self.loadings)).round(8).argmax(axis=0)
            table["largest loading"] = [self._data.names[i] for i in largest]
        notes: dict[str, object] = {
            "Normalisation": "series standardised (divisor T); F′F/T = I; largest loading positive",
            "Sample": f"{self.sample}; N = {width}",
        }
        if missing := np.isnan(self._data.values).mean():
            notes["Gaps"] = f"{missing:.1%} of values, filled by EM; shares are of the filled panel"
        if self._data.values.ndim > 2:
            notes["Shown"] = f"mean over {len(shares)} samples"
        return Summary("Principal components", table, notes)


def principal_components(X: Data, n_factors: int) -> Components:
    """Fit Xₜ = ΛFₜ + eₜ to standardised series by least squares, with F′F/T = I and Λ′Λ diagonal.

    Each factor is signed so that its largest loading is positive. Gaps are filled by the EM algorithm,
    which minimises the sum of squares over the observed values; means and scales come from those values
    alone. Dates at either end that lack more than half of the series are dropped.

    Parameters
    ----------
    X : (T, N) or a stack (..., T, N)
        Stationary series, with NaN where a value is missing.
    n_factors : int

    Returns
    -------
    Components
        `.factors` (T, r); `.loadings` (N, r), which without gaps are correlations of series and factors;
        `.explained`, each factor's share of the variance; `.r_squared`, the share of each series that
        they explain; and, in the units of X, its `.common` component and the `.filled` panel.

    Examples
    --------
    >>> found = ts.principal_components([[1, 1], [2, 3], [3, 2], [4, 4]], n_factors=1)
    >>> print(found.explained.round(3), found.loadings.ravel().round(3))
    [0.9] [0.949 0.949]
    """
    data = read_panel(X)
    r = check_panel(data, n_factors)
    z, mean, scale = standardise(data.values)
    z, names, labelled = complete(z, r), factor_names(r), data.columns is not None
    factors, loadings = signed_components(z, r)
    squares, common = (z**2).mean(axis=-2), mean + scale * (factors @ loadings.mT)
    explained = (loadings**2).sum(axis=-2) / squares.sum(axis=-1, keepdims=True)
    return Components(
        by_date(factors, data, names),
        pd.DataFrame(loadings, data.columns, names) if labelled else loadings,
        pd.Series(explained, names) if labelled else explained,
        data.per_column((loadings**2).sum(axis=-1) / squares),
        data.per_row(common, data.index),
        data.per_row(np.where(np.isnan(data.values), common, data.values), data.index),
        data,
    )
