"""The null laws of the cointegration tests, as functionals of simulated Brownian motion."""

from typing import NamedTuple

import numpy as np

from tslearn.core.arguments import Array
from tslearn.core.factorisation import side_by_side
from tslearn.trends.brownian import ito_matrix


class Case(NamedTuple):
    free: int  # how many of 1 and t enter every equation freely
    restricted: int  # 1 if the next of them enters the cointegrating relations alone


CASES = {
    "none": Case(0, 0),
    "restricted constant": Case(0, 1),
    "constant": Case(1, 0),
    "restricted trend": Case(1, 1),
    "trend": Case(2, 0),
}


def brownian_moments(w: Array) -> tuple[Array, Array]:
    """∫GG′du and ∫G dW′, where G = (1, u, u², W′)′, from paths w of shape (..., N + 1, n)."""
    u = np.linspace(0, 1, w.shape[-2])[:, None]
    g = side_by_side(u ** np.arange(3), w)
    return g[..., :-1, :].mT @ g[..., :-1, :] / (len(u) - 1), ito_matrix(g, w)


def rank_limits(gram: Array, cross: Array, case: Case, trends: list[int]) -> Array:
    """Trace and top eigenvalue of ∫dW G′(∫GG′)⁻¹∫G dW′, as (..., len(trends), 2)."""
    powers = case.free + (case != CASES["none"])
    rows = np.r_[:powers, 3 : gram.shape[-1]]
    root = np.linalg.cholesky(gram[..., rows, :][..., rows])
    # Each row of z is cleared of those above it, so its corners serve every dimension.
    z = np.linalg.solve(root, cross[..., rows, :])[..., case.free :, :]
    corners = [z[..., : n + case.restricted, :n] for n in trends]
    roots = [np.linalg.eigvalsh(corner.mT @ corner) for corner in corners]
    return np.stack([np.stack([r.sum(axis=-1), r[..., -1]], axis=-1) for r in roots], axis=-2)


def residual_t_statistics(walks: Array, n_terms: int) -> Array:
    """The Dickey-Fuller t of the residuals of each walk (..., T, k) on those before it and 1, t, …"""
    u = np.linspace(0, 1, walks.shape[-2])[:, None]
    x = side_by_side(u ** np.arange(n_terms), walks)
    # With X = QR, column j of Q is the residual of column j on the earlier ones, up to scale.
    residuals = np.linalg.inv(np.linalg.cholesky(x.mT @ x))[..., n_terms:, :] @ x.mT
    level, change = residuals[..., :-1], np.diff(residuals)
    score = np.vecdot(level, change) / np.sqrt(np.vecdot(level, level))
    return score / np.sqrt((np.vecdot(change, change) - score**2) / (change.shape[-1] - 1))
