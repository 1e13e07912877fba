"""WFDB records, as PhysioNet keeps them."""

from pathlib import Path

import mne
import numpy as np
import wfdb

from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings, plain_unit
from hypnoflow.io.signal import Signal

_LIMB_LEADS = ("i", "ii", "iii", "avr", "avl", "avf")
_LEADS = (*_LIMB_LEADS, "v", "mlii", "mcl1", *(f"v{number}" for number in range(1, 7)))


def read(path: Path, settings: ReadSettings) -> Signal:
    """Slower signals are interpolated to the rate of the fastest. Only those in volts are taken as
    brain or heart."""
    record = wfdb.rdrecord(str(path.absolute().with_suffix("")), smooth_frames=False)
    most = max(record.samps_per_frame)
    steps, rows, types = np.arange(record.sig_len * most) / most, [], []
    for name, unit, values, per_frame in zip(
        record.sig_name, record.units, record.e_p_signal, record.samps_per_frame, strict=True
    ):
        volts = VOLTS_PER_UNIT.get(str(plain_unit(unit)))
        of_voltage = "ecg" if name.casefold() in _LEADS else "eeg"
        types.append("resp" if "resp" in name.casefold() else of_voltage if volts else "misc")
        rows.append(
            np.interp(steps, np.arange(len(values)) / per_frame, values)
            * (volts if volts and types[-1] != "resp" else 1)
        )
    return Signal(
        "continuous", mne.io.RawArray(rows, mne.create_info(record.sig_name, record.fs * most, types))
    )
