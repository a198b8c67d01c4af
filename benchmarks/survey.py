"""How the cost of every public function that takes data, or a sample size, grows with T.

    python benchmarks/survey.py [name ...]

Each is called as in its docstring's example, on rows drawn from the example's data. One that takes `cov` is
called again with a HAC estimator. The exit status is 1 if one grows faster than its method explains.
"""

import contextlib
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scaling import MOST_TIME, cost, noise

import tslearn as ts

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "bad_input"))
from calls import public_names, valid_call

SHORT, LONG = 1000, 10_000
MOST_MEMORY = 10 ** (4 / 3)  # lags that grow as the cube root of T; a T × T matrix would show 100
QUADRATIC_TIME = {
    "fit_breaks": "every segment's sum of squares",
    "fit_breaks, HAC": "every segment's sum of squares",
}

# These take a fit or a function, so each has its own call, on three series of noise.
BUILT_ON_DATA = {
    "breusch_godfrey": lambda y: ts.breusch_godfrey(ts.fit_ar(y[:, 0], 1), 4),
    "gmm": lambda y: ts.gmm(lambda theta: y - theta[0], [0]),
    "s_test": lambda y: ts.s_test(lambda theta: y - theta[0], 0),
    "identify_by_heteroskedasticity": lambda y: ts.identify_by_heteroskedasticity(
        ts.fit_var(y, 2), np.arange(len(y)) < len(y) / 2
    ),
    "identify_by_instrument": lambda y: ts.identify_by_instrument(ts.fit_var(y[:, :2], 2), y.sum(axis=1)),
    "identify_by_signs": lambda y: ts.identify_by_signs(ts.fit_var(y, 2), {0: "+"}, rng=0),
}


def resampled(data, n):
    """n rows drawn from the data, with 1% noise so that none repeats. Gaps are filled with the mean."""
    rng, values = np.random.default_rng(0), np.asarray(data, float)
    axis = max(values.ndim - 2, 0)
    rows = np.take(values, rng.integers(values.shape[axis], size=n), axis)
    rows = np.nan_to_num(rows, nan=np.nanmean(values))
    rows *= 1 + 0.01 * rng.normal(size=rows.shape)
    if not isinstance(data, pd.Series | pd.DataFrame):
        return rows
    dated = isinstance(data.index, pd.PeriodIndex)
    index = pd.period_range(data.index[0], periods=n) if dated else None
    return pd.Series(rows, index) if rows.ndim == 1 else pd.DataFrame(rows, index, data.columns)


def growth(make, call):
    """Time and memory at the long sample over those at the short one."""
    short, long = (cost(make, lambda data, _: call(data), n, 1) for n in (SHORT, LONG))
    return long / short


def growth_of_example(call, **options):
    def make(n, _):
        return {key: resampled(call.arguments[key], n) for key in call.series} or {"n": n}

    return growth(make, lambda data: call(**data, **options))


def main(names):
    warnings.simplefilter("ignore")  # resampled rows are no example of good practice
    found, refused = {}, []
    for name in names or public_names():
        if name in BUILT_ON_DATA:
            found[name] = growth(lambda n, _: noise(n, 3), BUILT_ON_DATA[name])
            continue
        call = valid_call(name)
        if not (call.series or isinstance(call.arguments.get("n"), int)):
            continue
        try:
            found[name] = growth_of_example(call)
        except ValueError:
            refused.append(f"`{name}`")
            continue
        if "cov" in call.arguments:
            with contextlib.suppress(ValueError):
                found[f"{name}, HAC"] = growth_of_example(call, cov=ts.HAC())
    limits = [MOST_TIME, MOST_MEMORY]
    fast = {name: g for name, g in found.items() if name in QUADRATIC_TIME or (g > limits).any()}
    time, memory = np.max([g for name, g in found.items() if name not in fast] or [[0, 0]], axis=0)
    print(f"- {len(found) - len(fast)} calls grow by at most {time:.0f} in time and {memory:.0f} in memory.")
    for name, (time, memory) in fast.items():
        reason = QUADRATIC_TIME.get(name, "too fast")
        print(f"- `{name}`: {time:.0f} in time, {memory:.0f} in memory ({reason}).")
    if refused:
        print(f"- Not measured, since they refuse this T: {', '.join(refused)}.")
    return int(any(name not in QUADRATIC_TIME or g[1] > MOST_MEMORY for name, g in fast.items()))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
