"""The recordings sheet: a row for each recording."""

import hashlib
import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from hypnoflow.core.errors import Fault, InputError, Problems, listing
from hypnoflow.core.settings import beside
from hypnoflow.io.text import MISSING, NO_VALUE, Row, parse_number, read_rows, same_name

IDENTITY = ("subject", "session", "run", "condition")
_FURTHER_FILES = ("events", "anat", "mask", "confounds", "eeg", "video")
FILE_COLUMNS = ("path", *_FURTHER_FILES)
_MOST_LINES = 100_000
COLUMNS = (*IDENTITY, *FILE_COLUMNS, "bads", "start", "stop", "exclude")
# Spreadsheets write FALSE in the language of their user.
_NOT_EXCLUDED = {
    *("no", "n", "nein", "non", "nee", "false", "f", "falsch", "faux", "falso", "onwaar"),
    *("none", "keep", "include", "included", "ok", "-", "–", "—", ".", *map(str.casefold, NO_VALUE)),
}
_AS_TYPED = {"subject", "path", "exclude"}
_SLIPS = {"bad": "bads", "excluded": "exclude", "event": "events", "conditions": "condition", "end": "stop"}
SPOKEN_FOR = (*COLUMNS, *_SLIPS, "recording", "simulated")
"""The names that a covariate must not have."""


@dataclass(frozen=True)
class Recording:
    """One row of the recordings sheet."""

    subject: str
    path: Path
    session: str = MISSING
    run: str = MISSING
    condition: str = MISSING
    files: dict[str, Path] = field(default_factory=dict)
    """The further files that the row names beside `path`, by column."""
    bads: tuple[str, ...] = ()
    start_s: float | None = None
    stop_s: float | None = None
    exclude: str | None = None
    covariates: dict[str, str] = field(default_factory=dict)
    id: str = ""
    """The name under which the recording's files are written and its random numbers are drawn."""
    place: str = ""
    """The row's place in the sheet, for messages."""
    part: dict[str, str] = field(default_factory=dict)
    """If an analysis has split the row, the value that this part's events have in each column."""
    part_of: str = ""
    """The id of the row that was split, if any."""
    excluded_in: Literal["sheet", "config", "folder"] = "sheet"
    """Where its `exclude` comes from."""

    @property
    def exclusion(self) -> str | None:
        """Return where and why the row is excluded, as the results say it, or None if it is not."""
        return self.exclude and f"excluded in the {self.excluded_in}: {self.exclude}"

    @property
    def events(self) -> Path | None:
        """Return the row's table of events, if it names one."""
        return self.files.get("events")

    @property
    def identity(self) -> dict[str, str]:
        """Return the subject, session, run and condition, by column."""
        return {column: getattr(self, column) for column in IDENTITY}

    @property
    def labels(self) -> dict[str, str]:
        """Return the identity and the covariates, which are all that results may be grouped by."""
        return self.identity | self.covariates

    def labelled(self, cells: dict[str, str]) -> "Recording":
        """Return the row with further labels. One named like a column of the identity replaces that."""
        identity: dict[str, Any] = {column: cells[column] for column in IDENTITY if column in cells}
        covariates = {column: cell for column, cell in cells.items() if column not in IDENTITY}
        return replace(self, covariates=self.covariates | covariates, **identity)

    def split_off(self, part: dict[str, str]) -> "Recording":
        """Return the part of the row whose events have these values, as a recording with an id of its own."""
        words = [word for word in (*self.identity.values(), *part.values()) if word != MISSING]
        name = safe_name(words, self.id, part)
        return replace(self, id=name, part=self.part | part, part_of=self.part_of or self.id)

    def number(self, column: str) -> float | None:
        """Return a label as a number, or None if it is n/a. Raise InputError for any other text."""
        text = self.labels.get(column, MISSING)
        value = parse_number(text)
        if value is None and text != MISSING:
            raise InputError(
                f"{column} '{text}' is not a plain number; write it like 1234.5", place=self.place
            )
        return value


def read_sheet(path: Path, notices: list[str] | None = None) -> list[Recording]:
    """Read a recordings sheet, which needs the columns `subject` and `path`."""
    return recordings_of(path, *read_rows(path, ("subject", "path"), _MOST_LINES), notices)


def recordings_of(
    path: Path, columns: list[str], rows: list[Row], notices: list[str] | None = None
) -> list[Recording]:
    """Check the rows of a sheet and turn them into recordings. All problems are raised together.

    `notices` gains whatever may have been meant otherwise than it is read.
    """
    if not rows:
        raise InputError("lists no recordings", place=path)
    covariates, problems = [name for name in columns if name not in COLUMNS], Problems()
    for name in covariates:
        # As a covariate, a slip such as `bad` would silently leave bad channels in.
        if name in _SLIPS and _SLIPS[name] not in columns:
            slip = f"the column '{name}' would do nothing; name it '{_SLIPS[name]}'"
            problems.faults.append(Fault(slip, str(path)))
    rows, of_missing = _without_missing(rows)
    recordings: list[Recording] = []
    first_line: dict[tuple[object, ...], int | None] = {}
    for row in rows:
        with problems.noted():
            recordings.append(one := _parse_row(row, covariates))
            key = (*one.identity.values(), one.path, one.start_s, one.stop_s)
            if first_line.setdefault(key, row.line) != row.line:
                raise InputError(f"lines {first_line[key]} and {row.line} are the same recording", place=path)
    for column, variants in _spellings(recordings, ("subject", "session", "condition")):
        problems.faults.append(Fault(f"one {column} is spelt in several ways: {variants}", str(path)))
    problems.refuse()
    if notices is not None:
        notices += of_missing
        notices += [
            f"the column '{column}' has levels that are spelt alike, and stay apart: {variants}"
            for column, variants in _spellings(recordings, covariates)
        ]
    return with_ids(recordings, [row.cells["path"] for row in rows])


def with_ids(recordings: list[Recording], written_paths: list[str]) -> list[Recording]:
    """Return the recordings with their ids set.

    An id depends on the row's identity alone. Only rows that share an identity are told apart by their path,
    as it is written, and their span.
    """
    counts = Counter(tuple(one.identity.values()) for one in recordings)
    named = []
    for one, written in zip(recordings, written_paths, strict=True):
        identity = tuple(one.identity.values())
        extra = [written, one.start_s, one.stop_s] if counts[identity] > 1 else []
        named.append(
            replace(one, id=safe_name([part for part in identity if part != MISSING], identity, extra))
        )
    return named


def safe_name(words: list[str], *distinction: object) -> str:
    """Build a readable file name that is safe in paths and wildcards.

    It ends in a digest of `words` and `distinction`, which keeps names that look alike apart.
    """
    plain = [unicodedata.normalize("NFKD", word).encode("ascii", "ignore").decode() for word in words]
    readable = "_".join(re.sub(r"[^A-Za-z0-9]+", "-", word).strip("-")[:24] or "x" for word in plain)
    return f"{readable}_{hashlib.sha256(json.dumps([words, distinction]).encode()).hexdigest()[:6]}"


def _without_missing(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Empty the cells such as `NA`, and return a notice for each spelling. A subject may be called so."""
    columns: dict[str, dict[str, None]] = {}
    emptied = []
    for row in rows:
        missing = {name for name, cell in row.cells.items() if cell in NO_VALUE} - _AS_TYPED
        for name in sorted(missing):
            columns.setdefault(row.cells[name], {})[name] = None
        emptied.append(
            replace(row, cells={name: row.cells[name] for name in row.cells if name not in missing})
        )
    return emptied, [
        f"'{cell}' is read as a missing value in: {listing(names)}; if it is a level, give it another name"
        for cell, names in columns.items()
    ]


def _reason_to_exclude(cell: str | None) -> str | None:
    is_no = cell is None or cell.casefold() in _NOT_EXCLUDED or parse_number(cell) == 0
    return None if is_no else cell


def _parse_row(row: Row, covariates: list[str]) -> Recording:
    def text(column: str) -> str:
        return unicodedata.normalize("NFC", row.cells.get(column, MISSING))

    row.required("subject")
    start_s, stop_s = row.number("start"), row.number("stop")
    if (start_s or 0) < 0 or (stop_s is not None and stop_s <= (start_s or 0)):
        raise InputError("start must be 0 or more, and stop must come after it", place=row.place)
    return Recording(
        subject=text("subject"),
        session=text("session"),
        run=text("run"),
        condition=text("condition"),
        path=_file_in(row, "path"),
        files={column: _file_in(row, column) for column in _FURTHER_FILES if column in row.cells},
        bads=tuple(name.strip() for name in re.split("[,;]", row.cells.get("bads", "")) if name.strip()),
        start_s=start_s,
        stop_s=stop_s,
        exclude=_reason_to_exclude(row.cells.get("exclude")),
        covariates={name: text(name) for name in covariates},
        place=row.place,
    )


def _file_in(row: Row, column: str) -> Path:
    try:
        return beside(row.path, row.required(column))
    except OSError as error:
        raise InputError(f"its {column} cannot be used: {error.strerror}", place=row.place) from None


def _spellings(recordings: list[Recording], columns: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yield the column and the spellings of each label that is spelt in several ways.

    `Awake` beside `awake` would otherwise split a group in two without a warning.
    """
    labels = [one.labels for one in recordings]
    for column in columns:
        spellings: dict[str, set[str]] = {}
        for cell in dict.fromkeys(own[column] for own in labels):
            spellings.setdefault(same_name(cell), set()).add(cell)
        yield from ((column, listing(sorted(found))) for found in spellings.values() if len(found) > 1)
