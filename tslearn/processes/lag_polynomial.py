"""A polynomial in the lag operator, to be written, multiplied and applied as on paper."""

from dataclasses import dataclass
from numbers import Number

import numpy as np
from numpy.typing import ArrayLike

from tslearn.core.arguments import Array, as_array, as_count, as_vector
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data, plain
from tslearn.processes import polynomials

__all__ = ["LagPolynomial"]


@dataclass(frozen=True, init=False, repr=False, eq=False)
class LagPolynomial:
    """a(L) = a₀ + a₁L + … + aₚLᵖ, where Lyₜ = yₜ₋₁.

    It takes +, −, * and whole powers, and a(z) is its value at a real or complex z.

    Parameters
    ----------
    coef : list of numbers
        a₀, …, aₚ with their own signs, so 1 − 0.5L is [1, -0.5] and L itself is [0, 1].

    Examples
    --------
    >>> L = ts.LagPolynomial([0, 1])
    >>> phi = (1 - 0.8 * L) * (1 - 0.5 * L)
    >>> phi
    1 − 1.3L + 0.4L²
    >>> phi.roots.round(2)
    array([1.25, 2.  ])
    >>> phi.inverse(2).round(2)
    array([1.  , 1.3 , 1.29])
    >>> (1 - L).apply([1, 4, 9])
    array([nan,  3.,  5.])
    """

    coef: Array
    __array_ufunc__ = None  # so that a NumPy number times a polynomial is a polynomial

    def __init__(self, coef: ArrayLike) -> None:
        given = as_vector(coef, "coef")
        if given.size == 0:
            raise ValueError("coef is empty. Give the coefficients from L⁰ up, such as [1, -0.5].")
        kept = given[: np.flatnonzero(given).max(initial=0) + 1] + 0.0
        as_count(len(kept) - 1, "The degree of a lag polynomial", most=polynomials.MAX_DEGREE)
        kept.flags.writeable = False
        object.__setattr__(self, "coef", kept)

    @property
    def roots(self) -> Array:
        """The solutions of a(z) = 0, nearest to zero first."""
        if not self.coef.any():
            raise ValueError("The polynomial is zero, so every number is a root.")
        return np.r_[np.zeros(np.flatnonzero(self.coef)[0]), polynomials.roots(self.coef)]

    def inverse(self, max_lag: int) -> Array:
        """The coefficients of L⁰, …, L^max_lag in 1/a(L). All roots must be outside the unit circle."""
        max_lag = as_count(max_lag, "max_lag")
        if self.coef[0] == 0 or not polynomials.is_stable(self.coef):
            raise ValueError(
                f"The polynomial has a root of modulus {abs(self.roots[0]):.4g}, and all must exceed 1 for "
                "the weights of its inverse to die away. ts.ARMA(ar=...).impulse_response gives the "
                "weights even when they do not."
            )
        return polynomials.series_ratio(np.ones(1), self.coef, max_lag)

    def apply(self, y: Data) -> Data:
        """a(L)yₜ for each column of y: as long as y, and NaN wherever a value that it needs is missing."""
        sample = as_sample(y, "y", allow_gaps=True)
        sample.require_obs(len(self.coef), f"A polynomial of degree {len(self.coef) - 1}")
        return sample.as_long_as_input(polynomials.apply(self.coef, sample.values))

    def __call__(self, z: ArrayLike) -> Data:
        return plain(polynomials.evaluate(self.coef, as_array(z, "z", allow_complex=True)))

    def __add__(self, other: "LagPolynomial | float") -> "LagPolynomial":
        return LagPolynomial(np.polynomial.polynomial.polyadd(self.coef, _coefficients(other)))

    def __mul__(self, other: "LagPolynomial | float") -> "LagPolynomial":
        return LagPolynomial(np.convolve(self.coef, _coefficients(other)))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "LagPolynomial":
        return self * -1

    def __sub__(self, other: "LagPolynomial | float") -> "LagPolynomial":
        return self + LagPolynomial(-_coefficients(other))

    def __rsub__(self, other: float) -> "LagPolynomial":
        return -self + other

    def __pow__(self, power: int) -> "LagPolynomial":
        if isinstance(power, int) and power < 0:
            raise ValueError("A negative power is not a polynomial. For 1/a(L), use .inverse(max_lag).")
        result = LagPolynomial(1)
        for _ in range(as_count(power, "The power", most=polynomials.MAX_DEGREE)):
            result = result * self
        return result

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LagPolynomial) and np.array_equal(self.coef, other.coef)

    def __hash__(self) -> int:
        return hash(tuple(self.coef))

    def __repr__(self) -> str:
        terms = [_term(c, j) for j, c in enumerate(self.coef) if c] or ["0"]
        return " + ".join(terms).replace("+ −", "− ")


def _coefficients(other: object) -> Array:
    if isinstance(other, LagPolynomial):
        return other.coef
    if not isinstance(other, Number):
        raise ValueError(
            f"A lag polynomial combines with a number or another polynomial, not a {type(other).__name__}. "
            "To apply it to a series, use .apply(y)."
        )
    return as_vector(other, "The number")


def _term(c: float, power: int) -> str:
    sign, size = "−" if c < 0 else "", f"{abs(c):.4g}"
    if power == 0:
        return sign + size
    exponent = str(power).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")) if power > 1 else ""
    return f"{sign}{'' if size == '1' else size}L{exponent}"
