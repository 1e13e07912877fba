"""A signal from bare numbers, with the `read:` block for what they do not say."""

import re
from pathlib import Path

import mne
import numpy as np

from hypnoflow.core.errors import InputError
from hypnoflow.io.events import Event, marker_events
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings
from hypnoflow.io.signal import VOLTAGE_TYPES, Signal, channel_type, new_name

TIME_NAME = re.compile(r"t|times?(tamps?|_?stamps?)?([ _(\[]+(?P<unit>s|ms)[)\]]?)?", re.IGNORECASE)
MARKER_NAME = re.compile(r"(markers?|trig(gers?)?|events?|stim(ulus)?|ttl|status)[ _]?\d*", re.IGNORECASE)
# A step of 0.02 is 50 Hz in seconds and 50 kHz in milliseconds; recordings lie between the two.
_SMALLEST_STEP_MS = 0.02
_RATE_TOLERANCE = 1e-3


def to_signal(
    path: Path,
    values: np.ndarray,
    names: list[str],
    settings: ReadSettings,
    *,
    times: tuple[str, np.ndarray] | None,
    markers: np.ndarray | None,
    stated_hz: float | None = None,
) -> Signal:
    """`values` is [trials ×] channels × times; `times` is a time axis with its name."""
    notices: list[str] = []
    times_s = None if times is None else _in_seconds(path, *times, settings, notices)
    sfreq_hz = sampling_rate(path, times_s, stated_hz, settings)
    # Typed here already, since only voltages take the unit.
    types = [channel_type(new_name(name, settings), "eeg", settings, notices) for name in names]
    if settings.unit is None:
        notices.append("the file names no unit, so µV is assumed; read.unit says otherwise")
    scale = np.where(np.isin(types, VOLTAGE_TYPES), VOLTS_PER_UNIT[settings.unit or "uV"], 1)
    values = values * scale[:, np.newaxis]
    info = mne.create_info(names, sfreq_hz, types)

    tmin_s = settings.tmin
    if tmin_s is None and times_s is not None and times_s[0] < 0 and markers is None:
        tmin_s = float(times_s[0])
    if values.ndim == 2 and tmin_s is None:
        events = [] if markers is None else marker_events(markers, sfreq_hz)
        return Signal("continuous", mne.io.RawArray(values, info), events, notices, stored_unit=None)
    if tmin_s is None:
        raise InputError(f"{path}: holds epochs, but not the time of their first sample; set read.tmin")
    if values.ndim == 2:
        return Signal("average", mne.EvokedArray(values, info, tmin=tmin_s), [], notices, stored_unit=None)
    events = [Event(float(index), 0.0, "epoch") for index in range(len(values))]
    return Signal("epochs", mne.EpochsArray(values, info, tmin=tmin_s), events, notices, stored_unit=None)


def _in_seconds(
    path: Path, name: str, times: np.ndarray, settings: ReadSettings, notices: list[str]
) -> np.ndarray:
    if len(times) < 2 or not np.isfinite(times).all() or times[-1] <= times[0]:
        raise InputError(f"{path}: '{name}' does not rise like a time axis")
    named = TIME_NAME.fullmatch(name)
    unit = settings.time_unit or (named and named["unit"])
    if not unit:
        step = (times[-1] - times[0]) / (len(times) - 1)
        unit = "ms" if step >= _SMALLEST_STEP_MS else "s"
        notices.append(f"'{name}' is taken to be in {unit}, by its step; read.time_unit says otherwise")
    return times / 1000 if unit.casefold() == "ms" else times


def sampling_rate(
    path: Path, times_s: np.ndarray | None, stated_hz: float | None, settings: ReadSettings
) -> float:
    if stated_hz is None and times_s is not None:
        even = np.linspace(times_s[0], times_s[-1], len(times_s))
        step_s = even[1] - even[0]
        if np.abs(times_s - even).max() < step_s / 2:
            # Rounded time stamps blur the rate; take the whole number if it fits them as well.
            stated_hz = float(1 / step_s)
            if abs(round(stated_hz) / stated_hz - 1) * len(times_s) < 0.25:
                stated_hz = float(round(stated_hz))
        elif settings.sfreq is None:
            raise InputError(f"{path}: its times are not evenly spaced; set read.sfreq if the samples are")
    if stated_hz and settings.sfreq and abs(settings.sfreq / stated_hz - 1) > _RATE_TOLERANCE:
        raise InputError(f"{path}: is sampled at {stated_hz:g} Hz, but read.sfreq is {settings.sfreq:g}")
    sfreq_hz = settings.sfreq or stated_hz
    if not sfreq_hz:
        raise InputError(f"{path}: states no sampling rate; set read.sfreq")
    return sfreq_hz
