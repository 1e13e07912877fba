import pytest

from hypnoflow.core.errors import ExcludedError, InputError
from hypnoflow.core.notes import Adapter
from hypnoflow.io.events import Event
from hypnoflow.io.signal import Signal
from hypnoflow.waves.measures.power import plan_power
from hypnoflow.waves.plan.settings import SignalSettings
from hypnoflow.waves.plan.sources import Source
from tests.studies import stimulated_raw


def samples(*events, **row):
    signal = Signal("continuous", stimulated_raw(n_stimuli=200), list(events))
    settings = SignalSettings(periods={"sleep": "Sleeping"})
    return plan_power(signal, Source("a.fif", True, condition="sleep", **row), settings, Adapter("waves"))[0]


def test_a_condition_takes_the_span_of_its_event_unless_the_row_has_its_own():
    assert samples(Event(100, 300, "Sleeping")) == slice(20_000, 80_000)
    assert samples(Event(100, 300, "Sleeping"), start_s=10, stop_s=500) == slice(2000, 100_000)


def test_no_period_and_two_periods_are_told():
    with pytest.raises(ExcludedError, match="no period 'Sleeping'"):
        samples(Event(100, 300, "Awake"))
    with pytest.raises(InputError, match="2 periods"):
        samples(Event(0, 250, "Sleeping"), Event(300, 250, "Sleeping"))
