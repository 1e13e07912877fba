"""The test over channels and time finds a planted wave, whatever the recordings' rates and channels."""

import numpy as np
import pandas as pd
import pytest

from hypnoflow.core.notes import Notes
from hypnoflow.evoked.findings.responses import load_responses, response_tables, save_responses
from hypnoflow.evoked.plan.result_names import RESPONSE_TEST
from hypnoflow.evoked.plan.settings import ResponseTestSettings
from hypnoflow.study.contrasts import Contrast

SETTINGS = ResponseTestSettings(window=(0.05, 0.4))


def tables_of(folder, n_subjects, settings=SETTINGS):
    """At Cz a deviant adds 20 µV from 0.1 to 0.15 s, and then takes as much until 0.2 s.

    Subject 0 is sampled twice as fast. Subject 1 has another order of channels, with Oz for Pz.
    """
    rng, rows, files = np.random.default_rng(0), [], {}
    for subject in range(n_subjects):
        names = ["Oz", "Cz", "Fz"] if subject == 1 else ["Fz", "Pz", "Cz"]
        times_s = np.arange(-20, 100, 1 if subject == 0 else 2) / 200
        for condition in ("standard", "deviant"):
            wave_uv = 20 * np.select([times_s < 0.1, times_s < 0.15, times_s < 0.2], [0, 1, -1])
            evoked_uv = rng.normal(size=(3, len(times_s)))
            evoked_uv[names.index("Cz")] += wave_uv * (condition == "deviant")
            recording = f"{subject}-{condition}"
            files[recording] = folder / f"{recording}.npz"
            np.savez(files[recording], times_s=times_s, evoked_uv=evoked_uv)
            rows += [(recording, str(subject), condition, name) for name in names]
    channels, notes = pd.DataFrame(rows, columns=["recording", "subject", "condition", "channel"]), Notes()
    save_responses(folder / "responses", channels, files, settings and settings.window)
    recordings = channels.drop_duplicates("recording").iloc[::-1]
    contrasts = {"mismatch": Contrast(levels=("standard", "deviant"))}
    tables = response_tables(recordings, load_responses(folder / "responses"), contrasts, settings, 0, notes)
    return tables["response_tests"], tables["response_differences"], notes


def test_a_planted_wave_gives_its_two_stretches(tmp_path):
    tests, samples, notes = tables_of(tmp_path, 10)
    found = tests[tests["p"] < 0.05]
    assert found[["channel", "start_s", "stop_s"]].to_numpy().tolist() == [
        ["Cz", 0.1, 0.14],
        ["Cz", 0.15, 0.19],
    ]
    assert found["estimate"].tolist() == pytest.approx([20, -20], abs=1)
    assert set(found["control"]) == {"channels and times"}
    assert tests.groupby("channel")["n"].max().to_dict() == {"Cz": 10, "Fz": 10, "Pz": 9}
    assert tests.loc[tests["channel"] != "Cz", "start_s"].isna().all()
    assert samples["time_s"].unique() == pytest.approx(np.arange(5, 41) / 100)
    same = samples.merge(tests, on=["channel", "time_s"])
    assert same["p_x"].tolist() == same["p_y"].tolist()
    assert same["estimate_x"].tolist() == pytest.approx(same["estimate_y"].tolist())
    assert not notes.unavailable


@pytest.mark.parametrize(
    ("n_subjects", "settings", "words"),
    [
        (1, SETTINGS, "several subjects"),
        (3, None, "switched off"),
        (3, ResponseTestSettings(window=(2, 3)), "within 2 to 3 s"),
    ],
)
def test_a_test_that_cannot_be_made_says_why(tmp_path, n_subjects, settings, words):
    _, samples, notes = tables_of(tmp_path, n_subjects, settings)
    assert samples.empty
    assert words in notes.unavailable[RESPONSE_TEST]
