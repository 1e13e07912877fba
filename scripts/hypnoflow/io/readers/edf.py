"""EDF and BDF. MNE reads the samples; the units, and channels at other rates, are settled here."""

import io
from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import edfio
import mne
import numpy as np
from mne.io.edf.edf import RawBDF, RawEDF
from scipy import signal

from hypnoflow.core.errors import InputError, listing
from hypnoflow.io.readers.annotated import continuous_signal
from hypnoflow.io.readers.on_demand import OnDemandRaw
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings, is_other_unit, plain_unit
from hypnoflow.io.signal import BRAIN_TYPES, Signal, channel_types, new_name
from hypnoflow.io.sources import edf_kind
from hypnoflow.io.stored_numbers import is_wave
from hypnoflow.io.text import parse_number

# MNE scales these spellings alone, and leaves all other numbers as they are stored.
_SCALED_BY_MNE = {"\xb5V": 1e-6, "\x83\xcaV": 1e-6, "uV": 1e-6, "mV": 1e-3}
_TRIGGER_LABELS = ("status", "trigger")
# In samples of the slower rate, more than the reach of the filter that changes a rate.
_MARGIN = 12


@dataclass(frozen=True)
class _Header:
    """What the header says of each channel that is no annotation."""

    labels: list[str]
    units: list[str]
    prefilters: list[str]
    steps: list[float]
    per_record: np.ndarray
    mended_labels: bytes | None
    """The header's labels padded with spaces, if the file pads any with NUL."""


def read(path: Path, settings: ReadSettings) -> Signal:
    """Open the file at the rate that most of its brain channels have."""
    is_bdf = edf_kind(path) == "bdf"
    header = _checked_header(path, is_bdf)
    opened = partial(
        _open, path, is_bdf, header.mended_labels, stim_channel=_triggers(header.labels, settings)
    )
    try:
        raw = opened()
    except Exception as error:  # how MNE says that annotations are not UTF-8
        if "encoding" not in str(error):
            raise
        raw = (opened := partial(opened, encoding="latin1"))()
    found, stated = continuous_signal(raw), raw.get_channel_types()
    found.units = [str(plain_unit(unit)) for unit in header.units]
    found.prefilters, found.steps = header.prefilters, header.steps
    names = raw.ch_names
    types = ["misc" if is_other_unit(unit) else kind for unit, kind in zip(found.units, stated, strict=True)]
    renamed = [new_name(name, settings) for name in names]
    kinds = channel_types(renamed, types, settings, [])
    is_brain = np.isin(kinds, BRAIN_TYPES)
    counts = Counter(header.per_record[is_brain if is_brain.any() else slice(None)].tolist())
    usual = max(counts, key=lambda count: (counts[count], count))
    is_stim = np.equal(stated, "stim")
    if (is_slower := is_brain & (header.per_record < usual)).any():
        types = np.where(is_slower, "misc", types).tolist()
        slower = listing(np.array(names)[is_slower])
        found.notices.append(f"channels left out as slower than the EEG: {slower}; read.types overrides this")
    gains = np.array(
        [
            VOLTS_PER_UNIT.get(unit, 1) / _SCALED_BY_MNE.get(written, 1)
            for unit, written in zip(found.units, header.units, strict=True)
        ]
    )
    gains[is_stim] = 1
    per_record = np.where(is_stim, usual, header.per_record)
    if (gains != 1).any() or (per_record != usual).any() or types != stated:
        members = {count: np.flatnonzero(per_record == count) for count in set(per_record.tolist())}
        groups = {count: opened(include=[names[row] for row in rows]) for count, rows in members.items()}
        rates_hz = [groups[count].info["sfreq"] for count in per_record.tolist()]
        are_waves = np.array(list(map(is_wave, kinds, rates_hz)))

        def volts(rows: np.ndarray, start: int, stop: int) -> np.ndarray:
            values = np.empty((len(rows), stop - start))
            for count, as_wave in set(zip(per_record[rows].tolist(), are_waves[rows].tolist(), strict=True)):
                own = (per_record[rows] == count) & (are_waves[rows] == as_wave)
                picks = np.searchsorted(members[count], rows[own])
                values[own] = (_at_rate if as_wave else _held)(
                    groups[count], picks, count, usual, start, stop
                )
            return values * gains[rows, np.newaxis]

        info = mne.create_info(names, groups[usual].info["sfreq"], types)
        found.data = OnDemandRaw(info, groups[usual].n_times, volts)
    return found


def _triggers(labels: list[str], settings: ReadSettings) -> list[str]:
    """Return the channels of codes. MNE reads those as whole numbers, and scales all others by their unit."""
    renamed = [new_name(label, settings) for label in labels]
    stated = ["stim" if label.casefold() in _TRIGGER_LABELS else "misc" for label in labels]
    types = channel_types(renamed, stated, settings, [])
    return [label for label, kind in zip(labels, types, strict=True) if kind == "stim"]


def _open(path: Path, is_bdf: bool, mended_labels: bytes | None, **options: Any) -> Any:
    """Open the file with MNE, which would take annotations whose label ends in NUL for a signal."""
    # MNE's functions refuse a file by its ending, and its classes do not.
    reader = partial(RawBDF if is_bdf else RawEDF, exclude_after_unique=True)
    if mended_labels is None:
        return reader(path, **options)
    content = io.BytesIO(path.read_bytes())
    content.seek(256)
    content.write(mended_labels)
    content.seek(0)
    return reader(content, preload=True, **options)


def _at_rate(raw: Any, picks: np.ndarray, own: int, wanted: int, start: int, stop: int) -> np.ndarray:
    """Read channels with `own` samples in a record at `wanted` samples, with no seam between two reads."""
    if own == wanted:
        return np.asarray(raw.get_data(picks, start, stop))
    margin = -(-_MARGIN // min(own, wanted))
    first, last = max(start // wanted - margin, 0), -(-stop // wanted) + margin
    values = raw.get_data(picks, first * own, min(last * own, raw.n_times))
    if own < wanted:
        places = np.arange(start, stop) * own / wanted - first * own
        return np.array([np.interp(places, np.arange(len(row)), row) for row in values])
    slower = signal.resample_poly(values, wanted, own, axis=-1, padtype="edge")
    return np.asarray(slower[:, start - first * wanted : stop - first * wanted])


def _held(raw: Any, picks: np.ndarray, own: int, wanted: int, start: int, stop: int) -> np.ndarray:
    """Read as `_at_rate` does, but give each moment the stored value that holds then."""
    places = np.arange(start, stop) * own // wanted
    return np.asarray(raw.get_data(picks, places[0], places[-1] + 1)[:, places - places[0]])


def _step(low: str, high: str, fewest: str, most: str) -> float:
    """Return the digital step of a channel from the four limits in its header, or 0 if they give none."""
    limits = [parse_number(field.split("\0")[0].strip()) or 0.0 for field in (low, high, fewest, most)]
    return abs((limits[1] - limits[0]) / (limits[3] - limits[2])) if limits[3] != limits[2] else 0.0


def _checked_header(path: Path, is_bdf: bool) -> _Header:
    """Read the header, and refuse a file that MNE would shorten or splice without a word."""
    with path.open("rb") as file:

        def fields(n_fields: int, width: int) -> list[str]:
            return [file.read(width).strip().decode("latin-1") for _ in range(n_fields)]

        fixed = file.read(256).replace(b"\0", b" ")
        header_bytes, n_records, n_signals = int(fixed[184:192]), int(fixed[236:244]), int(fixed[252:256])
        labels, _, units = (fields(n_signals, width) for width in (16, 80, 8))
        steps = list(map(_step, *(fields(n_signals, 8) for _ in range(4))))
        prefilters = fields(n_signals, 80)
        per_record = np.array([int(field.split("\0")[0]) for field in fields(n_signals, 8)])
    n_held = (path.stat().st_size - header_bytes) // ((3 if is_bdf else 2) * per_record.sum())
    if n_held < n_records:
        raise ValueError(f"it is cut short, with {n_held} of the {n_records} records that its header lists")
    if (
        fixed[192:197] in (b"EDF+D", b"BDF+D")
        and not (edfio.read_bdf if is_bdf else edfio.read_edf)(path).is_continuous
    ):
        raise InputError("has gaps between its records (EDF+D); split it into unbroken files", place=path)
    plain = [label.split("\0")[0].strip() for label in labels]
    mended = "".join(label.ljust(16) for label in plain).encode("latin-1") if plain != labels else None
    rows = [row for row, label in enumerate(plain) if label[1:] != "DF Annotations"]
    return _Header(
        [plain[row] for row in rows],
        [units[row] for row in rows],
        [prefilters[row] for row in rows],
        [steps[row] for row in rows],
        per_record[rows],
        mended,
    )
