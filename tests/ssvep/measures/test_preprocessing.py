import mne
import numpy as np
import pytest

from hypnoflow.core.errors import ExcludedError
from hypnoflow.core.notes import Adapter
from hypnoflow.io import channel_reads
from hypnoflow.io.events import Event
from hypnoflow.io.signal import Signal
from hypnoflow.ssvep.measures.preprocessing import cut_block
from hypnoflow.ssvep.plan.blocks import SheetRow, plan_block
from hypnoflow.ssvep.plan.settings import FeatureSettings


@pytest.fixture
def volts(rng):
    return rng.normal(0, 1e-5, (5, 24 * 500))


def cut(volts, **chosen):
    raw = mne.io.RawArray(volts, mne.create_info(list("ABCDE"), 500, "eeg"), verbose="ERROR")
    signal = Signal("continuous", raw, [Event(onset_s, 1, "on") for onset_s in range(2, 22, 2)])
    plain = {"stimuli": {"on": {"tag": 15}}, "trial": (0, 1), "resample": 200, "line_hz": None}
    settings, adapter = FeatureSettings(**plain, outer_sites_dropped=0, **chosen), Adapter("ssvep")
    plan = plan_block(signal, SheetRow(), settings, adapter)
    return cut_block(signal, plan, SheetRow(), settings, adapter.notes), " | ".join(adapter.notes.notices)


@pytest.mark.parametrize("value", [0, 3.2767, np.nan])
def test_dead_channels_are_named_and_cost_no_trial(volts, value):
    volts[1:] = value
    block, notices = cut(volts, reference=None)
    assert (block.channels, len(block.trials["on"])) == (["A"], 10)
    assert "B, C, D, E" in notices
    with pytest.raises(ExcludedError, match=r"ssvep\.reference: B \(flat or missing\)"):
        cut(volts)


def test_two_bridged_sites_lose_only_their_difference(volts):
    volts[1] = volts[2]
    block, notices = cut(volts)
    assert (block.channels, len(block.trials["on"])) == (["1", "3", "4"], 10)
    assert "B − C" in notices


def test_a_channel_that_stands_still_is_seen_through_resampling(volts):
    volts[3, 16 * 500 : 19 * 500] = 1e-4
    block, notices = cut(volts, reference=None)
    assert block.trials["on"].shape[:2] == (8, 5)
    assert "flat channel (D)" in notices


def test_a_recording_that_is_resampled_in_pieces_gives_the_trials_of_the_whole(volts, monkeypatch):
    volts[1, 3100] = np.nan
    whole, _ = cut(volts)
    for name in ("_PIECE_SAMPLES", "_MARGINS_IN_PIECE", "_MOST_HELD"):
        monkeypatch.setattr(channel_reads, name, 4)
    pieced, _ = cut(volts)
    assert pieced.trials["on"].shape == (9, 4, 200)
    np.testing.assert_allclose(pieced.trials["on"], whole.trials["on"], atol=1e-9)
