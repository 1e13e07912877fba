"""The methods' paragraphs on statistics, written from the records of the tests that a run made."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from hypnoflow.report.results import AnalysisResults, DatasetResults
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.glossary import Glossary, Method, MethodKind
from hypnoflow.study.passages import Description, Passage, citing, passage
from hypnoflow.study.prose import capitalised, counted, quantity, series, within_sentence
from hypnoflow.study.result import TestResult, is_known
from hypnoflow.study.result_words import group_sizes

_OF_CONTRASTS = "In a contrast, each subject's recordings were averaged within a level."
_ADJUSTED = "Adjusted p values hold the false discovery rate (Benjamini–Hochberg) over related measures."
_WIDENED = "An interval was widened to include no effect where its test was not significant."


def describe_statistics(tables: Mapping[str, Sequence[TestResult]], glossary: Glossary) -> Description:
    """Name every test, interval and control in an analysis's tables of tests."""
    results = list(chain(*tables.values()))
    sentences = list(_sentences(results, glossary))
    return Description(
        passage(
            any(is_known(result.p_own) for result in tables.get("contrasts", ())) and _OF_CONTRASTS,
            _of_models(tables.get("models", ())),
            *sentences or ["The data allowed no test over subjects."],
            any(is_known(result.p_adjusted) for result in results) and _ADJUSTED,
        )
    )


def describe_claims(dataset: DatasetResults, analysis: AnalysisResults) -> Description:
    """Say how claims were judged, and name the tests of the procedure that does not fill the tables."""
    tests = [test for test in dataset.claim_tests if test["analysis"] == analysis.name]
    if all(test["evidence"] == "untestable" for test in tests):
        return Description()
    margins = "; ".join(dict.fromkeys(_margins(dataset, tests)))
    of_other = [test for test in tests if test["procedure"] != dataset.facts.procedure]
    other = "our calibrated" if dataset.facts.procedure == "paper" else "the paper's own"
    return Description(
        passage(
            f"A finding of the paper was taken to hold if all of its tests had its direction at p < {ALPHA}.",
            margins and f"For a finding of no effect, the interval had to rule out a margin ({margins}).",
            f"To set both answers side by side, the analysis was repeated by {other} procedure.",
            *_sentences(of_other, analysis.glossary),
        )
    )


def _of_models(results: Sequence[TestResult]) -> str:
    formulas = dict.fromkeys(f"“{result['formula']}”" for result in results if is_known(result.p_own))
    if not formulas:
        return ""
    return (
        f"Linear mixed models with the {'formulas' if len(formulas) > 1 else 'formula'} {series(formulas)} "
        "were fitted to each subject's mean in each combination of their columns. An effect within an "
        "interaction was taken at the mean of a numeric column, and averaged equally over a factor's levels."
    )


def _margins(dataset: DatasetResults, tests: list[TestResult]) -> Iterator[str]:
    for name, claim in dataset.facts.claims.items():
        ours = [test for test in tests if (test["claim"], test["procedure"]) == (name, "calibrated")]
        for asked, result in zip(claim.tests, ours, strict=False):
            if asked.margin and asked.expect not in ("positive", "negative") and result.asks:
                yield f"{within_sentence(result.asks)}: {quantity(asked.margin, result.estimate_unit)}"


def _sentences(results: list[TestResult], glossary: Glossary) -> Iterator[Passage | str]:
    by_test = defaultdict(list)
    for result in results:
        if is_known(result.p_own):
            by_test[result.test].append(result)
    for name, made in by_test.items():
        test, intervals = glossary.method("test", name), _intervals(made, glossary)
        details = f" ({sizes})" if (sizes := _sizes(made)) else ""
        details += f", with {intervals}" if intervals else ""
        yield _citing(test, f"{test.sentence or f'Results were tested by {test.label}'}{details}.")
    if intervals := _intervals([result for result in results if not is_known(result.p_own)], glossary):
        yield f"Estimates without a test have {intervals}."
    kinds: dict[MethodKind, list[str]] = {
        "interval": [result.interval for result in results],
        "control": [result.control for result in results],
    }
    for kind, names in kinds.items():
        methods = (glossary.method(kind, name) for name in dict.fromkeys(names) if name)
        yield from (
            _citing(method, f"{capitalised(method.sentence)}.") for method in methods if method.sentence
        )
    if any(_is_widened(result, glossary) for result in results):
        yield _WIDENED


def _sizes(results: Iterable[TestResult]) -> str:
    """Give the range of n for each unit, such as `n = 6 to 7 subjects`."""
    by_unit: dict[tuple[str, str], list[int]] = defaultdict(list)
    for result in results:
        if result.n_subjects:
            by_unit["subject", ""].append(result.n_subjects)
        elif result.n:
            sizes = group_sizes(result)
            by_unit[result.unit, " in a group" * (len(sizes) > 1)] += sizes
    ranges = [
        f"{min(ns):,} to " * (min(ns) < max(ns)) + counted(max(ns), unit or "value") + where
        for (unit, where), ns in by_unit.items()
    ]
    return f"n = {', or '.join(ranges)}" if ranges else ""


def _intervals(results: Iterable[TestResult], glossary: Glossary) -> str:
    kinds = dict.fromkeys((result.confidence, result.interval) for result in results if result.interval)
    names = [f"{100 * level:g}% {glossary.method('interval', kind).label}" for level, kind in kinds]
    return f"{series(names)} intervals" if names else ""


def _is_widened(result: TestResult, glossary: Glossary) -> bool:
    ends_at_null = result.null_value in (result.ci_low, result.ci_high) and result.p_own >= ALPHA
    return ends_at_null and not glossary.method("interval", result.interval).inverts_test


def _citing(method: Method, text: str) -> Passage:
    return citing(method.reference or (), text)
