import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm
from statsmodels.tsa.regime_switching.markov_autoregression import MarkovAutoregression

import tslearn as ts
from tslearn.latent.regimes import Regimes
from tslearn.latent.switching_fit import _Layout

GNP = ts.load("hamilton1989_gnp")["gnp_growth"]
STICKY = [[0.9, 0.1], [0.1, 0.9]]


def enumerate_paths(model, y):
    """The likelihood and the smoothed probabilities, by summing over every path of regimes."""
    n, p = model.ar.shape
    s = np.array(list(itertools.product(range(n), repeat=len(y))))
    weight, z = (
        model.ergodic[s[:, 0]] * model.transition[s[:, :-1], s[:, 1:]].prod(axis=1),
        y - model.means[s],
    )
    for t in range(p, len(y)):
        forecast = (model.ar[s[:, t], ::-1] * z[:, t - p : t]).sum(axis=1)
        weight *= norm.pdf(z[:, t], forecast, np.sqrt(model.variances[s[:, t]]))
    return np.log(weight.sum()), np.tensordot(weight, np.eye(n)[s], 1) / weight.sum()


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize("p", [0, 1, 3])
def test_equals_the_sum_over_paths(n, p):
    rng = np.random.default_rng(n + p)
    P = rng.dirichlet(np.ones(n), n)
    P[0] = np.eye(n)[1]
    model = ts.MarkovSwitching(rng.normal(size=n), rng.uniform(0.5, 2, n), P, rng.normal(size=(n, p)) / 2)
    y = rng.normal(size=7)
    loglik, smoothed = enumerate_paths(model, y)
    assert model.loglik(y) == pytest.approx(loglik)
    assert_allclose(model.smooth(y)[p:], smoothed[p:])
    assert_allclose(model.filter(y)[4], enumerate_paths(model, y[:5])[1][4])
    assert np.isnan(model.filter(y)[:p]).all()


def test_never_underflows():
    y = np.r_[np.zeros(50), 100, np.zeros(50)]
    assert ts.MarkovSwitching([0, 1], [1, 1], STICKY).loglik(y) == pytest.approx(-5005.14193, abs=1e-5)
    # The regimes must alternate, and the path that is e⁻⁵⁰⁰⁰ as likely after one date wins after three.
    model = ts.MarkovSwitching([0, 100], 1, [[0, 1], [1, 0]])
    assert_allclose(model.smooth([0, 0, 100])[:, 1], [1, 0, 1])


def test_stack_equals_loop_and_probabilities_are_calibrated():
    model = ts.MarkovSwitching([0, 2], [1, 2], [[0.8, 0.2], [0.1, 0.9]], ar=[[0.5, 0.2], [-0.3, 0]])
    y, s = model.simulate(60, reps=1000, rng=0)
    for method in (model.filter, model.smooth):
        chance = method(y)[..., 1].T
        assert_allclose(chance[:, 3], method(y[:, 3])[:, 1])
        middling = (chance > 0.1) & (chance < 0.5)
        assert s[middling].mean() == pytest.approx(chance[middling].mean(), abs=0.02)
    assert model.loglik(y)[3] == pytest.approx(model.loglik(y[:, 3]))
    assert s.mean() == pytest.approx(2 / 3, abs=0.02)


def test_missing_ends_change_nothing():
    model, padded = ts.MarkovSwitching([0, 1], 1, STICKY, ar=[0.2]), np.r_[np.nan, GNP, np.nan]
    assert_allclose(model.smooth(padded)[1:-1], model.smooth(GNP))


def test_hamilton_1989_from_the_default_starts_and_against_statsmodels():
    fit = ts.fit_markov_switching(GNP, lags=4)
    assert_allclose(fit.model.means, [-0.3588, 1.1635], atol=1e-4)
    assert_allclose(fit.model.transition.diagonal(), [0.7547, 0.9041], atol=1e-4)
    assert fit.loglik == pytest.approx(-181.263, abs=1e-3)
    assert fit.converged
    assert "different optima" in repr(fit)
    theta = np.r_[fit.model.transition[:, 0], fit.coef.iloc[:7]]
    peer = MarkovAutoregression(GNP.to_numpy(), 2, order=4, switching_ar=False).smooth(
        theta, cov_type="approx"
    )
    assert_allclose(fit.filtered.iloc[4:], peer.filtered_marginal_probabilities, atol=1e-9)
    assert_allclose(fit.smoothed.iloc[4:], peer.smoothed_marginal_probabilities, atol=1e-9)
    assert_allclose(fit.se, np.roll(peer.bse, -2), rtol=1e-3)
    assert fit.plot().get_ylabel() == "probability of regime 0"


def test_units_offsets_and_the_order_of_regimes():
    fit, mirrored = (ts.fit_markov_switching(y, starts=1) for y in (GNP, 1e9 - 1e3 * GNP))
    assert_allclose((1e9 - mirrored.model.means[::-1]) / 1e3, fit.model.means, atol=1e-4)
    assert_allclose(mirrored.smoothed[1], fit.smoothed[0], atol=1e-4)


def test_with_a_common_mean_regimes_are_ordered_by_variance_and_then_by_persistence():
    layout = _Layout(3, 1, ("variance", "ar"))
    P = np.array([[0.7, 0.2, 0.1], [0.1, 0.6, 0.3], [0.4, 0.1, 0.5]])
    theta = layout.pack(Regimes(np.zeros(3), np.array([4.0, 1, 1]), P, np.array([[-0.5], [0.6], [0.2]])))
    ordered = layout.unpack(layout.in_order(theta))
    assert_allclose([ordered.variances, ordered.ar[:, 0]], [[1, 1, 4], [0.2, 0.6, -0.5]])
    assert_allclose(ordered.transition, P[::-1, ::-1])


@pytest.mark.parametrize(("n", "lags"), [(2, 0), (2, 1), (2, 4), (3, 2)])
def test_the_smoother_gives_the_slope_of_the_likelihood(n, lags):
    layout, rng = _Layout(n, lags, ("mean", "variance", "ar")), np.random.default_rng(6)
    y, theta = rng.normal(size=30), 0.5 * rng.normal(size=len(layout.names))

    def mean_loglik(point):
        return ts.MarkovSwitching(*layout.unpack(point)).loglik(y) / (len(y) - lags)

    differences = [mean_loglik(theta + h) - mean_loglik(theta - h) for h in 1e-5 * np.eye(len(theta))]
    height, slope = layout.height_and_slope(theta, y)
    assert height == pytest.approx(mean_loglik(theta), abs=1e-12)
    assert_allclose(slope, np.divide(differences, 2e-5), atol=1e-8)


def test_recovers_the_truth_when_everything_switches():
    truth = ts.MarkovSwitching([-1, 2], [2, 0.5], STICKY, ar=[[0.6], [-0.2]])
    y, s = truth.simulate(400, rng=2)
    stayed = [np.mean(s[1:][s[:-1] == j] == j) for j in (0, 1)]  # the estimates if the regimes were seen
    fit = ts.fit_markov_switching(y, lags=1, switching=["ar", "mean", "variance"], cov="white", starts=1)
    assert (np.abs(fit.coef - [-1, 2, 2, 0.5, 0.6, -0.2, *stayed]) < 3 * fit.se).all()


def test_three_regimes():
    truth = ts.MarkovSwitching([-4, 0, 4], 1, 0.1 + 0.7 * np.eye(3))
    fit = ts.fit_markov_switching(truth.simulate(200, rng=3)[0], n_regimes=3, starts=1)
    assert (np.abs(fit.coef - [-4, 0, 4, 1, 0.8, 0.1, 0.1, 0.8, 0.1, 0.8]) < 3.5 * fit.se).all()


def test_a_regime_that_never_stays_has_standard_errors_for_its_exits():
    truth = ts.MarkovSwitching([-10, 0, 10], 1, [[0, 0.5, 0.5], [0.15, 0.8, 0.05], [0.1, 0.1, 0.8]])
    y, s = truth.simulate(300, rng=0)
    exits = s[1:][s[:-1] == 0] == 1  # regimes this far apart are as good as observed
    fit = ts.fit_markov_switching(pd.Series(y), n_regimes=3, starts=1)
    assert fit.at_boundary and np.isnan(fit.se["p[0,0]"])
    assert fit.se["p[0,1]"] == pytest.approx(exits.std() / np.sqrt(len(exits)), rel=0.03)


def test_boundaries_early_stops_and_collapses_are_reported():
    y = np.random.default_rng(4).normal(size=40)
    y[20] = -15
    assert "p[0,0] is at its bound" in repr(ts.fit_markov_switching(y))
    assert "stopped" in repr(ts.fit_markov_switching(GNP, starts=1, max_iter=2))
    with pytest.raises(ValueError, match="shrank to zero"):
        ts.fit_markov_switching(np.repeat([0.0, 1, 0, 1], 8), starts=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.MarkovSwitching([0, 1], 1, [[0.9, 0.2], [0.1, 0.8]]), "transpose"),
        (lambda: ts.MarkovSwitching([0, 1, 2], 1, STICKY), "each of the 2 regimes"),
        (lambda: ts.MarkovSwitching([0, 1], [1, 0], STICKY), "positive"),
        (lambda: ts.MarkovSwitching([0, 1], 1, np.eye(2)), "never leaves"),
        (lambda: ts.MarkovSwitching([0, 1], 1, STICKY, np.zeros(40)), "histories"),
        (lambda: ts.MarkovSwitching([0, 1], 1, STICKY).filter([1, np.nan, 2]), "position 1"),
        (lambda: ts.MarkovSwitching([0, 1], 1, STICKY).filter([1e200]), "overflows"),
        (lambda: ts.MarkovSwitching([0, 1], 1, STICKY, [1.5]).simulate(10), "explodes"),
        (lambda: ts.fit_markov_switching(GNP, switching="varience"), "Did you mean"),
        (lambda: ts.fit_markov_switching(GNP, switching="ar"), "lags is at least 1"),
        (lambda: ts.fit_markov_switching(pd.Series([5.0] * 50)), "constant"),
        (lambda: ts.fit_markov_switching(np.arange(50), lags=1), "perfectly"),
        (lambda: ts.fit_markov_switching(GNP[:6]), "at least 10"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
