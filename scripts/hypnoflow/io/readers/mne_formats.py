"""Whatever MNE opens: continuous recordings, epochs and averages."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import edfio
import mne
import numpy as np

from hypnoflow.core.errors import InputError, listing
from hypnoflow.io.events import Event, marker_events
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal
from hypnoflow.io.sources import brainvision_files
from hypnoflow.io.text import read_text

# BioSemi keeps its own status in the bits above the trigger code.
_BIOSEMI_TRIGGER_BITS = 0xFFFF


def read(path: Path, settings: ReadSettings) -> Signal:
    name = path.name.casefold()
    if name.endswith((".fif", ".fif.gz")):
        content = mne.what(path)
        if content == "epochs":
            return _epochs(mne.read_epochs(path, proj=False, preload=False))
        if content == "evoked":
            return _average(path)
    if name.endswith(".set"):
        try:
            return replace(_continuous(mne.io.read_raw_eeglab(path)), stored_unit="uV")
        except TypeError:  # how MNE says that the file holds trials
            return replace(_epochs(mne.read_epochs_eeglab(path)), stored_unit="uV")
    if name.endswith(".vhdr"):
        return _continuous(_brainvision(path))
    raw = mne.io.read_raw(path)
    if name.endswith((".edf", ".bdf")):
        _refuse_truncated_edf(path, bytes_per_sample=3 if name.endswith(".bdf") else 2)
        _refuse_interrupted_edf(path)
    return _continuous(raw)


def stim_events(signal: Signal, path: Path) -> list[Event]:
    """Events from the stimulus channels of a continuous recording."""
    events = []
    for name in signal.of_types(("stim",)):
        codes = np.rint(np.nan_to_num(signal.data.get_data([name])[0])).astype(np.int64)
        if path.suffix.casefold() == ".bdf":
            codes &= _BIOSEMI_TRIGGER_BITS
        events += marker_events(codes, signal.sfreq_hz)
    return events


def _continuous(raw: Any) -> Signal:
    # Annotations count from the start of acquisition, which a cropped file no longer holds.
    marks = raw.annotations
    events = [
        Event(float(onset - raw.first_time), float(duration), str(label))
        for onset, duration, label in zip(marks.onset, marks.duration, marks.description, strict=True)
    ]
    return Signal("continuous", raw, events)


def _epochs(epochs: Any) -> Signal:
    labels = {code: label for label, code in epochs.event_id.items()}
    events = [Event(float(index), 0.0, labels[code]) for index, code in enumerate(epochs.events[:, 2])]
    return Signal("epochs", epochs, events)


def _average(path: Path) -> Signal:
    averages = [one for one in mne.read_evokeds(path, proj=False) if one.kind == "average"]
    if len(averages) != 1:
        names = listing(one.comment for one in averages)
        raise InputError(f"{path}: holds {len(averages)} averages ({names}); save one to a file")
    return Signal("average", averages[0])


def _brainvision(path: Path) -> Any:
    """Files renamed with their header are found by its name; a missing one would cost the events."""
    overrides = {}
    for key, (written, file) in brainvision_files(path).items():
        if not file.is_file():
            raise InputError(f"{path}: neither {written}, which it names, nor {file.name} lies beside it")
        overrides[{"DataFile": "data_fname", "MarkerFile": "marker_fname"}[key]] = file
    raw = mne.io.read_raw_brainvision(path, overrides=overrides)
    # MNE drops the markers beyond the end of a cut file. Their positions count from 1.
    text = "".join(read_text(file, may_garble=True) for file in (path, overrides.get("marker_fname", path)))
    stated = re.findall(r"(?m)^(?:DataPoints=|Mk\d+=[^,]*,[^,]*,)(\d+)", text)
    if (last := max(map(int, stated), default=0)) > raw.n_times + 1:
        raise ValueError(
            f"it is cut short, with {raw.n_times} samples where its header or markers reach {last}"
        )
    return raw


def _refuse_interrupted_edf(path: Path) -> None:
    """MNE joins the pieces of an EDF+D file, after which its events lie in the wrong places."""
    with path.open("rb") as file:
        may_have_gaps = file.read(197)[192:] in (b"EDF+D", b"BDF+D")
    read = edfio.read_bdf if path.suffix.casefold() == ".bdf" else edfio.read_edf
    if may_have_gaps and not read(path).is_continuous:
        raise InputError(f"{path}: has gaps between its records (EDF+D); split it into unbroken files")


def _refuse_truncated_edf(path: Path, bytes_per_sample: int) -> None:
    """MNE reads what is left of a cut file, and would lose its later trials without a word."""
    with path.open("rb") as file:
        header = file.read(256)
        header_bytes, n_records, n_signals = int(header[184:192]), int(header[236:244]), int(header[252:256])
        file.seek(256 + 216 * n_signals)
        record_bytes = bytes_per_sample * sum(int(file.read(8)) for _ in range(n_signals))
    n_held = (path.stat().st_size - header_bytes) // record_bytes
    if n_held < n_records:
        raise ValueError(f"it is cut short, with {n_held} of the {n_records} records that its header lists")
