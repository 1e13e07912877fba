"""Recordings that are too short, lack a channel, or never lead to waking."""

import re

import mne
import numpy as np
import pytest
import yaml
from scipy import signal

from hypnoflow.cli import main
from hypnoflow.io.tables import read_table
from hypnoflow.states.figures.catalogue import drawings
from hypnoflow.states.figures.results import Results
from hypnoflow.states.plan.measures import MEASURES, depth_columns
from hypnoflow.states.plan.settings import DepthSettings
from hypnoflow.study.load import load_study
from hypnoflow.workflow.registry import analyses
from tests.pages import dataset_pages
from tests.studies import planned_jobs, snakemake, write_sheet, write_study


def save(path, duration_s, pole, channels=("A", "B")):
    volts = signal.lfilter([1e-5], [1, -pole], np.random.default_rng(0).normal(size=(2, 100 * duration_s)))
    mne.io.RawArray(volts, mne.create_info(list(channels), 100, "eeg"), verbose="ERROR").save(path)
    return path.name


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("states")
    rows = [
        {"subject": "fine", "dose": 2, "path": save(folder / "deep_raw.fif", 100, 0.6)},
        {"subject": "fine", "dose": 0, "path": save(folder / "light_raw.fif", 100, 0, "ba")},
        {"subject": "short", "dose": 2, "path": save(folder / "short_raw.fif", 5, 0)},
        {"subject": "other", "dose": 2, "path": save(folder / "other_raw.fif", 100, 0, "AC")},
    ]
    settings = {"channels": ["A", "B"], "window": 10, "k": 2, "walk": None}
    (folder / "pump.tsv").write_text("time_s\tpropofol\n0\t1\n50\t3\n")
    (folder / "marks.tsv").write_text("onset\tlabel\n0\tcalm\n30\trest\n60\tpinch\n")
    rows = [row | {"events": "marks.tsv", "lempel_ziv": "mine"} for row in rows]
    settings["covariates"] = {"propofol": {"table": "pump.tsv"}}
    settings["conditions"] = {"before": ["calm", "rest"], "after": "pinch"}
    dataset = {
        "recordings": write_sheet(folder / "sheet.tsv", rows),
        "analyses": "states",
        "states": settings,
    }
    snakemake(write_study(folder, mine=dataset), "mine/claims.tsv", "mine/states/figures")
    return folder / "results/mine"


def test_unusable_recordings_are_listed(results):
    reasons = read_table(results / "exclusions.tsv").set_index("subject")["reason"]
    assert reasons.index.tolist() == ["short", "other"]
    assert "less than one window" in reasons["short"]
    assert "no channel 'B'" in reasons["other"]


def test_no_transition_spans_two_files_so_the_awake_state_is_out_of_reach(results):
    assert read_table(results / "states/tables/transitions.tsv")["count"].tolist() == [90, 0, 0, 90]
    assert read_table(results / "states/tables/states.tsv")["centrality"].isna().all()
    assert read_table(results / "notes.tsv")["reason"].str.contains("no edge leads to the awake state").any()


def test_the_measures_are_given_by_dose_and_by_the_events_conditions(results):
    depth = read_table(results / "states/tables/depth.tsv").set_index(["dose", "event_condition"])
    assert depth.loc[2, "n_windows"][["before", "after"]].tolist() == [51, 31]
    assert depth.loc[0, "sef95_hz"].to_numpy() == pytest.approx(0.5 + 0.95 * 39.5, abs=0.3)  # white noise
    follows = read_table(results / "states/tables/covariates.tsv").set_index(["covariate", "measure"])
    assert follows.loc[("dose", "aperiodic_slope"), "estimate"] < -0.8
    contrast = read_table(results / "states/tables/contrasts.tsv").set_index("measure").loc["sef95_hz"]
    assert contrast["contrast"] == "events: after-vs-before"
    assert contrast["mean_second"] == pytest.approx(depth.xs("after", level=1)["sef95_hz"].mean())


def test_a_column_of_the_sheet_wins_over_a_measure_of_its_name(results):
    assert set(read_table(results / "states/tables/recordings.tsv")["lempel_ziv"]) == {"mine"}


def test_the_page_shows_the_contrasts_that_events_give_for_every_measure(results):
    snakemake(results.parents[1] / "study.yaml")
    assert "<b>after minus before</b>" in dataset_pages(results.parent)
    page = (results.parent / "_pages/mine/tables/states-contrasts.html").read_text(encoding="utf-8")
    words = [MEASURES.term(name).words for name in depth_columns(DepthSettings())]
    assert [name for name in words if name not in page] == []


@pytest.mark.parametrize("name", ["sef95_hz", "pc2", "state"])
def test_a_covariate_may_not_take_the_name_of_a_column(tmp_path, capsys, name):
    sheet = write_sheet(
        tmp_path / "sheet.tsv", [{"subject": "a", "path": save(tmp_path / "a_raw.fif", 70, 0)}]
    )
    dataset = {"recordings": sheet, "analyses": "states", "states": {"covariates": {name: {"channel": "B"}}}}
    assert main(["check", str(write_study(tmp_path, mine=dataset))]) != 0
    assert f"has a column '{name}' already" in "".join(capsys.readouterr())


def test_check_refuses_figures_of_what_no_recording_has(results, capsys):
    study = yaml.safe_load((results.parents[1] / "study.yaml").read_text())["datasets"]["mine"]
    study["states"] |= {"covariates": {}, "figures": {"subject": "fein", "dose": 3, "moments": 500}}
    folder = results.parents[1] / "viewed"
    assert main(["check", str(write_study(folder, mine=study | {"recordings": "../sheet.tsv"}))]) == 1
    told = capsys.readouterr().err
    assert "figures.subject: no recording has the subject 'fein'; did you mean 'fine'?" in told
    assert "figures.dose: no recording has the dose 3; they have: 0, 2" in told
    assert "figures.moments: 500 s lies after the last recording ends, at 100 s" in told


def test_an_edited_table_of_a_covariate_is_read_again_and_a_lost_one_is_refused(results, capsys):
    windows, folder = read_table(results / "states/tables/windows.tsv"), results.parents[1]
    assert windows.groupby("time_s")["propofol"].first()[[5, 50, 95]].tolist() == [1, 2, 3]
    assert planned_jobs(folder / "study.yaml")["states_spectrogram"] == 0
    (folder / "pump.tsv").write_text("time_s\tpropofol\n0\t2\n")
    assert planned_jobs(folder / "study.yaml")["states_spectrogram"] == 4
    (folder / "pump.tsv").unlink()
    assert main(["check", str(folder / "study.yaml")]) == 1
    assert "pump.tsv: no such file" in "".join(capsys.readouterr())


def test_with_the_search_off_its_claims_jobs_figures_and_methods_go(results):
    study = yaml.safe_load((results.parents[1] / "study.yaml").read_text())["datasets"]["mine"]
    folder = results.parents[1] / "off"
    study |= {"recordings": "../sheet.tsv", "preset": "hudson2014"}
    study["states"] |= {"search": False, "covariates": {}}
    dataset = load_study(write_study(folder, mine=study), analyses(), {}).datasets["mine"]
    assert list(dataset.claims) == ["breathing"]
    methods = dataset.blocks["states"].methods
    assert "spectral edge" in methods.text
    assert not re.search(r"states?\b|k-means|surrogate|Hudson", methods.text + methods.departures)
    names = {one.name for one in drawings(Results("mine", simulated=False, has_search=False))}
    assert {"depth", "covariates", "depth_contrasts"} <= names
    assert not names & {"clusters", "controls", "walk"}
    assert "states_walk" not in planned_jobs(folder / "study.yaml")
