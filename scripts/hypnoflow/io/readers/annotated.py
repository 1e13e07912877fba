"""MNE's recordings and epochs as signals with events."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np

from hypnoflow.io.events import Event, with_plain_joins
from hypnoflow.io.signal import Signal
from hypnoflow.io.wall_clock import known_start


def continuous_signal(raw: Any) -> Signal:
    """Return a recording with its annotations as events."""
    # Annotations count from the start of acquisition, which a cropped file no longer holds.
    marks = raw.annotations
    events = [
        Event(float(onset - raw.first_time), float(np.nan_to_num(duration)), str(label))
        for onset, duration, label in zip(marks.onset, marks.duration, marks.description, strict=True)
    ]
    if started := known_start(raw.info["meas_date"]):
        started += timedelta(seconds=raw.first_time)
    return Signal("continuous", raw, with_plain_joins(events), started=started)


def epoched_signal(epochs: Any, labels: Sequence[str] | None = None) -> Signal:
    """Return epochs with an event for each, by default under the label that MNE gives it."""
    of_code = {code: label for label, code in epochs.event_id.items()}
    labels = labels or [of_code[code] for code in epochs.events[:, 2]]
    return Signal("epochs", epochs, [Event(float(index), 0.0, label) for index, label in enumerate(labels)])
