"""Read a quantity that varies in time, such as a depth index, from a variable of a file or from a table."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import InputError, UnavailableError, listing, suggestion, unreadable
from hypnoflow.io.companion_edf import CompanionEdf
from hypnoflow.io.number_styles import with_plain_numbers
from hypnoflow.io.sources import edf_kind
from hypnoflow.io.text import Row, column_name, means_no_value, read_rows
from hypnoflow.io.timed_rows import Timing, own_rows, time_column_among, times_of, without_trimmings

TIME_COLUMN = "time_s"
_WITH_VARIABLES = (".mat", ".npz")
_PLACEHOLDER = re.compile(r"none|[-–—?*. ]*", re.IGNORECASE)


def read_variable(path: Path, name: str) -> np.ndarray:
    """Return a vector of numbers from a MAT or NPZ file. Raise UnavailableError if the file lacks it."""
    from hypnoflow.io.readers.mat import read_arrays  # its library is slow to import

    if path.suffix.casefold() not in _WITH_VARIABLES:
        raise UnavailableError("only MAT and NPZ files have variables")
    try:
        variables = read_arrays(path)
    except Exception as error:  # readers raise anything at all on a damaged file
        raise unreadable(path, error) from error
    if name not in variables:
        raise UnavailableError(f"the file has no variable '{name}'; {suggestion(name, variables)}")
    values = np.squeeze(variables[name])
    if values.ndim != 1 or values.dtype.kind not in "biuf":
        raise InputError(f"the variable '{name}' is not one row or column of numbers", place=path)
    return values.astype(float)


def read_course(
    path: Path, time_column: str, column: str, identity: Mapping[str, str], timing: Timing | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the rising times and the values of a table's column, or of a signal in an EDF file.

    An empty cell gives NaN. If the table has columns of `identity`, such as `subject`, only the rows that
    match it are read. `timing` places clock times in the recording.
    """
    if edf_kind(path):
        return CompanionEdf.open(path, timing or Timing()).samples(column)
    time_column, column = column_name(time_column), column_name(column)
    is_default = time_column == TIME_COLUMN
    named = (column.partition("#")[0], *([] if is_default else [time_column]))
    columns, rows = read_rows(path, named, is_header=time_column_among, numbers_repeats=True)
    time_column = (time_column_among(columns) if is_default else None) or time_column
    for name in (one for one in (time_column, column) if one not in columns):
        repeats = [one for one in columns if one.startswith(f"{name}#")]
        problem = f"has no column '{name}'; {suggestion(name, columns)}"
        raise InputError(
            f"has several columns '{name}'; name one of: {listing(repeats)}" if repeats else problem,
            place=path,
        )
    rows = own_rows(path, columns, without_trimmings(rows, time_column), identity)
    rows = with_plain_numbers(rows, (time_column, column))
    values: dict[float, float] = {}
    for row, time_s in zip(rows, times_of(rows, time_column, timing or Timing()), strict=True):
        value, earlier = _value(row, column), values.get(time_s, np.nan)
        if np.isnan(earlier):
            values[time_s] = value
        elif value != earlier and not np.isnan(value):
            raise InputError(f"the time {time_s:g} stands twice for one recording", place=row.place)
    times_s, found = np.array(sorted(values.items()), dtype=float).T
    return times_s, found


def _value(row: Row, column: str) -> float:
    cell = row.cells.get(column, "")
    value = None if means_no_value(cell) or _PLACEHOLDER.fullmatch(cell) else row.number(column)
    return np.nan if value is None else value
