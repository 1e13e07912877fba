"""Inter-trial phase clustering (ITPC), and the time at which it ends."""

from typing import NamedTuple

import numpy as np

from hypnoflow.core.threads import Scatter
from hypnoflow.stats.surrogates import upper_threshold


class Locking(NamedTuple):
    """One frequency's ITPC, with what is needed to test it alone or as part of a band."""

    itpc: np.ndarray
    """Channels × times."""
    standing: np.ndarray
    """Per channel, how far the baseline lies above chance; only ITPC beyond that is a response."""
    significant: np.ndarray
    """Channels × times, each moment tested on its own."""
    null_extremes: np.ndarray
    """Draws × channels: each surrogate's largest ITPC over the searched times."""


def random_rotations(n_draws: int, n_trials: int, rng: np.random.Generator) -> np.ndarray:
    """Draw a random phase for each trial of each surrogate.

    Turning a trial by the same angle at all times and frequencies destroys its locking to the stimulus. It
    keeps the smoothness in time and frequency, on which the chance of an extreme depends.

    Parameters
    ----------
    n_draws, n_trials : int
        How many surrogates, and how many trials each has.
    rng : numpy.random.Generator
        The source of random numbers.

    Returns
    -------
    rotations : ndarray of complex, shape (n_draws, n_trials)
        Numbers of length 1.

    References
    ----------
    The test of Arena et al. 2021 is replaced by these surrogates; docs/evoked.md says why.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import random_rotations
    >>> random_rotations(500, 40, np.random.default_rng(0)).shape
    (500, 40)
    """
    return np.exp(2j * np.pi * rng.random((n_draws, n_trials))).astype(np.complex64)


def phase_locking(
    phasors: np.ndarray,
    baseline: slice,
    searched: slice,
    rotations: np.ndarray,
    alpha: float,
    scatter: Scatter = map,
) -> Locking:
    """Compute the inter-trial phase clustering (ITPC) at one frequency, and test it.

    Parameters
    ----------
    phasors : ndarray of complex, shape (n_trials, n_channels, n_times)
        Wavelet coefficients scaled to length 1.
    baseline, searched : slice
        The samples of the baseline, and those in which a response is sought.
    rotations : ndarray of complex, shape (n_draws, n_trials)
        From `random_rotations`; use the same for every frequency.
    alpha : float
        The level of the one-sided test.
    scatter : callable
        `map`, or one that shares the channels among threads.

    Returns
    -------
    result : Locking
        `result.itpc` is channels × times, from 0 to 1.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import phase_locking, random_rotations
    >>> rng = np.random.default_rng(0)
    >>> phasors = np.exp(2j * np.pi * rng.random((40, 1, 30)))
    >>> phasors[..., 10:20] = 1
    >>> result = phase_locking(phasors, slice(10), slice(10, 30), random_rotations(200, 40, rng), 0.01)
    >>> float(result.itpc[0, 15]), bool(result.significant[0, 15])
    (1.0, True)
    """
    n_trials, n_channels, _ = phasors.shape
    itpc = np.abs(phasors.mean(axis=0))
    cosines, sines = rotations.real.T, rotations.imag.T
    turns = np.array([cosines, sines - cosines, sines + cosines], order="C")

    def surrogates(channel: int) -> np.ndarray:
        """Return each draw's largest ITPC and its last. Gauss's three real products make a complex one."""
        own = phasors[:, channel, searched]
        shared, imaginary, real = np.array([own.real + own.imag, own.real, own.imag]).swapaxes(1, 2) @ turns
        imaginary += shared
        real -= shared
        squares = np.square(real, out=real)
        squares += np.square(imaginary, out=imaginary)
        return np.sqrt([squares.max(axis=0), squares[-1]]) / n_trials

    extremes, pointwise = np.stack(list(scatter(surrogates, range(n_channels))), axis=-1)
    # Rotated unit phasors have one distribution at every moment and channel, so these can be pooled.
    standing = np.maximum(itpc[:, baseline].mean(axis=-1) - pointwise.mean(), 0)
    pooled = np.sort(pointwise, axis=None)  # sorting is faster than the quantile's own selection
    significant = itpc - standing[:, np.newaxis] > upper_threshold(pooled, alpha)
    return Locking(itpc, standing, significant, extremes)


def drop_times(band: list[Locking], searched: slice, times_s: np.ndarray, alpha: float) -> np.ndarray:
    """Return, for each channel, the last moment at which any frequency of a band is phase-locked.

    The threshold is set on the surrogates' extremes over the band and the searched times together. So a
    channel without a response has a drop time above 0 with probability `alpha`.

    Parameters
    ----------
    band : list of Locking
        From `phase_locking`, for each frequency.
    searched : slice
        The samples in which the drop is sought, as they were given there.
    times_s : ndarray, shape (n_times,)
        The time axis, in seconds.
    alpha : float
        The level of the test.

    Returns
    -------
    drop_s : ndarray, shape (n_channels,)
        In seconds, or 0 for a channel that is never locked.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import drop_times, phase_locking, random_rotations
    >>> rng = np.random.default_rng(0)
    >>> phasors = np.exp(2j * np.pi * rng.random((40, 1, 30)))
    >>> phasors[..., 10:20] = 1
    >>> result = phase_locking(phasors, slice(10), slice(10, 30), random_rotations(200, 40, rng), 0.01)
    >>> drop_times([result], slice(10, 30), np.arange(-10, 20) / 100, 0.01).tolist()
    [0.09]
    """
    threshold = upper_threshold(np.max([one.null_extremes for one in band], axis=0), alpha)
    excess = np.max([one.itpc[:, searched] - one.standing[:, np.newaxis] for one in band], axis=0)
    return np.where(excess > threshold[:, np.newaxis], times_s[searched], 0).max(axis=-1)
