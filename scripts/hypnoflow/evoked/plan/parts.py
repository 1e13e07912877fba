"""Split a file's trials by their events, so that each site or condition is a recording of its own."""

import math
from functools import cache
from pathlib import Path

from hypnoflow.core.errors import InputError, suggestion
from hypnoflow.evoked.plan.conditions import condition_column, split_by_condition
from hypnoflow.evoked.plan.measures import MEASURES, Role
from hypnoflow.evoked.plan.result_columns import FieldColumns, control_columns, measure_columns
from hypnoflow.evoked.plan.settings import EvokedSettings
from hypnoflow.io.events import Event, same_value, sought_events
from hypnoflow.io.text import MISSING
from hypnoflow.study.analysis import SplitRequest
from hypnoflow.study.glossary import Use
from hypnoflow.study.sheet import COLUMNS, Recording

Cells = dict[str, str]
# What else stands in the tables that have a column for each of `evoked.by`.
OF_OTHER_TABLES = (
    *("recording", "simulated", "start_s", "stop_s"),
    *("control", "measure", "observed", "expected", "limit", "p", "n_draws"),
)


def split_rows(request: SplitRequest) -> list[Recording]:
    """Return the recordings that `evoked.by` and `evoked.conditions` make of the sheet's rows."""
    if not request.settings.conditions:
        return _split_by_columns(request)
    column = condition_column(request)
    return split_by_condition(_split_by_columns(request), column, list(request.settings.conditions))


def _split_by_columns(request: SplitRequest) -> list[Recording]:
    """Return a recording for each row and each value that its stimuli have in the columns `evoked.by`.

    Every recording is labelled with those columns. A row whose stimuli do not differ keeps its id.
    """
    if not request.settings.by:
        return request.rows
    stimuli = _stimuli_of_rows(request)
    if stimuli is None:
        return request.rows
    columns = _usable_columns(request, {name: None for own in stimuli for cells in own for name in cells})
    spelling: dict[tuple[str, str | float], str] = {}
    recordings = []
    for row, own in zip(request.rows, stimuli, strict=True):
        parts = _distinct_values(own or [{}], columns)
        for part in parts:
            # An id keeps its own file's spelling, so that no other file can change it.
            labels = {
                name: spelling.setdefault((name, same_value(cell)), cell) for name, cell in part.items()
            }
            filled = {name: cell for name, cell in part.items() if any(name in cells for cells in own)}
            recordings.append((row.split_off(filled) if len(parts) > 1 else row).labelled(labels))
    return recordings


def _stimuli_of_rows(request: SplitRequest) -> list[list[Cells]] | None:
    """Return the cells of each row's stimuli, or None if a table is faulty, which the check will tell."""

    @cache
    def read(file: Path) -> list[tuple[Event, Cells]]:
        return sorted(sought_events(file, request.settings.stimuli), key=lambda pair: pair[0])

    try:
        return [
            [
                cells
                for event, cells in (read(row.events) if row.events and row.exclude is None else ())
                if (row.start_s or 0) <= event.onset_s < (row.stop_s or math.inf)
            ]
            for row in request.rows
        ]
    except InputError:
        if "by" in request.chosen:
            raise
        return None


def _usable_columns(request: SplitRequest, present: dict[str, None]) -> list[str]:
    """Return the columns of `by` that can split the trials. One that the user named must be able to."""
    settings: EvokedSettings = request.settings
    is_chosen, usable = "by" in request.chosen, []
    for column in dict.fromkeys(settings.by or ()):
        if column not in present:
            if is_chosen:
                hint = (
                    suggestion(column, present)
                    if present
                    else "no events table of the sheet holds a stimulus"
                )
                raise InputError(
                    f"no stimulus has a value under '{column}'; {hint}", place=f"{request.where}.by"
                )
        elif (owner := _owner_of(column, request.rows, settings)) is None:
            usable.append(column)
        elif is_chosen:
            raise InputError(
                f"{owner} a column '{column}' too; rename one of the two", place=f"{request.where}.by"
            )
        else:
            request.notices.append(
                f"evoked.by: {owner} a column '{column}' too, so that of the events splits no trials; "
                "rename one of the two"
            )
    return usable


def _owner_of(column: str, rows: list[Recording], settings: EvokedSettings) -> str | None:
    """Say what else uses a column's name, if anything. Events may give conditions if the sheet does not."""
    if column == "condition" and all(row.condition == MISSING for row in rows):
        return None
    if column in COLUMNS or column in rows[0].covariates:
        return "the sheet has"
    bands = settings.wavelets.bands
    facts = (*MEASURES.names(Use.FACT), *MEASURES.names(Role.OF_CHANNEL))
    taken = (*facts, *OF_OTHER_TABLES, *measure_columns(bands), *control_columns(bands))
    field = FieldColumns.of(settings)
    return "the results have" if column in (*taken, *field.of_recordings, *field.of_channels) else None


def _distinct_values(stimuli: list[Cells], columns: list[str]) -> list[Cells]:
    """Return each combination of values in these columns, in the order in which they first occur."""
    found: dict[tuple[str | float, ...], Cells] = {}
    for cells in stimuli:
        values = {column: cells.get(column, MISSING) for column in columns}
        found.setdefault(tuple(map(same_value, values.values())), values)
    return list(found.values())
