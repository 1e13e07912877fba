"""The columns of a CSV file, parsed a piece at a time into samples, times and event codes."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TextIO

import numpy as np
import pandas as pd

from hypnoflow.core.errors import InputError, UnreadableFileError
from hypnoflow.io.readers.preamble import SPACES, Preamble, is_blank
from hypnoflow.io.text import MISSING, means_no_value, parse_number

_LETTERS_AT_ONCE, _LETTERS_SHOWN = 8_000_000, 40
_DAY_S = 86_400
# Numbers as a spreadsheet dresses them: with groups of thousands, in brackets, or before a minus or a unit.
_DRESSED_NUMBER = re.compile(
    r"[+-]?\d{1,3}([.,'\s]\d{3})+([.,]\d+)?|\([\d.,]+\)|[\d.,]+-|[+-]?[\d.,]+\s?[mnuµμ]?V"
)


@dataclass
class Numbers:
    """What a column has held so far: how many numbers, how many words, and the first word with its line."""

    n_rows: int = 0
    n_numbers: int = 0
    n_words: int = 0
    first_word: tuple[int, str] = (0, "")

    def parse(self, cells: pd.Series) -> np.ndarray:
        """Return the next cells as numbers, with NaN for all that are none."""
        values = (
            cells if cells.dtype.kind in "iuf" else _parsed(cells.dropna().astype(str)).reindex(cells.index)
        )
        words = cells[values.isna() & cells.notna()]
        if len(words) and not self.n_words:
            self.first_word = (words.index[0], " ".join(str(words.iloc[0]).split())[:_LETTERS_SHOWN])
        self.n_rows += len(cells)
        self.n_numbers, self.n_words = self.n_numbers + values.count(), self.n_words + len(words)
        numbers = values.to_numpy(dtype=float, copy=True)  # a view would keep its whole table alive
        numbers[np.isinf(numbers)] = np.nan
        return numbers

    @property
    def is_text(self) -> bool:
        if _DRESSED_NUMBER.fullmatch(self.first_word[1]):
            return False
        return self.n_words > self.n_numbers or not self.n_numbers

    @property
    def is_sparse(self) -> bool:
        return 2 * self.n_numbers < self.n_rows


@dataclass
class Times(Numbers):
    """A time column, which holds numbers or the readings of a clock."""

    pieces: list[np.ndarray] = field(default_factory=list)
    n_readings: int = 0

    def add(self, cells: pd.Series) -> None:
        if (readings_s := _clock_readings_s(cells)) is None:
            self.pieces.append(self.parse(cells))
        else:
            self.pieces.append(readings_s)
            self.n_readings += len(cells)

    @property
    def is_clock(self) -> bool:
        return bool(self.n_readings and not self.n_rows)

    @property
    def values(self) -> np.ndarray:
        values = np.concatenate(self.pieces)
        if not self.is_clock:
            return values
        # A clock without a date starts again at midnight.
        values = np.unwrap(values, period=_DAY_S) if values.max() <= _DAY_S else values
        return np.asarray(values - values[0])


@dataclass
class Codes:
    """A column of event codes or labels. Each label has a number, and no event is 0."""

    numbers: dict[str, int] = field(default_factory=lambda: {"": 0})
    pieces: list[np.ndarray] = field(default_factory=list)
    n_filled: int = 0
    first_line: int = 0
    n_since_first: int = 0

    def add(self, cells: pd.Series) -> None:
        places, values = pd.factorize(cells)
        numbers = [self.numbers.setdefault(_label(value), len(self.numbers)) for value in values]
        self.pieces.append(np.array([*numbers, 0], np.int32)[places])
        self.n_filled += cells.count()
        self.first_line = self.first_line or cells.first_valid_index() or 0
        self.n_since_first += int((cells.index >= self.first_line).sum()) if self.first_line else 0

    @property
    def values(self) -> np.ndarray:
        return np.concatenate(self.pieces)

    @property
    def looks_like_markers(self) -> bool:
        """Tell whether the column has no gap once it has begun, and is mostly 0."""
        return bool(self.n_filled == self.n_since_first > 2 * np.count_nonzero(self.values))


def pieces(
    path: Path, file: TextIO, preamble: Preamble, n_named: int, notices: list[str]
) -> Iterator[pd.DataFrame]:
    """Yield the rows of samples, with columns by their place and rows by their line number.

    There is one column more than has a name, since some programs add one while they record.
    """
    separator, n_read, n_kept, last_number, last_line = preamble.separator, preamble.n_lines, 0, 0, ""
    file.seek(0)
    for _ in range(n_read):
        file.readline()
    while lines := file.readlines(_LETTERS_AT_ONCE):
        kept = {n_read + 1 + index: line for index, line in enumerate(lines) if not is_blank(line, separator)}
        n_read, n_kept = n_read + len(lines), n_kept + len(kept)
        if kept:
            last_number, last_line = next(reversed(kept.items()))
            yield _table(path, kept, preamble, n_named)
    n_last = len(last_line.split()) if separator == SPACES else last_line.count(separator) + 1
    if n_last < min(n_named, preamble.n_columns) - 1:
        raise UnreadableFileError("cannot be read: its last line is cut short", place=path)
    if n_skipped := last_number - preamble.n_lines - n_kept:
        notices.append(f"blank lines and remarks among the samples are skipped: {n_skipped}")


def unnamed_value(path: Path, line: int, place: int) -> InputError:
    return InputError(
        f"a value stands in column {place + 1}, which has no name", place=f"{path}, line {line}"
    )


def _table(path: Path, lines: dict[int, str], preamble: Preamble, n_named: int) -> pd.DataFrame:
    separator, text = preamble.separator, "".join(lines.values())
    if '"' in text and (number := next((at for at, line in lines.items() if line.count('"') % 2), None)):
        raise InputError("a quotation mark is not closed", place=f"{path}, line {number}")
    widths = (
        len(line.split()) if separator == SPACES else line.count(separator) + 1 for line in lines.values()
    )
    table = pd.read_csv(
        io.StringIO(text.replace("−", "-").replace("\x1a", "").replace("\0", "?")),
        sep=r"\s+" if separator == SPACES else separator,
        decimal="," if preamble.has_decimal_commas else ".",
        names=range(max(n_named + 1, *widths)),
        index_col=False,
        na_values=[MISSING],
        skipinitialspace=True,
        skip_blank_lines=False,
        low_memory=False,
    )
    if len(table) != len(lines):
        raise InputError("its quotation marks do not enclose whole cells", place=path)
    table = table.set_axis(list(lines))
    for place in table.columns[n_named + 1 :]:
        if line := table[place].first_valid_index():
            raise unnamed_value(path, line, place)
    return table


def _parsed(cells: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(cells, errors="coerce")
    doubtful = cells[numbers.isna()]
    return numbers.fillna(
        doubtful.map({cell: parse_number(cell.strip()) for cell in doubtful.unique()}).astype(float)
    )


def _clock_readings_s(cells: pd.Series) -> np.ndarray | None:
    """Return times such as `2030-01-02 08:00:01.5` or `08:00:01.5` in seconds, if every cell is one."""
    if cells.dtype.kind != "O" or ":" not in str(cells.iloc[0]):
        return None
    texts = cells.astype(str).str.strip().str.replace(",", ".")
    texts = texts if "-" in texts.iloc[0][:5] else "1970-01-01 " + texts
    readings = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True)
    if readings.isna().any():
        return None
    return np.asarray((readings - pd.Timestamp(0, tz="UTC")).dt.total_seconds())


def _label(cell: object) -> str:
    text = str(float(cell) if isinstance(cell, bool | np.bool_) else cell).strip()
    number = parse_number(text)
    label = text if number is None else f"{number:.12g}" if number else ""
    return "" if means_no_value(label) else label
