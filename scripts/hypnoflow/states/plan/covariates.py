"""A recording's covariates, as far as they are known without its samples.

`hypnoflow check` and the spectrogram step both read them here, so they cannot disagree.
"""

import numpy as np

from hypnoflow.core.errors import InputError, UnavailableError, suggestion
from hypnoflow.core.notes import Notes, span
from hypnoflow.io.covariates import read_course, read_variable
from hypnoflow.io.labels import find_channel
from hypnoflow.io.signal import VOLTAGE_TYPES, Signal
from hypnoflow.io.text import MISSING
from hypnoflow.io.timed_rows import CLOCK_START, Timing
from hypnoflow.io.wall_clock import Stamp, parse_stamp
from hypnoflow.states.held_values import held_codes, held_means, usual_stops_s
from hypnoflow.states.plan.covariate_settings import Covariate
from hypnoflow.states.plan.windows import SheetRow, WindowPlan

# A wrong step or unit of time shows as a covariate that is much shorter or longer than its recording.
_LEAST_COVERED = 0.8
_MOST_BEYOND = 2.0


def covariate_channel(signal: Signal, name: str, notes: Notes) -> tuple[str, float]:
    """Return a covariate's channel as the recording spells it, and the factor for its samples."""
    channel = find_channel(name, signal.channels)
    if find_channel(name, signal.cleaned_from) and (channel is None or channel in signal.brain_channels):
        raise InputError(
            f"channel {name} holds a covariate but is cleaned as EEG; set read.types: {{{name}: misc}}"
        )
    if channel is None:
        raise UnavailableError(f"there is no channel '{name}'; {suggestion(name, signal.channels)}")
    if channel not in signal.of_types(VOLTAGE_TYPES):
        return channel, signal.stored_as.get(channel, (1.0, 0.0))[0]
    notes.notice(
        f"channel {channel} is read as a voltage, so its covariate is in µV; "
        f"read.types: {{{channel}: misc}} takes it as no voltage"
    )
    return channel, 1e6


def valid_values(values: np.ndarray, covariate: Covariate) -> np.ndarray:
    """Return the values with NaN in place of those that are missing or out of range."""
    low, high = covariate.valid or (-np.inf, np.inf)
    slack = 1e-6 * np.abs(np.nan_to_num(values, posinf=0, neginf=0))  # files round to single precision
    is_valid = np.isfinite(values) & (values + slack >= low) & (values - slack <= high)
    for code in covariate.missing or ():
        is_valid &= np.abs(values - code) > slack
    return np.where(is_valid, values, np.nan)


def timing_of(signal: Signal, row: SheetRow, elapsed: bool | None, notes: Notes) -> Timing:
    """Return what places a table's clock times in a recording. The sheet's start replaces the header's."""
    start = Stamp.of(signal.started) if signal.started else None
    if row.clock_start and row.clock_start != MISSING and not (start := parse_stamp(row.clock_start)):
        raise InputError(f"the sheet's {CLOCK_START} '{row.clock_start}' is no time; write it like 08:30:05")
    is_spliced = any(event.is_bad and not event.duration_s for event in signal.events)
    return Timing(start, signal.data.n_times / signal.sfreq_hz, elapsed, notes.notices, is_spliced)


def in_windows(
    name: str,
    covariate: Covariate,
    times_s: np.ndarray,
    stops_s: np.ndarray,
    values: np.ndarray,
    starts_s: np.ndarray,
    window_s: float,
) -> np.ndarray:
    """Return each window's mean of the valid values or, if they are codes, the one that holds throughout."""
    held = held_codes if covariate.is_coded(name) else held_means
    return held(times_s, stops_s, valid_values(values, covariate), starts_s, window_s)


def listed_means(
    name: str,
    covariate: Covariate,
    row: SheetRow,
    plan: WindowPlan,
    notes: Notes,
    timing: Timing | None = None,
) -> np.ndarray:
    """Return the value in each window of a covariate that stands in a variable or a table."""
    if (file := row.covariate_files.get(name)) is None:
        raise UnavailableError("the sheet's cell that names its table is empty")
    if covariate.variable and covariate.step:
        values = read_variable(file, covariate.variable)
        times_s = covariate.step * np.arange(len(values))
        stops_s = covariate.step * np.arange(1, len(values) + 1)
    else:
        course = read_course(file, covariate.time_column, covariate.column or name, row.identity, timing)
        times_s, stops_s, values = _readings(*course, covariate.lasts)
    if not len(values):
        raise UnavailableError(f"{file.name} has no value of it")
    window_s, times_s = plan.length / plan.sfreq_hz, times_s - covariate.delay
    end_s = plan.starts_s[-1] + window_s
    stops_s = np.minimum(stops_s - covariate.delay, max(times_s[-1], end_s))
    means = in_windows(name, covariate, times_s, stops_s, values, plan.starts_s, window_s)
    extent = f"it runs from {span((times_s[0], stops_s[-1]), 's')}"
    extent += f", and the recording from {span((plan.starts_s[0], end_s), 's')}"
    if np.isnan(means).all():
        raise UnavailableError(f"it has no valid value in any window; {extent}")
    is_too_long = row.stop_s is None and times_s[-1] > _MOST_BEYOND * end_s
    if (share := np.isfinite(means).mean()) < _LEAST_COVERED or is_too_long:
        notes.notice(f"states.covariates.{name} is known in {share:.0%} of the windows; {extent}")
    return means


def _readings(
    times_s: np.ndarray, values: np.ndarray, lasts_s: float | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the start, stop and value of a table's filled cells. Empty ones may be other columns' rows."""
    filled = np.flatnonzero(np.isfinite(values))
    if not len(filled):
        return times_s[filled], times_s[filled], values[filled]
    stops_s = usual_stops_s(times_s[filled], lasts_s)
    if lasts_s is None:
        last_s = np.median(np.diff(times_s)) if len(times_s) > 1 else np.inf
        next_rows_s = np.r_[times_s[1:], times_s[-1] + last_s][filled]
        stops_s = np.maximum(stops_s, next_rows_s) if len(filled) > 1 else next_rows_s
    return times_s[filled], stops_s, values[filled]
