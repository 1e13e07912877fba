from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from hypnoflow.core.notes import Adapter
from hypnoflow.io.tables import IDENTIFIERS
from hypnoflow.states.findings.states import cluster_windows
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.states.plan.settings import StatisticsSettings
from hypnoflow.study.result_tables import table_of

SETTINGS = StatisticsSettings(k=2, n_starts=1, n_dip_surrogates=100, n_rotations=19, n_random_labellings=99)
OF_PAPER = {"multimodality", "agreement", "excess_windows", "random_labels", "random_centroids"}


@pytest.fixture(scope="module")
def stepped():
    """The tables and tests of each procedure, for spectra that do no more than follow two doses."""
    rng, doses, parts = np.random.default_rng(0), np.repeat([2.0, 1.0], 60), []
    for subject in "abc":
        table = pd.DataFrame(rng.normal(size=(120, 2)) + np.outer(doses, [0, 20]), columns=["pc1", "pc2"])
        parts.append(table.assign(**dict.fromkeys(IDENTIFIERS, subject), time_s=table.index, dose=doses))
    windows = pd.concat(parts, ignore_index=True).assign(left_out=None, is_outlier_paper=False, state=np.nan)
    wakings = pd.DataFrame({"recording": list("abcc"), "subject": list("abcc"), "time_s": [99, 99, 99, 9]})
    space, found = SimpleNamespace(window_s=2, step_s=1), {}
    for procedure in ("calibrated", "paper"):
        tables, tests = cluster_windows(
            windows.copy(), space, wakings.assign(dose=np.nan), SETTINGS, 0, Adapter("states"), procedure
        )
        found[procedure] = tables | {
            "tests": table_of(tests, ["question", "magnitude", "n_first"]).set_index("question")
        }
    return found


def test_the_papers_procedure_has_only_its_own_tests_and_no_gate(stepped):
    papers, ours = stepped["paper"]["tests"], stepped["calibrated"]["tests"]
    assert set(papers.index[papers["p"].notna()]) == OF_PAPER
    assert (papers.loc[["multimodality", "random_labels"], "p"] < 0.05).all()
    assert not (ours["p"] < 0.05).any()
    assert ours["p_paper"].dropna().to_dict() == papers["p"].dropna().to_dict()
    assert [stepped[name]["summary"].loc[0, "states_supported"] for name in stepped] == [False, True]


def test_every_test_says_what_it_is(stepped):
    for tables in stepped.values():
        rows = pd.concat([tables["tests"], tables["dip"]])
        assert rows["asks"].notna().all()
        assert rows.loc[rows["p"].notna(), ["test", "n", "unit", "estimate"]].notna().all(axis=None)
        for kind in ("test", "control"):
            assert all(MEASURES.method(kind, name).sentence for name in rows[kind].dropna())


def test_a_gate_leaves_the_tests_own_p(stepped):
    ours, papers = (stepped[name]["tests"].loc["random_labels"] for name in ("calibrated", "paper"))
    assert ours["p_own"] == papers["p"] < 0.05 < ours["p_controlled"] == ours["p"]
    assert ours["control"] == "rotation and states"


def test_the_agreement_is_the_estimate_and_each_of_its_tests_has_its_own_n(stepped):
    ours, papers = (stepped[name]["tests"].loc["agreement"] for name in ("calibrated", "paper"))
    pairs = stepped["paper"]["agreement"].groupby("centroids")["hamming"]
    assert [ours["estimate"], papers["estimate"]] == pytest.approx([100 - 100 * pairs.mean()["own"]] * 2)
    assert papers["null_value"] == pytest.approx(100 - 100 * pairs.mean()["random"])
    assert ours[["test", "n", "unit"]].tolist() == ["rotation", 3, "subject"]
    assert papers[["test", "n", "n_first"]].tolist() == ["mann-whitney", 66, 60]


def test_the_papers_dip_takes_all_windows(stepped):
    assert set(stepped["paper"]["dip"]["n"]) == set(stepped["calibrated"]["dip"]["n_paper"]) == {120}
    assert set(stepped["paper"]["dip"]["n_separate"]) == {60}


def test_the_paper_pools_the_wakings_and_times_visits_that_an_end_cuts_off(stepped):
    assert stepped["paper"]["tests"].loc["waking", "magnitude"] == 75
    assert stepped["paper"]["states"]["median_dwell_s"].tolist() == [60, 60]
    assert stepped["calibrated"]["states"]["median_dwell_s"].isna().all()
