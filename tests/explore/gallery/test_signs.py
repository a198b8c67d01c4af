import numpy as np
import pytest

import tslearn as ts
from tslearn.explore.gallery.signs import implicit_prior, market_impact, rotation_angle, two_regimes


def readouts(items):
    return [item.value for item in items if hasattr(item, "value")]


def test_only_relative_variances_identify_the_slope():
    median, spread = readouts(two_regimes(relative=5))
    assert median == pytest.approx(0.8, abs=0.02)
    assert readouts(two_regimes(relative=5, common=3)) == pytest.approx([median, spread])
    assert readouts(two_regimes(relative=1, common=3, n=800))[1] > 10 * spread


def test_a_changing_slope_gives_an_estimate_outside_both_true_slopes():
    assert readouts(two_regimes(relative=2, drift=0.2, n=800))[0] > 1.1


@pytest.mark.parametrize("both", [False, True])
@pytest.mark.parametrize("correlation", [-0.9, 0, 0.5])
def test_the_acceptance_rate_is_the_share_of_angles_with_the_right_signs(correlation, both):
    signed = market_impact(np.linspace(-180, 180, 7201), correlation) * [[1, -both], [1, both]]
    rate = readouts(rotation_angle(correlation=correlation, both=both))[1]
    assert rate == pytest.approx((signed >= 0).all(axis=(1, 2)).mean(), abs=1e-3)


def test_the_posterior_tends_to_the_implicit_prior():
    assert readouts(implicit_prior(n=20_000, k=2))[:2] == pytest.approx([2 / np.pi, 0.5**0.5], abs=0.015)
    assert readouts(implicit_prior(n=20_000, k=3))[:2] == pytest.approx([0.5, 0.5], abs=0.015)


def test_a_small_sample_gives_the_posterior_of_the_library():
    noise = np.random.default_rng(0).normal(size=(25, 6))
    data = 5 * np.linalg.qr(noise - noise.mean(axis=0))[0]
    svar = ts.identify_by_signs(ts.fit_var(data, lags=0), {0: "+", 1: "+"}, reps=2000, rotations=30, rng=0)
    draws = svar.bands(0).draws[:, 0, 1, 0]
    expected = [draws.mean(), np.median(draws)]
    assert readouts(implicit_prior(n=25, k=6))[:2] == pytest.approx(expected, abs=0.015)
