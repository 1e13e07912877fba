"""Resampled stretches, cut from one site of one piece of a recording at a time."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hypnoflow.core.threads import Scatter
from hypnoflow.dsp import filters
from hypnoflow.dsp.channels import interpolate_missing
from hypnoflow.dsp.dropouts import stands_still
from hypnoflow.dsp.trial_arrays import TrialArray
from hypnoflow.io.channel_reads import each_channel, each_channel_of_epochs, pieces_around
from hypnoflow.io.scratch import Scratch
from hypnoflow.io.signal import Signal
from hypnoflow.ssvep.plan.blocks import BlockPlan

_SETTLING_SAMPLES = 200  # of the new rate; the filter against aliasing then has only rounding left
Wanted = list[tuple[np.ndarray, float, float]]
"""Groups of stretches: their onsets, and the offset and length in seconds that they share."""


def cut_stretches(
    signal: Signal, plan: BlockPlan, wanted: Wanted, scatter: Scatter = map
) -> list[TrialArray]:
    """Return each group as stretches × sites × times, in µV. A stretch without signal is NaN."""
    shapes = [
        (len(onsets), len(plan.sites), round(length_s * plan.sfreq_hz)) for onsets, _, length_s in wanted
    ]
    stores = [Scratch(n_sites, n_stretches * n_times) for n_stretches, n_sites, n_times in shapes]
    places = [(group, number) for group, shape in enumerate(shapes) for number in range(shape[0])]
    lengths_s = np.array([wanted[group][2] for group, _ in places])
    for own, starts, sites in _pieces(signal, plan, wanted, lengths_s):
        cut = partial(_cut, starts, lengths_s[own], signal.sfreq_hz, plan.sfreq_hz)
        for site, stretches in enumerate(scatter(cut, sites)):
            for index, values in zip(own, stretches, strict=True):
                group, number = places[index]
                stores[group].write(site, number * len(values), values)
    return [store.as_trials(shape) for store, shape in zip(stores, shapes, strict=True)]


def _pieces(
    signal: Signal, plan: BlockPlan, wanted: Wanted, lengths_s: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray, Iterator[np.ndarray]]]:
    """Yield the numbers of some stretches, their starts, and each site as traces × times.

    The starts count through the traces end to end. These are one continuous piece, or all epochs.
    """
    recorded_hz = signal.sfreq_hz
    if signal.kind == "epochs":
        n_times, zero = len(signal.data.times), -signal.data.times[0] * recorded_hz
        starts = np.concatenate(
            [onsets * n_times + zero + offset_s * recorded_hz for onsets, offset_s, _ in wanted]
        )
        epochs = np.arange(len(signal.data.events))
        yield np.arange(len(starts)), starts, each_channel_of_epochs(signal, plan.sites, epochs)
        return
    starts = np.concatenate([np.rint((onsets + offset_s) * recorded_hz) for onsets, offset_s, _ in wanted])
    first, last = (round(edge_s * recorded_hz) for edge_s in plan.span_s)
    margin, span = (
        round(_SETTLING_SAMPLES * recorded_hz / plan.sfreq_hz),
        slice(first, min(last, signal.data.n_times)),
    )
    for own, samples in pieces_around(starts, starts + lengths_s * recorded_hz, margin, span):
        sites = (trace[np.newaxis] for trace in each_channel(signal, plan.sites, samples))
        yield own, starts[own] - samples.start, sites


def _cut(
    starts: np.ndarray, lengths_s: np.ndarray, recorded_hz: float, sfreq_hz: float, traces: np.ndarray
) -> list[np.ndarray]:
    missing = np.flatnonzero(~np.isfinite(traces.ravel()))
    for trace in traces:
        interpolate_missing(trace)
    # Once it is resampled, a constant is rounding noise, which passes for a signal.
    are_still = stands_still(traces.ravel(), starts, starts + lengths_s * recorded_hz - 1)
    if sfreq_hz < recorded_hz:
        traces = filters.anti_alias(traces, recorded_hz, sfreq_hz)
    positions = [
        start + np.arange(round(length_s * sfreq_hz)) * recorded_hz / sfreq_hz
        for start, length_s in zip(starts, lengths_s.tolist(), strict=True)
    ]
    values = 1e6 * filters.sample_at(traces.ravel(), np.minimum(np.concatenate(positions), traces.size - 1))
    stretches = np.split(values, np.cumsum([len(own) for own in positions[:-1]], dtype=int))
    for stretch, own, is_still in zip(stretches, positions, are_still, strict=True):
        if is_still or np.searchsorted(missing, own[0]) < np.searchsorted(missing, own[-1], "right"):
            stretch[:] = np.nan
    return stretches
