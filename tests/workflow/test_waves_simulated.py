"""Both presets on simulated cohorts, from raw files to claims."""

import json
from itertools import product

import numpy as np
import pytest
from PIL import Image

from hypnoflow.io.tables import read_table
from hypnoflow.plot.manifest import read_manifest
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.simulate import cohort
from tests.studies import snakemake, verdicts, write_sheet, write_study

pytestmark = pytest.mark.slow
SIGNS = {"bottom-up": 1, "top-down": -1}


@pytest.mark.parametrize("name", ["waves-hcp", "waves-ecog"])
def test_the_claims_hold(demo, name):
    found = verdicts(demo / name)
    assert set(found["verdict"].drop("senses", errors="ignore")) == {"holds"}  # see docs/waves.md
    assert set(verdicts(demo / name)["reproduced"]) == {"yes"}


def test_the_order_planted_in_the_senses_and_the_dips_of_the_nuclei_are_found(demo):
    tables = demo / "waves-hcp/waves/tables"
    assert (read_table(tables / "map_tests.tsv").query("question == 'hierarchy'")["estimate"] < 0).all()
    paths = read_table(tables / "trajectories.tsv").groupby(["sense", "hemisphere"])["mean_level"]
    assert (paths.first() - paths.last() > 1).tolist() == [True] * 6
    parts = read_table(tables / "deactivations.tsv").groupby("structure")[["n", "n_deactivated"]].first()
    assert parts.loc["accumbens"].tolist() == [32, 16]  # its lower half
    assert parts.loc["mediodorsal", "n_deactivated"] == 0


def test_myelin_has_the_papers_sign(demo):
    claim = verdicts(demo / "waves-ecog").loc["myelin"]
    of_profiles = read_table(demo / "waves-ecog/waves/tables/profiles.tsv").query(
        "band == 'gamma' and is_principal"
    )
    assert claim["estimate"] == pytest.approx(of_profiles["reference_r"].mean())
    assert claim["ci_high"] < 0


def test_four_monkeys_are_enough_for_the_papers_tests(demo, tmp_path):
    """As in the paper, two of them slept, and a monkey has several runs of a condition."""
    monkeys, size = demo / "waves-ecog/simulated/monkeys", cohort.SIZES["demo"]
    rows = [
        {"subject": name, "path": monkeys / name / "Session1", "condition": condition, "run": run}
        | {"start": start_s + run * size.period_s / 2, "stop": start_s + (run + 1) * size.period_s / 2}
        for number, name in enumerate(cohort.subjects(4, "monkey"))
        for (condition, start_s), run in product(size.period_starts_s.items(), (0, 1))
        if condition != "sleep" or number < 2
    ]
    waves = {"reference_map": str(monkeys / "myelin.tsv"), "smooth": 2.5, "n_surrogates": 20, "n_spins": 100}
    dataset = {
        "recordings": write_sheet(tmp_path / "four.tsv", rows),
        "preset": "gu2020-ecog",
        "waves": waves,
    }
    snakemake(write_study(tmp_path, four=dataset), "four/claims.tsv")
    claims = verdicts(tmp_path / "results/four")
    assert claims[["reproduced", "verdict"]].to_numpy().tolist() == [["yes", "untestable"]] * 2


@pytest.mark.parametrize(
    ("name", "band", "key", "least_found"),
    [("waves-hcp", "bold", "run", 0.9), ("waves-ecog", "gamma", "condition", 0.8)],  # see docs/waves.md
)
def test_planted_waves_have_their_direction_and_speed(demo, name, band, key, least_found):
    segments, pairs = read_table(demo / name / "waves/tables/segments.tsv").query("band == @band"), []
    for run, events in json.loads(next(demo.glob(f"{name}/simulated/*/truth.json")).read_text()).items():
        own = segments[segments["subject"] + "/" + segments[key] == run]
        for time_s, direction in zip(events["times_s"], events["directions"], strict=True):
            around = own[(own["start_s"] < time_s) & (time_s <= own["stop_s"])]
            pairs.append((direction, around["direction"].map(SIGNS).sum()))
    planted, found = np.transpose(pairs)
    assert np.mean((found == planted)[planted != 0]) >= least_found
    assert np.mean(found[planted == 0] != 0) <= 0.14
    assert not np.any(found * planted < 0)
    summary = read_table(demo / name / "waves/tables/summary.tsv").set_index("band")
    assert summary.loc[band, "speed_mm_s"] == pytest.approx(13.5, rel=0.2)


def test_each_monkey_has_a_profile_in_every_band_and_gamma_has_its_axis(demo):
    delays = read_table(demo / "waves-ecog/waves/maps/band_delays.tsv")
    assert delays.groupby("subject")["band"].nunique().tolist() == [8] * 6
    for subject, rows in delays.query("band == 'gamma'").groupby("subject"):
        axis = np.load(demo / "waves-ecog/simulated/monkeys" / subject / "axis.npy")
        assert correlation(rows["delay_s"].to_numpy(), axis) > 0.95


def test_events_that_do_not_travel_are_called_propagations_at_most_one_time_in_ten(null):
    row = read_table(null / "waves-hcp/waves/tables/summary.tsv").iloc[0]
    assert (row["n_bottom_up"] + row["n_top_down"]) / row["n_judged"] <= 0.1
    assert set(verdicts(null / "waves-hcp")["evidence"]) == {"inconclusive"}


def test_every_figure_of_bold_is_drawn_and_the_animation_moves(demo):
    assert [entry.name for entry in read_manifest(demo / "waves-hcp/waves/figures") if entry.reason] == [
        "bands"
    ]
    with Image.open(demo / "waves-hcp/waves/figures/animation.gif") as film:
        assert film.n_frames == 11


@pytest.mark.parametrize("name", ["waves-hcp", "waves-ecog"])
def test_single_waves_move_and_every_figure_fits_a_page(demo, name):
    folder = demo / name / "waves/figures"
    assert [one.name for one in read_manifest(folder) if not one.reason and one.width_px > 720] == []
    for kind in ("bottom_up", "top_down"):
        with Image.open(folder / f"{kind}_film.gif") as film:
            assert film.n_frames >= 7
