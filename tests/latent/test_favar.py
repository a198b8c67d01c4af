"""FAVARs and structural DFMs."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.multivariate.pca import PCA
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.api import VAR

import tslearn as ts

A, THETA = np.array([[0.6, -0.3], [0.2, 0.5]]), np.array([[1.0, 0.0], [0.5, 1.0]])


def economy(n=200, width=30, noise=1.0, seed=0):
    """A latent factor and a rate. The first half of the series are slow, and the last is the rate."""
    rng = np.random.default_rng(seed)
    loadings = rng.uniform(0.5, 1.5, (width, 2))
    loadings[: width // 2, 1], loadings[0], loadings[-1] = 0, [1, 0], [0, 1]
    shocks, states = rng.normal(size=(n, 2)), np.zeros((n, 2))
    for t in range(n):
        states[t] = A @ states[t - 1] + THETA @ shocks[t]
    x = states @ loadings.T + noise * rng.normal(size=(n, width)) * (np.arange(width) < width - 1)
    truth = np.array([loadings @ np.linalg.matrix_power(A, h) @ THETA for h in range(5)])
    return pd.DataFrame(x).add_prefix("x"), states, shocks, truth


def favar(x):
    model = ts.fit_favar(x, x.shape[1] - 1, 1, 1, slow=range(x.shape[1] // 2))
    return model.responses(ts.identify_recursive(model.var))


def test_without_noise_both_models_are_the_var_in_the_states():
    x, states, *_ = economy(noise=0)
    direct = ts.identify_recursive(ts.fit_var(states, 1)).irf(6).values
    named = ts.fit_named_factors(x, ["x0", "x29"], 1)
    assert_allclose(favar(x).irf(6)[:, [0, 29]], direct, atol=1e-9)
    assert_allclose(named.responses(ts.identify_recursive(named.var)).irf(6)[:, [0, 29]], direct, atol=1e-9)


def test_named_factors_agree_with_statsmodels():
    x = economy()[0]
    model = ts.fit_named_factors(x, ["x3", "x29"], 2)
    common = PCA(x, 2).projection
    theirs = VAR(common[["x3", "x29"]].to_numpy()).fit(2).orth_ma_rep(5)
    ours = model.responses(ts.identify_recursive(model.var).unit_effect()).irf(5)
    assert_allclose(model.factors, common[["x3", "x29"]], atol=1e-9)
    assert_allclose(ours[:, [3, 29]], theirs / theirs[0].diagonal(), atol=1e-9)


def test_favar_is_consistent_and_slow_series_wait():
    x, *_, truth = economy(3000, 160)
    found = favar(x).irf(4).values
    assert np.abs(found - truth)[..., 1].max() < 0.12
    assert (found[0, :80, 1] == 0).all()


def test_responses_follow_the_units_and_ignore_the_means():
    x, scale = economy()[0], np.geomspace(0.01, 1000, 30)
    assert_allclose(favar(1e4 + x * scale).irf(4).values / scale[:, None], favar(x).irf(4).values, atol=1e-7)


def test_an_instrument_does_not_care_how_factors_are_named():
    x, _, shocks, _ = economy()
    paths = []
    for named in (["x0", "x29"], ["x20", "x4"]):
        model = ts.fit_named_factors(x, named, 1)
        svar = ts.identify_by_instrument(model.var, pd.Series(shocks[:, 1]))
        paths.append(model.responses(svar).unit_effect("x29").irf(4).values)
    assert_allclose(*paths, atol=1e-9)


def test_a_weak_instrument_is_flagged_without_offering_bands_that_a_panel_lacks():
    x = economy()[0]
    model = ts.fit_named_factors(x, ["x0", "x29"], 1)
    noise = pd.Series(np.random.default_rng(1).normal(size=len(x)))
    printed = repr(model.responses(ts.identify_by_instrument(model.var, noise)))
    assert "may be weak" in printed and "weak_iv_bands" not in printed


def test_a_misspelt_series_of_a_wide_panel_gets_a_short_suggestion():
    with pytest.raises(ValueError, match=r"one of 30 names, such as \['x29', 'x\d+', 'x\d+'\], or"):
        ts.fit_named_factors(economy()[0], ["x0", "xx29"], 1)


def test_a_favar_without_slow_series_spans_the_states():
    x, _, shocks, truth = economy(3000, 100)
    model = ts.fit_favar(x, "x99", 1, 1)
    svar = ts.identify_by_instrument(model.var, pd.Series(shocks[:, 1]), "x99").unit_effect()
    assert np.abs(model.responses(svar).irf(4)[..., 0] - truth[..., 1]).max() < 0.15


@pytest.mark.parametrize(
    "scheme",
    [
        ts.identify_recursive,
        ts.identify_long_run,
        lambda var: ts.identify_ab(var, B=[[None, 0], [None, None]]),
        lambda var: ts.identify_by_heteroskedasticity(var, 100),
        lambda var: ts.identify_by_signs(var, {"x0": "+", "x29": "+"}, reps=20, rng=0),
        lambda var: ts.identify_by_instrument(var, pd.Series(economy()[2][:, 1]), "x29"),
    ],
)
def test_every_scheme_carries_over(scheme):
    model = ts.fit_named_factors(economy()[0], ["x0", "x29"], 1)
    svar = scheme(model.var)
    wide = model.responses(svar)
    assert_allclose(wide.irf(3)[:, [0, 29]], svar.irf(3).values, atol=1e-12)
    assert_allclose(wide.fevd(3)[:, [0, 29]], svar.fevd(3).values, atol=1e-12)
    bands = wide.bands(3, 10, 0)
    assert (bands.upper[1:] > bands.lower[1:]).all() and "x1" in repr(wide)


def test_identified_set_of_the_panel():
    model = ts.fit_named_factors(economy()[0], ["x0", "x29"], 1)
    svar = ts.identify_by_signs(model.var, {"x0": "+", "x29": "+"}, reps=20, rng=0)
    assert_allclose(model.responses(svar).identified_set(2).upper[:, [0, 29]], svar.identified_set(2).upper)
    with pytest.raises(ValueError, match="as known"):
        model.responses(svar).bands(2, refit_factors=True)


def test_bands_repeat_and_keep_the_normalisation():
    wide = favar(economy()[0]).unit_effect()
    first, again, other = (wide.bands(3, 10, seed).draws for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).any()
    assert_allclose(first[:, 0, 29, 1], 1)
    assert_allclose(wide.bands(3, 10, 1, cumulative=True).draws, first.cumsum(axis=1))


def test_refitting_restores_the_coverage_that_known_loadings_lose():
    hits = {True: [], False: []}
    for seed in range(12):
        x, *_, truth = economy(150, 40, seed=seed)
        for refit, record in hits.items():
            bands = favar(x).unit_effect().bands(1, 40, seed, level=0.1, refit_factors=refit)
            record.append(((bands.lower <= truth[:2]) & (truth[:2] <= bands.upper))[0, 20:39, 1].mean())
    assert 0.78 < np.mean(hits[True]) < 0.97 and np.mean(hits[False]) < 0.1


def test_gaps_and_errors():
    x = economy()[0]
    x.iloc[5:9, 3] = x.iloc[-1, 29] = np.nan
    assert len(ts.fit_favar(x, "x29", 1, 1).factors) == 199
    with pytest.raises(ValueError, match="'x3' of X is an observed factor, but is missing at 5"):
        ts.fit_favar(x, "x3", 1, 1)
    with pytest.raises(ValueError, match="none of the observed"):
        ts.fit_favar(x, "x29", 1, 1, slow=["x1", "x29"])
    with pytest.raises(ValueError, match="do not span"):
        ts.fit_named_factors(x.assign(twin=2 * x["x0"]), ["x0", "twin"], 1)
    with pytest.raises(ValueError, match="own VAR"):
        ts.fit_favar(x, "x29", 1, 1).responses(ts.identify_recursive(ts.fit_var(x[["x0", "x1"]], 1)))


@pytest.mark.parametrize("slow", [None, range(15)])
def test_favar_agrees_with_statsmodels(slow):
    x = economy()[0].to_numpy()
    z, ones = (x - x.mean(axis=0)) / x.std(axis=0), np.ones(len(x))
    if slow:
        components = PCA(x, 2).factors
        on_rate = OLS(components, np.c_[ones, PCA(x[:, slow], 2).factors, x[:, -1]]).fit().params[-1]
        latent = components - np.outer(x[:, -1], on_rate)
    else:
        left = np.column_stack([OLS(series, z[:, -1]).fit().resid for series in z.T])
        latent = PCA(left, 2, standardize=False).factors
    states = np.c_[latent, x[:, -1]]
    loadings = OLS(x, np.c_[ones, states]).fit().params[1:].T
    if slow:
        loadings[slow] = np.c_[OLS(x[:, slow], np.c_[ones, latent]).fit().params[1:].T, np.zeros(15)]
    to_rate = VAR(states).fit(2).orth_ma_rep(5)[..., -1]
    model = ts.fit_favar(x, 29, n_factors=2, lags=2, slow=slow)
    ours = model.responses(ts.identify_recursive(model.var)).irf(5)[..., -1]
    assert_allclose(ours / ours[0, -1], to_rate @ loadings.T / to_rate[0, -1], atol=1e-9)
