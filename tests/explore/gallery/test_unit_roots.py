"""The explorers of chapter 14 show what the chapter says they show."""

import numpy as np
import pytest

import tslearn as ts
from tslearn.explore import Readout
from tslearn.explore.gallery.unit_roots import (
    dickey_fuller_laws,
    interval_coverage,
    local_power,
    shifted_ratios,
)


def readouts(items):
    return [item.value for item in items if isinstance(item, Readout)]


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_the_critical_value_cuts_off_five_percent(trend):
    assert readouts(dickey_fuller_laws(trend=trend))[1] == pytest.approx(0.05, abs=0.012)


def test_drift_matters_unless_the_regression_has_a_trend():
    assert readouts(dickey_fuller_laws(trend="ct", drift=1.0)) == readouts(dickey_fuller_laws(trend="ct"))
    assert readouts(dickey_fuller_laws(trend="c", drift=1.0))[1] < 0.01


def test_dfgls_wins_only_when_the_series_starts_near_its_mean():
    (_, plain, gls), (_, far_plain, far_gls) = (readouts(local_power(start=start)) for start in (0.0, 3.0))
    assert gls > 2 * plain
    assert far_gls < plain < far_plain


@pytest.mark.parametrize("phi", [0.9, 0.99, 1.0])
def test_only_the_grid_interval_covers(phi):
    *_, grid, normal = readouts(interval_coverage(phi=phi, trend="ct"))
    assert grid == pytest.approx(0.95, abs=0.02)
    assert normal < 0.88


def test_an_interval_that_runs_off_the_grid_says_so():
    assert readouts(interval_coverage(phi=1.0, n=50, draw=1))[0].endswith("≥1.10")
    assert readouts(interval_coverage(phi=0.7, n=50, draw=3))[0].startswith("≤0.30")
    assert not {"≤", "≥"} & set(readouts(interval_coverage())[0])


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_shared_sums_give_the_statistics_of_the_shifted_series(trend):
    paths, shifts = np.random.default_rng(0).normal(size=(2, 40, 3)).cumsum(axis=1)
    coefficient, t = shifted_ratios(paths, shifts, trend)
    for i in range(3):
        test = ts.adf(paths + shifts[:, [i]], 0, trend)
        np.testing.assert_allclose([coefficient[i], t[i]], [39 * (test.persistence - 1), test.stat])
