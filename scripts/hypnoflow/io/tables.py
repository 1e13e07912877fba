"""Result tables: tidy TSV with `n/a` for what is missing."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.io.text import MISSING, as_written, inert, parse_number

# Never read as numbers, so that subject 01 stays 01.
IDENTIFIERS = ("recording", "subject", "session", "run", "condition")
_NAMES = ("channel", "region", "level", "contrast", "group", "first", "second", "claim", "reason")
_ROWS_AT_ONCE = 20_000  # as text, a number takes ten times the memory


def write_table(table: pd.DataFrame, path: Path, *, simulated: bool | None = None) -> None:
    """Write a table as TSV. Given `simulated`, a column marks every row as simulated or not."""
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        for first in range(0, max(len(table), 1), _ROWS_AT_ONCE):
            rows = _as_text(table.iloc[first : first + _ROWS_AT_ONCE], simulated)
            rows.to_csv(
                file,
                sep="\t",
                index=False,
                header=not first,
                na_rep=MISSING,
                float_format="%.12g",
                lineterminator="\n",
            )


def _as_text(table: pd.DataFrame, simulated: bool | None) -> pd.DataFrame:
    if simulated is not None:
        table = table.assign(simulated=simulated)
    flags = {name: table[name].map({True: "true", False: "false"}) for name in table.select_dtypes(bool)}
    table = _with_text(table.assign(**flags), lambda cell: inert(cell) or MISSING)
    # Pandas would take three times as long to format the numbers.
    numbers = {name: own.tolist() for name, own in table.select_dtypes(np.float64).items()}
    return table.assign(
        **{
            name: [MISSING if math.isnan(one) else f"{one:.12g}" for one in own]
            for name, own in numbers.items()
        }
    )


def read_table(path: Path, text_columns: Iterable[str] = ()) -> pd.DataFrame:
    """Read a table that `write_table` wrote.

    In identifiers, names and `text_columns`, `n/a` stays text, so that grouping by them loses no row.
    """
    header = pd.read_csv(path, sep="\t", nrows=0).columns
    text = {*IDENTIFIERS, *_NAMES, *text_columns}
    missing = {name: [MISSING] for name in header if name not in text}
    table = pd.read_csv(
        path, sep="\t", dtype=dict.fromkeys(text, str), keep_default_na=False, na_values=missing
    )
    return _with_text(table, as_written)


def _with_text(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    """Apply a change to every column name, and to every cell that is text."""
    changes = {
        name: {cell: change(cell) for cell in table[name].unique() if isinstance(cell, str)}
        for name in table.select_dtypes(exclude=["number", "bool"])
    }
    changed = {
        name: table[name].map(lambda cell, own=own: own.get(cell, cell))
        for name, own in changes.items()
        if any(cell != new for cell, new in own.items())
    }
    return table.assign(**changed).rename(columns=lambda name: change(str(name)))


def recording_table(
    rows: list[dict[str, Any]], labels: list[dict[str, str]], facts: Iterable[str], measures: Iterable[str]
) -> pd.DataFrame:
    """Return a recordings.tsv: the sheet's columns, then the facts, then the measures as numbers.

    A fact or measure that is named like a column of the sheet gives way to it.
    """
    of_sheet = list(labels[0] if labels else IDENTIFIERS)
    facts, measures = list(facts), list(measures)
    if not set(of_sheet).isdisjoint([*facts, *measures]):
        label_of = {label["recording"]: label for label in labels}
        rows = [row | label_of[row["recording"]] for row in rows]
    table = pd.DataFrame(rows, columns=list(dict.fromkeys([*of_sheet, *facts, *measures])))
    return table.astype({name: float for name in measures if name not in of_sheet})


def numbers(cells: pd.Series) -> pd.Series:
    """Return a column of the sheet as numbers."""
    return cells.map(lambda cell: parse_number(str(cell))).astype(float)
