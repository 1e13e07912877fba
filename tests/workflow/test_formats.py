"""One signal, kept in every format and with labs' faults, gives one result."""

import hashlib

import mne
import numpy as np
import pytest

from hypnoflow.io.tables import read_table
from tests.formats import ONSETS_S, RAW, READ, SAVERS
from tests.studies import snakemake, write_sheet, write_study

ODD_SUBJECTS = ["01", "1", "NA", "sub-01", "a_b c", "Zoë", "<b>=1", "=1+1", "{x}", "$(y)"]


def checksums(folder):
    return {
        file: hashlib.sha256(file.read_bytes()).digest() if file.is_file() else None
        for file in folder.rglob("*")
    }


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    (raw := folder / "raw {it's} $here").mkdir()
    table = [{"onset": onset_s, "trial_type": "stim"} for onset_s in ONSETS_S]
    # One stands twice, and one is too near the start for a trial.
    events = raw / write_sheet(raw / "events.tsv", [*table, table[0], {"onset": 0.1, "trial_type": "stim"}])
    rows = []
    for (name, (save, label)), subject in zip(SAVERS.items(), ODD_SUBJECTS * 2, strict=False):
        (raw / name).mkdir()
        rows.append(
            {"subject": subject, "run": name, "path": save(raw / name), "events": "" if label else events}
        )
    shuffled = RAW.copy().reorder_channels(RAW.ch_names[::-1]).rename_channels(str.upper)
    shuffled.save(raw / "shuffled_raw.fif", verbose="ERROR")
    RAW.copy().set_annotations(mne.Annotations([3], 0, "tone")).save(raw / "other_raw.fif", verbose="ERROR")
    rows += [
        {"subject": "<b>=1", "run": name, "path": raw / f"{name}_raw.fif"} for name in ("shuffled", "other")
    ]

    labels = ["stim", "Comment/stim", "TTL1", "trials", "1"]
    evoked = {"event": labels, "epoch": [-1, 1], "wavelets": {"step_hz": 6, "n_surrogates": 100}}
    dataset = {"recordings": write_sheet(folder / "sheet.tsv", rows), "analyses": "evoked", "read": READ}
    before = checksums(raw)
    for path in [raw, *before]:
        path.chmod(0o555)
    snakemake(write_study(folder, all=dataset | {"evoked": evoked}), "all/claims.tsv")
    for path in [raw, *before]:
        path.chmod(0o755)
    assert checksums(raw) == before
    return folder / "results/all"


def test_every_format_gives_the_same_measures(results):
    table = read_table(results / "evoked/tables/recordings.tsv").set_index("run")
    assert table.index.tolist() == [*SAVERS, "shuffled"]
    assert set(table["n_trials"]) == {7}
    for measure in ("pcist_full", "early_rms_uv", "spectral_exponent"):
        np.testing.assert_allclose(table[measure], table.loc["fif", measure], rtol=0.01)


def test_channels_are_matched_by_name_whatever_their_order_or_case(results):
    table = read_table(results / "evoked/tables/channels.tsv")
    by_run = table.pivot(index="channel", columns="run", values="early_rms_uv")
    assert len(by_run) == 4
    np.testing.assert_allclose(by_run["shuffled"], by_run["fif"], rtol=1e-6)


def test_odd_subjects_stay_apart_and_stay_text(results):
    assert set(read_table(results / "evoked/tables/recordings.tsv")["subject"]) == set(ODD_SUBJECTS)
    assert "\t=" not in (results / "evoked/tables/recordings.tsv").read_text()


def test_a_recording_without_the_event_is_listed_with_its_labels(results):
    (reason,) = read_table(results / "exclusions.tsv")["reason"]
    assert "tone (1)" in reason


def test_an_event_too_near_the_edge_is_counted(results):
    assert (
        read_table(results / "notes.tsv")["reason"]
        .str.contains("too near the start.*1|1.*too near the start")
        .sum()
        == 3
    )
