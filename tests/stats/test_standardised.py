import numpy as np
import pingouin
import pytest

from hypnoflow.stats.standardised import standardised_difference


@pytest.mark.parametrize("paired", [False, True])
def test_the_estimate_is_cohens_d(rng, paired):
    first, second = rng.normal([[0], [1]], [[1], [2]], (2, 9))
    expected = pingouin.compute_effsize(second, first, paired=paired, eftype="cohen")
    assert standardised_difference(first, second, paired=paired)[0] == pytest.approx(expected)


@pytest.mark.parametrize("true", [0, 2])
@pytest.mark.parametrize("paired", [False, True])
def test_the_interval_holds_the_truth_nineteen_times_in_twenty(rng, paired, true):
    draws = rng.multivariate_normal([0, true], [[1, 0.7 * paired], [0.7 * paired, 1]], (1500, 8))
    _, low, high = np.transpose([standardised_difference(*one.T, paired=paired) for one in draws])
    assert np.mean((low < true) & (true < high)) == pytest.approx(0.95, abs=0.025)
