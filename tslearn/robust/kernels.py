"""The four lag kernels k(x), with the constants that govern their bias and variance."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tslearn.core.arguments import Array, as_array, as_choice

__all__ = ["kernel_weight"]


def _truncated(x: Array) -> Array:
    return np.where(x <= 1, 1.0, 0.0)


def _bartlett(x: Array) -> Array:
    return np.maximum(1 - x, 0.0)


def _parzen(x: Array) -> Array:
    return np.where(x <= 0.5, 1 - 6 * x**2 + 6 * x**3, 2 * _bartlett(x) ** 3)


def _quadratic_spectral(x: Array) -> Array:
    a = 6 * np.pi * x / 5
    away = np.maximum(a, 0.02)  # nearer to zero the formula cancels, and its Taylor series is used
    return np.where(a < 0.02, 1 - a**2 / 10 + a**4 / 280, 3 * (np.sin(away) / away - np.cos(away)) / away**2)


@dataclass(frozen=True)
class Kernel:
    label: str
    weight: Callable[[Array], Array]  # k(x) for x ≥ 0
    support: float  # k(x) = 0 beyond it
    order: int  # r and kᵣ in 1 − k(x) ≈ kᵣ|x|ʳ near zero
    curvature: float
    integral: float  # ∫ k(x) dx over the whole line
    square_integral: float  # ∫ k(x)² dx
    mse_constant: float  # (r kᵣ²/∫k²)^(1/(2r+1)), to the four decimals of Andrews (1991)


# The truncated kernel is flat at zero and has no finite order; Andrews's rule treats it as of order 2.
KERNELS = {
    "truncated": Kernel("truncated", _truncated, 1, 2, 0.0, 2.0, 2.0, 0.6611),
    "bartlett": Kernel("Bartlett", _bartlett, 1, 1, 1.0, 1.0, 2 / 3, 1.1447),
    "parzen": Kernel("Parzen", _parzen, 1, 2, 6.0, 0.75, 151 / 280, 2.6614),
    "qs": Kernel(
        "quadratic spectral", _quadratic_spectral, np.inf, 2, 18 * np.pi**2 / 125, 1.25, 1.0, 1.3221
    ),
}


def kernel_weight(x: ArrayLike, kernel: str = "bartlett") -> Array:
    """k(x), the weight of the autocovariance at lag j = x × bandwidth.

    Every kernel has k(−x) = k(x), and all but the last are zero beyond x = 1.

    - "truncated": k(x) = 1.
    - "bartlett": k(x) = 1 − x.
    - "parzen": k(x) = 1 − 6x² + 6x³ up to x = ½, and then 2(1 − x)³.
    - "qs" (quadratic spectral): k(x) = 3(sin(a)/a − cos a)/a², where a = 6πx/5.

    Examples
    --------
    >>> ts.kernel_weight(np.arange(5) / 4)
    array([1.  , 0.75, 0.5 , 0.25, 0.  ])
    """
    return KERNELS[as_choice(kernel, "kernel", KERNELS)].weight(np.abs(as_array(x, "x")))
