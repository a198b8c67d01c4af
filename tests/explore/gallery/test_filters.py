import numpy as np
import pytest

from tslearn.explore import Readout
from tslearn.explore.gallery.filters import end_point, ideal_band, one_wave, spurious_cycle


def readouts(items):
    return [item.value for item in items if isinstance(item, Readout)]


@pytest.mark.parametrize("name", one_wave.controls["name"].values)
def test_the_filtered_dots_lie_on_the_predicted_wave(name):
    _, curve, dots = one_wave(name=name, period=10)[0].marks
    assert dots.y == pytest.approx(curve.y[::12], abs=1e-10)


def test_growth_leads_and_the_yearly_change_removes_the_seasons():
    assert readouts(one_wave(period=16)) == [pytest.approx(2 * np.sin(np.pi / 16)), pytest.approx(3.5)]
    assert readouts(one_wave(name="1 − L⁴", period=4)) == [pytest.approx(0, abs=1e-12), "undefined"]


def test_more_lags_shrink_the_error_and_not_the_overshoot():
    short, long = readouts(ideal_band(lags=12, order=2)), readouts(ideal_band(lags=100, order=8))
    assert long[0] < short[0] / 5
    assert long[3] < short[3] / 3
    assert long[1] == pytest.approx(1.09, abs=0.015)


@pytest.mark.parametrize("smoothing", [100, 1600, 25600])
def test_the_peak_for_a_random_walk_is_where_the_formula_puts_it(smoothing):
    period = np.pi / np.arcsin((3 / (16 * smoothing)) ** 0.25)
    assert float(readouts(spurious_cycle(smoothing=smoothing))[0]) == pytest.approx(period, abs=0.7)


def test_the_last_point_weighs_most_and_2007_changes_sign():
    first, last = readouts(end_point(later=0)), readouts(end_point(later=48))
    assert first[0] < 0 < first[1] == last[0]
    assert (first[2], last[2]) == pytest.approx((0.2006, 0.0561), abs=1e-4)
