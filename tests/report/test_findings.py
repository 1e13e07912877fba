"""The summary, on small tables whose effects are planted."""

import numpy as np
import pandas as pd
import pytest

from hypnoflow.core.notes import Notes, save_notes
from hypnoflow.group.regressions import Regressions
from hypnoflow.group.shared import shared_tables
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.tables import write_table
from hypnoflow.report.findings import findings
from hypnoflow.report.results import AnalysisFacts, DatasetFacts, DatasetResults
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.study.contrasts import Contrast, IntervalSettings
from hypnoflow.study.models import Model
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import table_of
from hypnoflow.study.sheet import Recording

DRUG = {"drug": Contrast(levels=("awake", "deep"))}
CHANGES = {"sef95_hz": 0, "power_alpha_db": 6, "power_beta_db": -20, "lempel_ziv": 4, "power_theta_db": 3}
CHANGES |= {"power_gamma_db": -2, "artifact_share": 50}


def summary(folder, contrasts=DRUG, n_subjects=10, headline=(), further=None, **facts):
    rng = np.random.default_rng(0)
    subject, is_deep = np.indices((n_subjects, 2)).reshape(2, -1)
    table = pd.DataFrame({"subject": subject.astype(str), "condition": np.where(is_deep, "deep", "awake")})
    table["age"] = 20 + 5 * subject
    for name, change in CHANGES.items():
        noise = rng.normal(size=(n_subjects, 2))
        table[name] = (noise - noise.mean(axis=0)).ravel() + change * is_deep
    table["power_delta_db"] = rng.normal(size=len(table)) - 0.5 * table["age"]
    settings, regressions = IntervalSettings(n_resamples=200), Regressions(glossary=MEASURES)
    measures, models = [*CHANGES, "power_delta_db"], facts.get("models")
    tables = shared_tables(
        table, measures, contrasts, regressions, settings, 0, Notes(), glossary=MEASURES, models=models
    )
    tables |= {name: table_of(rows, rows[0].cells) for name, rows in (further or {}).items()}
    for part in ("states/tables", "work/states"):
        (folder / "mine" / part).mkdir(parents=True)
    for name, one in (tables | {"recordings": table}).items():
        write_table(one, folder / f"mine/states/tables/{name}.tsv")
    for name in ("claims", "notes"):
        write_table(pd.DataFrame(columns=[name]), folder / f"mine/{name}.tsv")
    for kind in ("recording", "group"):
        save_notes(folder / f"mine/work/states/{kind}_notes.json", "states", {})
    analysis = AnalysisFacts("states", {}, {}, [Recording("0", folder)], headline)
    return findings(
        DatasetResults(
            folder, DatasetFacts("mine", [analysis], ReadSettings(), "", contrasts=contrasts, **facts)
        )
    )


def in_order(text, *parts):
    places = [text.index(part) for part in parts]
    return places == sorted(places)


def test_the_main_measure_comes_whatever_its_p_and_then_the_largest_effects(tmp_path):
    (text,) = summary(tmp_path)
    assert text.startswith("From awake to deep, 6 of 8 measures differed, after correction (10 subjects")
    assert in_order(
        text,
        "Spectral edge did not change clearly",
        "Power (beta) fell by 20 dB (95% interval 1",
        "Power (alpha) rose by 6 dB",
        "Lempel–Ziv complexity rose by 4",
        "Besides, power (theta) and share of artefacts rose; power (gamma) fell.",
    )


def test_the_users_headline_comes_first(tmp_path):
    (text,) = summary(tmp_path, headline=("power_gamma_db", "power_delta_db"))
    assert in_order(text, "Power (gamma) fell by 2 dB", "Power (delta) did not", "Power (beta) fell")
    assert "Spectral edge" not in text


def test_too_few_subjects_give_means_and_no_verdict(tmp_path):
    (text,) = summary(tmp_path, n_subjects=3, headline=("power_alpha_db",))
    assert text.startswith(
        "From awake to deep, nothing can be tested with 3 subjects. Power (alpha) went from"
    )
    assert "p =" not in text


def test_the_users_contrasts_displace_the_presets(tmp_path):
    contrasts = DRUG | {"age": Contrast(covariate="age", levels=("awake",))}
    (text,) = summary(tmp_path, contrasts, preset_contrasts=("drug",))
    assert text.startswith("Against age, in awake, 1 of 8 measures had a slope, after correction")
    assert "Power (delta) fell with age (slope −0.5" in text


def test_a_model_names_the_terms_with_an_effect_and_those_without(tmp_path):
    terms = (("condition",), ("age",), ("condition", "age"))
    models = {"one": Model("condition * age", (), terms, {"condition": ("awake", "deep")})}
    (text,) = summary(tmp_path, {}, models=models)
    assert in_order(
        text,
        "Power, beta: deep minus awake, at age 42.5, was −20 dB",
        "The term age had an effect on 1 of 8 measures. Power, delta: slope on age",
        "no measure showed an effect of condition × age",
    )


@pytest.mark.parametrize(
    ("r", "p", "words"),
    [
        (0.6, 0.01, "rose with bis (mean r = 0.6; Pk 0.75; by chance r = 0.3, adjusted p = 0.01)"),
        (0.6, 0.2, "did not follow bis clearly better"),
        (0.1, 0.01, "did not follow bis clearly better"),
    ],
)
def test_a_covariate_is_followed_only_beyond_what_other_subjects_give(tmp_path, r, p, words):
    row = TestResult(estimate=r, estimate_unit="r", null_value=0.3, p_own=p / 2, p_adjusted=p, n=10)
    row = row.at(covariate="bis", measure="sef95_hz", with_others=0.3, pk=0.75)
    assert f"Spectral edge {words}" in summary(tmp_path, {}, further={"covariates": [row]})[0]


def test_a_measure_that_rises_and_falls_over_the_head_is_told_though_its_mean_does_not_change(tmp_path):
    rows = [
        TestResult(estimate=change, estimate_unit="dB", p_own=p).at(
            contrast="drug", measure="power_delta_db", channel=channel, kind="channel"
        )
        for channel, change, p in [("Fz", 20, 0.01), ("F3", 9, 0.02), ("Cz", 1, 0.9), ("Oz", -12, 0.03)]
    ]
    assert summary(tmp_path, further={"channel_tests": rows})[0].endswith(
        "power (delta) rose at 2 of 4 channels, most at Fz (20 dB, p = 0.01), "
        "and fell at Oz (−12 dB, p = 0.03)."
    )
