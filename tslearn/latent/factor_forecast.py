"""Direct forecasts from a series' own lags and the principal components of a panel."""

from dataclasses import replace

import numpy as np

from tslearn.core.arguments import as_count
from tslearn.core.factorisation import side_by_side
from tslearn.core.inputs import align, as_single_series
from tslearn.core.least_squares import lag_matrix, least_squares
from tslearn.core.sample import Data
from tslearn.estimation.forecasting import Forecast, label_forecast
from tslearn.latent.components import filled_panel, signed_components
from tslearn.latent.panel import check_panel, require_one_panel, standardise, trim

__all__ = ["factor_forecast"]


def factor_forecast(y: Data, X: Data, n_factors: int, horizon: int, lags: int = 1) -> Forecast:
    """Forecast by regressing yₜ₊ₕ on 1, F̂ₜ and yₜ, …, yₜ₋ₚ₊₁, once for each h = 1, …, horizon.

    The forecasts start from the last date that has y and at least half of X, and use no later data. Their
    standard errors are those of the regressions (divisor T − k), and leave out estimation error.

    Parameters
    ----------
    y : (T,)
    X : (T, N), as for `principal_components`
    n_factors : int
        0 gives the direct autoregressive forecast, as a benchmark.
    horizon, lags : int

    Returns
    -------
    Forecast
        `.mean`, `.se`, `.interval(level)` and `.plot()`.

    Examples
    --------
    >>> f = np.array([1.0, -2, 0, 3, 1, -1, 2, 4])
    >>> y = np.r_[0, 2 * f[:-1]]
    >>> ts.factor_forecast(y, np.outer(f, [1, 2, 3]), n_factors=1, horizon=1, lags=0).mean.round(3)
    array([8.])
    """
    r, lags = as_count(n_factors, "n_factors"), as_count(lags, "lags")
    horizon = as_count(horizon, "horizon", least=1)
    length = as_single_series(y, "y").n_obs  # refuses gaps inside y
    both = align({"y": y, "X": X}, allow_gaps=True)
    require_one_panel(both["X"])
    first = int(np.isfinite(both["y"].values[:, 0]).argmax())
    panel = trim(both["X"].cut(first, first + length), both["X"].values.shape[-1] / 2)
    target = replace(both["y"].cut(panel.kept.start, panel.kept.stop), is_vector=True)
    skip, values = max(lags - 1, 0), target.values
    target.require_obs(skip + horizon + r + lags + 2, f"A direct forecast {horizon} periods ahead")
    target.require_variation()
    own = lag_matrix(np.vstack([values, [np.nan]]), lags) if lags else values[:, :0]
    x = side_by_side(np.ones((len(own), 1)), own)
    if r:
        z = standardise(filled_panel(panel, check_panel(panel, r)))[0]
        x = side_by_side(x, signed_components(z, r)[0][skip:])
    mean, mse = np.empty((2, horizon, 1))
    for h in range(1, horizon + 1):
        beta, errors = least_squares(values[skip + h :], x[:-h], "The lags of y and the factors")
        mean[h - 1], mse[h - 1] = x[-1] @ beta, (errors**2).sum() / (len(errors) - len(beta))
    return label_forecast(mean, mse, target, f"direct regressions on {r} factors and {lags} own lags")
