"""The common format after ingest: a folder with a FIF file, and the events beside it.

Events are not kept as FIF annotations, whose single precision misplaces them by whole samples
after a few minutes at 30 kHz.
"""

import os
from datetime import datetime
from pathlib import Path
from typing import Any

import mne
import numpy as np

from hypnoflow.core.notices import notices_from_json, notices_to_json
from hypnoflow.io.events import Event
from hypnoflow.io.json_files import read_json, write_json
from hypnoflow.io.mixing import Mixing, mixed
from hypnoflow.io.readers.on_demand import rescaled
from hypnoflow.io.signal import Signal

_FIF_NAMES = {"continuous": "signal_raw.fif", "epochs": "signal-epo.fif", "average": "signal-ave.fif"}
_ABOUT = "about.json"
_VALUES_AT_ONCE = 1_000_000


def save_signal(signal: Signal, folder: Path, in_place: Path | None = None) -> None:
    """Write a signal to a new folder in the common format.

    Parameters
    ----------
    signal : Signal
        The recording. Unless `in_place` is given, its gains are applied to its data and its date is cleared.
    folder : Path
        The folder to create.
    in_place : Path, optional
        A FIF file that already holds the signal as it is. The folder then points to it and holds no copy.
    """
    folder.mkdir()
    if in_place is None:
        if signal.gains:
            _apply_gains(signal)
        # FIF holds only dates from 1901 to 2038, and anonymised files are often dated outside them.
        if signal.kind == "epochs":
            signal.data.set_annotations(None)
        (signal.data if signal.kind == "continuous" else signal.data.info).set_meas_date(None)
        options = {"buffer_size_sec": _buffer_s(signal)} if signal.kind == "continuous" else {}
        signal.data.save(folder / _FIF_NAMES[signal.kind], **options)
    about: dict[str, Any] = {"kind": signal.kind, "events": signal.events}
    about["notices"] = notices_to_json(signal.notices)
    about["passband_hz"] = signal.passband_hz
    about["started"] = signal.started and signal.started.isoformat()
    about["stored_as"] = signal.stored_as
    about["file"] = str(in_place or _FIF_NAMES[signal.kind])
    if in_place:  # the study may be moved with its raw files, or its results without them
        about["file_from_here"] = os.path.relpath(in_place, folder)
    write_json(folder / _ABOUT, about)


def _buffer_s(signal: Signal) -> float:
    """Return how much to write at a time. For most files, MNE's usual second is mostly overhead."""
    return max(1.0, _VALUES_AT_ONCE // (signal.sfreq_hz * len(signal.data.ch_names)))


def _apply_gains(signal: Signal) -> None:
    stored, gains = signal.data, np.array([[signal.gains.get(name, 1)] for name in signal.channels])
    if signal.kind == "continuous":
        signal.data = rescaled(stored, gains[:, 0].tolist())
        return
    if signal.kind == "epochs":
        stored.load_data()
    stored.apply_function(lambda values: values * gains, picks="all", channel_wise=False)


def save_mixing(
    folder: Path,
    ingested: Path,
    mixing: Mixing,
    events: list[Event],
    notices: list[str],
    *,
    is_searched: bool = False,
) -> None:
    """Write a cleaned recording to a new folder: its weights on an ingested one, and what it adds to that."""
    folder.mkdir()
    about = {
        "ingested": os.path.relpath(ingested, folder),
        "mixing": vars(mixing),
        "is_searched": is_searched,
    }
    write_json(folder / _ABOUT, about | {"events": events, "notices": notices_to_json(notices)})


def load_signal(folder: Path) -> Signal:
    """Open a folder that `save_signal` or `save_mixing` wrote. Samples are read on demand."""
    about = read_json(folder / _ABOUT)
    if "mixing" in about:
        signal = mixed(load_signal(folder / about["ingested"]), Mixing.from_json(about["mixing"]))
        signal.events = sorted([*signal.events, *(Event(*event) for event in about["events"])])
        signal.notices = [*signal.notices, *notices_from_json(about["notices"])]
        signal.is_searched = about.get("is_searched", False)
        return signal
    file = folder / about.get("file_from_here", about["file"])
    file = file if file.exists() else folder / about["file"]
    if about["kind"] == "continuous":
        data = mne.io.read_raw_fif(file, verbose="ERROR")
    elif about["kind"] == "epochs":
        data = mne.read_epochs(file, proj=False, preload=False, verbose="ERROR")
    else:
        data = mne.read_evokeds(file, 0, proj=False, verbose="ERROR")
    events = [Event(*event) for event in about["events"]]
    signal = Signal(about["kind"], data, events, notices_from_json(about["notices"]))
    signal.started = datetime.fromisoformat(about["started"]) if about.get("started") else None
    signal.stored_as = {name: tuple(pair) for name, pair in about.get("stored_as", {}).items()}
    if "passband_hz" in about:
        signal.stated_band_hz = tuple(about["passband_hz"])
    return signal
