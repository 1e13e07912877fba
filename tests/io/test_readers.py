import mne
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from hypnoflow.core.errors import InputError, UnreadableFileError
from hypnoflow.io import ingest
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.ingested import load_signal
from hypnoflow.io.open_ephys_writer import write_open_ephys
from hypnoflow.io.settings import ReadSettings
from tests.studies import stimulated_raw

RAW = stimulated_raw(n_stimuli=3)
UV = RAW.get_data() * 1e6
MARKERS = np.isin(np.arange(RAW.n_times), [600, 1200, 1800]).astype(int)


def as_fif(folder):
    RAW.save(folder / "a_raw.fif", verbose="ERROR")
    return folder / "a_raw.fif", {}


def as_edf(folder):
    RAW.export(folder / "a.edf", verbose="ERROR")
    return folder / "a.edf", {}


def as_open_ephys(folder):
    pulses = np.flatnonzero(MARKERS)[:, np.newaxis] + [0, 1]
    traces = zip(RAW.ch_names, UV, strict=True)
    write_open_ephys(
        folder / "a", sfreq_hz=200.0, headstage_uv=traces, adc_volts=[], pulses=pulses, first_sample=777
    )
    return folder / "a", {}


def as_mat(folder):
    savemat(folder / "a.mat", {"eeg": UV.T / 1000, "trigger": MARKERS})
    return folder / "a.mat", {
        "sfreq": 200,
        "unit": "mV",
        "marker_column": "trigger",
        "channel_names": RAW.ch_names,
    }


def as_csv(folder, **style):
    table = pd.DataFrame({"time": RAW.times, **dict(zip(RAW.ch_names, UV, strict=True)), "marker": MARKERS})
    table.to_csv(folder / "a.csv", index=False, **style)
    return folder / "a.csv", {}


def as_european_csv(folder):
    return as_csv(folder, sep=";", decimal=",", encoding="utf-16")


def ingested(path, folder, **read):
    ingest.run(source=path, folder=folder / "ingested", settings=ReadSettings(**read))
    return load_signal(folder / "ingested")


@pytest.mark.parametrize("save", [as_fif, as_edf, as_open_ephys, as_mat, as_csv, as_european_csv])
def test_every_format_gives_the_same_signal_and_events(tmp_path, save):
    path, read = save(tmp_path)
    signal = ingested(path, tmp_path, **read)
    assert (signal.brain_channels, signal.sfreq_hz) == (RAW.ch_names, 200)
    np.testing.assert_allclose(signal.data.get_data() * 1e6, UV, atol=0.1)
    assert [event.onset_s for event in signal.events] == pytest.approx([3, 6, 9])


@pytest.mark.parametrize("save", [as_fif, as_edf, as_open_ephys, as_mat])
def test_a_file_cut_short_is_named(tmp_path, save):
    path, read = save(tmp_path)
    file = next(path.rglob("continuous.dat")) if path.is_dir() else path
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    with pytest.raises(UnreadableFileError, match=path.name):
        open_signal(path, ReadSettings(**read))


def test_events_of_a_cropped_file_count_from_its_first_sample(tmp_path):
    RAW.copy().crop(tmin=2).save(tmp_path / "a_raw.fif", verbose="ERROR")
    assert [event.onset_s for event in ingested(tmp_path / "a_raw.fif", tmp_path).events] == pytest.approx(
        [1, 4, 7]
    )


def test_epochs_and_averages_keep_their_time_axis(tmp_path):
    epochs = mne.Epochs(RAW, tmin=-1, tmax=1, baseline=None, preload=True, verbose="ERROR")
    for kind, data, name in (("epochs", epochs, "a-epo.fif"), ("average", epochs.average(), "a-ave.fif")):
        (tmp_path / kind).mkdir()
        data.save(tmp_path / name, verbose="ERROR")
        signal = ingested(tmp_path / name, tmp_path / kind)
        assert (signal.kind, signal.data.times[0]) == (kind, -1)


def test_a_missing_rate_is_asked_for(tmp_path):
    path, _ = as_mat(tmp_path)
    with pytest.raises(InputError, match=r"a\.mat: states no sampling rate; set read\.sfreq"):
        open_signal(path, ReadSettings())


def test_an_implausible_unit_gets_a_notice(tmp_path):
    path, _ = as_csv(tmp_path)
    assert any("implausible" in notice for notice in open_signal(path, ReadSettings(unit="V")).notices)


def test_text_among_the_samples_is_refused_with_its_line(tmp_path):
    (tmp_path / "a.csv").write_text("A,B\n1,2\n3,oops\n")
    with pytest.raises(InputError, match="line 3: B 'oops'"):
        open_signal(tmp_path / "a.csv", ReadSettings(sfreq=100))


def test_a_real_legacy_open_ephys_folder(shared):
    signal = open_signal(shared / "data/formats/openephys-legacy", ReadSettings())
    assert (len(signal.brain_channels), signal.sfreq_hz) == (16, 40_000)
    assert signal.events
    assert all(0 <= event.onset_s < signal.data.duration for event in signal.events)


def test_a_real_muse_csv(shared):
    path = sorted((shared / "data/ssvep-muse").glob("*.csv"))[0]
    signal = open_signal(path, ReadSettings(sfreq=256))
    assert signal.channels == ["TP9", "AF7", "AF8", "TP10", "Right AUX"]
    assert {event.label for event in signal.events} == {"1", "2"}
