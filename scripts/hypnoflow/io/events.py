"""Read events from marker traces, from tables in the style of BIDS, and from EDF+ files of their own."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hypnoflow.core.errors import InputError, Problems, UnavailableError, listing
from hypnoflow.io.companion_edf import CompanionEdf
from hypnoflow.io.number_styles import with_plain_numbers
from hypnoflow.io.sources import edf_kind
from hypnoflow.io.stages import is_hypnogram, stage_column_among, stage_durations_s, stage_label
from hypnoflow.io.text import MISSING, NO_VALUE, Row, parse_number, read_rows, same_name
from hypnoflow.io.timed_rows import (
    UNIT_IN_NAME,
    Timing,
    duration_column_among,
    seconds_in,
    time_column_among,
    without_trimmings,
)
from hypnoflow.io.wall_clock import Stamp

LABEL_COLUMNS = ("trial_type", "label", "description", "value")
SITE_COLUMNS = ("electrical_stimulation_site", "site")
# One label may cover several values of these, which `label/value` tells apart.
_DETAIL_COLUMNS = (
    "value",
    "electrical_stimulation_site",
    "electrical_stimulation_current",
    "site",
    "intensity",
)
_UNLABELLED = "event"
_ONSET_COLUMN = re.compile(f"onset{UNIT_IN_NAME}")
REJECTED = "rejected by its status"
OF_OTHER_PART = "stimulus of another row"
JOIN = "bad_gap"
# EEGLAB, MNE and BrainVision mark the joins of a spliced recording so. BrainVision puts a type first.
_BREAK = re.compile(r"(?i)((comment|stimulus)/)?(edge )?boundary/?|(new segment|dc correction)(/.*)?")


class Event(NamedTuple):
    """A labelled moment or span of a recording."""

    onset_s: float
    """The time of the event, counted from the first sample of the file."""
    duration_s: float
    label: str

    @property
    def is_bad(self) -> bool:
        """Tell whether the event marks a bad span, or a join in a spliced recording."""
        return self.label.casefold().startswith("bad") or bool(_BREAK.fullmatch(self.label))


def with_plain_joins(events: Iterable[Event]) -> list[Event]:
    """Make each mark of a join a moment, and drop one at the first sample, where nothing is joined.

    The duration of EEGLAB's boundary is the length that was cut out, and the samples after it are good.
    """
    return [
        event._replace(duration_s=0.0) if _BREAK.fullmatch(event.label) else event
        for event in events
        if event.onset_s > 0 or not _BREAK.fullmatch(event.label)
    ]


def read_events(
    path: Path,
    wanted: Collection[str] = (),
    notices: list[str] | None = None,
    *,
    keep_rejected: bool = False,
    part: Mapping[str, str] | None = None,
    start: Stamp | None = None,
) -> list[Event]:
    """Read a table with `onset` and optionally `duration` in seconds, and return its events in order.

    It may also be a hypnogram with a column of times and one of stages, or an EDF+ file of annotations.

    Parameters
    ----------
    path : Path
        The table. Each event's label comes from the first of `LABEL_COLUMNS` that is filled in its row.
    wanted : collection of str
        The labels that are sought. An event is labelled `label/value` if that is one of them.
    notices : list of str, optional
        Gains what the user should know: events that are dropped, and labels that cover several values.
    keep_rejected : bool
        Whether events with the `status` bad are kept, under the label `REJECTED`.
    part : mapping of str to str, optional
        A value for each of some columns. Sought events with other values are labelled `OF_OTHER_PART`.
    start : Stamp, optional
        When the recording began, by which an EDF+ file is aligned with it.

    Returns
    -------
    events : list of Event
        Sorted by onset.
    """
    notices = [] if notices is None else notices
    events = []
    covered: dict[tuple[str, str], set[str]] = defaultdict(set)
    for event, cells in _events_with_cells(path, wanted, notices, start):
        if _is_sought(event, wanted) and not is_in_part(cells, part or {}):
            events.append(event._replace(label=OF_OTHER_PART))
            continue
        events.append(event)
        for name in _DETAIL_COLUMNS if event.label != REJECTED else ():
            if name in cells and name not in (part or {}):
                covered[event.label, name].add(cells[name])
    for (label, name), values in covered.items():
        if len(values) > 1 and (label in wanted or not wanted):
            choice = f"{label.split('/')[0]}/{min(values)}"
            notices.append(
                f"the events '{label}' differ in {name} ({listing(sorted(values), 8)}) and are pooled; "
                f"'{choice}' selects one"
            )
    if n_rejected := sum(event.label == REJECTED for event in events):
        notices.append(f"events dropped as their status is bad: {n_rejected} of {len(events)}")
    return sorted(event for event in with_plain_joins(events) if keep_rejected or event.label != REJECTED)


def sought_events(path: Path, wanted: Collection[str] = ()) -> list[tuple[Event, dict[str, str]]]:
    """Return the good events of a table that have a wanted label, by default any, each with its cells."""
    return [
        (event, cells) for event, cells in _events_with_cells(path, wanted, []) if _is_sought(event, wanted)
    ]


def is_in_part(cells: Mapping[str, str], part: Mapping[str, str]) -> bool:
    """Tell whether an event's cells have all the values of `part`."""
    return all(same_value(cells.get(column, MISSING)) == same_value(value) for column, value in part.items())


def same_value(cell: str) -> str | float:
    """Normalise a cell for comparison, so that `40` equals `40.0` and `LA1` equals `la1`."""
    number = parse_number(cell)
    return same_name(cell) if number is None else number


def _is_sought(event: Event, wanted: Collection[str]) -> bool:
    return event.label in wanted if wanted else not event.is_bad and event.label != REJECTED


def edf_events(path: Path, timing: Timing, channel: str | None = None) -> list[Event]:
    """Return the annotations of an EDF+ file. A hypnogram that is stored as a signal gives its stages."""
    edf = CompanionEdf.open(path, timing)
    if not channel and (annotations := edf.annotations()):
        return sorted(Event(*one) for one in annotations)
    if not (channel := channel or next(filter(is_hypnogram, edf.labels), None)):
        raise InputError("holds no annotations, and no signal that is named like a hypnogram", place=path)
    try:
        times_s, codes = edf.samples(channel)
    except UnavailableError as reason:
        raise InputError(str(reason), place=path) from None
    step_s = float(times_s[1] - times_s[0]) if len(times_s) > 1 else 0.0
    firsts = np.flatnonzero(np.diff(codes, prepend=np.nan))
    return [
        Event(float(times_s[first]), float(step_s * length), f"{codes[first]:.12g}")
        for first, length in zip(firsts, np.diff(firsts, append=len(codes)), strict=True)
    ]


def _events_with_cells(
    path: Path, wanted: Collection[str], notices: list[str], start: Stamp | None = None
) -> list[tuple[Event, dict[str, str]]]:
    """Return every event of a table, labelled as `read_events` says, with the cells of its row."""
    if edf_kind(path):
        return [(event, {}) for event in edf_events(path, Timing(start, notices=notices))]
    columns, rows = read_rows(path, required=(), is_header=_onset_column)
    if (onset_column := _onset_column(columns)) is None:
        raise InputError(
            f"needs the column onset, but its first line has: {listing(columns)[:200]}",
            place=path,
            advice="; states.hypnogram reads a hypnogram with any columns",
        )
    duration_column = duration_column_among(columns)
    label_columns = [name for name in LABEL_COLUMNS if name in columns]
    stage_column = None if label_columns else stage_column_among(columns)
    if stage_column:
        label_columns = [stage_column]
        if not re.search(f"^onset$|{UNIT_IN_NAME}$", onset_column):
            notices.append(f"the hypnogram's column '{onset_column}' is taken to be in seconds")
    elif not label_columns and set(columns) - {onset_column, duration_column, "sample"}:
        notices.append(
            f"{path.name} has none of the columns {listing(LABEL_COLUMNS)}, "
            f"so all its events are '{_UNLABELLED}'"
        )
    rows = with_plain_numbers(without_trimmings(rows, onset_column), (onset_column, duration_column))
    for row in rows if stage_column else ():  # the stage before it would hold on in its place
        row.required(onset_column)
    timed, events = _timed(rows, onset_column, duration_column), []
    until_next = stage_durations_s([onset_s for _, onset_s, _ in timed])
    for (row, onset_s, duration_s), until_next_s in zip(timed, until_next, strict=True):
        label = next((row.cells[name] for name in label_columns if name in row.cells), None)
        if label and stage_column:
            events.append((Event(onset_s, duration_s or until_next_s, stage_label(label)), row.cells))
        elif label or not label_columns:
            events.append(
                (_relabelled(Event(onset_s, duration_s, label or _UNLABELLED), row, wanted), row.cells)
            )
    return events


def _onset_column(columns: list[str]) -> str | None:
    """Return the column of onsets. Only a hypnogram's may be a plain `time`, as others' may count samples."""
    named = "onset" if "onset" in columns else next(filter(_ONSET_COLUMN.fullmatch, columns), None)
    return named or (time_column_among(columns) if stage_column_among(columns) else None)


def _timed(rows: list[Row], onset_column: str, duration_column: str) -> list[tuple[Row, float, float]]:
    """Return the rows that have an onset, each with that and its duration in seconds."""
    if rows and ":" in (first := rows[0].cells.get(onset_column, "")):
        raise InputError(
            f"{onset_column} '{first}' is not a plain number of seconds",
            place=rows[0].place,
            advice="; states.hypnogram reads a hypnogram with clock times",
        )
    timed, problems = [], Problems()
    for row in rows:
        with problems.noted():
            onset_s = seconds_in(row, onset_column)
            is_unknown = row.cells.get(duration_column) in NO_VALUE
            duration_s = 0.0 if is_unknown else seconds_in(row, duration_column) or 0.0
            if duration_s < 0:
                raise InputError("the duration is negative", place=row.place)
            if onset_s is not None:
                timed.append((row, onset_s, duration_s))
    problems.refuse()
    return timed


def _relabelled(event: Event, row: Row, wanted: Collection[str]) -> Event:
    if row.cells.get("status", "").casefold() == "bad" and not event.is_bad:
        return event._replace(label=REJECTED)
    finer = (f"{event.label}/{row.cells[name]}" for name in _DETAIL_COLUMNS if name in row.cells)
    return event._replace(label=next((one for one in finer if one in wanted), event.label))


def marker_events(markers: np.ndarray, sfreq_hz: float) -> list[Event]:
    """Return an event for each run of one code in a trace that is 0, NaN or empty between events."""
    if markers.dtype.kind == "f":
        markers = np.nan_to_num(markers)
    starts = np.flatnonzero(np.concatenate([[True], markers[1:] != markers[:-1]]))
    lengths = np.diff(starts, append=len(markers))
    labels = [code if isinstance(code, str) else f"{code:.12g}" for code in markers[starts].tolist()]
    return [
        Event(float(start / sfreq_hz), float(length / sfreq_hz), label)
        for start, length, label in zip(starts, lengths, labels, strict=True)
        if label not in ("", "0")
    ]


def clear_of_bad_spans(events: Iterable[Event], starts_s: np.ndarray, stops_s: np.ndarray) -> np.ndarray:
    """Return True for each stretch from start up to, but not including, stop that no bad event touches."""
    clear = np.ones(len(starts_s), dtype=bool)
    for event in events:
        if event.is_bad:
            end_s = max(event.onset_s + event.duration_s - 1e-9, event.onset_s)
            clear &= (starts_s > end_s) | (stops_s <= event.onset_s)
    return clear


def label_counts(events: Iterable[Event]) -> str:
    """List each label with its number of events, such as `rt (74), square (80)`."""
    counts = Counter(event.label for event in events)
    return listing(f"{label} ({count})" for label, count in sorted(counts.items()))
