"""Recordings that are too short, lack a channel, or never lead to waking."""

import mne
import numpy as np
import pytest
from scipy import signal

from hypnoflow.io.tables import read_table
from tests.studies import snakemake, write_sheet, write_study


def save(path, duration_s, pole, channels=("A", "B")):
    volts = signal.lfilter([1e-5], [1, -pole], np.random.default_rng(0).normal(size=(2, 100 * duration_s)))
    mne.io.RawArray(volts, mne.create_info(list(channels), 100, "eeg"), verbose="ERROR").save(path)
    return path.name


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("states")
    rows = [
        {"subject": "fine", "dose": 2, "path": save(folder / "deep_raw.fif", 100, 0.6)},
        {"subject": "fine", "dose": 0, "path": save(folder / "light_raw.fif", 100, 0, "ba")},
        {"subject": "short", "dose": 2, "path": save(folder / "short_raw.fif", 5, 0)},
        {"subject": "other", "dose": 2, "path": save(folder / "other_raw.fif", 100, 0, "AC")},
    ]
    settings = {"channels": ["A", "B"], "window": 10, "k": 2, "walk": None}
    dataset = {
        "recordings": write_sheet(folder / "sheet.tsv", rows),
        "analyses": "states",
        "states": settings,
    }
    snakemake(write_study(folder, mine=dataset), "mine/claims.tsv")
    return folder / "results/mine"


def test_unusable_recordings_are_listed(results):
    reasons = read_table(results / "exclusions.tsv").set_index("subject")["reason"]
    assert reasons.index.tolist() == ["short", "other"]
    assert "less than one window" in reasons["short"]
    assert "no channel 'B'" in reasons["other"]


def test_no_transition_spans_two_files_so_the_awake_state_is_out_of_reach(results):
    assert read_table(results / "states/tables/transitions.tsv")["count"].tolist() == [90, 0, 0, 90]
    assert read_table(results / "states/tables/states.tsv")["centrality"].isna().all()
    assert read_table(results / "notes.tsv")["reason"].str.contains("no edge leads to the awake state").any()
