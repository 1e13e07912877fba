"""The questions of tests.tsv and walk.tsv: their words, their controls, and those the paper did not test."""

import math

from attrs import evolve

from hypnoflow.group.controls import given
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.study.glossary import Term, in_words
from hypnoflow.study.result import TestResult, is_known

ON_STATES = (
    *("variance", "multimodality", "cohort_modes", "agreement", "excess_windows", "random_labels"),
    *("random_centroids", "slowness", "hubs", "hub_count", "waking"),
)
_NOT_TESTED = "the paper ran no test of this"


def answering(question: str, result: TestResult) -> TestResult:
    """Return a result as the row of a question, with that question's words and unit."""
    return result.at(question=question).asking(MEASURES.question(question) or Term(in_words(question)))


def given_premise(result: TestResult, premise: str, premise_p: float, reason: str) -> TestResult:
    """Void a result if a premise fails, on top of any control that it has. The paper's p stays as it is."""
    control = f"{result.control} and {premise}" if result.control else premise
    return evolve(given(result, premise_p, reason, control), p_paper=result.p_paper)


def without_test(result: TestResult) -> TestResult:
    """Return a result as the paper's procedure gives it where the paper ran no test: its size, and no p."""
    has_size = is_known(result.cells.get("magnitude", result.estimate))
    return evolve(
        result.with_interval(math.nan, math.nan, ""),
        test="",
        statistic=math.nan,
        p_own=math.nan,
        smallest_p=math.nan,
        reason=_NOT_TESTED if has_size else result.reason or _NOT_TESTED,
    )
