from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from statsmodels.stats.multitest import fdrcorrection

from hypnoflow.ssvep.findings.effects import Measure
from hypnoflow.ssvep.findings.models import likelihood_ratios, mixed_models, stimulus_dose_model

DOSES = pd.Series({"air": 0, "low": 0.3, "high": 0.6, "after": 0})
ROLES = {"air": "control", "low": "other", "high": "drug", "after": "recovery"}


def dosed(rng, responding):
    """Three flies, in which the dose lowers f1 and raises f2 of the `responding` stimulus alone."""
    levels = {"subject": list("abc"), "recording": list(ROLES), "stimulus": ["13-off", "13-13"]}
    levels |= {"channel": [1, 2, 3], "harmonic": [1, 2]}
    table = pd.MultiIndex.from_product(levels.values(), names=levels).to_frame(index=False)
    effect = 10 * table["recording"].map(DOSES) * (2 * table["harmonic"] - 3)
    db = effect * (table["stimulus"] == responding) + 50 * (table["recording"] == "after")
    table = table.assign(role=table["recording"].map(ROLES), side="ipsi", shown=True)
    table["db"] = db + rng.normal(0, 0.3, len(table))
    return Measure("power", table, "db", "db", "db", "channel", DOSES, "13-off")


@pytest.mark.parametrize("responding", ["13-off", "13-13"])
def test_the_paper_compares_the_doses_of_one_stimulus_and_we_those_of_all(rng, responding):
    row = (
        mixed_models(dosed(rng, responding), None).set_index(["model", "term"]).loc["doses", "drug:harmonic"]
    )
    assert (row["p_paper"] < 0.001) == (responding == "13-off")
    assert row["p"] < 0.05
    assert row["df"] == 2  # three doses, and no recovery among them


@pytest.mark.parametrize("responding", ["13-off", "13-13"])
def test_our_model_of_one_stimulus_sees_no_other(rng, responding):
    measure = dosed(rng, responding)
    row = (
        stimulus_dose_model(measure, likelihood_ratios(measure, None)).set_index("term").loc["drug:harmonic"]
    )
    assert row["test"] == "repeated-measures F"
    assert (row["p"] < 0.01) == (row["p_paper"] < 0.01) == (responding == "13-off")


@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.ConvergenceWarning")
def test_the_papers_models_take_every_stimulus_as_a_value(rng):
    subjects, harmonics, _ = np.indices((6, 2, 4)).reshape(3, -1)
    table = pd.DataFrame({"subject": subjects, "harmonic": harmonics, "channel": 1, "side": "ipsi"})
    table["db"] = rng.normal(0, 2, 6)[subjects] + harmonics + rng.normal(size=len(table))
    measure = Measure("power", table.assign(role="control", shown=True), "db", "db", "db", "channel")
    full, reduced = (
        smf.mixedlm(formula, table, groups="subject").fit(reml=False).llf
        for formula in ("db ~ harmonic", "db ~ 1")
    )
    found = likelihood_ratios(measure, "no drug").set_index(["model", "term"])
    assert found.loc[("baseline", "harmonic"), "estimate"] == pytest.approx(2 * (full - reduced), abs=0.01)
    assert set(found.loc["drug", "reason"]) == {"no drug"}


def test_a_term_has_its_own_p_beside_the_adjusted_one_and_counts_the_subjects_that_have_it(rng):
    measure = dosed(rng, "13-off")
    only_in_air = measure.table.query("subject == 'a' and role == 'control'").assign(subject="d")
    models = mixed_models(replace(measure, table=pd.concat([measure.table, only_in_air]), doses=None), None)
    terms = models.query("model == 'drug'").dropna(subset="p").set_index("term")
    assert terms.loc[["drug", "harmonic"], "n"].tolist() == [3, 4]
    assert terms["p_own"].tolist() == terms["p_uncorrected"].tolist()
    assert (
        terms["p"].tolist() == terms["p_adjusted"].tolist() == pytest.approx(fdrcorrection(terms["p_own"])[1])
    )
    assert set(terms["test"]) == {"repeated-measures F"}
