"""Convert windows in time and bands in frequency to indices."""

import math

import numpy as np

from hypnoflow.core.errors import UnavailableError

# Stored time axes carry rounding errors, so an edge within this fraction of a sample counts as on it.
_ON_SAMPLE = 1e-3


def sample_window(times: np.ndarray, window: tuple[float, float]) -> slice:
    """Return the slice of the samples with start <= t < stop on an evenly spaced time axis.

    The edges are converted to whole samples, so no floats are compared. `times` and `window` are in seconds.
    Raise UnavailableError if the window holds no sample.
    """
    step = (times[-1] - times[0]) / (len(times) - 1)
    start, stop = (math.ceil((edge - times[0]) / step - _ON_SAMPLE) for edge in window)
    start, stop = max(start, 0), min(stop, len(times))
    if start >= stop:
        raise UnavailableError(f"no sample lies between {window[0]:g} and {window[1]:g} s")
    return slice(start, stop)


def band_rows(frequencies_hz: np.ndarray, band_hz: tuple[float, float]) -> np.ndarray:
    """Return the indices of the frequencies in a band, both edges included.

    Raise UnavailableError if there are none.
    """
    rows = np.flatnonzero((frequencies_hz >= band_hz[0] - 1e-6) & (frequencies_hz <= band_hz[1] + 1e-6))
    if not rows.size:
        raise UnavailableError(f"no analysed frequency lies between {band_hz[0]:g} and {band_hz[1]:g} Hz")
    return rows


def rms(signal: np.ndarray, axis: int | tuple[int, ...] = -1) -> np.ndarray:
    """Return the root mean square along `axis`."""
    return np.sqrt(np.mean(np.square(signal), axis=axis))
