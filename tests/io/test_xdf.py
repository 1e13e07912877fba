"""XDF files, written here by the specification."""

import struct

import numpy as np
import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.settings import ReadSettings
from tests.formats import NAMES, ONSETS_S, RAW, UV
from tests.io.test_readers import assert_is_clean, bad_spans, ingested, onsets_s

pytest.importorskip("pyxdf")


def chunk(tag, content):
    return struct.pack("<BIH", 4, len(content) + 2, tag) + content


def stream(number, name, kind, sfreq_hz, stamps_s, rows, channels=(), offset_s=0):
    """A stream whose own clock is `offset_s` behind the recorder's."""
    is_text, head = isinstance(rows[0][0], str), struct.pack("<I", number)
    facts = {"name": name, "type": kind, "channel_count": len(rows[0]), "nominal_srate": sfreq_hz}
    facts |= {"channel_format": "string" if is_text else "float32", "source_id": f"unit{number}"}
    listed = "".join(
        f"<channel><label>{label}</label><type>{own}</type><unit>{unit}</unit></channel>"
        for label, own, unit in channels
    )
    facts["desc"] = f"<channels>{listed}</channels>" if channels else ""
    header = "<info>" + "".join(f"<{key}>{value}</{key}>" for key, value in facts.items()) + "</info>"
    samples = b"".join(
        struct.pack("<Bd", 8, stamp_s - offset_s)
        + (bytes([1, len(row[0])]) + row[0].encode() if is_text else np.array(row, "<f4").tobytes())
        for stamp_s, row in zip(stamps_s, rows, strict=True)
    )
    parts = [chunk(2, head + header.encode()), chunk(3, head + struct.pack("<BI", 4, len(rows)) + samples)]
    parts += [chunk(4, head + struct.pack("<2d", at_s, offset_s)) for at_s in (100, 110, 120)]
    return b"".join([*parts, chunk(6, head + b"<info><sample_count>0</sample_count></info>")])


def as_xdf(folder, *streams):
    (folder / "a.xdf").write_bytes(
        b"XDF:" + chunk(1, b"<info><version>1.0</version></info>") + b"".join(streams)
    )
    return folder / "a.xdf"


@pytest.mark.parametrize("pause_s", [0, 0.4, 60])
def test_markers_fall_on_their_samples_despite_clocks_jitter_and_a_pause(tmp_path, rng, pause_s):
    def on_the_clock_s(times_s):
        return 100 + 1.002 * times_s + pause_s * (times_s >= 10)

    channels = [*((name, "EEG", "millivolts") for name in NAMES), ("X", "ACC", "")]
    stamps_s = on_the_clock_s(RAW.times) + rng.normal(0, 0.002, RAW.n_times)
    path = as_xdf(
        tmp_path,
        stream(1, "stimuli", "Markers", 0, [5, *on_the_clock_s(ONSETS_S)], [["go"]] * 8, offset_s=7),
        stream(2, "eyes", "Gaze", 10, 100 + np.arange(9) / 10, np.ones((9, 2))),
        stream(3, "amplifier", "EEG", 200, stamps_s, np.c_[UV.T / 1000, RAW.times], channels, offset_s=-3),
    )
    assert_is_clean(signal := ingested(path, tmp_path))
    assert onsets_s(signal, "go") == pytest.approx(ONSETS_S, abs=0.001)
    assert bad_spans(signal) == ([(10, 0)] if pause_s else [])


def test_one_of_two_headsets_must_be_named(tmp_path):
    path = as_xdf(tmp_path, *(stream(one, "Muse", "EEG", 200, 100 + RAW.times, one * UV.T) for one in (1, 2)))
    with pytest.raises(InputError, match="streams: Muse/unit1, Muse/unit2"):
        open_signal(path, ReadSettings())
    assert_is_clean(open_signal(path, ReadSettings(stream="Muse/unit2")), 2 * UV)
