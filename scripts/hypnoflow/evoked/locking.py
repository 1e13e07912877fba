"""Inter-trial phase clustering (ITPC), and the time at which it ends."""

from typing import NamedTuple

import numpy as np

from hypnoflow.stats.surrogates import upper_threshold


class Locking(NamedTuple):
    """One frequency's ITPC with what is needed to test it, alone or as part of a band."""

    itpc: np.ndarray
    """Channels × times."""
    standing: np.ndarray
    """Per channel, how far the baseline lies above chance; only ITPC beyond that is a response."""
    significant: np.ndarray
    """Channels × times, each moment tested on its own."""
    null_extremes: np.ndarray
    """Draws × channels: each surrogate's largest ITPC over the searched times."""


def random_rotations(n_draws: int, n_trials: int, rng: np.random.Generator) -> np.ndarray:
    """A random phase for each trial of each surrogate.

    Turning a trial by the same angle at all times and frequencies destroys locking to the stimulus,
    and keeps the smoothness in time and frequency on which the chance of an extreme depends.
    """
    return np.exp(2j * np.pi * rng.random((n_draws, n_trials))).astype(np.complex64)


def phase_locking(
    phasors: np.ndarray, baseline: slice, searched: slice, rotations: np.ndarray, alpha: float
) -> Locking:
    """ITPC of unit phasors (trials × channels × times) at one frequency."""
    n_trials, n_channels, _ = phasors.shape
    itpc = np.abs(phasors.mean(axis=0))
    extremes = np.empty((len(rotations), n_channels), dtype=np.float32)
    pointwise = np.empty_like(extremes)
    for channel in range(n_channels):
        surrogates = np.abs(rotations @ phasors[:, channel, searched]) / n_trials
        extremes[:, channel] = surrogates.max(axis=1)
        pointwise[:, channel] = surrogates[:, -1]
    # Rotated unit phasors have one distribution at every moment and channel, so these can be pooled.
    standing = np.maximum(itpc[:, baseline].mean(axis=-1) - pointwise.mean(), 0)
    significant = itpc - standing[:, np.newaxis] > upper_threshold(pointwise.ravel(), alpha)
    return Locking(itpc, standing, significant, extremes)


def drop_times(band: list[Locking], searched: slice, times_s: np.ndarray, alpha: float) -> np.ndarray:
    """Per channel, the last searched moment at which any frequency of the band is locked; else 0.

    The threshold is set on the surrogates' extremes over the band and the searched times together,
    so a channel without a response has a drop time above 0 with probability alpha.
    """
    threshold = upper_threshold(np.max([one.null_extremes for one in band], axis=0), alpha)
    excess = np.max([one.itpc[:, searched] - one.standing[:, np.newaxis] for one in band], axis=0)
    return np.where(excess > threshold[:, np.newaxis], times_s[searched], 0).max(axis=-1)
