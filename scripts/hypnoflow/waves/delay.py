"""Segments of the global signal, and when each position peaks in them (Gu et al. 2020)."""

from itertools import pairwise

import numpy as np
from scipy.signal import find_peaks
from scipy.spatial import KDTree

_NEIGHBOURS = 3
_VALUES_IN_CACHE = 150_000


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
    # Segments are short and positions many, so each step takes whole moments of all positions.
    moments = segment.T if segment.flags.f_contiguous else np.ascontiguousarray(segment.copy().T)
    inner = moments[1:-1]
    tops = inner * ((inner > moments[:-2]) & (inner >= moments[2:]))
    heights = np.fmax.reduce(tops, axis=0)
    # Counting down, the first of the highest has the largest number. It is several times faster than argmax.
    countdown = np.arange(len(inner), 0, -1, dtype=np.min_scalar_type(len(inner)))[:, np.newaxis]
    best = (len(inner) + 1 - ((tops == heights) * countdown).max(axis=0).astype(int)) * (heights > 0)
    samples = np.where(best > 0, best, np.nan)
    # Level stretches are rare in measured signals, so their rows can take the slow way.
    for row in np.flatnonzero((best > 0) & (heights == moments[best + 1, np.arange(len(segment))])):
        peaks = find_peaks(segment[row])[0]
        highest = peaks[segment[row, peaks].argmax()] if peaks.size else None
        samples[row] = highest if highest is not None and segment[row, highest] > 0 else np.nan
    return samples


def _peaks_in_segments(series: np.ndarray, segments: np.ndarray) -> np.ndarray:
    """Return the `peak_samples` of each segment, as segments × rows.

    Few samples are maxima. So some whole rows at a time are searched for them, and the rest works on those.
    """
    (n_rows, n_times), firsts = series.shape, segments[:, 0]
    owners = np.full(n_times, -1)
    for index, (first, _, last) in enumerate(segments):
        owners[first + 1 : last] = index
    peaks = np.full((len(segments), n_rows), np.nan, np.float32)
    is_doubtful = np.zeros(peaks.shape, bool)
    is_doubtful[np.bincount(owners + 1, minlength=len(segments) + 1)[1:] < segments[:, 2] - firsts - 1] = True
    at_once = 1 + _VALUES_IN_CACHE // n_times
    is_inner = np.tile(owners >= 0, at_once)
    for start in range(0, n_rows, at_once):
        values = series[start : start + at_once].ravel()
        inner = values[1:-1]
        is_top = (inner > values[:-2]) & (inner >= values[2:]) & (inner > 0) & is_inner[1 : len(values) - 1]
        places = np.flatnonzero(is_top) + 1
        rows = places // n_times
        times = places - rows * n_times
        own = owners[times]
        cells = own * n_rows + (start + rows)
        peaks.ravel()[cells] = times - firsts[own]
        is_doubtful.ravel()[cells[1:][cells[1:] == cells[:-1]]] = True
        is_doubtful.ravel()[cells[values[places] == values[places + 1]]] = True
    # What is left are rows with several maxima or a plateau, and segments that overlap.
    for own, is_own, (first, _, last) in zip(peaks, is_doubtful, segments, strict=True):
        rows = np.flatnonzero(is_own)
        own[rows] = peak_samples(series[rows, first : last + 1])
    return peaks


def fine_peak_samples(segment: np.ndarray) -> np.ndarray:
    """Return the peaks of `peak_samples`, placed between samples by a parabola."""
    samples = peak_samples(segment)
    (rows,) = np.nonzero(np.isfinite(samples))
    before, top, after = (
        segment[rows, samples[rows].astype(int) + step].astype(float) for step in (-1, 0, 1)
    )
    samples[rows] += (before - after) / (2 * np.minimum(before - 2 * top + after, -1e-30))
    return samples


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
