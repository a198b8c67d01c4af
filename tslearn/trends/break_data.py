"""The data of a regression whose coefficients may change: what the tests and the dating of breaks share."""

from dataclasses import dataclass

import numpy as np

from tslearn.core.arguments import Array, check_fits_in_memory
from tslearn.core.equation import Equation, read_equation
from tslearn.core.factorisation import side_by_side
from tslearn.core.least_squares import fits_perfectly, orthonormalise
from tslearn.core.sample import Data
from tslearn.estimation.deterministic import Deterministic

_LONGEST_SEARCH = 20_000


@dataclass(frozen=True, eq=False)
class StableFit:
    """The regression with no break. Any break adds as much to the fit of `residuals` on `q` as of y on x."""

    equation: Equation
    x: Array  # (..., T, m), intercept first
    names: list[str]
    q: Array  # orthonormal columns with the span of x
    residuals: Array  # (..., T, 1)

    @property
    def has_trend(self) -> bool:
        """Whether the regressors include a linear trend, under any name."""
        time = np.linspace(-1, 1, self.q.shape[-2])[:, None]
        return bool((np.abs(time - self.q @ (self.q.mT @ time)).max(axis=-2) < 1e-6).any())

    def require_short(self, what: str) -> None:
        """Refuse a search whose cost, which grows as T², would be absurd."""
        if (n := self.q.shape[-2]) > _LONGEST_SEARCH:
            raise ValueError(
                f"{what} takes time proportional to T², and is limited to {_LONGEST_SEARCH:,} observations, "
                f"not {n:,}. Use a lower frequency."
            )


def fit_without_break(y: Data, X: Data, trend: str = "c") -> StableFit:
    """Check the data, and regress y on an intercept, on t = 1, …, T if trend is "ct", and on X."""
    equation, terms = read_equation(y, X=X), Deterministic(trend)
    n, (others, names) = equation.outcome.n_obs, equation.design("X", intercept=False)
    names = [*terms.names, *names]
    equation.outcome.require_obs(2 * len(names) + 2, f"A break in {len(names)} coefficient(s)")
    equation.outcome.require_variation()
    check_fits_in_memory("The cumulated moments", equation.y.size, len(names) ** 2)
    x = side_by_side(terms.matrix(n), others)
    q, _ = orthonormalise(x, names)
    centred = equation.y - equation.y.mean(axis=-2, keepdims=True)
    residuals = centred - q @ (q.mT @ centred)
    if fits_perfectly(equation.y, residuals).any():
        raise ValueError("The regression fits perfectly with no break, so there is no break to find.")
    return StableFit(equation, x, names, q, residuals)
