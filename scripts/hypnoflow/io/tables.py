"""Result tables: tidy TSV with `n/a` for what is missing."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from hypnoflow.io.text import MISSING, parse_number

# Never read as numbers, so that subject 01 stays 01.
IDENTIFIERS = ("recording", "subject", "session", "run", "condition")
_NAMES = ("channel", "region", "level", "contrast", "group", "first", "second", "claim", "reason")


def write_table(table: pd.DataFrame, path: Path, *, simulated: bool | None = None) -> None:
    """`simulated` adds the column that marks every row as simulated or not."""
    if simulated is not None:
        table = table.assign(simulated=simulated)
    flags = {name: table[name].map({True: "true", False: "false"}) for name in table.select_dtypes(bool)}
    table.assign(**flags).replace("", MISSING).to_csv(
        path, sep="\t", index=False, na_rep=MISSING, float_format="%.12g", lineterminator="\n"
    )


def read_table(path: Path, text_columns: Iterable[str] = ()) -> pd.DataFrame:
    """In identifiers, names and `text_columns`, `n/a` stays text, so that grouping by them loses no row."""
    header = pd.read_csv(path, sep="\t", nrows=0).columns
    text = {*IDENTIFIERS, *_NAMES, *text_columns}
    return pd.read_csv(
        path,
        sep="\t",
        dtype=dict.fromkeys(text, str),
        keep_default_na=False,
        na_values={name: [MISSING] for name in header if name not in text},
    )


def numbers(cells: pd.Series) -> pd.Series:
    """A column of the sheet as numbers."""
    return cells.map(lambda cell: parse_number(str(cell))).astype(float)
