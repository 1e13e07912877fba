import numpy as np

from hypnoflow.core.notes import Adapter
from hypnoflow.ssvep.measures.preprocessing import Block
from hypnoflow.ssvep.measures.responses import BlockMeasurer
from hypnoflow.ssvep.plan.settings import FeatureSettings


def test_only_the_channel_and_harmonic_with_the_tag_stand_out(rng):
    trials = rng.normal(size=(20, 2, 500))
    trials[:, 0] += 3 * np.sin(2 * np.pi * 15 * np.arange(500) / 250)
    block = Block(["a", "b"], 250, {"on": trials}, trials[:0], trials[:0])
    measurer = BlockMeasurer(block, 125, FeatureSettings(stimuli={"on": {"tag": 15}}), Adapter("ssvep"))
    measurer.responses()
    snr_db = {(row["channel"], row["harmonic"]): row["snr_db"] for row in measurer.found.power}
    assert snr_db.pop(("a", 1)) > 15
    assert np.abs(list(snr_db.values())).max() < 2


def test_a_double_that_the_notch_removes_is_na_and_no_weak_response(rng):
    trials = rng.normal(size=(20, 1, 500))
    block, adapter = Block(["a"], 250, {"on": trials}, trials[:0], trials[:0]), Adapter("ssvep")
    measurer = BlockMeasurer(block, 125, FeatureSettings(stimuli={"on": {"tag": 25}}, line_hz=50), adapter)
    measurer.responses()
    assert [np.isnan(row["power_db"]) for row in measurer.found.power] == [False, True]
    assert "mains" in adapter.notes.unavailable["f2 of 25 Hz"]


def test_responses_and_bands_beyond_the_recordings_filters_are_na_or_cut(rng):
    trials = rng.normal(size=(20, 1, 500))
    block, adapter = Block(["a"], 250, {"on": trials}, trials[:0], trials[:0]), Adapter("ssvep")
    measurer = BlockMeasurer(block, 125, FeatureSettings(stimuli={"on": {"tag": 20}}), adapter, (0, 35))
    measurer.responses()
    assert [np.isnan(row["power_db"]) for row in measurer.found.power] == [False, True]
    assert "filters" in adapter.notes.unavailable["f2 of 20 Hz"]
    assert adapter.notes.notices[0].endswith("to 35 Hz")
