"""MEF 3. MNE reads the samples, but joins them across a pause while its events keep the clock's time."""

from importlib import import_module
from pathlib import Path

import mne
import numpy as np

from hypnoflow.io.clock import Clock
from hypnoflow.io.readers.annotated import continuous_signal
from hypnoflow.io.readers.extras import require
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal


def read(path: Path, settings: ReadSettings) -> Signal:
    require(path, "pymef")
    signal = continuous_signal(mne.io.read_raw_mef(path))
    session = import_module("pymef.mef_session").MefSession(str(path), "")
    _, lengths, _, starts_us = session.get_channel_toc(signal.channels[0])
    firsts, starts_s = np.cumsum(lengths) - lengths, (starts_us - starts_us[0]) / 1e6
    late_s = starts_s - firsts / signal.sfreq_hz
    blocks = np.r_[0, np.flatnonzero(np.abs(np.diff(late_s)) > 1 / signal.sfreq_hz) + 1]
    if len(blocks) == 1:
        return signal
    clock = Clock(firsts[blocks], starts_s[blocks], signal.data.n_times, signal.sfreq_hz)
    records = [event for event in signal.events if event.label != "BAD_ACQ_SKIP"]
    onsets_s = clock.place(np.array([event.onset_s for event in records]))
    signal.events = clock.joins + [
        event._replace(onset_s=float(at_s))
        for event, at_s in zip(records, onsets_s, strict=True)
        if at_s >= 0
    ]
    signal.notices.append(
        f"it pauses for {late_s[-1]:g} s in all, and events in as long a time before its end are not read"
    )
    return signal
