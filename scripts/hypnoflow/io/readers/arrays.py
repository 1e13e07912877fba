"""A signal from bare numbers, with the `read:` block for what they do not say."""

import re
from functools import partial
from pathlib import Path

import mne
import numpy as np

from hypnoflow.core.errors import InputError, listing
from hypnoflow.io.clock import Clock, joins_of
from hypnoflow.io.events import Event, marker_events
from hypnoflow.io.readers.on_demand import OnDemandRaw
from hypnoflow.io.readers.spool import Spool
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings, is_other_unit
from hypnoflow.io.signal import BRAIN_TYPES, VOLTAGE_TYPES, Signal, channel_types, new_name
from hypnoflow.io.triggers import analogue_notice, is_analogue

TIME_NAME = re.compile(
    r"t|times?(tamps?|[ _]?stamps?)?([ _(\[/]+((?P<unit>s|ms)(ecs?|econds)?|(?P<milli>milliseconds))[)\]]?)?",
    re.IGNORECASE,
)
CLOCK = "the clock"
"""The name of a time axis that was read from dates or times of day, and so is in seconds."""
MARKER_NAME = re.compile(
    r"(markers?|trig(gers?)?|events?|stim(ulus)?|ttl|status)[ _]?(\d*|channel)", re.IGNORECASE
)
# A step of 0.02 is 50 Hz in seconds and 50 kHz in milliseconds; recordings lie between the two.
_SMALLEST_STEP_MS = 0.02
_RATE_TOLERANCE = 1e-3


def to_signal(
    path: Path,
    values: np.ndarray | Spool,
    names: list[str],
    settings: ReadSettings,
    *,
    times: tuple[str, np.ndarray] | None,
    markers: np.ndarray | None,
    stated_hz: float | None = None,
    units: list[str] | None = None,
    types: list[str] | None = None,
) -> Signal:
    """Return the numbers as a continuous recording, as epochs, or as an average.

    `values` is [trials ×] channels × times, `times` is a time axis with its name, and `units` and `types`
    hold what the file says of each channel.
    """
    notices: list[str] = []
    times_s = None if times is None else _in_seconds(path, *times, settings, notices)
    clock = clock_of(path, times_s, stated_hz, settings)
    units = units or [""] * len(names)
    # Typed here already, since only voltages take the unit.
    stated = [
        "misc" if is_other_unit(unit) else kind
        for kind, unit in zip(types or ["eeg"] * len(names), units, strict=True)
    ]
    types = channel_types([new_name(name, settings) for name in names], stated, settings, notices)
    is_voltage, is_brain = np.isin(types, VOLTAGE_TYPES), np.isin(types, BRAIN_TYPES)
    if settings.unit is None and not set(np.array(units)[is_voltage]) <= set(VOLTS_PER_UNIT):
        notices.append("the file names no unit, so µV is assumed; set read.unit if that is wrong")
    units = [settings.unit or (unit if unit in VOLTS_PER_UNIT else "uV") for unit in units]
    scale = np.where(is_voltage, [VOLTS_PER_UNIT[unit] for unit in units], 1)[:, np.newaxis]
    info = mne.create_info(names, clock.sfreq_hz, types)
    signal = partial(
        Signal, notices=notices, stored_unit=None, unit=listing(sorted(set(np.array(units)[is_brain])))
    )

    tmin_s = settings.tmin
    if tmin_s is None and times_s is not None and times_s[0] < 0 and markers is None:
        tmin_s = float(times_s[0])
    if len(values.shape) == 2 and tmin_s is None:
        raw = OnDemandRaw(
            info, values.shape[1], lambda rows, start, stop: values[:, start:stop][rows] * scale[rows]
        )
        if markers is not None and is_analogue(markers, clock.sfreq_hz):
            notices.append(analogue_notice("the marker column"))
            markers = None
        events = [] if markers is None else marker_events(markers, clock.sfreq_hz)
        return signal("continuous", raw, [*clock.joins, *events])
    if tmin_s is None:
        raise InputError("holds epochs, but not the time of their first sample; set read.tmin", place=path)
    if clock.joins:
        raise InputError("its times jump, so it is no single trial or average", place=path)
    if len(values.shape) == 2:
        if settings.axes is None:
            notices.append(
                f"it is taken as an average of {len(names)} channels, as it has a time before the stimulus; "
                "if they are trials, set read.axes"
            )
        return signal("average", mne.EvokedArray(values[:, :] * scale, info, tmin=tmin_s))
    events = [Event(float(index), 0.0, "epoch") for index in range(values.shape[0])]
    return signal("epochs", mne.EpochsArray(values[:, :] * scale, info, tmin=tmin_s), events)


def _in_seconds(
    path: Path, name: str, times: np.ndarray, settings: ReadSettings, notices: list[str]
) -> np.ndarray:
    if not np.isfinite(times).all():
        raise InputError(f"'{name}' has no value at sample {np.isfinite(times).argmin() + 1}", place=path)
    step = (np.median(np.diff(times)) or (times[-1] - times[0]) / (len(times) - 1)) if len(times) > 1 else 0
    if step <= 0:
        raise InputError(f"'{name}' does not rise like a time axis", place=path)
    named = TIME_NAME.fullmatch(name)
    unit = (
        "s"
        if name == CLOCK
        else settings.time_unit or (named and (named["unit"] or (named["milli"] and "ms")))
    )
    if not unit:
        unit = "ms" if step >= _SMALLEST_STEP_MS else "s"
        notices.append(f"'{name}' is taken to be in {unit}, by its step; set read.time_unit if that is wrong")
    return times / 1000 if unit.casefold() == "ms" else times


def clock_of(
    path: Path, times_s: np.ndarray | None, stated_hz: float | None, settings: ReadSettings
) -> Clock:
    """Return the rate of a recording, and the stretches between the jumps of its time axis."""
    if times_s is None:
        return Clock(np.zeros(1, int), np.zeros(1), 0, sampling_rate(path, None, stated_hz, settings))
    joins, closed_s = joins_of(times_s)
    firsts = np.r_[0, joins]
    return Clock(firsts, times_s[firsts], len(times_s), sampling_rate(path, closed_s, stated_hz, settings))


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
            raise InputError(
                f"its times are not evenly spaced; if the sampling rate was steady (it averages "
                f"{1 / step_s:.4g} Hz), give it as read.sfreq",
                place=path,
            )
    if stated_hz and settings.sfreq and abs(settings.sfreq / stated_hz - 1) > _RATE_TOLERANCE:
        raise InputError(f"is sampled at {stated_hz:g} Hz, but read.sfreq is {settings.sfreq:g}", place=path)
    sfreq_hz = settings.sfreq or stated_hz
    if not sfreq_hz:
        raise InputError("states no sampling rate; set read.sfreq", place=path)
    return sfreq_hz
