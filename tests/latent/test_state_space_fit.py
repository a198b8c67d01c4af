import numpy as np
import pytest
from numpy.testing import assert_allclose

import tslearn as ts

NILE, START = ts.load("nile")["volume"], {"q": 1e3, "h": 1e4}
TREND = np.arange(30.0)


def level(q, h):
    return ts.StateSpace(1, 1, q, h)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e3])
def test_the_nile_in_any_units_from_a_poor_start(scale):
    fit = ts.fit_state_space(scale * NILE, level, {"q": 1, "h": 1}, ["q", "h"])
    assert_allclose(fit.coef / scale**2, [1469.2, 15098.5], rtol=1e-4)
    assert fit.converged
    assert not fit.warnings


@pytest.mark.parametrize("cov", ["classical", "white"])
def test_equals_arma_maximum_likelihood(cov):
    y = ts.ARMA(ar=[0.7], mean=3).simulate(200, rng=0)
    fit = ts.fit_state_space(
        y, lambda mu, phi, q: ts.StateSpace(phi, 1, q, 0, intercept=mu), {"mu": 0, "phi": 0, "q": 1}, "q", cov
    )
    peer = ts.fit_arma(y, 1, 0, cov=cov)
    assert fit.loglik == pytest.approx(peer.loglik)
    assert_allclose(fit.coef[:2], peer.coef[:2], rtol=1e-4)
    assert_allclose(fit.se[:2], peer.se[:2], rtol=1e-2)


def test_recovers_the_truth():
    fit = ts.fit_state_space(level(0.5, 2).simulate(5000, rng=1)[0], level, {"q": 1, "h": 1}, ["q", "h"])
    assert (np.abs(fit.coef - [0.5, 2]) < 3 * fit.se).all()


def test_a_variance_of_zero_is_reported():
    dam = 1.0 * (NILE.index.year > 1898)
    fit = ts.fit_state_space(NILE, lambda q, h: level(q, h).with_regressors(dam), START, ["q", "h"])
    assert fit.at_boundary
    assert_allclose(fit.coef, [0, ((NILE - NILE.groupby(dam).transform("mean")) ** 2).sum() / 98], rtol=1e-5)
    assert "q is at its bound" in repr(fit)


def test_every_parameter_at_zero():
    fit = ts.fit_state_space([1.0, -1] * 10, lambda q: level(q, 1), {"q": 1}, "q")
    assert fit.coef == [0]


def test_early_stops_rival_optima_and_ridges_are_reported():
    assert "stopped" in repr(ts.fit_state_space(NILE, level, START, ["q", "h"], max_iter=1))
    rivals = ts.fit_state_space(
        NILE, lambda x: level(1469, 3e3 + 1e4 * x**2 * np.exp(x)), [{"x": 1}, {"x": -1}]
    )
    assert "different optima" in repr(rivals)
    ridge = ts.fit_state_space(NILE, lambda q, h: level(1469, q + h), START, ["q", "h"])
    assert "flat" in repr(ridge)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((NILE, level, [1, 2]), "name: value"),
        ((NILE, level, START, ["r"]), "positive must list"),
        ((NILE, level, {"q": 0, "h": 1}, ["q"]), "above zero"),
        ((NILE, level(1, 1), START), "must be a function"),
        ((NILE, level, {"q": 1, "r": 1}), "name the arguments of build"),
        ((NILE, lambda q, h: None, START), "returns a StateSpace"),
        ((TREND, lambda q, h: level(q, h).with_regressors(TREND), START, {"q", "h"}), "perfectly"),
        ((NILE[:3], level, START), "more observations"),
        (([5.0] * 50, level, START), "constant"),
        (([5.0] * 50 + [np.nan], level, START), "constant"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        ts.fit_state_space(*arguments)
