"""EGI's simple binary files, and its MFF folders with a continuous recording, trials or averages."""

from importlib import import_module
from pathlib import Path
from typing import Any

import mne
import numpy as np

from hypnoflow.core.errors import InputError
from hypnoflow.io.channel_reads import each_channel
from hypnoflow.io.events import JOIN, marker_events
from hypnoflow.io.readers.annotated import continuous_signal, epoched_signal
from hypnoflow.io.readers.extras import require
from hypnoflow.io.readers.on_demand import chosen_stream
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal

Segment = dict[str, Any]
"""A segment as mffpy gives it, with its times in microseconds."""


def read(path: Path, settings: ReadSettings) -> Signal:
    """MNE gives each event twice, as an annotation and on a channel of its own. Such channels are dropped."""
    if path.suffix.casefold() == ".raw":
        return _simple_binary(path)
    require(path, "mffpy", "defusedxml")
    has_categories = (path / "categories.xml").is_file()
    categories = import_module("mffpy").Reader(str(path)).categories.categories if has_categories else {}
    categories = {name: segments for name, segments in categories.items() if segments}
    if any(_is_average(segment) for segments in categories.values() for segment in segments):
        return _average(path, categories, settings)
    signal = continuous_signal(mne.io.read_raw_egi(path, exclude=[], events_as_annotations=True))
    signal.data.drop_channels(signal.of_types(("stim",)))
    return _trials(path, signal.data, categories) if sum(map(len, categories.values())) > 1 else signal


def _simple_binary(path: Path) -> Signal:
    """An event lasts while its channel is high. `epoc` marks where a new stretch of the recording begins."""
    signal = Signal("continuous", mne.io.read_raw_egi(path, events_as_annotations=True))
    codes = signal.of_types(("stim",))
    for code, trace in zip(codes, each_channel(signal, codes), strict=True):
        for event in marker_events((trace != 0).astype(int), signal.sfreq_hz):
            if code != "epoc":
                signal.events.append(event._replace(label=code))
            elif event.onset_s:
                signal.events.append(event._replace(duration_s=0.0, label=JOIN))
    signal.data.drop_channels(codes)
    return signal


def _is_average(segment: Segment) -> bool:
    return "#seg" in (segment.get("keys") or {}) or segment.get("name") == "Average"


def _tmin_s(segment: Segment) -> float:
    return float(segment["beginTime"] - segment["evtBegin"]) / 1e6


def _average(path: Path, categories: dict[str, list[Segment]], settings: ReadSettings) -> Signal:
    names = list(categories)
    name = names[0 if len(names) == 1 else chosen_stream(path, names, settings, what="averages")]
    if len(categories[name]) > 1:
        raise InputError(
            f"holds {len(categories[name])} averages of '{name}'; save one to a file", place=path
        )
    average = mne.read_evokeds_mff(path, condition=name)
    sfreq_hz = average.info["sfreq"]
    average.shift_time(round(_tmin_s(categories[name][0]) * sfreq_hz) / sfreq_hz, relative=False)
    return Signal("average", average)


def _trials(path: Path, raw: Any, categories: dict[str, list[Segment]]) -> Signal:
    """Return the segments as epochs, labelled by their category, without those that are marked as bad."""
    sfreq_hz = raw.info["sfreq"]
    segments = [(one, name) for name, own in categories.items() for one in own]
    good = sorted(
        (pair for pair in segments if pair[0]["status"] != "bad"), key=lambda pair: pair[0]["beginTime"]
    )
    if not good:
        raise InputError("all of its segments are marked as bad", place=path)
    firsts, lasts, befores = (
        np.rint(np.array(times_s) * sfreq_hz).astype(int)
        for times_s in zip(
            *((one["beginTime"] / 1e6, one["endTime"] / 1e6, -_tmin_s(one)) for one, _ in good), strict=True
        )
    )
    # The event's time is kept to the microsecond, so its sample can differ by one between segments.
    if np.ptp(lasts - firsts) or np.ptp(befores) > 1:
        raise InputError("its segments are not cut alike around their events", place=path)
    values = np.array(
        [raw.get_data(start=first, stop=last) for first, last in zip(firsts, lasts, strict=True)]
    )
    epochs = mne.EpochsArray(values, raw.info, tmin=-round(np.median(befores)) / sfreq_hz)
    signal = epoched_signal(epochs, [name for _, name in good])
    if len(good) < len(segments):
        signal.notices.append(
            f"segments dropped as their status is bad: {len(segments) - len(good)} of {len(segments)}"
        )
    return signal
