"""Find where the samples of a CSV file begin, among the titles, remarks and units that stand above them."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from hypnoflow.core.errors import InputError
from hypnoflow.io.settings import VOLTS_PER_UNIT, is_other_unit, plain_unit
from hypnoflow.io.text import SEPARATORS, means_no_value, parse_number

# A spreadsheet's error values, such as #DIV/0!, start with the same mark as a remark.
_REMARK = re.compile(r"(?!#(N/A|[A-Z/0]+[!?]))(#|%|//)")
SPACES = " "
_BY_PRECEDENCE = "\t;|,"  # commas come last, as they may be decimal
_SAMPLED_LINES = 20
_NUMERIC = re.compile(r"[+−-]?(\d+[.,]?\d*|[.,]\d+)([eE][+−-]?\d+)?")
_WITH_DECIMAL_COMMA = re.compile(r"[+−-]?\d+(,\d+)?")
_FURTHER_UNITS = ("sec", "msec", "seconds", "a.u.", "au", "-", "count", "counts", "unit", "units")
_UNIT_IN_NAME = re.compile(r"[(\[]([^()\[\]]+)[)\]]$")
_RATE = re.compile(
    r"(?i)(?:sampl\w* ?(?:rate|freq\w*)|\bfs)\b[^\d\n]{0,12}(\d+(?:\.\d+)?) *(k?)(?:hz)?[\s,;\"]*$"
)


@dataclass(frozen=True)
class Preamble:
    """What the lines above the samples say."""

    separator: str
    names: list[str] | None
    """None if no line names the columns."""
    units: list[str]
    n_lines: int
    has_decimal_commas: bool
    sfreq_hz: float | None
    n_columns: int = 0
    """The number of columns in the first samples, without empty ones at the end."""


def is_blank(line: str, separator: str) -> bool:
    """Tell whether a line holds nothing but separators, or is a remark."""
    return bool(_REMARK.match(line)) or not line.strip(f'{separator} \r\n"\x1a')


def cells_of(line: str, separator: str) -> list[str]:
    """Split one line into its cells."""
    reader = csv.reader([line.strip(" \r\n\x1a")], delimiter=separator, skipinitialspace=True)
    return [" ".join(cell.strip().splitlines()) for cell in next(reader, [])]


def read_preamble(path: Path, lines: list[str]) -> Preamble:
    """Work out a table's layout from its first lines, of which the last must be samples."""
    filled = [line for line in lines if not is_blank(line, SEPARATORS)]
    samples = filled[max(len(filled) // 2, len(filled) - _SAMPLED_LINES) :]
    if not samples:
        raise InputError("holds no samples", place=path)
    separator = _separator(filled, samples)
    table = [cells_of(line.lstrip("#%/ ") if _REMARK.match(line) else line, separator) for line in lines]
    rows = [cells_of(line, separator) for line in samples]
    counts = Counter(place for row in rows for place, cell in enumerate(row) if _NUMERIC.fullmatch(cell))
    if not counts:
        raise InputError("no row of numbers stands among its first lines", place=path)
    # A monitor's columns are empty in most rows, so they cannot tell a sample from a title.
    dense = sorted(place for place, count in counts.items() if 2 * count > max(counts.values()))
    own = {number: table[number] for number, line in enumerate(lines) if not is_blank(line, separator)}
    first, n_columns = _first_sample(own, dense), max(map(_width, rows))
    names: list[str] | None
    if _is_numbering(table[first]) and any(number > first for number in own):
        names, units, first = table[first], list[str](), first + 1
    else:
        above = [
            row if _may_name(row, n_columns, separator, is_remark=number not in own) else []
            for number, row in enumerate(table[:first])
        ]
        names, units = _header(above, dense)
    if names and len(names) == n_columns - 1 and _counts_rows(rows):  # R names no column of row numbers
        names, units = ["", *names], ["", *units] if units else []
    if names and not units:
        units = [str(plain_unit(found[1])) if (found := _UNIT_IN_NAME.search(name)) else "" for name in names]
    rates = (found for line in lines[:first] if (found := _RATE.search(line)))
    sfreq_hz = next((float(found[1]) * (1000 if found[2] else 1) for found in rates), None)
    # 1,234 may be a whole number, so only semicolons or a cell such as 0,5 show that commas are decimal.
    with_comma = (cell for row in table[first:] for cell in row if "," in cell and _NUMERIC.fullmatch(cell))
    has_commas = any(separator == ";" or parse_number(cell) is not None for cell in with_comma)
    return Preamble(separator, names, units, first, has_commas, sfreq_hz, n_columns)


def _separator(lines: list[str], samples: list[str]) -> str:
    if stated := re.match(r'(?i)"?sep=([^\w\s".+-]|\t)', lines[0]):
        return stated[1]
    commonest = max(_BY_PRECEDENCE, key=lambda one: sum(one in line for line in samples))
    if commonest != "," and any(commonest in line for line in samples):
        return commonest
    parts = [line.split() for line in samples]
    if all(len(row) > 1 and all(_is_value(cell) and cell[-1] != "," for cell in row) for row in parts):
        return SPACES
    # One name above numbers with at most one comma is one column with decimal commas.
    has_one_name = not any("," in line for line in lines if not _WITH_DECIMAL_COMMA.fullmatch(line.strip()))
    is_named = not _WITH_DECIMAL_COMMA.fullmatch(lines[0].strip())
    return ";" if has_one_name and is_named else ","


def _width(cells: list[str]) -> int:
    return max((place + 1 for place, cell in enumerate(cells) if cell), default=0)


def _is_value(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(cell)) or (cell != "" and means_no_value(cell))


def _first_sample(rows: dict[int, list[str]], dense: list[int]) -> int:
    """Return the first row that is mostly numbers, or an earlier one if only gaps tell it from a sample."""
    cells = {number: [row[at] for at in dense if at < len(row) and row[at]] for number, row in rows.items()}
    n_values = {number: sum(map(_is_value, own)) for number, own in cells.items()}
    first = next((number for number in rows if 2 * n_values[number] > len(dense)), max(rows))
    for number in reversed([number for number in rows if number < first]):
        if n_values[number] < len(cells[number]) or not any(map(_is_value, rows[number])):
            break
        first = number
    return first


def _is_numbering(cells: list[str]) -> bool:
    """Tell whether a row numbers the columns from 0 or 1, as pandas does where they have no names."""
    numbers = cells[not cells[0] :]
    counted = ([str(start + place) for place in range(len(numbers))] for start in (0, 1))
    return len(numbers) > 2 and numbers in counted


def _counts_rows(rows: list[list[str]]) -> bool:
    numbers = [int(row[0]) for row in rows if row[0].isdecimal() and len(row[0]) < 10]
    return len(numbers) > 1 and numbers == list(range(numbers[0], numbers[0] + len(rows)))


def _may_name(cells: list[str], n_columns: int, separator: str, *, is_remark: bool) -> bool:
    """Any sentence falls into cells at its spaces, and a remark may at its commas, so the count must fit."""
    if separator == SPACES or (is_remark and n_columns == 1):
        return _width(cells) == n_columns
    return not is_remark or _width(cells) >= n_columns


def _header(rows: list[list[str]], dense: list[int]) -> tuple[list[str] | None, list[str]]:
    """Return the last row that can name the columns, and the row of units below it."""
    units: list[str] = []
    for number, row in reversed(list(enumerate(rows))):
        is_short = len(row) <= dense[-1] - (len(dense) > 2)
        if is_short or 2 * sum(map(bool, row)) < len(dense) or _RATE.search(" ".join(row)):
            continue
        if units or not number or not _are_units(row):
            return row, units
        units = [str(plain_unit(cell.strip("()[]"))) for cell in row]
    return None, units


def _are_units(cells: list[str]) -> bool:
    units = [cell.strip("()[]") for cell in cells if cell]
    n_known = sum(
        plain_unit(one) in VOLTS_PER_UNIT or is_other_unit(one) or one.casefold() in _FURTHER_UNITS
        for one in units
    )
    return 2 * n_known > len(units)
