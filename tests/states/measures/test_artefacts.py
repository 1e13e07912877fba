import mne
import numpy as np
import pandas as pd
import pytest

from hypnoflow.core.notes import Notes
from hypnoflow.io.events import Event
from hypnoflow.io.signal import Signal
from hypnoflow.states.measures.artefacts import flag_unmarked_artefacts, lost_by_cause


def test_each_window_of_a_condition_is_counted_once_under_its_longest_cause():
    left_out = ["bad span", "", "bad span", "bad span", "dropout", ""]
    windows = pd.DataFrame({"time_s": np.arange(5, 60, 10), "left_out": left_out})
    events = [Event(1, 1, "bad_blink"), Event(3, 4, "bad_muscle"), Event(15, 1, "stim")]
    events += [Event(28, 3, "bad_cautery"), Event(33, 2, "bad_jump")]
    table = lost_by_cause(windows, 10, events, np.array(["awake"] * 2 + ["deep"] * 4))
    assert table.to_numpy().tolist() == [
        ["awake", "bad_muscle", 1, 0.5],
        ["awake", "none", 1, 0.5],
        *(["deep", cause, 1, 0.25] for cause in ("bad_cautery", "bad_jump", "dropout", "none")),
    ]


@pytest.mark.parametrize(
    ("n_artefacts", "is_marked", "is_searched", "expected"),
    [(5, False, False, ["25%"]), (1, False, False, []), (5, True, False, []), (5, False, True, [])],
)
def test_many_artefacts_flag_a_recording_unless_they_were_dealt_with(
    rng, n_artefacts, is_marked, is_searched, expected
):
    trace_uv, onsets_s = rng.normal(0, 10, 60_000), 10 + 90 * np.arange(n_artefacts)
    for onset_s in onsets_s:
        trace_uv[100 * onset_s : 100 * onset_s + 200] *= 20
    raw = mne.io.RawArray([1e-6 * trace_uv], mne.create_info(["EEG"], 100, "eeg"), verbose="ERROR")
    events, notes = [Event(onset_s, 2, "bad") for onset_s in onsets_s if is_marked], Notes()
    signal = Signal("continuous", raw, is_searched=is_searched)
    flag_unmarked_artefacts(signal, ["EEG"], (0, 600), events, notes)
    assert [notice.split()[0] for notice in notes.notices] == expected
