"""The explorers of chapter 13 show what the chapter says they show."""

import numpy as np
import pytest
from scipy import stats

from tslearn.explore import Readout
from tslearn.explore.gallery.fclt import increments, ito_sums, spurious_regression, walk_to_brownian


def readouts(items):
    return [item.value for item in items if isinstance(item, Readout)]


@pytest.mark.parametrize("kind", ["coin", "skewed", "ar"])
def test_the_maximum_approaches_that_of_brownian_motion(kind):
    (short, _), (long, tail) = (readouts(walk_to_brownian(n=n, kind=kind)) for n in (8, 1024))
    assert abs(long - np.sqrt(2 / np.pi)) < abs(short - np.sqrt(2 / np.pi))
    assert tail == pytest.approx(0.05, abs=0.02)


def test_cauchy_walks_escape():
    assert readouts(walk_to_brownian(n=1024, kind="cauchy"))[1] > 0.8


@pytest.mark.parametrize("weight", [0.0, 0.5, 1.0])
def test_the_mean_of_the_sum_is_the_weight(weight):
    mean, variation, spread = readouts(ito_sums(n=128, weight=weight))
    assert mean == pytest.approx(weight, abs=0.06)
    assert (variation, spread) == pytest.approx((1, np.sqrt(2 / 128)), rel=0.06)


def test_spurious_t_grows_like_root_t_and_differencing_cures_it():
    short, long = (readouts(spurious_regression(n=n)) for n in (200, 800))
    assert long[1] / short[1] == pytest.approx(2, rel=0.15)
    assert long[2] == pytest.approx(0.2405, abs=0.02)
    assert readouts(spurious_regression(differences=True))[0] == pytest.approx(0.05, abs=0.02)


def test_the_autoregressive_increments_start_from_their_stationary_law():
    assert increments("ar")[[0, 1, -1]].var(axis=1) == pytest.approx(0.04 / 0.36, rel=0.1)


def test_stationary_series_give_t_the_variance_that_the_chapter_states():
    rejected = 2 * stats.norm.sf(1.96 / np.sqrt(1.81 / 0.19))
    assert readouts(spurious_regression(n=800, phi=0.9))[0] == pytest.approx(rejected, abs=0.035)
