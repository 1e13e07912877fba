"""The pages of one dataset: its own, its table of recordings, and one for each table and recording."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import pandas as pd

from hypnoflow.io.tables import write_table
from hypnoflow.io.text import MISSING
from hypnoflow.report.claims import cited_tests, claims_by_figure, shown_contrasts, shown_relations
from hypnoflow.report.findings import findings
from hypnoflow.report.methods import dataset_methods
from hypnoflow.report.panels import drawn_together, find_panels
from hypnoflow.report.quality import Standing, counts, quality_table, standings
from hypnoflow.report.recording_page import add_recording_pages, recording_of, result_in_words
from hypnoflow.report.results import AnalysisResults, DatasetResults, Picture
from hypnoflow.report.site import Site
from hypnoflow.report.tables import ShownTable, shown_file, table_files
from hypnoflow.study.glossary import Glossary
from hypnoflow.study.presentation import CLEANING_GLOSSARY
from hypnoflow.study.sheet import IDENTITY

Link = Callable[[str], tuple[str, str] | None]


@dataclass(frozen=True)
class Card:
    """What the front page says of a dataset."""

    dataset: DatasetResults
    sentences: list[str]
    counts: dict[str, int]
    n_subjects: int
    lead: Picture | None


def add_dataset_pages(site: Site, dataset: DatasetResults, seed: int, across: Collection[str] = ()) -> Card:
    """Write all pages of a dataset, and return its card. `across` has the analyses that compare datasets."""
    name, recordings = dataset.name, standings(dataset)
    titles = {one.row.id: one.title for one in recordings}
    n_subjects = len({one.row.subject for one in recordings if one.status != "excluded"})
    card = Card(dataset, findings(dataset), counts(recordings), n_subjects, _lead_picture(dataset))

    def links(prefix: str) -> Link:
        return lambda one: (titles[one], f"{prefix}recordings/{one}.html") if one in titles else None

    cleaning: Glossary = import_module(f"hypnoflow.{CLEANING_GLOSSARY}").GLOSSARY
    add_recording_pages(site, dataset, recordings, cleaning)
    tables = list(table_files(dataset, cleaning))
    for file in tables:
        shown = file.shown(dataset.results, links("../"))
        site.add(f"{name}/{file.page}", "tables", dataset=dataset, file=file, table=shown)
    methods = dataset_methods(dataset, recordings, seed)
    site.write(f"{name}/methods.txt", methods.plain)
    sections = [_section(dataset, one, titles) for one in dataset.analyses]
    shown_here = {"sections": sections, "tables": tables, "methods": methods, "titles": titles}
    paper = dataset.facts.paper
    shown_here["panels"] = panels = find_panels(paper, dataset.results, name, across) if paper else []
    if panels:
        groups = drawn_together(panels)
        site.add(f"{name}/panels.html", "panels_page", dataset=dataset, groups=groups, **shown_here)
    quality = _quality(site, dataset, recordings, links(""))
    site.add(f"{name}/index.html", "dataset_page", dataset=dataset, card=card, quality=quality, **shown_here)
    return card


def _lead_picture(dataset: DatasetResults) -> Picture | None:
    for analysis in dataset.analyses:
        drawn = {one.entry.name: one for one in analysis.pictures if not one.entry.reason}
        if name := next((one for one in (*analysis.presentation.lead_figures, *drawn) if one in drawn), None):
            return drawn[name]
    return None


def _quality(site: Site, dataset: DatasetResults, recordings: list[Standing], link: Link) -> ShownTable:
    table, file = quality_table(dataset, recordings), site.file(f"{dataset.name}/quality.tsv")
    write_table(table, file, simulated=dataset.facts.simulation is not None)
    return shown_file(file, lambda column: dataset.glossary.term(column, "quality"), link, IDENTITY)


def _section(dataset: DatasetResults, analysis: AnalysisResults, titles: dict[str, str]) -> dict[str, Any]:
    claims = claims_by_figure(dataset, analysis)
    of_claims = [picture for picture, _ in claims]
    others = [one for one in analysis.pictures if one not in of_claims and recording_of(one) not in titles]
    notes = dataset.notes[dataset.notes["analysis"] == analysis.name]
    unavailable = _merged(notes[notes["kind"] == "unavailable"])
    return {
        "analysis": analysis,
        "claims": claims,
        "cited": {picture.stem: cited_tests(picture, analysis) for picture in analysis.pictures},
        "contrasts": [*shown_contrasts(dataset, analysis), *shown_relations(analysis)],
        "pictures": [one for one in others if not one.entry.reason],
        "undrawn": [one for one in others if one.entry.reason],
        "notices": _merged(notes[notes["kind"] == "notice"]),
        "unavailable": [
            one | {"result": result_in_words(one["result"], analysis.glossary)} for one in unavailable
        ],
    }


def _merged(notes: pd.DataFrame) -> list[dict[str, Any]]:
    """Merge the notes that several recordings share into one entry that lists those recordings."""
    groups = notes.fillna({"result": ""}).groupby(["result", "reason"], sort=False)["recording"]
    return [
        {"result": result, "reason": reason, "recordings": [name for name in names if name != MISSING]}
        for (result, reason), names in groups
    ]
