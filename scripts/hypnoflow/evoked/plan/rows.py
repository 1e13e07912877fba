"""Recordings that a setting picks by a column of the sheet: a subgroup, or those with trains of pulses."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from hypnoflow.core.errors import listing, suggestion
from hypnoflow.core.settings import OneOrMore, Settings
from hypnoflow.io.text import same_name
from hypnoflow.study.contrasts import Column, levels_of
from hypnoflow.study.sheet import Recording

if TYPE_CHECKING:  # the rules import this module, and pandas would slow every start
    import pandas as pd


class Rows(Settings):
    """The recordings that have one of these levels in a column."""

    column: Column
    """A column of the sheet."""
    levels: Annotated[OneOrMore[str], Field(min_length=1)]
    """The values in it that count."""

    @property
    def words(self) -> str:
        return f"{self.column.replace('_', ' ')} {' or '.join(self.levels)}"

    def holds(self, cell: object) -> bool:
        return same_name(str(cell)) in map(same_name, self.levels)

    def problem(self, recordings: list[Recording]) -> str | None:
        """Say which of the names the sheet lacks, if any."""
        if self.column not in (columns := recordings[0].labels):
            return f"the sheet has no column '{self.column}'; {suggestion(self.column, columns)}"
        present = levels_of(self.column, recordings)
        if absent := [level for level in self.levels if same_name(level) not in map(same_name, present)]:
            return f"no recording has {self.column} '{listing(absent)}'; {suggestion(absent[0], present)}"
        return None


def other_than(rows: Rows | None, recordings: Iterable[Recording]) -> list[Recording]:
    """Return the recordings that are not among these rows."""
    return [one for one in recordings if not (rows and rows.holds(one.labels.get(rows.column, "")))]


def split_rows_off(table: "pd.DataFrame", rows: Rows | None) -> tuple["pd.DataFrame", "pd.DataFrame"]:
    """Return the other rows of a table of recordings, and these rows."""
    if rows is None or rows.column not in table:
        return table, table.iloc[:0]
    is_picked = table[rows.column].map(rows.holds).astype(bool)
    return table[~is_picked], table[is_picked]
