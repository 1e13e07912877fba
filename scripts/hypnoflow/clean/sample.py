"""The part of a recording from which its cleaning is learnt, and the dropouts that mixing would hide."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hypnoflow.dsp import filters
from hypnoflow.dsp.channels import flat_channels, noisy_channels
from hypnoflow.dsp.dropouts import flat_samples
from hypnoflow.io.artefacts import bridge_stimuli
from hypnoflow.io.events import Event, clear_of_bad_spans
from hypnoflow.io.signal import Signal

_HIGHEST_RATE_HZ = 200
_STRETCH_S, _SEGMENT_S = 30, 1
_FILTER_ORDER = 4
_VALUES_AT_ONCE = 10_000_000


@dataclass(frozen=True)
class Sample:
    """Short high-passed segments from all over a recording, none of them in a bad span."""

    volts: np.ndarray
    """Shape (n_segments, n_channels, n_times). A channel is NaN in a segment where it misses samples."""
    sfreq_hz: float


def take_sample(
    signal: Signal, samples: slice, events: list[Event], highpass_hz: float, most_s: float
) -> Sample:
    """Read up to `most_s` seconds of all channels, at a rate of a few hundred Hz at most."""
    every = max(1, int(signal.sfreq_hz // _HIGHEST_RATE_HZ))
    sfreq_hz, segments = signal.sfreq_hz / every, []
    length = round(_SEGMENT_S * sfreq_hz)
    if signal.kind != "continuous":
        length = min(length, math.ceil(len(signal.data.times) / every))
    for start_s, volts, onsets_s in _stretches(signal, samples, events, most_s):
        is_missing = ~np.isfinite(volts)
        bridge_stimuli(volts, onsets_s - start_s, signal.sfreq_hz)
        if every > 1:
            volts = filters.anti_alias(volts, signal.sfreq_hz, sfreq_hz)[:, ::every]
        volts = filters.butterworth(volts, sfreq_hz, highpass_hz, None, _FILTER_ORDER)
        firsts = np.arange(volts.shape[1] // length) * length
        if signal.kind == "continuous":
            starts_s = start_s + firsts / sfreq_hz
            firsts = firsts[clear_of_bad_spans(events, starts_s, starts_s + _SEGMENT_S)]
        for first in firsts:
            has_gap = is_missing[:, first * every : (first + length) * every].any(axis=1, keepdims=True)
            segments.append(np.where(has_gap, np.nan, volts[:, first : first + length]))
    return Sample(np.reshape(segments, (-1, len(signal.channels), length)), sfreq_hz)


def _stretches(
    signal: Signal, samples: slice, events: list[Event], most_s: float
) -> Iterator[tuple[float, np.ndarray, np.ndarray]]:
    """Yield the start, the samples and the events' onsets of evenly spaced stretches or epochs."""
    if signal.kind != "continuous":
        epochs = signal.data.get_data("all").reshape(-1, len(signal.channels), len(signal.data.times))
        for index in _spread_over(len(epochs), most_s * signal.sfreq_hz / epochs.shape[-1]):
            yield signal.data.times[0], epochs[index].astype(float), np.zeros(1)
        return
    n_stretches = max(1, int((samples.stop - samples.start) / signal.sfreq_hz // _STRETCH_S))
    edges = np.linspace(samples.start, samples.stop, n_stretches + 1).astype(int)
    onsets_s = np.array([event.onset_s for event in events if not event.is_bad])
    for index in _spread_over(n_stretches, most_s / _STRETCH_S):
        first, last = edges[index : index + 2]
        own_s = onsets_s[(onsets_s >= first / signal.sfreq_hz) & (onsets_s < last / signal.sfreq_hz)]
        yield first / signal.sfreq_hz, signal.data.get_data("all", first, last), own_s


def _spread_over(n_items: int, most: float) -> np.ndarray:
    return np.unique(np.rint(np.linspace(0, n_items - 1, min(n_items, math.ceil(most)))).astype(int))


def channel_faults(volts: np.ndarray, noisy_z: float | None) -> np.ndarray:
    """Return the fault of each channel of a sample, which is empty if it has none.

    A channel's spread is its median over segments, so that blinks do not make a frontal channel noisy.
    """
    spreads = volts.std(axis=-1)
    spread = np.median(np.nan_to_num(spreads), axis=0)
    faults = np.where(flat_channels(spread), "flat", "").astype(object)
    faults[np.isnan(spreads).mean(axis=0) >= 0.5] = "mostly missing"
    if noisy_z and (is_left := faults == "").any():
        faults[np.flatnonzero(is_left)[noisy_channels(spread[is_left], noisy_z)]] = "noisy"
    return faults


def find_dropouts(signal: Signal, channels: list[str], samples: slice, shortest_s: float) -> list[Event]:
    """Return a bad span wherever one of these channels stands still for at least `shortest_s`."""
    shortest = max(2, round(shortest_s * signal.sfreq_hz))
    is_still = np.zeros(samples.stop - samples.start, dtype=bool)
    step = max(_VALUES_AT_ONCE // len(channels), shortest)
    for first in range(0, len(is_still), step):
        # The pieces overlap, so that every run lies whole in one of them.
        last = min(first + step + shortest, len(is_still))
        for trace in signal.data.get_data(channels, samples.start + first, samples.start + last):
            is_still[first:last] |= flat_samples(trace, shortest) & np.isfinite(trace)
    edges = np.flatnonzero(np.diff(is_still, prepend=False, append=False)).reshape(-1, 2) + samples.start
    return [Event(first, last - first, "bad_dropout") for first, last in (edges / signal.sfreq_hz).tolist()]
