"""Simulated cohorts from raw files to claims. Coarser wavelets keep this quick."""

import json
import re

import pytest

from hypnoflow.io.tables import read_table
from hypnoflow.plot.manifest import read_manifest
from tests.studies import snakemake, verdicts, write_study

QUICK = {
    "wavelets": {"step_hz": 4, "n_surrogates": 100},
    "pcist": {"sliding": {"step": 0.25}},
    "n_resamples": 200,
}


def cohort(folder, effect, *targets):
    dataset = {"simulate": {"size": "demo", "effect": effect}, "preset": "arena2021", "evoked": QUICK}
    snakemake(write_study(folder, rats=dataset), *targets)
    return folder / "results" / "rats"


@pytest.fixture(scope="module")
def rats(tmp_path_factory):
    return cohort(tmp_path_factory.mktemp("rats"), "paper")


def test_the_planted_findings_hold_and_are_marked_as_simulated(rats):
    claims = verdicts(rats)
    assert dict(claims["verdict"]) == dict.fromkeys(claims.index, "holds")
    assert claims["simulated"].all()


def test_planted_values_come_through_the_whole_workflow(rats):
    table = read_table(rats / "evoked/tables/recordings.tsv")
    for row in table[~table["in_series"]].itertuples():
        truth = json.loads((rats / "simulated" / row.subject / "truth.json").read_text())
        (planted,) = truth["blocks"][f"{row.session}_{row.condition}"]
        assert str(row.bad_channels) == (truth["loose_electrode"] or "nan")
        if row.condition == "awake":
            assert row.itpc_drop_s == pytest.approx(planted["rhythm_end_s"], abs=0.08)
        else:
            assert (row.off_start_s, row.off_end_s) == pytest.approx(planted["pause_s"], abs=0.03)


def test_every_figure_is_drawn_and_every_link_of_the_page_leads_somewhere(rats):
    assert [entry.name for entry in read_manifest(rats / "evoked/figures") if entry.reason] == []
    page = (rats.parent / "index.html").read_text()
    links = set(re.findall(r'(?:href|src)="([^"]+)"', page)) - {"data:,"}
    assert len(links) > 50
    assert [
        link for link in links if f'id="{link[1:]}"' not in page and not (rats.parent / link).is_file()
    ] == []


def test_without_an_effect_its_claims_do_not_hold(tmp_path):
    claims = verdicts(cohort(tmp_path, "none", "rats/claims.tsv"))
    assert set(claims.loc[claims["kind"] == "effect", "verdict"]) == {"fails"}
    assert set(claims.loc[claims["kind"] == "control", "verdict"]) == {"holds"}
