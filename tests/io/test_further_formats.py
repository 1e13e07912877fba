"""Formats of which we have no real file: each is read, or names the package that it needs."""

import struct
import sys

import numpy as np
import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.settings import ReadSettings
from tests.formats import MARKERS, NAMES, ONSETS_S, UV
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


@pytest.mark.parametrize("bits", [16, 32])
def test_neuroscan_asks_for_the_size_of_a_sample_if_its_header_hides_it(tmp_path, bits):
    samples = np.rint(UV.T / 0.05).astype(f"<i{bits // 8}").tobytes()
    header = bytearray(900 + 4 * 75)
    for offset, form, value in ((370, "<H", 4), (376, "<H", 200), (886, "<i", len(header) + len(samples))):
        struct.pack_into(form, header, offset, value)
    for offset, name in zip(range(900, 1200, 75), NAMES, strict=True):
        struct.pack_into(
            "<10s9x2f32xf8xf", header, offset, name.encode(), offset % 7, offset % 11, 204.8, 0.05
        )
    marks = [
        struct.pack("<HBBi", 7, 0, 0, len(header) + (round(200 * one) + 1) * bits // 2) for one in ONSETS_S
    ]
    (tmp_path / "a.cnt").write_bytes(header + samples + struct.pack("<Bii", 1, 8 * 7, 0) + b"".join(marks))
    with pytest.raises(InputError, match=r"set read\.bits"):
        open_signal(tmp_path / "a.cnt", ReadSettings())
    assert_is_clean(signal := ingested(tmp_path / "a.cnt", tmp_path, bits=bits))
    assert onsets_s(signal, "7") == pytest.approx(ONSETS_S)


def test_egi_simple_binary(tmp_path):
    header = [np.array([4], ">i4"), np.array([2020, 1, 1, 12, 0, 0], ">i2"), np.array([0], ">i4")]
    header += [np.array([200, 4, 1, 0, 0], ">i2"), np.array([UV.shape[1]], ">i4"), np.array([1], ">i2")]
    samples = np.vstack([UV, MARKERS]).T.astype(">f4")
    (tmp_path / "a.raw").write_bytes(b"".join(one.tobytes() for one in header) + b"stim" + samples.tobytes())
    signal = ingested(tmp_path / "a.raw", tmp_path, rename={f"E{name[-1]}": name for name in NAMES})
    assert_is_clean(signal)
    assert onsets_s(signal, "stim") == pytest.approx(ONSETS_S)


def test_tdt_with_sev_files_only(tmp_path):
    for number, row in enumerate(UV, 1):
        fields = np.array([number, 4, 4, 0], "<u2").tobytes() + bytes([0, 6]) + np.array([2], "<u2").tobytes()
        header = (bytes(8) + b"SEV\3RSn1" + fields).ljust(40, b"\0")
        (tmp_path / f"a_RSn1_ch{number}.sev").write_bytes(header + (1e-6 * row).astype("<f4").tobytes())
    signal = open_signal(tmp_path, ReadSettings())
    assert signal.sfreq_hz == pytest.approx(24414.0625 / 6)
    np.testing.assert_allclose(1e6 * signal.data.get_data(NAMES), UV, atol=1e-3)


def test_neuralynx_with_a_pause(tmp_path):
    def on_the_clock_us(times_s):
        return np.rint(1e6 * (100 + times_s + 60 * (times_s >= 10.24)))

    def with_header(records, *lines):
        text = "\r\n".join(["######## Neuralynx Data File Header", *lines])
        return text.encode().ljust(16_384, b"\0") + records.tobytes()

    facts = [
        "-FileType NCS",
        "-TimeCreated 2020/01/01 12:00:00",
        "-TimeClosed 2020/01/01 12:05:00",
        "-SamplingFrequency 200",
    ]
    facts += [
        '-ApplicationName Cheetah "6.4.1"',
        "-AcquisitionSystem AcqSystem1 DigitalLynxSX",
        "-ADBitVolts 5e-8",
    ]
    facts += ["-InputRange 1000", "-InputInverted False"]
    for number, (name, row) in enumerate(zip(NAMES, UV, strict=True)):
        records = np.zeros(9, "<u8,<u4,<u4,<u4,(512,)<i2")
        records["f0"], records["f1"], records["f2"], records["f3"] = (
            on_the_clock_us(np.arange(9) * 512 / 200),
            number,
            200,
            512,
        )
        records["f4"] = np.rint(row[: 9 * 512] / 0.05).reshape(9, 512)
        (tmp_path / f"{name}.ncs").write_bytes(
            with_header(records, *facts, f"-AcqEntName {name}", f"-ADChannel {number}")
        )
    marks = np.zeros(7, "(3,)<i2,<u8,<i2,<u2,(19,)<i2,S128")
    marks["f1"], marks["f3"] = on_the_clock_us(ONSETS_S), 4
    (tmp_path / "Events.nev").write_bytes(with_header(marks))
    assert_is_clean(signal := ingested(tmp_path, tmp_path), UV[:, : 9 * 512])
    assert (bad_spans(signal), onsets_s(signal, "4")) == ([(10.24, 0)], pytest.approx(ONSETS_S))


@pytest.mark.parametrize(
    ("name", "package"),
    [("a.cnt", "antio"), ("a.cdt", "curryreader"), ("a.nedf", "defusedxml"), ("a.mff", "mffpy")],
)
def test_a_format_that_needs_a_package_names_it(tmp_path, monkeypatch, name, package):
    (tmp_path / name).mkdir() if name.endswith(".mff") else (tmp_path / name).write_bytes(b"RIFF")
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(InputError, match=f"^[^\n]*{name}: [^\n]*pip install {package}[^\n]*$"):
        open_signal(tmp_path / name, ReadSettings())
