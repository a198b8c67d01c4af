import numpy as np
import pytest
from scipy import special

import tslearn as ts
from tslearn.explore.gallery.switching import chances, one_observation, regime_probabilities


def test_evidence_adds_to_the_log_odds():
    assert one_observation()[-1].value == pytest.approx(special.expit(special.logit(0.1) + 2))


def test_a_wide_regime_claims_both_tails():
    updated = one_observation(spread=3)[1].marks[1].y
    assert min(updated[0], updated[-1]) > 0.99


def test_other_dates_help_only_if_regimes_persist():
    alone, filtered, smoothed = (readout.value for readout in regime_probabilities(stay=0.5)[2:])
    assert filtered == smoothed == pytest.approx(alone, abs=0.015)
    alone, filtered, smoothed = (readout.value for readout in regime_probabilities(stay=0.95)[2:])
    assert alone > filtered > smoothed


@pytest.mark.parametrize(("gap", "stay"), [(0.25, 0.7), (4, 0.98)])
def test_the_odds_are_hamiltons_filter_and_kims_smoother(gap, stay):
    model = ts.MarkovSwitching([-gap / 2, gap / 2], 1, [[stay, 1 - stay], [1 - stay, stay]])
    y = model.simulate(50, rng=0)[0]
    np.testing.assert_allclose(chances(y, gap, stay), [model.filter(y)[:, 1], model.smooth(y)[:, 1]])
