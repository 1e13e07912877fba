import pandas as pd

from hypnoflow.burst.findings.inference import dose_runs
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
