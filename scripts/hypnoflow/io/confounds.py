"""Tables of confounds with a row for each volume, as fMRIPrep writes them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import InputError
from hypnoflow.io.text import column_name, read_rows, read_text

DISPLACEMENT = "framewise_displacement"


def read_confounds(path: Path, names: Sequence[str], n_volumes: int) -> np.ndarray:
    """Read the named columns of a table of confounds.

    Parameters
    ----------
    path : Path
        The table.
    names : sequence of str
        The columns to read.
    n_volumes : int
        The length of the run. A table with another number of rows raises InputError.

    Returns
    -------
    confounds : ndarray, shape (n_volumes, n_names)
        The values. An n/a, as in the first row of a derivative, becomes its column's mean.
    """
    columns = tuple(column_name(name) for name in names)
    _, rows = read_rows(path, required=columns)
    if len(rows) != n_volumes:
        raise InputError(f"{path}: has {len(rows)} rows, and its run has {n_volumes} volumes")
    values = np.array([[row.number(column) for column in columns] for row in rows], dtype=float)
    if np.isnan(values).all(axis=0).any():
        raise InputError(f"{path}: the column '{columns[np.isnan(values).all(axis=0).argmax()]}' is empty")
    return np.where(np.isnan(values), np.nanmean(values, axis=0), values)


def read_displacement(path: Path, n_volumes: int) -> np.ndarray | None:
    """Return the framewise displacement of each volume, or None if the table has no such column."""
    has_it = DISPLACEMENT in read_text(path).partition("\n")[0].replace(",", " ").replace(";", " ").split()
    return read_confounds(path, [DISPLACEMENT], n_volumes)[:, 0] if has_it else None
