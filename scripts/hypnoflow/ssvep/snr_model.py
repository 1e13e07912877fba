"""Noise from the untagged frequencies, and the coherence that signal-to-noise ratios predict (Cohen
et al. 2016)."""

from collections.abc import Iterable

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.windows import band_rows


def noise_floor_db(
    frequencies_hz: np.ndarray,
    power_db: np.ndarray,
    band_hz: tuple[float, float],
    avoided_hz: Iterable[float],
    margin_hz: float,
) -> np.ndarray:
    """The power law that fits each row of `power_db` in a band, away from some frequencies; at
    every frequency."""
    rows = band_rows(frequencies_hz, band_hz)
    for centre_hz in avoided_hz:
        rows = rows[np.abs(frequencies_hz[rows] - centre_hz) > margin_hz]
    if len(rows) < 5:
        raise UnavailableError("too few untagged frequencies are left to fit the noise to")
    logs = np.log10(np.maximum(frequencies_hz, 1e-9))
    slopes, levels = np.polyfit(logs[rows], power_db[:, rows].T, 1)
    return np.outer(slopes, logs) + levels[:, np.newaxis]


def predicted_coherence(first_snr_db: np.ndarray, second_snr_db: np.ndarray) -> np.ndarray:
    """Of two noisy copies of one signal."""
    return ((1 + 10 ** (-first_snr_db / 10)) * (1 + 10 ** (-second_snr_db / 10))) ** -0.5
