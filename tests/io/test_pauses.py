"""A pause or restart is a bad span, and moves no later event."""

from datetime import UTC, datetime

import numpy as np
import pytest

from hypnoflow.io.ephys import open_signal
from hypnoflow.io.settings import ReadSettings
from tests import formats
from tests.formats import ONSETS_S, RAW, SAVERS, UV
from tests.io.test_readers import assert_is_clean, bad_spans, ingested, onsets_s


def test_a_new_segment_in_brainvision_is_a_join(tmp_path):
    path = SAVERS["brainvision"][0](tmp_path)
    with (tmp_path / "a.vmrk").open("a") as file:
        file.write("Mk99=New Segment,,2001,1,0,20200101120000000000\n")
    assert bad_spans(open_signal(path, ReadSettings()))[-1][0] == 10


@pytest.mark.parametrize("shift", [12_000, -2400])
def test_a_pause_or_restart_in_binary_open_ephys_moves_no_event(tmp_path, shift):
    path = formats.as_open_ephys(tmp_path)
    for file in path.rglob("sample_numbers.npy"):
        np.save(file, (numbers := np.load(file)) + shift * (numbers >= 500 + 2000))
    signal = open_signal(path, ReadSettings())
    assert (bad_spans(signal), onsets_s(signal, "TTL1")) == ([(10, 0)], list(ONSETS_S))


def test_a_pause_in_legacy_open_ephys_is_a_bad_span(shared, tmp_path):
    for file in (shared / "data/formats/openephys-legacy").rglob("100_*"):
        content = file.read_bytes()
        if file.suffix == ".continuous":
            content = content[: 1024 + 10 * 2070] + content[1024 + 30 * 2070 :]
        (tmp_path / file.name).write_bytes(content)
    signal = open_signal(tmp_path, ReadSettings())
    assert bad_spans(signal) == [(10 * 1024 / 40_000, 20 * 1024 / 40_000)]
    whole = open_signal(shared / "data/formats/openephys-legacy", ReadSettings())
    assert [event for event in signal.events if not event.is_bad] == whole.events
    np.testing.assert_array_equal(signal.data.get_data(start=31_000), whole.data.get_data(start=31_000))


def test_a_gap_in_nwb_timestamps_moves_no_event(tmp_path):
    import pynwb

    def on_the_clock(times_s):
        return 2.5 + times_s + 60 * (times_s >= 10)

    content = pynwb.NWBFile("test", "test", datetime(2020, 1, 1, tzinfo=UTC))
    group = content.create_electrode_group("all", "all", "cortex", content.create_device("amplifier"))
    for number in range(4):
        content.add_electrode(id=number + 1, group=group, location="cortex")
    timing = {"electrodes": content.create_electrode_table_region([0, 1, 2, 3], "all"), "conversion": 1e-6}
    content.add_acquisition(
        pynwb.ecephys.ElectricalSeries(name="lfp", data=UV.T, timestamps=on_the_clock(RAW.times), **timing)
    )
    for onset_s in on_the_clock(ONSETS_S):
        content.add_trial(onset_s, onset_s + 0.1)
    with pynwb.NWBHDF5IO(tmp_path / "a.nwb", "w") as file:
        file.write(content)
    assert_is_clean(signal := ingested(tmp_path / "a.nwb", tmp_path))
    assert (bad_spans(signal), onsets_s(signal, "trials")) == ([(10, 0)], pytest.approx(ONSETS_S))
