"""Open Ephys folders, binary and legacy.

Signals come through neo. Events are placed here, by sample number: neo gives their times on the
clock of acquisition, and finds none in legacy recordings from version 0.6.
"""

import json
import re
from pathlib import Path
from typing import Any

import mne
import numpy as np
from neo.rawio import OpenEphysBinaryRawIO, OpenEphysRawIO

from hypnoflow.core.errors import InputError, listing
from hypnoflow.io.events import Event
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings, plain_unit
from hypnoflow.io.signal import Signal

_LEGACY_HEADER_BYTES = 1024
_LEGACY_TTL = 3
_LEGACY_EVENT = np.dtype(
    [
        ("sample", "<i8"),
        ("position", "<i2"),
        ("type", "u1"),
        ("processor", "u1"),
        ("state", "u1"),
        ("line", "u1"),
        ("recording", "<u2"),
    ]
)


def read(path: Path, settings: ReadSettings) -> Signal:
    folder = path if path.is_dir() else path.parent
    binary = sorted(file.parent for file in folder.rglob("structure.oebin"))
    found = binary or sorted({file.parent for file in folder.rglob("*.continuous")})
    if len(found) != 1:
        names = listing(one.relative_to(folder) for one in found)
        raise InputError(f"{path}: holds {len(found)} Open Ephys recordings ({names}); give each its own row")
    return _binary(found[0]) if binary else _legacy(found[0])


def _binary(folder: Path) -> Signal:
    structure = json.loads((folder / "structure.oebin").read_text(encoding="utf-8"))
    if len(structure["continuous"]) != 1:
        names = listing(stream["folder_name"] for stream in structure["continuous"])
        raise InputError(f"{folder}: holds several data streams ({names}), and only one can be read")
    stream = structure["continuous"][0]
    stream_folder = folder / "continuous" / stream["folder_name"]
    numbers = _sample_numbers(stream_folder)
    n_held = (stream_folder / "continuous.dat").stat().st_size // (2 * len(stream["channels"]))
    if n_held != len(numbers):
        raise ValueError(f"continuous.dat holds {n_held} samples, but {len(numbers)} were recorded")
    raw = _NeoRaw(OpenEphysBinaryRawIO(folder))
    sfreq_hz = raw.info["sfreq"]

    def seconds(sample_numbers: np.ndarray) -> np.ndarray:
        """Looked up, not subtracted, so that samples lost in recording do not shift later events."""
        index = np.searchsorted(numbers, sample_numbers)
        return np.where(sample_numbers < numbers[0], sample_numbers - numbers[0], index) / sfreq_hz

    events = []
    if numbers[-1] - numbers[0] + 1 != len(numbers):
        events += [
            Event((jump + 1) / sfreq_hz, 0.0, "bad_gap") for jump in np.flatnonzero(np.diff(numbers) != 1)
        ]
    for source in structure["events"]:
        source_folder = folder / "events" / source["folder_name"]
        for file in (source_folder / "states.npy", source_folder / "channel_states.npy"):
            if file.exists():
                states = np.load(file)
                events += _pulses(seconds(_sample_numbers(source_folder)), np.abs(states), states > 0)
        if (source_folder / "text.npy").exists():
            messages = zip(
                seconds(_sample_numbers(source_folder)), np.load(source_folder / "text.npy"), strict=True
            )
            events += [Event(float(at), 0.0, text.decode(errors="replace")) for at, text in messages]
    return Signal("continuous", raw, events)


def _sample_numbers(folder: Path) -> np.ndarray:
    """Before version 0.6 they were kept under the name of timestamps."""
    current = folder / "sample_numbers.npy"
    numbers = np.load(current if current.exists() else folder / "timestamps.npy", mmap_mode="r")
    if numbers.dtype.kind != "i":
        raise FileNotFoundError(2, "No such file", str(current))
    return numbers


def _legacy(folder: Path) -> Signal:
    reader = OpenEphysRawIO(folder)
    raw = _NeoRaw(reader)
    if reader.segment_count(0) != 1:
        raise InputError(
            f"{folder}: holds {reader.segment_count(0)} Open Ephys experiments; give each a folder"
        )
    sfreq_hz = raw.info["sfreq"]
    first_sample = round(reader.get_signal_t_start(0, 0, 0) * sfreq_hz)
    events = []
    for file in sorted(folder.glob("*.events")):
        if not file.name.startswith("messages"):
            records = np.fromfile(file, _LEGACY_EVENT, offset=_LEGACY_HEADER_BYTES)
            ttl = records[records["type"] == _LEGACY_TTL]
            events += _pulses((ttl["sample"] - first_sample) / sfreq_hz, ttl["line"] + 1, ttl["state"] == 1)
    return Signal("continuous", raw, events)


def _pulses(times_s: np.ndarray, lines: np.ndarray, rising: np.ndarray) -> list[Event]:
    """An event `TTL<line>` from each rising edge to the line's next falling edge."""
    events = []
    for line in np.unique(lines):
        at, up = times_s[lines == line], rising[lines == line]
        durations_s = np.append(np.diff(at) * ~up[1:], 0)
        events += [Event(float(at[i]), float(durations_s[i]), f"TTL{line}") for i in np.flatnonzero(up)]
    return events


class _NeoRaw(mne.io.BaseRaw):
    """A neo reader as an MNE recording whose samples stay on disk until they are asked for."""

    def __init__(self, reader: Any) -> None:
        reader.parse_header()
        channels = reader.header["signal_channels"]
        streams = [channels[channels["stream_id"] == one] for one in reader.header["signal_streams"]["id"]]
        channels = np.concatenate(streams)
        names = [str(name) for name in channels["name"]]
        is_brain = [
            plain_unit(str(unit)) == "uV" and not re.search(r"ADC|AUX|SYNC", name)
            for name, unit in zip(names, channels["units"], strict=True)
        ]
        info = mne.create_info(
            names, reader.get_signal_sampling_rate(0), np.where(is_brain, "eeg", "misc").tolist()
        )
        gains = channels["gain"] * np.where(is_brain, VOLTS_PER_UNIT["uV"], 1)
        extras = {"reader": _Shared(reader), "n_streams": len(streams), "gains": gains}
        super().__init__(info, last_samps=[reader.get_signal_size(0, 0, 0) - 1], raw_extras=[extras])

    def _read_segment_file(
        self, data: np.ndarray, idx: Any, fi: int, start: int, stop: int, cals: np.ndarray, mult: Any
    ) -> None:
        extras = self._raw_extras[fi]
        chunks = [
            extras["reader"].value.get_analogsignal_chunk(0, 0, int(start), int(stop), stream_index=stream)
            for stream in range(extras["n_streams"])
        ]
        block = np.hstack(chunks).T[idx] * extras["gains"][idx, np.newaxis]
        data[:] = block * cals if mult is None else mult @ block


class _Shared:
    """MNE deep-copies recordings, and open files cannot be copied."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __deepcopy__(self, memo: dict[int, Any]) -> "_Shared":
        return self
