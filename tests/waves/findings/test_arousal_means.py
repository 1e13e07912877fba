import numpy as np
import pandas as pd
import pytest

from hypnoflow.waves.findings.arousal_means import arousal_means
from hypnoflow.waves.findings.inference import arousal_tests

STATES = ["open", "closed", "sleep"]


@pytest.mark.parametrize("procedure", ["calibrated", "paper"])
def test_each_state_has_the_value_that_its_tests_compare_and_the_usual_error(rng, procedure):
    runs = pd.DataFrame({"subject": np.repeat(list("abcde"), 3), "condition": STATES[::-1] * 5})
    runs = runs.assign(n_forward=rng.integers(1, 20, 15), n_backward=rng.integers(1, 20, 15))
    runs = runs.assign(duration_s=120.0, third=None)
    tests = arousal_tests(runs, {}, True, 1000, 0, procedure, conditions=STATES)
    means = arousal_means(runs, tests, STATES, procedure)
    assert list(means["level"].unique()) == STATES
    means, tests = means.set_index(["measure", "level"]), tests.query("column == 'condition'")
    assert len(tests) == 9
    for test in tests.itertuples():
        assert means.loc[(test.measure, test.second), "value"] == pytest.approx(test.value_second)
    # With runs of one length, the jackknife of a rate is the standard error of its mean.
    expected = (runs["n_forward"] / 2).groupby(runs["condition"]).sem()
    assert means.loc["forward_per_min", "sem"].to_dict() == pytest.approx(expected.to_dict())
