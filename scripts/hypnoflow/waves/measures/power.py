"""From electrophysiology to the slow course of its power in each band."""

import logging
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import ExcludedError, InputError, listing_with_causes
from hypnoflow.core.notes import Adapter, span
from hypnoflow.core.notices import Concern
from hypnoflow.dsp import channels, filters
from hypnoflow.dsp.censoring import stretches
from hypnoflow.dsp.dropouts import flat_samples
from hypnoflow.dsp.filters import USABLE_SHARE_OF_RATE
from hypnoflow.dsp.multitaper import spectrogram
from hypnoflow.io.channel_reads import each_channel
from hypnoflow.io.events import Event, clear_of_bad_spans, label_counts
from hypnoflow.io.labels import find_channel
from hypnoflow.io.positions import Positions
from hypnoflow.io.signal import Signal
from hypnoflow.io.text import find_name
from hypnoflow.waves.band_power import band_courses, window_sums
from hypnoflow.waves.measures.signals import Signals, require_length, require_positions, standardise_power
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import RAW_BAND, PowerSettings, SignalSettings
from hypnoflow.waves.plan.sources import Source

_SHORTEST_DROPOUT_S = 1
# A channel may clip now and then without being dead.
_MOST_STILL_SHARE = 0.01
log = logging.getLogger(__name__)


def electrodes_of(signal: Signal, path: object) -> Positions:
    """Return the names and places of a recording's brain channels."""
    if signal.kind != "continuous":
        raise InputError("is cut into trials, and waves needs a continuous recording", place=path)
    from hypnoflow.io.electrodes import measured_points_m  # MNE would cost a check of images a second

    names = signal.brain_channels
    return Positions.named("electrodes", names, 1000 * measured_points_m(signal, names))


def plan_power(
    signal: Signal, source: Source, settings: PowerSettings, adapter: Adapter
) -> tuple[slice, list[Event], dict[str, tuple[float, float]]]:
    """Return the samples that a row takes, its events, and the bands that its rate and filters leave."""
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
            sampled_hz = adapter.clip(
                f"bands.{name}", band_hz, (0, USABLE_SHARE_OF_RATE * signal.sfreq_hz), "Hz", "the signal"
            )
            bands[name] = adapter.within_filters(f"bands.{name}", sampled_hz, signal.passband_hz)
    if not _holds_raw_band(signal, settings):
        reason = f"the recording's high-pass at {signal.passband_hz[0]:g} Hz has removed it (read.passband)"
        adapter.notes.unavailable[f"band {RAW_BAND}"] = reason
        adapter.notes.notice(f"the band {RAW_BAND} is n/a: {reason}")
    if settings.main_band not in (*bands, *[RAW_BAND] * _holds_raw_band(signal, settings)):
        raise ExcludedError(
            f"at {signal.sfreq_hz:g} Hz it does not hold the main band, {settings.main_band}, but only "
            f"{span(signal.passband_hz, 'Hz')}; see waves.main_band"
        )
    return slice(first, last), events, bands


def _holds_raw_band(signal: Signal, settings: PowerSettings) -> bool:
    return signal.passband_hz[0] < (settings.bandpass or settings.segment_band)[1]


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
    listed = dict.fromkeys(signal.bad_channels(source.bads), "marked bad")
    unlisted, _ = valid_electrodes(signal, layout, listed, settings, adapter)
    faults, pauses = _find_faults(signal, unlisted, samples, settings, adapter)
    good, valid = valid_electrodes(signal, layout, listed | faults, settings, adapter)
    events = [*events, *pauses]
    common = sum(_bridged_traces_uv(signal, good, samples)) / len(good) if settings.reference else 0

    options, top_hz = settings.spectrogram, max((high_hz for _, high_hz in bands.values()), default=1)
    line_hz = settings.line_hz
    hums_hz = np.arange(line_hz, min(top_hz + 10, signal.sfreq_hz / 2), line_hz) if line_hz else ()
    courses: dict[str, list[np.ndarray]] = {band: [] for band in (*bands, RAW_BAND)}
    for name, recorded in zip(good, _bridged_traces_uv(signal, good, samples), strict=True):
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
        if _holds_raw_band(signal, settings):
            courses[RAW_BAND].append(window_sums(recorded, signal.sfreq_hz, times_s, options.window))

    found = {}
    for band, rows in courses.items():
        if rows:
            found[band] = np.zeros((len(valid), len(in_file_s)), dtype=np.float32)
            found[band][valid] = rows
    return Signals(found, np.zeros((0, len(in_file_s)), dtype=np.float32), valid, in_file_s, is_clear)


def valid_electrodes(
    signal: Signal, layout: Layout, faults: dict[str, str], settings: PowerSettings, adapter: Adapter
) -> tuple[list[str], np.ndarray]:
    """Return the layout's channels that have no fault, and their mask. Exclude a run that has too few."""
    wanted = layout.positions.names[layout.cortex]
    names = [find_channel(name, signal.brain_channels) for name in wanted]
    causes = {
        name or str(in_layout): faults[name] if name else "not recorded"
        for in_layout, name in zip(wanted, names, strict=True)
        if not name or name in faults
    }
    valid = np.array([bool(name) and name not in faults for name in names])
    require_positions(valid, settings, adapter, causes)
    return [name for name in names if name and name not in faults], valid


def _traces_uv(signal: Signal, names: list[str], samples: slice) -> Iterator[np.ndarray]:
    return (1e6 * trace for trace in each_channel(signal, names, samples))


def _bridged_traces_uv(signal: Signal, names: list[str], samples: slice) -> Iterator[np.ndarray]:
    for trace in _traces_uv(signal, names, samples):
        channels.interpolate_missing(trace)
        yield trace


def _find_faults(
    signal: Signal, names: list[str], samples: slice, settings: PowerSettings, adapter: Adapter
) -> tuple[dict[str, str], list[Event]]:
    """Return the fault of each channel that is left out, and a bad span wherever most others drop out."""
    shortest = max(2, round(_SHORTEST_DROPOUT_S * signal.sfreq_hz))
    n_out, spreads, interrupted = np.zeros(samples.stop - samples.start, dtype=np.int16), {}, []
    for name, trace in zip(names, _traces_uv(signal, names, samples), strict=True):
        is_out = flat_samples(trace, shortest)
        if not is_out[1:].all():
            spreads[name] = trace[~is_out].std()
            n_out += is_out
            interrupted += [name] if is_out.any() else []
    is_paused = n_out > len(spreads) / 2
    faults = {name: "flat or missing" for name in names if name not in spreads}
    for name, trace in zip(interrupted, _traces_uv(signal, interrupted, samples), strict=True):
        if not np.isfinite(trace[~is_paused]).all():
            faults[name] = "has gaps"
        elif np.sum(flat_samples(trace, shortest) & ~is_paused) > _MOST_STILL_SHARE * len(trace):
            faults[name] = "drops out"
    faults |= _faults_of_size({name: one for name, one in spreads.items() if name not in faults}, settings)
    if faults:
        adapter.notes.notice(f"channels dropped: {listing_with_causes(faults)}")
    if lost_s := is_paused.sum() / signal.sfreq_hz:
        adapter.notes.flag(Concern.DROPOUT, f"{lost_s:.3g} s are left out, as most channels drop out in them")
    edges_s = (stretches(is_paused) + samples.start) / signal.sfreq_hz
    return faults, [Event(first, last - first, "bad_dropout") for first, last in edges_s.tolist()]


def _faults_of_size(spreads: dict[str, float], settings: PowerSettings) -> dict[str, str]:
    if not spreads:
        return {}
    spread = np.array(list(spreads.values()))
    is_flat = channels.flat_channels(spread)
    is_noisy = np.zeros_like(is_flat)
    if settings.noisy_z and not is_flat.all():
        is_noisy[~is_flat] = channels.noisy_channels(spread[~is_flat], settings.noisy_z)
    faults = np.select([is_flat, is_noisy], ["flat", "noisy, by waves.noisy_z"], "").tolist()
    return {name: fault for name, fault in zip(spreads, faults, strict=True) if fault}
