"""Filtered trials, cut from one channel of one piece of a recording at a time."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from hypnoflow.core.threads import Scatter
from hypnoflow.dsp import filters
from hypnoflow.dsp.channels import interpolate_missing
from hypnoflow.dsp.dropouts import stands_still
from hypnoflow.dsp.trial_arrays import LazyTrials
from hypnoflow.evoked import cleaning
from hypnoflow.evoked.plan.trials import TrialPlan
from hypnoflow.io.channel_reads import each_channel, each_channel_of_epochs, pieces_around
from hypnoflow.io.scratch import Scratch
from hypnoflow.io.signal import Signal

_SETTLED_DECAYS = 20  # they leave two billionths of what a piece's edge does to a filter
_LEAST_MARGIN_S = 1


class Epoched(NamedTuple):
    """Trials × channels × times, and for each trial and channel whether it had a gap or stood still."""

    values: LazyTrials
    has_gap: np.ndarray
    is_still: np.ndarray


class _Piece(NamedTuple):
    trials: np.ndarray
    """The numbers of its trials."""
    onsets: np.ndarray
    """The sample of each trial's stimulus within a trace."""
    pulses: np.ndarray
    """The samples of all pulses, as they all leave an artefact."""
    channels: Iterator[np.ndarray]
    """Each channel as traces × times: its one continuous stretch, or each of its epochs."""


def steps_within(window: tuple[float, float], sfreq_hz: float) -> np.ndarray:
    """Return the sample numbers of a window, counted from the stimulus. Both edges are included."""
    return np.arange(math.ceil(window[0] * sfreq_hz - 1e-3), math.floor(window[1] * sfreq_hz + 1e-3) + 1)


def cut_trials(
    signal: Signal,
    plan: TrialPlan,
    names: list[str],
    times_s: np.ndarray,
    *,
    is_eeg: bool,
    scatter: Scatter = map,
) -> Epoched:
    """Cut the trials of these channels. Only EEG is bridged and filtered."""
    pieces = list(_pieces(signal, plan, names, times_s))
    shape = (sum(len(piece.trials) for piece in pieces), len(names), len(times_s))
    scratch, flags = Scratch(len(names), shape[0] * shape[2]), np.zeros((2, *shape[:2]), bool)
    for piece in pieces:
        # Each trial is sampled from its own stimulus, so resampling adds no jitter.
        positions = piece.onsets[:, np.newaxis] + times_s * signal.sfreq_hz
        cut = partial(_cut, positions, piece.pulses, signal.sfreq_hz, plan, is_eeg)
        for channel, (trials, own) in enumerate(scatter(cut, piece.channels)):
            flags[:, piece.trials, channel] = own
            for number, trial in zip(piece.trials, trials, strict=True):
                scratch.write(channel, number * len(times_s), trial)
    return Epoched(scratch.as_trials(shape), *flags)


def _pieces(signal: Signal, plan: TrialPlan, names: list[str], times_s: np.ndarray) -> Iterator[_Piece]:
    if signal.kind != "continuous":
        zero = np.array([round(-signal.data.times[0] * signal.sfreq_hz)])
        if signal.kind == "epochs":
            yield _Piece(
                np.arange(len(plan.stimuli)), zero, zero, each_channel_of_epochs(signal, names, plan.stimuli)
            )
        else:
            yield _Piece(
                np.arange(1), zero, zero, iter(signal.data.get_data(names).astype(float)[:, np.newaxis])
            )
        return
    pulses = plan.samples.start + np.array([*plan.stimuli, *plan.other_pulses])
    onsets = plan.samples.start + plan.stimuli[plan.usable]
    firsts, lasts = (onsets + edge_s * signal.sfreq_hz for edge_s in times_s[[0, -1]])
    for trials, samples in pieces_around(
        firsts, lasts, round(_settling_s(plan) * signal.sfreq_hz), plan.samples
    ):
        channels = (trace[np.newaxis] for trace in each_channel(signal, names, samples))
        yield _Piece(trials, onsets[trials] - samples.start, pulses - samples.start, channels)


def _settling_s(plan: TrialPlan) -> float:
    """Return how long the slowest pole of the filters takes to die away."""
    settings, decays_hz = plan.settings, [_SETTLED_DECAYS / _LEAST_MARGIN_S]
    if settings.line_hz:
        decays_hz.append(np.pi * settings.notch_width_hz)
    if settings.bandpass:
        low_hz, high_hz = settings.bandpass
        edge_hz = (low_hz or high_hz) * (high_hz - low_hz) / (high_hz + low_hz)
        decays_hz.append(2 * np.pi * edge_hz * math.sin(np.pi / (2 * settings.filter_order)))
    return _SETTLED_DECAYS / min(decays_hz)


def _cut(
    positions: np.ndarray,
    pulses: np.ndarray,
    sfreq_hz: float,
    plan: TrialPlan,
    is_eeg: bool,
    traces: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Return one channel's trials × times, and the flags of `Epoched`."""
    flags, (firsts, lasts) = [], positions[:, [0, -1]].T
    for trace in traces:
        missing = interpolate_missing(trace)
        has_gap = np.searchsorted(missing, firsts) < np.searchsorted(missing, lasts, "right")
        # Once it is filtered, a constant is rounding noise, which passes for a signal.
        flags.append([has_gap, stands_still(trace, firsts, lasts) & ~has_gap])
    if is_eeg:
        traces = _filter(traces, pulses, sfreq_hz, plan)
    if plan.settings.resample and not (is_eeg and _band_pass_stops_aliasing(plan)):
        traces = filters.anti_alias(traces, sfreq_hz, plan.sfreq_hz)
    return np.concatenate([filters.sample_at(trace, positions) for trace in traces]), np.hstack(flags)


def _filter(traces: np.ndarray, stimuli: np.ndarray, sfreq_hz: float, plan: TrialPlan) -> np.ndarray:
    settings = plan.settings
    if settings.artifact_window and (gap := steps_within(settings.artifact_window, sfreq_hz)).size:
        for trace in traces:
            cleaning.interpolate_artifacts(
                trace, stimuli, gap[0], gap[-1], bounded=settings.bridge == "bounded"
            )
    if settings.line_hz:
        for hum_hz in np.arange(settings.line_hz, plan.sfreq_hz / 2, settings.line_hz):
            traces = filters.notch(traces, sfreq_hz, hum_hz, settings.notch_width_hz)
    if settings.bandpass:
        traces = filters.butterworth(traces, sfreq_hz, *settings.bandpass, settings.filter_order)
    return traces


def _band_pass_stops_aliasing(plan: TrialPlan) -> bool:
    """Tell whether the band-pass is steep enough that no second filter is needed."""
    settings = plan.settings
    if not settings.bandpass:
        return False
    return (2 * settings.bandpass[1] / plan.sfreq_hz) ** (2 * settings.filter_order) < 0.002
