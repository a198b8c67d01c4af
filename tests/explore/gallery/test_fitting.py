"""The explorers of chapter 10 show what the chapter says they show."""

import numpy as np
import pytest

import tslearn as ts
from tslearn.explore import Readout
from tslearn.explore.gallery.fitting import aic_and_bic, ar2_samples, criteria, lasso, optimiser_paths


def readouts(shown):
    return {item.label: item.value for item in shown if isinstance(item, Readout)}


def test_newton_is_quicker_and_bhhh_crawls_from_the_far_corner():
    near, far = readouts(optimiser_paths()), readouts(optimiser_paths(phi=-0.8, theta=-0.8))
    assert near["Newton: steps"] < near["BHHH: steps"]
    assert near["Newton: end"] == near["BHHH: end"] == far["Newton: end"] == "highest peak"
    assert far["BHHH: end"] == "not converged"


def test_the_ridge_has_a_lower_peak():
    shown = readouts(optimiser_paths(phi=-0.8, theta=0.8, true_ma=-0.4))
    assert shown["Newton: end"] == shown["BHHH: end"] == "lower peak"


def test_the_quick_criteria_are_the_librarys():
    y = ar2_samples(0.4)[:, :36]
    choice = ts.select_lags(y.T, 6, trend="n")
    np.testing.assert_allclose(criteria(y), [30 * choice.aic.T, 30 * choice.bic.T], atol=1e-9)


def test_aic_overshoots_and_bic_misses_a_small_coefficient():
    shown = readouts(aic_and_bic(n=1000, second=0.1))
    assert shown["AIC too long"] == pytest.approx(0.25, abs=0.05)
    assert shown["BIC too short"] == pytest.approx(1 / 3, abs=0.05)
    assert shown["AIC too short"] + shown["AIC too long"] < shown["BIC too short"]


def test_adaptive_weights_find_the_true_lags_over_a_wider_range():
    def exact(**settings):
        shares = lasso.controls["share"].values
        return [s for s in shares if list(readouts(lasso(share=s, **settings)).values()) == [3, 0]]

    assert exact(n=300) == [0.1] and exact(n=1000) == []
    assert exact(n=300, adaptive=True) == exact(n=1000, adaptive=True) == [0.01, 0.02, 0.05]


def test_adaptive_weights_shrink_less():
    def fifth(**settings):
        return lasso(**settings)[1].marks[1].y[4]

    assert fifth(share=0.01, adaptive=True) < -0.2 and -0.05 < fifth(share=0.1) < 0
