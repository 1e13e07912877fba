"""EGI's files give each event once, and are continuous, trials or an average as they say."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import label_counts
from hypnoflow.io.settings import ReadSettings
from tests.formats import MARKERS, NAMES, ONSETS_S, UV
from tests.io.test_readers import assert_is_clean, bad_spans, ingested, onsets_s

RENAME = {f"E{name[-1]}": name for name in NAMES}
START = datetime(2020, 1, 1, 12, tzinfo=UTC)


def test_simple_binary(tmp_path):
    header = [np.array([4], ">i4"), np.array([2020, 1, 1, 12, 0, 0], ">i2"), np.array([0], ">i4")]
    header += [np.array([200, 4, 1, 0, 0], ">i2"), np.array([UV.shape[1]], ">i4"), np.array([2], ">i2")]
    starts = np.isin(np.arange(UV.shape[1]), [0, 2000])
    samples = np.vstack([UV, MARKERS + np.roll(MARKERS, 1), starts]).T.astype(">f4")
    content = b"".join(one.tobytes() for one in header) + b"stimepoc" + samples.tobytes()
    (tmp_path / "a.raw").write_bytes(content)
    assert_is_clean(signal := ingested(tmp_path / "a.raw", tmp_path, rename=RENAME))
    assert (label_counts(signal.events), bad_spans(signal)) == ("bad_gap (1), stim (7)", [(10, 0)])
    assert onsets_s(signal, "stim") == pytest.approx(ONSETS_S)


def as_mff(folder, blocks_uv, **parts):
    pytest.importorskip("defusedxml")
    writing = pytest.importorskip("mffpy.writer")
    writer, samples = writing.Writer(str(folder / "a.mff")), writing.BinWriter(200)
    writer.addxml("fileInfo", recordTime=START)
    writer.add_coordinates_and_sensor_layout("HydroCel GSN 32 1.0")
    for number, block in enumerate(blocks_uv):
        samples.add_block(np.tile(block, (9, 1))[:33].astype("f4"), offset_us=0 if number else None)
    writer.addbin(samples)
    for kind, content in parts.items():
        writer.addxml(kind, **content)
    writer.write()
    return folder / "a.mff"


def segment(number, **more):
    """The segment of this number, of 1 s with its event at 0.2 s."""
    times_us = {"beginTime": 0, "endTime": 1_000_000, "evtBegin": 200_000, "evtEnd": 200_000}
    return {"status": "good"} | {key: 1_000_000 * number + at for key, at in times_us.items()} | more


def test_a_continuous_mff_gives_each_event_once(tmp_path):
    events = [
        {"beginTime": START + timedelta(seconds=one), "duration": 0, "code": "DIN1"} for one in ONSETS_S
    ]
    track = {"name": "DIN", "trackType": "STIM", "events": events, "filename": "Events_DIN.xml"}
    signal = ingested(as_mff(tmp_path, [UV], eventTrack=track), tmp_path, rename=RENAME)
    np.testing.assert_allclose(1e6 * signal.data.get_data(NAMES), UV, atol=0.01)
    assert label_counts(signal.events) == "DIN1 (7)"
    assert onsets_s(signal, "DIN1") == pytest.approx(ONSETS_S)


def test_an_mff_of_averages_gives_the_one_that_is_named(tmp_path):
    keys = {"#seg": {"type": "long", "data": 40}}
    categories = {name: [segment(number, name="Average", keys=keys)] for number, name in enumerate("AB")}
    path = as_mff(tmp_path, [UV[:, :200], UV[:, 200:400]], categories={"categories": categories})
    with pytest.raises(InputError, match=r"read\.stream to one of its averages: A, B"):
        open_signal(path, ReadSettings())
    signal = ingested(path, tmp_path, stream="B", rename=RENAME)
    assert (signal.kind, signal.data.nave, signal.data.tmin) == ("average", 40, pytest.approx(-0.2))
    np.testing.assert_allclose(1e6 * signal.data.get_data(NAMES), UV[:, 200:400], atol=0.01)


def test_an_mff_of_segments_gives_its_good_trials(tmp_path):
    categories = {"A": [segment(1), segment(2, status="bad")], "B": [segment(0), segment(3)]}
    blocks_uv = np.array(np.split(UV[:, :800], 4, axis=1))
    path = as_mff(tmp_path, blocks_uv, categories={"categories": categories})
    signal = ingested(path, tmp_path, rename=RENAME)
    assert ([one.label for one in signal.events], signal.data.tmin) == (["B", "A", "B"], pytest.approx(-0.2))
    np.testing.assert_allclose(1e6 * signal.data.get_data(NAMES), blocks_uv[[0, 1, 3]], atol=0.01)
