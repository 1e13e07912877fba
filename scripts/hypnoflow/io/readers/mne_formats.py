"""The formats that MNE opens as they are, or nearly so: continuous recordings, epochs and averages."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import mne
import numpy as np

from hypnoflow.core.errors import InputError
from hypnoflow.io.events import Event, with_plain_joins
from hypnoflow.io.readers.annotated import continuous_signal, epoched_signal
from hypnoflow.io.readers.extras import require
from hypnoflow.io.readers.on_demand import OnDemandRaw, chosen_stream
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal
from hypnoflow.io.sources import edf_kind
from hypnoflow.io.triggers import trigger_events

_CURRY = (".cdt", ".dap", ".rs3", ".cef", ".dpa", ".dpo")
_BLACKROCK = tuple(f".ns{number}" for number in range(1, 7))
_HEADERS = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set", ".dat": ".hea"}
# EEGLAB's code for a boundary, where the types of events are numbers.
_NUMERIC_BOUNDARY = ("-99", "-99.0")
_NEDF_BLOCK = 5


def read(path: Path, settings: ReadSettings) -> Signal:
    name, suffix = path.name.casefold(), path.suffix.casefold()
    if name.endswith((".fif", ".fif.gz")):
        content = mne.what(path)
        if content == "epochs":
            return epoched_signal(mne.read_epochs(path, proj=False, preload=False))
        if content == "evoked":
            return _average(path, settings)
    if suffix == ".set":
        try:
            return replace(_eeglab_continuous(path), stored_unit="uV")
        except TypeError:  # how MNE says that the file holds trials
            return replace(_eeglab_epochs(path), stored_unit="uV")
    if suffix in _HEADERS and (header := path.with_suffix(_HEADERS[suffix])).is_file():
        raise InputError(f"is only a part of a recording; name {header.name} instead", place=path)
    return continuous_signal(_other_raw(path, suffix))


def stim_events(signal: Signal, path: Path) -> list[Event]:
    """Return the events on the trigger channels of a continuous recording."""
    return trigger_events(signal, is_biosemi=edf_kind(path) == "bdf")


def _other_raw(path: Path, suffix: str) -> Any:
    if suffix == ".data":
        return mne.io.read_raw_nicolet(path, "eeg")
    if suffix == ".nedf":
        return _nedf(path)
    if suffix in _BLACKROCK:
        return mne.io.read_raw_nsx(path)
    if suffix in _CURRY or (suffix == ".dat" and path.with_suffix(".dap").exists()):
        require(path, "curryreader")
        if not isinstance(raw := mne.io.read_raw_curry(path), mne.io.BaseRaw):  # MNE would start them at 0 s
            raise InputError("holds epochs; export the continuous recording from Curry", place=path)
        return raw
    try:
        return mne.io.read_raw(path)
    except ValueError as error:
        if "Unsupported file type" not in str(error):
            raise
        raise InputError(
            f"no reader knows the ending '{path.suffix}'; see the manual's table of formats", place=path
        ) from None


def _nedf(path: Path) -> Any:
    """MNE can start to read only at a whole block of samples, and not at a last block that is incomplete."""
    require(path, "defusedxml")
    raw = mne.io.read_raw_nedf(path)

    def volts(rows: np.ndarray, start: int, stop: int) -> np.ndarray:
        first = max(start // _NEDF_BLOCK - 1, 0) * _NEDF_BLOCK
        last = min(-(-stop // _NEDF_BLOCK) * _NEDF_BLOCK, raw.n_times)
        return np.asarray(raw.get_data(rows, first, last)[:, start - first : stop - first])

    return OnDemandRaw.like(raw, volts)


def _eeglab_continuous(path: Path) -> Signal:
    signal = continuous_signal(mne.io.read_raw_eeglab(path))
    events = (
        one._replace(label="boundary") if one.label in _NUMERIC_BOUNDARY else one for one in signal.events
    )
    return replace(signal, events=with_plain_joins(events))


def _eeglab_epochs(path: Path) -> Signal:
    """Label each epoch by the event at its time 0. MNE joins the labels of all events that it holds."""
    from pymatreader import read_mat

    content = read_mat(path, ["EEG", "epoch", "trials"])
    content = content.get("EEG", content)
    table = content.get("epoch")
    if not isinstance(table, dict) or "eventlatency" not in table:
        table = {
            "eventtype": ["epoch"] * int(content["trials"]),
            "eventlatency": [0] * int(content["trials"]),
        }
    labels = []
    for types, latencies in zip(table["eventtype"], table["eventlatency"], strict=True):
        types = types if isinstance(types, list) else np.atleast_1d(types).tolist()
        label = types[np.abs(np.array(latencies, float)).argmin()] if types else "epoch"
        labels.append(label if isinstance(label, str) else f"{label:.12g}")
    events = np.column_stack([np.arange(len(labels)), np.zeros(len(labels), int), np.ones(len(labels), int)])
    return epoched_signal(mne.read_epochs_eeglab(path, events, {"epoch": 1}), labels)


def _average(path: Path, settings: ReadSettings) -> Signal:
    averages = [one for one in mne.read_evokeds(path, proj=False) if one.kind == "average"]
    names = [str(one.comment) for one in averages]
    return Signal(
        "average", averages[0 if len(names) == 1 else chosen_stream(path, names, settings, what="averages")]
    )
