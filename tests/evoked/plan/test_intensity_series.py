from pathlib import Path

from hypnoflow.evoked.plan.intensity_series import series_ids
from hypnoflow.study.sheet import Recording


def test_a_series_needs_two_intensities_in_one_session_and_condition():
    cells = {"a": ("day1", "40"), "b": ("day1", "60"), "c": ("day2", "40"), "d": ("day2", "40")}
    rows = [
        Recording("rat", Path(name), session, covariates={"intensity": ua}, id=name)
        for name, (session, ua) in cells.items()
    ]
    assert series_ids(rows, "intensity") == {"a", "b"}
    assert series_ids(rows, None) == set()
