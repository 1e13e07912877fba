"""A person's EEG under flicker, with no drug, slow block or video."""

import pytest

from hypnoflow.cli import main
from hypnoflow.io.tables import read_table
from tests.studies import example, snakemake, write_sheet, write_study

STIMULI = example("muse")["ssvep"]["stimuli"]


def study(folder, shared, stimuli):
    files = sorted(shared.glob("data/ssvep-muse/*.csv"))
    rows = [{"subject": "01", "run": run, "path": file} for run, file in enumerate(files)]
    write_sheet(folder / "muse.tsv", rows)
    dataset = example("muse")
    dataset["ssvep"]["stimuli"] = stimuli
    return write_study(folder, muse=dataset)


@pytest.fixture(scope="module")
def results(tmp_path_factory, shared):
    folder = tmp_path_factory.mktemp("muse")
    snakemake(study(folder, shared, STIMULI))
    return folder / "results/muse"


def test_the_shown_tag_stands_out_and_the_other_does_not(results):
    rows = read_table(results / "ssvep/tables/power.tsv").query("channel == 'POz' and harmonic == 1")
    snr_db = rows.groupby(["shown", "tag_hz"])["snr_db"].mean()
    assert snr_db[True].to_dict() == pytest.approx({30: 8, 20: 12}, abs=2)
    assert snr_db[False].abs().max() < 2


def test_there_is_a_response_at_the_shown_tag_and_none_at_the_other(results):
    rows = read_table(results / "ssvep/tables/power.tsv").query("channel == 'POz' and harmonic == 1")
    shown, other = rows[rows["shown"]], rows[~rows["shown"]]
    assert shown["snr_neighbours_db"].min() > 6
    assert shown.query("tag_hz == 20")["p_response"].max() < 0.001  # the markers are too coarse for 30 Hz
    assert other["p_response"].min() > 0.05
    assert abs(other["snr_neighbours_db"].mean()) < 1
    assert (read_table(results / "ssvep/tables/recordings.tsv")["f1_p"] < 0.01).all()


def test_without_a_control_the_drug_results_say_so(results):
    tests = read_table(results / "ssvep/tables/tests.tsv").set_index(["measure", "question"])
    assert tests.loc[("power", "drug_f1"), ["estimate", "p"]].isna().all()
    assert "control" in tests.loc[("power", "drug_f1"), "reason"]


@pytest.mark.parametrize(
    ("stimuli", "cause"),
    [(STIMULI | {3: {"tag": 10}}, "no recording has the stimulus '3'"), ({1: {"tag": 130}}, "Nyquist")],
)
def test_impossible_stimuli_are_refused(tmp_path, shared, capsys, stimuli, cause):
    assert main(["run", str(study(tmp_path, shared, stimuli))]) == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "results").exists()
