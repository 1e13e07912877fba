"""The parts of which the summary's sentences on effects are made."""

from hypnoflow.report.results import AnalysisResults
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.prose import number, p_value, quantity, within_sentence
from hypnoflow.study.result import TestResult, is_known
from hypnoflow.study.result_words import interval_in_words


def is_found(row: TestResult) -> bool:
    """Tell whether a result is significant, after the correction over measures if it has one.

    A correlation that is significantly weaker than the one it is tested against is no finding.
    """
    if (row.estimate - row.null_value) * row.estimate < 0:
        return False
    return row.can_be_significant and (row.p_adjusted if is_known(row.p_adjusted) else row.p) < ALPHA


def name_of(measure: str, analysis: AnalysisResults) -> str:
    """Name a measure within a sentence. `Power, alpha` would break a list, so it is `power (alpha)`."""
    name, _, qualifier = analysis.glossary.term(measure).words.partition(", ")
    return within_sentence(name) + f" ({qualifier})" * bool(qualifier)


def sized(row: TestResult) -> str:
    """Give an estimate with its unit. A correlation has two digits."""
    return (
        f"r = {number(row.estimate, 2)}"
        if row.estimate_unit == "r"
        else quantity(row.estimate, row.estimate_unit)
    )


def evidence(row: TestResult) -> str:
    """Give the interval and the p that decides, such as `95% interval 1 to 3, adjusted p = 0.01`."""
    return listed(interval_of(row), p_of(row))


def interval_of(row: TestResult) -> str:
    return f"{100 * row.confidence:g}% interval {ends}" if (ends := interval_in_words(row)) else ""


def p_of(row: TestResult) -> str:
    """Give the p that decides, or nothing if the test could not have been significant."""
    if not row.can_be_significant:
        return ""
    return f"adjusted {p_value(row.p_adjusted)}" if is_known(row.p_adjusted) else p_value(row.p)


def listed(*parts: object) -> str:
    """Join the parts that are there with commas."""
    return ", ".join(str(part) for part in parts if part)
