import json
import shutil
import sys

import edfio
import mne
import numpy as np
import pytest
from scipy.io import savemat

from hypnoflow.core.errors import InputError, UnreadableFileError
from hypnoflow.io import ingest
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import Event
from hypnoflow.io.ingested import load_signal
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal
from tests import formats
from tests.formats import MARKERS, NAMES, ONSETS_S, RAW, READ, SAVERS, UV


def ingested(path, folder, **read):
    ingest.run(source=path, folder=folder / "ingested", settings=ReadSettings(**read))
    return load_signal(folder / "ingested")


def onsets_s(signal, label):
    return [event.onset_s for event in signal.events if event.label == label]


def assert_is_clean(signal, expected_uv=UV):
    assert (signal.brain_channels, signal.sfreq_hz) == (NAMES, 200)
    np.testing.assert_allclose(1e6 * signal.data.get_data(NAMES), expected_uv, atol=0.1)


def bad_spans(signal):
    return [event[:2] for event in signal.events if event.is_bad]


@pytest.mark.parametrize("name", SAVERS)
def test_every_format_gives_the_same_signal_and_events(tmp_path, name):
    save, label = SAVERS[name]
    signal = ingested(save(tmp_path), tmp_path, **READ)
    assert (signal.brain_channels, signal.sfreq_hz) == (NAMES, 200)
    np.testing.assert_allclose(signal.data.get_data() * 1e6, UV, atol=0.1)
    assert onsets_s(signal, label) == pytest.approx(list(ONSETS_S) if label else [])


@pytest.mark.parametrize("share", [0, 0.501])
@pytest.mark.parametrize("name", [name for name in SAVERS if not name.endswith("sv")])
def test_a_file_that_is_empty_or_cut_short_gets_one_line_with_its_name(tmp_path, name, share):
    path = SAVERS[name][0](tmp_path)
    files = [file for file in tmp_path.rglob("*") if file.suffix in (".dat", ".eeg", ".tev")]
    (file,) = files or [path]
    file.write_bytes(file.read_bytes()[: int(share * file.stat().st_size)])
    with pytest.raises(UnreadableFileError, match=f"^[^\n]*{path.name}: [^\n]+$"):
        open_signal(path, ReadSettings(**READ))


def test_tdt_is_not_read_from_the_files_of_another_store(tmp_path):
    block = SAVERS["tdt"][0](tmp_path)
    (block / "a_Wav1_Ch1.sev").write_bytes(bytes(UV.nbytes))
    np.testing.assert_allclose(open_signal(block, ReadSettings()).data.get_data() * 1e6, UV, atol=0.1)


def test_a_sheets_row_applies_to_the_signal():
    marks = [Event(1, 0, "stim"), Event(2, 1, "bad_move")]
    signal = Signal("continuous", RAW.copy(), marks)
    signal.data.info["bads"] = ["ch1"]
    assert signal.bad_channels(["CH3"]) == ["ch1", "ch3"]
    assert signal.events_with([Event(0, 0, "tone")]) == [Event(0, 0, "tone"), marks[1]]
    assert signal.samples_within(1.5, 999) == slice(300, RAW.n_times)
    with pytest.raises(InputError, match="no channel 'ch5'"):
        signal.bad_channels(["ch5"])
    with pytest.raises(InputError, match="beyond the end, at 24 s"):
        signal.samples_within(24, None)


def test_events_of_a_cropped_file_count_from_its_first_sample(tmp_path):
    RAW.copy().crop(tmin=2).save(tmp_path / "a_raw.fif", verbose="ERROR")
    assert onsets_s(ingested(tmp_path / "a_raw.fif", tmp_path), "stim") == pytest.approx(ONSETS_S - 2)


def test_a_pause_in_a_plexon_file_shifts_no_event_and_is_marked(tmp_path):
    signal = open_signal(formats.as_plexon(tmp_path, pause_s=60), ReadSettings())
    assert onsets_s(signal, "stim") == pytest.approx(ONSETS_S)
    assert onsets_s(signal, "bad_gap") == [5]


def test_one_of_several_open_ephys_streams_is_read_with_its_own_events(tmp_path):
    path = formats.as_open_ephys(tmp_path)
    file = next(path.rglob("structure.oebin"))
    structure = json.loads(file.read_text())
    for kind in ("continuous", "events"):
        shutil.copytree(next((file.parent / kind).iterdir()), file.parent / kind / "Other-101.B")
        tail = "TTL/" * (kind == "events")
        structure[kind].append(
            structure[kind][0] | {"folder_name": f"Other-101.B/{tail}", "stream_name": "B"}
        )
    file.write_text(json.dumps(structure))
    np.save(file.parent / "events/Other-101.B/TTL/sample_numbers.npy", 700 + np.arange(14))
    np.zeros(UV.shape, "<i2").tofile(file.parent / "continuous/Other-101.B/continuous.dat")
    with pytest.raises(InputError, match=r"set read\.stream to one of .*Other-101\.B"):
        open_signal(path, ReadSettings())
    signal = open_signal(path, ReadSettings(stream="Other-101.B"))
    assert signal.channels == NAMES
    assert not signal.data.get_data().any()
    assert onsets_s(signal, "TTL1") == pytest.approx(1 + np.arange(7) / 100)


def test_epochs_and_averages_keep_their_time_axis(tmp_path):
    epochs = mne.Epochs(RAW, tmin=-1, tmax=1, baseline=None, preload=True, verbose="ERROR")
    for kind, data, name in (("epochs", epochs, "a-epo.fif"), ("average", epochs.average(), "a-ave.fif")):
        (tmp_path / kind).mkdir()
        data.save(tmp_path / name, verbose="ERROR")
        signal = ingested(tmp_path / name, tmp_path / kind)
        assert (signal.kind, signal.data.times[0]) == (kind, -1)


def test_named_arrays_give_their_rate_names_and_markers(tmp_path):
    arrays = {"eeg": UV / 1000, "fs": 200, "trigger": MARKERS}
    savemat(tmp_path / "a.mat", arrays | {"labels": np.array(list("ABCD"), dtype=object)})
    np.savez(tmp_path / "a.npz", labels=list("ABCD"), **arrays)
    for name in ("a.mat", "a.npz"):
        signal = open_signal(tmp_path / name, ReadSettings(unit="mV", marker_column="trigger"))
        assert (signal.channels, onsets_s(signal, "1")) == (list("ABCD"), list(ONSETS_S))
        np.testing.assert_allclose(signal.data.get_data(), RAW.get_data())


@pytest.mark.parametrize("save", [formats.as_mat, formats.as_npy])
def test_a_missing_rate_is_asked_for(tmp_path, save):
    with pytest.raises(InputError, match=r"a\.(mat|npy): states no sampling rate; set read\.sfreq"):
        open_signal(save(tmp_path), ReadSettings())


@pytest.mark.parametrize("unit", ["", "?V", "V"])
def test_a_blank_garbled_or_wrong_edf_unit_is_noticed_and_can_be_set(tmp_path, unit):
    edfio.Edf([edfio.EdfSignal(UV[0], 200, label="A", physical_dimension=unit)]).write(tmp_path / "a.edf")
    assert any("read.unit" in notice for notice in open_signal(tmp_path / "a.edf", ReadSettings()).notices)
    np.testing.assert_allclose(
        ingested(tmp_path / "a.edf", tmp_path, unit="uV").data.get_data()[0] * 1e6, UV[0], atol=0.01
    )


def test_an_edf_with_gaps_is_refused(tmp_path):
    path = SAVERS["edf"][0](tmp_path)
    path.write_bytes(path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+23\x14\x14", b"+63\x14\x14"))
    with pytest.raises(InputError, match="has gaps"):
        open_signal(path, ReadSettings())


def test_renamed_brainvision_files_are_found_or_else_named(tmp_path):
    SAVERS["brainvision"][0](tmp_path)
    for file in list(tmp_path.iterdir()):
        file.rename(file.with_stem("b"))
    assert onsets_s(open_signal(tmp_path / "b.vhdr", ReadSettings()), "Comment/stim") == list(ONSETS_S)
    (tmp_path / "b.vmrk").unlink()
    with pytest.raises(InputError, match=r"a\.vmrk.*b\.vmrk"):
        open_signal(tmp_path / "b.vhdr", ReadSettings())


def test_text_among_the_samples_is_refused_with_its_line(tmp_path):
    (tmp_path / "a.csv").write_text("A,B\n1,2\n3,oops\n")
    with pytest.raises(InputError, match="line 3: B 'oops'"):
        open_signal(tmp_path / "a.csv", ReadSettings(sfreq=100))


def test_a_pickle_is_not_loaded(tmp_path):
    class Touch:
        def __reduce__(self):
            return open, (str(tmp_path / "touched"), "w")

    np.save(tmp_path / "a.npy", np.array([Touch()]))
    with pytest.raises(UnreadableFileError):
        open_signal(tmp_path / "a.npy", ReadSettings(sfreq=100))
    assert not (tmp_path / "touched").exists()


def test_a_missing_extra_gives_its_install_command(tmp_path, monkeypatch):
    (tmp_path / "a.nwb").write_text("x")
    monkeypatch.setitem(sys.modules, "pynwb", None)
    with pytest.raises(InputError, match="pip install pynwb"):
        open_signal(tmp_path / "a.nwb", ReadSettings())
