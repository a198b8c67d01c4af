"""The explorers of chapter 16 show what the chapter says that they show."""

import numpy as np
import pytest

import tslearn as ts
from tslearn.explore import Readout
from tslearn.explore.gallery.breaks import _noise, date_error, search_shifted, wald_path, why_trim


def readouts(explorer, **settings):
    return [item.value for item in explorer(**settings) if isinstance(item, Readout)]


def test_the_search_needs_its_own_critical_value():
    naive, right = readouts(wald_path)
    assert 0.33 < naive < 0.43 and 0.03 < right < 0.06


def test_a_central_break_is_the_easiest_to_find():
    power = [readouts(wald_path, size=0.5, where=where)[1] for where in (0.05, 0.2, 0.5)]
    assert power[0] < 0.15 < power[1] < power[2]


def test_without_trimming_the_peak_runs_to_the_ends():
    usual, tiny = readouts(why_trim), readouts(why_trim, trim=0.001)
    assert usual == pytest.approx([8.86, 0.427, 0], abs=0.005)
    assert tiny[0] > 11 and tiny[2] > 0.55


def test_more_data_do_not_sharpen_the_date():
    short, long = readouts(date_error, n=100), readouts(date_error, n=400)
    assert short[0] == pytest.approx(long[0], abs=0.04)
    assert long[2] == pytest.approx(0.95, abs=0.02)
    assert readouts(date_error, size=0.35)[2] < 0.9


@pytest.mark.parametrize(("n", "before", "size"), [(100, 50, 1.4), (200, 10, 0.5), (200, 160, 0.3)])
def test_shared_sums_give_the_librarys_wald_path(n, before, size):
    y = _noise()[:n, :5] + size * (np.arange(n) >= before)[:, None]
    k, paths, shifts = search_shifted(n, before, size)
    np.testing.assert_allclose(paths[:, :5], ts.sup_wald(y).path, atol=1e-9)
    np.testing.assert_allclose(shifts[7, :5], y[k[7] :].mean(axis=0) - y[: k[7]].mean(axis=0))
