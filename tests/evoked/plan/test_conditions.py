"""Marker codes give conditions, each with its own trials, and contrasts can name them."""

import mne
import numpy as np
import pytest

from hypnoflow.core.errors import ExcludedError, InputError
from hypnoflow.core.notes import Adapter
from hypnoflow.evoked.measures.preprocessing import clean_trials
from hypnoflow.evoked.plan.conditions import CROSSED, with_event_contrasts
from hypnoflow.evoked.plan.selection import read_stimuli, selection_of
from hypnoflow.evoked.plan.trials import plan_trials
from hypnoflow.io.events import Event
from hypnoflow.io.signal import Signal
from hypnoflow.study.load import load_study
from hypnoflow.workflow.registry import analyses
from tests.studies import write_sheet, write_study

CODES = "112113" * 4
ONSETS_S = 2.0 * np.arange(1, 25)
INFO = mne.create_info(2, 100.0, "eeg")
PLAIN = dict.fromkeys(("artifact_window", "bandpass", "reference", "reject_sd", "noisy_z"))


def loaded(folder, rows=({},), contrasts=None, **evoked):
    sheet = write_sheet(folder / "sheet.tsv", [{"subject": "s", "path": "s_raw.fif"} | row for row in rows])
    evoked = PLAIN | {"conditions": {"standard": 1, "deviant": [2, 3]}, "min_trials": 2} | evoked
    dataset = {"recordings": sheet, "analyses": ["evoked"], "evoked": evoked, "contrasts": contrasts or {}}
    return load_study(write_study(folder, d=dataset), analyses(), {}).datasets["d"]


def signal_of(kind="continuous", codes=CODES):
    """Each stimulus is answered by as many µV as its code says, 0.1 s later."""
    volts = np.random.default_rng(0).normal(0, 1e-9, (2, 5000))
    volts[:, (100 * ONSETS_S).astype(int) + 10] += 1e-6 * np.array(list(codes), dtype=float)
    if kind == "continuous":
        events = [Event(onset_s, 0, code) for onset_s, code in zip(ONSETS_S, codes, strict=True)]
        return Signal(kind, mne.io.RawArray(volts, INFO, verbose="ERROR"), events)
    trials = volts[:, 100:4900].reshape(2, 24, 200).swapaxes(0, 1)
    events = [Event(number, 0, code) for number, code in enumerate(codes)]
    return Signal(kind, mne.EpochsArray(trials, INFO, tmin=-1, verbose="ERROR"), events)


def answers_uv(dataset, signal):
    settings, found = dataset.blocks["evoked"].settings, []
    for row in dataset.recordings_for("evoked"):
        selection, adapter = selection_of(row, False, settings.conditions), Adapter("evoked")
        table = read_stimuli(row.events, settings, adapter, selection.part)
        plan = plan_trials(signal, table, selection, settings, adapter)
        assert plan.settings.epoch[1] <= 1  # the stimuli of the other condition count for the gap
        found.append(clean_trials(signal, plan, selection, adapter).eeg_uv[:, 0].max(axis=1).round().tolist())
    return found


@pytest.mark.parametrize("kind", ["continuous", "epochs"])
def test_each_condition_has_the_trials_of_its_codes(tmp_path, kind):
    dataset = loaded(tmp_path)
    assert [row.condition for row in dataset.recordings_for("evoked")] == ["standard", "deviant"]
    assert answers_uv(dataset, signal_of(kind)) == [[1] * 16, [2, 3] * 4]
    assert dataset.contrasts["deviant-vs-standard"].levels == ("standard", "deviant")
    assert "conditions standard (1) and deviant (2, 3)" in dataset.blocks["evoked"].methods.text


def test_sites_are_split_by_condition_too(tmp_path):
    cells = zip(ONSETS_S, CODES, "A" * 6 + "B" * 18, strict=True)
    events = [{"onset": onset_s, "value": code, "site": site} for onset_s, code, site in cells]
    dataset = loaded(tmp_path, [{"events": write_sheet(tmp_path / "events.tsv", events)}])
    assert answers_uv(dataset, signal_of()) == [[1] * 4, [2, 3], [1] * 12, [2, 3] * 3]
    assert {row.part_of for row in dataset.recordings_for("evoked")} == {dataset.rows[0].id}


def test_a_file_without_the_codes_of_a_condition_is_excluded_from_that_one(tmp_path):
    with pytest.raises(ExcludedError, match="no event '2, 3'"):
        answers_uv(loaded(tmp_path), signal_of(codes="1" * 24))


def test_beside_the_sheets_conditions_each_contrast_is_also_made_within_the_other_kind(tmp_path):
    own = {"mismatch": {"levels": ["Standard", "deviant"]}, "drug": {"levels": ["awake", "drug"]}}
    dataset = loaded(tmp_path, [{"condition": "awake"}, {"condition": "drug"}], own)
    made = with_event_contrasts(dataset.contrasts, ["standard", "deviant"], dataset.recordings_for("evoked"))
    assert {name: (one.column, *one.levels) for name, one in made.items()} == {
        "mismatch": ("event_condition", "standard", "deviant"),
        "drug": ("condition", "awake", "drug"),
        "mismatch in awake": (CROSSED, "awake/standard", "awake/deviant"),
        "mismatch in drug": (CROSSED, "drug/standard", "drug/deviant"),
        "drug in standard": (CROSSED, "awake/standard", "drug/standard"),
        "drug in deviant": (CROSSED, "awake/deviant", "drug/deviant"),
    }


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"event": "1"}, "remove evoked.event"),
        ({"by": "condition"}, "evoked.by gives conditions too"),
        ({"conditions": {"a": [1, 2], "b": 2}}, "'2' stands in two conditions"),
        ({"conditions": {"a": 1, "A": 2}}, "a name of its own"),
        ({"contrasts": {"c": {"levels": ["standard", "deviamt"]}}}, "deviant"),
    ],
)
def test_contradictions_are_refused(tmp_path, settings, words):
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, **settings)
