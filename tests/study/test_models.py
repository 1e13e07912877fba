"""What a formula means for a sheet, and what is refused before a run."""

import numpy as np
import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.study.formula import parse_formula
from hypnoflow.study.load import load_study
from hypnoflow.workflow.registry import analyses
from tests.studies import write_sheet, write_study

ROWS = [
    {"subject": one, "condition": condition, "path": f"{one}{condition}.edf", "age": 20 + one**2}
    | {"sex": "Fm"[one % 2], "arm": one % 2, "weight": "heavy" if one == 2 else 60 + one, "site": "here"}
    | {"hand": "LRr"[one % 3]}
    for one in range(6)
    for condition in ("rest", "task")
]


def dataset(folder, rows=ROWS, **keys):
    keys |= {"recordings": write_sheet(folder / "sheet.tsv", rows), "analyses": "states"}
    return load_study(write_study(folder, mine=keys), analyses(), {}).datasets["mine"]


@pytest.mark.parametrize(
    ("formula", "terms"),
    [
        ("y ~ a * b + c + (1 | subject)", "a b c a:b"),
        ("~ 1 + (a + b) * C(c)", "a b c a:c b:c"),
        ("a + b + b:a + a", "a b a:b"),
        ("a*b*c", "a b c a:b a:c b:c a:b:c"),
        ("`Age (years)` + Sex", "age_(years) sex"),
    ],
)
def test_a_formula_has_the_terms_that_r_gives_it(formula, terms):
    assert [":".join(term) for term in parse_formula(formula).terms] == terms.split()


def test_any_text_gives_a_formula_or_one_line():
    rng, pieces = np.random.default_rng(0), [*"ab~+*:()|1-`. \n", "C(", "(1|subject)", "é"]
    outcomes = set()
    for _ in range(3000):
        try:
            outcomes.add(bool(parse_formula("".join(rng.choice(pieces, rng.integers(9)))).columns))
        except ValueError as error:
            assert len(str(error).splitlines()) == 1
            outcomes.add(False)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        ("condition + aeg", "no column 'aeg'; did you mean 'age'"),
        ("power_alfa_db ~ condition", "did you mean 'power_alpha_db'"),
        ("log(age)", "computes nothing"),
        ("__import__('os').getcwd()", "computes nothing"),
        ("condition - 1", "'-' cannot stand there"),
        ("condition + (age", "ends too soon"),
        ("condition + condition:age", r"write condition \* age"),
        ("condition + (condition | subject)", "only random term"),
        ("condition + subject", "its own intercept"),
        ("weight", r"'heavy' too.*factor\(weight\)"),
        ("hand", "both 'R' and 'r'"),
        ("site", "fewer than two values"),
        ({"formula": "sex", "reference": {"sex": "x"}}, "no recording has sex 'x'"),
        ({"formula": "sex", "reference": {"age": "20"}}, "the formula has no 'age'"),
    ],
)
def test_a_faulty_model_is_refused_in_one_line(tmp_path, model, cause):
    with pytest.raises(InputError, match=f"models.one.*{cause}") as refusal:
        dataset(tmp_path, models={"one": model})
    assert "\n" not in str(refusal.value)


def test_levels_follow_the_sheet_unless_a_reference_is_named(tmp_path):
    model = {"formula": "SEF95_hz ~ condition + sex + age + factor(arm)", "reference": {"condition": "Task"}}
    found = dataset(tmp_path, models={"one": model})
    assert found.models["one"].levels == {"condition": ("task", "rest"), "sex": ("F", "m"), "arm": ("0", "1")}
    assert found.models["one"].measures == ("sef95_hz",)
    assert "the model one cannot be fitted: arm has no effect of its own" in found.notices[-1]


def test_conditions_within_recordings_stand_in_where_the_sheet_has_none(tmp_path):
    rows = [row | {"condition": "", "age": row["age"] if row["subject"] else ""} for row in ROWS[::2]]
    states = {"conditions": {"awake": "W", "deep": "N3"}}
    found = dataset(tmp_path, rows, models={"one": "condition * age"}, states=states)
    assert found.models["one"].levels == {"event_condition": ("awake", "deep")}
    assert found.notices[-1] == "the model one leaves out 1 recording without a value of 'age'"


def test_the_headline_names_measures_that_the_settings_give(tmp_path):
    assert dataset(tmp_path, headline="power_beta_db").blocks["states"].headline == ("power_beta_db",)
    with pytest.raises(InputError, match="headline: 'power_beta_db' is none of the measures"):
        dataset(tmp_path, headline="power_beta_db", states={"depth": {"bands": {"sigma": [12, 15]}}})
