"""Trials × channels × times, which may be too many to hold and are then read a few channels at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypnoflow.core.threads import Scatter
from hypnoflow.dsp.blocks import slices_of

_VALUES_AT_ONCE = 500_000


@dataclass(frozen=True)
class LazyTrials:
    """It stands for an array, but takes only the index `[trials, channels]`."""

    shape: tuple[int, int, int]
    read: Callable[[int], np.ndarray]
    """From a channel's number to its trials × times. Several threads may call it at once."""

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, key: tuple[slice | np.ndarray, int | slice]) -> np.ndarray:
        trials, channels = key
        if isinstance(channels, slice):
            own = [self[trials, one] for one in range(self.shape[1])[channels]]
            return np.stack(own, axis=1) if len(own) > 1 else own[0][:, np.newaxis]
        return self.read(channels)[trials]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        whole = np.empty(self.shape, dtype or float)
        for channel in range(self.shape[1]):
            whole[:, channel] = self.read(channel)
        return whole


TrialArray = np.ndarray | LazyTrials


def some_trials(trials: TrialArray, kept: np.ndarray) -> TrialArray:
    """Return the trials with these numbers, without reading any."""
    if isinstance(trials, np.ndarray):
        return trials[kept]
    return LazyTrials((len(kept), *trials.shape[1:]), lambda channel: trials[kept, channel])


def channel_blocks(trials: TrialArray) -> Iterator[np.ndarray]:
    """Yield the trials of a few channels at a time."""
    n_trials, n_channels, n_times = trials.shape
    return (trials[:, some] for some in slices_of(n_channels, _VALUES_AT_ONCE // (n_trials * n_times or 1)))


def by_channels(
    function: Callable[[np.ndarray], np.ndarray], trials: TrialArray, scatter: Scatter = map, axis: int = 1
) -> np.ndarray:
    """Apply a function that treats each channel apart, and join its answers along their channels' `axis`."""
    # A view would keep its whole block alive.
    answers = scatter(lambda block: np.array(function(block)), channel_blocks(trials))
    return np.concatenate(list(answers), axis)
