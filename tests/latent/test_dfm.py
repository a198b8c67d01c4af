"""The state-space dynamic factor model."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, optimize, stats
from statsmodels.tsa.statespace.dynamic_factor import DynamicFactor
from statsmodels.tsa.statespace.mlemodel import MLEModel

import tslearn as ts


def sample(n, width, r=1, seed=0):
    rng = np.random.default_rng(seed)
    f = ts.ARMA(ar=[0.7]).simulate(n, r, rng)
    return 3 + f @ rng.uniform(-1.5, 1.5, (r, width)) + rng.normal(size=(n, width))


def peer(x, F, Z, Q, H):
    model = MLEModel(x, k_states=len(F))
    for name, value in {"transition": F, "design": Z, "state_cov": Q, "obs_cov": H}.items():
        model[name] = np.array(value)
    model["selection"] = np.eye(len(F))
    model.ssm.initialize_stationary()
    return model.ssm


def test_collapsed_filter_equals_the_full_one():
    x = sample(60, 9, 2)
    x[np.random.default_rng(1).random(x.shape) < 0.15] = np.nan
    x[20], x[30, 1:] = np.nan, np.nan
    fit = ts.fit_dfm(x, 2, lags=2, tolerance=1e-4)
    m = fit.model
    padded = np.vstack([x, np.full((3, 9), np.nan)])
    full = peer(padded - m.intercept, m.transition, m.design, m.state_cov, m.obs_cov).smooth()
    assert_allclose(fit.loglik, full.llf, rtol=1e-9)
    assert_allclose(fit.factors, full.smoothed_state[:2, :60].T, atol=1e-7)
    assert_allclose(fit.factor_se[:, 1] ** 2, full.smoothed_state_cov[1, 1, :60], atol=1e-7)
    assert_allclose(fit.forecast(3).mean, full.forecasts[:, 60:].T + m.intercept, atol=1e-7)
    assert_allclose(fit.forecast(3, 4).se ** 2, full.forecasts_error_cov[4, 4, 60:], atol=1e-7)
    assert fit.loglik > fit.loglik_path[0]
    assert_allclose(m.initial_cov[:2, :2], np.eye(2), atol=1e-10)


def test_em_reaches_the_maximum_that_a_direct_search_finds():
    x = sample(400, 5)
    x[-3:, :2] = np.nan
    fit = ts.fit_dfm(x, 1)
    m = fit.model

    def loss(p):  # Q sets the factor's scale
        return -peer(
            x - m.intercept, [[np.tanh(p[0])]], p[1:6, None], m.state_cov, np.diag(np.exp(p[6:]))
        ).loglike()

    best = optimize.minimize(loss, np.r_[0.3, m.design[:, 0] / 2, np.zeros(5)])
    assert fit.loglik == pytest.approx(-best.fun, abs=0.01)


def test_estimates_are_near_the_truth_in_a_large_sample():
    fit = ts.fit_dfm(sample(600, 25), 1)
    assert fit.converged and fit.model.transition[0, 0] == pytest.approx(0.7, abs=0.09)
    assert fit.model.obs_cov.diagonal().mean() == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize("noise_lags", [0, 1])
def test_units_do_not_matter(noise_lags):
    x = sample(50, 10)
    moved, plain = (ts.fit_dfm(y, 1, noise_lags=noise_lags) for y in (1e4 + x * np.arange(1, 11), x))
    assert_allclose(moved.factors, plain.factors, atol=1e-8)


def serial_sample(n, rho, r=1):
    """A panel whose noise is AR(1), with a late start, gaps of several lengths and a ragged end."""
    rng = np.random.default_rng(2)
    e = np.column_stack([ts.ARMA(ar=[one]).simulate(n, rng=rng) for one in rho])
    x = ts.ARMA(ar=[0.7]).simulate(n, r, rng) @ rng.uniform(0.5, 1.5, (r, len(rho))) + e
    x[:6, 0] = x[10:13, 1] = x[16] = x[20:30:2, 2] = x[-2:, 3] = np.nan
    return x


def test_ar_noise_equals_conditioning_the_joint_normal():
    x = serial_sample(35, [0.6, -0.4, 0.3, 0.8, 0])
    fit = ts.fit_dfm(x, 1, tolerance=1e-3, noise_lags=1)
    distance, scale = linalg.toeplitz(np.arange(37)), np.nanstd(x, axis=0)
    own = [fit.noise[i] * fit.noise_ar[i] ** distance for i in range(5)]
    S = np.kron(fit.loadings @ fit.loadings.T, fit.model.transition[0, 0] ** distance) + linalg.block_diag(
        *own
    )
    S *= np.outer(scale.repeat(37), scale.repeat(37))
    y = np.vstack([x - np.nanmean(x, axis=0), np.full((2, 5), np.nan)]).T.ravel()
    seen = np.isfinite(y)
    weights = S[:, seen] @ np.linalg.inv(S[seen][:, seen])
    mean = (weights @ y[seen]).reshape(5, 37).T + np.nanmean(x, axis=0)
    variance = (S - weights @ S[seen]).diagonal().reshape(5, 37).T
    assert_allclose(fit.loglik, stats.multivariate_normal.logpdf(y[seen], cov=S[seen][:, seen]), rtol=1e-10)
    assert_allclose(np.vstack([fit.filled, fit.forecast(2).mean]), mean, atol=1e-8)
    assert_allclose(fit.forecast(2).se ** 2, variance[35:], atol=1e-8)


@pytest.mark.parametrize(("r", "lags"), [(1, 1), (2, 6)])
def test_quasi_differences_equal_the_filter_with_the_noise_in_the_state(r, lags):
    x = serial_sample(80, np.linspace(-0.5, 0.8, 8), r)
    fit = ts.fit_dfm(x, r, lags, tolerance=1e-3, noise_lags=1)
    m = fit.model
    full = peer(x - m.intercept, m.transition, m.design, m.state_cov, m.obs_cov).smooth()
    assert_allclose(fit.loglik, full.llf, rtol=1e-9)
    assert_allclose(fit.factors, full.smoothed_state[:r].T, atol=1e-7)
    assert "noise AR(1)" in repr(fit)


def test_ar_noise_reaches_the_maximum_that_statsmodels_finds():
    x = serial_sample(300, [0.6, -0.4, 0.3, 0.8, 0])
    fit = ts.fit_dfm(x, 1, tolerance=1e-7, noise_lags=1)
    model = DynamicFactor(x - np.nanmean(x, axis=0), k_factors=1, factor_order=1, error_order=1)
    theirs = model.fit(np.r_[np.ones(10), 0.5, np.zeros(5)], disp=False, maxiter=200, cov_type="none")
    assert fit.loglik == pytest.approx(theirs.llf, abs=0.01)
    assert_allclose(fit.noise_ar, theirs.params[-5:], atol=0.005)


def test_ar_coefficients_are_near_the_truth():
    rho = np.linspace(-0.6, 0.8, 15)
    fit = ts.fit_dfm(serial_sample(600, rho), 1, tolerance=1e-5, noise_lags=1)
    assert (np.abs(fit.noise_ar - rho) < 3.5 * np.sqrt((1 - rho**2) / 600)).all()


def test_white_noise_fills_gaps_with_the_common_component():
    x = serial_sample(40, np.zeros(6))
    fit = ts.fit_dfm(x, 1, tolerance=1e-3)
    assert_allclose(fit.filled, np.where(np.isnan(x), fit.common, x))
    assert not fit.noise_ar.any()


def test_noise_with_a_unit_root_is_reported():
    x = serial_sample(120, np.zeros(6))
    assert "at its limit" not in repr(ts.fit_dfm(x, 1, tolerance=1e-3, noise_lags=1))
    x[:, 4] = np.arange(120)
    assert "at its limit of 0.995 for X5" in repr(ts.fit_dfm(x, 1, tolerance=1e-3, noise_lags=1))


def test_limits_of_ar_noise():
    x = sample(200, 6)
    with pytest.raises(ValueError, match="noise_lags can be at most 1"):
        ts.fit_dfm(x, 1, noise_lags=2)
    x[10:150, 4] = np.nan
    with pytest.raises(ValueError, match="Column 4 of X has a gap of 140 dates before 150"):
        ts.fit_dfm(x, 1, noise_lags=1)


@pytest.mark.parametrize(
    ("x", "r", "lags", "words"),
    [
        (sample(50, 3), 3, 1, "at most 2"),
        (sample(50, 3), 1, 0, "at least 1"),
        (sample(6, 3), 1, 4, "needs at least"),
        (np.ones((2, 9, 3)), 1, 1, "one panel"),
    ],
)
def test_bad_input(x, r, lags, words):
    with pytest.raises(ValueError, match=words):
        ts.fit_dfm(x, r, lags)
