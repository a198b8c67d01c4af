import numpy as np
import pytest
from numpy.testing import assert_allclose

import tslearn as ts
from tslearn.core.factorisation import qr, side_by_side, triangle_of


@pytest.mark.parametrize("gap", [1, 0.1, 0.03, 0.01, 1e-4, 1e-9])
@pytest.mark.parametrize("units", [1, 1e-170, 1e170])
@pytest.mark.parametrize("arrange", [np.asarray, side_by_side])
def test_a_stack_factors_as_lapack_does_however_collinear(gap, units, arrange):
    x = np.random.default_rng(0).normal(size=(40, 60, 5))
    x[7, :, 3] = x[7, :, 0] + gap * x[7, :, 3]
    scales = np.array([1, 1e6, units, 1, 1e-6])
    q, r = qr(arrange(x * scales))
    assert_allclose(q.mT @ q, np.broadcast_to(np.eye(5), r.shape), atol=1e-11)
    assert_allclose(q @ (r / scales), x, atol=1e-12)
    assert_allclose(triangle_of(arrange(x * scales)) / scales, r / scales, atol=1e-13)
    assert_allclose(
        np.abs(r / scales).diagonal(0, 1, 2),
        np.abs(np.linalg.qr(x)[1]).diagonal(0, 1, 2),
        rtol=1e-5 if gap < 1e-4 else 1e-10,
    )
    assert not np.tril(r, -1).any()


@pytest.mark.parametrize("gap", [1, 1e-6])
def test_blocks_factor_as_the_joined_matrix_does(gap):
    x = np.random.default_rng(3).normal(size=(40, 60, 5))
    x[7, :, 4] = x[7, :, 0] + gap * x[7, :, 4]
    blocks = [np.ones((60, 1)), x[..., :3], x[..., :0], x[..., 3:4].copy(), x[..., 4:]]
    expected = np.linalg.qr(np.concat([np.ones((40, 60, 1)), x], axis=-1), mode="r")
    assert_allclose(np.abs(triangle_of(*blocks)), np.abs(expected), atol=1e-11)


@pytest.mark.parametrize("offset", [0, 30, 1e6])
def test_estimators_on_a_large_stack_equal_a_loop(offset):
    data = offset + np.random.default_rng(1).normal(size=(40, 80, 5)) @ np.tril(np.ones((5, 5)))
    estimators = [
        lambda d: ts.ols(d[..., :1], d[..., 1:], cov="white").se,
        lambda d: ts.iv(d[..., :1], d[..., 1:2], d[..., 2:], method="liml", cov="white").se,
        lambda d: ts.iv(d[..., :1], d[..., 1:2], d[..., 2:], cov="white").robust_f,
        lambda d: ts.anderson_rubin_test(d[..., :1], d[..., 1:2], d[..., 2:], null=0.5, cov="white").stat,
        lambda d: ts.adf(d, 2).stat,
        lambda d: ts.fit_var(d, 2).coefs,
        lambda d: ts.johansen(d, 2).trace,
    ]
    for estimate in estimators:
        assert_allclose(estimate(data)[:3], [estimate(sample) for sample in data[:3]], rtol=1e-7, atol=1e-9)


def test_one_collinear_sample_in_a_large_stack_is_refused():
    y, x = np.split(np.random.default_rng(2).normal(size=(40, 50, 3)), [1], axis=-1)
    x[17, :, 1] = 2 * x[17, :, 0]
    with pytest.raises(ValueError, match="collinear"):
        ts.ols(y, x)


@pytest.mark.parametrize("shape", [(16_384, 3), (30_011, 5), (2, 20_003, 4)])
@pytest.mark.parametrize("gap", [1, 1e-9])
@pytest.mark.parametrize("arrange", [np.asarray, side_by_side])
def test_a_long_sample_factors_by_blocks_as_it_does_whole(shape, gap, arrange):
    x = np.random.default_rng(4).normal(size=shape)
    x[..., :12_000, 1] = 0  # a dummy for a late break, which leaves the first block singular
    x[..., 2] = x[..., 0] + gap * x[..., 2]
    q, r = qr(arrange(x))
    assert_allclose(q.mT @ q, np.broadcast_to(np.eye(shape[-1]), r.shape), atol=1e-13)
    assert_allclose(q @ r, x, atol=1e-12)
    whole = np.linalg.qr(x, mode="r")
    assert_allclose(np.abs(r.diagonal(0, -2, -1)), np.abs(whole.diagonal(0, -2, -1)), rtol=1e-13 / gap)
    assert not np.tril(r, -1).any()


def test_a_long_collinear_sample_is_refused():
    y, x = np.random.default_rng(5).normal(size=(2, 40_000))
    with pytest.raises(ValueError, match="collinear"):
        ts.ols(y, np.column_stack([x, 1 - 3 * x]))
