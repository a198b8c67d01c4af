"""Derivations in the sets from 4 on, against calculations that take another route."""

from itertools import product

import numpy as np
import pytest
from scipy import linalg

import tslearn as ts
from tslearn.grading import probe
from tslearn.grading.handout import answer_key
from tslearn.grading.judge import judge, read_reply
from tslearn.grading.source import find_set
from tslearn.grading.variant import student_variant

power = np.linalg.matrix_power


def mixing_over_all_events(p_keep, gap, price_law, **_):
    law = np.array(price_law)
    joint = law[:, None] * power(p_keep * np.eye(4) + (1 - p_keep) * law, gap)
    events = np.array(list(product([0, 1], repeat=4)))[1:]
    shortfall = np.abs(events @ (joint - np.outer(law, law)) @ events.T)
    return {"alpha_gap": shortfall.max(), "phi_gap": (shortfall.T / (events @ law)).max()}


def root_by_running_the_model(adf_coefs, n_quarters, **_):
    y = [0.0, 0.0, 1.0]
    for _ in range(100):
        y.append(y[-1] + np.dot(adf_coefs, [y[-1], y[-1] - y[-2], y[-2] - y[-3]]))
    lags = np.array([y[2:5], y[1:4], y[0:3]]).T
    return {"ar_coefs": np.linalg.solve(lags, y[3:6]), "c_local": n_quarters * (y[-1] / y[-2] - 1)}


def rest_by_running_the_model(slope, adjustment, Phi, variances, y_before, y_now, **_):
    def run(before, now, steps):
        for _ in range(steps):
            before, now = now, now + adjustment * (now[0] - slope * now[1]) + Phi @ (now - before)
        return now

    lasting = np.array([run(0, shock, 300)[0] for shock in np.diag(np.sqrt(variances))])
    return {
        "next_values": run(y_before, y_now, 1),
        "resting_point": run(y_before, y_now, 300),
        "second_share": lasting[1] ** 2 / (lasting @ lasting),
    }


def market_by_its_reduced_form(
    demand_slope, supply_slope, weather_effect, demand_variance, weather_leak, **_
):
    system = [[1, -demand_slope], [1, -supply_slope]]
    q, p = np.linalg.solve(system, [[demand_variance**0.5, 0, 0], [0, 1, weather_effect]])
    on_q, on_p = np.linalg.solve(system, [weather_leak, weather_effect])
    return {"ols_limit": q @ p / (p @ p), "leaky_iv_limit": on_q / on_p}


def delayed_zero_with_no_rotation(A1, Sigma, **_):
    column = linalg.null_space(A1[:1])[:, 0]
    column /= np.sign(column[1]) * np.sqrt(column @ np.linalg.solve(Sigma, column))
    return {"delayed_zero_impact": column}


def news_by_a_cholesky_factor(delayed, arrears, **_):
    model = ts.ARMA(ma=np.convolve([1, delayed], [1, arrears])[1:])
    weights = np.linalg.cholesky(linalg.toeplitz(model.autocovariance(60)))[-1, :-4:-1]
    return {"reported_responses": weights, "shock_correlation": 1 / weights[0]}


def third_regime_by_its_variances(sigma_calm, sigma_wild, third_row, **_):
    price, quantity = np.linalg.inv(linalg.eigh(sigma_wild, sigma_calm)[1]).T
    variances = np.linalg.solve([price**2, price * quantity], third_row)
    return {"supply_slope": max(quantity / price), "third_variance": quantity**2 @ variances}


def projection_as_a_quadratic_form(phi, steps, n_sample, **_):
    # The sum of the scores pairs each shock with the one d dates earlier, for d ≥ −h other than 0.
    distance = np.arange(-400, 401)
    weights = np.where((distance >= -steps) & (distance != 0), phi ** (steps + distance), 0)
    long_run = np.sum((weights + weights[::-1]) ** 2) / 2
    return {"se_white": np.sqrt(weights @ weights / n_sample), "se_true": np.sqrt(long_run / n_sample)}


def averages_by_regression(n_quiet, n_noisy, quiet_variance, noisy_variance, **_):
    variance = 1 + np.diag([quiet_variance] * n_quiet + [noisy_variance] * n_noisy)
    return {"average_r2": 1 / variance.mean(), "weighted_r2": np.linalg.inv(variance).sum()}


def named_factors_by_regression(pc_loadings, pc_transition, **_):
    path = np.array([pc_loadings[:2] @ power(pc_transition, h) @ [1, 1] for h in range(4)])
    return {"named_transition": linalg.lstsq(path[:-1], path[1:])[0].T}


ROUTES = {
    "4": [mixing_over_all_events],
    "7": [root_by_running_the_model],
    "9": [rest_by_running_the_model],
    "10": [market_by_its_reduced_form, delayed_zero_with_no_rotation, news_by_a_cholesky_factor],
    "11": [third_regime_by_its_variances, projection_as_a_quadratic_form],
    "14": [averages_by_regression, named_factors_by_regression],
}


def parts_and_givens(number):
    key, given = answer_key(student_variant(find_set(number), b"one"), "s"), {"ts": ts, "np": np}
    exec("\n".join(key.given), given)
    return {part.name: part for part in key.parts}, given


def verdict(part, value):
    return judge(part, read_reply(probe.answer({"x": value}, "x", part.cases, None, {}, []), part))


@pytest.mark.parametrize("number", ROUTES)
def test_another_route_earns_the_marks(number):
    parts, given = parts_and_givens(number)
    for route in ROUTES[number]:
        for name, value in route(**given).items():
            assert verdict(parts[name], value).outcome == "right", name


def test_a_quarter_does_not_pass_for_the_largest_covariance():
    parts, given = parts_and_givens("4")
    assert verdict(parts["alpha_gap"], given["p_keep"] ** given["gap"] / 4).mistake == "upper bound"


def test_selection_by_matrix_least_squares_and_aic_does_not_pass_for_bic():
    parts, given = parts_and_givens("5")
    n, rejects, fits = given["n_mc"], [], []
    paths = ts.ARMA([given["phi_mc"]]).simulate(n + 1, 10_000, rng=1).T[..., None]
    y, regressors = paths[:, 1:], np.dstack([np.ones_like(paths), paths])[:, :-1]
    for k in (1, 2):
        X = regressors[..., :k]
        inverse = np.linalg.inv(X.swapaxes(1, 2) @ X)
        coef = inverse @ X.swapaxes(1, 2) @ y
        ssr = ((y - X @ coef) ** 2).sum(axis=(1, 2))
        rejects.append(coef[:, 0, 0] ** 2 > 1.96**2 * ssr / (n - k) * inverse[:, 0, 0])
        fits.append(n * np.log(ssr))

    def judged(charge):
        kept = fits[1] + charge < fits[0]
        rates = np.mean([*rejects, np.where(kept, rejects[1], rejects[0]), kept], axis=1)
        return verdict(parts["selection_rates"], rates)

    assert judged(np.log(n)).outcome == "right"
    assert judged(2).mistake == "AIC"
