"""The explorers of chapter 9 show what the chapter says they show."""

import numpy as np
import pytest

import tslearn as ts
from tslearn.explore import Readout
from tslearn.explore.gallery.likelihood import (
    ar1_estimates,
    ar1_samples,
    drifting_alternatives,
    estimate_and_limit,
    three_tests,
)


def readouts(shown):
    return {item.label: item.value for item in shown if isinstance(item, Readout)}


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_the_quick_estimates_are_the_librarys(trend):
    fit = ts.fit_ar(ar1_samples(0.99, 25), 1, trend)
    np.testing.assert_allclose(ar1_estimates(0.99, 25, trend), [fit.coef[:, -1], fit.se[:, -1]], atol=1e-9)


@pytest.mark.parametrize(("trend", "bias"), [("n", -1 / 100), ("c", -2.5 / 100)])
def test_the_bias_is_the_first_order_formula(trend, bias):
    assert readouts(estimate_and_limit(trend=trend))["Bias of φ̂"] == pytest.approx(bias, abs=0.006)


def test_persistence_and_a_trend_fatten_the_left_tail():
    assert readouts(estimate_and_limit(phi=0.95))["t below −1.96"] == pytest.approx(0.12, abs=0.01)
    assert readouts(estimate_and_limit(phi=0.95, trend="ct"))["t below −1.96"] > 0.25


def test_the_curves_pass_through_the_librarys_statistics_which_disagree():
    shown = three_tests(null=0.05)
    values = readouts(shown)
    for curve, name in zip(shown[1].marks, ["Wald", "LR", "Score"], strict=False):
        assert np.interp(0.05, curve.x, curve.y) == pytest.approx(values[name])
    assert values["Wald"] > values["LR"] > 3.84 > values["Score"]


def test_power_goes_to_one_only_against_a_fixed_alternative():
    assert readouts(drifting_alternatives(n=800))["Simulated power"] > 0.99
    for n in (50, 800):
        values = readouts(drifting_alternatives(n=n, drifts=True))
        assert values["Simulated power"] == pytest.approx(values["Pitman power"], abs=0.035)
