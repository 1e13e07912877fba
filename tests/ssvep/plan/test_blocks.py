import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.core.notes import Adapter
from hypnoflow.io.events import Event
from hypnoflow.io.signal import Signal
from hypnoflow.ssvep.plan.blocks import SheetRow, plan_block
from hypnoflow.ssvep.plan.settings import FeatureSettings
from tests.studies import stimulated_raw

EVENTS = [Event(12, 0, "on"), Event(18, 0, "on"), Event(19, 1, "bad"), Event(24, 0, "on"), Event(38, 0, "on")]


def planned(tag_hz):
    settings = FeatureSettings(stimuli={"on": {"tag": tag_hz}})
    return plan_block(Signal("continuous", stimulated_raw(), EVENTS), SheetRow(), settings, Adapter("ssvep"))


def test_trials_in_a_bad_span_or_over_the_end_are_dropped():
    assert planned(15).trials["on"].tolist() == [12, 24]


def test_a_tag_above_the_nyquist_frequency_is_refused():
    with pytest.raises(InputError, match="the tag 120 Hz is not below the Nyquist limit"):
        planned(120)
