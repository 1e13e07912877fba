"""The size and time of peaks in a response."""

import numpy as np


def absolute_peak(traces: np.ndarray, times_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    sizes = np.abs(traces)
    return sizes.max(axis=-1), times_s[sizes.argmax(axis=-1)]


def positive_peak(traces: np.ndarray, times_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each trace's largest value and its time; NaN for a trace that never rises above 0."""
    peaks = traces.max(axis=-1)
    return np.where(peaks > 0, peaks, np.nan), np.where(peaks > 0, times_s[traces.argmax(axis=-1)], np.nan)
