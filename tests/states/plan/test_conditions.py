import numpy as np
import pytest
from pydantic import ValidationError

from hypnoflow.core.notes import Notes
from hypnoflow.io.events import Event
from hypnoflow.states.findings.condition_methods import of_conditions
from hypnoflow.states.plan.conditions import conditions_of, window_conditions
from hypnoflow.states.plan.settings import SpectrogramSettings
from hypnoflow.states.plan.windows import WindowPlan

COVARIATES = {"bis": {"channel": "BIS"}, "sqi": {"channel": "SQI"}}


def assigned(conditions, events=(), **covariates):
    """Return the first letter of the condition in each of eight windows of 30 s, and the notices."""
    settings, notes = SpectrogramSettings(conditions=conditions, covariates=COVARIATES), Notes()
    plan = WindowPlan([], 1, 30, 30, np.empty(0), 30.0 * np.arange(8))
    values = {name: np.array(one, float) for name, one in covariates.items()}
    found = window_conditions(list(events), values, plan, settings.conditions, notes)
    return "".join(name[:1] or "-" for name in found), notes.notices


def test_a_condition_takes_the_windows_within_any_of_its_events():
    stages = [Event(10, 10, "N2"), Event(20, 10, "n3"), Event(40, 20, "N2"), Event(55, 25, "W")]
    found = conditions_of(stages, np.arange(0, 80, 5), 10, {"wake": ("W",), "sleep": ("N2", "N3")})
    assert "".join(name[:1] or "-" for name in found) == "--sss---ss--www-"


def test_a_mark_holds_until_the_next():
    marks = [Event(5, 0.01, "LOC"), Event(12, 0, "cough"), Event(30, 0, "ROC")]
    found = conditions_of(marks, np.arange(0, 45, 5), 10, {"off": ("LOC",), "on": ("ROC",)})
    assert found.tolist() == ["", "off", "off", "off", "off", "", "on", "on", "on"]


@pytest.mark.parametrize("form", ["Sleep stage {}", "N{}", "sleep_stage_{}"])
def test_a_stage_ends_at_the_next_stage_though_no_condition_names_that(form):
    stages = [Event(30 * n, 0, form.format(stage)) for n, stage in enumerate("11223344")]
    conditions = {"light": form.format(1), "deep": form.format(3)}
    assert assigned(conditions, [*stages, Event(10, 0, "cough")]) == ("ll--dd--", [])


def test_codes_match_as_numbers_and_those_that_a_mark_holds_through_are_named():
    found, notices = assigned({"on": "1"}, [Event(30, 0, "1.0"), Event(90, 0, "7")])
    assert found == "-ooooooo"
    assert "on holds through the events 7" in notices[0]


def test_a_range_has_its_bounds_but_one_that_is_shared_goes_to_the_higher_range():
    conditions = {"awake": {"bis": [80, None]}, "surgical": {"bis": [40, 60]}, "deep": {"bis": [0, 40]}}
    assert assigned(conditions, bis=[100, 80, 79.9, 60, 40, 39.9, 0, np.nan]) == ("aa-ssdd-", [])
    assert assigned(conditions)[0] == "--------"


def test_all_ranges_of_a_condition_must_hold():
    conditions = {"good": {"bis": [40, 60], "sqi": [50, 100]}, "poor": {"bis": [40, 60], "sqi": [0, 50]}}
    found, _ = assigned(conditions, bis=[50] * 4 + [70] * 4, sqi=[90, 50, 10, np.nan] * 2)
    assert found == "ggp-----"


def test_a_window_that_fits_two_conditions_gets_neither():
    found, notices = assigned(
        {"low": {"bis": 3}, "cut": "cut"}, [Event(60, 120, "cut")], bis=[3] * 4 + [4] * 4
    )
    assert found == "ll--cc--"
    assert "2 windows fit several of cut, low" in notices[0]


@pytest.mark.parametrize(
    ("conditions", "cause"),
    [
        ({"a": {"bis": [40, 60]}, "b": {"bis": [59, None]}}, "a and b overlap"),
        ({"a": {"bis": 4}, "b": {"bis": [4, 5]}}, "a and b overlap"),
        ({"a": {"bis": [60, 40]}}, "must not be above"),
        ({"a": {"bis": [1, 2, 3]}}, "the lowest and the highest"),
        ({"a": {"bsi": [1, 2]}}, "none of the covariates"),
        ({"a": "2", "b": "2.0"}, "two conditions"),
    ],
)
def test_doubtful_conditions_are_refused(conditions, cause):
    with pytest.raises(ValidationError, match=cause):
        SpectrogramSettings(conditions=conditions, covariates=COVARIATES)


def test_the_methods_give_each_definition():
    conditions = {"awake": {"bis": [60, None]}, "deep": {"bis": [40, 60]}, "sleep": ["N2", "N3"]}
    text = of_conditions(SpectrogramSettings(conditions=conditions, covariates=COVARIATES).conditions)
    for words in ("awake (bis of at least 60)", "deep (bis from 40 to 60)", "sleep (“N2”, “N3”)", "higher"):
        assert words in text
