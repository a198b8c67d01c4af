"""X = QR for stacks of tall matrices, by way of X′X = R′R wherever that loses no accuracy that matters."""

from itertools import accumulate, combinations_with_replacement
from math import prod

import numpy as np

from tslearn.core.arguments import Array

_FEWEST_SAMPLES = 32  # below this the saving is too small to notice
_FEW_COLUMNS = 12  # up to this, separate dot products are quicker than a matrix product
_BLOCK = 8192  # rows that stay in the processor's cache while they are factored
_LEAST_EIGENVALUE = 1e-4  # of X′X scaled to a unit diagonal; rounding errors grow as its inverse


def side_by_side(*blocks: Array) -> Array:
    """Join blocks of shape (..., T, kᵢ) by columns, repeating those that a whole stack shares."""
    rows = np.broadcast_shapes(*(block.shape[:-1] for block in blocks))
    columns = [np.broadcast_to(block, (*rows, block.shape[-1])).mT for block in blocks]
    # Each column is stored in one piece, which is quicker both to copy and to multiply.
    width = sum(block.shape[-1] for block in blocks)
    joined = np.empty((*rows[:-1], width, rows[-1]), np.result_type(*blocks))
    return np.concatenate(columns, axis=-2, out=joined).mT


def _product(a: Array, b: Array) -> Array:
    """A′B."""
    if max(a.shape[-1], b.shape[-1]) <= _FEW_COLUMNS and a.mT.flags.c_contiguous and b.mT.flags.c_contiguous:
        return np.asarray(np.vecdot(a.mT[..., :, None, :], b.mT[..., None, :, :]))
    return a.mT @ b


def _by_cholesky(*blocks: Array) -> Array | None:
    """R, several times faster than by reflections. None if any sample is anywhere near collinear."""
    *stack, n = np.broadcast_shapes(*(block.shape[:-1] for block in blocks))
    *starts, k = accumulate((block.shape[-1] for block in blocks), initial=0)
    if n < 2 * k or k == 0 or prod(stack) < _FEWEST_SAMPLES:
        return None
    products = np.zeros((*stack, k, k))  # a Cholesky factorisation reads the lower triangle alone
    with np.errstate(all="ignore"):
        for (j, b), (i, a) in combinations_with_replacement(zip(starts, blocks, strict=True), 2):
            products[..., i : i + a.shape[-1], j : j + b.shape[-1]] = _product(a, b)
    squares = np.diagonal(products, axis1=-2, axis2=-1)
    if not ((squares > 1e-200) & (squares < 1e200)).all():
        return None
    try:
        lower = np.linalg.cholesky(products)
        # With a unit diagonal, the least eigenvalue exceeds the determinant over e. That usually settles it.
        determinant = (np.diagonal(lower, axis1=-2, axis2=-1) ** 2 / squares).prod(axis=-1)
        if not determinant.min() > np.e * _LEAST_EIGENVALUE:
            np.linalg.cholesky(products * (1 - _LEAST_EIGENVALUE * np.eye(k)))  # fails at a smaller one
    except np.linalg.LinAlgError:
        return None
    return lower.mT


def _by_reflections(x: Array) -> tuple[Array, Array]:
    """LAPACK's QR. A very long X is factored a block of rows at a time, and then so are the blocks' Rs."""
    count = x.shape[-2] // max(_BLOCK, 16 * x.shape[-1])
    if count < 2:
        q, r = np.linalg.qr(x)
        return q, r
    q, triangles = np.empty_like(x, dtype=float), []
    parts = np.array_split(q, count, axis=-2)
    for part, block in zip(parts, np.array_split(x, count, axis=-2), strict=True):
        part[:], triangle = np.linalg.qr(block)
        triangles.append(triangle)
    rotations, r = np.linalg.qr(np.concatenate(triangles, axis=-2))
    for part, rotation in zip(parts, np.split(rotations, count, axis=-2), strict=True):
        part[:] = part @ rotation
    return q, r


def triangle_of(*blocks: Array) -> Array:
    """The R of `qr` for some blocks side by side, without forming Q or, if it can be helped, joining them."""
    r = _by_cholesky(*blocks)
    return np.asarray(np.linalg.qr(side_by_side(*blocks), mode="r")) if r is None else r


def qr(x: Array) -> tuple[Array, Array]:
    """Q with orthonormal columns and upper triangular R. The signs of R's rows follow no rule."""
    r = _by_cholesky(x)
    if r is None:
        return _by_reflections(x)
    return (solve_triangle(r, np.eye(r.shape[-1])).mT @ x.mT).mT, r


def solve_triangle(r: Array, b: Array) -> Array:
    """R⁻¹B for upper triangular R. A large stack is solved by back substitution, all samples at once."""
    if r.size <= _FEWEST_SAMPLES * r.shape[-1] ** 2:
        return np.linalg.solve(r, b)
    x = np.empty(np.broadcast_shapes(r[..., :1].shape, b.shape))
    for i in reversed(range(r.shape[-1])):
        row = slice(i, i + 1)
        x[..., row, :] = (b[..., row, :] - r[..., row, i + 1 :] @ x[..., i + 1 :, :]) / r[..., row, row]
    return x
