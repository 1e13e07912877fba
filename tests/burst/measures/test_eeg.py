import mne
import numpy as np
import pytest

from hypnoflow.burst.measures.eeg import burst_marks, marked_in_table
from hypnoflow.burst.plan.rows import SheetRow
from hypnoflow.burst.plan.runs import Timeline
from hypnoflow.burst.plan.settings import EegSettings
from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes
from hypnoflow.io.settings import ReadSettings


@pytest.mark.parametrize(("label", "expected"), [("Burst", [0, 1, 0.5, 0]), ("suppression", [1, 0, 0.5, 1])])
def test_either_label_marks_the_bursts_within_volumes(tmp_path, label, expected):
    (tmp_path / "events.tsv").write_text(f"onset\tduration\ttrial_type\n4\t3\t{label}\n")
    timeline = Timeline(2.0, range(1, 5), np.arange(1, 5), np.eye(4), np.eye(4), None)
    marked = marked_in_table(SheetRow(events=tmp_path / "events.tsv"), timeline, EegSettings())
    assert marked.reshape(4, -1).mean(axis=1).tolist() == expected


@pytest.mark.parametrize("dropout", ["zero", "stuck", "faint", "brief", "marked"])
def test_a_dropout_is_neither_burst_nor_suppression(tmp_path, rng, dropout):
    volts = rng.normal(0, 50e-6, (2, 4000))
    volts[:, 400:800] /= 20
    gone = volts[:, 2000:2400]
    if dropout == "brief":
        gone[:, 20:380] = 0
    else:
        gone[:] = {"zero": 0, "stuck": 3e-4, "faint": gone / 1000, "marked": gone / 20}[dropout]
    raw = mne.io.RawArray(volts, mne.create_info(2, 100, "eeg"), verbose="ERROR")
    raw.set_annotations(mne.Annotations(20, 4, "BAD_cable" if dropout == "marked" else "remark"))
    raw.save(tmp_path / "a_raw.fif", verbose="ERROR")
    timeline, notes = Timeline(2.0, range(20), np.arange(20), np.eye(20), np.eye(20), None), Notes()
    marks = burst_marks(SheetRow(eeg=tmp_path / "a_raw.fif"), timeline, EegSettings(), ReadSettings(), notes)
    of_volumes = marks.bursts.reshape(20, -1)[:, 0]
    assert np.flatnonzero(of_volumes == 0).tolist() == [2, 3]
    assert np.flatnonzero(np.isnan(of_volumes)).tolist() == [10, 11]
    assert "drops out" in notes.notices[-1]


def test_the_papers_rule_is_a_fixed_limit_at_the_frontopolar_electrodes(tmp_path):
    wave_uv = np.sin(2 * np.pi * 3 * np.arange(4000) / 100) * np.repeat([15, 13], 2000)  # 112 and 84 µV²
    raw = mne.io.RawArray(
        1e-6 * np.outer([1, 1, 9], wave_uv),
        mne.create_info(["FP1", "Fp2", "Cz"], 100, "eeg"),
        verbose="ERROR",
    )
    raw.save(file := tmp_path / "a_raw.fif", verbose="ERROR")
    timeline = Timeline(2.0, range(20), np.arange(20), np.eye(20), np.eye(20), None)

    def bursts(procedure, bads=()):
        marks = burst_marks(
            SheetRow(eeg=file, bads=bads), timeline, EegSettings(), ReadSettings(), Notes(), procedure
        )
        return marks.bursts[::20].tolist()

    assert bursts("paper") == [True] * 10 + [False] * 10
    assert all(bursts("calibrated"))
    with pytest.raises(UnavailableError, match="none of Fp1"):
        bursts("paper", ("FP1", "Fp2"))


@pytest.mark.parametrize("procedure", ["calibrated", "paper"])
@pytest.mark.parametrize("value", [0, 3.2767, np.nan])
def test_a_dead_channel_is_named_and_removed_bands_give_no_model(tmp_path, rng, procedure, value):
    volts = np.array([rng.normal(0, 50e-6, 4000) / np.repeat([1, 20], 2000), np.full(4000, value)])
    raw = mne.io.RawArray(volts, mne.create_info(["Fp1", "Fp2"], 100, "eeg"), verbose="ERROR")
    raw.save(file := tmp_path / "a_raw.fif", verbose="ERROR")
    timeline, notes = Timeline(2.0, range(20), np.arange(20), np.eye(20), np.eye(20), None), Notes()
    marks = burst_marks(SheetRow(eeg=file), timeline, EegSettings(), ReadSettings(), notes, procedure)
    assert marks.bursts[::20][[*range(9), *range(11, 20)]].tolist() == [True] * 9 + [False] * 9
    assert notes.notices[-1].endswith(": Fp2")
    with pytest.raises(UnavailableError, match=r"burst\.eeg"):
        burst_marks(
            SheetRow(eeg=file), timeline, EegSettings(), ReadSettings(passband=(20, 45)), notes, procedure
        )
