"""Read events from marker traces, and from tables in the style of BIDS."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hypnoflow.core.errors import InputError, Problems, listing
from hypnoflow.io.text import MISSING, parse_number, read_rows, same_name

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
) -> list[Event]:
    """Read a table with `onset` and optionally `duration` in seconds, and return its events in order.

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

    Returns
    -------
    events : list of Event
        Sorted by onset.
    """
    notices = [] if notices is None else notices
    events = []
    covered: dict[tuple[str, str], set[str]] = defaultdict(set)
    for event, cells in _events_with_cells(path, wanted, notices):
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


def _events_with_cells(
    path: Path, wanted: Collection[str], notices: list[str]
) -> list[tuple[Event, dict[str, str]]]:
    """Return every event of a table, labelled as `read_events` says, with the cells of its row."""
    columns, rows = read_rows(path, required=("onset",))
    label_columns = [name for name in LABEL_COLUMNS if name in columns]
    if not label_columns and set(columns) - {"onset", "duration", "sample"}:
        notices.append(
            f"{path.name} has none of the columns {listing(LABEL_COLUMNS)}, "
            f"so all its events are '{_UNLABELLED}'"
        )
    events, problems = [], Problems()
    for row in rows:
        with problems.noted():
            onset_s, duration_s = row.number("onset"), row.number("duration") or 0.0
            if duration_s < 0:
                raise InputError("the duration is negative", place=row.place)
            label = next((row.cells[name] for name in label_columns if name in row.cells), None)
            if onset_s is None or (label is None and label_columns):
                continue
            event = Event(onset_s, duration_s, label or _UNLABELLED)
            if row.cells.get("status", "").casefold() == "bad" and not event.is_bad:
                label = REJECTED
            else:
                finer = (f"{event.label}/{row.cells[name]}" for name in _DETAIL_COLUMNS if name in row.cells)
                label = next((one for one in finer if one in wanted), event.label)
            events.append((event._replace(label=label), row.cells))
    problems.refuse()
    return events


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
