"""Simulated rats, from LFP to the network of states."""

import json

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from hypnoflow.io.tables import read_table
from hypnoflow.plot.manifest import read_manifest
from hypnoflow.states.simulate.model import AWAKE, FIRST_HUB, SECOND_HUB
from tests.studies import verdicts

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def windows(demo):
    table = read_table(demo / "states-rats/states/tables/windows.tsv")
    for subject, rows in table.groupby("subject"):
        truth = json.loads((demo / "states-rats/simulated" / subject / "truth.json").read_text())
        table.loc[rows.index, "planted"] = np.array(truth["state_each_second"])[rows["time_s"].astype(int)]
        table.loc[rows.index, "from_dropout_s"] = rows["time_s"] - truth["dropout_s"] - 1.5
    return table


def test_the_planted_states_are_found(demo, windows):
    assert read_table(demo / "states-rats/states/tables/summary.tsv").loc[0, "k"] == 8
    assert adjusted_rand_score(*windows[["planted", "state"]].dropna().to_numpy().T) >= 0.85


def test_the_planted_hubs_are_the_most_central_and_the_awake_state_is_known(demo, windows):
    planted = pd.crosstab(windows["state"], windows["planted"]).idxmax(axis=1)
    states = read_table(demo / "states-rats/states/tables/states.tsv").set_index("state")
    assert set(planted[states["centrality"].nlargest(2).index]) == {FIRST_HUB, SECOND_HUB}
    assert planted[states["is_awake"].idxmax()] == AWAKE


def test_just_the_windows_with_the_dropout_are_marked(windows):
    assert ((windows["left_out"] == "dropout") == (windows["from_dropout_s"].abs() < 6)).all()


def test_the_claims_on_the_cohort_hold_and_the_figures_are_drawn(demo):
    found, dips = (
        verdicts(demo / "states-rats")["verdict"],
        read_table(demo / "states-rats/states/tables/dip.tsv"),
    )
    # An hour has too few windows without overlap for the dip to show in every rat.
    assert (found.pop("multimodal") == "holds") == (dips["p"] < 0.05).all()
    assert set(found) == {"holds"}
    assert set(verdicts(demo / "states-rats")["reproduced"]) == {"yes"}
    undrawn = [one.name for one in read_manifest(demo / "states-rats/states/figures") if one.reason]
    assert undrawn == ["channel_contrasts", "contrasts", "depth_contrasts"]  # the rats have only doses


def test_without_lasting_outliers_the_second_procedure_repeats_no_fit(null):
    work = null / "states-rats/work"
    ours, both = (
        np.load(folder / "states/fits.npz").files for folder in (work, work / "variants/paper/work")
    )
    assert both == ours != []


def test_a_smooth_drift_has_no_states(null):
    found = verdicts(null / "states-rats")
    assert "holds" not in set(found.query("kind == 'effect'")["verdict"])
    # The paper only counts the wakings in the commonest state, and a drift that ends in waking passes that.
    assert set(found.query("kind == 'effect'").drop("waking")["reproduced"]) == {"no"}
    assert found.loc["breathing", "verdict"] == "holds"
