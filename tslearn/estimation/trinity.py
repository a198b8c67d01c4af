"""The Wald, likelihood ratio and score tests, and their power against local alternatives."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from tslearn.core.arguments import Array, as_array, as_count, as_level
from tslearn.core.display import FromSample, Summary, show_pvalue, table_by_series
from tslearn.core.inference import Estimates, HypothesisTest, chi_square_test, labelled_like, wald_statistic
from tslearn.core.sample import Data, Span

__all__ = ["likelihood_ratio_test", "pitman_power"]


def _trinity(excess: Array, n: int) -> tuple[Array, Array, Array]:
    """Wald, likelihood ratio and score statistics, from the rise in the variance, (σ̃² − σ̂²)/σ̂²."""
    return n * excess, n * np.log1p(excess), n * excess / (1 + excess)


@dataclass(frozen=True, repr=False, eq=False)
class Trinity(FromSample):
    """Three tests of one hypothesis: `.wald`, `.lr` and `.score`, each with `.stat` and `.pvalue`."""

    wald: HypothesisTest
    lr: HypothesisTest
    score: HypothesisTest

    @property
    def sample(self) -> Span:
        """The observations used."""
        return self.wald.sample

    def _summary(self) -> Summary:
        tests, first = {"Wald": self.wald, "likelihood ratio": self.lr, "score": self.score}, self.wald
        if np.ndim(first.stat):
            table = table_by_series({name: test.stat for name, test in tests.items()})
        else:
            rows = {name: [test.stat, str(show_pvalue(test.pvalue))] for name, test in tests.items()}
            table = pd.DataFrame.from_dict(rows, orient="index", columns=["statistic", "p-value"])
        notes = {"Null": first.null, **first.conventions, "Reference": first.reference}
        return Summary("Likelihood tests", table, {**notes, "Sample": first.sample})


def linear_trinity(fit: Estimates, r: Array, sigma2: Array, restrictions: Data, null: Data) -> Trinity:
    """The three tests in a Gaussian regression on X = qr, by SSR̃ − SSR = d′(R(X′X)⁻¹R′)⁻¹d."""
    rows, value = fit._hypothesis(restrictions, null)
    m, n = len(rows), fit.n_obs
    spread = rows @ np.linalg.inv(r)
    excess = wald_statistic(np.asarray(fit.coef) @ rows.T - value, spread @ spread.mT) / (n * sigma2)
    words = f"{m} linear restriction{'s' * (m > 1)} on the coefficients"
    variance = "errors of constant variance, divisor T"
    tests = (
        chi_square_test(f"{name} test", fit._per_sample(stat), m, words, fit.sample, Variance=variance)
        for name, stat in zip(("Wald", "Likelihood ratio", "Score"), _trinity(excess, n), strict=True)
    )
    return Trinity(*tests)


def likelihood_ratio_test(restricted: Data, unrestricted: Data) -> HypothesisTest:
    """LR = 2(ℓ₁ − ℓ₀) for fit 0 nested in fit 1, against χ² on the number of extra coefficients.

    The fits must be of one kind and explain the same observations. That one model is a special case of the
    other is for you to ensure. The χ² law fails if the null is on a boundary or leaves a parameter
    unidentified, as white noise does within an ARMA(1, 1).

    Examples
    --------
    >>> y = ts.ARMA(ar=[0.5], ma=[0.4]).simulate(300, rng=0)
    >>> ts.likelihood_ratio_test(ts.fit_arma(y, 1, 0), ts.fit_arma(y, 1, 1)).pvalue < 0.01
    True
    """
    fits = (restricted, unrestricted)
    if not all(isinstance(fit, Estimates) and hasattr(fit, "loglik") for fit in fits):
        raise ValueError("Both arguments must be fits with a log-likelihood, such as those of ts.fit_arma.")
    if len({hasattr(fit, "lags") for fit in fits}) > 1 or (
        type(restricted) is not type(unrestricted) and not hasattr(restricted, "lags")
    ):
        raise ValueError("The two likelihoods are of different kinds. Fit both models with one function.")
    small, large = restricted.sample, unrestricted.sample
    # Positions in an array are not dates: y[1:] starts again from 0.
    dated = isinstance(restricted.coef, pd.Series | pd.DataFrame)
    if small.n_obs != large.n_obs or (dated and small != large):
        raise ValueError(
            f"The fits explain different observations ({small}; {large}), so their likelihoods cannot be "
            "compared. Drop the first observations for the model with fewer lags."
        )
    if np.shape(restricted.loglik) != np.shape(unrestricted.loglik):
        raise ValueError("The two fits hold different numbers of samples.")
    df = len(unrestricted.names) - len(restricted.names)
    if df < 1:
        raise ValueError("The restricted fit comes first, and must have fewer coefficients than the other.")
    stat = 2 * (np.asarray(unrestricted.loglik) - np.asarray(restricted.loglik))
    if (stat < -1e-4).any():
        raise ValueError("The smaller model fits better: the two are not nested, or a search stopped short.")
    null = f"the smaller model, with {df} restriction{'s' * (df > 1)}"
    labelled = labelled_like(unrestricted.loglik, stat.clip(0))
    return chi_square_test("Likelihood ratio test", labelled, df, null, large)


def pitman_power(delta: ArrayLike, restrictions: int = 1, level: float = 0.05) -> Data:
    """The limiting power of a χ² test when the truth is δ standard errors from the null.

    Power = Pr(χ²ₘ(δ²) > c), where χ²ₘ(δ²) is noncentral and c is the critical value of the central χ²(m).

    Parameters
    ----------
    delta : number or array
        For one restriction, √T (θ − θ₀)/√V, where V/T is the variance of θ̂. For several, √(T d′V⁻¹d),
        where d holds the amounts by which they fail.
    restrictions : int
        The degrees of freedom m.
    level : float

    Examples
    --------
    >>> ts.pitman_power([0, 1, 1.96, 2.8]).round(2)
    array([0.05, 0.17, 0.5 , 0.8 ])
    """
    df = as_count(restrictions, "restrictions", least=1, most=10_000)
    distance = np.abs(as_array(delta, "delta")).clip(max=1e3)  # power is 1 long before this
    return labelled_like(delta, 1 - special.chndtr(special.chdtri(df, as_level(level)), df, distance**2))
