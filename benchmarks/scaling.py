"""How time and memory grow with the length of the sample and with the number of replications."""

import subprocess
import sys
import tracemalloc

import numpy as np
from timing import cpu_seconds

import tslearn as ts

MOST_TIME, MOST_MEMORY = 25, 12  # growth for ten times the size; a quadratic method would show 100
MOST_MEMORY_FOR = {"ARMA(1,1) fit": 10**1.25}  # its starting values come from an AR with 2T^(1/4) lags
MOST_MB = 500


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def walks(*shape):
    return noise(*shape).cumsum(axis=-2 if len(shape) > 1 else 0)


def bands(data, reps):
    return ts.identify_recursive(ts.fit_var(data, 4)).bands(20, reps, rng=0)


# name: the usual T, the usual replications, the data for (T, reps), and the call on those data and reps
TASKS = {
    "Newey-West variance": (200, 10_000, noise, lambda y, _: ts.long_run_variance(y, ts.HAC(lags=4))),
    "ADF": (200, 2000, walks, lambda y, _: ts.adf(y, 4)),
    "VAR bands": (164, 1000, lambda n, _: noise(n, 3), bands),
    "2SLS": (
        200,
        500,
        lambda n, r: noise(r, n, 6),
        lambda d, _: ts.iv(d[..., :1], d[..., 1:2], d[..., 2:]).se,
    ),
    "Johansen": (200, 500, lambda n, r: walks(r, n, 3), lambda y, _: ts.johansen(y, 2)),
    "Sup-Wald, Newey-West": (200, 200, noise, lambda y, _: ts.sup_wald(y, cov=ts.HAC(lags=4))),
    "ARMA(1,1) fit": (
        1000,
        1,
        lambda n, _: ts.ARMA([0.5], [0.4]).simulate(n, rng=0),
        lambda y, _: ts.fit_arma(y, 1, 1),
    ),
    "Local-level likelihood": (1000, 1, walks, lambda y, _: ts.StateSpace(1, 1, 0.1, 1).loglik(y)),
}
LONG_SERIES = {
    "ACF, 100 lags": lambda y, _: ts.acf(y, 100),
    "HAC, QS kernel": lambda y, _: ts.long_run_variance(y, ts.HAC("qs", "andrews")),
    "HP filter": lambda y, _: ts.hp_filter(y, 1600),
    "One-sided HP filter": lambda y, _: ts.hp_filter(y, 1600, one_sided=True),
    "Baxter-King filter": lambda y, _: ts.baxter_king_filter(y, (6, 32), 12),
    "Butterworth filter": lambda y, _: ts.butterworth_filter(y, (6, 32), 4),
    "Hamilton filter": lambda y, _: ts.hamilton_filter(y, 8, 4),
}
TASKS |= {name: (100_000, 1, noise, call) for name, call in LONG_SERIES.items()}

MILLION = """
import time, tslearn as ts
start, process = time.process_time(), ts.ARMA([0.5])
cov = ts.HAC(lags=4)
test = lambda reps, rng: ts.mean_test(process.simulate(200, reps, rng), cov=cov)
result = ts.monte_carlo(test, 1_000_000, rng=0, progress=False)
print(time.process_time() - start, result.value.item(), result.se.item(), ts.exact_size(process, 200, cov))
"""
IMPORT = "import time\nimport {}\nprint(time.process_time())"
# Linux alone: ru_maxrss would include the peak of the parent process.
PEAK = "\nprint(*[line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')])"


def cost(make, call, n, reps):
    """CPU seconds, and the peak of allocated bytes beyond the data."""
    data = make(n, reps)
    tracemalloc.start()
    call(data, reps)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([cpu_seconds(lambda: call(data, reps), rounds=2)[0], peak])


def in_new_process(code):
    done = subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True, check=True)
    return [float(word) for word in done.stdout.split()]


def growth():
    """Print the table of growth, and yield what grows too fast."""
    print("| Task | T | Replications | 10 × T: ms, MB | Growth in time, memory | At 10 × replications |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, (n, reps, make, call) in TASKS.items():
        usual, longer = cost(make, call, n, reps), cost(make, call, 10 * n, reps)
        factors = [longer / usual] + ([cost(make, call, n, 10 * reps) / usual] if reps > 1 else [])
        cells = [f"{time:.1f}, {memory:.1f}" for time, memory in factors] + [""] * (reps == 1)
        size = f"{1000 * longer[0]:.0f}, {longer[1] / 1e6:.0f}"
        print(f"| {name} | {n:,} | {reps:,} | {size} | {' | '.join(cells)} |", flush=True)
        if (np.array(factors) > [MOST_TIME, MOST_MEMORY_FOR.get(name, MOST_MEMORY)]).any():
            yield f"growth of {name}"


def million():
    """Print the cost of a million replications, and yield what is amiss."""
    seconds, rate, se, exact, *peak = in_new_process(MILLION + PEAK * (sys.platform == "linux"))
    memory = f"{peak[0] * 1024 / 1e6:.0f} MB at the peak" if peak else "memory measured on Linux only"
    print(f"- A million replications of the HAC test, T = 200: {seconds:.1f} s, {memory} (limit {MOST_MB}).")
    print(f"  They reject at the rate {rate:.4f} ({se:.4f}); the exact size is {exact:.4f}.")
    if peak and peak[0] * 1024 / 1e6 > MOST_MB:
        yield "memory of a million replications"
    if abs(rate - exact) > 4 * se:
        yield "rejection rate of a million replications"


def imports():
    modules = "tslearn", "numpy, pandas, scipy.special, scipy.linalg"
    ours, floor = np.min([[in_new_process(IMPORT.format(m))[0] for m in modules] for _ in range(2)], axis=0)
    print(f"- `import tslearn`: {ours:.2f} s, against {floor:.2f} s for `import {modules[1]}`.")
