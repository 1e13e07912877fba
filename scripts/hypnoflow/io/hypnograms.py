"""Read a hypnogram from a table, a plain list of epochs or an EDF+ file, as events that last."""

from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import InputError, listing, suggestion
from hypnoflow.io.events import Event, edf_events
from hypnoflow.io.number_styles import with_plain_numbers
from hypnoflow.io.sources import edf_kind
from hypnoflow.io.stages import is_stage, stage_column_among, stage_durations_s, stage_label
from hypnoflow.io.text import Row, column_name, parse_number, read_rows, read_text
from hypnoflow.io.timed_rows import (
    Timing,
    duration_column_among,
    own_rows,
    seconds_in,
    time_column_among,
    times_of,
    without_trimmings,
)

_MOST_BYTES = 20_000_000


def read_hypnogram(
    path: Path,
    timing: Timing,
    identity: Mapping[str, str],
    *,
    column: str | None = None,
    time_column: str | None = None,
    epoch_s: float | None = None,
) -> list[Event]:
    """Return a recording's stages in order.

    A column that is not named is told by its name. With `epoch_s`, each row is an epoch of that length, and
    needs no time. If the table has columns of `identity`, such as `subject`, only the matching rows are read.
    """
    if edf_kind(path):
        events = edf_events(path, timing, column)
        durations_s = stage_durations_s([event.onset_s for event in events])
        return [
            event._replace(duration_s=duration_s) if is_stage(event.label) and not event.duration_s else event
            for event, duration_s in zip(events, durations_s, strict=True)
        ]
    if not column and not time_column and (rows := _plain_list(path)):
        columns, column = ["stage"], "stage"
    else:
        named = tuple(column_name(name) for name in (column, time_column) if name)
        columns, rows = read_rows(path, named, is_header=None if column else stage_column_among)
        column = column_name(column) if column else stage_column_among(columns)
    if column is None:
        hint = suggestion("stage", columns)
        raise InputError(f"has no column of stages; name it as states.hypnogram.column; {hint}", place=path)
    rows = own_rows(path, columns, rows, identity)
    time_column = column_name(time_column) if time_column else time_column_among(columns)
    if time_column and time_column != "epoch":
        rows = own_rows(path, [], without_trimmings(rows, time_column), {})
        rows = with_plain_numbers(rows, (time_column, duration_column_among(columns)))
        onsets_s = times_of(rows, time_column, timing).tolist()
    elif epoch_s:
        onsets_s = (epoch_s * _epoch_numbers(rows, columns)).tolist()
    else:
        raise InputError(
            f"has no times, only: {listing(columns)}; set states.hypnogram.time_column or .epoch", place=path
        )
    return _lasting(rows, onsets_s, column, duration_column_among(columns), epoch_s)


def _lasting(
    rows: list[Row], onsets_s: list[float], column: str, duration_column: str, epoch_s: float | None
) -> list[Event]:
    stages: dict[float, Event] = {}
    for row, onset_s, until_next_s in zip(rows, onsets_s, stage_durations_s(onsets_s), strict=True):
        stated_s = seconds_in(row, duration_column) or 0.0
        if stated_s < 0:
            raise InputError("the duration is negative", place=row.place)
        if column in row.cells:
            event = Event(onset_s, stated_s or epoch_s or until_next_s, stage_label(row.cells[column]))
            if stages.setdefault(onset_s, event) != event:
                raise InputError(f"the time {onset_s:g} has two stages", place=row.place)
    return sorted(stages.values())


def _plain_list(path: Path) -> list[Row]:
    """Return the rows of a file that has a stage in each line and no header, or none for any other file."""
    if path.suffix.casefold() == ".xlsx":
        return []
    lines = enumerate(read_text(path, _MOST_BYTES).splitlines(), start=1)
    cells = {number: line.strip(' \t,;"') for number, line in lines if not line.startswith("#")}
    rows = [Row(path, number, {"stage": cell}) for number, cell in cells.items() if cell]
    first = rows[0].cells["stage"] if rows else ""
    is_stage_first = is_stage(first) or (parse_number(first) is not None and "," not in first)
    return rows if is_stage_first and not stage_column_among([column_name(first)]) else []


def _epoch_numbers(rows: list[Row], columns: list[str]) -> np.ndarray:
    """Return each row's epoch, from 0: by the column `epoch`, which counts from 0 or 1, or else in order."""
    if "epoch" in columns:
        numbers = np.array([row.required("epoch") and seconds_in(row, "epoch") for row in rows], float)
        return numbers - (numbers.min() > 0)
    for row, later in pairwise(rows):
        if (later.line or 0) - (row.line or 0) > 1:
            raise InputError(
                "a line without a stage follows, which may or may not be an epoch; remove it or write '?'",
                place=row.place,
            )
    return np.arange(len(rows))
