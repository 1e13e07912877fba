"""The papers' panels in the demo."""

import html

import pandas as pd
import pytest

from hypnoflow.io.tables import read_table
from hypnoflow.plot.manifest import read_manifest
from hypnoflow.study.paths import PRESETS
from hypnoflow.study.yaml_file import read_yaml
from tests.workflow.conftest import DEMO

pytestmark = pytest.mark.slow


def panels_of(preset):
    return read_yaml(PRESETS / f"{preset}.yaml")["panels"]


@pytest.mark.parametrize("name", DEMO)
def test_every_listed_panel_is_drawn_unless_its_preset_says_why_not(demo, name):
    listed, table = panels_of(DEMO[name]["preset"]), pd.read_csv(demo / name / "panels.tsv", sep="\t")
    assert table["panel"].tolist() == list(listed)
    reasons = table.dropna(subset="reason").set_index("panel")["reason"].to_dict()
    assert reasons == {panel: one["reason"] for panel, one in listed.items() if "reason" in one}
    assert (table["figure"].isna() == table["reason"].notna()).all()
    further = [file for files in table["further_figures"].dropna() for file in files.split("; ")]
    assert all((demo / name / file).is_file() for file in [*table["figure"].dropna(), *further])


@pytest.mark.parametrize("name", DEMO)
def test_the_page_has_the_panels_in_the_papers_order(demo, name):
    page = html.unescape((demo / "_pages" / name / "panels.html").read_text(encoding="utf-8"))
    places = [page.index(f">{panel}</dt>") for panel in panels_of(DEMO[name]["preset"])]
    assert places == sorted(places)


@pytest.mark.parametrize("cohort", ["macaque", "marmoset", "rat2"])
def test_the_cohorts_that_the_demo_lacks_name_figures_that_it_draws(demo, cohort):
    entries = [one for folder in demo.glob("*/burst/figures") for one in read_manifest(folder)]
    drawn = {name for one in entries if not one.reason for name in (one.name, one.role)}
    for panel in panels_of(f"sirmpilatze2022-{cohort}").values():
        named = panel.get("figure") or panel.get("across") or []
        assert {named} <= drawn if isinstance(named, str) else set(named) <= drawn


@pytest.mark.parametrize("name", ["waves-hcp", "waves-ecog"])
def test_the_planted_axis_is_found_without_either_filter(demo, name):
    table = read_table(demo / name / "waves/tables/variant_profiles.tsv")
    assert table["variant"].nunique() == 3
    assert table["reference_r"].abs().min() > 0.7
    assert table.loc[table["variant"] == "without either", "main_r"].between(0.8, 0.9999).all()
    assert not list((demo / name).glob("work/variants/*/logs/waves/power"))
