"""The algebra of lag polynomials against identities, SciPy's filter and simulated models."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

import tslearn as ts

L = ts.LagPolynomial([0, 1])


def test_identities_and_printing():
    assert (1 - L) * (1 + L + L**2 + L**3) == 1 - L**4
    assert repr((1 - L) * (1 - L**12)) == "1 − L − L¹² + L¹³"
    assert repr(np.float64(-0.5) * L) == "−0.5L"
    assert repr(L - L) == "0"
    assert ((1 - L) ** 2)(3) == 4
    assert (1 + L**2)(1j) == 0


def test_roots_and_inverse_by_hand():
    assert_allclose(((1 - 0.5 * L) ** 3 * L).roots, [0, 2, 2, 2], rtol=1e-12)
    assert_allclose(((1 - 0.5 * L) ** 2).inverse(5), np.arange(1, 7) * 0.5 ** np.arange(6))
    assert_allclose((2 - L).inverse(2), [0.5, 0.25, 0.125])
    assert_allclose(ts.LagPolynomial(4).inverse(1), [0.25, 0])


@given(st.integers(0, 10**6))
def test_applying_a_product_is_applying_each_factor(seed):
    rng = np.random.default_rng(seed)
    a, b = (ts.LagPolynomial(rng.normal(size=rng.integers(1, 5))) for _ in range(2))
    stack, p = rng.normal(size=(2, 15, 3)), len(a.coef) - 1
    assert_allclose((a * b).apply(stack), b.apply(a.apply(stack)), atol=1e-12)
    assert_allclose(a.apply(stack)[1, p:, 2], signal.lfilter(a.coef, 1, stack[1, :, 2])[p:], atol=1e-12)


def test_the_autoregressive_polynomial_whitens_its_process():
    model = ts.ARMA(ar=[1.3, -0.6], sigma2=4)
    shocks = ts.LagPolynomial(model.ar_polynomial).apply(model.simulate(5, 40_000, rng=0))[2:]
    assert_allclose(np.cov(shocks), 4 * np.eye(3), atol=4 * 4 * np.sqrt(2 / 40_000))


def test_a_gap_spoils_only_the_dates_that_use_it():
    cpi = ts.load("us_monthly")["CPIAUCSL"]
    pd.testing.assert_series_equal((1 - L**3).apply(cpi), cpi.diff(3))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: (1 - L).inverse(3), "modulus 1,"),
        (lambda: L.inverse(3), "modulus 0,"),
        (lambda: (L - L).roots, "every number"),
        (lambda: L**-1, "negative power"),
        (lambda: L**0.5, "whole number"),
        (lambda: (L**100) ** 100, "at most 2,000"),
        (lambda: L * np.ones(5), r"\.apply\(y\)"),
        (lambda: L("a"), "real or complex numbers"),
        (lambda: (L**3).apply([1, 2]), "at least 4"),
        (lambda: ts.LagPolynomial([]), "empty"),
    ],
)
def test_bad_requests_are_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("total", [0.5, 0.998, 1.0, 1.002, 2.0])
def test_stationarity_agrees_with_the_roots_whatever_the_coefficients_add_up_to(total):
    rng = np.random.default_rng(0)
    for order in range(1, 30):
        sizes = total * rng.dirichlet(np.ones(order))
        assert ts.ARMA(ar=sizes).is_stationary == (total < 1)
        ar = sizes * rng.choice([-1, 1], order)
        assert ts.ARMA(ar=ar).is_stationary == (np.abs(np.roots([1, *-ar])).max() < 1 - 1e-10)
