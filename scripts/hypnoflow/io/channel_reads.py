"""A recording channel by channel, with each part of its file read once.

Files store all channels of a moment together, so to read one channel costs nearly as much as to read all.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from hypnoflow.dsp.blocks import slices_of
from hypnoflow.io.scratch import Scratch
from hypnoflow.io.signal import Signal

_VALUES_AT_ONCE, _VALUES_IN_BLOCK = 2_000_000, 1_000_000
_MOST_HELD, _MOST_SET_ASIDE = 12_000_000, 125_000_000
_PIECE_SAMPLES = 2_000_000
_MARGINS_IN_PIECE = 8


def each_channel(signal: Signal, names: list[str], samples: slice | None = None) -> Iterator[np.ndarray]:
    """Yield each of these channels of a continuous recording, whole or within `samples`, in volts."""
    samples = samples or slice(0, signal.data.n_times)
    n_samples = max(samples.stop - samples.start, 0)
    for some in slices_of(len(names), _MOST_SET_ASIDE // (n_samples or 1)):
        # Rows are picked by number, since MNE takes a name such as `stim` for a type.
        rows = [signal.channels.index(name) for name in names[some]]
        # Even one channel is read in parts, as a cleaned one may be made from all.
        parts = (
            (part, signal.data.get_data(rows, samples.start + part.start, samples.start + part.stop))
            for part in slices_of(n_samples, _VALUES_AT_ONCE // len(signal.channels))
        )
        if len(rows) * n_samples <= _MOST_HELD:
            held = np.empty((len(rows), n_samples))
            for part, volts in parts:
                held[:, part] = volts
            yield from held
            continue
        scratch = Scratch(len(rows), n_samples)
        for part, volts in parts:
            for row, trace in enumerate(volts):
                scratch.write(row, part.start, trace)
        yield from map(scratch.read, range(len(rows)))


def blocks_of_channels(signal: Signal, names: list[str], samples: slice) -> Iterator[np.ndarray]:
    """Yield `each_channel` as channels × times, so few at a time that copies of them cost little."""
    traces = each_channel(signal, names, samples)
    for some in slices_of(len(names), _VALUES_IN_BLOCK // (samples.stop - samples.start)):
        yield np.array(list(islice(traces, some.stop - some.start)))


def each_channel_of_epochs(signal: Signal, names: list[str], epochs: np.ndarray) -> Iterator[np.ndarray]:
    """Yield these epochs × times of each of these channels, in volts."""
    n_times = len(signal.data.times)
    scratch = Scratch(len(names), len(epochs) * n_times)
    for part in slices_of(len(epochs), _VALUES_AT_ONCE // (len(signal.channels) * n_times)):
        volts = signal.data.get_data(names, item=epochs[part], verbose="ERROR")
        for row in range(len(names)):
            scratch.write(row, part.start * n_times, volts[:, row])
    return (scratch.read(row).reshape(-1, n_times) for row in range(len(names)))


def pieces_around(
    firsts: np.ndarray, lasts: np.ndarray, margin: int, samples: slice
) -> Iterator[tuple[np.ndarray, slice]]:
    """Group stretches into pieces of which one channel fits in memory. Yield their numbers and its samples.

    A piece reaches `margin` samples beyond its stretches, where filters settle. A short span is one piece.
    """
    length = max(_PIECE_SAMPLES, _MARGINS_IN_PIECE * margin)
    if samples.stop - samples.start <= length + 2 * margin:
        yield np.arange(len(firsts)), samples
        return
    places = (firsts - samples.start) // length
    for place in np.unique(places):
        own = np.flatnonzero(places == place)
        first, stop = int(firsts[own].min()) - margin, int(lasts[own].max()) + 2 + margin
        yield own, slice(max(first, samples.start), min(stop, samples.stop))
