import numpy as np
import pytest

import tslearn as ts
from tslearn.explore.gallery.kalman import one_step, profile, signal_to_noise, smoothing_matrix


def test_the_updated_density_is_prediction_times_likelihood():
    _, predicted, likelihood, updated = one_step(year=1899)[0].marks
    product = predicted.y * likelihood.y
    np.testing.assert_allclose(product / product.sum(), updated.y / updated.y.sum(), atol=1e-9)


def test_the_observation_is_hidden_until_it_is_made():
    assert np.isnan(one_step(stage="predict")[0].marks[2].y).all()


def test_gain_settles_at_the_root_of_the_riccati_equation():
    assert one_step(year=1915, ratio=0.5)[2].value == pytest.approx(0.5)


def test_weights_are_those_of_the_smoothed_level_of_1920():
    level, weights, *_ = signal_to_noise(ratio=2)
    flow = ts.load("nile")["volume"].to_numpy()
    assert weights.marks[0].y @ flow[34:65] == pytest.approx(level.marks[3].y[49])


def test_profile_peaks_at_the_maximum_likelihood_estimate():
    assert profile(1469.2 / 15098.5) == pytest.approx((15098.5, -633.4646), rel=1e-5)


@pytest.mark.parametrize("ratio", [0.0001, 0.1, 100])
def test_the_band_is_the_kalman_smoothers(ratio):
    noise, flow = profile(ratio)[0], ts.load("nile")["volume"].to_numpy()
    expected, matrix = ts.StateSpace(1, 1, ratio * noise, noise).smooth(flow), smoothing_matrix(ratio)
    np.testing.assert_allclose(matrix @ flow, expected.mean[:, 0])
    np.testing.assert_allclose(noise * matrix.diagonal(), expected.cov[:, 0, 0])
