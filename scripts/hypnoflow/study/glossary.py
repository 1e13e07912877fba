"""An analysis's table of measures: each column's words, unit, meaning and uses, its tables and its tests.

Contrasts, figures, pages, the methods and the manual all take them from there.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Any, Literal, TypeVar

_SLOT = re.compile(r"<(\w+)>")
_UNIT_OF_SUFFIX = {"s": "s", "ms": "ms", "hz": "Hz", "mm": "mm", "uv": "µV", "db": "dB", "kg": "kg"}


@dataclass(frozen=True)
class Term:
    """What a column is called, its unit (empty if it has none), and what it means."""

    words: str
    unit: str = ""
    meaning: str = ""

    @property
    def label(self) -> str:
        """The words with the unit, as an axis or a table's header shows them."""
        return f"{self.words} ({self.unit})" if self.unit else self.words


class Use(Enum):
    """What the workflow does with a column. An analysis may add an Enum of its own."""

    FACT = auto()
    """It describes a recording in recordings.tsv, and is not compared."""
    COMPARED = auto()
    """It is a measure of recordings.tsv, which contrasts and regressions test."""
    FURTHER = auto()
    """It is compared too, with a false discovery rate apart, and gives way to a sheet's column."""
    HEADLINE = auto()
    """Pages show it first. The summary reports the first of these that has a result."""
    QUALITY = auto()
    """It tells how good a recording is."""
    CONTROLLED = auto()
    """It is held against surrogates in controls.tsv."""


@dataclass(frozen=True)
class Column:
    """A row of the table of measures.

    The name `table.name` holds in that table alone. In a name, `<band>` stands for any text, which the words
    may repeat, and `<n>` for a number.
    """

    name: str
    words: str
    unit: str = ""
    meaning: str = ""
    uses: tuple[Enum, ...] = ()
    backed_by: str = ""
    """The measure of controls.tsv that pages show beside a claim on this one."""

    @property
    def term(self) -> Term:
        return Term(self.words, self.unit, self.meaning)


@dataclass(frozen=True)
class ResultTable:
    """A table that an analysis writes."""

    name: str
    title: str
    row: str
    """What a row stands for."""
    columns: str = ""
    """The names of its columns, with spaces between, unless they follow from the measures or the data."""
    backed_by: str = ""
    """The measure of controls.tsv that pages show beside a claim on any of its rows."""


MethodKind = Literal["test", "interval", "control"]


@dataclass(frozen=True)
class Method:
    """A test, a kind of interval or a control, by the name that it has in the tables of tests."""

    kind: MethodKind
    name: str
    label: str
    """How a figure or a claim names it, such as `Wilcoxon`."""
    sentence: str = ""
    """How the methods describe it, without the full stop. A test's is followed by its n and its intervals."""
    reference: str = ""
    inverts_test: bool = False
    """Whether an interval holds just what its test does not reject, and so is never widened to agree."""


@dataclass(frozen=True)
class Glossary:
    """The table of measures of one analysis. What it does not list is looked up in `shared`.

    Columns, tables and questions may also be text, with a row on each line and `|` between its cells.
    """

    column_rows: Sequence[Column | list[str]] | str = ()
    table_rows: Sequence[ResultTable] | str = ()
    question_rows: Sequence[Column | list[str]] | str = ()
    """What `estimate` is in a row of a table of tests, by `table.question` or `question`."""
    shared: "Glossary | None" = None
    methods: Sequence[Method] = ()

    @cached_property
    def measures(self) -> list[Column]:
        return _typed(self.column_rows, Column)

    @cached_property
    def columns(self) -> dict[str, Term]:
        return {column.name: column.term for column in self.measures}

    @cached_property
    def tables(self) -> dict[str, Term]:
        """Each table's title, and as its meaning what a row stands for."""
        return {name: Term(table.title, meaning=table.row) for name, table in self._tables.items()}

    @cached_property
    def questions(self) -> dict[str, Term]:
        return {question.name: question.term for question in _typed(self.question_rows, Column)}

    @cached_property
    def backing(self) -> dict[str, str]:
        """For a measure, question or table that a claim tests, the measure of controls.tsv that backs it."""
        columns = [*self.measures, *_typed(self.question_rows, Column)]
        pairs = [(row.name, row.backed_by) for row in columns]
        pairs += [(table.name, table.backed_by) for table in self._tables.values()]
        return {name.rpartition(".")[2]: measure for name, measure in pairs if measure}

    @cached_property
    def _tables(self) -> dict[str, ResultTable]:
        return {table.name: table for table in _typed(self.table_rows, ResultTable)}

    def names(self, use: Enum, **slots: Iterable[str]) -> list[str]:
        """Return the columns that have a use, in the table's order.

        One with a slot, such as `<band>`, is repeated for each name in `band`, or left out without those.
        """
        values, names = {slot: list(filling) for slot, filling in slots.items()}, []
        for name in (column.name.rpartition(".")[2] for column in self.measures if use in column.uses):
            slot = _SLOT.search(name)
            names += [name.replace(slot[0], value) for value in values.get(slot[1], ())] if slot else [name]
        return names

    def labels(self, use: Enum, **slots: Iterable[str]) -> dict[str, str]:
        """Return the label of each of `names`."""
        return {name: self.label(name) for name in self.names(use, **slots)}

    def columns_of(self, table: str) -> list[str]:
        """Return the columns that are listed for a table."""
        return self._tables[table].columns.split()

    def method(self, kind: MethodKind, name: str) -> Method:
        """Return a test, interval or control. One that is not listed is called by its name."""
        listed = next((method for method in self.methods if (method.kind, method.name) == (kind, name)), None)
        return listed or (self.shared.method(kind, name) if self.shared else Method(kind, name, name))

    def find(self, column: str, table: str = "") -> Term | None:
        """Return the term of a column or a measure, or None if there is none."""
        own = [self.columns, *([self.shared.columns] if self.shared else [])]
        return _look_up(own, f"{table}.{column}", column)

    def term(self, column: str, table: str = "") -> Term:
        """Return the term of a column. One that is not listed, such as a sheet's, is read from its name."""
        stem, _, suffix = column.rpartition("_")
        unit = _UNIT_OF_SUFFIX.get(suffix, "") if stem else ""
        return self.find(column, table) or Term(in_words(stem if unit else column), unit)

    def label(self, column: str, table: str = "") -> str:
        """Return the words of a column with its unit, such as `Spectral edge (Hz)`."""
        return self.term(column, table).label

    def table(self, name: str) -> Term:
        """Return a table's title, and what a row of it stands for."""
        return self.tables.get(name) or (self.shared.table(name) if self.shared else Term(in_words(name)))

    def question(self, name: str, table: str = "") -> Term | None:
        """Return what the estimate of a test is, or None if that is not listed."""
        return _look_up([self.questions], f"{table}.{name}", name)


def in_words(name: str) -> str:
    """Turn a name such as `dose_step` into `Dose step`."""
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:]


def used_as(uses: Enum | tuple[Enum, ...], *columns: Column) -> list[Column]:
    """Return the columns, with these uses added to each."""
    added = uses if isinstance(uses, tuple) else (uses,)
    return [replace(column, uses=(*column.uses, *added)) for column in columns]


def plain_rows(terms: dict[str, Term]) -> list[list[str]]:
    """Return columns or questions as lists of cells, which a rule can pass on and a glossary can take."""
    return [[name, term.words, term.unit, term.meaning] for name, term in terms.items()]


_Listed = TypeVar("_Listed", Column, ResultTable)


def _typed(rows: Sequence[_Listed | list[Any]] | str, kind: type[_Listed]) -> list[_Listed]:
    listed = _rows(rows) if isinstance(rows, str) else rows
    return [kind(*row) if isinstance(row, list) else row for row in listed]


def _rows(text: str) -> Iterator[list[Any]]:
    for row in filter(None, re.sub(r"\n +", " ", text).splitlines()):
        yield [cell.strip() for cell in re.split(r" \|(?= |$)", row)]


def _look_up(lists: list[dict[str, Term]], *names: str) -> Term | None:
    """Return the first exact entry, or else that of the pattern which leaves the least open."""
    for name in names:
        for terms in lists:
            if name in terms:
                return terms[name]
    patterns = [pair for terms in lists for pair in terms.items() if "<" in pair[0]]
    for pattern, term in sorted(patterns, key=lambda pair: -len(_SLOT.sub("", pair[0]))):
        name = names[0] if "." in pattern else names[-1]
        if found := re.fullmatch(_SLOT.sub(_group, re.escape(pattern)), name):
            return _filled(term, found.groupdict())
    return None


def _group(slot: re.Match[str]) -> str:
    return rf"(?P<{slot[1]}>{'[0-9]+' if slot[1] == 'n' else '.+'})"


def _filled(term: Term, slots: dict[str, str]) -> Term:
    def fill(text: str) -> str:
        return _SLOT.sub(lambda slot: slots[slot[1]].replace("_", " "), text)

    words = fill(term.words)
    is_led_by_slot = term.words.startswith("<")
    return replace(term, words=in_words(words) if is_led_by_slot else words, meaning=fill(term.meaning))
