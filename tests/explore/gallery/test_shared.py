import numpy as np
import pytest
from scipy import signal

from tslearn.explore.gallery import find_explorers
from tslearn.explore.gallery._shared import autoregress, whole_grid


def test_the_first_call_fills_the_grid_and_later_ones_compute_only_what_is_off_it():
    calls = []

    @whole_grid([1, 2], "ab")
    def repeat(count, letter):
        calls.append(count * letter)
        return count * letter

    assert calls == []
    assert repeat(2, "a") == "aa"
    assert calls == ["a", "b", "aa", "bb"]
    assert [repeat(1, "b"), repeat(3, "a"), repeat(3, "a")] == ["b", "aaa", "aaa"]
    assert calls[4:] == ["aaa"]


def test_the_loop_over_dates_is_the_autoregressive_filter():
    shocks = np.r_[np.zeros((2, 3)), np.random.default_rng(0).normal(size=(20, 3))]
    expected = signal.lfilter([1], [1, -0.5, 0.3], shocks, axis=0)
    np.testing.assert_allclose(autoregress(shocks, 0.5, -0.3), expected)


@pytest.mark.parametrize(
    ("name", "control", "value"),
    [
        ("breaks.why_trim", "trim", 0.003),
        ("fclt.spurious_regression", "n", 37),
        ("fixed_b.size_distortion", "bandwidth", 4),
        ("fixed_b.frontier", "df", 5),
        ("spectra.smoothing", "n", 192),
        ("trends.slope_rates", "phi", 0.25),
        ("unit_roots.dickey_fuller_laws", "drift", 0.025),
        ("unit_roots.local_power", "start", 0.25),
        ("unit_roots.interval_coverage", "n", 62),
        ("var.size_of_tests", "n", 400),
    ],
)
def test_a_setting_that_was_not_simulated_is_refused_by_name(name, control, value):
    with pytest.raises(ValueError, match=f"{control} must be one of .*, not {value}"):
        find_explorers()[name](**{control: value})
