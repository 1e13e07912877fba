"""EDF files as labs have them: units, rates, encodings and channels that are no EEG."""

import json

import edfio
import numpy as np
import pytest

from hypnoflow.io.ephys import open_signal
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings
from tests.formats import NAMES, ONSETS_S, RAW, UV
from tests.io.test_readers import assert_is_clean, ingested, onsets_s


def save_edf(path, values=UV, unit="uV", more=(), label="stim"):
    signals = [
        edfio.EdfSignal(row, 200, label=name, physical_dimension=unit)
        for name, row in zip(NAMES, values, strict=True)
    ]
    edfio.Edf(
        [*signals, *more], annotations=[edfio.EdfAnnotation(one, None, label) for one in ONSETS_S]
    ).write(path)
    return path


@pytest.mark.parametrize(
    ("written", "unit"), [("uv", "uV"), ("UV", "uV"), ("mv", "mV"), ("nV", "nV"), ("MV", "mV")]
)
def test_an_edf_unit_is_read_in_any_case(tmp_path, written, unit):
    path = save_edf(tmp_path / "a.edf", UV * 1e-6 / VOLTS_PER_UNIT[unit], written)
    assert_is_clean(signal := ingested(path, tmp_path))
    assert signal.notices == []


def test_the_users_unit_overrides_an_edf_header_but_spoils_no_right_one(tmp_path):
    assert_is_clean(signal := ingested(save_edf(tmp_path / "a.edf", unit="mV"), tmp_path, unit="uV"))
    assert signal.notices == ["the file says mV, and is read in uV as read.unit says"]
    assert not open_signal(save_edf(tmp_path / "b.edf", UV / 1000, "mV"), ReadSettings(unit="uV")).gains


def test_the_eeg_of_an_edf_with_mixed_rates_is_read_sample_for_sample(tmp_path):
    values_uv = UV + np.linspace(-300, 300, 4)[:, np.newaxis]
    rates = {"ECG": 800, "Resp": 25, "Cz": 100}
    waves = {name: 500 + 100 * np.sin(np.arange(24 * rate) / rate) for name, rate in rates.items()}
    more = [
        edfio.EdfSignal(waves[name], rate, label=name, physical_dimension="uV")
        for name, rate in rates.items()
    ]
    assert_is_clean(
        signal := ingested(save_edf(tmp_path / "a.edf", values_uv, more=more), tmp_path), values_uv
    )
    assert onsets_s(signal, "stim") == list(ONSETS_S)
    assert any("slower than the EEG: Cz" in notice for notice in signal.notices)
    others_uv = 1e6 * signal.data.get_data(list(rates))[:, 20:-20]
    np.testing.assert_allclose(others_uv, [500 + 100 * np.sin(RAW.times[20:-20])] * 3, atol=0.5)


def test_an_edf_with_latin_1_annotations_and_fields_padded_with_nul(tmp_path):
    content = save_edf(tmp_path / "a.edf", label="rXiz").read_bytes().replace(b"rXiz", b"r\xe9iz")
    header = content[: 256 * 6].replace(b" ", b"\0").replace(b"EDF\0Annotations", b"EDF Annotations")
    (tmp_path / "a.edf").write_bytes(header + content[256 * 6 :])
    assert_is_clean(signal := ingested(tmp_path / "a.edf", tmp_path))
    assert onsets_s(signal, "réiz") == list(ONSETS_S)


def test_the_channels_of_a_sleep_lab_are_typed_by_name_or_unit(tmp_path):
    types = dict.fromkeys(["LOC", "ROC-A1", "E1-M2", "E1"], "eog") | dict.fromkeys(
        ["Chin1", "Leg L", "RLeg"], "emg"
    )
    types |= dict.fromkeys(["Snore", "Accel X", "AccZ", "Time (sec)", "Sample Index", "X1"], "misc")
    types |= dict.fromkeys(["E3", "LOC3", "T3", "P3", "ACC1", "HIPP2", "Fp1-M2", "LAT2"], "eeg") | {
        "Airflow": "resp"
    }
    more = [
        edfio.EdfSignal(UV[0], 200, label=name, physical_dimension="%" if name == "X1" else "uV")
        for name in types
    ]
    signal = open_signal(save_edf(tmp_path / "a.edf", more=more), ReadSettings())
    assert dict(zip(signal.channels[4:], signal.data.get_channel_types()[4:], strict=True)) == types
    assert "LOC" in open_signal(tmp_path / "a.edf", ReadSettings(types={"loc": "eeg"})).brain_channels


def test_the_channel_table_gives_units_and_statuses_and_its_unknown_names_are_told(tmp_path):
    (tmp_path / "dataset_description.json").write_text(json.dumps({"Name": "a"}))
    rows = [f"{name}\tEEG\tµV\t{'bad' if name == 'ch2' else 'good'}\n" for name in [*NAMES, "Cz"]]
    (tmp_path / "sub-1_channels.tsv").write_text(
        "name\ttype\tunits\tstatus\n" + "".join(rows), encoding="utf-8"
    )
    assert_is_clean(signal := ingested(save_edf(tmp_path / "sub-1_eeg.edf", unit=""), tmp_path))
    assert signal.data.info["bads"] == ["ch2"]
    assert ["lists Cz, which the recording lacks" in notice for notice in signal.notices] == [True]
