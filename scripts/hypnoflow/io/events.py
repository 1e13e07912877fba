"""Read events from marker traces, and from tables in the style of BIDS."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hypnoflow.core.errors import InputError, Problems, listing
from hypnoflow.io.text import read_rows

LABEL_COLUMNS = ("trial_type", "label", "description", "value")
_UNLABELLED = "event"
# EEGLAB and MNE mark the joins of a spliced recording with these.
_BREAKS = ("boundary", "edge boundary")


class Event(NamedTuple):
    """A labelled moment or span of a recording."""

    onset_s: float
    """The time of the event, counted from the first sample of the file."""
    duration_s: float
    label: str

    @property
    def is_bad(self) -> bool:
        """Tell whether the event marks a bad span, or a join in a spliced recording."""
        return self.label.casefold().startswith("bad") or self.label.casefold() in _BREAKS


def read_events(path: Path) -> list[Event]:
    """Read a table with `onset` and optionally `duration` in seconds, and return its events in order.

    Each event's label comes from the first of `LABEL_COLUMNS` that is filled in its row.
    """
    columns, rows = read_rows(path, required=("onset",))
    label_columns = [name for name in LABEL_COLUMNS if name in columns]
    if not label_columns and set(columns) - {"onset", "duration", "sample"}:
        raise InputError(f"{path}: needs a column of labels, one of {listing(LABEL_COLUMNS)}")
    events, problems = [], Problems()
    for row in rows:
        with problems.noted():
            onset_s, duration_s = row.number("onset"), row.number("duration") or 0.0
            if duration_s < 0:
                raise InputError(f"{row.place}: the duration is negative")
            label = next((row.cells[name] for name in label_columns if name in row.cells), None)
            if onset_s is not None and (label is not None or not label_columns):
                events.append(Event(onset_s, duration_s, label or _UNLABELLED))
    problems.refuse()
    return sorted(events)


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
