"""The vector error-correction model at a given rank: estimates, the Granger representation, and tests."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array, as_count, check_fits_in_memory
from tslearn.core.display import FromSample, Summary, show_with_errors
from tslearn.core.factorisation import side_by_side
from tslearn.core.inference import HypothesisTest, chi_square_test
from tslearn.core.least_squares import least_squares
from tslearn.core.sample import Data, Span, plain
from tslearn.estimation.forecasting import MAX_HORIZON, Forecast
from tslearn.structural.linear_hypotheses import read_subspace
from tslearn.structural.multivariate import log_likelihood
from tslearn.structural.recursions import lag_coefficients
from tslearn.structural.var import forecast_system
from tslearn.structural.var_model import VAR
from tslearn.trends.reduced_rank import ErrorCorrection, canonical_correlations, read_error_correction

__all__ = ["fit_vecm"]


def _complement(a: Array) -> Array:
    """a⊥: k − r columns that are orthogonal to the r columns of a."""
    return np.linalg.qr(a, mode="complete")[0][..., a.shape[-1] :]


def _long_run_impact(alpha: Array, beta: Array, phi: Array) -> Array:
    """C = β⊥(α⊥′Φ(1)β⊥)⁻¹α⊥′, where Φ(1) = I − ΣΦⱼ."""
    a, b = _complement(alpha), _complement(beta)
    phi_1 = np.eye(alpha.shape[-2]) - phi.sum(axis=-3)
    return b @ np.linalg.solve(a.mT @ phi_1 @ b, a.mT)


def _in_levels(pi: Array, phi: Array) -> Array:
    """Aⱼ = Φⱼ − Φⱼ₋₁ for j = 1, …, p, taking Φ₀ = −I − Π and Φₚ = 0."""
    first = -(np.eye(pi.shape[-1]) + pi)[..., None, :, :]
    return np.diff(np.concatenate([first, phi, np.zeros_like(first)], axis=-3), axis=-3)


def _normalise(beta: Array, allowed: Array) -> Array:
    """Make r rows of β the identity: the first r that are free to vary when β = allowed @ φ."""
    rows: list[int] = []
    for i in range(len(allowed)):
        if len(rows) < beta.shape[-1] and np.linalg.matrix_rank(allowed[[*rows, i]], tol=1e-12) > len(rows):
            rows.append(i)
    scaled = np.linalg.solve(beta[..., rows, :].mT, beta.mT).mT
    scaled[..., rows, :] = np.eye(len(rows))
    return scaled


@dataclass(frozen=True, repr=False, eq=False)
class RestrictionTest(HypothesisTest):
    """A likelihood ratio test, with `.alpha` and `.beta` as estimated under the null."""

    alpha: Data = field(kw_only=True)
    beta: Data = field(kw_only=True)


@dataclass(frozen=True, repr=False, eq=False)
class VECMFit(FromSample):
    """The result of `fit_vecm`. α and β have a column for each cointegrating relation."""

    rank: int
    _model: ErrorCorrection
    _eigenvalues: Array
    _beta: Array
    _coef: Array  # of the changes on the relations, the free deterministic terms and the lagged changes
    _errors: Array

    @property
    def sample(self) -> Span:
        """The observations used, which leave out the first `.lags`."""
        return self._model.sample

    @property
    def names(self) -> list[str]:
        """The names of the series."""
        return self._model.data.names

    @property
    def lags(self) -> int:
        """The order of the VAR in levels."""
        return self._model.lags

    @property
    def beta(self) -> Data:
        """β̂, whose first r rows are the identity. A restricted constant or trend is its last row."""
        return self._per_relation(self._beta, self._model.level_names)

    @property
    def alpha(self) -> Data:
        """α̂: how the change in each series responds to each relation."""
        return self._per_relation(self._alpha, self.names)

    @property
    def beta_se(self) -> Data:
        """Standard errors from (α̂′Σ̂⁻¹α̂)⁻¹ ⊗ (R₁₂′R₁₂)⁻¹, with R₁₂ the columns of R₁ after the first r."""
        precision = self._alpha.mT @ np.linalg.solve(self._sigma, self._alpha)
        by_relation = np.diagonal(np.linalg.inv(precision), axis1=-2, axis2=-1)
        se = np.zeros_like(self._beta)
        by_row = _inverse_gram_diagonal(self._model.partialled[1][..., self.rank :])
        se[..., self.rank :, :] = np.sqrt(by_row[..., :, None] * by_relation[..., None, :])
        return self._per_relation(se, self._model.level_names)

    @property
    def alpha_se(self) -> Data:
        """Least-squares standard errors (divisor T), which may take β̂ as known."""
        by_relation = _inverse_gram_diagonal(self._model.partialled[1] @ self._beta)
        variances = np.diagonal(self._sigma, axis1=-2, axis2=-1)[..., :, None] * by_relation[..., None, :]
        return self._per_relation(np.sqrt(variances), self.names)

    @property
    def short_run(self) -> Array:
        """Φ̂₁, …, Φ̂ₚ₋₁, the coefficients of the lagged changes, of shape (..., lags − 1, k, k)."""
        return lag_coefficients(self._coef, self._model.lags - 1)

    @property
    def coefs(self) -> Array:
        """Â₁, …, Âₚ of the same model written as a VAR in levels."""
        return _in_levels(self._alpha @ self._beta[..., : self._model.n_series, :].mT, self.short_run)

    @property
    def sigma(self) -> Data:
        """Σ̂, with divisor T."""
        return self._model.data.per_pair(self._sigma)

    @property
    def loglik(self) -> Data:
        """The Gaussian maximum, −(T/2)(k log 2π + log det Σ̂ + k)."""
        return plain(log_likelihood(self._sigma, self.n_obs))

    @property
    def residuals(self) -> Data:
        """ε̂ₜ, a column for each series."""
        data = self._model.data
        return data.per_row(self._errors, data.index[self._model.lags :])

    @property
    def relations(self) -> Data:
        """β̂′yₜ at every date of the data, with the restricted term that accompanies it in the model."""
        data = self._model.data
        values = side_by_side(data.values, self._model.restricted_term(data.n_obs + 1)[1:]) @ self._beta
        return self._per_relation(values, data.index)

    @property
    def long_run_impact(self) -> Data:
        """Ĉ of the Granger representation: element [a, b] is the lasting effect on series a of ε_b = 1."""
        unit = np.sqrt(np.diagonal(self._sigma, axis1=-2, axis2=-1))[..., None]
        beta = self._beta[..., : self._model.n_series, :]
        phi = self.short_run * (unit.mT / unit)[..., None, :, :]
        return self._model.data.per_pair(
            _long_run_impact(self._alpha / unit, beta * unit, phi) * unit / unit.mT
        )

    @property
    def model(self) -> VAR:
        """The fit as a `VAR` in levels. Seasonal dummies are left out; with a trend, so is the intercept."""
        if self._coef.ndim > 2:
            raise ValueError("There is a model for each sample. Fit one sample, or use .coefs and .sigma.")
        has_intercept = self._model.case in ("constant", "restricted constant")
        intercept = self._drift(self._model.terms.seasons).mean(axis=0) if has_intercept else 0.0
        return VAR(self.coefs, self._sigma, intercept, self.names)

    def forecast(self, horizon: int, series: Data = None) -> Forecast:
        """Forecasts of the levels, of all series or of the one named, taking the estimates as known."""
        horizon, data = as_count(horizon, "horizon", least=1, most=MAX_HORIZON), self._model.data
        check_fits_in_memory("The forecasts", horizon, self._sigma.size)
        drift = self._drift(data.n_obs + horizon)[..., data.n_obs :, :]
        return forecast_system(data, self.coefs, self._sigma, drift, series, f"VECM of rank {self.rank}")

    def beta_test(self, *, H: Data = None, R: Data = None) -> RestrictionTest:
        """The LR test of β = Hφ, or R′β = 0, which puts the same restrictions on every relation.

        H and R have a row for each row of `.beta`. A list of names stands for the matrix that selects them.
        """
        h, _ = self._subspace(H, R, self._model.level_names)
        r0, r1 = self._model.partialled
        eigenvalues, vectors = canonical_correlations(r0, r1 @ h)
        beta = _normalise(h @ vectors[..., : self.rank], np.linalg.qr(h)[0])
        alpha = least_squares(r0, r1 @ beta, "The relations")[0].mT
        return self._likelihood_ratio("β = Hφ", h, eigenvalues, alpha, beta)

    def alpha_test(self, *, H: Data = None, R: Data = None) -> RestrictionTest:
        """The LR test of α = Hψ, or R′α = 0. `R=["x"]` says that x does not adjust (weak exogeneity)."""
        h, r = self._subspace(H, R, self.names)
        r0, r1 = self._model.partialled
        # The changes R′Δy carry no information on α and β, so the rest is modelled given them.
        _, both = least_squares(side_by_side(r0 @ np.linalg.pinv(h).T, r1), r0 @ r, "The changes in Y")
        given0, given1 = both[..., : h.shape[1]], both[..., h.shape[1] :]
        eigenvalues, vectors = canonical_correlations(given0, given1)
        beta = _normalise(vectors[..., : self.rank], np.eye(r1.shape[-1]))
        alpha = h @ least_squares(given0, given1 @ beta, "The relations")[0].mT
        return self._likelihood_ratio("α = Hψ", h, eigenvalues, alpha, beta)

    def _subspace(self, H: Data, R: Data, names: list[str]) -> tuple[Array, Array]:
        if not self.rank:
            raise ValueError("At rank 0 there is no α or β to restrict.")
        h, r = read_subspace(H, R, names)
        if h.shape[1] < self.rank:
            raise ValueError(f"Rank {self.rank} leaves room for {len(h) - self.rank} restrictions at most.")
        return h, r

    def _likelihood_ratio(
        self, null: str, h: Array, roots: Array, alpha: Array, beta: Array
    ) -> RestrictionTest:
        losses = np.log1p(-roots[..., : self.rank]) - np.log1p(-self._eigenvalues[..., : self.rank])
        stat, count = self.n_obs * losses.sum(axis=-1).clip(0), len(h) - h.shape[1]
        null = f"{null}, {count} restriction{'s' * (count > 1)} on each relation, at rank {self.rank}"
        return RestrictionTest(
            **vars(chi_square_test("Likelihood ratio test", stat, self.rank * count, null, self.sample)),
            alpha=self._per_relation(alpha, self.names),
            beta=self._per_relation(beta, self._model.level_names),
        )

    @property
    def _alpha(self) -> Array:
        return self._coef[..., : self.rank, :].mT

    @property
    def _sigma(self) -> Array:
        return self._errors.mT @ self._errors / self.n_obs

    def _drift(self, n: int) -> Array:
        free = self._model.terms.matrix(n)
        inside = self._model.restricted_term(n) @ self._beta[..., self._model.n_series :, :] @ self._alpha.mT
        return inside + free @ self._coef[..., self.rank : self.rank + free.shape[1], :]

    def _per_relation(self, values: Array, rows: Data) -> Data:
        if self._model.data.columns is None:
            return values
        return pd.DataFrame(values, rows, [f"relation {j}" for j in range(1, self.rank + 1)])

    def _summary(self) -> Summary:
        names, columns = self._model.level_names, {}
        blocks = {"β": (self.beta, self.beta_se), "α": (self.alpha, self.alpha_se)}
        for j in range(self.rank):
            for symbol, pair in blocks.items():
                coef, se = (np.asarray(a)[..., j].reshape(-1, np.shape(a)[-2]).mean(axis=0) for a in pair)
                cells = list(show_with_errors(coef, se))
                columns[f"{symbol}{j + 1}"] = cells + [""] * (len(names) - len(cells))
        brackets = "standard errors, divisor T; zero where the normalisation fixes β"
        notes: dict[str, object] = {"In brackets": brackets, **self._model.conventions()}
        if self._coef.ndim > 2:
            notes["Shown"] = f"means over {np.size(self.loglik)} samples"
        else:
            notes["Log-likelihood"] = f"{self.loglik:.2f}"
        table = pd.DataFrame(columns or {"relations": ["none"] * len(names)}, names)
        return Summary(f"Error-correction model of rank {self.rank}", table, {**notes, "Sample": self.sample})


def _inverse_gram_diagonal(x: Array) -> Array:
    return (np.linalg.inv(np.linalg.qr(x, mode="r")) ** 2).sum(axis=-1)


def fit_vecm(
    Y: Data, lags: int, rank: int, deterministic: str = "constant", seasons: int | None = None
) -> VECMFit:
    """Fit Δyₜ = αβ′yₜ₋₁ + Σ Φⱼ Δyₜ₋ⱼ + deterministic terms + εₜ by Gaussian maximum likelihood.

    Parameters
    ----------
    Y : (T, k) or a stack (..., T, k)
        The series in levels. The relations are solved for the first `rank` of them, so put first those
        that surely belong in the relations.
    lags, deterministic, seasons
        As for `johansen`: `lags` is the order of the VAR in levels.
    rank : int
        The number of cointegrating relations, from 0 to k.

    Returns
    -------
    VECMFit
        `.alpha`, `.beta`, `.alpha_se`, `.beta_se`, `.short_run`, `.sigma`, `.residuals`, `.relations`,
        `.loglik`, `.long_run_impact`; `.coefs` and `.model`, the VAR in levels; `.forecast(horizon)`;
        `.beta_test(H= or R=)` and `.alpha_test(H= or R=)`.

    Examples
    --------
    >>> money = ts.load("denmark_jj1990")[["lrm", "lry", "ibo", "ide"]]
    >>> fit = ts.fit_vecm(money, lags=2, rank=1, deterministic="restricted constant", seasons=4)
    >>> fit.beta["relation 1"].round(2).tolist()
    [1.0, -1.03, 5.21, -4.22, -6.06]
    """
    model = read_error_correction(Y, lags, deterministic, seasons)
    rank = as_count(rank, "rank", most=model.n_series)
    eigenvalues, vectors = canonical_correlations(*model.partialled)
    beta = _normalise(vectors[..., :rank], np.eye(vectors.shape[-2]))
    regressors = side_by_side(model.levels @ beta, model.short_run)
    coef, errors = least_squares(model.changes, regressors, "The relations and the short-run terms")
    for array in (beta, coef, errors):
        array.flags.writeable = False
    return VECMFit(rank, model, eigenvalues, beta, coef, errors)
