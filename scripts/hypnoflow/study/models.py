"""The config's `models`: their settings, and what their formulas mean for a sheet."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from hypnoflow.core.errors import InputError, Problems, UnavailableError, suggestion
from hypnoflow.core.settings import SHORT, Settings
from hypnoflow.io.text import MISSING, find_name, parse_number, same_name
from hypnoflow.stats.design import Design, design_of
from hypnoflow.study.contrasts import Column
from hypnoflow.study.formula import Term, parse_formula
from hypnoflow.study.prose import counted
from hypnoflow.study.sheet import IDENTITY, Recording


def _parses(formula: str) -> str:
    parse_formula(formula)
    return " ".join(formula.split())


class ModelSettings(Settings):
    """A mixed model. Plain text stands for `formula`."""

    formula: Annotated[str, Field(max_length=1000), AfterValidator(_parses)]
    """Columns of the sheet, joined by `+`, or by `*` for an interaction, such as `condition * sex + age`.
    Measures may stand before a `~`; by default each is fitted. `factor(dose)` takes numbers as levels."""
    reference: Annotated[dict[Column, str], SHORT] = {}
    """For a column, the level with which its others are compared; by default the sheet's first."""

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, given: Any) -> Any:
        return {"formula": given} if isinstance(given, str) else given


@dataclass(frozen=True)
class Model:
    """A model as it applies to a dataset."""

    formula: str
    measures: tuple[str, ...]
    """None stands for all."""
    terms: tuple[Term, ...]
    levels: dict[str, tuple[str, ...]]
    """For each column that is not numeric, its levels with the reference first."""

    @property
    def columns(self) -> list[str]:
        return [term[0] for term in self.terms if len(term) == 1]

    def value(self, column: str, cell: object) -> float:
        """Return a cell's number, or the place of its level. It is NaN if there is none."""
        text, levels = str(cell), self.levels.get(column)
        if levels is None:
            return np.nan if (number := parse_number(text)) is None else number
        keys = [_level_key(column, level) for level in levels]
        return keys.index(key) if (key := _level_key(column, text)) in keys else np.nan

    def design(self, values: np.ndarray, subjects: np.ndarray) -> Design:
        """Return the design for complete rows of `value`s, or raise UnavailableError if there is none."""
        columns = dict(zip(self.columns, values.T, strict=True))
        return design_of(columns, self.levels, self.terms, subjects)


def resolve_models(
    models: Mapping[str, ModelSettings],
    recordings: list[Recording],
    within: Mapping[str, tuple[str, ...]],
    measures: Collection[str],
    where: str,
    notices: list[str],
) -> dict[str, Model]:
    """Look the models' names up in the sheet and among the `measures`, or raise InputError.

    `within` has, by column, the conditions within recordings. They stand for `condition` if the sheet's does
    not vary. `notices` gains what the sheet already shows to be lacking.
    """
    resolved, problems = {}, Problems()
    for name, settings in models.items():
        with problems.noted():
            resolved[name] = _resolved(settings, recordings, within, measures, f"{where}.{name}")
            notices += [f"the model {name} {text}" for text in _foreseen(resolved[name], recordings)]
    problems.refuse()
    return resolved


def _resolved(
    settings: ModelSettings,
    recordings: list[Recording],
    within: Mapping[str, tuple[str, ...]],
    measures: Collection[str],
    where: str,
) -> Model:
    formula, labels = parse_formula(settings.formula), recordings[0].labels
    within = {column: levels for column, levels in within.items() if levels}
    renamed = {}
    if within and len({row.condition for row in recordings}) < 2:
        renamed["condition"] = next(iter(within))
    for column in settings.reference.keys() - formula.columns:
        problem = f"the formula has no '{column}'; {suggestion(column, formula.columns)}"
        raise InputError(problem, place=f"{where}.reference")
    levels = {}
    for written in formula.columns:
        column = renamed.get(written, written)
        if column == "subject":
            raise InputError("each subject has its own intercept already; leave 'subject' out", place=where)
        if column not in labels and column not in within:
            hint = suggestion(column, [*labels, *within])
            raise InputError(f"the sheet has no column '{column}'; {hint}", place=where)
        is_factor = written in formula.factors or written in settings.reference or column in IDENTITY
        if found := within.get(column) or _levels(column, recordings, is_factor, where):
            levels[column] = _with_reference(column, found, settings.reference.get(written), where)
    terms = tuple(tuple(renamed.get(column, column) for column in term) for term in formula.terms)
    return Model(settings.formula, named_measures(formula.measures, measures, where), terms, levels)


def named_measures(names: Sequence[str], known: Collection[str], where: str) -> tuple[str, ...]:
    """Return measures as the tables spell them, or raise InputError for one that is not compared."""
    for name in names:
        if not find_name(name, known):
            raise InputError(f"'{name}' is none of the measures; {suggestion(name, known)}", place=where)
    return tuple(dict.fromkeys(find_name(name, known) or name for name in names))


def _foreseen(model: Model, recordings: list[Recording]) -> list[str]:
    """Say what the sheet already shows: rows that a model must leave out, and a design that it cannot fit."""
    of_sheet = [column for column in model.columns if column in recordings[0].labels]
    values = np.array([[model.value(name, row.labels[name]) for name in of_sheet] for row in recordings])
    found = [
        f"leaves out {counted(n, 'recording')} without a value of '{column}'"
        for column, n in zip(of_sheet, np.isnan(values).sum(axis=0), strict=True)
        if n
    ]
    is_complete = ~np.isnan(values).any(axis=1)
    subjects = np.array([row.subject for row in recordings])[is_complete]
    terms = [term for term in model.terms if set(term) <= set(of_sheet)]
    try:
        design_of(dict(zip(of_sheet, values[is_complete].T, strict=True)), model.levels, terms, subjects)
    except UnavailableError as reason:
        found.append(f"cannot be fitted: {reason}")
    return found


def _levels(column: str, recordings: list[Recording], is_factor: bool, where: str) -> tuple[str, ...]:
    """Return a column's levels in the order of the sheet, or none if it is numeric."""
    distinct: dict[float | str, str] = {}
    for cell in (row.labels[column] for row in recordings):
        if cell != MISSING:
            first = distinct.setdefault(key := _level_key(column, cell), cell)
            if first != cell and isinstance(key, str):
                problem = f"the sheet's column '{column}' has both '{first}' and '{cell}'; spell them alike"
                raise InputError(problem, place=where)
    if len(distinct) < 2:
        raise InputError(f"the sheet's column '{column}' has fewer than two values", place=where)
    words = [cell for key, cell in distinct.items() if isinstance(key, str)]
    if is_factor or len(words) == len(distinct):
        return tuple(distinct.values())
    if words:
        raise InputError(
            f"the sheet's column '{column}' has numbers, and '{words[0]}' too; correct that cell, "
            f"or write factor({column}) to take them all as levels",
            place=where,
        )
    return ()


def _with_reference(column: str, levels: tuple[str, ...], wanted: str | None, where: str) -> tuple[str, ...]:
    if wanted is None:
        return levels
    first = [level for level in levels if _level_key(column, level) == _level_key(column, wanted)]
    if not first:
        problem = f"no recording has {column} '{wanted}'; {suggestion(wanted, levels)}"
        raise InputError(problem, place=f"{where}.reference")
    return (*first, *(level for level in levels if level not in first))


def _level_key(column: str, cell: str) -> float | str:
    """Return what the spellings of one level share, such as `F` and `f`, or `1` and `1.0`."""
    number = None if column in IDENTITY else parse_number(cell)
    return same_name(cell) if number is None else number
