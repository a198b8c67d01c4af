import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import linalg
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

import tslearn as ts
from tslearn.latent.band import banded_loglik
from tslearn.latent.kalman import kalman_filter, observations

NAN = np.nan
STARTS = ["known", "stationary", "diffuse", "mixed"]
LARGE = ["large", "large and diffuse"]


def random_case(seed, start, n=9, m=3, k=2):
    """Singular state noise, changing loadings, correlated errors, and partly and wholly missing rows."""
    rng = np.random.default_rng(seed)
    F = rng.normal(size=(m, m)) / 3 + np.eye(m)
    F *= 0.9 / np.abs(np.linalg.eigvals(F)).max()
    R, S, W = rng.normal(size=(m, m - 1)), rng.normal(size=(k, k)), rng.normal(size=(m, m))
    first = {
        "known": W @ W.T,
        "mixed": np.diag([np.inf, 2, np.inf]),
        "large": 500 * W @ W.T,
        "large and diffuse": np.diag([np.inf, 2, 1e3]),
    }.get(start, start)
    H = S @ S.T + 0.1 * np.eye(k)
    model = ts.StateSpace(F, rng.normal(size=(n, k, m)), R @ R.T, H, rng.normal(size=m), first)
    y = rng.normal(size=(n, k))
    y[0, 0] = y[1] = y[5, 1] = NAN
    return model, y


def condition_directly(model, y):
    """All the states given y, by GLS on the diffuse starting values and the normal conditioning formula."""
    F, Z, Q, H, a, P, diffuse = model._system
    n, m, seen = len(y), len(F), ~np.isnan(y.ravel())
    G = np.linalg.inv(np.eye(n * m) - np.kron(np.eye(n, k=-1), F))
    S, A, mean = G @ linalg.block_diag(P, *[Q] * (n - 1)) @ G.T, G[:, :m][:, diffuse], G[:, :m] @ a
    D = linalg.block_diag(*np.broadcast_to(Z, (n, len(H), m)))[seen]
    W = np.linalg.inv(D @ S @ D.T + np.kron(np.eye(n), H)[seen][:, seen])
    X, e, K = D @ A, y.ravel()[seen] - D @ mean, S @ D.T @ W
    C = np.linalg.inv(X.T @ W @ X)
    delta, B = C @ X.T @ W @ e, A - K @ X
    u = e - X @ delta
    loglik = (np.linalg.slogdet(W / (2 * np.pi))[1] + np.linalg.slogdet(C)[1] - u @ W @ u) / 2
    return (mean + A @ delta + K @ u).reshape(n, m), (S - K @ D @ S + B @ C @ B.T).reshape(n, m, n, m), loglik


def test_partly_missing_rows_by_hand():
    model, y = ts.StateSpace(1, [[1], [1]], 1, np.eye(2), 0, 1), [[1, NAN], [NAN, NAN], [NAN, 2]]
    assert_allclose(model.filter(y).mean.ravel(), [1 / 2, 1 / 2, 11 / 7])
    assert_allclose(model.smooth(y).mean.ravel(), [5 / 7, 8 / 7, 11 / 7])
    assert model.loglik(y) == pytest.approx(-3.382261, abs=1e-6)


@pytest.mark.parametrize("start", STARTS + LARGE)
@pytest.mark.parametrize("seed", range(4))
def test_equals_conditioning_the_joint_normal(seed, start):
    model, y = random_case(seed, start)
    mean, cov, loglik = condition_directly(model, y)
    smoothed, filtered, t = model.smooth(y), model.filter(y), np.arange(len(y))
    assert_allclose(smoothed.mean, mean, atol=1e-7)
    assert_allclose(smoothed.cov, cov[t, :, t], atol=1e-7)
    assert_allclose(smoothed.lag_cov, cov[t[1:], :, t[:-1]], atol=1e-7)
    assert_allclose([smoothed.loglik, filtered.loglik, banded_loglik(y, model._system)], loglik, rtol=1e-9)
    mean, cov, _ = condition_directly(model, np.where(t[:, None] <= 5, y, NAN))
    assert_allclose(filtered.mean[5], mean[5], atol=1e-7)
    assert_allclose(filtered.predicted_cov[6], cov[6, :, 6], atol=1e-7)


@pytest.mark.filterwarnings("ignore:The univariate filtering approach")
@pytest.mark.parametrize("start", STARTS)
def test_equals_statsmodels(start):
    model, y = random_case(10, start, n=60)
    F, Z, Q, H, a, P, diffuse = model._system
    peer = KalmanSmoother(2, 3, tolerance=0)
    peer.bind(y.copy())
    peer["design"], peer["obs_cov"], peer["transition"] = np.moveaxis(Z, 0, -1), H, F
    peer["selection"], peer["state_cov"] = np.eye(3), Q
    first = Initialization(3)
    for j in range(3) if diffuse.any() else ():
        known = {"constant": a[[j]], "stationary_cov": P[[j]][:, [j]]}
        first.set(j, "diffuse") if diffuse[j] else first.set(j, "known", **known)
    peer.initialize(first) if diffuse.any() else peer.initialize_known(a, P)
    theirs, smoothed = peer.smooth(), model.smooth(y)
    assert model.loglik(y) == pytest.approx(theirs.llf_obs.sum(), abs=1e-7)
    assert_allclose(model.filter(y).loglik_terms, theirs.llf_obs, atol=1e-7)
    assert_allclose(model.filter(y).mean[3:], theirs.filtered_state.T[3:], atol=1e-7)
    assert_allclose(smoothed.mean, theirs.smoothed_state.T, atol=1e-7)
    assert_allclose(smoothed.cov, theirs.smoothed_state_cov.T, atol=1e-7)


def test_stack_equals_loop_and_bands_cover():
    model = ts.StateSpace([[1, 1], [0, 0.5]], [1, 0], np.diag([0.3, 0.2]), 1, intercept=3)
    y, states = model.simulate(20, reps=4000, rng=0)
    y[:, 4] = NAN
    for method in (model.filter, model.smooth):
        result = method(y)
        assert_allclose(result.mean[7], method(y[7]).mean)
        assert_allclose(((result.mean - states) / result.se).std(axis=0), 1, atol=0.05)
        assert "4000 samples" in repr(result)
    assert_allclose(model.loglik(y)[:3], [model.filter(one).loglik for one in y[:3]])


@pytest.mark.parametrize("ma", [[], [0.4], [2.0, 0.3], [-1.0]])
def test_arma_likelihood(ma):
    process = ts.ARMA(ar=[0.5, 0.2], ma=ma, sigma2=2, mean=5)
    y, model = process.simulate(150, rng=1), ts.StateSpace.from_arma(process)
    assert_allclose([model.loglik(y), model.filter(y).loglik], ts.forecast_errors(y, process).loglik)
    assert_allclose(model.smooth(y).mean[:, 0], y - 5, atol=1e-9)


def test_hp_filter_is_a_smoother():
    y = np.random.default_rng(2).normal(size=80).cumsum()
    model = ts.StateSpace([[2, -1], [1, 0]], [1, 0], np.diag([1, 0]), 1600)
    assert_allclose(model.smooth(y).mean[:, 0], ts.hp_filter(y, 1600).trend, atol=1e-8)
    assert_allclose(model.filter(y).mean[2:, 0], ts.hp_filter(y, 1600, one_sided=True).trend[2:], atol=1e-8)


def test_regressors_give_least_squares_even_if_one_starts_late():
    rng = np.random.default_rng(3)
    X, y = np.column_stack([1e4 * rng.normal(size=40), np.arange(40) >= 25]), rng.normal(size=40)
    model = ts.StateSpace(1, 1, 0, 1).with_regressors(X)
    assert_allclose(model.smooth(y).mean, np.tile(ts.ols(y, X).coef, (40, 1)), rtol=1e-6)
    assert np.isinf(model.filter(y).se[:, 2]).sum() == 25
    assert model.loglik(y) == pytest.approx(model.filter(y).loglik)


@pytest.mark.parametrize(("scale", "offset"), [(1, 1900), (1, 1e6), (1e-8, 0), (1e8, 0)])
def test_the_units_and_offset_of_a_regressor_do_not_matter(scale, offset):
    y, t = np.random.default_rng(5).normal(size=60).cumsum(), np.arange(60)
    plain, moved = (ts.StateSpace(1, 1, 0.5, 1).with_regressors(x) for x in (t, scale * t + offset))
    for method in ("filter", "smooth"):
        expected, found = getattr(plain, method)(y), getattr(moved, method)(y)
        assert_allclose(scale * found.mean[1:, 1], expected.mean[1:, 1], atol=1e-7)
        assert_allclose(scale * found.se[:, 1], expected.se[:, 1], rtol=1e-7)
        assert_allclose([found.loglik, moved.loglik(y)], expected.loglik - np.log(scale), rtol=1e-7)
    assert_allclose(moved.filter(y).error_variances, plain.filter(y).error_variances, rtol=1e-7)


def test_a_diffuse_state_seen_without_noise():
    y = np.array([3.0, 5, 4])
    assert ts.StateSpace(1, 1, 1, 0).loglik(y) == pytest.approx(-1.5 * np.log(2 * np.pi) - 2.5)
    assert_allclose(ts.StateSpace(1, 1, 1, 0).smooth(y).mean[:, 0], y)


def test_states_that_the_data_never_reach_have_infinite_variance():
    model, y = ts.StateSpace(np.eye(2), [1, 0], np.eye(2), 1), [1.0, 2, 4]
    assert (np.isinf(model.smooth(y).se) == [False, True]).all()
    assert model.loglik(y) == pytest.approx(ts.StateSpace(1, 1, 1, 1).loglik(y))


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("q", [0, 1e-12, 1, 1e12])
def test_units_and_offsets(scale, q):
    y = np.random.default_rng(4).normal(size=50)
    model, moved = ts.StateSpace(1, 1, q * scale**2, scale**2), scale * (y + 1e6)
    expected = ts.StateSpace(1, 1, q, 1).filter(y).loglik - 49 * np.log(scale)
    assert_allclose([banded_loglik(moved[:, None], model._system), model.filter(moved).loglik], expected)


def test_variances_stay_positive_semidefinite_for_100_000_steps():
    model = ts.StateSpace([[1, 1], [0, 1]], [1, 0], np.diag([0, 1e-10]), 1e-6, initial_cov=1e6 * np.eye(2))
    F, Z, Q, H, a, P, _ = model._system
    steps = list(kalman_filter(itertools.repeat((np.zeros(1), Z, H), 100_000), a, P, F, Q))
    assert np.linalg.eigvalsh([step.P for step in steps]).min() >= 0
    smoothed = model.smooth(np.zeros(100_000)).cov
    assert np.linalg.eigvalsh(smoothed).min() >= 0
    assert_allclose(smoothed[0], first_variance_of_a_smooth_trend(), rtol=1e-7)


def first_variance_of_a_smooth_trend():
    """Var(level, slope) at the first date, from the precision of 300 levels. Later data add nothing."""
    second = np.diff(np.eye(300), 2, axis=0)
    levels = 1e-6 * np.linalg.inv(np.eye(300) + 1e4 * second.T @ second)[:2, :2]
    to_state = np.array([[1, 0], [-1, 1]])
    return to_state @ levels @ to_state.T


@pytest.mark.parametrize("kappa", [1e2, 1e6, 1e12, 1e30, np.inf])
def test_a_vague_start_keeps_the_first_smoothed_variance_accurate(kappa):
    model = ts.StateSpace([[1, 1], [0, 1]], [1, 0], np.diag([0, 1e-10]), 1e-6, None, np.diag([kappa] * 2))
    y = 1e-3 * np.random.default_rng(6).normal(size=300)
    smoothed = model.smooth(y)
    assert_allclose(smoothed.cov[0], first_variance_of_a_smooth_trend(), rtol=1e-7)
    assert_allclose(smoothed.mean[:, 0], ts.hp_filter(y, 1e4).trend, atol=1e-10)
    assert_allclose(smoothed.loglik, banded_loglik(y[:, None], model._system), rtol=1e-10)


def test_a_large_singular_start_keeps_its_exact_restriction():
    tied = 1e12 * np.outer([1, 0.3], [1, 0.3])
    smoothed = ts.StateSpace(np.eye(2), [1, 0], np.zeros((2, 2)), 1, None, tied).smooth([1.0, 2, 6])
    assert_allclose(smoothed.mean[0], [3, 0.9])
    assert_allclose(smoothed.cov[0], tied / 3e12)


@pytest.mark.parametrize("start", LARGE)
def test_a_large_start_gives_the_filter_of_the_textbook_loop_at_every_date(start):
    model, y = random_case(0, start)
    F, _, Q, _, a, P, diffuse = system = model._system
    steps = list(kalman_filter(observations(y, system), a, P + np.diag(1e9 * diffuse), F, Q))
    terms = [-(step.log_det + step.surprise @ step.surprise) / 2 for step in steps]
    terms[0] += diffuse.sum() * np.log(1e9) / 2
    filtered = model.filter(y)
    assert_allclose(filtered.predicted_cov[0], model.initial_cov)
    assert_allclose(filtered.mean, [step.a for step in steps], atol=1e-4)
    assert_allclose(filtered.cov, [step.P for step in steps], rtol=1e-4, atol=1e-4)  # 1e9 is not ∞
    assert_allclose(filtered.loglik_terms, terms, atol=1e-4)


def test_dates_are_kept_and_checked():
    y = pd.Series([NAN, 1, 2, NAN], pd.period_range("2000", periods=4, freq="Y"))
    model = ts.StateSpace(1, 1, 1, 1, names=["level"])
    assert model.smooth(y).mean["level"].index.equals(y.index)
    assert_allclose(model.filter(y).error_variances, [np.inf, np.inf, 3, 8 / 3])
    assert model.filter(y).plot(state="level").get_ylabel() == "level"
    with pytest.raises(ValueError, match="different dates"):
        model.with_regressors(pd.Series([1.0, 3, 2, 5], y.index + 1)).loglik(y)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.StateSpace([1, 2], 1, 1, 1), "square"),
        (lambda: ts.StateSpace(1, [1, 1], 1, 1), "design"),
        (lambda: ts.StateSpace(1, 1, -1, 1), "semidefinite"),
        (lambda: ts.StateSpace(np.eye(2), [1, 0], [[1, 2], [2, 1]], 1), "semidefinite"),
        (lambda: ts.StateSpace(1, 1, 1, 1, initial_cov="stationary"), "no stationary law"),
        (lambda: ts.StateSpace(1, 1, 1, 1, initial_cov="difuse"), "Did you mean"),
        (lambda: ts.StateSpace(1, 1, 0, 0).loglik([1, 2, 3]), "without error"),
        (lambda: ts.StateSpace(0.5, [[1], [3]], 1, np.zeros((2, 2))).loglik(np.eye(2)), "without error"),
        (lambda: ts.StateSpace(1, 1, 1, 1).filter([[1, 2, 3]]), "down the rows"),
        (lambda: ts.StateSpace(1, 1, 1, 1).filter([NAN, NAN]), "no observed"),
        (lambda: ts.StateSpace(1, 1, 1, 1).filter([[[1], [NAN]], [[1], [2]]]), "same gaps"),
        (lambda: ts.StateSpace(1e9, 1, 1, 1, 0, 1).filter([1] + [NAN] * 50), "overflows"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
