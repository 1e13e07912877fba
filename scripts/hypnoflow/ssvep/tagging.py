"""Frequency tagging: power and coherence at the tags and their harmonics (Cohen et al. 2016)."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from hypnoflow.core.threads import Scatter
from hypnoflow.dsp import multitaper
from hypnoflow.dsp.blocks import slices_of

_CELLS_IN_CACHE = 100_000


def power_db(
    trials: np.ndarray, sfreq_hz: float, time_bandwidth: float, n_tapers: int
) -> tuple[np.ndarray, np.ndarray]:
    """Compute each trial's multitaper spectrum in dB, padded to a power of two.

    Parameters
    ----------
    trials : ndarray, shape (..., n_times)
        The signal, such as in µV.
    sfreq_hz : float
        The sampling rate.
    time_bandwidth, n_tapers : float, int
        The NW of the Slepian tapers, and their number.

    Returns
    -------
    frequencies_hz : ndarray, shape (n_frequencies,)
        From 0 to the Nyquist frequency.
    power_db : ndarray, shape (..., n_frequencies)
        In dB of the unit squared per Hz, scaled as in Chronux.

    References
    ----------
    Cohen et al. 2016, eNeuro 3(4), doi 10.1523/ENEURO.0116-16.2016.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.ssvep import power_db
    >>> frequencies_hz, level_db = power_db(np.sin(2 * np.pi * 16 * np.arange(512) / 256), 256, 1, 1)
    >>> float(frequencies_hz[level_db.argmax()])
    16.0
    """
    frequencies_hz, power = multitaper.power_spectra(trials, sfreq_hz, time_bandwidth, n_tapers)
    return frequencies_hz, 10 * np.log10(np.maximum(power, 1e-30))


def pair_coherence(
    trials: np.ndarray, time_bandwidth: float, n_tapers: int, n_bins: int | None = None
) -> np.ndarray:
    """Compute the magnitude of coherence in each trial, and average it over trials.

    Parameters
    ----------
    trials : ndarray, shape (n_trials, n_channels, n_times)
        The signal, in any unit.
    time_bandwidth, n_tapers : float, int
        The NW of the Slepian tapers, and their number.
    n_bins : int, optional
        How many of the frequencies of `power_db` to keep; by default all.

    Returns
    -------
    coherence : ndarray, shape (n_pairs, n_bins)
        From 0 to 1. Pairs are in the order of `numpy.triu_indices`.

    References
    ----------
    Cohen et al. 2016, eNeuro 3(4), doi 10.1523/ENEURO.0116-16.2016.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.ssvep import pair_coherence
    >>> trials = np.random.default_rng(0).normal(size=(5, 1, 128)) * [[1], [-3]]
    >>> pair_coherence(trials, 3, 5, 2).round(4).tolist()
    [[1.0, 1.0]]
    """
    return mean_coherence(trials, time_bandwidth, n_tapers, n_bins)


def mean_coherence(
    trials: Iterable[np.ndarray],
    time_bandwidth: float,
    n_tapers: int,
    n_bins: int | None,
    scatter: Scatter = map,
) -> np.ndarray:
    """Return the `pair_coherence` of trials that come one at a time, each as channels × times."""
    total, n_trials = np.empty(0), 0

    def add(spectra: np.ndarray, pairs: np.ndarray, bins: slice) -> None:
        matrices = multitaper.coherence(spectra[..., bins])
        total[bins] += matrices.reshape(len(matrices), -1).take(pairs, axis=1)

    for n_trials, trial in enumerate(trials, 1):
        spectra = multitaper.tapered_fft(trial, time_bandwidth, n_tapers)[..., :n_bins]
        pairs = np.flatnonzero(~np.tri(len(trial), dtype=bool))
        if n_trials == 1:
            total = np.zeros((spectra.shape[-1], len(pairs)))
        list(scatter(partial(add, spectra, pairs), slices_of(len(total), _CELLS_IN_CACHE // len(trial) ** 2)))
    total /= n_trials
    return total.T


def tag_bins(frequencies_hz: np.ndarray, tag_hz: float, half_width_hz: float) -> np.ndarray:
    """Return the indices of the frequencies within `half_width_hz` of a tag, or else of the nearest one."""
    distances_hz = np.abs(frequencies_hz - tag_hz)
    return np.flatnonzero(distances_hz <= max(half_width_hz, distances_hz.min()) + 1e-9)


def harmonics(tags_hz: list[float], top_hz: float) -> list[float]:
    """Return the multiples of each tag up to the first that lies beyond `top_hz`."""
    return [harmonic * tag_hz for tag_hz in tags_hz for harmonic in range(1, int(top_hz / tag_hz) + 2)]
