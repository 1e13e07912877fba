"""Any recording, written in any format that can be written, reads back with the same samples and events."""

import edfio
import mne
import numpy as np
import pandas as pd
import pybv
import pytest
import wfdb
from scipy.io import savemat

from hypnoflow.io.open_ephys_writer import write_open_ephys
from hypnoflow.io.settings import VOLTS_PER_UNIT
from tests import formats
from tests.io.test_readers import ingested, onsets_s

NAMES = ["Fz", "Cz", "Pz", "Oz"]


class Drawn:
    """A random recording, with a random unit, order and case of its channels, offsets, and first sample."""

    def __init__(self, rng):
        self.rng, self.sfreq_hz = rng, int(rng.choice([100, 200, 250]))
        self.names = [rng.choice([str.upper, str.lower])(name) for name in rng.permutation(NAMES).tolist()]
        self.uv = rng.normal(rng.uniform(-300, 300, (4, 1)), 20, (4, 12 * self.sfreq_hz))
        self.samples = 10 * np.sort(rng.choice(np.arange(1, self.sfreq_hz), 5, replace=False)) + rng.integers(
            5
        )
        self.onsets_s, self.first = self.samples / self.sfreq_hz, int(rng.integers(5000))
        self.unit = str(rng.choice(["uV", "mV", "nV"]))
        self.spelt = rng.choice([str.upper, str.lower, str])(self.unit)
        self.stored = self.uv * 1e-6 / VOLTS_PER_UNIT[self.unit]
        self.markers = np.isin(np.arange(self.uv.shape[1]), self.samples).astype(int)

    def raw(self, first=0):
        info = mne.create_info(self.names, self.sfreq_hz, "eeg")
        raw = mne.io.RawArray(1e-6 * self.uv, info, first, verbose="ERROR")
        return raw.set_annotations(mne.Annotations(self.onsets_s, 0, "1"))


def as_edf(one, folder, kind=edfio.Edf, channel=edfio.EdfSignal):
    signals = [
        channel(row, one.sfreq_hz, label=name, physical_dimension=one.spelt)
        for name, row in zip(one.names, one.stored, strict=True)
    ]
    path = folder / f"a.{one.rng.choice([str.upper, str.lower])(kind.__name__)}"
    kind(signals, annotations=[edfio.EdfAnnotation(onset_s, None, "1") for onset_s in one.onsets_s]).write(
        path
    )
    return path, "1", {}


def as_bdf(one, folder):
    return as_edf(one, folder, edfio.Bdf, edfio.BdfSignal)


def as_fif(one, folder):
    one.raw(one.first).save(folder / "a_raw.fif", verbose="ERROR")
    return folder / "a_raw.fif", "1", {}


def as_eeglab(one, folder):
    one.raw().export(folder / "a.set", verbose="ERROR")
    return folder / "a.set", "1", {}


def as_brainvision(one, folder):
    events, unit = np.c_[one.samples, np.ones(5, int)], one.unit.replace("u", "µ")
    pybv.write_brainvision(
        data=1e-6 * one.uv,
        sfreq=one.sfreq_hz,
        ch_names=one.names,
        fname_base="a",
        folder_out=folder,
        events=events,
        unit=unit,
    )
    return folder / "a.vhdr", "Stimulus/S  1", {}


def as_open_ephys(one, folder):
    traces, pulses = zip(one.names, one.uv, strict=True), one.samples[:, np.newaxis] + [0, 1]
    write_open_ephys(
        folder / "a",
        sfreq_hz=one.sfreq_hz,
        headstage_uv=traces,
        adc_volts=[],
        pulses=pulses,
        first_sample=one.first,
    )
    return folder / "a", "TTL1", {}


def as_wfdb(one, folder):
    wfdb.wrsamp(
        "a", one.sfreq_hz, [one.spelt] * 4, one.names, one.stored.T, fmt=["16"] * 4, write_dir=str(folder)
    )
    return folder / "a.hea", None, {}


def as_mat(one, folder):
    arrays = {
        "eeg": one.stored.T if one.first % 2 else one.stored,
        "fs": one.sfreq_hz,
        "trigger": one.markers,
    }
    savemat(folder / "a.mat", arrays | {"labels": np.array(one.names, dtype=object)})
    return folder / "a.mat", "1", {"unit": one.spelt, "marker_column": "trigger"}


def as_npz(one, folder):
    np.savez(folder / "a.npz", eeg=one.stored.T, srate=one.sfreq_hz, trigger=one.markers, labels=one.names)
    return folder / "a.npz", "1", {"unit": one.spelt, "marker_column": "trigger"}


def as_npy(one, folder):
    np.save(folder / "a.npy", one.stored.T if one.first % 2 else one.stored)
    return folder / "a.npy", None, {"unit": one.spelt, "sfreq": one.sfreq_hz, "channel_names": one.names}


def as_csv(one, folder):
    columns = dict(zip(one.names, one.stored, strict=True)) | {"Marker": one.markers}
    columns["Time (s)"] = (one.first + np.arange(len(one.markers))) / one.sfreq_hz
    separator, decimal = one.rng.choice([(",", "."), (";", ","), ("\t", ","), ("\t", ".")]).tolist()
    table = pd.DataFrame(columns)[one.rng.permutation(list(columns))]
    table.to_csv(
        folder / "a.csv",
        index=False,
        sep=separator,
        decimal=decimal,
        encoding=one.rng.choice(["utf-8-sig", "utf-16"]),
    )
    return folder / "a.csv", "1", {"unit": one.spelt}


@pytest.mark.filterwarnings("ignore:Encountered unsupported")  # pybv, on units other than µV
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "save",
    [
        as_edf,
        as_bdf,
        as_fif,
        as_eeglab,
        as_brainvision,
        as_open_ephys,
        as_wfdb,
        as_mat,
        as_npz,
        as_npy,
        as_csv,
    ],
)
def test_a_recording_reads_back_as_it_was_written(tmp_path, save, seed):
    one = Drawn(np.random.default_rng(seed))
    path, label, read = save(one, tmp_path)
    signal = ingested(path, tmp_path, **read)
    assert (sorted(signal.brain_channels), signal.sfreq_hz) == (sorted(one.names), one.sfreq_hz)
    np.testing.assert_allclose(1e6 * signal.data.get_data(one.names), one.uv, atol=0.1)
    assert onsets_s(signal, label) == pytest.approx(list(one.onsets_s) if label else [], abs=1e-5)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ["nwb", "tdt", "plexon"])
def test_so_does_one_in_a_format_whose_unit_is_fixed(tmp_path, monkeypatch, name, seed):
    rng = np.random.default_rng(seed)
    drawn = {
        "UV": rng.normal(rng.uniform(-300, 300, (4, 1)), 20, formats.UV.shape),
        "FIRST_S": rng.integers(40) / 4,
    }
    drawn["ONSETS_S"] = np.sort(rng.choice(np.arange(1, 4000), 5, replace=False)) / formats.SFREQ_HZ
    for key, value in drawn.items():
        monkeypatch.setattr(formats, key, value)
    save, label = formats.SAVERS[name]
    signal = ingested(save(tmp_path), tmp_path)
    np.testing.assert_allclose(1e6 * signal.data.get_data(), drawn["UV"], atol=0.1)
    assert onsets_s(signal, label) == pytest.approx(drawn["ONSETS_S"], abs=1e-5)
