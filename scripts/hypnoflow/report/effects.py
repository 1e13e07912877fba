"""A paragraph on each contrast, covariate and model: its main measures, then its largest corrected effects.

The main measures were named beforehand, and are given whatever their p. Any other is given only if it is
significant after correction, since choosing by an uncorrected p would advertise chance findings.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from attrs import evolve

from hypnoflow.report.effect_words import evidence, interval_of, is_found, listed, name_of, p_of, sized
from hypnoflow.report.place_effects import by_place
from hypnoflow.report.results import AnalysisResults
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.prose import counted, number, paragraph, quantity, sentence, series, some_of
from hypnoflow.study.result import TestResult, is_known
from hypnoflow.study.result_words import name_of_test, size_in_words

_MOST_LARGEST, _MOST_OF_A_TERM = 3, 2


def of_contrast(analysis: AnalysisResults, name: str, contrast: Contrast) -> str:
    """Say how the measures differ between a contrast's levels, and at which channels."""
    every = [row for row in analysis.tests.get("contrasts", ()) if row["contrast"] == name]
    levels, column = list(contrast.levels or ()), contrast.column.replace("_", " ")
    kind = "" if column.endswith("condition") else f"{column} "
    title = f"From {kind}{levels[0]} to {levels[1]}" if len(levels) == 2 else f"Across {kind}{series(levels)}"
    if not (rows := _with_results(every)):
        return _not_given(f"The contrast {name}", every)

    def words(row: TestResult) -> str:
        measure, term = name_of(row["measure"], analysis), analysis.glossary.term(row["measure"])
        if not is_known(row.estimate):
            return f"{measure} {'differed' if is_found(row) else 'did not differ clearly'} ({evidence(row)})"
        if is_found(row) and row.sign:
            change = f"{'rose' if row.sign > 0 else 'fell'} by {quantity(abs(row.estimate), term.unit)}"
            of_change = row if row.sign > 0 else evolve(row, ci_low=-row.ci_high, ci_high=0 - row.ci_low)
            return f"{measure} {change} ({evidence(of_change)})"
        if row.can_be_significant:
            outcome = "differed" if is_found(row) else "did not change clearly"
            return f"{measure} {outcome} ({sized(row)}; {evidence(row)})"
        return f"{measure} went from {number(row['mean_first'])} to {quantity(row['mean_second'], term.unit)}"

    main, largest = _chosen(analysis, rows, _standardised_size)
    return paragraph(
        _opening(title, rows, "differed", analysis),
        *(sentence(words(row)) for row in [*main, *largest]),
        _others(analysis, rows, [*main, *largest], ("rose", "fell")),
        by_place(analysis, name, [row["measure"] for row in [*main, *largest]]),
    )


def of_regression(analysis: AnalysisResults, name: str, covariate: str) -> Iterator[str]:
    """Say, for each level, how the measures go with a number of the sheet."""
    every = [row for row in analysis.tests.get("regressions", ()) if row["regression"] == name]
    against = covariate.replace("_", " ")
    if not _with_results(every):
        yield _not_given(f"The regression on {against}", every)

    def words(row: TestResult) -> str:
        measure, trend = name_of(row["measure"], analysis), _trend(row)
        return f"{measure} {trend} with {against} (slope {sized(row)}; {evidence(row)})"

    for level, rows in _grouped(_with_results(every), "group").items():
        title = f"Against {against}" + (f", in {level}" if is_known(level) else "")
        main, largest = _chosen(analysis, rows, lambda row: row["r2"], n_main=1)
        yield paragraph(
            _opening(title, rows, "had a slope", analysis),
            *(sentence(words(row)) for row in [*main, *largest]),
            _others(analysis, rows, [*main, *largest], ("rose with it", "fell with it")),
        )


def of_covariate(analysis: AnalysisResults, name: str) -> str:
    """Say how the measures follow a covariate that varies within recordings, such as a monitor's index."""
    every = [row for row in analysis.tests.get("covariates", ()) if str(row["covariate"]) == name]
    against = name.replace("_", " ")
    if not (rows := [row for row in _with_results(every) if row.estimate_unit == "r"]):
        return _not_given(f"The relation to {against}", [row for row in every if row.estimate_unit == "r"])

    def words(row: TestResult) -> str:
        trend, pk, with_others = f"{_trend(row)} with {against}", row.get("pk"), row.get("with_others")
        if is_known(with_others) and row.can_be_significant and not is_found(row):
            trend = f"did not follow {against} clearly better than by chance"
        facts = [
            listed(f"mean {sized(row)}", interval_of(row)),
            f"Pk {number(pk, 2)}" if is_known(pk) else "",
            listed(is_known(with_others) and f"by chance r = {number(with_others, 2)}", p_of(row)),
        ]
        return f"{name_of(row['measure'], analysis)} {trend} ({'; '.join(filter(None, facts))})"

    main, largest = _chosen(analysis, rows, lambda row: abs(row.estimate))
    shown, closest = [*main, *largest], max(rows, key=lambda row: abs(row.estimate))
    unsaid = closest["measure"] not in {row["measure"] for row in shown} and name_of(
        closest["measure"], analysis
    )
    has_chance = any(is_known(row.get("with_others")) for row in rows)
    outcome = f"followed {against}" + " better than by chance" * has_chance
    return paragraph(
        _opening("Within subjects", rows, outcome, analysis),
        has_chance and f"Chance is the correlation with the other subjects' {against}.",
        *(sentence(words(row)) for row in shown),
        unsaid and f"The largest correlation was that of {unsaid} (mean {sized(closest)}).",
        _others(analysis, rows, shown, ("rose with it", "fell with it")),
    )


def of_model(analysis: AnalysisResults, name: str) -> str:
    """Say which terms of a model have an effect, on which measures, and which could not be tested."""
    every = [row for row in analysis.tests.get("models", ()) if str(row["model"]) == name]
    if not (tested := [row for row in every if row.can_be_significant]):
        return _not_given(f"The model {name}", every)
    n_measures, sentences, without = len({row["measure"] for row in tested}), [], []
    for term, of_term in _grouped(every, "term").items():
        words = term.replace("_", " ").replace("event condition", "condition").replace(":", " × ")
        rows = [row for row in of_term if row.can_be_significant]
        found = [row for row in rows if is_found(row)]
        if not rows:
            sentences.append(f"The term {words} could not be tested: {of_term[0].reason}.")
        elif found or n_measures == 1:
            main, largest = _chosen(analysis, found or rows, _model_size)
            if n_measures > 1:
                affected = some_of(len({row["measure"] for row in found}), n_measures, "measure")
                sentences.append(f"The term {words} had an effect on {affected}.")
            sentences += map(_of_model_row, ([*main, *largest] or rows)[:_MOST_OF_A_TERM])
        else:
            without.append(words)
    size = size_in_words(max(tested, key=lambda row: row.n or 0))
    return paragraph(
        f"The model “{every[0]['formula']}” was fitted to {size}.",
        *sentences,
        without and f"After correction, no measure showed an effect of {' or '.join(without)}.",
    )


def _of_model_row(row: TestResult) -> str:
    return sentence(f"{row.asks}{f', was {sized(row)}' if is_known(row.estimate) else ''} ({evidence(row)})")


def _chosen(
    analysis: AnalysisResults, rows: list[TestResult], size: Callable[[TestResult], float], n_main: int = 6
) -> tuple[list[TestResult], list[TestResult]]:
    """Return the rows of the main measures, and the largest of the other significant ones.

    Unless the config or the preset names the main measures, the first that the analysis lists stands for all.
    """
    presentation = analysis.presentation
    order = [name for name in presentation.headline if any(row["measure"] == name for row in rows)]
    names = order[: n_main if analysis.facts.headline else 1]
    main = [row for name in names for row in rows if row["measure"] == name]
    # How much was lost to artefacts is named among the others, and is no finding to lead with.
    skipped = {*names, *(set(presentation.quality) - set(presentation.headline))}
    others = [row for row in rows if is_found(row) and row["measure"] not in skipped]
    largest = sorted(others, key=size, reverse=True)[:_MOST_LARGEST]
    return main or rows[: not largest], largest


def _opening(title: str, rows: list[TestResult], outcome: str, analysis: AnalysisResults) -> str:
    tested = [row for row in rows if row.can_be_significant]
    fullest = max(tested or rows, key=lambda row: row.n or 0)
    if not tested:
        return f"{title}, nothing can be tested with {size_in_words(fullest)}."
    n_found = sum(map(is_found, tested))
    found = (
        some_of(n_found, len(tested), "measure") if n_found else f"none of {counted(len(tested), 'measure')}"
    )
    corrected = "after correction" if is_known(fullest.p_adjusted) else "without correction"
    test = name_of_test(fullest, analysis.glossary)
    return f"{title}, {found} {outcome}, {corrected} ({size_in_words(fullest)}; {test})."


def _others(
    analysis: AnalysisResults, rows: list[TestResult], shown: list[TestResult], verbs: tuple[str, str]
) -> str:
    """Name the significant measures that got no sentence, by their direction."""
    said, by_verb = {row["measure"] for row in shown}, defaultdict(list)
    for row in rows:
        if is_found(row) and row["measure"] not in said:
            by_verb[{1: verbs[0], -1: verbs[1], 0: "differed"}[row.sign]].append(
                name_of(row["measure"], analysis)
            )
    clauses = [f"{_few_of(names)} {verb}" for verb, names in by_verb.items()]
    return f"Besides, {'; '.join(clauses)}." if clauses else ""


def _few_of(names: Sequence[str], most: int = 6) -> str:
    return series(names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"])


def _not_given(what: str, rows: list[TestResult]) -> str:
    return f"{what} is n/a: {rows[0].reason}." if rows and rows[0].reason else ""


def _with_results(rows: Iterable[TestResult]) -> list[TestResult]:
    return [row for row in rows if is_known(row.estimate) or is_known(row.p)]


def _grouped(rows: Iterable[TestResult], column: str) -> dict[str, list[TestResult]]:
    groups = defaultdict(list)
    for row in rows:
        groups[str(row[column])].append(row)
    return groups


def _standardised_size(row: TestResult) -> float:
    """Return a difference over the SD between subjects, by which measures of any unit can be ranked."""
    if not is_known(row.get("sem_first")) or not is_known(row.get("sem_second")):
        return abs(row.statistic)
    spread = math.hypot(*(row[f"sem_{at}"] * math.sqrt(row[f"n_{at}"] / 2) for at in ("first", "second")))
    return abs(row.estimate) / spread if spread else math.inf


def _model_size(row: TestResult) -> float:
    """Rank a model's effects by t. An F test has no direction or size to tell, so it comes last."""
    return abs(row.statistic) if is_known(row.estimate) else -row.p


def _trend(row: TestResult) -> str:
    """Give the direction of a slope or a correlation, unless a test that could confirm it did not."""
    if row.can_be_significant and not is_found(row):
        return "did not vary clearly"
    return "rose" if row.estimate > 0 else "fell"
