"""Identifying restrictions on any series of a panel, with q shocks behind r ≥ q factors."""

from dataclasses import dataclass

import numpy as np

from tslearn.core.arguments import Array
from tslearn.latent.components import signs_of
from tslearn.structural.recursions import ma_coefficients
from tslearn.structural.scheme import ReducedForm, Scheme
from tslearn.structural.sign_restrictions import SignRestrictions
from tslearn.structural.triangular import LongRun


def _leading_shocks(sigma: Array, loadings: Array, q: int) -> Array:
    """The factors' impact responses (r, q) to the first q components of Λεₜ."""
    root = np.linalg.cholesky(sigma)
    spread = loadings @ root
    _, vectors = np.linalg.eigh(spread.mT @ spread)
    return root @ vectors[..., ::-1][..., :q]


@dataclass(frozen=True, eq=False)
class ShockSpace:
    """The q combinations of a factor VAR's errors that move the standardised panel most."""

    loadings: Array  # (..., N, r), in the units of the series
    scale: Array  # (N, 1), their standard deviations
    q: int

    def root(self, sigma: Array) -> Array:
        """P (..., r, q), with PP′ the variance of the part of the errors that is kept."""
        if self.q == sigma.shape[-1]:
            return np.linalg.cholesky(sigma)
        standard = self.loadings / self.scale
        root = _leading_shocks(sigma, standard, self.q)
        return root * signs_of(standard @ root)

    def innovations(self, form: ReducedForm, named: list[int]) -> tuple[Array, Array, Array]:
        """G, uₜ and Var(uₜ), where uₜ holds the surprises in the named series, and Guₜ is the part kept."""
        root = self.root(form.sigma)
        top = self.loadings[..., named, :] @ root
        shocks = np.asarray(form.errors) @ np.linalg.solve(form.sigma, root)
        return root @ np.linalg.inv(top), shocks @ top.mT, top @ top.mT

    def describe(self, sigma: Array) -> dict[str, object]:
        if self.q == len(sigma):
            return {}
        standard = self.loadings / self.scale
        share = ((standard @ self.root(sigma)) ** 2).sum() / (standard @ sigma * standard).sum()
        kept = f"{share:.0%} of the variance of the standardised common components' forecast errors"
        return {"Shocks": f"{self.q} behind {len(sigma)} factors, with {kept}"}


@dataclass(frozen=True, eq=False)
class OnSeries(Scheme):
    """A scheme for q variables, applied to the common components of q series."""

    inner: Scheme
    space: ShockSpace
    named: list[int]
    notes: dict[str, object]

    def __post_init__(self) -> None:
        for name in ("title", "bootstraps", "why_not_others"):
            object.__setattr__(self, name, getattr(self.inner, name))

    def impact(self, form: ReducedForm) -> Array:
        G, u, sigma = self.space.innovations(form, self.named)
        coefs = np.zeros_like(sigma)
        if isinstance(self.inner, LongRun):  # it needs only the sum of the responses: a VAR(1) matches that
            total = np.linalg.solve(np.eye(G.shape[-2]) - form.coefs.sum(axis=-3), G)
            coefs = np.eye(self.space.q) - np.linalg.inv(self.space.loadings[..., self.named, :] @ total)
        return G @ self.inner.impact(ReducedForm(coefs[..., None, :, :], sigma, u, form.side))

    def conventions(self) -> dict[str, object]:
        return {**self.inner.conventions(), **self.notes}

    def side(self) -> Array | None:
        return self.inner.side()

    def strata(self) -> Array | None:
        return self.inner.strata()


@dataclass(frozen=True, eq=False)
class PanelSigns(SignRestrictions):
    """Signs of the responses ΛΨₕΘ₀ of a panel's series."""

    space: ShockSpace
    notes: dict[str, object]

    def root(self, sigma: Array) -> Array:
        return self.space.root(sigma)

    def rows(self, coefs: Array, root: Array) -> list[Array]:
        last = max(int(table[:, 0].max()) for table in self.tables.values())
        factors = ma_coefficients(coefs, last) @ root[..., None, :, :]
        both, rows = np.stack([factors, factors.cumsum(axis=-3)], axis=-4), []
        for h, series, sign in (table.T for table in self.tables.values()):
            chosen = both[..., np.isin(series, self.summed).astype(int), h, :, :]
            rows.append((self.space.loadings[series, :, None] * chosen).sum(axis=-2) * sign[:, None])
        return rows

    def describe(self) -> dict[str, object]:
        return {**super().describe(), **self.notes}
