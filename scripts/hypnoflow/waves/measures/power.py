"""From electrophysiology to the slow course of its power in each band."""

import logging
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import ExcludedError, InputError, listing
from hypnoflow.core.notes import Adapter
from hypnoflow.dsp import channels, filters
from hypnoflow.dsp.filters import USABLE_SHARE_OF_RATE
from hypnoflow.dsp.multitaper import spectrogram
from hypnoflow.io.events import Event, clear_of_bad_spans, label_counts
from hypnoflow.io.positions import Positions
from hypnoflow.io.signal import Signal, find_channel
from hypnoflow.io.text import find_name
from hypnoflow.waves.band_power import band_courses, window_sums
from hypnoflow.waves.measures.signals import Signals, require_length, require_positions, standardise_power
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import RAW_BAND, PowerSettings, SignalSettings
from hypnoflow.waves.plan.sources import Source

_SAMPLES_READ_AT_ONCE = 20_000_000
log = logging.getLogger(__name__)


def electrodes_of(signal: Signal, path: object) -> Positions:
    """Return the names and places of a recording's brain channels."""
    if signal.kind != "continuous":
        raise InputError("is cut into trials, and waves needs a continuous recording", place=path)
    places = {channel["ch_name"]: 1000 * channel["loc"][:3] for channel in signal.data.info["chs"]}
    points_mm = np.array([places[name] for name in signal.brain_channels]).reshape(-1, 3)
    return Positions.named("electrodes", signal.brain_channels, points_mm if points_mm.any() else None)


def plan_power(
    signal: Signal, source: Source, settings: PowerSettings, adapter: Adapter
) -> tuple[slice, list[Event], dict[str, tuple[float, float]]]:
    """Return the samples that a row takes, its events, and the bands that its rate supports."""
    events = signal.events_of(source.events, list(settings.periods.values()), adapter.notes.notices)
    start_s, stop_s = source.start_s, source.stop_s
    period = find_name(source.condition, settings.periods)
    if period and start_s is None and stop_s is None:
        spans = [event for event in events if event.label == settings.periods[period] and event.duration_s]
        if not spans:
            raise ExcludedError(
                f"it has no period '{settings.periods[period]}'; its events are: {label_counts(events)}"
            )
        if len(spans) > 1:
            raise InputError(
                f"has {len(spans)} periods '{spans[0].label}'; give each a row with its start and stop"
            )
        start_s, stop_s = spans[0].onset_s, spans[0].onset_s + spans[0].duration_s
    n_samples = int(signal.data.n_times)
    first = round(max(start_s or 0, 0) * signal.sfreq_hz)
    last = n_samples if stop_s is None else min(round(stop_s * signal.sfreq_hz), n_samples)
    require_length(max(last - first, 0) / signal.sfreq_hz - settings.spectrogram.window, settings)
    signal.bad_channels(source.bads)  # refuses a name that is no channel
    bands = {}
    for name, band_hz in settings.bands.items():
        with adapter.notes.attempt(f"band {name}"):
            bands[name] = adapter.clip(
                f"bands.{name}", band_hz, (0, USABLE_SHARE_OF_RATE * signal.sfreq_hz), "Hz", "the signal"
            )
    if settings.main_band not in (*bands, RAW_BAND):
        raise ExcludedError(f"at {signal.sfreq_hz:g} Hz it does not hold the main band, {settings.main_band}")
    return slice(first, last), events, bands


def power_signals(
    signal: Signal, source: Source, layout_folder: Path, settings: SignalSettings, adapter: Adapter
) -> Signals:
    """Return the course of each band's power at each electrode, filtered and z-scored."""
    return standardise_power(
        band_powers(signal, source, layout_folder, settings, adapter), layout_folder, settings
    )


def band_powers(
    signal: Signal, source: Source, layout_folder: Path, settings: PowerSettings, adapter: Adapter
) -> Signals:
    """Return the course of each band's power at each electrode, before it is filtered."""
    layout = Layout.load(layout_folder)
    samples, events, bands = plan_power(signal, source, settings, adapter)
    listed = signal.bad_channels(source.bads)
    names = [find_channel(name, signal.brain_channels) for name in layout.positions.names[layout.cortex]]
    unlisted = [name for name in names if name and name not in listed]
    good = _reject_channels(signal, unlisted, samples, settings, adapter)
    valid = np.array([name in good for name in names])
    require_positions(valid, settings, adapter)
    common = sum(_traces_uv(signal, good, samples)) / len(good) if settings.reference else 0

    options, top_hz = settings.spectrogram, max((high_hz for _, high_hz in bands.values()), default=1)
    line_hz = settings.line_hz
    hums_hz = np.arange(line_hz, min(top_hz + 10, signal.sfreq_hz / 2), line_hz) if line_hz else ()
    courses: dict[str, list[np.ndarray]] = {band: [] for band in (*bands, RAW_BAND)}
    for name, recorded in zip(good, _traces_uv(signal, good, samples), strict=True):
        log.info("spectrogram of %s", name)
        trace = recorded - common
        for hum_hz in hums_hz:
            trace = filters.notch(trace, signal.sfreq_hz, hum_hz, settings.notch_width_hz)
        times_s, frequencies_hz, power = spectrogram(
            (trace - trace.mean()).astype(np.float32),
            signal.sfreq_hz,
            window_s=options.window,
            step_s=options.step,
            time_bandwidth=options.time_bandwidth,
            n_tapers=options.n_tapers,
            band_hz=(0, top_hz),
        )
        in_file_s = times_s + samples.start / signal.sfreq_hz
        is_clear = clear_of_bad_spans(events, in_file_s - options.window / 2, in_file_s + options.window / 2)
        if is_clear.sum() < 3:
            raise ExcludedError("bad spans cover it")
        for band, course in band_courses(frequencies_hz, power, bands, is_clear).items():
            courses[band].append(course)
        # Without the average reference, which would take away the global signal that segments are cut from.
        courses[RAW_BAND].append(window_sums(recorded, signal.sfreq_hz, times_s, options.window))

    found = {}
    for band, rows in courses.items():
        if rows:
            found[band] = np.zeros((len(valid), len(in_file_s)), dtype=np.float32)
            found[band][valid] = rows
    return Signals(found, np.zeros((0, len(in_file_s)), dtype=np.float32), valid, in_file_s, is_clear)


def _traces_uv(signal: Signal, names: list[str], samples: slice) -> Iterator[np.ndarray]:
    at_once = max(1, _SAMPLES_READ_AT_ONCE // (samples.stop - samples.start))
    for first in range(0, len(names), at_once):
        yield from 1e6 * signal.data.get_data(names[first : first + at_once], samples.start, samples.stop)


def _reject_channels(
    signal: Signal, names: list[str], samples: slice, settings: PowerSettings, adapter: Adapter
) -> list[str]:
    spread = np.nan_to_num([trace.std() for trace in _traces_uv(signal, names, samples)])
    good = ~channels.flat_channels(spread) if names else np.zeros(0, dtype=bool)
    if settings.noisy_z and good.any():
        good[good] = ~channels.noisy_channels(spread[good], settings.noisy_z)
    if not good.all():
        adapter.notes.notice(
            f"channels dropped as flat, noisy or having gaps: {listing(np.array(names)[~good])}"
        )
    return [name for name, is_good in zip(names, good, strict=True) if is_good]
