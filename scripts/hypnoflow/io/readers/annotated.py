"""MNE's recordings and epochs as signals with events."""

from collections.abc import Sequence
from typing import Any

from hypnoflow.io.events import Event
from hypnoflow.io.signal import Signal


def continuous_signal(raw: Any) -> Signal:
    """Return a recording with its annotations as events."""
    # Annotations count from the start of acquisition, which a cropped file no longer holds.
    marks = raw.annotations
    events = [
        Event(float(onset - raw.first_time), float(duration), str(label))
        for onset, duration, label in zip(marks.onset, marks.duration, marks.description, strict=True)
    ]
    # BrainVision also marks the very first sample as the start of a segment, which is no join.
    events = [one for one in events if one.onset_s > 0 or not one.label.startswith("New Segment")]
    return Signal("continuous", raw, events)


def epoched_signal(epochs: Any, labels: Sequence[str] | None = None) -> Signal:
    """Return epochs with an event for each, by default under the label that MNE gives it."""
    of_code = {code: label for label, code in epochs.event_id.items()}
    labels = labels or [of_code[code] for code in epochs.events[:, 2]]
    return Signal("epochs", epochs, [Event(float(index), 0.0, label) for index, label in enumerate(labels)])
