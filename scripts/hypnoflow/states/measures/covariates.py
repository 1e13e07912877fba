"""One recording's covariates, as their values in the windows of its spectrogram."""

from collections.abc import Iterator

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes
from hypnoflow.io.signal import Signal
from hypnoflow.io.stored_numbers import as_entered
from hypnoflow.states.held_values import usual_stops_s
from hypnoflow.states.measures.chunks import read_span, window_chunks
from hypnoflow.states.plan.covariate_settings import Covariate
from hypnoflow.states.plan.covariates import covariate_channel, in_windows, listed_means, timing_of
from hypnoflow.states.plan.windows import SheetRow, WindowPlan

_SAMPLES_AT_ONCE = 1_000_000


def covariate_columns(
    signal: Signal, row: SheetRow, plan: WindowPlan, covariates: dict[str, Covariate], notes: Notes
) -> dict[str, np.ndarray]:
    """Return the covariates that the recording has, and note why it lacks the others."""
    columns = {}
    for name, covariate in covariates.items():
        with notes.attempt(f"covariate {name}"):
            columns[name] = (
                _of_channel(name, covariate, signal, plan, notes)
                if covariate.channel
                else listed_means(
                    name, covariate, row, plan, notes, timing_of(signal, row, covariate.elapsed, notes)
                )
            )
    return columns


def _of_channel(
    name: str, covariate: Covariate, signal: Signal, plan: WindowPlan, notes: Notes
) -> np.ndarray:
    channel, factor = covariate_channel(signal, str(covariate.channel), notes)
    step, window_s = signal.stored_as.get(channel, (1, 0))[1], plan.length / plan.sfreq_hz
    starts_s, found = plan.starts_s + covariate.delay, np.full(len(plan.starts_s), np.nan)
    if covariate.lasts or _is_sparse(signal, channel):
        times_s, samples = (np.concatenate(parts) for parts in zip(*_readings(signal, channel), strict=True))
        if len(times_s):
            stops_s = np.minimum(
                usual_stops_s(times_s, covariate.lasts), signal.data.n_times / signal.sfreq_hz
            )
            values = as_entered(factor * samples, step)
            found = in_windows(name, covariate, times_s, stops_s, values, starts_s, window_s)
    else:
        for rows in window_chunks(signal, len(found), plan.step / plan.sfreq_hz):
            edges = np.rint(np.array([starts_s[rows][0], starts_s[rows][-1] + window_s]) * signal.sfreq_hz)
            first, last = np.clip(edges, 0, signal.data.n_times)
            if first < last:
                edges_s = np.arange(first, last + 1) / signal.sfreq_hz
                values = as_entered(factor * read_span(signal, channel, edges_s[0], edges_s[-1]), step)
                found[rows] = in_windows(
                    name, covariate, edges_s[:-1], edges_s[1:], values, starts_s[rows], window_s
                )
    if np.isnan(found).all():
        raise UnavailableError(f"channel {channel} has no valid value in any window")
    return found


def _readings(signal: Signal, channel: str) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the times and values of a channel's samples that are not empty, a piece at a time."""
    for first in range(0, signal.data.n_times, _SAMPLES_AT_ONCE):
        samples = signal.data.get_data([channel], first, first + _SAMPLES_AT_ONCE)[0]
        filled = np.flatnonzero(np.isfinite(samples))
        yield (first + filled) / signal.sfreq_hz, samples[filled]


def _is_sparse(signal: Signal, channel: str) -> bool:
    """Tell whether empty samples lie between most of a channel's values, as in a monitor's column."""
    times_s = next((times_s for times_s, _ in _readings(signal, channel) if len(times_s) > 1), None)
    return times_s is None or bool(np.median(np.diff(times_s)) * signal.sfreq_hz > 1.5)
