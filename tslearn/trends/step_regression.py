"""Comparing the means before and after a known date, when the errors have a unit root."""

import numpy as np

from tslearn.core.arguments import Array, as_number, is_list
from tslearn.core.covariance import Cov, estimate_omega
from tslearn.core.inference import TTest, standard_error
from tslearn.core.inputs import as_sample
from tslearn.core.sample import Data
from tslearn.estimation.deterministic import read_deterministic
from tslearn.robust.hac import NEWEY_WEST

__all__ = ["integrated_step_test"]


def shock_weights(n: int, before: int) -> Array:
    """The weight of each Δuₜ in the mean of u over the last n − before dates, less that over the first."""
    return np.r_[np.arange(before) / before, np.arange(n - before, 0, -1) / (n - before)]


def integrated_step_test(y: Data, step: Data, null: float = 0.0, cov: Cov = NEWEY_WEST) -> TTest:
    """Test β = null in yₜ = c + βDₜ + uₜ, where Dₜ steps from 0 to 1 and uₜ has a unit root without drift.

    The least-squares β̂ is the later mean less the earlier. It is a weighted sum Σ wₜΔuₜ, so its standard
    error is √(Ω̂ Σwₜ²) ≈ √(TΩ̂/3), which grows with T. Ω̂ is estimated from Δy without the change at the step.

    Parameters
    ----------
    y : (T,), (T, k) or a stack (..., T, k)
    step : a date
        The first date at which Dₜ is 1; for an array, its position from 0. It must be chosen without
        looking at y.
    null : float
    cov : "classical", "white", or an estimator such as `HAC`

    Returns
    -------
    TTest
        `.estimate`, `.se`, `.stat` and `.pvalue` for each column; `.conf_int(level)`.

    Examples
    --------
    >>> walks = np.random.default_rng(0).normal(size=(300, 5000)).cumsum(axis=0)
    >>> print(ts.integrated_step_test(walks, step=100).se.mean().round())
    10.0
    """
    null, sample = as_number(null, "null"), as_sample(y, "y")
    sample.require_obs(5, "A step in an integrated series")
    if step is None or is_list(step):
        raise ValueError("step must be one date: the first of the later period.")
    before, _ = read_deterministic(sample, "c", step).steps[0]
    z = sample.separate - sample.separate[..., :1, :]
    changes = np.delete(np.diff(z, axis=-2), before - 1, axis=-2)
    omega = estimate_omega(cov, changes - changes.mean(axis=-2, keepdims=True))
    variance = omega.value[..., 0, 0]
    if (np.abs(variance) <= 1e-26 * (z**2).max(axis=(-2, -1))).any():
        raise ValueError("Apart from the step, the changes in y are constant, so there is nothing to test.")
    estimate = z[..., before:, 0].mean(axis=-1) - z[..., :before, 0].mean(axis=-1)
    se = standard_error(variance * np.sum(shock_weights(sample.n_obs, before) ** 2))
    title = "Step in the mean, with integrated errors"
    return TTest(title, sample.per_column(estimate), sample.per_column(se), null, sample.span(), omega)
