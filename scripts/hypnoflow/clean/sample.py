"""The part of a recording from which its cleaning is learnt, and the dropouts that mixing would hide."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from hypnoflow.core.threads import Scatter
from hypnoflow.dsp import filters
from hypnoflow.dsp.channels import flat_channels, noisy_channels
from hypnoflow.dsp.dropouts import flat_samples
from hypnoflow.io.artefacts import bridge_stimuli
from hypnoflow.io.channel_reads import blocks_of_channels, each_channel
from hypnoflow.io.events import Event, clear_of_bad_spans
from hypnoflow.io.signal import Signal

_HIGHEST_RATE_HZ = 200
_STRETCH_S, _SEGMENT_S = 30, 1
_FILTER_ORDER = 4
_VALUES_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Sample:
    """Short high-passed segments from all over a recording, none of them in a bad span."""

    volts: np.ndarray
    """Shape (n_segments, n_channels, n_times). A channel is NaN in a segment where it misses samples."""
    sfreq_hz: float

    @cached_property
    def spreads(self) -> np.ndarray:
        """The SD of each segment and channel."""
        return np.reshape([segment.std(axis=-1) for segment in self.volts], self.volts.shape[:2])


def take_sample(
    signal: Signal,
    samples: slice,
    events: list[Event],
    highpass_hz: float,
    most_s: float,
    scatter: Scatter = map,
) -> Sample:
    """Read up to `most_s` seconds of all channels, at a rate of a few hundred Hz at most."""
    every = max(1, int(signal.sfreq_hz // _HIGHEST_RATE_HZ))
    sfreq_hz = signal.sfreq_hz / every
    length = round(_SEGMENT_S * sfreq_hz)
    if signal.kind != "continuous":
        length = min(length, math.ceil(len(signal.data.times) / every))

    def segments_of(onsets_s: np.ndarray, firsts: np.ndarray, volts: np.ndarray) -> np.ndarray:
        is_missing = ~np.isfinite(volts)
        bridge_stimuli(volts, onsets_s, signal.sfreq_hz)
        if every > 1:
            volts = filters.anti_alias(volts, signal.sfreq_hz, sfreq_hz)[:, ::every]
        volts = filters.butterworth(volts, sfreq_hz, highpass_hz, None, _FILTER_ORDER)
        segments = volts[:, firsts[:, np.newaxis] + np.arange(length)].swapaxes(0, 1)
        for segment, first in zip(segments, firsts, strict=True):
            segment[is_missing[:, first * every : (first + length) * every].any(axis=1)] = np.nan
        return segments

    stretches = list(_stretches(signal, samples, events, most_s))
    n_segments = [math.ceil(one.n_samples / every) // length for one in stretches]
    volts, n_taken = np.empty((sum(n_segments), len(signal.channels), length)), 0
    for stretch, count in zip(stretches, n_segments, strict=True):
        firsts = np.arange(count) * length
        if signal.kind == "continuous":
            starts_s = stretch.start_s + firsts / sfreq_hz
            firsts = firsts[clear_of_bad_spans(events, starts_s, starts_s + _SEGMENT_S)]
        parts = scatter(partial(segments_of, stretch.onsets_s - stretch.start_s, firsts), stretch.blocks)
        np.concatenate(list(parts), axis=1, out=volts[n_taken : (n_taken := n_taken + len(firsts))])
    return Sample(volts[:n_taken], sfreq_hz)


class _Stretch(NamedTuple):
    start_s: float
    n_samples: int
    onsets_s: np.ndarray
    blocks: Iterator[np.ndarray]
    """Its channels × times, of which some channels are read at a time."""


def _stretches(signal: Signal, samples: slice, events: list[Event], most_s: float) -> Iterator[_Stretch]:
    """Yield evenly spaced stretches or epochs."""
    if signal.kind != "continuous":
        times_s, n_epochs = signal.data.times, len(signal.data.events) if signal.kind == "epochs" else 1
        for index in _spread_over(n_epochs, most_s * signal.sfreq_hz / len(times_s)).tolist():
            yield _Stretch(times_s[0], len(times_s), np.zeros(1), _epoch(signal, index))
        return
    n_stretches = max(1, int((samples.stop - samples.start) / signal.sfreq_hz // _STRETCH_S))
    edges = np.linspace(samples.start, samples.stop, n_stretches + 1).astype(int)
    onsets_s = np.array([event.onset_s for event in events if not event.is_bad])
    for index in _spread_over(n_stretches, most_s / _STRETCH_S):
        first, last = edges[index : index + 2]
        own_s = onsets_s[(onsets_s >= first / signal.sfreq_hz) & (onsets_s < last / signal.sfreq_hz)]
        blocks = blocks_of_channels(signal, signal.channels, slice(first, last))
        yield _Stretch(first / signal.sfreq_hz, last - first, own_s, blocks)


def _epoch(signal: Signal, index: int) -> Iterator[np.ndarray]:
    which = {"item": index, "verbose": "ERROR"} if signal.kind == "epochs" else {}
    yield signal.data.get_data("all", **which).reshape(len(signal.channels), -1).astype(float)


def _spread_over(n_items: int, most: float) -> np.ndarray:
    return np.unique(np.rint(np.linspace(0, n_items - 1, min(n_items, math.ceil(most)))).astype(int))


def faults_of_spreads(spreads: np.ndarray, noisy_z: float | None) -> np.ndarray:
    """Return the fault of each channel from a sample's `spreads`, which is empty if it has none.

    A channel's spread is its median over segments, so that blinks do not make a frontal channel noisy.
    """
    spread = np.median(np.nan_to_num(spreads), axis=0)
    faults = np.where(flat_channels(spread), "flat", "").astype(object)
    faults[np.isnan(spreads).mean(axis=0) >= 0.5] = "mostly missing"
    if noisy_z and (is_left := faults == "").any():
        faults[np.flatnonzero(is_left)[noisy_channels(spread[is_left], noisy_z)]] = "noisy"
    return faults


def channel_faults(volts: np.ndarray, noisy_z: float | None) -> np.ndarray:
    """Return the `faults_of_spreads` of segments × channels × times."""
    return faults_of_spreads(volts.std(axis=-1), noisy_z)


def find_dropouts(signal: Signal, channels: list[str], samples: slice, shortest_s: float) -> list[Event]:
    """Return a bad span wherever one of these channels stands still for at least `shortest_s`."""
    shortest = max(2, round(shortest_s * signal.sfreq_hz))
    step, runs = max(_VALUES_AT_ONCE // len(channels), shortest), list[list[int]]()
    for first in range(samples.start, samples.stop, step):
        # The pieces overlap, so that every run lies whole in one of them.
        last = min(first + step + shortest, samples.stop)
        is_still = np.zeros(last - first, dtype=bool)
        for trace in each_channel(signal, channels, slice(first, last)):
            is_still |= flat_samples(trace, shortest) & np.isfinite(trace)
        for start, stop in first + np.flatnonzero(np.diff(is_still, prepend=False, append=False)).reshape(
            -1, 2
        ):
            runs.append([start, stop])
    joined: list[list[int]] = []
    for start, stop in sorted(runs):
        if joined and start <= joined[-1][1]:
            joined[-1][1] = max(joined[-1][1], stop)
        else:
            joined.append([start, stop])
    edges = np.array(joined)
    return [Event(first, last - first, "bad_dropout") for first, last in (edges / signal.sfreq_hz).tolist()]
