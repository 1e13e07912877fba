"""Frequency tagging: power and coherence at the tags and their harmonics (Cohen et al. 2016)."""

import numpy as np

from hypnoflow.dsp import multitaper


def power_db(
    trials: np.ndarray, sfreq_hz: float, time_bandwidth: float, n_tapers: int
) -> tuple[np.ndarray, np.ndarray]:
    frequencies_hz, power = multitaper.power_spectra(trials, sfreq_hz, time_bandwidth, n_tapers)
    return frequencies_hz, 10 * np.log10(np.maximum(power, 1e-30))


def pair_coherence(
    trials: np.ndarray, time_bandwidth: float, n_tapers: int, n_bins: int | None = None
) -> np.ndarray:
    first, second = np.triu_indices(trials.shape[1], 1)
    spectra = (multitaper.tapered_fft(trial, time_bandwidth, n_tapers)[..., :n_bins] for trial in trials)
    return np.asarray(sum(multitaper.coherence(one)[:, first, second] for one in spectra)).T / len(trials)


def tag_bins(frequencies_hz: np.ndarray, tag_hz: float, half_width_hz: float) -> np.ndarray:
    """Return the indices of the frequencies within `half_width_hz` of a tag, or else of the nearest one."""
    distances_hz = np.abs(frequencies_hz - tag_hz)
    return np.flatnonzero(distances_hz <= max(half_width_hz, distances_hz.min()) + 1e-9)


def harmonics(tags_hz: list[float], top_hz: float) -> list[float]:
    """Return the multiples of each tag up to the first that lies beyond `top_hz`."""
    return [harmonic * tag_hz for tag_hz in tags_hz for harmonic in range(1, int(top_hz / tag_hz) + 2)]
