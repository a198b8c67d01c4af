"""Restrictions on any series of a panel, and fewer shocks than factors."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.multivariate.pca import PCA
from statsmodels.tsa.api import VAR

import tslearn as ts

A, THETA = np.array([[0.6, -0.3], [0.2, 0.5]]), np.array([[1.0, 0.0], [0.5, 1.0]])
FOUR = ["x0", "x1", "x2", "x3"]


def economy(n=200, width=40, seed=0):
    """Two shocks and four static factors: fₜ and its lag, which are the common parts of x0 to x3."""
    rng = np.random.default_rng(seed)
    loadings = np.vstack([np.eye(4), rng.normal(size=(width - 4, 4))])
    shocks, f = rng.normal(size=(n + 1, 2)), np.zeros((n + 1, 2))
    for t in range(1, n + 1):
        f[t] = A @ f[t - 1] + THETA @ shocks[t]
    x = np.hstack([f[1:], f[:-1]]) @ loadings.T + 0.5 * rng.normal(size=(n, width))
    paths = [np.zeros((2, 2)), *(np.linalg.matrix_power(A, h) @ THETA for h in range(5))]
    truth = np.array([loadings @ np.vstack([paths[h + 1], paths[h]]) for h in range(5)])
    return pd.DataFrame(x).add_prefix("x"), pd.Series(shocks[1:, 1]), truth


X, Z, _ = economy()
MODEL = ts.fit_named_factors(X, FOUR, 1)
SCHEMES = [
    ts.identify_recursive,
    ts.identify_long_run,
    lambda var: ts.identify_ab(var, B=np.where(np.tri(len(var.names)).T, np.nan, 0)),
    lambda var: ts.identify_by_heteroskedasticity(var, 100),
    lambda var: ts.identify_by_instrument(var, Z.to_numpy(), 1).unit_effect(),
]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_restricting_other_series_is_the_same_as_naming_the_factors_after_them(scheme):
    others = ["x7", "x5", "x20", "x11"]
    renamed = ts.fit_named_factors(X, others, 1)
    ours, expected = MODEL.identify(scheme, others), renamed.responses(scheme(renamed.var))
    assert_allclose(ours.irf(4).values, expected.irf(4).values, atol=1e-6)
    assert_allclose(ours.shocks, expected.shocks, atol=1e-6)
    assert_allclose(ours.unit_effect().impact, expected.unit_effect().impact, atol=1e-5)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_two_shocks_do_not_depend_on_the_basis_or_the_units(scheme):
    scale = np.r_[1, 1, np.geomspace(0.01, 100, 38)]
    other = ts.fit_named_factors(X * scale, ["x7", "x5", "x20", "x11"], 1).identify(scheme, ["x0", "x1"])
    ours = MODEL.identify(scheme, ["x0", "x1"])
    assert_allclose(ours.irf(4).values, other.irf(4).values / scale[:, None], atol=1e-6)
    assert "2 behind 4 factors" in repr(ours)
    for refit in (True, False):
        bands = ours.bands(2, 6, 0, refit_factors=refit)
        assert (bands.upper[1:] > bands.lower[1:]).all()


def test_the_restrictions_hold_and_the_shares_add_up():
    recursive, lasting = (MODEL.identify(scheme, ["x9", "x1"]) for scheme in SCHEMES[:2])
    assert abs(recursive.impact.loc["x9", "x1"]) < 1e-12
    assert abs(lasting.irf(300, cumulative=True)[-1, 9, 1]) < 1e-10
    assert_allclose(recursive.bands(0, 5, 0).draws[:, 0, 9, 1], 0, atol=1e-12)
    assert_allclose(lasting.fevd(6).values.sum(axis=-1), 1)
    assert_allclose(np.cov(lasting.shocks.T, bias=True), np.eye(2), atol=1e-10)


def test_shares_add_up_under_overidentifying_restrictions():
    found = MODEL.identify(lambda var: ts.identify_ab(var, B=np.diag([np.nan, np.nan])), ["x0", "x1"])
    assert_allclose(found.fevd(3).values.sum(axis=-1), 1)


def test_fewer_shocks_agree_with_statsmodels():
    z = ((X - X.mean()) / X.std(ddof=0)).to_numpy()
    components = PCA(z, 4, standardize=False)
    var, loadings = VAR(components.factors).fit(1), np.linalg.lstsq(components.factors, z)[0].T
    kept = PCA(var.resid @ loadings.T, 2, standardize=False).projection[:, :2]
    shocks = kept @ np.linalg.inv(np.linalg.cholesky(np.cov(kept.T, bias=True))).T
    theirs = loadings @ var.ma_rep(4) @ np.linalg.lstsq(shocks, var.resid)[0].T
    ours = MODEL.identify(ts.identify_recursive, ["x0", "x1"]).irf(4).values
    assert_allclose(ours, theirs * X.std(ddof=0).to_numpy()[:, None], atol=1e-8)


def test_errors_fall_like_root_t_with_two_shocks_behind_four_factors():
    def errors(n, width, seed):
        x, shock, truth = economy(n, width, seed)
        model = ts.fit_named_factors(x, FOUR, 1)
        recursive = model.identify(ts.identify_recursive, ["x0", "x1"]).irf(4).values
        instrumented = model.identify(lambda var: ts.identify_by_instrument(var, shock, "x1"), ["x0", "x1"])
        return np.mean((recursive - truth) ** 2), np.mean((instrumented.irf(4).values - truth[..., 1:]) ** 2)

    small, large = (
        np.mean([errors(*size, seed) for seed in range(4)], 0) for size in [(200, 40), (3200, 160)]
    )
    assert (large < small / 8).all()  # a sixteenth in theory


def test_bands_cover_with_fewer_shocks():
    hits = []
    for seed in range(12):
        x, _, truth = economy(seed=seed)
        found = ts.fit_named_factors(x, FOUR, 1).identify(ts.identify_recursive, ["x0", "x1"])
        bands = found.bands(2, 39, seed, level=0.1)
        hits.append(((bands.lower <= truth[:3]) & (truth[:3] <= bands.upper))[:, 4:].mean())
    assert 0.8 < np.mean(hits) < 0.97


def test_signs_of_the_vars_own_variables_are_those_of_the_var():
    options = {"signs": {"x0": "+", "x1": ("-", [1, 2])}, "reps": 30, "rng": 0, "cumulative": "x1"}
    ours, expected = MODEL.identify_by_signs(**options), ts.identify_by_signs(MODEL.var, **options)
    assert_allclose(ours.irf(3)[:, :4], expected.irf(3).values, atol=1e-12)


@pytest.mark.parametrize("n_shocks", [None, 2])
def test_signs_bind_more_series_than_there_are_factors(n_shocks):
    truth = economy()[2][:2, :, 1].cumsum(axis=0)
    clear = np.flatnonzero((np.abs(truth) > 0.5).all(axis=0) & (truth[0] * truth[1] > 0))[:7]
    signs = {int(i): int(np.sign(truth[0, i])) for i in clear}
    found = MODEL.identify_by_signs(signs, 1, 50, 0, cumulative=True, n_shocks=n_shocks)
    assert len(clear) == 7
    assert (found.bands(1, cumulative=True).draws[:, :, clear, 0] * truth[:, clear] >= 0).all()
    assert n_shocks is None or found.median_target().shocks.iloc[:, 0].corr(Z) > 0.8


def test_identified_set_of_two_shocks_is_the_range_over_all_angles():
    found = MODEL.identify_by_signs({"x9": "+", "x12": "-"}, reps=20, rng=0, n_shocks=2)
    angles = np.linspace(0, 2 * np.pi, 20_000)
    paths = MODEL.identify(ts.identify_recursive, [0, 1]).irf(2).values @ [np.cos(angles), np.sin(angles)]
    paths, limits = paths[..., (paths[0, 9] >= 0) & (paths[0, 12] <= 0)], found.identified_set(2)
    assert_allclose([limits.lower[..., 0], limits.upper[..., 0]], [paths.min(-1), paths.max(-1)], atol=2e-3)
    both = MODEL.identify_by_signs({"a": {"x0": "+"}, "b": {"x1": "+"}}, reps=20, rng=0, n_shocks=2)
    assert_allclose(both.fevd(3).values.sum(axis=-1), 1)


def test_shocks_named_after_series_have_a_unit_effect_on_them():
    model = ts.fit_named_factors(X, ["x0", "x1"], 1)
    found = model.identify_by_signs({"x9": {"x9": "+"}, "x12": {"x12": "+"}}, reps=20, rng=0)
    for one in (found, found.median_target()):
        assert_allclose(np.diag(one.unit_effect().impact.loc[["x9", "x12"]]), 1)


def test_a_favar_takes_restrictions_on_its_panel():
    model = ts.fit_favar(X, "x1", 3, 1)
    found = model.identify_by_signs({"x1": "+", "x9": "-"}, reps=20, rng=0)
    assert (found.bands(0).draws[:, 0, [1, 9], 0] * [1, -1] >= 0).all()
    draws = model.identify(ts.identify_recursive, ["x0", "x1"]).unit_effect().bands(0, 5, 0).draws
    assert_allclose(draws[:, 0, :2, 1], np.tile([0, 1], (5, 1)), atol=1e-12)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: MODEL.identify(ts.identify_recursive, range(5)), "at most 4"),
        (lambda: MODEL.identify(ts.identify_recursive, "y"), "named must name"),
        (lambda: MODEL.identify(ts.identify_by_instrument, [0, 1]), "no other argument"),
        (lambda: MODEL.identify("recursive", [0, 1]), "must be a function"),
        (lambda: MODEL.identify(lambda var: ts.identify_recursive(MODEL.var), [0, 1]), "must be a function"),
        (lambda: MODEL.identify(lambda var: ts.identify_by_signs(var, {0: "+"}), [0, 1]), "need no names"),
        (lambda: MODEL.identify(ts.identify_recursive, [0, 1]).median_target(), "not a set"),
        (lambda: MODEL.identify_by_signs({0: "+"}, n_shocks=5), "at most 4"),
        (lambda: MODEL.identify_by_signs({"a": {0: "+"}, "b": {1: "+"}}, n_shocks=1), "the model has 1"),
        (lambda: ts.fit_favar(X, 0, 1, 1, [4, 5]).identify(ts.identify_recursive, [4, 5]), "collinear"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()
