"""A table with a row for each subject, whose columns `hypnoflow init` copies into the sheet."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from hypnoflow.core.errors import InputError, listing
from hypnoflow.io.text import Row, read_rows, same_name
from hypnoflow.study.bids import Cells
from hypnoflow.study.sheet import SPOKEN_FOR

_SUFFIXES = (".csv", ".tsv", ".xlsx")
_MOST_BYTES_TRIED = 1_000_000
_NAMES_SUBJECTS = re.compile(r"(subject|subj|sub|participant|patient|case|animal)_?(id|no|nr|number)?|id")


class SubjectTable(NamedTuple):
    """A table's covariates, and their cells for each of the subjects that it lists."""

    path: Path
    columns: list[str]
    cells: dict[str, Cells]


def read_subject_table(path: Path, subjects: Sequence[str]) -> SubjectTable:
    """Read a table by the column that names most of these subjects.

    A column that would mean something else in a sheet, such as `start`, becomes `subject_start`.
    """
    columns, rows = read_rows(path, required=())
    matches = [(column, _rows_by_subject(column, rows, subjects)) for column in columns]
    key, found = max(matches, key=lambda match: len(match[1]), default=("", {}))
    if not found:
        raise InputError(f"no column names any of the subjects {listing(subjects, 3)}", place=path)
    for subject, own in found.items():
        if len(own) > 1:
            raise InputError(f"lines {own[0].line} and {own[1].line} are both of {subject}", place=path)
    names = {name: f"subject_{name}" if name in SPOKEN_FOR else name for name in columns if name != key}
    cells = {
        subject: {names[name]: cell for name, cell in row.cells.items() if name != key}
        for subject, (row,) in found.items()
    }
    return SubjectTable(path, list(names.values()), cells)


def find_subject_table(folder: Path, subjects: Sequence[str]) -> SubjectTable | None:
    """Return the small table at the top of a folder that lists most subjects, if it lists over half."""
    tables = []
    for file in sorted(folder.iterdir()):
        if file.suffix.casefold() in _SUFFIXES and file.is_file() and file.stat().st_size < _MOST_BYTES_TRIED:
            with suppress(InputError):  # it is some other table
                tables.append(read_subject_table(file, subjects))
    fitting = [one for one in tables if 2 * len(one.cells) > len(subjects) and one.columns]
    fitting = [one for one in fitting if "subject_path" not in one.columns]  # or it is an earlier sheet
    return max(fitting, key=lambda one: len(one.cells), default=None)


def _rows_by_subject(column: str, rows: list[Row], subjects: Sequence[str]) -> dict[str, list[Row]]:
    """Return the rows that a column gives to each subject."""
    known = {_plain(subject): subject for subject in subjects}
    if _NAMES_SUBJECTS.fullmatch(column):
        # Such a column often has just the number, which will do if that tells the subjects apart.
        numbered = {_plain(re.sub(r"^\D+", "", subject)): subject for subject in subjects}
        known = (numbered if len(numbered) == len(subjects) else {}) | known
    elif all(map(str.isdecimal, known)):
        return {}  # any column of small numbers would fit
    exact = {same_name(subject): subject for subject in subjects}
    found: dict[str, list[Row]] = {}
    for row in rows:
        if (cell := row.cells.get(column)) and (name := exact.get(same_name(cell), known.get(_plain(cell)))):
            found.setdefault(name, []).append(row)
    return found


def _plain(name: str) -> str:
    """Spell a subject without case, `sub-`, separators or leading zeros."""
    return re.sub(r"[ _-]|(?<!\d)0+(?=\d)", "", same_name(name).removeprefix("sub-"))
