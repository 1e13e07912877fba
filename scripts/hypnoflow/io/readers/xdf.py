"""XDF, in which the Lab Streaming Layer records several streams on one clock, through pyxdf."""

from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from hypnoflow.io.events import JOIN, Event
from hypnoflow.io.readers.arrays import MARKER_NAME, to_signal
from hypnoflow.io.readers.extras import require
from hypnoflow.io.readers.on_demand import chosen_stream
from hypnoflow.io.settings import ReadSettings, plain_unit
from hypnoflow.io.signal import VOLTAGE_TYPES, Signal

Stream = dict[str, Any]
# pyxdf would smooth over a loss of up to 500 samples, and so shift the events around it.
_BREAKS = {"jitter_break_threshold_seconds": 0.25, "jitter_break_threshold_samples": 5}
_RATE_TOLERANCE = 0.01
_UNTYPED = ("", "exg", "ref")


def read(path: Path, settings: ReadSettings) -> Signal:
    """Read the only stream of EEG, or the one that `read.stream` names. Marker streams give the events."""
    require(path, "pyxdf")
    streams = [one for one in import_module("pyxdf").load_xdf(path, **_BREAKS)[0] if len(one["time_stamps"])]
    stream = _chosen(path, [one for one in streams if _is_sampled(one)], settings)
    channels, notices = _channels(stream), list[str]()
    sfreq_hz, found_hz = float(_text(stream["info"], "nominal_srate")), stream["info"]["effective_srate"]
    if found_hz and abs(found_hz / sfreq_hz - 1) > _RATE_TOLERANCE:
        notices.append(
            f"it states {sfreq_hz:g} Hz, but {found_hz:.4g} samples arrived in a second, so some may be lost"
        )
    signal = to_signal(
        path,
        stream["time_series"].T,
        [_text(one, "label") or f"ch{number + 1}" for number, one in enumerate(channels)],
        settings,
        times=None,
        markers=None,
        stated_hz=sfreq_hz,
        units=[str(plain_unit(_text(one, "unit"))) for one in channels],
        types=[_type(one) for one in channels],
    )
    if not stream.get("footer"):
        notices.append("the recording was not closed, so its end may be missing")
    stamps_s = stream["time_stamps"]
    signal.events += [Event(first / sfreq_hz, 0.0, JOIN) for first, _ in stream["info"]["segments"][1:]]
    for time_s, label in _markers(streams):
        if stamps_s[0] <= time_s <= stamps_s[-1]:
            before = int(np.searchsorted(stamps_s, time_s, "right")) - 1
            since_s = min(time_s - stamps_s[before], 1 / sfreq_hz)  # an event in a pause falls on its join
            signal.events.append(Event(float(before / sfreq_hz + since_s), 0.0, label))
    signal.notices += notices
    return signal


def _text(element: Any, key: str) -> str:
    return str(_children(element, key)[0] or "").strip()


def _children(element: Any, key: str) -> list[Any]:
    """pyxdf gives each XML element as a dict of lists, and an empty one as None."""
    return (element.get(key) if isinstance(element, dict) else None) or [None]


def _is_sampled(stream: Stream) -> bool:
    info = stream["info"]
    return float(_text(info, "nominal_srate")) > 0 and _text(info, "channel_format") != "string"


def _chosen(path: Path, streams: list[Stream], settings: ReadSettings) -> Stream:
    of_eeg = [one for one in streams if _text(one["info"], "type").casefold() == "eeg"]
    if settings.stream is None and len(of_eeg) == 1:
        return of_eeg[0]
    counts = Counter(names := [_text(one["info"], "name") for one in streams])
    names = [
        name if counts[name] == 1 else f"{name}/{_text(one['info'], 'source_id') or one['info']['stream_id']}"
        for name, one in zip(names, streams, strict=True)
    ]
    return streams[chosen_stream(path, names, settings)]


def _channels(stream: Stream) -> list[Any]:
    (description, *_), n_channels = _children(stream["info"], "desc"), stream["time_series"].shape[1]
    listed = _children(_children(description, "channels")[0], "channel")
    return [*listed, *[None] * n_channels][:n_channels]


def _type(channel: Any) -> str:
    kind = _text(channel, "type").casefold()
    if MARKER_NAME.fullmatch(kind) or MARKER_NAME.fullmatch(_text(channel, "label")):
        return "stim"
    return "eeg" if kind in _UNTYPED else kind if kind in VOLTAGE_TYPES else "misc"


def _markers(streams: list[Stream]) -> Iterator[tuple[float, str]]:
    """Yield the time and label of each marker. Several values of one marker are joined as `a/b`."""
    for stream in streams:
        kind = _text(stream["info"], "type")
        is_text = _text(stream["info"], "channel_format") == "string"
        if is_text or (MARKER_NAME.fullmatch(kind) and not _is_sampled(stream)):
            for time_s, values in zip(stream["time_stamps"], stream["time_series"], strict=True):
                parts = [value.strip() if is_text else f"{value:.12g}" for value in values]
                if label := "/".join(filter(None, parts)):
                    yield float(time_s), label
