"""What chapter 19 says its explorers show."""

import numpy as np
import pytest

from tslearn.explore import Readout
from tslearn.explore.gallery.identification import likelihood_ratio, likelihood_ridge, supply_and_demand


def readouts(items):
    return [item.value for item in items if isinstance(item, Readout)]


def test_least_squares_finds_the_curve_that_stands_still():
    assert readouts(supply_and_demand())[0] == pytest.approx(0, abs=0.15)
    assert readouts(supply_and_demand(demand_sd=0.0))[0] == pytest.approx(-1)
    assert readouts(supply_and_demand(demand_sd=2.0, supply_sd=0.25))[0] > 0.9
    assert readouts(supply_and_demand(weather=1.0))[1] == pytest.approx(-1, abs=0.1)


def test_the_ratio_is_that_of_the_concentrated_likelihood():
    a, b, c = -0.6, 1.7, 0.8
    q, p, z = np.array([[1, 1, c], [1, -1, -c], [0, 0, 2]]) / 2  # weights on the two shocks and the weather
    demand, supply = q - a * p, (q - b * p) * (z == 0)
    expected = np.log(demand @ demand * (supply @ supply) / (a - b) ** 2 / 0.25)
    assert likelihood_ratio(a, b, c, 1) == pytest.approx(expected)


def test_the_edge_of_the_set_is_at_the_critical_value():
    band = likelihood_ridge(weather=0.5)[0].marks[0]
    inside = np.isfinite(band.low)
    for edge in (band.low, band.high):
        assert likelihood_ratio(band.x[inside], edge[inside], 0.5, 200) == pytest.approx(5.9915, abs=1e-3)


def test_only_the_weather_shortens_the_ridge():
    assert readouts(likelihood_ridge(n=5000)) == ["below −3", "above −0.01"]
    assert readouts(likelihood_ridge(weather=0.1, n=5000)) == readouts(likelihood_ridge(weather=0.5, n=200))
