import numpy as np
import pytest
from numpy.testing import assert_allclose

from tslearn.explore import Panel, Readout
from tslearn.explore.gallery.wold import hidden_shocks, ma_twins, truncation_error


def marks(items, title):
    panel = next(item for item in items if isinstance(item, Panel) and item.title == title)
    return {mark.label: mark for mark in panel.marks}


def readouts(items):
    return {item.label: item.value for item in items if isinstance(item, Readout)}


def worst_miss(items):
    shocks = marks(items, "The model's shocks")
    return np.abs(shocks["true"].y - shocks["recovered"].y).max()


@pytest.mark.parametrize("theta", [-2.5, -1.0, -0.3, 0.5, 1.05, 2.0])
def test_twins_share_second_moments_and_swap_their_responses(theta):
    items = ma_twins(theta=theta)
    gamma, spectra = marks(items, "Same autocovariances"), marks(items, "Same spectrum")
    rho = theta / (1 + theta**2)
    assert_allclose([gamma["model"].y, gamma["twin"].y], [[1, rho, 0, 0]] * 2)
    for mark in spectra.values():
        assert_allclose(mark.y, (1 + 2 * rho * np.cos(mark.x)) / (2 * np.pi), atol=1e-12)
    roots, responses = marks(items, "Mirror-image roots"), marks(items, "Different responses")
    assert_allclose([roots["model"].x[0], roots["twin"].x[0]], [-1 / theta, -theta])
    assert_allclose(abs(responses["model"].y[:2]), abs(responses["twin"].y[1::-1]))


def test_white_noise_has_no_twin():
    assert np.isnan(marks(ma_twins(theta=0.0), "Same autocovariances")["twin"].y).all()


@pytest.mark.parametrize(
    ("theta", "using", "share"),
    [(0.5, "past", 1), (2.0, "past", 0.25), (0.5, "future", 0.25), (2.0, "future", 1), (-2.0, "both", 1)],
)
def test_shocks_are_recovered_exactly_when_the_readout_says_so(theta, using, share):
    items = ma_twins(theta=theta, using=using)
    assert readouts(items)["Shock revealed (R²)"] == share
    assert worst_miss(items) < 1e-9 if share == 1 else worst_miss(items) > 1


@pytest.mark.parametrize(
    ("a", "b", "past", "future"),
    [(0.5, 0.8, 1, 0.78**2 + 0.4**2), (0.5, 2.0, 0.25, 0.8125), (1.25, 2.0, 0.16, 1)],
)
def test_ma2_shares(a, b, past, future):
    """An invertible MA(2) has R² = θ₁²(1 − θ₂)² + θ₂² from the future."""
    items = hidden_shocks(a=a, b=b, using="both")
    shown = readouts(items)
    assert_allclose([shown[f"R² from {s}"] for s in ("the past", "the future", "both")], [past, future, 1])
    assert worst_miss(items) < 1e-9


def test_weights_are_the_forward_geometric_series():
    weights = marks(hidden_shocks(a=0.0, b=2.0, using="future"), "Weights in the estimate of εₜ")[None]
    assert_allclose(weights.y, np.where(weights.x > 0, (-0.5) ** (weights.x - 1), 0), atol=1e-12)


def test_truncation_errors():
    assert_allclose(list(readouts(truncation_error(phi=0.0, theta=-1.0, order=4)).values()), [0.2, 0])
    assert_allclose(list(readouts(truncation_error(phi=0.5, theta=0.0, order=1)).values()), [0, 1 / 12])
