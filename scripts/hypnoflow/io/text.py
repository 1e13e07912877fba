"""Read text files and tables as people and spreadsheets save them."""

import codecs
import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from hypnoflow.core.errors import InputError, listing
from hypnoflow.io.workbook import workbook_text

MISSING = "n/a"
NO_VALUE = ("NA", "NaN", "nan", "<NA>", "#N/A", "NULL")
"""How R, MATLAB, pandas, Excel and databases write a missing value."""
_NO_VALUE_IN_ANY_CASE = {"", MISSING, "-nan", *map(str.casefold, NO_VALUE)}
SEPARATORS = "\t;,"
_TABLE_SEPARATORS = f"{SEPARATORS}|"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'\xa0\u202f])\d{3}(?:\1\d{3})*((?!\1)[.,]\d+)?")
# Bytes that Windows-1252 would garble: a UTF-8 letter in a damaged file, or a word in another script.
_NOT_WESTERN = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|[\x80-\xff]{3}")
_HEADER_WITHIN_LINES = 20
_MOST_TABLE_BYTES = 200_000_000
_FORMULA = re.compile(r"'*\s*[=+@-]")


def read_text(path: Path, most_bytes: int | None = None, *, may_garble: bool = False) -> str:
    """Read a text file in the encoding of its byte-order mark, else as UTF-8, else as Windows-1252.

    Parameters
    ----------
    path : Path
        The file.
    most_bytes : int, optional
        The size above which the file is refused.
    may_garble : bool
        Whether to accept text that Windows-1252 probably garbles. This is meant for a device's header, whose
        comments do not matter and which the user cannot save anew.

    Returns
    -------
    text : str
        The decoded text.
    """
    try:
        if most_bytes and path.stat().st_size > most_bytes:
            raise InputError(f"is larger than {most_bytes / 1e6:g} MB, the limit for such a file", place=path)
        content = path.read_bytes()
    except OSError as error:
        raise InputError((error.strerror or "cannot be read").lower(), place=path) from None
    return content.decode(encoding_of(path, content, may_garble=may_garble)).rstrip("\x1a")


def encoding_of(path: Path, content: bytes, *, may_garble: bool = False, is_whole: bool = True) -> str:
    """Return the encoding in which `read_text` reads a file, from its bytes or from the first of them."""
    marked = [encoding for mark, encoding in _BYTE_ORDER_MARKS if content.startswith(mark)]
    for encoding in marked[:1] or ["utf-8-sig", "cp1252"]:
        try:
            text = codecs.getincrementaldecoder(encoding)().decode(content, is_whole)
        except UnicodeDecodeError:
            continue
        is_garbled = encoding == "cp1252" and _NOT_WESTERN.search(content)
        if "\0" not in text and (may_garble or not is_garbled):
            return encoding
    raise InputError("not text in a known encoding; save it as UTF-8", place=path)


def parse_number(text: str) -> float | None:
    """Parse a finite number with a decimal point or comma.

    Return None for anything else, such as the ambiguous 1,234.
    """
    text = text.replace("−", "-")
    if not _NUMBER.fullmatch(text) or _THOUSANDS.fullmatch(text):
        return None
    value = float(text.replace(",", "."))
    return value if math.isfinite(value) else None


def inert(cell: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def as_written(cell: str) -> str:
    """Remove the apostrophe that `inert` put before a cell."""
    return cell[1:] if cell.startswith("'") and inert(cell[1:]) == cell else cell


def column_name(text: str) -> str:
    """Normalise a column's name to lower case, with underscores for spaces and hyphens."""
    return re.sub(r"[\s-]+", "_", text.strip().casefold())


def same_name(text: str) -> str:
    """Normalise the case, spacing and Unicode form of a channel's name or a level, for comparison."""
    return " ".join(unicodedata.normalize("NFKC", text).split()).casefold()


def means_no_value(cell: str) -> bool:
    """Tell whether a cell is empty, or holds any program's word for a missing value, in any case."""
    return cell.casefold() in _NO_VALUE_IN_ANY_CASE


def find_name(name: str, names: Iterable[str]) -> str | None:
    """Return a name as a list spells it, ignoring case and spacing, or None if the list lacks it."""
    matches = [one for one in names if same_name(one) == same_name(name)]
    return name if name in matches else next(iter(matches), None)


def spelt_alike(names: Iterable[str]) -> list[str]:
    """Respell each name as it first appears, so that `CZ` and `Cz` of two recordings fall in one group."""
    first: dict[str, str] = {}
    return [first.setdefault(same_name(name), name) for name in names]


@dataclass(frozen=True)
class Row:
    """One row of a table, which knows where it stands so that errors can point to it."""

    path: Path
    line: int | None
    """The line number in the file, or None for a row that stands for a file found in a folder."""
    cells: dict[str, str]
    """The text of each cell, by column name. Empty and n/a cells are absent."""

    @property
    def place(self) -> str:
        """Return the file and line, or the found file's path, for use in a message."""
        return f"{self.path}, line {self.line}" if self.line else str(self.path.parent / self.cells["path"])

    def required(self, column: str) -> str:
        """Return the text of a cell, or raise InputError if it is empty."""
        if column not in self.cells:
            raise InputError(f"'{column}' is empty", place=self.place)
        return self.cells[column]

    def number(self, column: str) -> float | None:
        """Return a cell as a number, or None if it is empty. Raise InputError for any other text."""
        if column not in self.cells:
            return None
        value = parse_number(_ungrouped(self.cells[column]))
        if value is None:
            raise InputError(
                f"{column} '{self.cells[column]}' is not a plain number; write it like 1234.5",
                place=self.place,
            )
        return value


def read_rows(
    path: Path,
    required: tuple[str, ...],
    most_lines: int = 1_000_000,
    *,
    is_header: Callable[[list[str]], object] | None = None,
    numbers_repeats: bool = False,
) -> tuple[list[str], list[Row]]:
    """Read a table from the first sheet of an xlsx file, or from text with tabs, semicolons, commas or bars.

    Parameters
    ----------
    path : Path
        The file.
    required : tuple of str
        The columns that the table must have, as `column_name` spells them. The header is the first line that
        has them all.
    most_lines : int
        The number of lines above which the file is refused.
    is_header : callable, optional
        A further test of a line's columns. A line that passes it is preferred as the header.
    numbers_repeats : bool
        Whether columns of one name become `name#1`, `name#2` and so on, and are not refused.

    Returns
    -------
    columns : list of str
        The normalised names of the columns.
    rows : list of Row
        The rows below the header, without the empty ones.
    """
    is_workbook = path.suffix.casefold() == ".xlsx"
    text = workbook_text(path, most_lines) if is_workbook else read_text(path, _MOST_TABLE_BYTES)
    if max(text.count("\n"), text.count("\r")) > most_lines:
        raise InputError(f"has more than {most_lines:,} lines, the limit for such a table", place=path)
    separator, header_line, columns = _find_header(path, text, required, is_header)
    repeated = {name for name in columns if name and columns.count(name) > 1}
    if numbers_repeats:
        columns = [
            f"{name}#{columns[: place + 1].count(name)}" if name in repeated else name
            for place, name in enumerate(columns)
        ]
    elif repeated:
        raise InputError(f"the column '{min(repeated)}' stands twice", place=f"{path}, line {header_line}")
    rows = []
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True, strict=True
    )
    try:
        for cells in reader:
            values = [as_written(_one_line(cell).strip()) for cell in cells]
            if reader.line_num <= header_line or not any(values):
                continue
            if any(
                value and not name
                for name, value in zip([*columns, *[""] * len(values)], values, strict=False)
            ):
                raise InputError(
                    "a value stands under no column name", place=f"{path}, line {reader.line_num}"
                )
            filled = {
                name: value
                for name, value in zip(columns, values, strict=False)
                if value and value.casefold() != MISSING
            }
            rows.append(Row(path, reader.line_num, filled))
    except csv.Error as error:
        raise InputError(f"unbalanced quotes ({error})", place=f"{path}, line {reader.line_num}") from None
    return [name for name in columns if name], rows


def _ungrouped(text: str) -> str:
    """Remove the marks between thousands, unless they could be decimal marks."""
    match = _GROUPED.fullmatch(text)
    return text.replace(match[1], "") if match and (match[2] or match[1] not in ".,") else text


def _one_line(text: str) -> str:
    return " ".join(text.splitlines())


def _find_header(
    path: Path, text: str, required: tuple[str, ...], is_header: Callable[[list[str]], object] | None
) -> tuple[str, int, list[str]]:
    """Return the separator, line number and columns of the first line that has the required columns."""
    lines = [line.rstrip("\n") for line in io.StringIO(text, newline=None).readlines()[:_HEADER_WITHIN_LINES]]
    candidates = []
    for number, line in enumerate(lines, start=1):
        for separator in sorted(_TABLE_SEPARATORS, key=lambda one: one not in line):
            cells = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])
            columns = [column_name(cell) for cell in cells]
            if set(required) <= set(columns):
                if is_header is None or is_header(columns):
                    return separator, number, columns
                candidates.append((separator, number, columns))
    if candidates:
        return candidates[0]
    first = next((line for line in lines if line.strip()), None)
    if first is None:
        raise InputError("the file is empty", place=path)
    found = listing(re.split(f"[{_TABLE_SEPARATORS}]", _one_line(first[:200])))
    raise InputError(f"needs the columns {listing(required)}, but its first line has: {found}", place=path)
