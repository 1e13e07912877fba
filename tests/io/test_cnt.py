"""Neuroscan's files, and the joins of ANT's."""

import struct

import numpy as np
import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import Event
from hypnoflow.io.readers.cnt import ant_joins
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.sources import source_files
from tests.formats import NAMES, ONSETS_S, UV
from tests.io.test_readers import assert_is_clean, bad_spans, ingested, onsets_s


def as_neuroscan(folder, bits, n_stated, n_junk=0, pauses_s=()):
    samples = np.rint(np.r_[UV.T, np.full((n_junk, 4), 999)] / 0.05).astype(f"<i{bits // 8}").tobytes()
    header = bytearray(900 + 4 * 75)
    facts = ((370, "<H", 4), (376, "<H", 200), (864, "<i", n_stated), (886, "<i", len(header) + len(samples)))
    for offset, form, value in facts:
        struct.pack_into(form, header, offset, value)
    for offset, name in zip(range(900, 1200, 75), NAMES, strict=True):
        struct.pack_into(
            "<10s9x2f32xf8xf", header, offset, name.encode(), offset % 7, offset % 11, 204.8, 0.05
        )
    marks = [(7, 0, round(200 * one) + 1) for one in ONSETS_S] + [(0, 0xE0, 200 * one) for one in pauses_s]
    table = b"".join(
        struct.pack("<HxBi", code, flags, len(header) + at * bits // 2) for code, flags, at in marks
    )
    (folder / "a.cnt").write_bytes(header + samples + struct.pack("<Bii", 1, len(table), 0) + table)
    return folder / "a.cnt"


@pytest.mark.parametrize(
    ("bits", "n_stated", "n_junk"),
    [(16, 0, 0), (32, 10**8, 0), (32, 500, 0), (16, 4800, 70), (32, 4800, 900)],
)
def test_neuroscan_asks_for_the_size_of_a_sample_and_then_reads_just_its_samples(
    tmp_path, bits, n_stated, n_junk
):
    path = as_neuroscan(tmp_path, bits, n_stated, n_junk)
    with pytest.raises(InputError, match=r"set read\.bits"):
        open_signal(path, ReadSettings())
    assert_is_clean(signal := ingested(path, tmp_path, bits=str(bits)))
    assert onsets_s(signal, "7") == pytest.approx(ONSETS_S)


def test_a_neuroscan_header_that_tells_the_size_is_believed_and_a_pause_is_a_join(tmp_path):
    assert_is_clean(signal := ingested(as_neuroscan(tmp_path, 32, 4800, pauses_s=(0, 10)), tmp_path, bits=16))
    assert bad_spans(signal) == [(10, 0)]


@pytest.mark.parametrize(("has_segments", "joins_s"), [(True, [3, 7]), (False, [2.997, 3])])
def test_each_restart_of_an_ant_recording_is_a_join(tmp_path, has_segments, joins_s):
    (path := tmp_path / "a.cnt").touch()
    if has_segments:
        (tmp_path / "a.seg").write_text(
            "NumberSegments=  3\n4.5518e+004 8.7e-001 4000\n4.5519e+004 7e-003 2000\n"
        )
        assert tmp_path / "a.seg" in source_files(path)
    events = [Event(5, 0, "1"), *(Event(one, 0, "impedance") for one in (0, 2.997, 3, 8.997))]
    joins = ant_joins(path, events, 9000, 1000)
    assert [join.onset_s for join in joins if join.is_bad] == joins_s
