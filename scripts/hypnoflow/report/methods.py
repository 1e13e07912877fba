"""A dataset's methods, as a text that can be pasted into a paper."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from hypnoflow.core.notes import WHOLE_DATASET
from hypnoflow.core.notices import Concern, RaisedConcern, facts_of
from hypnoflow.core.settings import named_files
from hypnoflow.io.text import MISSING
from hypnoflow.report.adaptations import as_used, count_adaptations
from hypnoflow.report.quality import Standing
from hypnoflow.report.results import AnalysisResults, DatasetResults
from hypnoflow.report.setting_words import is_a_choice_of_method, setting_with_value
from hypnoflow.report.statistics_text import describe_claims, describe_statistics
from hypnoflow.study.prose import (
    counted,
    number,
    paragraph,
    quantity,
    series,
    some_of,
    within_sentence,
)


@dataclass(frozen=True)
class MethodsText:
    """Paragraphs with their headings, and the works that they cite."""

    paragraphs: list[tuple[str, str]]
    references: list[str]

    @property
    def plain(self) -> str:
        parts = [f"{heading}\n{text}" for heading, text in self.paragraphs]
        return "\n\n".join([*parts, "\n".join(["References", *self.references])]) + "\n"


def dataset_methods(dataset: DatasetResults, recordings: list[Standing], seed: int) -> MethodsText:
    """Write what was done to a dataset, with the values that its recordings allowed."""
    facts = dataset.facts
    paragraphs, references = [("Data", _data(dataset, recordings, seed))], list[str]()
    if facts.cleaning:
        paragraphs.append(("Cleaning", paragraph(facts.cleaning.text, *_cleaned(dataset))))
        references += facts.cleaning.references
    for analysis in dataset.analyses:
        if not analysis.analysed:
            paragraphs.append((analysis.title, "No recording could be used for this analysis."))
            continue
        settings, changes, exceptions = _settings_as_used(analysis)
        planned = analysis.analysis.methods(facts.procedure, settings, analysis.analysed, facts.read)
        done = planned.as_done(partial(_is_lacking, analysis)).with_counts(partial(_raising, analysis))
        text = paragraph(done.text, *exceptions, _typical(analysis))
        departures = paragraph(done.departures, *changes)
        statistics = describe_statistics(analysis.tests, analysis.glossary)
        comparison = describe_claims(dataset, analysis)
        paragraphs += [
            (analysis.title, text),
            ("Statistics", statistics.text),
            ("Comparison with the paper", comparison.text),
            ("Departures from the paper", departures),
        ]
        references += [*done.references, *statistics.references, *comparison.references]
    if facts.variants:
        repeated = f"The analysis was repeated in {counted(len(facts.variants), 'variant')}"
        paragraphs.append(("Sensitivity", f"{repeated} of its settings: {'; '.join(facts.variants)}."))
    return MethodsText([one for one in paragraphs if one[1]], sorted(set(references)))


def _data(dataset: DatasetResults, recordings: list[Standing], seed: int) -> str:
    used = [one.row for one in recordings if one.status != "excluded"]
    conditions = Counter(row.condition for row in used if row.condition != MISSING)
    by_condition = ", ".join(f"{name}: {n}" for name, n in conditions.items())
    excluded = [one.row for one in recordings if one.status == "excluded"]
    # The reasons stay out: a sheet's are private notes, and an analysis's name its settings by their keys.
    n_by_us = sum(bool(row.exclude) and row.excluded_in != "folder" for row in excluded)
    grounds = {"by our own decision": n_by_us, "by the rules of the analysis": len(excluded) - n_by_us}
    why = series(f"{n} {ground}" for ground, n in grounds.items() if n)
    return paragraph(
        dataset.facts.simulation and "The data were simulated.",
        dataset.facts.procedure == "paper" and "Each analysis followed the procedure of its paper.",
        f"We analysed {counted(len(used), 'recording')}",
        f"from {counted(len({row.subject for row in used}), 'subject')}"
        + (f" ({by_condition})." if len(conditions) > 1 else "."),
        why and f"We excluded {len(excluded)} more ({why}); the table of exclusions gives each reason.",
        _software(dataset.facts.version, seed),
    )


def _software(version: str, seed: int) -> str:
    return f"The analysis ran in hypnoflow {version}, with the random seed {seed}."


def _cleaned(dataset: DatasetResults) -> Iterator[str]:
    table, by_recording = dataset.cleaned, dataset.components.groupby("recording")
    for column, kind in (("eye_r", "Ocular"), ("heart_r", "Cardiac")):
        if n := (by_recording[column].count() == 0).sum():
            yield f"{kind} components were not sought in {some_of(n, len(table), 'recording')}."
    if len(removed := table["n_removed"].dropna()):
        yield f"The median number of components removed from a recording was {_median_and_range(removed)}."
    if len(marked := table["marked_share"].dropna()):
        yield f"The median percentage of the time marked as artefact was {_median_and_range(100 * marked)}."
    for column, words in (("bad_channels", "marked bad"), ("interpolated", "interpolated")):
        if n := table[column].notna().sum():
            yield f"Channels were {words} in {some_of(n, len(table), 'recording')}."


def _settings_as_used(analysis: AnalysisResults) -> tuple[Any, list[str], list[str]]:
    """Return the settings that most recordings got, with sentences on their changes and on the others."""
    settings, n_all = (
        analysis.analysis.settings.model_validate(analysis.facts.settings),
        len(analysis.analysed),
    )
    notices = (text for row in analysis.analysed for text in analysis.notes[row.id].notices)
    words = analysis.analysis.setting_words
    found, required = count_adaptations(analysis.name, notices, words), dict[str, int]()
    of_few: dict[str, int] = {}
    for one, n in found.items():
        used = as_used(settings, one.key.split("."), one.value)
        if one.value is not None and used == settings:
            continue  # it moved by less than the methods show
        if 2 * n > n_all:
            settings = used
        (required if 2 * n > n_all else of_few)[one.words] = n
    adapted = {one.key for one, n in found.items() if n == n_all}
    # A file of the user's, such as a mask, is an input and no departure.
    adapted |= {key for key, _ in named_files(settings)}
    chosen = [
        setting_with_value(key, value, words)
        for key, value in analysis.facts.changed.items()
        if is_a_choice_of_method(key, words) and not any(f"{one}.".startswith(f"{key}.") for one in adapted)
    ]
    clauses = [text + f" (in {n} of {n_all} recordings)" * (n < n_all) for text, n in required.items()]
    changes = [f"These settings differed from the paper's: {series(chosen)}."] * bool(chosen)
    changes += [f"To fit the recordings, {'; '.join(clauses)}."] * bool(clauses)
    return settings, changes, [f"In {n} of {n_all} recordings, {text}." for text, n in of_few.items()]


def _typical(analysis: AnalysisResults) -> str:
    """Return the sentence that gives the size and the quality of a typical recording."""
    table, parts = analysis.table("recordings").select_dtypes("number"), []
    for column in analysis.presentation.quality:
        if column in table and not column.endswith("_p") and table[column].notna().any():
            term = analysis.glossary.term(column, "recordings")
            parts.append(f"{within_sentence(term.words)}, {_median_and_range(table[column], term.unit)}")
    if not parts:
        return ""
    n = len(analysis.analysed)
    opening = "The recording's values" if n == 1 else f"The medians over the {counted(n, 'recording')}"
    return f"{opening} were: {'; '.join(parts)}."


def _median_and_range(values: pd.Series, unit: str = "") -> str:
    reach = f" (range {number(values.min())} to {number(values.max())})" if values.nunique() > 1 else ""
    return f"{quantity(values.median(), unit)}{reach}"


def _raising(analysis: AnalysisResults, concern: Concern) -> str:
    """Say how many of the analysed recordings raised a concern."""
    raised = (facts_of(analysis.notes[row.id].notices, RaisedConcern) for row in analysis.analysed)
    n_raising = sum(any(facts.concern == concern for facts in of_row) for of_row in raised)
    return some_of(n_raising, len(analysis.analysed), "recording")


def _is_lacking(analysis: AnalysisResults, result: str) -> bool:
    """Tell whether no recording gave a result, or whether a table has no rows or not one p."""
    if result.endswith(".tsv"):
        table = analysis.table(result.removesuffix(".tsv"))
        return bool(table.empty or ("p" in table and table["p"].isna().all()))
    notes = analysis.notes
    return result in notes[WHOLE_DATASET].unavailable or all(
        result in notes[row.id].unavailable for row in analysis.analysed
    )
