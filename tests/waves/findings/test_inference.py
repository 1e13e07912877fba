import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hypnoflow.study.contrasts import Contrast
from hypnoflow.waves.findings.averages import nuclei_tests
from hypnoflow.waves.findings.counts import CONTROL_COLUMNS
from hypnoflow.waves.findings.inference import arousal_tests, dip_excess_tests, each_band_by_subject
from hypnoflow.waves.findings.principal_profile import component_of
from hypnoflow.waves.plan.settings import FitSettings, SummarySettings


def test_the_arousal_test_counts_subjects_and_not_their_runs():
    runs = pd.DataFrame(
        {"subject": np.repeat(list("abcd"), 10), "condition": np.repeat(["awake", "asleep"], 20)}
    )
    runs = runs.assign(n_forward=10, n_backward=np.repeat([8, 9, 1, 2], 10), duration_s=600, third=None)
    tests = arousal_tests(runs, {"c": Contrast(levels=("awake", "asleep"))}, True, 1000, 0)
    row = tests.set_index(["contrast", "measure"]).loc["c", "ratio"]
    assert row["p"] == pytest.approx(1 / 3)
    assert row["p_paper"] < 0.01


@pytest.mark.parametrize("one_is_bimodal", [False, True])
def test_two_modes_must_beat_each_control(rng, one_is_bimodal):
    def modes():
        return rng.choice([-0.8, 0.8], 400) + rng.normal(0, 0.05, 400)

    segments = pd.DataFrame(rng.normal(0, 0.3, (400, len(CONTROL_COLUMNS))), columns=CONTROL_COLUMNS)
    segments = segments.assign(subject=np.arange(400) % 8, r=modes())
    if one_is_bimodal:
        segments["r_rotated"] = modes()
    *_, each = dip_excess_tests(segments)
    assert (each["p"] < 0.05) != one_is_bimodal


def test_a_nucleus_that_only_follows_the_global_signal_has_no_dip_of_its_own(rng):
    sums = pd.DataFrame(
        {"subject": range(8), "direction": "forward", "structure": "dorsal_raphe", "lag_s": -5}
    )
    sums = sums.assign(n=10, total=rng.normal(-8, 1, 8), residual=np.linspace(-1, 1, 8))
    row = next(nuclei_tests(sums, SummarySettings(), has_reference=True))
    assert row["p_paper"] < 0.01 < 0.5 < row["p"]


@pytest.mark.parametrize(("late", "is_found"), [(-1, False), (0, True)])
def test_nuclei_that_dip_on_both_flanks_of_a_wave_do_not_dip_early(late, is_found):
    sums = pd.DataFrame(
        {"subject": np.repeat(range(8), 2), "lag_s": [-5, 5] * 8, "residual": [-1.0, late] * 8}
    )
    sums["residual"] += 0.1 * np.repeat([1, -1] * 4, 2) * np.sign(sums["lag_s"])
    sums = sums.assign(direction="forward", structure="dorsal_raphe", n=1, total=sums["residual"])
    assert (next(nuclei_tests(sums, SummarySettings(), has_reference=True))["p"] < 0.05) == is_found


def test_each_subject_may_have_its_own_component():
    settings = FitSettings(component={"george": 2})
    assert component_of("george", settings) == component_of("chibi", settings) + 1


def test_each_band_is_held_against_the_main_one_over_subjects(rng):
    r = rng.uniform(0.1, 0.5, (7, 3, 3)) + np.array([0.4, 0, 0.4])
    keys = pd.MultiIndex.from_product(
        [range(7), range(3), ["gamma", "delta", "beta"]], names=["subject", "run", "band"]
    )
    runs = pd.DataFrame({"run_reference_r": r.ravel()}, keys).reset_index()
    runs["recording"] = 3 * runs["subject"] + runs["run"]
    for band, test in enumerate(each_band_by_subject(runs, "gamma", ["delta", "beta"]), start=1):
        differences = r[..., 0] - r[..., band]
        assert (test.n, test.p) == (7, pytest.approx(stats.wilcoxon(differences.mean(axis=1)).pvalue))
        assert test.p_paper == pytest.approx(stats.ttest_1samp(differences.ravel(), 0).pvalue)
    assert (test["about"], test.p > 0.05) == ("beta", True)
