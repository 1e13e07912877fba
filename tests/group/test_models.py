"""models.tsv: what each row estimates, and what it says where nothing can be estimated."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hypnoflow.group.models import model_table
from hypnoflow.study.formula import parse_formula
from hypnoflow.study.models import Model

LEVELS = {"condition": ("rest", "task"), "sex": ("f", "m"), "site": ("1", "2", "3")}


@pytest.fixture
def table(rng):
    subject, is_task = np.indices((12, 2)).reshape(2, -1)
    age, is_male = rng.uniform(20, 70, 12)[subject], subject < 4
    values = rng.normal(size=12)[subject] + is_task * (2 + 3 * is_male) + 0.2 * age + rng.normal(0, 0.3, 24)
    labels = {"subject": subject.astype(str), "condition": np.where(is_task, "task", "rest"), "age": age}
    labels |= {"sex": np.where(is_male, "M", "f"), "site": 1.0 + subject % 3}
    return pd.DataFrame(labels | {"power_db": values, "noise": rng.normal(size=24), "flat": 0.0})


def fitted(table, formula, measures=("power_db",)):
    parsed = parse_formula(formula)
    levels = {name: own for name, own in LEVELS.items() if name in parsed.columns}
    return model_table([table], measures, {"one": Model(formula, (), parsed.terms, levels)})


def test_an_interaction_is_a_difference_of_differences_and_its_parts_are_averages(table):
    rows = fitted(table, "condition * sex + age").set_index("term")
    changes = table.pivot(index=["sex", "subject"], columns="condition", values="power_db").eval(
        "task - rest"
    )
    males, females = changes["M"], changes["f"]
    assert rows.loc["condition", "estimate"] == pytest.approx((males.mean() + females.mean()) / 2)
    interaction = rows.loc["condition:sex"]
    assert interaction["estimate"] == pytest.approx(males.mean() - females.mean())
    assert interaction["statistic"] == pytest.approx(
        stats.ttest_ind(males, females, equal_var=False).statistic
    )
    assert interaction[["level", "reference", "n", "n_values"]].tolist() == ["task:m", "rest:f", 12, 24]
    assert rows.loc["condition", "asks"] == "Power: task minus rest, averaged over sex"
    assert rows.loc["age", "estimate_unit"] == "dB per unit of age"
    assert rows.loc["age", "estimate"] == pytest.approx(0.2, abs=0.06)


def test_repeating_a_recording_adds_no_evidence(table):
    repeated = pd.concat([table, table, table[:5]], ignore_index=True)
    assert fitted(repeated, "condition + age")["p"].tolist() == pytest.approx(
        fitted(table, "condition + age")["p"].tolist(), rel=1e-4
    )


def test_a_term_is_corrected_over_its_measures_and_levels_and_its_f_tests_apart(table):
    rows = fitted(table, "site + age", ["power_db", "noise", "flat"]).query("term == 'site'")
    for test, n_tests in {"model F": 2, "model t": 4}.items():
        own = rows[rows["test"] == test]
        assert own["p_adjusted"].to_numpy() == pytest.approx(stats.false_discovery_control(own["p"]))
        assert set(own["correction"]) == {f"false discovery rate over {n_tests} tests of this term"}
    assert "do not vary" in rows.set_index("measure").loc["flat", "reason"]


@pytest.mark.parametrize(
    ("kept", "reason"),
    [
        ("sex == 'f' or condition == 'rest'", "condition:sex has no effect of its own"),
        ("sex == 'M'", "has the reference, sex 'f'"),
        ("subject in ['0', '5']", "needs 3 subjects"),
        ("age < 0", "needs 3 subjects"),
        ("sex == 'f' or subject == '0'", "rests on a single subject"),
    ],
)
def test_a_design_that_cannot_be_tested_keeps_its_rows_with_the_reason(table, kept, reason):
    rows = fitted(table.query(kept), "condition * sex")
    assert rows["term"].tolist() == ["condition", "sex", "condition:sex"]
    assert rows["p"].isna().all()
    assert rows["reason"].str.contains(reason).all()
