"""What chapter 18 says its explorers show."""

import numpy as np
import pytest

import tslearn as ts
from tslearn.explore import Readout
from tslearn.explore.gallery.cointegration import (
    error_correction,
    null_samples,
    rank_test,
    traces_at_rank_zero,
)
from tslearn.trends.cointegration_laws import CASES


def readouts(items):
    return [item.value for item in items if isinstance(item, Readout)]


@pytest.mark.parametrize(
    ("first", "second", "lasting"), [(-0.2, 0, 0), (-0.2, 0.2, 0.5), (0, 0.2, 1), (0, 0, 1)]
)
def test_the_response_ends_at_the_lasting_effect(first, second, lasting):
    items = error_correction(first=first, second=second)
    assert readouts(items)[2] == pytest.approx(lasting)
    assert items[2].marks[1].y[-1] == pytest.approx(lasting, abs=0.002)


def test_the_gap_depends_only_on_the_total_adjustment():
    gaps = [error_correction(first=a, second=a + 0.2)[1].marks[1].y for a in (-0.2, -0.1, 0.0)]
    np.testing.assert_allclose(gaps, [gaps[0]] * 3, atol=1e-10)


def test_the_limit_suits_a_small_system_and_fails_a_large_one_in_a_short_sample():
    assert readouts(rank_test())[1] == pytest.approx(0.05, abs=0.025)
    assert 0.1 < readouts(rank_test(series=4, lags=2, n=50))[1] < 0.25
    assert readouts(rank_test(series=4, lags=2, n=25))[1] > 0.3


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("series", "lags", "n"), [(1, 1, 25), (4, 2, 152)])
def test_the_short_cut_gives_johansens_trace(case, series, lags, n):
    samples = null_samples(case, series, n)[:5]
    expected = ts.johansen(samples, lags, case).trace[:, 0]
    np.testing.assert_allclose(traces_at_rank_zero(samples, lags, case), expected, atol=1e-4)
