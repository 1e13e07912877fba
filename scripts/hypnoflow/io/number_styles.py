"""Settle numbers such as 1,200 and 1.200, which are ambiguous alone, by the other numbers of their table."""

import re
from collections.abc import Iterable
from dataclasses import replace

from hypnoflow.io.text import Row

_GROUPED = {
    ".": re.compile(r"[+−-]?[1-9]\d{0,2}([,\s'’]\d{3})+(\.\d+)?"),
    ",": re.compile(r"[+−-]?[1-9]\d{0,2}([.\s'’]\d{3})+(,\d+)?"),
}
_WITH_DECIMALS = re.compile(r"[+−-]?[\d.,\s'’]*([.,])\d+")
_AMBIGUOUS = re.compile(r"[+−-]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"[+−-]?[1-9]\d{0,2}([\s'’]\d{3})+")


def with_plain_numbers(rows: list[Row], columns: Iterable[str]) -> list[Row]:
    """Return the rows with these columns' numbers ungrouped and with decimal points, where that is certain.

    A column's own numbers tell its decimal mark. Where they do not, decimal commas elsewhere in the table
    make 12,125 a fraction.
    """
    for column in columns:
        cells = {row.cells[column] for row in rows if column in row.cells}
        mark = _decimal_mark(cells)
        if not mark and any("," in cell and _AMBIGUOUS.fullmatch(cell) for cell in cells):
            of_table = _decimal_mark({cell for row in rows for cell in row.cells.values()})
            mark = "," if of_table == "," else ""
        if plain := {cell: new for cell in cells if (new := _plain(cell, mark)) != cell}:
            rows = [
                replace(row, cells=row.cells | {column: plain[row.cells[column]]})
                if row.cells.get(column) in plain
                else row
                for row in rows
            ]
    return rows


def _decimal_mark(cells: set[str]) -> str:
    """Return the mark that all the unambiguous fractions have, or empty text if there is no such mark."""
    fractions = filter(
        None, (_WITH_DECIMALS.fullmatch(one) for one in cells if not _AMBIGUOUS.fullmatch(one))
    )
    marks = {found[1] for found in fractions if found[0].count(found[1]) == 1}
    return marks.pop() if len(marks) == 1 else ""


def _plain(cell: str, mark: str) -> str:
    if _SPACED.fullmatch(cell) or (mark and _GROUPED[mark].fullmatch(cell)):
        return re.sub(rf"[^\d+−{mark}-]", "", cell).replace(",", ".")
    return cell.replace(",", ".") if mark == "," and _AMBIGUOUS.fullmatch(cell) else cell
