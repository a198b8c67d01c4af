"""Tests of R′β = 0, or β = Hφ, in a multivariate regression."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg, special

from tslearn.core.arguments import Array, as_array, positions
from tslearn.core.display import FromSample, Summary, show_pvalue
from tslearn.core.inference import HypothesisTest, chi_square_test
from tslearn.core.sample import Data, Span, plain


def _loss_of_fit(beta: Array, sigma: Array, root: Array, r: Array) -> tuple[Array, Array]:
    """β̃, and the eigenvalues of Σ̂⁻¹(β̂ − β̃)′Q̂(β̂ − β̃), where Q̂ = X′X/T = root′root."""
    basis, _ = np.linalg.qr(np.linalg.inv(root).mT @ r)
    lost = basis.mT @ root @ beta  # lost′lost = β̂′R(R′Q̂⁻¹R)⁻¹R′β̂
    whitened = np.linalg.solve(np.linalg.cholesky(sigma), lost.mT)
    return beta - np.linalg.solve(root, basis @ lost), np.linalg.svdvals(whitened) ** 2


def _statistics(w: Array, n: int) -> tuple[Array, Array, Array]:
    """Wald, likelihood ratio and score statistics, from the eigenvalues w."""
    return n * w.sum(axis=-1), n * np.log1p(w).sum(axis=-1), n * (w / (1 + w)).sum(axis=-1)


def _rao_f(log_ratio: Array, k: int, r: int, df: int) -> tuple[Array, float]:
    """Rao's F from log(det Σ̃/det Σ̂) and its denominator degrees of freedom; `df` is T − m."""
    s = np.sqrt((k**2 * r**2 - 4) / (k**2 + r**2 - 5)) if min(k, r) > 1 else 1.0
    denominator = (df - (k - r + 1) / 2) * s - k * r / 2 + 1
    return np.expm1(log_ratio / s) * denominator / (k * r), float(denominator)


def read_subspace(H: Data, R: Data, names: list[str]) -> tuple[Array, Array]:
    """H and R with R′H = 0, from whichever is given: a matrix, or the names of the rows it selects."""
    if (H is None) == (R is None):
        raise ValueError("Give exactly one of H, for β = Hφ, and R, for R′β = 0.")
    label, given = ("H", H) if R is None else ("R", R)
    if isinstance(given, str) or (np.iterable(given) and _all_text(given)):
        chosen = [given] if isinstance(given, str) else list(given)
        given = np.eye(len(names))[:, positions(chosen, names, label)]
    elif isinstance(given, pd.Series | pd.DataFrame) and _all_text(given.index):
        given = np.eye(len(names))[:, positions(list(given.index), names, label)] @ as_array(given, label)
    matrix = as_array(given, label)
    matrix = matrix[:, None] if matrix.ndim == 1 else matrix
    if matrix.ndim != 2 or len(matrix) != len(names):
        raise ValueError(f"{label} must have one row for each of the {len(names)} rows of β: {names}.")
    lengths = np.linalg.norm(matrix, axis=0)
    other = linalg.null_space((matrix / np.where(lengths > 0, lengths, 1)).T)
    if matrix.shape[1] + other.shape[1] != len(names):
        raise ValueError(f"One column of {label} is zero or follows from the others. Drop it.")
    h, r = (matrix, other) if R is None else (other, matrix)
    if not r.shape[1]:
        raise ValueError("The hypothesis restricts nothing. H needs fewer columns than rows, R at least one.")
    return h, r


def _all_text(items: Data) -> bool:
    return not isinstance(items, pd.DataFrame) and len(items) > 0 and all(isinstance(x, str) for x in items)


@dataclass(frozen=True, repr=False, eq=False)
class LinearTests(FromSample):
    """The tests `.wald`, `.lr`, `.score` and `.f`, and the restricted estimates `.coef` and `.sigma`."""

    wald: HypothesisTest
    lr: HypothesisTest
    score: HypothesisTest
    f: HypothesisTest
    coef: Data
    sigma: Data

    @property
    def sample(self) -> Span:
        """The observations used."""
        return self.lr.sample

    def _summary(self) -> Summary:
        tests = {"Wald": self.wald, "LR": self.lr, "score": self.score, "F": self.f}
        if np.ndim(self.lr.stat):
            rows = [(np.mean(t.stat), np.mean(t.pvalue < 0.05), t.reference) for t in tests.values()]
            columns = ["mean statistic", "share rejected at 5%", "reference"]
        else:
            rows = [(t.stat, str(show_pvalue(t.pvalue)), t.reference) for t in tests.values()]
            columns = ["statistic", "p-value", "reference"]
        notes = {
            "Null": self.lr.null,
            "Variance": "constant, divisor T; F is Rao's transformation of LR",
            "Sample": self.sample,
        }
        return Summary("Tests of a linear hypothesis", pd.DataFrame(rows, list(tests), columns), notes)


def linear_tests(beta: Array, sigma: Array, root: Array, r: Array, sample: Span) -> LinearTests:
    """All four tests of R′β = 0, unlabelled."""
    (m, k), n, rows = beta.shape[-2:], sample.n_obs, r.shape[1]
    restricted, w = _loss_of_fit(beta, sigma, root, r)
    stats = _statistics(w, n)
    null = f"R′β = 0, {rows} restriction{'s' * (rows > 1)} in each equation"
    wald, lr, score = (
        chi_square_test(f"{name} test", stat, k * rows, null, sample, Variance="constant, divisor T")
        for name, stat in zip(("Wald", "Likelihood ratio", "Score"), stats, strict=True)
    )
    f, df = _rao_f(stats[1] / n, k, rows, n - m)
    pvalue = special.fdtrc(k * rows, df, f)
    f_test = HypothesisTest("Rao's F test", plain(f), plain(pvalue), null, f"F({k * rows}, {df:g})", sample)
    gap = root @ (beta - restricted)
    return LinearTests(wald, lr, score, f_test, restricted, sigma + gap.mT @ gap)
