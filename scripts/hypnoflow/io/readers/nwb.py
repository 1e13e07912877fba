"""Neurodata Without Borders, through pynwb."""

from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import mne
import numpy as np

from hypnoflow.core.errors import InputError
from hypnoflow.io.events import LABEL_COLUMNS, Event
from hypnoflow.io.readers.arrays import sampling_rate
from hypnoflow.io.readers.on_demand import OnDemandRaw, chosen_stream
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal


def read(path: Path, settings: ReadSettings) -> Signal:
    try:
        pynwb = import_module("pynwb")
    except ImportError:
        raise InputError(f"{path}: reading NWB needs one more package: pip install pynwb") from None
    content = pynwb.NWBHDF5IO(path, "r").read()
    streams = [one for one in content.objects.values() if type(one) is pynwb.ecephys.ElectricalSeries]
    streams.sort(key=lambda one: one.name)
    series = streams[chosen_stream(path, [one.name for one in streams], settings)]
    electrodes = series.electrodes.to_dataframe()
    column = next((name for name in ("channel_name", "label") if name in electrodes), None)
    names = electrodes[column].astype(str).tolist() if column else [f"ch{one}" for one in electrodes.index]
    if series.data.shape[1:] not in ((len(names),), ()):
        raise InputError(f"{path}: {series.name} is {series.data.shape}, not times × {len(names)} electrodes")
    own_gains = series.channel_conversion
    gains = series.conversion * (np.ones(len(names)) if own_gains is None else own_gains[:])

    def volts(rows: np.ndarray, start: int, stop: int) -> np.ndarray:
        return np.asarray((series.data[start:stop].reshape(stop - start, -1) * gains + series.offset).T[rows])

    times_s = None if series.timestamps is None else series.timestamps[:]
    info = mne.create_info(names, sampling_rate(path, times_s, series.rate, settings), "eeg")
    first_s = series.starting_time if times_s is None else times_s[0]
    return Signal("continuous", OnDemandRaw(info, len(series.data), volts), list(_events(content, first_s)))


def _events(content: Any, first_s: float) -> Iterator[Event]:
    """Each row of each table of intervals, labelled by a column of labels or else by the table's name."""
    for name, table in content.intervals.items():
        column = next((one for one in LABEL_COLUMNS if one in table.colnames), None)
        labels = table[column][:] if column else [name] * len(table)
        for start_s, stop_s, label in zip(table["start_time"][:], table["stop_time"][:], labels, strict=True):
            text = "bad_invalid" if name == "invalid_times" else str(label)
            yield Event(float(start_s - first_s), float(np.nan_to_num(stop_s - start_s)), text)
