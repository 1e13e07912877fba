"""CSV and TSV files with a row for each sample and a named column for each channel."""

import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.errors import InputError, listing, suggestion
from hypnoflow.io.readers.arrays import MARKER_NAME, TIME_NAME, to_signal
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal, find_channel
from hypnoflow.io.text import MISSING, SEPARATORS, parse_number, read_text

_COUNTER_NAMES = ("", "index", "sample", "samples")


def read(path: Path, settings: ReadSettings) -> Signal:
    table = _table(path)
    marker = _marker_column(path, list(table), settings)
    time = next((name for name in table if TIME_NAME.fullmatch(name)), None)
    names = [name for name in table if name not in (marker, time) and name.casefold() not in _COUNTER_NAMES]
    if not names:
        raise InputError(f"{path}: has no channels, only: {listing(table)}")
    values = np.array([_numbers(path, table[name]) for name in names])
    times = None if time is None else (time, _numbers(path, table[time]))
    markers = None if marker is None else _codes(table[marker])
    signal = to_signal(path, values, names, settings, times=times, markers=markers)
    if marker and not settings.marker_column:
        signal.notices.append(f"column '{marker}' is taken as event codes, by its name (read.marker_column)")
    return signal


def _table(path: Path) -> pd.DataFrame:
    """Indexed by line number."""
    text = read_text(path).rstrip()
    header = text[:100_000].splitlines()[0] if text else ""
    separator = next((one for one in SEPARATORS if one in header), ",")
    names = [name.strip() for name in next(csv.reader([header], delimiter=separator), [])]
    if not names or all(parse_number(name) is not None for name in names):
        raise InputError(f"{path}: its first line must name the columns")
    if len(set(names)) != len(names):
        raise InputError(f"{path}: two columns have the same name")
    if text[-100_000:].splitlines()[-1].count(separator) < len(names) - 2:
        raise ValueError("its last line is cut short")
    table = pd.read_csv(
        io.StringIO(text, newline=None),
        sep=separator,
        header=0,
        names=names,
        index_col=False,
        na_values=[MISSING],
        skip_blank_lines=False,
        skipinitialspace=True,
        low_memory=False,
    )
    table.index += 2
    if separator != ",":
        for name in table.select_dtypes(exclude="number"):
            table[name] = table[name].str.replace(r"^([+-]?\d+),(\d+([eE][+-]?\d+)?)$", r"\1.\2", regex=True)
    return table


def _marker_column(path: Path, columns: list[str], settings: ReadSettings) -> str | None:
    if settings.marker_column is None:
        likely = [name for name in columns if MARKER_NAME.fullmatch(name)]
        if len(likely) > 1:
            raise InputError(f"{path}: set read.marker_column to one of: {listing(likely)}")
        return next(iter(likely), None)
    found = find_channel(settings.marker_column, columns)
    if found is None:
        hint = suggestion(settings.marker_column, columns)
        raise InputError(f"{path}: has no column '{settings.marker_column}' (read.marker_column); {hint}")
    return found


def _numbers(path: Path, column: pd.Series) -> np.ndarray:
    numbers = pd.to_numeric(column, errors="coerce")
    wrong = column[numbers.isna() & column.notna()]
    if len(wrong):
        raise InputError(f"{path}, line {wrong.index[0]}: {column.name} '{wrong.iloc[0]}' is not a number")
    return numbers.to_numpy(dtype=float)


def _codes(column: pd.Series) -> np.ndarray:
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(dtype=float)
    return column.fillna("").str.strip().to_numpy(dtype=str)
