import pandas as pd
import pytest

from hypnoflow.core.notes import Notes
from hypnoflow.evoked.findings.subgroup import subgroup_tables
from hypnoflow.evoked.plan.measures import MEASURES, Role
from hypnoflow.evoked.plan.rows import Rows
from hypnoflow.evoked.plan.settings import StatisticsSettings
from hypnoflow.evoked.simulate.cohort import SIZES, recordings_of
from hypnoflow.study.contrasts import Contrast

RATS = [("a", "I", 100), ("b", "II/III", 2), ("c", "II/III", 4), ("d", "V", 100)]
RECORDINGS = pd.DataFrame(
    {"subject": rat, "layer": layer, "condition": condition} | dict.fromkeys(MEASURES.names(Role.MAIN), value)
    for rat, layer, change in RATS
    for condition, value in (("awake", 0.0), ("propofol", change))
)


def tables_of(subgroup, notes):
    contrasts = {"propofol": Contrast(levels=("awake", "propofol"))}
    return subgroup_tables(RECORDINGS, contrasts, StatisticsSettings(subgroup=subgroup), 0, notes)


def test_only_the_subgroup_enters_its_contrasts():
    tables = tables_of({"column": "layer", "levels": "ii/iii"}, Notes())
    assert set(tables["subgroup_contrasts"]["estimate"]) == {3}
    assert set(tables["subgroup_contrast_values"]["subject"]) == {"b", "c"}


@pytest.mark.parametrize(
    "subgroup", [None, {"column": "sex", "levels": "f"}, {"column": "layer", "levels": "VI"}]
)
def test_a_subgroup_without_recordings_has_empty_tables_and_a_reason(subgroup):
    tables = tables_of(subgroup, notes := Notes())
    assert all(table.empty for table in tables.values())
    assert len(notes.unavailable) == bool(subgroup)


@pytest.mark.parametrize(
    ("column", "level", "problem"),
    [("layer", "II/III", ""), ("layers", "I", "no column 'layers'"), ("layer", "VI", "has layer 'VI'")],
)
def test_a_name_that_the_sheet_lacks_is_told(column, level, problem):
    found = Rows(column=column, levels=level).problem(recordings_of(SIZES["demo"]))
    assert problem in found if problem else found is None
