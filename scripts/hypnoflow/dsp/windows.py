"""Windows in time and bands in frequency, as indices."""

import math

import numpy as np

from hypnoflow.core.errors import UnavailableError

# An edge this close to a sample, in samples, is on it. Stored time axes carry rounding errors.
_ON_SAMPLE = 1e-3


def sample_window(times: np.ndarray, window: tuple[float, float]) -> slice:
    """The samples with start <= t < stop on an even time axis, placed without comparing floats."""
    step = (times[-1] - times[0]) / (len(times) - 1)
    start, stop = (math.ceil((edge - times[0]) / step - _ON_SAMPLE) for edge in window)
    start, stop = max(start, 0), min(stop, len(times))
    if start >= stop:
        raise UnavailableError(f"no sample lies between {window[0]:g} and {window[1]:g} s")
    return slice(start, stop)


def band_rows(frequencies_hz: np.ndarray, band_hz: tuple[float, float]) -> np.ndarray:
    """The indices of the frequencies in a band, both edges included."""
    rows = np.flatnonzero((frequencies_hz >= band_hz[0] - 1e-6) & (frequencies_hz <= band_hz[1] + 1e-6))
    if not rows.size:
        raise UnavailableError(f"no analysed frequency lies between {band_hz[0]:g} and {band_hz[1]:g} Hz")
    return rows


def rms(signal: np.ndarray, axis: int | tuple[int, ...] = -1) -> np.ndarray:
    return np.sqrt(np.mean(np.square(signal), axis=axis))
