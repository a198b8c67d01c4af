"""The derivations of sets 2 and 3 against independent calculations."""

import numpy as np
import pytest
from scipy import linalg, stats

import tslearn as ts
from tslearn.grading import probe
from tslearn.grading.handout import answer_key
from tslearn.grading.judge import judge, read_reply
from tslearn.grading.source import find_set
from tslearn.grading.variant import student_variant

pytestmark = pytest.mark.parametrize("seed", [b"one", b"two"])


def key_and_givens(number, seed):
    key, given = answer_key(student_variant(find_set(number), seed), "s"), {"ts": ts, "np": np}
    exec("\n".join(key.given), given)
    return key, given


def assert_right(key, answers):
    parts = {part.name: part for part in key.parts}
    for name, value in answers.items():
        reply = read_reply(probe.answer({name: value}, name, parts[name].cases, None, {}, []), parts[name])
        assert judge(parts[name], reply).outcome == "right", name


def test_stochastic_volatility_by_quadrature(seed):
    key, given = key_and_givens("2", seed)
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    x, weights = np.sqrt(given["v_mild"]) * nodes, weights / weights.sum()
    rho = given["phi_volatility"] ** given["lag_tested"]
    later = rho * x[:, None] + np.sqrt(1 - rho**2) * x
    variance, product = weights @ np.exp(x), weights @ np.exp(x[:, None] + later) @ weights
    answers = {
        "kurtosis": 3 * weights @ np.exp(2 * x) / variance**2,
        "limit_rate": 2 * stats.norm.sf(1.96 * variance / np.sqrt(product)),
    }
    assert_right(key, answers)


def test_yearly_totals_by_a_cholesky_factor(seed):
    key, given = key_and_givens("2", seed)
    halves = ts.ARMA([given["phi_half"]], sigma2=given["half_variance"]).autocovariance(59)
    totals = np.kron(np.eye(30), [1, 1])
    root = np.linalg.cholesky(totals @ linalg.toeplitz(halves) @ totals.T)
    theta = root[-1, -2] / root[-2, -2] - given["phi_half"] ** 2
    assert_right(key, {"theta_wold": theta, "forecast_variance": root[-1, -1] ** 2})


def test_the_seasonal_model_by_the_library(seed):
    key, given = key_and_givens("3", seed)
    model = ts.ARMA([0, 0, 0, given["seasonal"]], [given["carry_over"]], given["sigma2"])
    answers = {
        "spectrum_zero": model.long_run_variance() / (2 * np.pi),
        "peak_and_trough": model.spectrum([np.pi / 2, np.pi / 4]),
        "gamma_3": model.autocovariance(3)[3],
    }
    assert_right(key, answers)


def test_the_rival_filter_by_the_middle_row_of_its_matrix(seed):
    key, given = key_and_givens("3", seed)
    smoothing, dates = 1 / (2 - 2 * np.cos(2 * np.pi / given["cut_off"])), np.arange(-200, 201)
    identity = np.eye(len(dates))
    D = np.diff(identity, axis=0)
    weights = identity[200] - np.linalg.solve(identity + smoothing * D.T @ D, identity[200])
    assert weights @ np.cos(2 * np.pi * dates / given["cut_off"]) == pytest.approx(0.5)
    sd = given["walk_sd"] * np.linalg.norm(weights.cumsum())
    assert sd == pytest.approx(given["walk_sd"] * np.sqrt(2) * smoothing / (1 + 4 * smoothing) ** 0.75)
    gap = weights @ (-given["slowdown"] * dates**2 / 2)
    assert_right(key, {"chosen_smoothing": smoothing, "spurious_sd": sd, "false_gap": gap})
