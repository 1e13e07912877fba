"""From a preset's list of panels to panels.tsv."""

import re
from pathlib import Path

import pandas as pd
import pytest
from pydantic import ValidationError

from hypnoflow.plot.manifest import Entry, write_manifest
from hypnoflow.report import panels
from hypnoflow.study.panels import Panel, PaperPanels
from hypnoflow.study.paths import PRESETS
from hypnoflow.study.yaml_file import read_yaml

N_PANELS = {"arena2021": 47, "sirmpilatze2022": 65, "gu2020": 57, "cohen2016": 25, "hudson2014": 35}


def listed(paper):
    return [name for file in PRESETS.glob(f"{paper}*.yaml") for name in read_yaml(file)["panels"]]


@pytest.fixture
def table_of(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    own = [Entry("map", "", ""), Entry("wave", "", "", is_film=True), Entry("run_7", "", "", role="selected")]
    own.append(Entry("seeds", "", "", reason="it needs an atlas"))
    for folder, entries in {"mine/burst": own, "_across/burst": [Entry("maps", "", "")]}.items():
        Path(folder, "figures").mkdir(parents=True)
        write_manifest(Path(folder, "figures"), entries)
    Path("mine/burst/tables").mkdir()
    Path("mine/burst/tables/full.tsv").write_text("n\n1\n")
    Path("mine/burst/tables/empty.tsv").write_text("n\n")

    def table(**panel):
        paper = PaperPanels(analysis="burst", panels={"1A": Panel(shows="Something", **panel)})
        panels.run(paper=paper, dataset="mine", across=[], simulated=False, table=Path("out.tsv"))
        return pd.read_csv("out.tsv", sep="\t").iloc[0].dropna().to_dict()

    return table


@pytest.mark.parametrize(
    ("panel", "figure"),
    [
        ({"figure": "map"}, "burst/figures/map.png"),
        ({"figure": "wave"}, "burst/figures/wave.gif"),
        ({"figure": "selected"}, "burst/figures/run_7.png"),
        ({"figure": ["map", "seeds"]}, "burst/figures/map.png"),
        ({"table": "full"}, "burst/tables/full.tsv"),
    ],
)
def test_a_panel_leads_to_its_file_from_the_datasets_folder(table_of, panel, figure):
    row = table_of(**panel)
    assert row["figure"] == figure
    assert "reason" not in row


@pytest.mark.parametrize(
    ("panel", "reason"),
    [
        ({"figure": "seeds"}, "it needs an atlas"),
        ({"figure": ["seeds", "map"]}, "it needs an atlas"),
        ({"figure": "other"}, "does not apply"),
        ({"table": "empty"}, "no row of empty.tsv"),
        ({"reason": "we lack its legend"}, "we lack its legend"),
    ],
)
def test_a_panel_without_its_main_figure_says_why(table_of, panel, reason):
    row = table_of(**panel)
    assert reason in row["reason"]
    assert "figure" not in row


def test_a_panel_of_two_cohorts_needs_a_second_dataset(tmp_path, table_of):
    paper = PaperPanels(analysis="burst", panels={"S3E": Panel(shows="Both", across="maps")})
    (alone,), (beside,) = (panels.find_panels(paper, tmp_path, "mine", one) for one in ([], ["burst"]))
    assert "needs a second one" in alone.reason
    assert beside.files == ["_across/burst/figures/maps.png"]


@pytest.mark.parametrize("panel", [{}, {"figure": "map", "reason": "none"}])
def test_a_listed_panel_has_either_a_figure_or_a_reason(panel):
    with pytest.raises(ValidationError, match="needs either"):
        Panel(shows="Something", **panel)


@pytest.mark.parametrize("paper", N_PANELS)
def test_a_papers_presets_list_each_of_its_panels_once(paper):
    assert len(listed(paper)) == len(set(listed(paper))) == N_PANELS[paper]


@pytest.mark.parametrize("paper", N_PANELS)
def test_the_panels_have_the_names_of_the_reference_list(shared, paper):
    text = (shared / "panels.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| (\w+) (\d{4}) \| (.+?) \|.*\| (?:full|partial|none) \|$", text)
    assert set(listed(paper)) == {name for author, year, name in rows if f"{author.lower()}{year}" == paper}
