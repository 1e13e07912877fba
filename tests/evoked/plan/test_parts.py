"""Each value of an events column becomes a recording, with its own trials and channels."""

from dataclasses import replace

import mne
import numpy as np
import pytest

from hypnoflow.core.errors import ExcludedError, InputError
from hypnoflow.core.notes import Adapter
from hypnoflow.evoked.measures.preprocessing import clean_trials
from hypnoflow.evoked.plan.intensity_series import series_ids
from hypnoflow.evoked.plan.selection import naming_part, read_stimuli, selection_of, with_sites
from hypnoflow.evoked.plan.trials import plan_trials
from hypnoflow.io.signal import Signal
from hypnoflow.study.load import load_study
from hypnoflow.workflow.registry import analyses
from tests.studies import write_sheet, write_study

SITES = ["A1-A2"] * 12 + ["A5-A6"] * 12
ONSETS_S = 4.0 * np.arange(1, 25)


def loaded(folder, events, sheet=None, contrasts=None, **evoked):
    events = {"onset": ONSETS_S, "trial_type": ["stim"] * 24} | events
    rows = [dict(zip(events, cells, strict=True)) for cells in zip(*events.values(), strict=True)]
    row = {"subject": "s", "path": "s_raw.fif", "events": write_sheet(folder / "events.tsv", rows)}
    dataset = {"recordings": write_sheet(folder / "sheet.tsv", [row | (sheet or {})]), "evoked": evoked}
    dataset |= {"analyses": ["evoked", "states"], "contrasts": contrasts or {}}
    return load_study(write_study(folder, d=dataset), analyses(), {}).datasets["d"]


def cleaned(dataset, volts, index=0):
    row, settings = dataset.recordings_for("evoked")[index], dataset.blocks["evoked"].settings
    info = mne.create_info([f"A{number}" for number in range(1, 7)], 500.0, "seeg")
    signal, adapter = (
        Signal("continuous", mne.io.RawArray(volts.copy(), info, verbose="ERROR")),
        Adapter("evoked"),
    )
    selection = with_sites(selection_of(row, False), row.events, settings)
    with naming_part(row.part):
        table = read_stimuli(row.events, settings, adapter, row.part)
        plan = plan_trials(signal, table, selection, settings, adapter)
    return clean_trials(signal, plan, selection, adapter), " | ".join(adapter.notes.notices)


@pytest.fixture
def volts(rng):
    return rng.normal(0, 1e-5, (6, 52_000))


def test_sites_split_a_file_for_evoked_alone(tmp_path):
    dataset = loaded(tmp_path, {"site": SITES}, contrasts={"sites": {"column": "site"}})
    parts = dataset.recordings_for("evoked")
    assert [one.labels["site"] for one in parts] == ["A1-A2", "A5-A6"]
    assert len({one.id for one in [*parts, *dataset.rows]}) == 3
    assert dataset.recordings_for("states") == dataset.rows
    assert dataset.contrasts["sites"].levels == ("A1-A2", "A5-A6")


def test_a_file_with_one_site_keeps_its_id_and_its_channels(tmp_path, volts):
    dataset = loaded(tmp_path, {"site": ["A1-A2"] * 24})
    assert [one.id for one in dataset.recordings_for("evoked")] == [dataset.rows[0].id]
    trials, notices = cleaned(dataset, volts)
    assert len(trials.channels) == 6
    assert "stimulated channels are kept: A1, A2" in notices


def test_a_site_in_the_sheet_is_left_out_on_request(tmp_path, volts):
    trials, _ = cleaned(loaded(tmp_path, {}, {"site": "A2-A3"}, drop_stimulated=True), volts)
    assert trials.channels == ["A1", "A4", "A5", "A6"]


def test_only_the_stimuli_in_a_rows_span_count(tmp_path):
    (row,) = loaded(tmp_path, {"site": SITES}, {"start": 50}).recordings_for("evoked")
    assert (row.labels["site"], row.part) == ("A5-A6", {})


def test_each_site_has_its_own_response_without_its_contacts(tmp_path, volts):
    for onset_s, size_v in zip(ONSETS_S, np.repeat([1e-4, -1e-4], 12), strict=True):
        volts[2, int(onset_s * 500) + 25 : int(onset_s * 500) + 50] += size_v
    dataset = loaded(tmp_path, {"site": SITES}, {"bads": "A1"}, reference=None, bandpass=None, reject_sd=None)
    (first, _), (second, _) = (cleaned(dataset, volts, index) for index in (0, 1))
    assert (first.channels, first.facts.bad_channels) == (["A3", "A4", "A5", "A6"], [])
    assert (second.channels, second.facts.bad_channels) == (["A2", "A3", "A4"], ["A1"])
    during = (first.times_s > 0.051) & (first.times_s < 0.099)
    sizes_uv = [one.eeg_uv[:, one.channels.index("A3"), during].mean() for one in (first, second)]
    assert sizes_uv == pytest.approx([100, -100], abs=3)
    assert [(len(one.eeg_uv), one.facts.n_rejected) for one in (first, second)] == [(12, 0), (12, 0)]


def test_the_parts_hold_the_trials_of_the_whole_file(tmp_path, volts):
    options = {"drop_stimulated": False, "reject_sd": None, "line_hz": 50}
    whole, notices = cleaned(loaded(tmp_path, {"site": SITES}, by=None, **options), volts)
    assert "differ in site (A1-A2, A5-A6) and are pooled" in notices
    dataset = loaded(tmp_path, {"site": SITES}, **options)
    parts = [cleaned(dataset, volts, index) for index in (0, 1)]
    np.testing.assert_allclose(np.concatenate([one.eeg_uv for one, _ in parts]), whole.eeg_uv, atol=1e-6)
    assert "pooled" not in parts[0][1]


def test_the_stimuli_of_another_site_set_the_gap_and_are_bridged(tmp_path, volts):
    dataset, spoilt = loaded(tmp_path, {"site": ["A1-A2", "A5-A6"] * 12}, pulse_events="none"), volts.copy()
    spoilt[2, (ONSETS_S * 500).astype(int)] += 5e-3
    trials, _ = cleaned(dataset, spoilt)
    assert trials.facts.limits.epoch_s == (-2, 2)
    np.testing.assert_allclose(trials.eeg_uv, cleaned(dataset, volts)[0].eeg_uv, atol=1e-6)


def test_an_exclusion_names_the_site_and_stimuli_without_one_stay_apart(tmp_path, volts):
    dataset = loaded(tmp_path, {"site": ["A1-A2"] * 21 + [""] * 3})
    with pytest.raises(ExcludedError, match=r"^site n/a: 3 trials are usable"):
        cleaned(dataset, volts, 1)


def test_intensities_form_a_series_within_a_site(tmp_path):
    events = {"site": SITES, "intensity": [1, "1.0", 2] * 4 + [3] * 12}
    parts = loaded(tmp_path, events, by=["site", "intensity"]).recordings_for("evoked")
    assert [one.labels["intensity"] for one in parts] == ["1", "2", "3"]
    assert series_ids(parts, "intensity") == {one.id for one in parts[:2]}
    in_words = [replace(one, part={"intensity": word}) for one, word in zip(parts, "abc", strict=True)]
    assert series_ids(in_words, "intensity") == set()


def test_events_may_give_the_conditions(tmp_path):
    dataset = loaded(tmp_path, {"condition": ["sham", "real"] * 12}, by="condition")
    assert [one.condition for one in dataset.recordings_for("evoked")] == ["sham", "real"]
    assert list(dataset.contrasts) == ["real-vs-sham"]


def test_the_default_gives_way_to_a_column_of_the_sheet(tmp_path):
    dataset = loaded(tmp_path, {"site": SITES}, {"site": "Oslo"})
    assert dataset.recordings_for("evoked") == dataset.rows
    assert "the sheet has a column 'site' too" in dataset.notices[0]


@pytest.mark.parametrize(
    ("by", "message"),
    [("sight", "did you mean 'site'"), ("site", "the sheet has a column"), ("channel", "the results have")],
)
def test_a_named_column_that_cannot_split_is_refused(tmp_path, by, message):
    with pytest.raises(InputError, match=f"evoked.by: .*{message}"):
        loaded(tmp_path, {"site": SITES, "channel": SITES}, {"site": "Oslo"}, by=by)
