"""What chapter 28 says of its explorers."""

import numpy as np
import pytest

import tslearn as ts
from tslearn.explore.gallery.favar import _panel, invertibility, price_puzzle, shock_share


@pytest.mark.parametrize("theta", [0.5, 2.0])
def test_share_of_the_shock_is_the_kalman_filters(theta):
    model = ts.StateSpace([[0, 0], [1, 0]], [[1, theta], [1, 0]], np.diag([1, 0]), np.diag([0, 1 / 0.7]))
    assert shock_share(theta, 0.7) == pytest.approx(1 - model.filter(np.zeros((60, 2))).cov[-1, 0, 0])


def test_alone_the_var_finds_the_invertible_twin():
    assert invertibility()[0].marks[1].y[:2] == pytest.approx([2, 1])


def test_factors_turn_the_price_response_round():
    *_, favar, small = price_puzzle(n_factors=3)
    assert favar.value < 0 < small.value < price_puzzle(n_factors=1)[3].value


def test_the_paths_are_those_of_fit_favar():
    panel, slow = _panel()
    model = ts.fit_favar(panel.loc["1984":], "FEDFUNDS", 4, 7, slow)
    expected = model.responses(ts.identify_recursive(model.var)).unit_effect().irf(48, ["INDPRO", "CPIAUCSL"])
    shown = [chart.marks[0].y for chart in price_puzzle(n_factors=4, lags=7, start="1984-01")[:3]]
    np.testing.assert_allclose(
        4 * np.transpose(shown), expected.to("FEDFUNDS")[["INDPRO", "CPIAUCSL", "FEDFUNDS"]], atol=1e-9
    )
