"""A recording channel by channel, with each part of its file read once.

Files store all channels of a moment together, so to read one channel costs nearly as much as to read all.
"""

from collections.abc import Iterator

import numpy as np

from hypnoflow.dsp.blocks import slices_of
from hypnoflow.io.scratch import Scratch
from hypnoflow.io.signal import Signal

_VALUES_AT_ONCE = 2_000_000
_MOST_SET_ASIDE = 250_000_000
_PIECE_SAMPLES = 2_000_000
_MARGINS_IN_PIECE = 8


def each_channel(signal: Signal, names: list[str], samples: slice) -> Iterator[np.ndarray]:
    """Yield some samples of each of these channels of a continuous recording, in volts."""
    n_samples = samples.stop - samples.start
    for some in slices_of(len(names), _MOST_SET_ASIDE // n_samples):
        scratch = Scratch(len(names[some]), n_samples)
        for part in slices_of(n_samples, _VALUES_AT_ONCE // len(signal.channels)):
            volts = signal.data.get_data(names[some], samples.start + part.start, samples.start + part.stop)
            for row, trace in enumerate(volts):
                scratch.write(row, part.start, trace)
        yield from map(scratch.read, range(len(names[some])))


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
