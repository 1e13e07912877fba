"""Neurodata Without Borders, through pynwb."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

import mne
import numpy as np

from hypnoflow.core.errors import InputError
from hypnoflow.io.clock import Clock
from hypnoflow.io.events import LABEL_COLUMNS, Event
from hypnoflow.io.readers.arrays import clock_of
from hypnoflow.io.readers.on_demand import OnDemandRaw, chosen_stream
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal


def read(path: Path, settings: ReadSettings) -> Signal:
    try:
        pynwb = import_module("pynwb")
    except ImportError:
        raise InputError("reading NWB needs one more package: pip install pynwb", place=path) from None
    content = pynwb.NWBHDF5IO(path, "r").read()
    streams = [one for one in content.objects.values() if type(one) is pynwb.ecephys.ElectricalSeries]
    # Raw and processed series often share a name.
    counts = Counter(one.name for one in streams)
    named = {one.name if counts[one.name] == 1 else _place_of(one): one for one in streams}
    series = named[sorted(named)[chosen_stream(path, sorted(named), settings)]]
    electrodes = series.electrodes.to_dataframe()
    column = next((name for name in ("channel_name", "label") if name in electrodes), None)
    names = electrodes[column].astype(str).tolist() if column else [f"ch{one}" for one in electrodes.index]
    if series.data.shape[1:] not in ((len(names),), ()):
        raise InputError(
            f"{series.name} is {series.data.shape}, not times × {len(names)} electrodes", place=path
        )
    own_gains = series.channel_conversion
    gains = series.conversion * (np.ones(len(names)) if own_gains is None else own_gains[:])

    def volts(rows: np.ndarray, start: int, stop: int) -> np.ndarray:
        return np.asarray((series.data[start:stop].reshape(stop - start, -1) * gains + series.offset).T[rows])

    clock = clock_of(path, None if series.timestamps is None else series.timestamps[:], series.rate, settings)
    if series.timestamps is None:
        clock = replace(clock, starts_s=np.array([series.starting_time]), n_samples=len(series.data))
    raw = OnDemandRaw(mne.create_info(names, clock.sfreq_hz, "eeg"), len(series.data), volts)
    return Signal("continuous", raw, [*clock.joins, *_events(content, clock)])


def _place_of(container: Any) -> str:
    """Return a container's name after those that hold it, such as `root/ecephys/LFP/ElectricalSeries`."""
    return f"{_place_of(container.parent)}/{container.name}" if container.parent else str(container.name)


def _events(content: Any, clock: Clock) -> Iterator[Event]:
    """Each row of each table of intervals, labelled by a column of labels or else by the table's name."""
    for name, table in content.intervals.items():
        column = next((one for one in LABEL_COLUMNS if one in table.colnames), None)
        labels = table[column][:] if column else [name] * len(table)
        starts_s, stops_s = (clock.place(table[edge][:]) for edge in ("start_time", "stop_time"))
        for start_s, stop_s, label in zip(starts_s, stops_s, labels, strict=True):
            text = "bad_invalid" if name == "invalid_times" else str(label)
            if not np.isnan(start_s):
                yield Event(float(start_s), float(np.nan_to_num(stop_s - start_s)), text)
