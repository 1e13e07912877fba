"""Tables of confounds with a row for each volume, as fMRIPrep writes them."""

import re
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import InputError, suggestion
from hypnoflow.io.text import NO_VALUE, Row, column_name, read_rows, read_text

DISPLACEMENT, STD_DVARS = "framewise_displacement", "std_dvars"
_WILDCARD = re.compile(r"[*?\[]")


def read_confounds(
    path: Path, names: Sequence[str], n_volumes: int, notices: list[str] | None = None
) -> np.ndarray:
    """Read the named columns of a table of confounds.

    Parameters
    ----------
    path : Path
        The table.
    names : sequence of str
        The columns to read. A name may hold the wildcards of a shell, as in `trans_?`, `rot_*` or
        `a_comp_cor_0[0-4]`.
    n_volumes : int
        The length of the run. A table with another number of rows raises InputError.
    notices : list of str, optional
        Gains a line for each wildcard that matches nothing, as `motion_outlier*` does in a still run. Without
        it, that raises InputError.

    Returns
    -------
    confounds : ndarray, shape (n_volumes, n_columns)
        The values, with each column once. An n/a, as in the first row of a derivative, becomes its column's
        mean.
    """
    present, rows = _read_table(path, names)
    for name in (name for name in names if not _matching(name, present)):
        if notices is None:
            raise _unmatched(path, name, present)
        notices.append(f"its confounds have no column that matches '{name}'")
    columns = list(dict.fromkeys(column for name in names for column in _matching(name, present)))
    values = _numbers(path, rows, columns, n_volumes)
    return np.where(np.isnan(values), np.nanmean(values, axis=0), values)


def require_matches(tables: Iterable[Path | None], names: Sequence[str] | None, place: str) -> None:
    """Refuse a wildcard that matches no column in any of a dataset's tables, since it is likely a slip."""
    unmatched, present = [name for name in names or () if _WILDCARD.search(name)], list[str]()
    for path in filter(None, tables):
        if unmatched:
            present = _read_table(path, names or ())[0]
            unmatched = [name for name in unmatched if not _matching(name, present)]
    if unmatched and present:
        raise _unmatched(place, unmatched[0], present)


def read_trace(path: Path, column: str, n_volumes: int) -> np.ndarray | None:
    """Return one column with NaN for n/a, or None if the table has no such column."""
    is_workbook = path.suffix.casefold() == ".xlsx"
    header = " ".join(read_rows(path, required=())[0]) if is_workbook else read_text(path).partition("\n")[0]
    if column not in re.split(r'[\s,;"]+', header):
        return None
    return _numbers(path, read_rows(path, required=(column,))[1], [column], n_volumes)[:, 0]


def read_displacement(path: Path, n_volumes: int) -> np.ndarray | None:
    """Return the framewise displacement of each volume, or None if the table has no such column."""
    fd_mm = read_trace(path, DISPLACEMENT, n_volumes)
    return None if fd_mm is None else np.where(np.isnan(fd_mm), np.nanmean(fd_mm), fd_mm)


def _read_table(path: Path, names: Sequence[str]) -> tuple[list[str], list[Row]]:
    return read_rows(path, required=tuple(column_name(name) for name in names if not _WILDCARD.search(name)))


def _matching(name: str, present: list[str]) -> list[str]:
    if column_name(name) in present:
        return [column_name(name)]
    # The hyphen of a range such as [0-4] must not become an underscore.
    parts = re.split(r"(\[.*?\])", name)
    pattern = "".join(part.casefold() if part.startswith("[") else column_name(part) for part in parts)
    return [column for column in present if fnmatchcase(column, pattern)]


def _unmatched(place: Path | str, name: str, present: list[str]) -> InputError:
    return InputError(f"no column matches '{name}'; {suggestion(name, present)}", place=place)


def _numbers(path: Path, rows: list[Row], columns: list[str], n_volumes: int) -> np.ndarray:
    if len(rows) != n_volumes:
        raise InputError(f"has {len(rows)} rows, and its run has {n_volumes} volumes", place=path)
    cells = [[None if row.cells.get(one) in NO_VALUE else row.number(one) for one in columns] for row in rows]
    values = np.array(cells, dtype=float)
    if (is_empty := np.isnan(values).all(axis=0)).any():
        raise InputError(f"the column '{columns[is_empty.argmax()]}' is empty", place=path)
    return values
