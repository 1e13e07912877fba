import numpy as np

from hypnoflow.io.events import Event
from hypnoflow.states.plan.settings import SpectrogramSettings
from hypnoflow.states.plan.windows import SheetRow, dose_changes, doses_at

EVENTS = [Event(10, 0, "Dose 1.25%"), Event(15, 0, "awake"), Event(20, 0, "dose_0.5")]


def test_a_dose_holds_from_its_event():
    changes = dose_changes(EVENTS, SheetRow(), SpectrogramSettings())
    np.testing.assert_array_equal(doses_at(np.array([5, 10, 19, 30]), changes), [np.nan, 1.25, 1.25, 0.5])


def test_the_sheets_dose_replaces_the_events():
    assert dose_changes(EVENTS, SheetRow(start_s=3, dose=2), SpectrogramSettings()) == [(3, 2)]
