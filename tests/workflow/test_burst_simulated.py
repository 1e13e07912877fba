"""The five presets on simulated cohorts. The first rats go through full preprocessing."""

import json

import numpy as np
import pytest
from scipy import ndimage

from hypnoflow.dsp.volumes import dice
from hypnoflow.io.images import read_mask, read_volume
from hypnoflow.io.tables import read_table
from hypnoflow.plot.manifest import read_manifest
from tests.studies import snakemake, verdicts, write_study

pytestmark = pytest.mark.slow
OTHERS = ["macaque", "marmoset", "rat2"]
COHORTS = ["human", "rat1", *OTHERS]


@pytest.fixture(scope="module")
def results(demo, tmp_path_factory):
    folder, burst = tmp_path_factory.mktemp("cohorts"), {"preprocess": "temporal", "n_resamples": 200}
    datasets = {
        name: {"simulate": {}, "preset": f"sirmpilatze2022-{name}", "burst": burst} for name in OTHERS
    }
    snakemake(write_study(folder, **datasets), *(f"{name}/claims.tsv" for name in OTHERS))
    (folder / "results/human").symlink_to(demo / "burst-human")
    (folder / "results/rat1").symlink_to(demo / "burst-rat")
    return folder / "results"


def runs_with_truth(folder):
    runs = read_table(folder / "burst/tables/recordings.tsv")
    truth = json.loads((folder / "simulated/bids/derivatives/truth.json").read_text())
    planted = [truth[f"{row.subject}/{row.run}"] for row in runs.itertuples()]
    return runs.assign(**{f"true_{key}": [one[key] for one in planted] for key in planted[0]})


@pytest.mark.parametrize("name", COHORTS)
def test_the_planted_runs_are_selected_and_no_others(results, name):
    runs = runs_with_truth(results / name)
    assert runs["selected"].tolist() == runs["true_bursts"].tolist()
    assert runs["selected_paper"].tolist() == runs["true_bursts"].tolist()
    assert 0 < runs["selected"].mean() < 1


def found_and_planted(folder):
    found = read_volume(folder / "burst/maps/component_thresholded.nii.gz")
    planted = read_mask(folder / "simulated/bids/derivatives/template/planted.nii.gz").on(found.grid)
    return found.values > 0, planted.values


@pytest.mark.parametrize("name", COHORTS)
def test_the_group_map_is_the_planted_region(results, name):
    assert dice(*found_and_planted(results / name)) >= 0.8


@pytest.mark.parametrize("name", COHORTS)
def test_the_group_map_holds_the_planted_region_and_ends_within_two_voxels_of_it(results, name):
    found, planted = found_and_planted(results / name)
    assert found[planted].mean() > 0.95
    assert ndimage.binary_dilation(planted, iterations=2)[found].mean() > 0.95
    v1 = read_table(results / name / "burst/tables/involvement.tsv").query(
        "map == 'component' and region == 'v1'"
    )
    assert v1["share_positive"].item() == pytest.approx(float(name.startswith("rat")), abs=0.1)


@pytest.mark.parametrize("name", COHORTS)
def test_the_claims_hold(results, name):
    claims = verdicts(results / name)
    assert set(claims.drop(index=["one-map", "v1-as-cingulate"], errors="ignore")["evidence"]) == {"supports"}
    # Six rats are too few to show that two seeds lie within 20% of each other.
    assert "contradicts" not in set(claims["evidence"])
    # One of the six humans has a neighbourhood r just under 0.5, which is all that a rank test needs to fail.
    assert (claims.filter(["one-map"], axis=0)["estimate"] > 0.5).all()
    # The other three compare sizes with the paper's, and the simulator does not plant those.
    assert set(claims.drop(index=["follows-eeg", "one-map", "selected"], errors="ignore")["reproduced"]) == {
        "yes"
    }


def test_the_planted_lag_and_suppressions_are_recovered(results):
    runs = runs_with_truth(results / "human")
    selected = runs[runs["selected"]]
    # A volume in which a burst begins counts as burst, so fast rises seem 0.5 s later on average.
    np.testing.assert_allclose(selected["eeg_lag_s"], selected["true_lag_s"] + 0.5, atol=0.6)
    np.testing.assert_allclose(runs["suppression_share"], runs["true_suppression_share"], atol=0.06)


def test_every_figure_of_the_human_cohort_is_drawn(results):
    assert [entry.name for entry in read_manifest(results / "human/burst/figures") if entry.reason] == []


def test_the_border_of_the_ventricles_falls_as_the_cortex_rises(results):
    runs = runs_with_truth(results / "human")
    for recording in runs.loc[runs["true_bursts"], "recording"]:
        arrays = np.load(results / "human/burst/maps/runs" / recording / "arrays.npz")
        assert np.corrcoef(arrays["percent_of_cortex"], arrays["percent_of_border"])[0, 1] < -0.3


@pytest.mark.parametrize("name", ["human", "rat1"])
def test_the_example_runs_are_one_with_bursts_and_one_without(results, name):
    runs = runs_with_truth(results / name)
    bursts = dict(zip("run_" + runs["recording"], runs["true_bursts"], strict=True))
    shown = {
        one.role: bursts[one.name] for one in read_manifest(results / name / "burst/figures") if one.role
    }
    assert shown == {"selected_run": True, "symmetric_run": False}


def test_without_an_effect_nothing_is_selected_and_no_claim_holds(null):
    assert not runs_with_truth(null / "burst-human")["selected"].any()
    assert "holds" not in set(verdicts(null / "burst-human")["verdict"])
    assert "yes" not in set(verdicts(null / "burst-human")["reproduced"])
