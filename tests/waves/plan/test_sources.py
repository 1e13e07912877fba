from pathlib import Path

import pytest

from hypnoflow.io.settings import ReadSettings
from hypnoflow.study.sheet import Recording
from hypnoflow.waves.plan.settings import ViewSettings, WavesSettings
from hypnoflow.waves.plan.sources import is_power, shown_runs


@pytest.mark.parametrize(
    ("name", "tr", "signal", "expected"),
    [
        ("a.dtseries.nii", None, "auto", False),
        ("a.edf", None, "auto", True),
        ("a.csv", None, "auto", True),
        ("a.csv", 2, "auto", False),
        ("a.csv", 2, "power", True),
    ],
)
def test_a_table_is_bold_if_it_has_a_repetition_time(name, tr, signal, expected):
    assert (
        is_power(Recording("01", Path(name)), ReadSettings(tr=tr), WavesSettings(signal=signal)) == expected
    )


def test_the_shown_runs_have_every_label_that_is_named():
    rows = [Recording(subject, Path("a.nii"), run=run) for subject in ("Su", "Kin2") for run in "12"]
    assert shown_runs(rows, ViewSettings()) == rows
    assert shown_runs(rows, ViewSettings(subject="kin2")) == rows[2:]
    assert shown_runs(rows, ViewSettings(subject="Su", run=2)) == [rows[1]]
    assert shown_runs(rows, ViewSettings(subject="Su", condition="sleep")) == []
