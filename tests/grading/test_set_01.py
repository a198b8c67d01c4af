"""Set 1's key against independent calculations."""

import numpy as np
import pytest
from statsmodels.tsa.ar_model import AutoReg

import tslearn as ts
from tslearn.grading import probe
from tslearn.grading.handout import answer_key
from tslearn.grading.judge import judge, read_reply
from tslearn.grading.source import find_set
from tslearn.grading.variant import student_variant


def correlation_of_changes(span, step_variance, error_variance):
    """From the covariance matrix of a walk with errors."""
    dates = np.arange(1, span + 3)
    covariance = step_variance * np.minimum.outer(dates, dates) + error_variance * np.eye(span + 2)
    changes = np.eye(2, span + 2, span) - np.eye(2, span + 2)
    moments = changes @ covariance @ changes.T
    return moments[0, 1] / moments[0, 0]


@pytest.mark.parametrize("seed", [b"one", b"two"])
def test_the_key_agrees_with_other_routes_to_each_answer(seed):
    key, given = answer_key(student_variant(find_set("1"), seed), "s"), {"ts": ts}
    exec("\n".join(key.given), given)
    levels, year = [given["level_before"], given["level_after"]], given["year"]
    quarters = given["recovery_quarters"]
    trend = levels[0] * np.cumprod([(1 + given["trend_rate"] / 100) ** 0.25] * (1 + quarters))
    prices = ts.load("us_monthly")["CPIAUCSL"].loc[str(year - 1) : str(year)].to_numpy()
    variances = given["step_variance"], given["error_variance"]
    root = ts.ARMA([given["ar_1"], given["ar_2"]]).ar_roots[0]
    gamma = ts.ARMA([given["phi"]], [0, given["theta"]], given["sigma2"]).autocovariance(3)
    slow = ts.ARMA([given["phi_mc"]], sigma2=given["shock_sd"] ** 2)
    spots = ts.load("sunspots")["sunspots"].to_numpy()[given["first_year"] - 1700 :]
    n = given["last_year"] - given["first_year"] + 1
    fit = AutoReg(spots[:n], 2).fit()
    answers = {
        "annual_exact": ts.growth_rate(levels, 1, "exact", True, 4)[1],
        "recovery_rate": ts.growth_rate([levels[1], trend[-1]], 1, "exact", True, 4 / quarters)[1],
        "annualised_growth": lambda y, k, s: ts.growth_rate(y, k, "exact", True, s)[k:],
        "fourth_quarter": 400 * np.log(prices[21:].sum() / prices[18:21].sum()),
        "over_the_year": 100 * np.log(prices[21:].sum() / prices[9:12].sum()),
        "rho_change": correlation_of_changes(1, *variances),
        "rho_span": correlation_of_changes(given["span"], *variances),
        "cycle_length": 2 * np.pi / abs(np.angle(root)),
        "half_life": np.log(2) / np.log(abs(root)),
        "psi_weights": lambda ar, ma, h: ts.ARMA(ar, ma).impulse_response(h),
        "pi_weights": lambda ar, ma, h: ts.ARMA(ar, ma).pi_weights(h),
        "gamma_0": gamma[0],
        "gamma_1_to_3": gamma[1:],
        "square_from_zero": slow.sigma2 * np.sum(slow.impulse_response(given["n_mc"] - 1) ** 2),
        "square_stationary": np.mean(slow.simulate(1, 20_000, rng=0) ** 2),
        "yule_ar": fit.params[1:],
        "later_rmse": np.sqrt(np.mean(fit.apply(spots).resid[n - 2 :] ** 2)),
    }
    parts = {part.name: part for part in key.parts}
    for name, value in answers.items():
        part = parts[name]
        reply = read_reply(probe.answer({name: value}, name, part.cases, None, {}, []), part)
        assert judge(part, reply).outcome == "right", name
