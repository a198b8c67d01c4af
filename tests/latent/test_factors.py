"""Principal components, their number, and forecasts from them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize
from statsmodels.multivariate.pca import PCA
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.tsatools import lagmat

import tslearn as ts
from tslearn.latent.components import complete


def panel(n=120, width=30, r=2, seed=0, stack=()):
    rng = np.random.default_rng(seed)
    common = rng.normal(size=(*stack, n, r)) @ rng.normal(size=(*stack, r, width))
    return common + rng.normal(size=common.shape)


def with_gaps(x, share, seed=1):
    return np.where(np.random.default_rng(seed).random(x.shape) < share, np.nan, x)


@pytest.fixture(scope="module")
def fred():
    return ts.apply_tcodes(ts.load("fred_md_2026_08"), ts.load("fred_md_2026_08_codes")["tcode"])


def test_two_series_share_one_plus_their_correlation():
    x = panel(width=2)
    assert_allclose(ts.principal_components(x, 1).explained, (1 + abs(np.corrcoef(x.T)[0, 1])) / 2)


@pytest.mark.parametrize("shape", [(120, 30), (20, 50)])
def test_components_agree_with_statsmodels(shape):
    x = panel(*shape)
    ours, theirs = ts.principal_components(x, 3), PCA(x, 3)
    assert_allclose(ours.common, theirs.projection, atol=1e-9)
    assert_allclose(ours.explained.cumsum(), theirs.rsquare[1:])
    assert_allclose(ours.factors.T @ ours.factors / len(x), np.eye(3), atol=1e-12)
    assert_allclose(ours.loadings.T @ ours.loadings, np.diag(x.shape[1] * ours.explained), atol=1e-10)
    assert (ours.loadings.max(axis=0) > -ours.loadings.min(axis=0)).all()


@pytest.mark.parametrize("share", [0, 0.1])
def test_units_and_the_order_of_series_do_not_matter(share):
    x = with_gaps(panel(), share)
    moved = (1e6 + x * np.geomspace(1e-2, 1e6, 30))[:, ::-1]
    assert_allclose(
        ts.principal_components(moved, 2).factors, ts.principal_components(x, 2).factors, atol=1e-6
    )


@pytest.mark.parametrize("share", [0, 0.05])
def test_stack_equals_loop(share):
    x = with_gaps(panel(60, 20, stack=(3,)), share)
    for f in (
        lambda x: ts.principal_components(x, 2).factors,
        lambda x: ts.count_factors(x, 3).criteria["icp2"],
        lambda x: ts.count_dynamic_factors(x, 2).unexplained,
    ):
        assert_allclose(f(x), [f(one) for one in x], atol=1e-9)


def test_em_reaches_the_least_squares_fit_to_the_observed_values():
    x = with_gaps(panel(25, 8, 1), 0.1)
    scale, seen = np.nanstd(x, axis=0), np.isfinite(x)
    z = (x - np.nanmean(x, axis=0)) / scale
    best = optimize.least_squares(lambda p: (z - np.outer(p[:25], p[25:]))[seen], np.ones(33))
    found = ts.principal_components(x, 1)
    assert_allclose(np.nansum(((x - found.common) / scale) ** 2), 2 * best.cost, rtol=1e-5)
    assert (found.filled[seen] == x[seen]).all()


def test_factor_error_falls_like_one_over_n():
    rng = np.random.default_rng(3)
    f = rng.normal(size=(20, 300, 1))
    for width in (10, 40):
        estimate = ts.principal_components(f + rng.normal(size=(20, 300, width)), 1).factors
        missed = np.mean([1 - np.corrcoef(a.T, b.T)[0, 1] ** 2 for a, b in zip(f, estimate, strict=True)])
        assert missed == pytest.approx(1 / (1 + width), rel=0.1)


def test_criteria_agree_with_statsmodels():
    x = panel()
    ours, theirs = ts.count_factors(x, 6), PCA(x, 7)
    for j, name in enumerate(["icp1", "icp2", "icp3"]):
        assert_allclose(ours.criteria[name], (theirs.ic[:, j] - theirs.ic[0, j])[:7], atol=1e-10)
    assert_allclose(ours.criteria["er"][1:], theirs.eigenvals[:-1] / theirs.eigenvals[1:])


def test_rules_find_the_number_of_factors():
    count = ts.count_factors(panel(150, 60, 3, stack=(30,)))
    assert all((count.best(name) == 3).mean() >= 0.9 for name in ("icp1", "icp2", "er"))
    assert ts.count_factors(panel(150, 60, 0)).best() == 0
    assert ts.count_factors(with_gaps(panel(150, 60, 3), 0.2), 6).best() == 3


def test_search_is_capped_and_reports_its_boundary():
    x = panel(100, 10, 1)
    with pytest.raises(ValueError, match="at most 5"):
        ts.count_factors(x, 10)
    assert ts.count_factors(x).best() == 1
    assert "At the boundary" in repr(ts.count_factors(panel(r=4), 2))
    assert "At the boundary" not in repr(ts.count_factors(panel(200, 60), 5))


def test_a_lagged_factor_is_static_but_not_dynamic():
    rng = np.random.default_rng(4)
    f = rng.normal(size=(301, 2))
    x = np.c_[f[1:], f[:-1]] @ rng.normal(size=(4, 100)) + rng.normal(size=(300, 100))
    assert (ts.count_factors(x).best(), ts.count_dynamic_factors(x, 4).best()) == (4, 2)


@pytest.fixture(scope="module")
def fred_to_2014(fred):
    x = ts.remove_outliers(fred.loc["1960-03":"2014-12"])
    return (x - x.mean()) / x.std(ddof=0)


@pytest.fixture(scope="module")
def eight(fred_to_2014):
    return ts.principal_components(fred_to_2014, 8)


def test_icp2_finds_eight_factors_in_fred_md(fred_to_2014):
    assert ts.count_factors(fred_to_2014).best("icp2") == 8


@pytest.mark.xfail(strict=True, reason="We get 0.494. The share depends on when EM stops: see the next test.")
def test_eight_factors_explain_the_reference_share_of_fred_md(eight):
    assert eight.explained.sum() == pytest.approx(0.491, abs=5e-4)


def test_the_reference_share_lies_on_the_way_to_ours(fred_to_2014, eight):
    z = fred_to_2014.to_numpy()
    filled, shares = np.nan_to_num(z), []
    for _ in range(200):
        values, vectors = np.linalg.eigh(filled.T @ filled)
        shares.append(values[-8:].sum() / values.sum())
        filled = np.where(np.isnan(z), filled @ vectors[:, -8:] @ vectors[:, -8:].T, z)
    assert (np.diff(shares) > 0).all()
    assert np.round(shares[30], 3) == 0.491
    assert shares[30] < eight.explained.sum() < shares[-1]
    assert np.round(shares[-1], 3) == np.round(eight.explained.sum(), 3)


def test_stopping_early_moves_the_filled_share_but_not_the_fit_to_the_data(fred_to_2014, eight):
    z = fred_to_2014.to_numpy()
    u, s, vt = np.linalg.svd(complete(z, 8, tolerance=1e-5), full_matrices=False)
    assert eight.explained.sum() - (s[:8] ** 2).sum() / (s**2).sum() > 0.003
    early, late = (np.nanmean((z - fit) ** 2) for fit in (u[:, :8] * s[:8] @ vt[:8], eight.common))
    assert 0 < early - late < 2e-4


def test_em_on_fred_md_agrees_with_statsmodels(fred_to_2014, eight):
    # statsmodels standardises the filled panel again before it reports shares.
    theirs = PCA(fred_to_2014.to_numpy(), 8, missing="fill-em", method="eig")
    ours = ts.principal_components(eight.filled, 8)
    assert ours.explained.sum() == pytest.approx(theirs.rsquare[8], abs=1e-4)


def test_fred_md_as_it_comes(fred):
    found = ts.principal_components(ts.remove_outliers(fred), 8)
    assert found.factors.index[-1] == fred.index[-1] and found.filled.notna().all().all()
    assert found.factors["F1"].idxmin() == pd.Period("2020-04")


def test_outlier_rule():
    x = np.array([[1, 2, 3, 4, 23, np.nan], [0, 0, 0, 0, 0, 9], [1, 2, 3, 4, 23.1, np.nan]]).T
    assert np.argwhere(np.isnan(ts.remove_outliers(x)) & np.isfinite(x)).tolist() == [[4, 2]]


def test_forecast_is_a_direct_regression_and_ignores_later_data():
    x = pd.DataFrame(panel(), pd.period_range("2000-01", periods=120, freq="M"))
    y = x[0].iloc[:100]
    ahead, f = ts.factor_forecast(y, x, 2, 3, lags=2), ts.principal_components(x.iloc[:100], 2).factors
    regressors = f.assign(now=y, before=y.shift())
    fit = ts.ols(y.shift(-3), regressors, cov="classical")
    assert ahead.mean.index[-1] == x.index[102]
    assert_allclose(ahead.mean.iloc[-1], fit.coef.to_numpy() @ np.r_[1, regressors.iloc[-1]])
    assert_allclose(ahead.se.iloc[-1] ** 2, (fit.residuals**2).sum() / (96 - 5))


def spoilt(rows, columns, value):
    x = panel()
    x[rows, columns] = value
    return x


@pytest.mark.parametrize(
    ("x", "r", "words"),
    [
        (np.arange(9.0), 1, "must be a panel"),
        (panel(), 0, "at least 1"),
        (panel(), 31, "at most 30"),
        (spoilt(slice(None), 3, 5.0), 1, "Column 3 of X is constant"),
        (spoilt(slice(None), 3, np.nan), 1, "Column 3 of X has 0 observations"),
        (spoilt(50, slice(None), np.nan), 1, "only 0 series observed at 50"),
        (spoilt(50, 2, np.inf), 1, "infinite"),
        (np.outer(np.arange(9.0), [1, 2, 3]), 2, "fit the series exactly"),
    ],
)
def test_bad_panels(x, r, words):
    with pytest.raises(ValueError, match=words):
        ts.principal_components(x, r)


def test_dynamic_criteria_agree_with_statsmodels():
    x = panel()
    past = np.c_[np.ones(118), lagmat(PCA(x, 3).factors, 2, trim="both")]
    theirs = PCA(np.column_stack([OLS(series[2:], past).fit().resid for series in x.T]), 3).ic
    ours = ts.count_dynamic_factors(x, 3, lags=2).criteria
    assert_allclose(
        np.transpose([ours[name] for name in ("icp1", "icp2", "icp3")]), theirs - theirs[0], atol=1e-10
    )


def test_forecasts_agree_with_statsmodels():
    x = panel()
    y = np.roll(x[:, 0], 1) + x[:, 1]
    design = np.c_[np.ones(119), y[1:], y[:-1], PCA(x, 2).factors[1:]]
    fits = [OLS(y[1 + h :], design[:-h]).fit() for h in (1, 2, 3)]
    ours = ts.factor_forecast(y, x, n_factors=2, horizon=3, lags=2)
    assert_allclose(ours.mean, [fit.predict(design[-1:])[0] for fit in fits])
    assert_allclose(ours.se, [np.sqrt(fit.scale) for fit in fits])


@pytest.mark.parametrize("ranges", [2, 10])
def test_outliers_agree_with_pandas(fred, ranges):
    spread = fred.quantile(0.75) - fred.quantile(0.25)
    far = (fred - fred.median()).abs().gt(ranges * spread) & (spread > 0)
    assert far.to_numpy().any()
    pd.testing.assert_frame_equal(ts.remove_outliers(fred, ranges), fred.mask(far))
