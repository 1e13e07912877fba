"""Suppression: stretches in which the EEG stays within a few microvolts of zero."""

import math

import numpy as np
import scipy

from hypnoflow.dsp.censoring import stretches
from hypnoflow.dsp.dropouts import long_runs
from hypnoflow.dsp.filters import USABLE_SHARE_OF_RATE, butterworth

_FAST_HZ, _BURST_BAND_HZ, _FILTER_ORDER = 13, (8, 20), 4
_BURST_RATIO, _BURST_S, _REACH_S = 4, 1, 7
_MEDIAN_SQUARE = 0.455  # of a normal variable whose variance is 1


def suppressed_samples(
    trace_uv: np.ndarray, sfreq_hz: float, limit_uv: float = 5.0, shortest_s: float = 0.5
) -> np.ndarray:
    """Flag the samples at which the EEG is suppressed. Their share is the suppression ratio.

    Parameters
    ----------
    trace_uv : ndarray, shape (n_samples,)
        The signal in µV, without its offset and slow drift. Set a dropout to NaN, which is never suppressed.
    sfreq_hz : float
        The sampling rate.
    limit_uv, shortest_s : float
        The signal must stay this near to zero for at least this long.

    Returns
    -------
    is_suppressed : ndarray of bool, shape (n_samples,)

    References
    ----------
    Rampil 1998, Anesthesiology 89:980.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import suppressed_samples
    >>> suppressed_samples(np.array([1, 30, 2, -4, 0, -30, np.nan, np.nan]), 4).astype(int).tolist()
    [0, 0, 1, 1, 1, 0, 0, 0]
    """
    return long_runs(np.abs(trace_uv) <= limit_uv, math.ceil(shortest_s * sfreq_hz - 1e-9))


def waking_samples(trace_uv: np.ndarray, is_low: np.ndarray, sfreq_hz: float, fast_uv: float) -> np.ndarray:
    """Flag the low stretches that are low-voltage waking, and not suppression.

    A suppressed cortex has lost its fast activity too, and a waking one keeps over `fast_uv` above 13 Hz. An
    amplifier's noise can be as large, so a stretch is suppression all the same if a burst lies near it.
    """
    is_waking = np.zeros_like(is_low)
    if not is_low.any() or _BURST_BAND_HZ[1] > USABLE_SHARE_OF_RATE * sfreq_hz:
        return is_waking
    fast = butterworth(trace_uv, sfreq_hz, _FAST_HZ, None, _FILTER_ORDER) ** 2
    rhythms = butterworth(trace_uv, sfreq_hz, *_BURST_BAND_HZ, _FILTER_ORDER) ** 2
    bursts, reach = (
        scipy.ndimage.uniform_filter1d(rhythms, round(_BURST_S * sfreq_hz)),
        round(_REACH_S * sfreq_hz),
    )
    for first, stop in stretches(is_low):
        # The median passes over the ends of a stretch, into which a burst rings through the filter.
        fast_power, own_power = (np.median(one[first:stop]) / _MEDIAN_SQUARE for one in (fast, rhythms))
        has_burst = bursts[max(first - reach, 0) : stop + reach].max() > _BURST_RATIO**2 * own_power
        is_waking[first:stop] = fast_power > fast_uv**2 and not has_burst
    return is_waking


def silent_samples(trace_uv: np.ndarray, is_suppressed: np.ndarray, floor_uv: float) -> np.ndarray:
    """Flag the suppressed stretches that are too quiet for an electrode: mostly within `floor_uv` of zero.

    They are dropouts that a filter or the amplifier's own noise has left not quite flat.
    """
    numbers = np.cumsum(np.diff(is_suppressed, prepend=is_suppressed[:1]))
    quiet_shares = np.bincount(numbers, np.abs(trace_uv) < floor_uv) / np.bincount(numbers)
    return is_suppressed & (quiet_shares[numbers] > 0.5)
