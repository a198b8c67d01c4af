import numpy as np
import pytest

from tslearn.explore.gallery.front import first_look


@pytest.mark.parametrize(("phi", "n"), [(0.0, 400), (0.7, 200), (0.95, 50)])
def test_the_histogram_puts_the_exact_rejection_rate_beyond_the_dashed_lines(phi, n):
    _, statistics, _, rate = first_look(phi=phi, n=n)
    draws = statistics.marks[0].draws
    error = np.sqrt(rate.value * (1 - rate.value) / len(draws))
    assert np.mean(np.abs(draws) > 1.96) == pytest.approx(rate.value, abs=4 * error)


def test_it_opens_on_the_example_of_the_readme():
    assert first_look()[-1].value == pytest.approx(0.166, abs=5e-4)
