"""Step: one recording to its spectrogram and its rate of breathing. Some minutes are in memory at a time."""

import json
import logging
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.errors import ExcludedError, UnavailableError
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.dsp import filters
from hypnoflow.dsp.channels import bridge_missing
from hypnoflow.io.events import Event, clear_of_bad_spans
from hypnoflow.io.ingested import load_signal
from hypnoflow.io.signal import Signal, find_channel
from hypnoflow.io.tables import write_table
from hypnoflow.io.text import same_name
from hypnoflow.states import artifacts
from hypnoflow.states.measures import record
from hypnoflow.states.plan.settings import SpectrogramSettings
from hypnoflow.states.plan.windows import (
    SheetRow,
    WindowPlan,
    dose_changes,
    doses_at,
    events_of,
    plan_windows,
    span_of,
)
from hypnoflow.states.respiration import breathing_hz
from hypnoflow.states.sliding_spectrum import SlidingSpectrum

_CHUNK_S, _MOST_SAMPLES = 600, 6_000_000
_MARGIN_S = 2
_SHOWN_TRANSITION_S = 15
log = logging.getLogger(__name__)


def run(
    *, ingested: Path, row: SheetRow, settings: SpectrogramSettings, chosen: frozenset[str], folder: Path
) -> None:
    folder.mkdir()
    signal = load_signal(ingested)
    # Only shares of power are used, so the unit cannot matter.
    notes = Notes([text for text in signal.notices if "read.unit" not in text])
    events, span_s = events_of(signal, row), span_of(signal, row)
    changes = dose_changes(events, row, settings)
    with notes.attempt("respiration"):
        breathing = _breathing(signal, events, span_s, settings)
        write_table(
            breathing.assign(dose=doses_at(breathing["time_s"], changes)), folder / record.BREATHING_FILE
        )
    try:
        plan = plan_windows(signal, row, settings, Adapter("states", chosen, notes))
        transform = SlidingSpectrum(
            plan.length, plan.step, plan.sfreq_hz, (settings.tapers + 1) / 2, settings.tapers, plan.bins
        )
        faults = _write_power(folder / record.POWER_FILE, signal, plan, transform, span_s, settings)
        window_s, step_s = plan.length / plan.sfreq_hz, plan.step / plan.sfreq_hz
        faults[~clear_of_bad_spans(events, plan.starts_s, plan.starts_s + window_s)] = "bad span"
        if (faults != "").all():
            raise ExcludedError("every window has a dropout, clipping or a bad span")
        times_s = plan.starts_s + window_s / 2
        windows = pd.DataFrame({"time_s": times_s, "dose": doses_at(times_s, changes), "left_out": faults})
        write_table(windows, folder / record.WINDOWS_FILE)
        waking = [one.onset_s for one in events if same_name(one.label) == same_name(settings.awake_event)]
        about = {
            "channels": plan.channels,
            "frequencies_hz": transform.frequencies_hz.tolist(),
            "window_s": window_s,
            "step_s": step_s,
        }
        about |= {
            "awake_s": [time_s for time_s in waking if span_s[0] <= time_s <= span_s[1]],
            "dose_changes": changes,
        }
        (folder / record.ABOUT_FILE).write_text(json.dumps(about), encoding="utf-8")
        _save_transition(folder, signal, plan, faults == "")
    except ExcludedError as reason:
        notes.exclusion = str(reason)
    notes.save(folder)


def _chunks(signal: Signal, n_windows: int, step_s: float) -> Iterator[slice]:
    at_once = max(1, int(min(_CHUNK_S, _MOST_SAMPLES / signal.sfreq_hz) / step_s))
    return (slice(first, first + at_once) for first in range(0, n_windows, at_once))


def _read(signal: Signal, channel: str, start_s: float, stop_s: float) -> np.ndarray:
    return np.asarray(
        signal.data.get_data([channel], round(start_s * signal.sfreq_hz), round(stop_s * signal.sfreq_hz))[0]
    )


def _write_power(
    file: Path,
    signal: Signal,
    plan: WindowPlan,
    transform: SlidingSpectrum,
    span_s: tuple[float, float],
    settings: SpectrogramSettings,
) -> np.ndarray:
    """Returns each window's fault, or empty text."""
    recorded_hz, window_s = signal.sfreq_hz, plan.length / plan.sfreq_hz
    faults = np.full(len(plan.starts_s), "", dtype=object)
    rails = {name: _rails(signal, name, span_s) for name in plan.channels} if settings.artifacts else {}
    with file.open("wb") as output:
        for rows in _chunks(signal, len(faults), plan.step / plan.sfreq_hz):
            starts_s = plan.starts_s[rows]
            log.info("windows from %.0f s of %.0f", starts_s[0], span_s[1])
            from_s = round(max(starts_s[0] - _MARGIN_S, span_s[0]) * recorded_hz) / recorded_hz
            firsts, length = (
                np.rint((starts_s - from_s) * recorded_hz).astype(int),
                round(window_s * recorded_hz),
            )
            steps = np.arange((len(starts_s) - 1) * plan.step + plan.length)
            power = []
            for name in plan.channels:
                trace = _read(signal, name, from_s, min(starts_s[-1] + window_s + _MARGIN_S, span_s[1]))
                if limits := settings.artifacts:
                    clipped = artifacts.shares_of_windows(
                        artifacts.clipped_samples(trace, rails[name]), firsts, length
                    )
                    faults[rows][clipped > limits.clipped_share] = "clipped"
                flat = artifacts.flat_samples(trace, round(limits.flat * recorded_hz) if limits else length)
                faults[rows][artifacts.shares_of_windows(flat, firsts, length) > 0] = "dropout"
                bridge_missing(trace)
                if plan.sfreq_hz < recorded_hz:
                    trace = filters.anti_alias(trace, recorded_hz, plan.sfreq_hz)
                positions = (starts_s[0] - from_s + steps / plan.sfreq_hz) * recorded_hz
                power.append(transform(1e6 * filters.sample_at(trace, np.minimum(positions, len(trace) - 1))))
            (10 * np.log10(np.maximum(np.stack(power, axis=1), 1e-30))).astype(np.float32).tofile(output)
    return faults


def _rails(signal: Signal, channel: str, span_s: tuple[float, float]) -> tuple[float, float]:
    low, high, chunk_s = np.inf, -np.inf, _MOST_SAMPLES / signal.sfreq_hz
    for start_s in np.arange(span_s[0], span_s[1] - 1 / signal.sfreq_hz, chunk_s):
        trace = _read(signal, channel, start_s, min(start_s + chunk_s, span_s[1]))
        low, high = trace[np.isfinite(trace)].min(initial=low), trace[np.isfinite(trace)].max(initial=high)
    return low, high


def _breathing(
    signal: Signal, events: list[Event], span_s: tuple[float, float], settings: SpectrogramSettings
) -> pd.DataFrame:
    options = settings.respiration
    ecg = (
        find_channel(settings.ecg, signal.channels)
        if settings.ecg
        else next(iter(signal.of_types(("ecg",))), None)
    )
    if options is None or ecg is None:
        raise UnavailableError(
            "the recording has no ECG (states.ecg)" if options else "states.respiration is null"
        )
    starts_s = np.arange(span_s[0], span_s[1] - options.window + 1e-9, options.step)
    rates_hz = np.full(len(starts_s), np.nan)
    for rows in _chunks(signal, len(starts_s), options.step):
        own_s = starts_s[rows]
        trace = _read(signal, ecg, own_s[0], own_s[-1] + options.window)
        firsts = np.rint((own_s - own_s[0]) * signal.sfreq_hz).astype(int)
        gaps = artifacts.shares_of_windows(
            artifacts.flat_samples(trace, round(2 * signal.sfreq_hz)),
            firsts,
            round(options.window * signal.sfreq_hz),
        )
        bridge_missing(trace)
        with suppress(UnavailableError):
            found_hz = breathing_hz(trace, signal.sfreq_hz, options.window, options.step, options.band)[
                : len(own_s)
            ]
            rates_hz[rows][: len(found_hz)] = np.where(gaps[: len(found_hz)] > 0, np.nan, found_hz)
    rates_hz[~clear_of_bad_spans(events, starts_s, starts_s + options.window)] = np.nan
    if np.isnan(rates_hz).all():
        raise UnavailableError("no window of its ECG has clear R waves")
    return pd.DataFrame({"time_s": starts_s + options.window / 2, "breaths_per_min": 60 * rates_hz})


def _save_transition(folder: Path, signal: Signal, plan: WindowPlan, is_clean: np.ndarray) -> None:
    """The signal where two abutting windows differ most, for a picture."""
    apart, sizes = -(-plan.length // plan.step), np.zeros(len(is_clean))
    for rows, power_db in record.Spectra.open(folder).power_db():
        if len(power_db) > apart:
            change = np.mean((power_db[apart:] - power_db[:-apart]) ** 2, axis=(1, 2))
            sizes[rows][apart:] = change * (is_clean[rows][apart:] & is_clean[rows][:-apart])
    if sizes.any():
        middle_s, reach_s = (
            plan.starts_s[sizes.argmax()],
            min(_SHOWN_TRANSITION_S, plan.length / plan.sfreq_hz),
        )
        every = max(1, round(signal.sfreq_hz / plan.sfreq_hz))
        traces_uv = 1e6 * np.array(
            [_read(signal, name, middle_s - reach_s, middle_s + reach_s)[::every] for name in plan.channels]
        )
        times_s = middle_s - reach_s + every * np.arange(traces_uv.shape[1]) / signal.sfreq_hz
        np.savez(
            folder / record.TRANSITION_FILE,
            allow_pickle=False,
            times_s=times_s,
            traces_uv=traces_uv.astype(np.float32),
        )
