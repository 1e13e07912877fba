"""The two formats that end in .cnt: Neuroscan's and ANT's. MNE reads the samples, and knows no join."""

import re
import struct
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

import mne
import numpy as np

from hypnoflow.core.errors import InputError
from hypnoflow.io.events import JOIN, Event
from hypnoflow.io.readers.annotated import continuous_signal
from hypnoflow.io.readers.extras import require
from hypnoflow.io.readers.on_demand import rescaled
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings, plain_unit
from hypnoflow.io.signal import Signal

# Each one's reader can crash on the other's files.
_ANT_MARKS = (b"RIFF", b"RF64")
_ANT_SCALED_BY_MNE = ("uv", "µv")
_ANT_PAUSES = ("impedance", "Amplifier disconnected", "Amplifier reconnected")
_EDGE_S = 0.1
# Neuroscan's header, and what the upper half of an event's fourth byte means.
_N_CHANNELS_AT, _N_SAMPLES_AT, _EVENTS_AT, _HEADER_BYTES, _CHANNEL_BYTES = 370, 864, 886, 900, 75
_DC_RESET, _PAUSE = 11, 14


def read(path: Path, settings: ReadSettings) -> Signal:
    with path.open("rb") as file:
        is_ant = file.read(4) in _ANT_MARKS
    return _ant(path) if is_ant else _neuroscan(path, settings.bits)


def ant_joins(path: Path, events: list[Event], n_samples: int, sfreq_hz: float) -> list[Event]:
    """Return the joins of an ANT recording: from its .seg file, and wherever the amplifier did other work.

    That file has a line for each segment but the first, which ends in its number of samples. Impedances are
    also measured at the start and the end, where nothing is joined.
    """
    segments = path.with_suffix(".seg")
    lines = segments.read_text(errors="replace") if segments.is_file() else ""
    lengths = [int(length) for length in re.findall(r"(?m)^\s*\S+[ \t]+\S+[ \t]+(\d+)\s*$", lines)]
    if sum(lengths) >= n_samples:
        raise InputError(f"lists more samples than {path.name} holds", place=segments)
    listed_s = ((n_samples - np.cumsum(lengths[::-1])) / sfreq_hz).tolist()
    edges_s = np.array([0, *listed_s, n_samples / sfreq_hz])
    marked_s = [
        event.onset_s
        for event in events
        if event.label in _ANT_PAUSES and np.abs(edges_s - event.onset_s).min() > _EDGE_S
    ]
    return [Event(onset_s, 0.0, JOIN) for onset_s in sorted({*listed_s, *marked_s})]


def _ant(path: Path) -> Signal:
    require(path, "antio")
    raw, content = mne.io.read_raw_ant(path), import_module("antio").read_cnt(path)
    written = [content.get_channel(row, encoding="latin-1")[1] for row in range(len(raw.ch_names))]
    units = [str(plain_unit(unit)) for unit in written]
    gains = [
        1 if spelt.lower() in _ANT_SCALED_BY_MNE else VOLTS_PER_UNIT.get(unit, 1)
        for spelt, unit in zip(written, units, strict=True)
    ]
    signal = replace(continuous_signal(raw), data=rescaled(raw, gains), units=units)
    signal.events += ant_joins(path, signal.events, raw.n_times, signal.sfreq_hz)
    return signal


def _neuroscan(path: Path, bits: int | None) -> Signal:
    """The header's count of samples holds, unless it is missing, too large, or ends before an event."""
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
    (n_channels,) = struct.unpack_from("<H", header, _N_CHANNELS_AT)
    (n_stated,) = struct.unpack_from("<i", header, _N_SAMPLES_AT)
    (events_at,) = struct.unpack_from("<I", header, _EVENTS_AT)
    if events_at >= path.stat().st_size:
        raise ValueError("it is cut short, before its table of events")
    samples_at = _HEADER_BYTES + _CHANNEL_BYTES * n_channels
    bits = next(
        (one for one in (16, 32) if n_stated * n_channels * one == 8 * (events_at - samples_at)), bits
    )
    if bits is None:
        raise InputError(
            "its header does not tell the size of a sample; set read.bits to 16 or 32", place=path
        )
    row_bytes = n_channels * bits // 8
    n_held = (events_at - samples_at) // row_bytes
    samples, kinds = _neuroscan_marks(path, events_at, samples_at, row_bytes)
    is_stated = 0 < n_stated <= n_held and not ((samples > n_stated) & (samples < n_held)).any()
    raw: Any = mne.io.read_raw_cnt(path, data_format=f"int{bits}", recompute_n_samples=not is_stated)
    signal = continuous_signal(raw)
    joins = samples[np.isin(kinds, (_DC_RESET, _PAUSE)) & (samples > 0) & (samples < raw.n_times)]
    signal.events += [Event(float(sample / signal.sfreq_hz), 0.0, JOIN) for sample in joins]
    if raw.n_times < n_held:
        signal.notices.append(
            f"it is read to {raw.n_times / signal.sfreq_hz:g} s, as its header says; "
            f"the file has room for {n_held / signal.sfreq_hz:g} s"
        )
    return signal


def _neuroscan_marks(
    path: Path, events_at: int, samples_at: int, row_bytes: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the sample and the kind of each event. Only the third kind of table counts in samples."""
    with path.open("rb") as file:
        file.seek(events_at)
        table_kind, n_bytes, _ = struct.unpack("<BII", file.read(9))
        size = 8 if table_kind == 1 else 19
        record = np.dtype(
            {"names": ["flags", "place"], "formats": ["u1", "<u4"], "offsets": [3, 4], "itemsize": size}
        )
        table = file.read(min(n_bytes, path.stat().st_size))
    records = np.frombuffer(table, record, len(table) // size)
    places = records["place"].astype(np.int64)
    return places if table_kind == 3 else (places - samples_at) // row_bytes, records["flags"] >> 4
