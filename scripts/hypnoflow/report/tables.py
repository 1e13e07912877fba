"""Tables as the pages show them: words and units in the header, and short numbers in the cells."""

import base64
import gzip
import io
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd

from hypnoflow.io.text import MISSING, as_written
from hypnoflow.report.results import DatasetResults
from hypnoflow.study.glossary import Glossary, Term
from hypnoflow.study.prose import number
from hypnoflow.study.sheet import IDENTITY

# A browser unpacks and searches this much within seconds.
_MOST_BYTES, _ROWS_AT_FIRST = 50_000_000, 100
_PINNED = ("estimate", "p")
_NAMES_COLUMNS = ("measure", "predictor")
_FLAGS = {"true": "yes", "false": "no"}
Link = Callable[[str], tuple[str, str] | None]
"""Returns the title and the address of a recording's page."""


@dataclass(frozen=True)
class ShownTable:
    """A table's header and body. A column has its name in the file, its term, and whether it is numeric."""

    columns: list[tuple[str, Term, bool]]
    body: str
    """Its first rows as HTML, in which every cell is escaped."""
    rest: str
    """The TSV as gzip in base64, from which the page's script sorts, filters and downloads."""
    n_rows: int
    layout: list[dict[str, Any]] = field(default_factory=list)
    """What that script needs of each column: its place in the TSV, and the HTML of each of its texts."""
    pinned: tuple[str, ...] = ()
    """The columns that stay in view."""
    empty: tuple[str, ...] = ()
    """The columns that are not shown, because they are n/a throughout."""
    is_whole: bool = True


@dataclass(frozen=True)
class TableFile:
    """A TSV file of the results that has rows."""

    path: str
    group: str
    glossary: Glossary
    n_rows: int

    @property
    def name(self) -> str:
        return Path(self.path).stem

    @property
    def term(self) -> Term:
        return self.glossary.table(self.name)

    @property
    def page(self) -> str:
        """The path of its page within its dataset's pages."""
        return _page_of(self.path)

    def shown(self, results: Path, link: Link) -> ShownTable:
        return shown_file(results / self.path, lambda column: self.glossary.term(column, self.name), link)


def row_link(folder: str, table: str, row: int) -> str:
    """Return the address of a table's row, as seen from its dataset's page.

    `folder` is the analysis's, such as `rats/evoked`, and `row` counts the rows below the header from 1.
    """
    return f"{quote(_page_of(f'{folder}/{table}.tsv'))}#row-{row}"


def _page_of(path: str) -> str:
    parts = Path(path).with_suffix(".html").parts[1:]
    return f"tables/{'-'.join(part for part in parts if part != 'tables')}"


def table_files(dataset: DatasetResults, cleaning: Glossary) -> Iterator[TableFile]:
    """Yield the dataset's tables that have rows."""
    folder, facts = dataset.results / dataset.name, dataset.facts
    groups = [(one.title, one.glossary, list(one.files.values())) for one in dataset.analyses]
    groups += [("Cleaning", cleaning, sorted(folder.glob("clean/tables/[!.]*.tsv")))] * bool(facts.cleaning)
    names = ["claims.tsv", "claim_tests.tsv", "exclusions.tsv", "notes.tsv"]
    names += ["sensitivity.tsv", "sensitivity/summary.tsv"] * bool(facts.variants)
    groups.append(("The dataset", dataset.glossary, [file for name in names for file in folder.glob(name)]))
    for group, glossary, files in groups:
        for file in files:
            if n_rows := count_rows(file):
                yield TableFile(file.relative_to(dataset.results).as_posix(), group, glossary, n_rows)


def count_rows(file: Path) -> int:
    with file.open("rb") as content:
        n_rows, n_quotes = -1, 0
        for line in content:
            n_quotes += line.count(b'"')
            n_rows += n_quotes % 2 == 0  # or else a cell goes on in the next line
    return n_rows


def shown_file(
    file: Path, term_of: Callable[[str], Term], link: Link, hidden: Collection[str] = ()
) -> ShownTable:
    """Format a TSV file without its `hidden` columns. Of a huge file, only the first rows are taken."""
    with file.open("rb") as opened:
        content = opened.read(_MOST_BYTES) + opened.readline()
        while content.count(b'"') % 2 and (line := opened.readline()):  # a cell of several lines
            content += line
    table = pd.read_csv(io.BytesIO(content), sep="\t", dtype=str, keep_default_na=False)
    shown = shown_table(table.rename(columns=as_written), term_of, link, ("simulated", *hidden))
    packed = base64.b64encode(gzip.compress(content, compresslevel=1, mtime=0)).decode()
    return replace(shown, rest=packed, is_whole=len(content) == file.stat().st_size)


def shown_table(
    table: pd.DataFrame, term_of: Callable[[str], Term], link: Link, hidden: Collection[str] = ()
) -> ShownTable:
    """Format the header and the first rows of a table of texts."""
    columns, layout, cells, empty = [], [], [], []
    for place, name in enumerate(table.columns):
        texts, first = table[name].unique().tolist(), table[name].iloc[:_ROWS_AT_FIRST]
        if name in hidden or (name in IDENTITY and texts == [MISSING]):
            continue
        if texts == [MISSING] and name not in _PINNED:
            empty.append(name)
            continue
        is_number = name not in (*IDENTITY, "recording") and _are_numbers(texts)
        html = None if is_number else {text: _text_cell(name, text, term_of, link) for text in texts}
        columns.append((name, term_of(name), is_number))
        layout.append({"name": name, "place": place, "html": None if html is None else list(html.items())})
        cells.append([html[text] if html else _number_cell(text) for text in first])
    rows = [f'<tr id="row-{at}">{"".join(row)}' for at, row in enumerate(zip(*cells, strict=True), start=1)]
    pinned = tuple(name for at, (name, _, _) in enumerate(columns) if at == 0 or name in _PINNED)
    return ShownTable(columns, "\n".join(rows), "", len(table), layout, pinned, tuple(empty))


def cell_in_words(cell: Any) -> str:
    """Format one value of a table that `read_table` has read."""
    if pd.isna(cell):
        return MISSING
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    return cell if isinstance(cell, str) else number(cell)


def _are_numbers(texts: list[str]) -> bool:
    try:
        np.array([text for text in texts if text != MISSING], dtype=float)
    except ValueError:
        return False
    return True


def _number_cell(text: str) -> str:
    return f'<td class="number">{text if text == MISSING else number(float(text), 4)}'


def _text_cell(column: str, text: str, term_of: Callable[[str], Term], link: Link) -> str:
    if column == "reason" and text == MISSING:
        return "<td>"
    if column == "recording" and (found := link(text)):
        return f'<td><a href="{escape(found[1])}">{escape(found[0])}</a>'
    if column == "status":
        return f'<td><span class="badge {escape(text)}">{escape(text)}</span>'
    if column in _NAMES_COLUMNS and text != MISSING:
        return f"<td>{escape(term_of(text).label)}"
    words = as_written(text) if column in IDENTITY else _FLAGS.get(text.lower(), as_written(text))
    return f'<td class="long">{escape(words)}' if len(words) > 28 else f"<td>{escape(words)}"
