"""Segments of the global signal, and when each position peaks in them (Gu et al. 2020)."""

from itertools import pairwise

import numpy as np
from scipy.signal import find_peaks
from scipy.spatial import KDTree

_NEIGHBOURS = 3
_VALUES_IN_CACHE = 150_000
_BITS_IN_WORD = 57  # a word of eight bytes holds so many from any bit of its first
_PLACES = np.r_[1:65, np.nan].astype(np.float32)  # by the zeros below a word's only bit


def find_segments(global_mean: np.ndarray) -> np.ndarray:
    """Cut the global signal into segments from trough to trough.

    Parameters
    ----------
    global_mean : ndarray, shape (n_times,)
        The mean over positions.

    Returns
    -------
    segments : ndarray of int, shape (n_segments, 3)
        The first sample, the peak and the last sample of each.

    References
    ----------
    Gu et al. 2020, bioRxiv, doi 10.1101/2020.08.18.256610.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.waves import find_segments
    >>> find_segments(np.cos(2 * np.pi * np.arange(30) / 10)).tolist()
    [[5, 10, 15], [15, 20, 25]]
    """
    troughs = find_peaks(-global_mean)[0]
    rows = [(first, first + global_mean[first:last].argmax(), last) for first, last in pairwise(troughs)]
    return np.array(rows, dtype=int).reshape(-1, 3)


def surrogate_peak_threshold(
    series: np.ndarray, percentile: float, n_shifts: int, rng: np.random.Generator
) -> float:
    """Return the height that global peaks reach by chance, when each row is shifted on its own.

    Parameters
    ----------
    series : ndarray, shape (n_positions, n_times)
        The z-scored signal.
    percentile : float
        The percentile of the surrogates' peaks, from 0 to 100.
    n_shifts : int
        How many sets of circular shifts are drawn.
    rng : numpy.random.Generator
        The source of random numbers.

    Returns
    -------
    threshold : float
        In the unit of the series. It is infinite if no surrogate has a peak.

    References
    ----------
    Gu et al. 2020, bioRxiv, doi 10.1101/2020.08.18.256610.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.waves import surrogate_peak_threshold
    >>> rng = np.random.default_rng(0)
    >>> round(surrogate_peak_threshold(rng.normal(size=(100, 500)), 99, 20, rng), 1)
    0.3
    """
    peaks = surrogate_peaks(series, n_shifts, rng)
    return float(np.percentile(peaks, percentile)) if len(peaks) else np.inf


def surrogate_peaks(series: np.ndarray, n_shifts: int, rng: np.random.Generator) -> np.ndarray:
    """Return the heights of all peaks of the mean, over several sets of circular shifts of the rows."""
    n_rows, n_times = series.shape
    rolled = np.lib.stride_tricks.sliding_window_view(np.hstack([series, series]), n_times, axis=1)
    peaks = []
    for _ in range(n_shifts):
        mean = rolled[np.arange(n_rows), rng.integers(n_times, size=n_rows)].mean(axis=0)
        peaks.append(mean[find_peaks(mean)[0]])
    return np.concatenate(peaks)


def peak_samples(segment: np.ndarray) -> np.ndarray:
    """Return the sample of each row's highest interior maximum above 0, or NaN if it has none.

    Of equal peaks the first counts, and of a plateau its middle, as in scipy.
    """
    if segment.shape[1] < 3:
        return np.full(len(segment), np.nan)
    samples, (_, top, _) = _highest_peaks(segment)
    return np.where(top > 0, samples, np.nan)


def _highest_peaks(segment: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
    """Return the sample of each row's highest peak, and the values before, at and after it.

    A row without a peak has a value of 0 or less at its sample.
    """
    # Segments are short and positions many, so each step takes whole moments of all positions.
    moments = segment.T if segment.flags.f_contiguous else np.ascontiguousarray(segment.copy().T)
    inner, n_rows = moments[1:-1], len(segment)
    is_top = inner > moments[:-2]
    is_top &= inner >= moments[2:]
    tops = is_top.astype(inner.dtype)
    tops *= inner
    heights = np.fmax.reduce(tops, axis=0)
    # Counting down, the first of the highest has the largest number. It is several times faster than argmax.
    countdown = np.arange(len(inner), 0, -1, dtype=np.min_scalar_type(len(inner)))[:, np.newaxis]
    counts = (np.equal(tops, heights, out=is_top).view(np.uint8) * countdown).max(axis=0)
    samples = len(inner) + 1 - np.maximum(counts.astype(int), 1)
    places = samples * n_rows + np.arange(n_rows)
    before, after = moments.take(places - n_rows), moments.take(places + n_rows)
    # Level stretches are rare in measured signals, so their rows can take the slow way.
    for row in np.flatnonzero((heights > 0) & (heights == after)):
        peaks, heights[row] = find_peaks(segment[row])[0], 0
        if peaks.size:
            samples[row] = peak = peaks[segment[row, peaks].argmax()]
            before[row], heights[row], after[row] = segment[row, peak - 1 : peak + 2]
    return samples, [before, heights, after]


def _peaks_in_segments(series: np.ndarray, segments: np.ndarray) -> np.ndarray:
    """Return the `peak_samples` of each segment, as segments × rows.

    A row's maxima in a short segment are the bits of one word, and most words have only one.
    """
    maxima, has_ties = _maxima_as_bits(series)
    peaks = np.empty((len(segments), len(series)), np.float32)
    for own, (first, _, last) in zip(peaks, segments.tolist(), strict=True):
        rows: slice | np.ndarray = slice(None)
        if 0 < (n_inner := last - first - 1) <= _BITS_IN_WORD:
            byte, bit = divmod(first + 1, 8)
            words = (maxima[:, byte : byte + 8].view("<u8")[:, 0] >> bit) & ((1 << n_inner) - 1)
            own[:] = _PLACES.take(np.bitwise_count(words - 1))
            rows = np.flatnonzero((np.bitwise_count(words) > 1) | has_ties)
        own[rows] = peak_samples(series[rows, first : last + 1])
    return peaks


def _maxima_as_bits(series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return a bit for each sample that is a maximum above 0, and which rows have a level step or a NaN."""
    n_rows, n_times = series.shape
    maxima, has_ties = np.zeros((n_rows, n_times // 8 + 8), np.uint8), np.empty(n_rows, bool)
    at_once = 1 + _VALUES_IN_CACHE // n_times
    for rows in (slice(first, first + at_once) for first in range(0, n_rows, at_once)):
        values = series[rows].ravel()  # where two rows meet, no segment has an inner sample
        rises, falls = np.zeros((2, len(values) + 1), bool)
        np.greater(values[1:], values[:-1], out=rises[1:-1])
        np.less(values[1:], values[:-1], out=falls[1:-1])
        has_ties[rows] = ~(rises | falls)[1:].reshape(-1, n_times)[:, :-1].all(axis=1)
        is_top = (rises[:-1] & falls[1:] & (values > 0)).reshape(-1, n_times)
        maxima[rows, : -(-n_times // 8)] = np.packbits(is_top, axis=1, bitorder="little")
    return maxima, has_ties


def fine_peak_samples(segment: np.ndarray) -> np.ndarray:
    """Return the peaks of `peak_samples`, placed between samples by a parabola."""
    if segment.shape[1] < 3:
        return np.full(len(segment), np.nan)
    samples, around = _highest_peaks(segment)
    before, top, after = (values.astype(float) for values in around)
    with np.errstate(invalid="ignore", over="ignore"):  # rows without a peak may hold anything
        offsets = (before - after) / (2 * np.minimum(before - 2 * top + after, -1e-30))
    return np.where(top > 0, samples + offsets, np.nan)


def delay_profiles(
    series: np.ndarray, segments: np.ndarray, min_share: float = 0.8, points_mm: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Measure when each position peaks in each segment, against the global peak.

    Parameters
    ----------
    series : ndarray, shape (n_positions, n_times)
        The z-scored signal.
    segments : ndarray of int, shape (n_segments, 3)
        From `find_segments`.
    min_share : float
        The share of positions that must have a peak in a segment.
    points_mm : ndarray, shape (n_positions, 3), optional
        A position without a peak takes the mean of its three nearest; without these, the mean of all.

    Returns
    -------
    kept : ndarray of bool, shape (n_segments,)
        Which segments have a profile.
    profiles : ndarray, shape (n_kept, n_positions)
        Delays in samples.

    References
    ----------
    Gu et al. 2020, bioRxiv, doi 10.1101/2020.08.18.256610.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.waves import delay_profiles, find_segments
    >>> series = np.cos(2 * np.pi * (np.arange(40) - np.array([[-2], [0], [2]])) / 20)
    >>> delay_profiles(series, find_segments(series.mean(axis=0)))[1].tolist()
    [[-2.0, 0.0, 2.0]]
    """
    segments = np.reshape(segments, (-1, 3))
    kept, profiles = np.zeros(len(segments), dtype=bool), _peaks_in_segments(series, segments)
    for index, (delays, (first, peak, _)) in enumerate(zip(profiles, segments.tolist(), strict=True)):
        delays -= peak - first
        found = np.isfinite(delays)
        n_found, lacking = np.count_nonzero(found), np.flatnonzero(~found)
        if n_found / len(found) < min_share or n_found < _NEIGHBOURS:
            continue
        if points_mm is None:
            delays[lacking] = 0
            delays[lacking] = delays.sum(dtype=float) / n_found
        elif len(lacking):
            nearest = KDTree(points_mm[found], balanced_tree=False).query(points_mm[lacking], _NEIGHBOURS)[1]
            delays[lacking] = delays[found][nearest].mean(axis=1, dtype=float)
        kept[index] = True
    return kept, profiles[kept]
