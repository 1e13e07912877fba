from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from hypnoflow.states.findings.validation import dip_table, multimodality_tests, rotation_test
from hypnoflow.states.plan.settings import StatisticsSettings


@pytest.mark.parametrize(
    ("gaps", "in_each", "in_cohort"),
    [([6, 6, 6], True, True), ([6, 6, 0], False, True), ([0, 0, 0], False, False)],
)
def test_modes_in_every_subject_and_in_the_cohort(rng, gaps, in_each, in_cohort):
    values = [rng.normal(size=200) + gap * (np.arange(200) % 2) for gap in gaps]
    names = np.repeat(["a", "b", "c"], 200)
    windows = pd.DataFrame({"subject": names, "recording": names, "pc2": np.ravel(values), "left_out": None})
    dips = dip_table(windows, SimpleNamespace(window_s=1, step_s=1), StatisticsSettings(), 0)
    assert [row["p"] < 0.05 for row in multimodality_tests(dips)] == [in_each, in_cohort]


@pytest.mark.parametrize("is_shared", [True, False])
def test_subjects_agree_only_if_their_states_lie_alike(rng, is_shared):
    shared = rng.normal(0, 10, (5, 3))
    centroids = {subject: shared if is_shared else rng.normal(0, 10, (5, 3)) for subject in "abcde"}
    points = {
        subject: np.repeat(own, 20, 0) + rng.normal(size=(100, 3)) for subject, own in centroids.items()
    }
    assert (rotation_test(points, centroids, 99, rng)["p"] < 0.05) == is_shared
