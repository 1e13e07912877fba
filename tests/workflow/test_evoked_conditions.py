"""Conditions from markers, crossed with those of the sheet, from the raw files to the group's tests."""

import mne
import pytest

from hypnoflow.io.tables import read_table
from tests.studies import snakemake, write_sheet, write_study

pytestmark = pytest.mark.slow
MISMATCH_UV = {"awake": 30, "drug": 0}


def write_oddball(file, mismatch_uv, rng):
    """Every third stimulus has the code 2, and adds a wave at Cz from 0.2 to 0.3 s."""
    values = rng.normal(0, 1e-6, (3, 4000)) * [[1], [1], [0]]
    for number, first in enumerate(range(200, 3800, 200)):
        is_deviant = number % 3 == 2
        values[2, first] = 1 + is_deviant
        values[1, first + 20 : first + 30] += 1e-6 * mismatch_uv * is_deviant
    info = mne.create_info(["Fz", "Cz", "STI"], 100, ["eeg", "eeg", "stim"])
    mne.io.RawArray(values, info, verbose="ERROR").save(file, verbose="ERROR")
    return file


def test_a_mismatch_is_measured_in_the_condition_that_has_it(tmp_path, rng):
    rows = [
        {
            "subject": subject,
            "condition": name,
            "path": write_oddball(tmp_path / f"{subject}{name}_raw.fif", size_uv, rng),
        }
        for subject in "ab"
        for name, size_uv in MISMATCH_UV.items()
    ]
    evoked = dict.fromkeys(("artifact_window", "bandpass", "reference", "ispc", "noisy_z", "reject_sd"))
    evoked |= {"conditions": {"standard": 1, "deviant": 2}, "equalise_trials": True, "n_resamples": 200}
    evoked |= {"wavelets": {"step_hz": 10, "n_surrogates": 100}, "pcist": {"sliding": None}}
    dataset = {"recordings": write_sheet(tmp_path / "sheet.tsv", rows), "analyses": ["evoked"]}
    dataset |= {"evoked": evoked, "contrasts": {"mismatch": {"levels": ["standard", "deviant"]}}}
    snakemake(write_study(tmp_path, d=dataset), "d/evoked/tables/contrasts.tsv")

    tables = tmp_path / "results/d/evoked/tables"
    assert read_table(tables / "recordings.tsv")["n_trials"].tolist() == [6] * 8
    at_peak = read_table(tables / "response_differences.tsv").query("channel == 'Cz' and time_s == 0.25")
    expected = {"mismatch": 15, "mismatch in awake": 30, "mismatch in drug": 0}
    assert at_peak.set_index("contrast")["estimate"].to_dict() == pytest.approx(expected, abs=1.5)
    assert set(read_table(tables / "contrasts.tsv")["contrast"]) == set(expected)
    assert set(read_table(tables / "response_tests.tsv")["reason"]) == {"too few subjects to reach p < 0.05"}
