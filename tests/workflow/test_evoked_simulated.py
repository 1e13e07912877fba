"""Simulated rats, from Open Ephys files to claims."""

import json

import pytest

from hypnoflow.io.tables import read_table
from hypnoflow.plot.manifest import read_manifest
from tests.studies import verdicts

pytestmark = pytest.mark.slow
# The simulated rhythms reach all regions alike.
NOT_PLANTED = ["occipital-awake", "occipital-ketamine"]


@pytest.fixture
def rats(demo):
    return demo / "evoked-demo"


def test_the_planted_findings_hold_and_are_marked_as_simulated(rats):
    claims = verdicts(rats)
    planted = claims.drop(NOT_PLANTED)
    assert dict(planted["verdict"]) == dict.fromkeys(planted.index, "holds")
    assert set(claims.loc[NOT_PLANTED, "verdict"]) == {"fails"}
    assert claims["simulated"].all()


def test_the_papers_procedure_recovers_the_planted_findings_too(rats):
    answers = verdicts(rats)["reproduced"]
    assert set(answers.drop(NOT_PLANTED)) == {"yes"}
    assert "untestable" not in set(answers)


def test_planted_values_come_through_the_whole_workflow(rats):
    table = read_table(rats / "evoked/tables/recordings.tsv")
    for row in table[~table["in_series"] & (table["stimulus"] == "pulse")].itertuples():
        truth = json.loads((rats / "simulated" / row.subject / "truth.json").read_text())
        (planted,) = truth["blocks"][f"{row.session}_{row.condition}"]
        assert str(row.bad_channels) == (truth["loose_electrode"] or "nan")
        if row.condition == "awake":
            assert row.itpc_drop_s == pytest.approx(planted["rhythm_end_s"], abs=0.08)
        else:
            assert (row.off_start_s, row.off_end_s) == pytest.approx(planted["pause_s"], abs=0.03)


def test_trains_move_the_whisker_and_enter_nothing_else(rats):
    table, tests = (
        read_table(rats / f"evoked/tables/{name}.tsv") for name in ("recordings", "condition_tests")
    )
    trains = table[table["stimulus"] == "train"]
    assert (trains["whisker_rms_p"] < 0.001).all()
    assert trains[["pcist", "early_rms_uv", "hf_power_db"]].isna().all(axis=None)
    awake = tests[(tests["measure"] == "whisker_rms_deg") & (tests["condition"] == "awake")]
    change_deg = awake.set_index("comparison")["estimate"]
    assert change_deg["baseline of trains"] > 5
    assert abs(change_deg["baseline"]) < 1


def test_every_figure_is_drawn_but_that_of_split_files(rats):
    assert [entry.name for entry in read_manifest(rats / "evoked/figures") if entry.reason] == ["parts"]


def test_without_an_effect_its_claims_do_not_hold(null):
    claims = verdicts(null / "evoked-demo")
    assert set(claims.loc[claims["kind"] == "effect", "verdict"]) == {"fails"}
    # Seven rats may be too few to show that nothing changes, but they must not show that something does.
    assert "contradicts" not in set(claims.loc[claims["kind"] == "control", "evidence"])
