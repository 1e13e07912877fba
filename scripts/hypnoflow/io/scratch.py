"""Arrays that are too large to hold, kept in a temporary file."""

import threading
import weakref
from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile

import numpy as np

from hypnoflow.dsp.trial_arrays import LazyTrials, TrialArray

_BYTES_IN_MEMORY = 32_000_000


class Scratch:
    """Channels × samples in double precision, which are written and read channel by channel."""

    def __init__(self, n_channels: int, n_samples: int) -> None:
        self._file = SpooledTemporaryFile()  # noqa: SIM115 - it lives as long as the array
        weakref.finalize(self, self._file.close)
        if 8 * n_channels * n_samples > _BYTES_IN_MEMORY:
            self._file.rollover()
        self._n_samples, self._lock = n_samples, threading.Lock()

    def write(self, channel: int, first: int, samples: np.ndarray) -> None:
        content = np.ascontiguousarray(samples, float)
        with self._lock:
            self._file.seek(8 * (channel * self._n_samples + first))
            self._file.write(content.reshape(-1).data)

    def read(self, channel: int) -> np.ndarray:
        samples = np.empty(self._n_samples)
        with self._lock:
            self._file.seek(8 * channel * self._n_samples)
            self._file.readinto(samples.data)
        return samples

    def as_trials(self, shape: tuple[int, int, int]) -> LazyTrials:
        """Return it as trials × channels × times, if each channel holds its trials end to end."""
        return LazyTrials(shape, lambda channel: self.read(channel).reshape(shape[0], shape[2]))


def set_aside(channels: Iterable[np.ndarray], shape: tuple[int, ...]) -> LazyTrials:
    """Keep each channel's trials × times in a temporary file."""
    n_trials, n_channels, n_times = shape
    scratch = Scratch(n_channels, n_trials * n_times)
    for channel, trials in enumerate(channels):
        scratch.write(channel, 0, trials)
    return scratch.as_trials((n_trials, n_channels, n_times))


def each_trial(trials: TrialArray) -> Iterator[np.ndarray]:
    """Yield each trial's channels × times. Those that are read by channel are first turned in a file."""
    if isinstance(trials, np.ndarray):
        return iter(trials)
    n_trials, n_channels, n_times = trials.shape
    turned = Scratch(n_trials, n_channels * n_times)
    for channel in range(n_channels):
        for trial, samples in enumerate(trials[:, channel]):
            turned.write(trial, channel * n_times, samples)
    return (turned.read(trial).reshape(n_channels, n_times) for trial in range(n_trials))
