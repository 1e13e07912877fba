"""How the states and the depth measures follow the dose and the covariates.

Windows overlap and both series drift, so no p is taken within a subject.
"""

import math
from typing import Any

import numpy as np
import pandas as pd
from attrs import evolve
from scipy import stats

from hypnoflow.core.seeds import generator
from hypnoflow.group.contrasts import describe
from hypnoflow.group.ranking import compare_with_zero
from hypnoflow.states.association import crossed_associations, explained_share, pairing_p, rank_correlation
from hypnoflow.states.findings.prediction import pk_tests
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.states.plan.window_columns import FurtherColumns
from hypnoflow.states.prediction import prediction_probability
from hypnoflow.stats.intervals import mean_interval
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.glossary import Term
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import table_of


def covariate_tables(
    windows: pd.DataFrame, further: FurtherColumns, n_draws: int, seed: int, confidence: float = 0.95
) -> dict[str, pd.DataFrame]:
    """Return each subject's associations, their tests over subjects, and each covariate's mean by state."""
    names = [*(["dose"] if windows["dose"].nunique() > 1 else []), *further.covariates]
    measures = [*windows.filter(["state"]), *further.depth]
    series = windows[[*names, *measures]].astype(float)
    subjects = dict(list(series.groupby(windows["subject"], sort=False)))
    tests, of_subjects = [], []
    for name in names:
        for measure in measures:
            rng = generator(seed, "states", "pairing", name, measure)
            test, rows = relate(subjects, measure, name, n_draws, rng, confidence)
            tests.append(test.at(covariate=name, measure=measure).asking(_relation(measure, name)))
            of_subjects += [{"covariate": name, "measure": measure} | row for row in rows]
    table = table_of(tests, MEASURES.columns_of("covariates"))
    with_pk = table.dropna(subset="pk").groupby("covariate", sort=False)["measure"]
    tested = table.dropna(subset="p").astype({"p": float}).groupby("covariate")["p"]
    by_state = pd.DataFrame()
    if names and "state" in windows:
        by_state = describe(windows.dropna(subset="state"), ["state"], names)
    by_state = by_state.rename(columns={"measure": "covariate"})
    return {
        "covariates": table.assign(p_adjusted=tested.transform(stats.false_discovery_control)),
        "pk_tests": pk_tests(subjects, {name: own.tolist() for name, own in with_pk}, confidence),
        "covariate_subjects": pd.DataFrame(of_subjects, columns=MEASURES.columns_of("covariate_subjects")),
        "covariate_states": by_state.reindex(columns=MEASURES.columns_of("covariate_states")).sort_values(
            ["covariate", "state"]
        ),
    }


def relate(
    subjects: dict[str, pd.DataFrame],
    measure: str,
    covariate: str,
    n_draws: int,
    rng: np.random.Generator,
    confidence: float = 0.95,
) -> tuple[TestResult, list[dict[str, Any]]]:
    """Return the test over subjects of how a measure follows a covariate, and a row for each subject."""
    association = explained_share if measure == "state" else rank_correlation
    rows, measures, courses = [], [], []
    for subject, own in subjects.items():
        values, course = own[measure].to_numpy(), own[covariate].to_numpy()
        if np.isfinite(estimate := association(values, course[np.newaxis])[0]):
            rows.append(
                {"subject": subject, "n_windows": np.isfinite(values + course).sum(), "estimate": estimate}
            )
            rows[-1]["pk"] = np.nan if measure == "state" else prediction_probability(values, course)
            measures.append(values)
            courses.append(course)
    result = TestResult(n=len(rows), unit="subject")
    if not rows:
        return evolve(result, reason="in no subject do both vary over the windows"), rows
    estimates = np.array([row["estimate"] for row in rows])
    pk = pd.Series([row["pk"] for row in rows])
    result = evolve(result.at(pk=pk.mean(), pk_sem=pk.sem()), estimate=estimates.mean())
    # The experimenter sets the doses, often alike for all, so another subject's are no null.
    if covariate == "dose" and measure != "state":
        result = compare_with_zero(pd.Series(estimates), confidence).at(**result.cells)
        return evolve(
            result, ci_low=np.maximum(result.ci_low, -1), ci_high=np.minimum(result.ci_high, 1)
        ), rows
    if covariate == "dose":
        result = evolve(result, reason="a share of variance is never negative, so it is not tested against 0")
    elif len(rows) < 2:
        result = evolve(result, reason="a test needs several subjects; there is one")
    else:
        crossed = crossed_associations(measures, courses, association)
        with_others = pd.DataFrame(crossed).mask(np.eye(len(rows), dtype=bool)).mean(axis=1)
        rows = [row | {"with_others": other} for row, other in zip(rows, with_others, strict=True)]
        result = _with_pairing_test(result, crossed, with_others.mean(), n_draws, rng)
    low, high = np.clip(mean_interval(estimates, confidence), 0 if measure == "state" else -1, 1)
    return result.with_interval(low, high, "t", confidence), rows


def _with_pairing_test(
    result: TestResult, crossed: np.ndarray, with_others: float, n_draws: int, rng: np.random.Generator
) -> TestResult:
    """Test a mean relation against the one that other subjects' courses give."""
    smallest_p, reason = min(1, 2 / min(math.factorial(len(crossed)), n_draws + 1)), ""
    if smallest_p >= ALPHA:
        reason = f"too few subjects to reach p < {ALPHA}"
    elif np.allclose(crossed, crossed[:, :1]):
        reason = "all subjects share one course, which cannot be told from the passing of time"
    return evolve(
        result.at(with_others=with_others),
        test="pairing",
        null_value=with_others,
        p_own=pairing_p(crossed, n_draws, rng),
        smallest_p=smallest_p,
        reason=reason,
    )


def _relation(measure: str, covariate: str) -> Term:
    """Return what a row of covariates.tsv estimates. A covariate is called as the user named it."""
    name = covariate.replace("_", " ")
    if measure == "state":
        return Term(f"Share of the variance of {name} that the states explain")
    return Term(f"{MEASURES.term(measure).words}: rank correlation with {name}", "r")
