"""Step: list the paper's panels, each with the file that draws it or the reason why none does."""

import posixpath
from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import pandas as pd

from hypnoflow.io.tables import write_table
from hypnoflow.plot.manifest import Entry
from hypnoflow.report.results import Picture, pictures_in
from hypnoflow.report.tables import count_rows
from hypnoflow.study.panels import Panel, PaperPanels

COLUMNS = ["panel", "shows", "figure", "further_figures", "reason"]


@dataclass(frozen=True)
class FoundPanel:
    """A panel with what a run has of it. All paths are from the results folder."""

    name: str
    shows: str
    pictures: tuple[Picture, ...] = ()
    """Its figures, the main one first. Those that the data cannot give hold their reason."""
    table: str | None = None
    reason: str | None = None

    @property
    def files(self) -> list[str]:
        drawn = [one.file for one in self.pictures if not one.entry.reason]
        return [self.table, *drawn] if self.table else drawn


def run(*, paper: PaperPanels, dataset: str, across: list[str], simulated: bool, table: Path) -> None:
    """`across` names the analyses that draw figures across the study's datasets."""
    rows = []
    for one in find_panels(paper, Path(), dataset, across):
        files = [posixpath.relpath(file, dataset) for file in one.files]
        main = None if one.reason else files.pop(0)
        rows.append([one.name, one.shows, main, "; ".join(files) or None, one.reason])
    write_table(pd.DataFrame(rows, columns=COLUMNS), table, simulated=simulated)


def find_panels(paper: PaperPanels, results: Path, dataset: str, across: Collection[str]) -> list[FoundPanel]:
    """Look up each panel among the figures and tables that the run has saved."""
    folder, is_across = f"{dataset}/{paper.analysis}", paper.is_across and paper.analysis in across
    own = pictures_in(results, f"{folder}/figures")
    shared = pictures_in(results, f"_across/{paper.analysis}/figures") if is_across else []
    alone = f"it sets datasets side by side, so the study needs a second one with {paper.analysis}"

    def found(name: str, panel: Panel) -> FoundPanel:
        pictures = (
            *(_picture(one, shared, None if is_across else alone) for one in panel.across or ()),
            *(_picture(one, own) for one in panel.figure or ()),
        )
        if not panel.table:
            return FoundPanel(name, panel.shows, pictures, None, panel.reason or pictures[0].entry.reason)
        table = f"{folder}/tables/{panel.table}.tsv"
        if count_rows(results / table):
            return FoundPanel(name, panel.shows, pictures, table)
        empty = f"these data give no row of {panel.table}.tsv; notes.tsv says why"
        return FoundPanel(name, panel.shows, pictures, None, empty)

    return [found(name, panel) for name, panel in paper.panels.items()]


def drawn_together(panels: list[FoundPanel]) -> list[list[FoundPanel]]:
    """Group the panels that follow each other in the paper and have the same figures."""
    return [list(group) for _, group in groupby(panels, lambda one: (one.pictures, one.table, one.reason))]


def _picture(name: str, pictures: list[Picture], why_absent: str | None = None) -> Picture:
    named = (one for one in pictures if name in (one.entry.name, one.entry.role))
    reason = why_absent or f"the figure '{name}' does not apply to these data and settings"
    return next(named, Picture(Entry(name, name, "", reason=reason), ""))
