"""From a recording's header and events to its windows.

`hypnoflow check` and the spectrogram step both decide here, so they cannot disagree.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import ExcludedError, InputError, UnavailableError, listing
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.dsp.filters import USABLE_SHARE_OF_RATE, clean_limit_hz
from hypnoflow.io.events import Event
from hypnoflow.io.labels import find_channel
from hypnoflow.io.signal import Signal
from hypnoflow.io.text import parse_number
from hypnoflow.states.plan.settings import SpectrogramSettings
from hypnoflow.states.sliding_spectrum import frequency_bins

_MOST_WINDOWS = 10_000_000


@dataclass(frozen=True)
class SheetRow:
    """The cells of a recording's row that `states` uses."""

    start_s: float | None = None
    stop_s: float | None = None
    bads: tuple[str, ...] = ()
    events: Path | None = None
    dose: float | None = None
    covariate_files: dict[str, Path] = field(default_factory=dict)
    """By covariate, the file with its variable or table."""
    identity: dict[str, str] = field(default_factory=dict)
    """The subject, session, run and condition, if a covariate's table may need them."""
    clock_start: str | None = None
    """The time of day at which the file begins, if the sheet gives it."""


@dataclass(frozen=True)
class WindowPlan:
    """The channels, windows and frequencies of one recording's spectrogram."""

    channels: list[str]
    sfreq_hz: float
    """The rate after resampling. `length` and `step` count these samples."""
    length: int
    step: int
    bins: np.ndarray
    starts_s: np.ndarray


def span_of(signal: Signal, row: SheetRow) -> tuple[float, float]:
    """Return the span in seconds that a row takes of a continuous recording."""
    if signal.kind != "continuous":
        raise InputError("is cut into trials, and states needs a continuous recording")
    return signal.seconds_within(row.start_s, row.stop_s)


def events_of(
    signal: Signal, row: SheetRow, wanted: Collection[str] = (), notices: list[str] | None = None
) -> list[Event]:
    """Return the row's events: those of its table if it has one, or else the file's."""
    return signal.events_of(row.events, wanted, [] if notices is None else notices)


def ecg_of(signal: Signal, settings: SpectrogramSettings) -> str | None:
    """Return the channel that `ecg` names, or else the first of that type."""
    if settings.ecg:
        return find_channel(settings.ecg, signal.channels)
    return next(iter(signal.of_types(("ecg",))), None)


def dose_changes(
    events: list[Event], row: SheetRow, settings: SpectrogramSettings
) -> list[tuple[float, float]]:
    """Return the time of each change of dose, with the dose that holds from then."""
    if row.dose is not None:
        return [(row.start_s or 0, row.dose)]
    changes = []
    for event in events:
        if found := re.fullmatch(
            rf"{re.escape(settings.dose_event)}[\s:=_/]+(.+?)\s*%?", event.label, re.IGNORECASE
        ):
            if (dose := parse_number(found[1])) is None:
                raise InputError(f"the event '{event.label}' gives no dose as a plain number")
            changes.append((event.onset_s, dose))
    return changes


def doses_at(times_s: np.ndarray, changes: list[tuple[float, float]]) -> np.ndarray:
    """Return the dose at each time, or NaN before the first is known."""
    return np.array([np.nan, *(dose for _, dose in changes)])[
        np.searchsorted([onset_s for onset_s, _ in changes], times_s, "right")
    ]


def limit_windows(key: str, n_windows: float) -> None:
    if n_windows > _MOST_WINDOWS:
        raise InputError(f"states.{key}: gives {n_windows:,.0f} windows, and the limit is {_MOST_WINDOWS:,}")


def plan_windows(
    signal: Signal, row: SheetRow, settings: SpectrogramSettings, adapter: Adapter
) -> WindowPlan:
    """Decide a recording's channels, windows and frequencies."""
    (start_s, stop_s), recorded_hz = span_of(signal, row), signal.sfreq_hz
    sfreq_hz = adapter.resampled_hz(settings.resample, recorded_hz)
    top_hz = clean_limit_hz(sfreq_hz) if sfreq_hz < recorded_hz else sfreq_hz / 2
    if "frequencies" not in adapter.chosen:
        top_hz = min(top_hz, USABLE_SHARE_OF_RATE * sfreq_hz)
    try:
        band_hz = adapter.clip("frequencies", settings.frequencies, (0, top_hz), "Hz", "the signal")
    except UnavailableError as problem:
        raise ExcludedError(str(problem)) from None
    length, step = round(settings.window * sfreq_hz), max(round(settings.step * sfreq_hz), 1)
    if length <= 2 * (settings.tapers + 1):
        raise InputError(f"states.window: its {length} samples are too few for {settings.tapers} tapers")
    channels = _channels(signal, row, settings, adapter.notes)
    bins = frequency_bins(length, sfreq_hz, band_hz, settings.knee_hz, settings.n_frequencies)
    n_windows = (int((stop_s - start_s) * sfreq_hz + 1e-6) - length) // step + 1
    limit_windows("step", n_windows)
    if n_windows < 1:
        raise ExcludedError(
            f"it lasts {stop_s - start_s:.3g} s, which is less than one window of {settings.window:g} s"
        )
    return WindowPlan(
        channels, sfreq_hz, length, step, bins, start_s + np.arange(n_windows) * step / sfreq_hz
    )


def _channels(signal: Signal, row: SheetRow, settings: SpectrogramSettings, notes: Notes) -> list[str]:
    bads = signal.bad_channels(row.bads)
    others = [*bads, settings.ecg or "", *(one.channel or "" for one in settings.covariates.values())]
    left_out = {find_channel(name, signal.channels) for name in others}
    if not settings.channels:
        if channels := [name for name in signal.brain_channels if name not in left_out]:
            return channels
        if set(bads) & set(signal.brain_channels):
            raise ExcludedError(f"all its brain channels are marked as bad: {listing(bads)}")
        raise ExcludedError(f"it has no brain channel, only: {listing(signal.channels)}")
    channels = []
    for name in settings.channels:
        if (found := find_channel(name, signal.channels)) is None:
            raise ExcludedError(
                f"it has no channel '{name}' (states.channels), only: {listing(signal.channels)}"
            )
        channels.append(found)
    if not (good := [name for name in channels if name not in bads]):
        raise ExcludedError(f"all of states.channels are marked as bad in it: {listing(channels)}")
    for name in (one for one in channels if one in bads):
        notes.notice(f"channel '{name}' of states.channels is left out, as it is marked as bad")
    return good
