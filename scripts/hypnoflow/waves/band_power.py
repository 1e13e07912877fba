"""The slow course of power in a band of electrophysiology (Gu et al. 2020)."""

from contextlib import suppress

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.windows import band_rows


def band_courses(
    frequencies_hz: np.ndarray,
    power: np.ndarray,
    bands_hz: dict[str, tuple[float, float]],
    is_clear: np.ndarray,
) -> dict[str, np.ndarray]:
    """Return the course of each band that the spectrogram (times × frequencies) holds.

    The power at each frequency is taken in dB and z-scored over the clear times, and then averaged in the
    band.
    """
    level_db, courses = 10 * np.log10(np.maximum(power, 1e-20)), {}
    scores = _zscored(level_db, is_clear)
    for band, band_hz in bands_hz.items():
        with suppress(UnavailableError):
            courses[band] = scores[:, band_rows(frequencies_hz, band_hz)].mean(axis=1)
    return courses


def _zscored(values: np.ndarray, is_clear: np.ndarray) -> np.ndarray:
    """Z-score each column over its clear rows. One that is constant there becomes NaN."""
    clear = values if is_clear.all() else values[is_clear]
    mean = clear.mean(axis=0, keepdims=True)
    sd = clear.std(axis=0, keepdims=True, mean=mean)
    return (values - mean) / np.where(sd > np.finfo(sd.dtype).eps * np.abs(mean), sd, np.nan)


def window_sums(trace: np.ndarray, sfreq_hz: float, times_s: np.ndarray, window_s: float) -> np.ndarray:
    """Return a trace's sum in the window around each time, which keeps fast activity from folding down."""
    edges = np.rint(np.add.outer([-0.5, 0.5], times_s / window_s) * window_s * sfreq_hz + 0.5).astype(int)
    return np.diff(np.r_[0, np.cumsum(trace)][np.clip(edges, 0, len(trace))], axis=0)[0]
