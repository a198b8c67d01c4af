"""Chow and sup-Wald tests against regressions with dummies, R's strucchange and simulation."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tslearn as ts

R = json.loads((Path(__file__).parent / "reference" / "breaks.json").read_text())
US = ts.load("us_quarterly")
NILE = ts.load("nile")["volume"]
INFLATION = 400 * np.log(US["GDPDEF"]).diff().loc[:"2019Q4"]
CASES = {"nile": (NILE, None), "inflation": (INFLATION, INFLATION.shift())}
COVS = {"classical": "classical", "white": "white", "newey_west": ts.HAC(lags=4)}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("cov", COVS)
def test_the_path_is_that_of_strucchange(case, cov):
    test = ts.sup_wald(*CASES[case], cov=COVS[cov])
    assert test.path.to_numpy() == pytest.approx(R[case][cov], rel=1e-6, abs=1e-7)
    assert (test.stat, test.date) == (test.path.max(), test.path.idxmax())


@pytest.mark.parametrize("cov", [*COVS.values(), ts.HAC("qs", 3.5, df_correction=True)])
def test_chow_is_the_wald_test_of_the_interactions(cov):
    y, x = np.random.default_rng(0).normal(size=(2, 60))
    late = np.arange(60) > 21
    direct = ts.ols(y, np.column_stack([x, late, late * x]), cov=cov).wald_test(np.eye(4)[2:])
    chow = ts.chow_test(y, 21, x, cov=cov)
    assert (chow.stat, chow.pvalue) == pytest.approx((direct.stat, direct.pvalue))
    assert ts.sup_wald(y, x, cov=cov).path[22 - 9] == pytest.approx(chow.stat)


FIXED_WEIGHTS = [
    "white",
    ts.HAC(),
    ts.HAC("parzen", 40),
    ts.HAC("qs", 3.5, df_correction=True),
    ts.HAC("truncated", lags=1),
]


def date_by_date(y, x, cov):
    """The Chow statistics of a stack of 220 observations, each from its own two regressions."""
    return np.stack([ts.chow_test(y, date, x, cov=cov).stat for date in range(32, 187)], axis=1)


@pytest.mark.parametrize("cov", FIXED_WEIGHTS)
@pytest.mark.parametrize("regressors", [None, (220, 1), (9, 220, 2)])
def test_running_sums_equal_a_fit_at_each_date(cov, regressors, monkeypatch):
    rng = np.random.default_rng(4)
    y = (ts.ARMA(ar=[0.6]).simulate(220, 9, rng).T * np.linspace(1, 3, 220))[..., None]
    x = rng.normal(size=regressors) if regressors else None
    expected = date_by_date(y, x, cov)
    monkeypatch.setattr("tslearn.trends.break_data._LONGEST_SEARCH", 0)  # so that refitting is an error
    assert ts.sup_wald(y, x, cov=cov).path[..., 0] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("hazard", ["huge break", "nearly constant regressor", "trend", "quiet group"])
def test_running_sums_give_way_where_they_would_lose_digits(hazard):
    t, (y, x) = np.arange(220.0)[:, None], np.random.default_rng(5).normal(size=(2, 1, 220, 1))
    y, x = {
        "huge break": (y + 1e6 * (t > 90), x),
        "nearly constant regressor": (y, x * np.where(t < 50, 1e-4, 1) + (t >= 50)),
        "trend": (y, t ** [1, 2]),
        "quiet group": (y * np.where(t % 2, 1e-5, 1) + (t > 90), t % 2),
    }[hazard]
    path = ts.sup_wald(y, x, cov="white").path[..., 0]
    assert path == pytest.approx(date_by_date(y, x, "white"), rel=1e-8)


def test_only_a_search_that_refits_is_limited_in_length():
    y = np.random.default_rng(6).normal(size=50_000) + 0.2 * (np.arange(50_000) >= 30_000)
    test = ts.sup_wald(y, cov=ts.HAC("qs", 9))
    assert test.stat == pytest.approx(ts.chow_test(y, test.date, cov=ts.HAC("qs", 9)).stat, rel=1e-9)
    with pytest.raises(ValueError, match="limited to 20,000"):
        ts.sup_wald(y, cov=ts.HAC("qs", "andrews"))


def test_the_nile_and_the_great_moderation():
    assert str(ts.sup_wald(NILE).date) == "1898" and ts.sup_wald(NILE.to_numpy()).date == 27
    growth = np.log(US["GDPC1"]).diff().loc["1953Q2":"1999Q2"]
    test = ts.sup_wald(ts.fit_ar(growth, 1).residuals.abs())
    assert str(test.date) == "1984Q1" and "1984Q1" in repr(test)
    assert ts.sup_wald_pvalue(test.critical_value(0.1)) == pytest.approx(0.1)
    assert len(test.plot().lines) == 2


@pytest.mark.parametrize("slopes", [0, 2])
def test_size(slopes):
    rng = np.random.default_rng(1)
    x = rng.normal(size=(3000, 250, slopes)) if slopes else None
    size = np.mean(ts.sup_wald(rng.normal(size=(3000, 250, 1)), x).pvalue < 0.05)
    assert size == pytest.approx(0.05, abs=0.015)


@pytest.mark.parametrize(("cov", "n"), [(ts.EWC(8), 260), (ts.HAC(bandwidth=12, fixed_b=True), 60)])
def test_fixed_smoothing_brings_its_own_law(cov, n):
    y = ts.ARMA(ar=[0.1]).simulate(n, 1000, rng=2)
    test = ts.sup_wald(y, trim=0.25, cov=cov, reps=999)
    assert np.mean(test.pvalue < 0.05) == pytest.approx(0.05, abs=0.025)
    assert np.mean(test.stat > test.critical_value()) == np.mean(test.pvalue <= 0.05 + 1e-12)
    assert np.mean(ts.sup_wald_pvalue(test.stat, trim=0.25) < 0.05) > 0.15
    assert np.mean(ts.chow_test(y, n // 5, cov=cov).pvalue < 0.05) == pytest.approx(0.05, abs=0.025)


@pytest.mark.parametrize(
    "cov", ["classical", ts.HAC(bandwidth="andrews", prewhiten=1), ts.VARHAC(1), ts.EWP(4)]
)
def test_stack_equals_loop_whatever_the_units(cov):
    y, x = np.random.default_rng(3).normal(size=(2, 3, 50, 1))
    stack = ts.sup_wald(1e6 * y + 1e10, 1e-4 * x + 100, cov=cov, reps=99)
    for i in range(3):
        one = ts.sup_wald(y[i, :, 0], x[i], cov=cov, reps=99)
        assert stack.path[i, :, 0] == pytest.approx(one.path, rel=1e-5)
        assert (stack.date[i], stack.pvalue[i]) == (one.date, pytest.approx(one.pvalue, rel=1e-5))


def test_columns_are_separate_series():
    test = ts.sup_wald(pd.DataFrame({"forward": NILE, "backward": NILE.to_numpy()[::-1]}))
    assert [str(date) for date in test.date] == ["1898", "1942"] and "1942" in repr(test)
    assert test.stat["backward"] == pytest.approx(test.path["forward"].max())


def test_a_trend_among_the_regressors_is_flagged():
    assert "does not apply" in repr(ts.sup_wald(NILE, np.arange(1871, 1971)))
    assert "does not apply" not in repr(ts.sup_wald(NILE))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ts.sup_wald([5.0] * 50), "constant"),
        (lambda: ts.sup_wald([0.0] * 25 + [1.0] * 25), "perfect"),
        (lambda: ts.sup_wald(np.arange(50), np.arange(50)), "perfectly"),
        (lambda: ts.sup_wald(NILE.iloc[:10]), "at least 14"),
        (lambda: ts.sup_wald(NILE, np.arange(100) > 50), "collinear up to 1885"),
        (lambda: ts.sup_wald(NILE.mask(np.arange(100) == 9)), "1880"),
        (lambda: ts.sup_wald(NILE, cov=ts.HAC(bandwidth="andrews", fixed_b=True)), "own b"),
        (lambda: ts.chow_test(NILE, "1700"), "not one date"),
        (lambda: ts.chow_test(NILE, "1970"), "Each regime"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()
