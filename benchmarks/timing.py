"""CPU time of rival calls, taken in turn so that a change in the machine's load falls on all of them."""

import time

import numpy as np

SHORTEST_BATCH, LONG = 0.05, 3.0  # seconds


def _batch(call):
    start, count = time.process_time(), 0
    while (elapsed := time.process_time() - start) < SHORTEST_BATCH:
        call()
        count += 1
    return elapsed / count


def cpu_seconds(*calls, rounds=3):
    """For each call, its least time over the rounds. A long call is timed once."""
    least = np.array([_batch(call) for call in calls])
    for _ in range(rounds - 1):
        least = np.minimum(
            least, [_batch(call) if t < LONG else t for call, t in zip(calls, least, strict=True)]
        )
    return least
