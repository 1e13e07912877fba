"""The size and time of peaks in a response."""

import numpy as np


def absolute_peak(traces: np.ndarray, times_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the largest absolute value of each trace, and its time.

    Parameters
    ----------
    traces : ndarray, shape (..., n_times)
        Mean responses, in any unit.
    times_s : ndarray, shape (n_times,)
        Their time axis, in seconds.

    Returns
    -------
    size, latency_s : ndarray, shape (...)
        The peak's size without its sign, and its time.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import absolute_peak
    >>> size, latency_s = absolute_peak(np.array([1.0, -3.0, 2.0]), np.array([0.0, 0.1, 0.2]))
    >>> float(size), float(latency_s)
    (3.0, 0.1)
    """
    sizes = np.abs(traces)
    return sizes.max(axis=-1), times_s[sizes.argmax(axis=-1)]


def positive_peak(traces: np.ndarray, times_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each trace's largest value and its time, or NaN if the trace never rises above 0."""
    peaks = traces.max(axis=-1)
    return np.where(peaks > 0, peaks, np.nan), np.where(peaks > 0, times_s[traces.argmax(axis=-1)], np.nan)
