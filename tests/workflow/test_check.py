"""`hypnoflow check` says what a run will read, and foresees its failures."""

import os
import signal

import pytest

from hypnoflow.cli import main
from hypnoflow.io import convert, ephys, ingest
from hypnoflow.io.images import open_run
from hypnoflow.io.ingested import load_signal
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.sources import needs_conversion
from tests.formats import RAW
from tests.studies import write_sheet, write_study

SIGNALS = ["brainvision/test_NO.vhdr", "mat/raw_v7.mat", "mat/raw_v73.mat", "openephys-legacy"]
SIGNALS += ["edf-bdf/MB0400FU.EDF", "edf-bdf/chtypes_edf.edf", "edf-bdf/test_bdf_stim_channel.bdf"]
BROKEN = "openephys-binary-no-signal"
IMAGES = ["dicom/series", "dicom/ax_asc_35sl_6.nii", "parrec/phantom_EPI_asc_CLEAR_2_1.PAR"]


def checked(folder, rows, analysis, **settings):
    dataset = {
        "recordings": write_sheet(folder / "sheet.tsv", rows),
        "analyses": analysis,
        analysis: settings,
    }
    return main(["check", str(write_study(folder, mine=dataset))])


def saved(folder, *subjects):
    for subject in subjects:
        RAW.copy().rename_channels({"ch4": "Chin"}).save(folder / f"{subject}_raw.fif", verbose="ERROR")
    return [{"subject": subject, "path": f"{subject}_raw.fif", "bads": "ch2"} for subject in subjects]


def test_each_recording_is_described(tmp_path, capsys):
    assert checked(tmp_path, saved(tmp_path, "a", "b"), "evoked") == 0
    lines = [line.strip() for line in capsys.readouterr().out.splitlines()]
    first = lines.index("b (b_raw.fif): 24 s at 200 Hz, in V")
    assert lines[first + 1 : first + 4] == [
        "channels used (2): ch1, ch3",
        "left out: ch2 (bad), Chin (emg)",
        "events: stim (7)",
    ]


@pytest.mark.parametrize(
    ("analysis", "settings"),
    [("evoked", {}), ("ssvep", {"stimuli": {"stim": {"tag": 10}}, "trial": [0, 1], "reference": None})],
)
def test_dead_channels_are_foreseen(tmp_path, capsys, analysis, settings):
    for subject, dead in (("a", ["ch2"]), ("b", ["ch1", "ch2", "ch3", "ch4"])):
        raw = RAW.copy().apply_function(lambda volts: 0 * volts + 1e-4, dead)
        raw.save(tmp_path / f"{subject}_raw.fif", verbose="ERROR")
    rows = [{"subject": subject, "path": f"{subject}_raw.fif"} for subject in "ab"]
    assert checked(tmp_path, rows, analysis, **settings) == 0
    printed = capsys.readouterr().out
    assert "left out: ch2 (flat)" in printed
    assert "b_raw.fif: every channel is dead: ch1 (flat), ch2 (flat)" in printed


def test_a_study_whose_recordings_will_all_be_excluded_is_not_ready(tmp_path, capsys):
    assert checked(tmp_path, saved(tmp_path, "a", "b"), "evoked", min_trials=8) == 1
    printed = capsys.readouterr()
    assert (printed.out.count("will be excluded"), "Ready" in printed.out) == (2, False)
    assert "every recording will be excluded" in printed.err


def test_a_reader_that_kills_its_process_costs_one_line_about_that_file(tmp_path, capsys, monkeypatch):
    def deadly(path, settings, opened=ephys.open_signal):
        return os.kill(os.getpid(), signal.SIGKILL) if path.name == "b_raw.fif" else opened(path, settings)

    monkeypatch.setattr(ephys, "open_signal", deadly)
    assert checked(tmp_path, saved(tmp_path, "a", "b", "c"), "evoked") == 1
    printed = capsys.readouterr()
    (line,) = printed.err.splitlines()
    assert "b_raw.fif: cannot be read: its reader crashed" in line
    assert "c (c_raw.fif)" in printed.out


def test_every_sample_is_tried_below(shared):
    folders = {path.name for path in (shared / "data/formats").iterdir() if path.is_dir()}
    assert folders == {name.split("/")[0] for name in [*SIGNALS, BROKEN, *IMAGES, "bids-layouts"]}


@pytest.mark.parametrize("name", [*SIGNALS, BROKEN])
def test_a_sample_passes_check_just_if_it_can_be_ingested(shared, tmp_path, name):
    path = shared / "data/formats" / name
    status = checked(tmp_path, [{"subject": "a", "path": path}], "states", window=0.2, step=0.1, tapers=3)
    assert status == (name == BROKEN)
    if not status:
        ingest.run(source=path, folder=tmp_path / "ingested", settings=ReadSettings())
        assert load_signal(tmp_path / "ingested").channels == ephys.open_signal(path, ReadSettings()).channels


@pytest.mark.parametrize("name", IMAGES)
def test_a_sample_of_images_that_check_does_not_refuse_can_be_opened(shared, tmp_path, capsys, name):
    path = shared / "data/formats" / name
    checked(tmp_path, [{"subject": "a", "path": path}], "burst")
    # The samples are too short to analyse, which is no fault in reading them.
    assert all("will be excluded" in line for line in capsys.readouterr().err.splitlines())
    if needs_conversion(path):
        convert.run(source=path, folder=tmp_path / "converted")
        path = tmp_path / "converted/image.nii"
    assert open_run(path).n_volumes > 1
