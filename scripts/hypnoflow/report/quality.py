"""Which recordings were used, which were excluded, and which deserve a look."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from hypnoflow.core.notices import Concern
from hypnoflow.io.text import MISSING, parse_number
from hypnoflow.report.results import AnalysisResults, DatasetResults
from hypnoflow.report.scales import unlike_in_scale
from hypnoflow.study.presentation import Flag
from hypnoflow.study.sheet import IDENTITY, Recording

STATUSES = ("flagged", "excluded", "used")
_OF_CLEANING = (
    Flag("its ICA did not converge", concern=Concern.ICA_NOT_CONVERGED),
    Flag("its ICA could not be fitted", concern=Concern.ICA_NOT_FITTED),
    Flag("too many of its channels are bad to be interpolated", concern=Concern.TOO_MANY_BAD_CHANNELS),
    Flag("it has many artefacts that are not marked", concern=Concern.UNMARKED_ARTEFACTS),
)


@dataclass
class Standing:
    """One recording, with what each of its analyses made of it."""

    row: Recording
    analyses: list[AnalysisResults] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    exclusions: dict[str, str] = field(default_factory=dict)
    """Why it is left out, by analysis."""

    @property
    def title(self) -> str:
        cells = self.row.identity | self.row.part
        named = {"session": "session {}", "run": "run {}"}
        named["subject"] = "Subject {}" if self.row.subject.isdigit() else "{}"
        return ", ".join(named.get(key, "{}").format(cell) for key, cell in cells.items() if cell != MISSING)

    @property
    def status(self) -> str:
        if len(self.exclusions) == len(self.analyses):
            return "excluded"
        return "flagged" if self.doubts or self.exclusions else "used"

    @property
    def reasons(self) -> list[str]:
        if self.status == "excluded":
            return list(dict.fromkeys(self.exclusions.values()))
        return [*(f"{name} leaves it out: {why}" for name, why in self.exclusions.items()), *self.doubts]


def standings(dataset: DatasetResults) -> list[Standing]:
    """Return every recording: the flagged ones by their number of doubts, the excluded ones, and the rest."""
    found: dict[str, Standing] = {}
    for analysis in dataset.analyses:
        for row in analysis.facts.rows:
            own = found.setdefault(row.id, Standing(row))
            own.analyses.append(analysis)
            if exclusion := analysis.notes[row.id].exclusion:
                own.exclusions[analysis.name] = exclusion
            else:
                own.doubts += [words for words in _doubts(analysis, row.id) if words not in own.doubts]
    files = {name: dataset.results / file for name, file in dataset.facts.excerpts.items() if name in found}
    for name, words in unlike_in_scale(files).items():
        found[name].doubts.insert(0, words)
    return sorted(found.values(), key=lambda one: (STATUSES.index(one.status), -len(one.doubts)))


def counts(recordings: list[Standing]) -> dict[str, int]:
    """Count the recordings. The flagged ones are among those that were used."""
    n = {status: sum(one.status == status for one in recordings) for status in STATUSES}
    return {"used": n["used"] + n["flagged"], "flagged": n["flagged"], "excluded": n["excluded"]}


def quality_table(dataset: DatasetResults, recordings: list[Standing]) -> pd.DataFrame:
    """Return a row for each recording. A column that two analyses have is prefixed with the second's name."""
    rows = [
        {"recording": one.row.id, **one.row.identity, "status": one.status, "reason": "; ".join(one.reasons)}
        for one in recordings
    ]
    table = pd.DataFrame(rows, columns=["recording", *IDENTITY, "status", "reason"])
    for analysis in dataset.analyses:
        measured = analysis.table("recordings")
        for column in analysis.presentation.quality:
            if column in measured and measured[column].notna().any():
                name = f"{analysis.name}_{column}" if column in table else column
                table[name] = table["recording"].map(measured.set_index("recording")[column])
    return table


def _doubts(analysis: AnalysisResults, recording: str) -> list[str]:
    rows, notices = analysis.rows_of("recordings", recording), analysis.notes[recording].notices
    cells = {name: _as_number(cell) for row in rows for name, cell in row.items()}
    return [
        doubt.words
        for doubt in (*analysis.presentation.doubts, *_OF_CLEANING)
        if doubt.is_raised(defaultdict(lambda: math.nan, cells), notices)
    ]


def _as_number(cell: Any) -> float:
    value = parse_number(cell) if isinstance(cell, str) else cell
    return math.nan if value is None else float(value)
