"""Formats of which we have no real file: each is read, or names the package that it needs."""

import struct
import sys

import numpy as np
import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.settings import ReadSettings
from tests.formats import MARKERS, NAMES, ONSETS_S, UV, as_nwb
from tests.io.test_readers import assert_is_clean, bad_spans, ingested, onsets_s


def as_nicolet(folder):
    facts = {
        "elec_names": f"[{','.join(NAMES)}]",
        "sample_freq": 200,
        "num_channels": 4,
        "num_samples": UV.shape[1],
    }
    facts |= {"conversion_factor": 0.05, "start_ts": "2020-01-01 12:00:00.000", "duration_in_sec": 24}
    (folder / "a.head").write_text("".join(f"{key}={value}\n" for key, value in facts.items()))
    np.rint(UV.T / 0.05).astype("<i2").tofile(folder / "a.data")
    return folder / "a.data"


def test_nicolet(tmp_path):
    assert_is_clean(ingested(as_nicolet(tmp_path), tmp_path))


def test_tdt_with_sev_files_only(tmp_path):
    for number, row in enumerate(UV, 1):
        fields = np.array([number, 4, 4, 0], "<u2").tobytes() + bytes([0, 6]) + np.array([2], "<u2").tobytes()
        header = (bytes(8) + b"SEV\3RSn1" + fields).ljust(40, b"\0")
        (tmp_path / f"a_RSn1_ch{number}.sev").write_bytes(header + (1e-6 * row).astype("<f4").tobytes())
    signal = open_signal(tmp_path, ReadSettings())
    assert signal.sfreq_hz == pytest.approx(24414.0625 / 6)
    np.testing.assert_allclose(1e6 * signal.data.get_data(NAMES), UV, atol=1e-3)


def with_neuralynx_header(records, *lines):
    text = "\r\n".join(["######## Neuralynx Data File Header", *lines])
    return text.encode().ljust(16_384, b"\0") + records.tobytes()


def save_ncs(folder, name, number, row_uv, sfreq_hz, clock_us=lambda times_s: np.rint(1e6 * times_s)):
    facts = {"FileType": "NCS", "TimeCreated": "2020/01/01 12:00:00", "TimeClosed": "2020/01/01 12:05:00"}
    facts |= {"ApplicationName": 'Cheetah "6.4.1"', "AcquisitionSystem": "AcqSystem1 DigitalLynxSX"}
    facts |= {"SamplingFrequency": sfreq_hz, "ADBitVolts": 5e-8, "InputRange": 1000, "InputInverted": False}
    facts |= {"AcqEntName": name, "ADChannel": number}
    records = np.zeros(len(row_uv) // 512, "<u8,<u4,<u4,<u4,(512,)<i2")
    records["f0"] = clock_us(np.arange(len(records)) * 512 / sfreq_hz)
    records["f1"], records["f2"], records["f3"] = number, sfreq_hz, 512
    records["f4"] = np.rint(row_uv[: 512 * len(records)] / 0.05).reshape(-1, 512)
    facts |= {"DSPLowCutFilterEnabled": False, "DspLowCutFrequency": 10}
    facts |= {"DSPHighCutFilterEnabled": True, "DspHighCutFrequency": 90}
    lines = (f"-{key} {value}" for key, value in facts.items())
    (folder / f"{name}.ncs").write_bytes(with_neuralynx_header(records, *lines))


def test_neuralynx_with_a_pause(tmp_path):
    def on_the_clock_us(times_s):
        return np.rint(1e6 * (100 + times_s + 60 * (times_s >= 10.24)))

    for number, (name, row) in enumerate(zip(NAMES, UV, strict=True)):
        save_ncs(tmp_path, name, number, row, 200, on_the_clock_us)
    marks = np.zeros(7, "(3,)<i2,<u8,<i2,<u2,(19,)<i2,S128")
    marks["f1"], marks["f3"] = on_the_clock_us(ONSETS_S), 4
    (tmp_path / "Events.nev").write_bytes(with_neuralynx_header(marks))
    assert_is_clean(signal := ingested(tmp_path, tmp_path), UV[:, : 9 * 512])
    assert (bad_spans(signal), onsets_s(signal, "4")) == ([(10.24, 0)], pytest.approx(ONSETS_S))
    assert signal.passband_hz == (0, 90)


@pytest.mark.parametrize("rates_hz", [(200, 400, 800), (400, 200, 800), (800, 400, 200), (400, 800, 200)])
def test_each_stream_of_a_neuralynx_folder_is_the_one_that_its_name_says(tmp_path, rates_hz):
    rows_uv = {rate: np.resize(UV[number], 512 * rate // 100) for number, rate in enumerate(rates_hz)}
    for number, rate in enumerate(rates_hz):
        save_ncs(tmp_path, NAMES[number], number, rows_uv[rate], rate)
    for place, rate in enumerate((800, 400, 200)):
        signal = open_signal(tmp_path, ReadSettings(stream=f"stream{place}_{rate}Hz_1mVRange_DSPFilter0"))
        assert (signal.channels, signal.sfreq_hz) == ([NAMES[rates_hz.index(rate)]], rate)
        np.testing.assert_allclose(1e6 * signal.data.get_data()[0], rows_uv[rate], atol=0.1)


def test_nwb_series_of_one_name_are_told_apart_by_their_place(tmp_path):
    import pynwb

    with pynwb.NWBHDF5IO(as_nwb(tmp_path), "r+") as file:
        content = file.read()
        electrodes = content.create_electrode_table_region([0, 1, 2, 3], "all")
        slower = pynwb.ecephys.ElectricalSeries(name="lfp", data=UV.T / 1e6, electrodes=electrodes, rate=50.0)
        content.create_processing_module("ecephys", "filtered").add(slower)
        file.write(content)
    with pytest.raises(InputError, match=r"streams: root/ecephys/lfp, root/lfp"):
        open_signal(tmp_path / "a.nwb", ReadSettings(stream="lfp"))
    for stream, sfreq_hz in {"root/lfp": 200, "root/ecephys/lfp": 50}.items():
        assert open_signal(tmp_path / "a.nwb", ReadSettings(stream=stream)).sfreq_hz == sfreq_hz


@pytest.mark.parametrize("n_samples", [4795, 4798])
def test_any_part_of_a_nedf_file_can_be_read(tmp_path, rng, n_samples):
    pytest.importorskip("defusedxml")
    counts = np.rint(UV.T[:n_samples] * 1e-6 * 6 * 8388607 / 2.4).astype(">i4", order="C")
    codes = MARKERS[:n_samples].astype(">i4").view("u1").reshape(-1, 4)
    rows = np.c_[counts.view("u1").reshape(n_samples, 4, 4)[..., 1:].reshape(n_samples, -1), codes]
    facts = {"TotalNumberOfChannels": 4, "EEGSamplingRate": 200, "NumberOfRecordsOfEEG": n_samples}
    facts["EEGMontage"] = "".join(f"<Channel>{name}</Channel>" for name in NAMES)
    header = "<nedf><NEDFversion>1.4</NEDFversion>"
    header += "<NumberOfChannelsOfAccelerometer>3</NumberOfChannelsOfAccelerometer><EEGSettings>"
    header += "".join(f"<{key}>{value}</{key}>" for key, value in facts.items()) + "</EEGSettings></nedf>"
    body = b"".join(bytes(6) + rows[first : first + 5].tobytes() for first in range(0, n_samples, 5))
    (tmp_path / "a.nedf").write_bytes(header.encode().ljust(10_240, b"\0") + body)
    signal = open_signal(tmp_path / "a.nedf", ReadSettings())
    assert onsets_s(signal, "1") == pytest.approx(ONSETS_S)
    for start, stop in [*np.sort(rng.choice(n_samples, (20, 2), replace=False)), (n_samples - 1, n_samples)]:
        np.testing.assert_allclose(
            1e6 * signal.data.get_data(NAMES, start, stop), UV[:, start:stop], atol=0.1
        )


def test_blackrock(tmp_path):
    header = struct.pack(
        "<8sBBI16s256sII8HI",
        b"NEURALCD",
        2,
        3,
        314 + 66 * 4,
        b"",
        b"",
        150,
        30_000,
        *[2020, 1, 3, 1, 12, 0, 0, 0],
        4,
    )
    for number, name in enumerate(NAMES, 1):
        limits = (-32_760, 32_760, -1638, 1638)
        header += struct.pack(
            "<2sH16sBB4h16sIIHIIH",
            b"CC",
            number,
            name.encode(),
            1,
            number,
            *limits,
            b"uV",
            300,
            1,
            1,
            90_000,
            1,
            1,
        )
    samples = np.rint(UV.T / 0.05).astype("<i2", order="C")
    (tmp_path / "a.ns2").write_bytes(header + struct.pack("<BII", 1, 0, len(samples)) + samples.tobytes())
    assert_is_clean(ingested(tmp_path / "a.ns2", tmp_path))


@pytest.mark.parametrize(
    ("name", "cause"), [("a.abc", r"the ending '\.abc'"), ("a.eeg", r"name a\.vhdr instead")]
)
def test_a_file_that_is_no_recording_is_refused_with_the_cause(tmp_path, name, cause):
    (tmp_path / "a.vhdr").touch()
    (tmp_path / name).write_bytes(bytes(999))
    with pytest.raises(InputError, match=cause):
        open_signal(tmp_path / name, ReadSettings())


@pytest.mark.parametrize(
    ("name", "package"),
    [
        ("a.cnt", "antio"),
        ("a.cdt", "curryreader"),
        ("a.nedf", "defusedxml"),
        ("a.mff", "mffpy"),
        ("a.xdf", "pyxdf"),
    ],
)
def test_a_format_that_needs_a_package_names_it(tmp_path, monkeypatch, name, package):
    (tmp_path / name).mkdir() if name.endswith(".mff") else (tmp_path / name).write_bytes(b"RIFF")
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(InputError, match=f"^[^\n]*{name}: [^\n]*pip install {package}[^\n]*$"):
        open_signal(tmp_path / name, ReadSettings())


def test_mef_with_a_pause(tmp_path):
    sessions = pytest.importorskip("pymef.mef_session")
    session = sessions.MefSession(str(tmp_path / "a.mefd"), "", read_metadata=False, new_session=True)
    facts = {"sampling_frequency": 200.0, "units_conversion_factor": 0.05, "units_description": "uV"}
    facts |= {"channel_description": "", "session_description": "", "reference_description": ""}
    for name, row in zip(NAMES, np.rint(UV / 0.05).astype(np.int32), strict=True):
        for number, (first, last, late_s) in enumerate([(0, 2000, 0), (2000, 4800, 2)]):
            span_us = [round(1e6 * (1.6e9 + late_s + sample / 200)) for sample in (first, last)]
            own = facts | {"start_sample": first}
            session.write_mef_ts_segment_metadata(
                name, number, "", "", *span_us, own, {"recording_time_offset": 0}
            )
            session.write_mef_ts_segment_data(name, number, "", "", 200, row[first:last])
    notes = [{"type": "Note", "time": round(1e6 * (1.6e9 + at_s)), "text": "go"} for at_s in (3, 15)]
    session.write_mef_records("", "", round(1.6e15), span_us[1], 0, notes)
    signal = ingested(tmp_path / "a.mefd", tmp_path)
    np.testing.assert_allclose(1e6 * signal.data.get_data(NAMES), UV, atol=0.1)
    assert (bad_spans(signal), onsets_s(signal, "Note: go")) == ([(10, 0)], pytest.approx([3, 13]))


def test_curry(tmp_path):
    pytest.importorskip("curryreader")

    def block(name, lines, ending=""):
        return "\n".join([f"\n{name} START{ending}", *lines, f"{name} END{ending}\n"])

    def listed(name, lines):
        return block(name, []) + block(name, lines, "_LIST")

    facts = {"DataByteOrder": "INTEL", "DataSampOrder": "SAMP", "AmplifierInfo": "", "DataFormat": 6}
    facts |= {"NumSamples": UV.shape[1], "NumTrials": 1, "NumChannels": 4}
    facts |= {"SampleTimeUsec": 5000, "SampleFreqHz": 200}
    facts |= {f"Start{unit}": 1 for unit in ("Year", "Month", "Day", "Hour", "Min", "Sec", "Millisec")}
    header = block("DATA_PARAMETERS", [f"{key} = {value}" for key, value in facts.items()])
    header += block("DEVICE_PARAMETERS", ["DataUnit = uV", "NumChanThisGroup = 4"])
    header += listed("LABELS", NAMES) + listed("SENSORS", [f"{20 * one} 0 90" for one in range(4)])
    (tmp_path / "a.cdt.dpa").write_text(header)
    marks = [f"{at} 0 7 -1 {at} {at} 0 0 0 0 0" for at in np.flatnonzero(MARKERS)]
    (tmp_path / "a.cdt.cef").write_text(listed("NUMBER_LIST", marks) + listed("REMARK_LIST", [""] * 7))
    UV.T.astype("<f4").tofile(tmp_path / "a.cdt")
    assert_is_clean(signal := ingested(tmp_path / "a.cdt", tmp_path))
    assert onsets_s(signal, "7") == pytest.approx(ONSETS_S)
