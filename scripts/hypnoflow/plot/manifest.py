"""The list of an analysis's figures, which the results page reads."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

from hypnoflow.io.json_files import read_json

_FILE = "index.json"


class Citation(NamedTuple):
    """A test that a figure shows: its row in a table of the analysis, and the words in the figure."""

    table: str
    row: int
    text: str


@dataclass(frozen=True)
class Entry:
    """One figure in the list: its file's name, its texts and its size."""

    name: str
    title: str
    caption: str
    width_px: int = 0
    height_px: int = 0
    is_film: bool = False
    section: str = ""
    """The section, which the page folds away, shared by figures that are drawn once for each recording."""
    reason: str | None = None
    """The reason why the data cannot give this figure. If it is set, there is no file."""
    has_pdf: bool = True
    tests: tuple[Citation, ...] = ()
    role: str = ""


def write_manifest(folder: Path, entries: list[Entry]) -> None:
    (folder / _FILE).write_text(json.dumps([asdict(entry) for entry in entries], indent=1), encoding="utf-8")


def read_manifest(folder: Path) -> list[Entry]:
    return [
        Entry(**entry | {"tests": tuple(Citation(*cited) for cited in entry.get("tests", ()))})
        for entry in read_json(folder / _FILE)
    ]
