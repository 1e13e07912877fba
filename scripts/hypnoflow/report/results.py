"""A dataset as the pages read it: what the plan says of it, and the files that its run has saved."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from hypnoflow.core.notes import Notes, load_notes
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.tables import read_table
from hypnoflow.io.text import MISSING
from hypnoflow.plot.manifest import Entry, read_manifest
from hypnoflow.study.analysis import Simulation, analysis_named
from hypnoflow.study.claims import Claim
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.glossary import Glossary, in_words
from hypnoflow.study.models import Model
from hypnoflow.study.panels import PaperPanels
from hypnoflow.study.passages import Description
from hypnoflow.study.presentation import presentation_of
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import holds_results, results_in
from hypnoflow.study.shared_terms import SHARED
from hypnoflow.study.sheet import Recording


@dataclass(frozen=True)
class AnalysisFacts:
    """What the plan says of one analysis of a dataset."""

    name: str
    settings: dict[str, Any]
    changed: dict[str, Any]
    """The values that differ from the paper's, by dotted key."""
    rows: list[Recording]
    """All its recordings, with those that the sheet excludes."""
    headline: tuple[str, ...] = ()
    """The main measures, if the config or the preset names them."""


@dataclass(frozen=True)
class DatasetFacts:
    """What the plan says of a dataset."""

    name: str
    analyses: list[AnalysisFacts]
    read: ReadSettings
    version: str
    simulation: Simulation | None = None
    citation: str | None = None
    claims: dict[str, Claim] = field(default_factory=dict)
    contrasts: dict[str, Contrast] = field(default_factory=dict)
    cleaning: Description | None = None
    variants: list[str] = field(default_factory=list)
    """Each variant of the sweep, in words."""
    procedure: Procedure = "calibrated"
    rows: list[Recording] = field(default_factory=list)
    """Its recordings as they are listed, before any analysis splits or labels them."""
    excerpts: dict[str, str] = field(default_factory=dict)
    """The file within the results that holds the raw excerpts of each recording of electrophysiology."""
    models: dict[str, Model] = field(default_factory=dict)
    preset_contrasts: tuple[str, ...] = ()
    """The contrasts that the preset brings, and the user did not ask for."""
    paper: PaperPanels | None = None


@dataclass(frozen=True)
class Picture:
    """A figure, with the path of its folder within the results."""

    entry: Entry
    folder: str
    suffix: str = "png"

    @property
    def stem(self) -> str:
        return f"{self.folder}/{self.entry.name}"

    @property
    def file(self) -> str:
        return f"{self.stem}.{'gif' if self.entry.is_film else self.suffix}"

    @property
    def anchor(self) -> str:
        return self.stem.replace("/figures/", "/").replace("/", "-")


def pictures_in(results: Path, folder: str, suffix: str = "png") -> list[Picture]:
    return [Picture(entry, folder, suffix) for entry in read_manifest(results / folder)]


class AnalysisResults:
    """One analysis of one dataset. Its files are read when first needed."""

    def __init__(self, results: Path, dataset: str, facts: AnalysisFacts) -> None:
        self.name, self.facts, self.folder = facts.name, facts, f"{dataset}/{facts.name}"
        self.analysis = analysis_named(self.name)
        self.glossary: Glossary = self.analysis.glossary
        self.presentation = presentation_of(self.name).under(facts.settings)
        self.presentation = replace(self.presentation, headline=facts.headline or self.presentation.headline)
        self.title = self.presentation.title or in_words(self.name)
        self._results, self._work = results, results / dataset / "work" / self.name
        self._tables: dict[str, pd.DataFrame] = {}

    def table(self, name: str) -> pd.DataFrame:
        """Return a table, which is empty if the analysis writes none of that name."""
        if name not in self._tables:
            self._tables[name] = read_table(self.files[name]) if name in self.files else pd.DataFrame()
        return self._tables[name]

    def rows_of(self, table: str, recording: str) -> list[dict[str, Any]]:
        """Return a recording's rows of `recordings` or `controls`."""
        return self._by_recording[table].get(recording, [])

    @cached_property
    def files(self) -> dict[str, Path]:
        """The file of each of its tables."""
        files = sorted((self._results / self.folder / "tables").glob("[!.]*.tsv"))
        return {file.stem: file for file in files if file.stem not in self.presentation.switched_off}

    @cached_property
    def tests(self) -> dict[str, list[TestResult]]:
        """The rows of each of its tables of tests."""
        headers = {name: pd.read_csv(file, sep="\t", nrows=0).columns for name, file in self.files.items()}
        return {name: results_in(self.table(name), name) for name in headers if holds_results(headers[name])}

    @cached_property
    def pictures(self) -> list[Picture]:
        return pictures_in(self._results, f"{self.folder}/figures")

    @cached_property
    def notes(self) -> dict[str, Notes]:
        """The notes of each recording, whether its own steps made them or the group's."""
        merged: dict[str, Notes] = defaultdict(Notes)
        for kind in ("recording", "group"):
            for recording, notes in load_notes(self._work / f"{kind}_notes.json")[1].items():
                own = merged[recording]
                own.notices += notes.notices
                own.losses += notes.losses
                own.unavailable |= notes.unavailable
                own.exclusion = own.exclusion or notes.exclusion
        for row in self.facts.rows:
            if row.exclude:
                merged[row.id].exclusion = row.exclusion
        return merged

    @cached_property
    def analysed(self) -> list[Recording]:
        return [row for row in self.facts.rows if not self.notes[row.id].exclusion]

    @cached_property
    def _by_recording(self) -> dict[str, dict[str, list[dict[str, Any]]]]:
        return {name: by_recording(self.table(name)) for name in ("recordings", "controls")}


class DatasetResults:
    """One dataset, with its analyses, its cleaning and its sweep."""

    def __init__(self, results: Path, facts: DatasetFacts) -> None:
        self.name, self.facts, self.results = facts.name, facts, results
        self.analyses = [AnalysisResults(results, facts.name, one) for one in facts.analyses]
        self.glossary = joined([one.glossary for one in self.analyses])
        self.claims, self.notes = self._table("claims"), self._table("notes")
        self.claim_tests = results_in(self._table("claim_tests", bool(facts.claims)), "claim_tests")
        self.cleaned = self._table("clean/tables/recordings", facts.cleaning is not None)
        self.components = self._table("clean/tables/components", facts.cleaning is not None)
        self.sensitivity = self._table("sensitivity/summary", bool(facts.variants))
        self.curves = pictures_in(results, f"{self.name}/sensitivity/figures") if facts.variants else []

    def contrasts_of(self, analysis: AnalysisResults) -> dict[str, Contrast]:
        """Return the config's contrasts, and those that the analysis adds, as `states` does for events."""
        found = dict(self.facts.contrasts)
        for name, own in analysis.table("contrasts").groupby("contrast", sort=False):
            if name not in found:
                pairs = own[(own[["first", "second"]] != MISSING).all(axis=1)]
                levels = tuple(pairs.iloc[0][["first", "second"]]) if len(pairs) else None
                found[name] = Contrast(levels=levels)
        return found

    def _table(self, name: str, exists: bool = True) -> pd.DataFrame:
        return read_table(self.results / self.name / f"{name}.tsv") if exists else pd.DataFrame()


def joined(glossaries: list[Glossary]) -> Glossary:
    """Return the glossary of a table that mixes analyses. What all share keeps its shared meaning."""
    return Glossary(
        [column for glossary in [*glossaries, SHARED] for column in glossary.measures],
        SHARED.table_rows,
        methods=[method for glossary in [*glossaries, SHARED] for method in glossary.methods],
    )


def by_recording(table: pd.DataFrame) -> dict[str, list[dict[str, Any]]]:
    """Return the rows of a table by their recording."""
    found = defaultdict(list)
    for row in table.to_dict("records") if "recording" in table else ():
        found[row["recording"]].append(row)
    return dict(found)
