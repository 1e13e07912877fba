"""WFDB records, as PhysioNet keeps them."""

from functools import partial
from pathlib import Path

import mne
import numpy as np
import wfdb

from hypnoflow.core.errors import listing
from hypnoflow.io.readers.on_demand import OnDemandRaw
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings, plain_unit
from hypnoflow.io.signal import Signal

_LIMB_LEADS = ("i", "ii", "iii", "avr", "avl", "avf")
_LEADS = (*_LIMB_LEADS, "v", "mlii", "mcl1", *(f"v{number}" for number in range(1, 7)))


def read(path: Path, settings: ReadSettings) -> Signal:
    """Slower signals are interpolated to the rate of the fastest. Only those in volts are taken as
    brain or heart."""
    name = str(path.absolute().with_suffix(""))
    n_frames = wfdb.rdheader(name).sig_len
    frames = partial(wfdb.rdrecord, name, smooth_frames=False)
    first = frames(sampto=1 if n_frames else None)
    n_frames, most, types, gains = n_frames or first.sig_len, max(first.samps_per_frame), [], []
    for channel, unit in zip(first.sig_name, first.units, strict=True):
        gain = VOLTS_PER_UNIT.get(str(plain_unit(unit)))
        of_voltage = "ecg" if channel.casefold() in _LEADS else "eeg"
        types.append("resp" if "resp" in channel.casefold() else of_voltage if gain else "misc")
        gains.append(gain if gain and types[-1] != "resp" else 1)
    whole = first if first.sig_len == n_frames else None  # a header without a length allows no partial read

    def volts(rows: np.ndarray, start: int, stop: int) -> np.ndarray:
        offset = 0 if whole else start // most
        part = whole or frames(sampfrom=offset, sampto=min(stop // most + 2, n_frames))
        steps, values = np.arange(start, stop) / most - offset, part.e_p_signal
        return np.array(
            [
                gains[row]
                * np.interp(steps, np.arange(len(values[row])) / first.samps_per_frame[row], values[row])
                for row in rows
            ]
        )

    raw = OnDemandRaw(mne.create_info(first.sig_name, first.fs * most, types), n_frames * most, volts)
    units = [str(plain_unit(unit)) for unit in first.units]
    return Signal("continuous", raw, units=units, unit=listing(sorted(set(units) & set(VOLTS_PER_UNIT))))
