"""Tests within each condition: against the baseline, and between regions or intensities."""

from collections.abc import Iterator
from itertools import permutations

import pandas as pd
from attrs import evolve

from hypnoflow.evoked.plan.measures import MEASURES
from hypnoflow.evoked.plan.result_names import AFTER_TRAINS
from hypnoflow.group.contrasts import Design, between_levels, subject_means
from hypnoflow.group.ranking import compare_levels, compare_with_zero, with_rank_test
from hypnoflow.io.text import MISSING
from hypnoflow.stats.ranks import friedman
from hypnoflow.study.glossary import Term
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.prose import number, within_sentence
from hypnoflow.study.result import TestResult

# Each measure with its value before the stimulus; None where it is already a change.
_AGAINST_BASELINE = {
    "hf_power_db": None,
    "late_hf_lag_s": None,
    "slow_rms_uv": "slow_baseline_rms_uv",
    "whisker_rms_deg": "whisker_baseline_rms_deg",
    "whisker_power_db": None,
}


def against_baseline(standard: pd.DataFrame, confidence: float) -> Iterator[TestResult]:
    """Test whether the stimulus changes fast power, slow activity and the whisker's movement."""
    for measure, before in _AGAINST_BASELINE.items():
        yield from against(standard, "baseline", measure, before, confidence)


def after_trains(trains: pd.DataFrame, confidence: float) -> Iterator[TestResult]:
    """Test whether trains of pulses move the whisker."""
    for measure in ("whisker_rms_deg", "whisker_power_db"):
        yield from against(trains, AFTER_TRAINS, measure, _AGAINST_BASELINE[measure], confidence, ", trains")


def against(
    standard: pd.DataFrame, comparison: str, measure: str, less: str | None, confidence: float, of: str = ""
) -> Iterator[TestResult]:
    """Test a measure less the column `less` against 0."""
    changes = standard.assign(change=standard[measure] - (standard[less] if less else 0))
    minus = f" minus {within_sentence(MEASURES.term(less).words)}" if less else ""
    for condition, rows in subject_means(changes, ["condition"], ["change"]).groupby("condition", sort=False):
        asked = _in_condition(measure, condition, minus + of)
        test = compare_with_zero(rows["change"], confidence).asking(asked)
        yield test.at(comparison=comparison, measure=measure, condition=condition)


def across(
    comparison: str,
    table: pd.DataFrame,
    column: str,
    measures: list[str],
    procedure: Procedure,
    confidence: float,
) -> Iterator[TestResult]:
    """Test whether the measures differ between the values of a column, such as the regions."""
    for condition, rows in table.groupby("condition", sort=False):
        design = Design(rows, column, list(rows[column].unique()), paired=True)
        levels = [level if isinstance(level, str) else number(level, 6) for level in design.levels]
        for measure in measures if len(levels) > 1 else []:
            asked = between_levels(
                _in_condition(measure, condition, f" by {within_sentence(MEASURES.term(column).words)}"),
                levels,
            )
            test = _compare_paired(design.values(measure), procedure, confidence).asking(asked)
            yield test.at(comparison=comparison, measure=measure, condition=condition)


def each_region(regions: pd.DataFrame, procedure: Procedure, confidence: float) -> Iterator[TestResult]:
    """Test whether each region has the highest late degree."""
    for condition, rows in regions.groupby("condition", sort=False):
        degrees = rows.pivot(index="subject", columns="region", values="degree_late").dropna()
        if degrees.shape[1] < 2:
            continue
        degree = _in_condition("degree_late", condition)
        for comparison, levels, test in (_peaks if procedure == "paper" else _leads)(degrees, confidence):
            test = test.asking(between_levels(degree, levels))
            yield test.at(comparison=comparison, measure="degree_late", condition=condition)


def _leads(degrees: pd.DataFrame, confidence: float) -> Iterator[tuple[str, list[str], TestResult]]:
    """Test each region against the mean of the others, and against each of them."""
    for region in degrees:
        test = compare_with_zero(degrees[region] - degrees.drop(columns=region).mean(axis=1), confidence)
        yield f"{region} against the rest", ["the mean of the other regions", region], test
    for region, other in permutations(degrees, 2):
        test = compare_with_zero(degrees[region] - degrees[other], confidence)
        yield f"{region} against {other}", [other, region], test


def _peaks(degrees: pd.DataFrame, confidence: float) -> Iterator[tuple[str, list[str], TestResult]]:
    """Give each region's lead over the highest other, with the paper's test of whether the regions differ."""
    for region in degrees:
        others = degrees.drop(columns=region)
        # With two regions the test has a sign, which must be that of this region's lead.
        test = _compare_paired(others.join(degrees[region]), "paper", confidence)
        test = evolve(test, estimate=degrees[region].mean() - others.mean().max())
        yield f"{region} as the peak", ["the highest other region", region], test


def _compare_paired(values: pd.DataFrame, procedure: Procedure, confidence: float) -> TestResult:
    """Test a table of subjects × levels. Of three levels or more, the paper takes its p from χ²."""
    test = compare_levels(values, paired=True, confidence=confidence)
    if test.test != "friedman":
        return test
    by_paper = friedman(values.dropna().to_numpy(dtype=float), exact=False)._replace(
        name="approximate friedman"
    )
    return evolve(with_rank_test(test, by_paper) if procedure == "paper" else test, p_paper=by_paper.p)


def _in_condition(measure: str, condition: str, detail: str = "") -> Term:
    term = MEASURES.term(measure)
    return Term(term.words + detail + ("" if condition == MISSING else f", {condition}"), term.unit)
