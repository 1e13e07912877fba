import numpy as np
import pandas as pd

from hypnoflow.burst.findings.inference import dose_runs, run_tests
from hypnoflow.burst.plan.settings import DoseSettings


def test_only_subjects_who_have_every_dose_and_burst_at_the_highest_are_compared():
    bursts = {"fits": [False, True], "early": [True, True], "never": [False, False], "partial": [False]}
    rows = [
        (subject, dose, one)
        for subject, own in bursts.items()
        for dose, one in zip(("Low", "high"), own, strict=False)
    ]
    runs = pd.DataFrame(rows, columns=["subject", "condition", "selected"]).assign(eeg_state=None)
    found = dose_runs(runs, DoseSettings(levels=("low", "high")))
    assert found[["subject", "level"]].to_numpy().tolist() == [["fits", "low"], ["fits", "high"]]


def test_many_runs_of_few_subjects_prove_nothing(rng):
    runs = pd.DataFrame({"subject": np.repeat(list("abcd"), 20), "sd_a": rng.normal(2, 0.1, 80), "sd_b": 1})
    runs = runs.assign(
        selected=runs["subject"] < "c", **dict.fromkeys(["eeg_r", "eeg_peak_r", "eeg_lag_s", "map_r"], np.nan)
    )
    runs["eeg_state"] = np.where(runs["selected"], "burst-suppression", "continuous")
    by_run = run_tests(runs, ("a", "b")).query("unit == 'run'")
    assert by_run["question"].tolist() == ["separation", "sd_a_less_b"]
    assert (by_run["p_paper"] < 1e-5).all()
    assert (by_run["p"] > 0.3).all()
