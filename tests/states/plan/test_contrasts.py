from pathlib import Path

import pandas as pd
import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.core.notes import Notes
from hypnoflow.states.findings.depth import event_contrasts
from hypnoflow.states.plan.contrasts import contrasts_within
from hypnoflow.states.plan.settings import StatisticsSettings
from hypnoflow.states.plan.window_columns import FurtherColumns
from hypnoflow.study.contrasts import Contrast, resolve_contrasts
from hypnoflow.study.sheet import Recording

CONDITIONS = ("awake", "light", "deep")
ROWS = [Recording(name, Path("a.edf"), condition=name) for name in ("propofol", "xenon")]


def resolved(**contrast):
    return resolve_contrasts({}, {"mine": Contrast(**contrast)}, ROWS, "", {"event_condition": CONDITIONS})


def test_a_users_contrast_compares_the_windows_of_the_conditions_that_it_names():
    rows = [
        (str(subject), "xenon" if subject % 2 else "propofol", name, None, subject + value)
        for subject in range(6)
        for name, value in zip(CONDITIONS, (20, 17, 12), strict=True)
    ]
    windows = pd.DataFrame(rows, columns=["subject", "condition", "event_condition", "left_out", "sef95_hz"])
    further, settings = FurtherColumns(("sef95_hz",), (), CONDITIONS), StatisticsSettings(n_resamples=200)
    found = event_contrasts(windows, further, settings, 0, Notes(), resolved(levels=("Light", "DEEP")))
    columns = ["contrast", "first", "second", "n_first", "estimate"]
    assert found["contrasts"][columns].to_numpy().tolist() == [["mine", "light", "deep", 6, -5]]


def test_without_one_each_condition_is_compared_with_the_first():
    found = contrasts_within(resolved(levels=("propofol", "xenon")), CONDITIONS, ["xenon"])
    assert list(found) == ["events in xenon: light-vs-awake", "events in xenon: deep-vs-awake"]


def test_the_column_alone_compares_them_all():
    assert resolved(column="event_condition")["mine"].levels == CONDITIONS


def test_an_unknown_condition_is_refused():
    with pytest.raises(InputError, match=r"'depe' is none of the conditions.*did you mean 'deep'"):
        resolved(levels=("awake", "depe"))
