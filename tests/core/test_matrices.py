import numpy as np
import pytest

import tslearn as ts


def test_a_models_covariance_is_held_to_less_rounding_than_an_estimates():
    skewed = np.array([[1, 0.5], [0.5 + 1e-7, 1]])
    with pytest.raises(ValueError, match="symmetric"):
        ts.VAR(np.eye(2) / 2, sigma=skewed)
    with pytest.raises(ValueError, match="symmetric"):
        ts.StateSpace(np.eye(2) / 2, [1, 0], skewed, 1)
    assert ts.delta_method(lambda b: b[0], [1.0, 2.0], skewed).se == pytest.approx(1)
