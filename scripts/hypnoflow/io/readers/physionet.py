"""WFDB records, as PhysioNet keeps them."""

import re
from functools import partial
from pathlib import Path

import mne
import numpy as np
import wfdb

from hypnoflow.core.errors import listing
from hypnoflow.io.readers.on_demand import OnDemandRaw
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings, plain_unit
from hypnoflow.io.signal import Signal
from hypnoflow.io.stored_numbers import is_wave
from hypnoflow.io.text import read_text
from hypnoflow.io.wall_clock import known_start

_LIMB_LEADS = ("i", "ii", "iii", "avr", "avl", "avf")
_LEADS = (*_LIMB_LEADS, "v", "mlii", "mcl1", *(f"v{number}" for number in range(1, 7)))


def read(path: Path, settings: ReadSettings) -> Signal:
    """Slower signals are brought to the rate of the fastest. Only those in volts are brain or heart."""
    name = str(path.absolute().with_suffix(""))
    n_frames = wfdb.rdheader(name).sig_len
    frames = partial(wfdb.rdrecord, name, smooth_frames=False)
    first = frames(sampto=1 if n_frames else None)
    n_frames, most, types, gains = n_frames or first.sig_len, max(first.samps_per_frame), [], []
    units = _units(path, first.units)
    for channel, unit in zip(first.sig_name, units, strict=True):
        gain = VOLTS_PER_UNIT.get(unit)
        of_voltage = "ecg" if channel.casefold() in _LEADS else "eeg"
        types.append("resp" if "resp" in channel.casefold() else of_voltage if gain else "misc")
        gains.append(gain if gain and types[-1] != "resp" else 1)
    whole = first if first.sig_len == n_frames else None  # a header without a length allows no partial read

    def volts(rows: np.ndarray, start: int, stop: int) -> np.ndarray:
        offset = 0 if whole else start // most
        part = whole or frames(sampfrom=offset, sampto=min(stop // most + 2, n_frames))
        steps, values = np.arange(start, stop) / most - offset, part.e_p_signal
        return np.array([gains[row] * at_rate(row, values[row], steps) for row in rows])

    def at_rate(row: int, values: np.ndarray, steps: np.ndarray) -> np.ndarray:
        per_frame = first.samps_per_frame[row]
        if is_wave(types[row], first.fs * per_frame):
            return np.asarray(np.interp(steps, np.arange(len(values)) / per_frame, values))
        return np.asarray(values[(steps * per_frame + 1e-6).astype(int)])

    raw = OnDemandRaw(mne.create_info(first.sig_name, first.fs * most, types), n_frames * most, volts)
    unit = listing(sorted(set(units) & set(VOLTS_PER_UNIT)))
    return Signal("continuous", raw, units=units, unit=unit, started=known_start(first.base_datetime))


def _units(path: Path, of_wfdb: list[str]) -> list[str]:
    """Return each signal's unit. wfdb drops all but ASCII from a header, and so reads µV as V."""
    lines = [
        line for line in read_text(path, may_garble=True).splitlines() if line.strip()[:1] not in ("", "#")
    ]
    written = [re.match(r"\s*\S+\s+\S+\s+[^/\s]+/(\S+)", line) for line in lines[1:]]
    if len(written) != len(of_wfdb):  # the header lists segments
        written = [None] * len(of_wfdb)
    return [
        str(plain_unit(found[1] if found else unit)) for found, unit in zip(written, of_wfdb, strict=True)
    ]
