"""Segments of the global signal, and when each position peaks in them (Gu et al. 2020)."""

from itertools import pairwise

import numpy as np
from scipy.signal import find_peaks
from scipy.spatial import KDTree

_NEIGHBOURS = 3


def find_segments(global_mean: np.ndarray) -> np.ndarray:
    """From trough to trough: a row of first sample, peak and last sample for each."""
    troughs = find_peaks(-global_mean)[0]
    rows = [(first, first + global_mean[first:last].argmax(), last) for first, last in pairwise(troughs)]
    return np.array(rows, dtype=int).reshape(-1, 3)


def surrogate_peak_threshold(
    series: np.ndarray, percentile: float, n_shifts: int, rng: np.random.Generator
) -> float:
    """The height that global peaks reach by chance, when each row is shifted circularly on its own."""
    n_rows, n_times = series.shape
    rolled = np.lib.stride_tricks.sliding_window_view(np.hstack([series, series]), n_times, axis=1)
    peaks = []
    for _ in range(n_shifts):
        mean = rolled[np.arange(n_rows), rng.integers(n_times, size=n_rows)].mean(axis=0)
        peaks.append(mean[find_peaks(mean)[0]])
    return float(np.percentile(np.concatenate(peaks), percentile)) if sum(map(len, peaks)) else np.inf


def peak_samples(segment: np.ndarray) -> np.ndarray:
    """For each row, the sample of its highest interior maximum above 0; NaN if it has none.

    Of equal peaks the first counts, and of a plateau its middle, as in scipy.
    """
    if segment.shape[1] < 3:
        return np.full(len(segment), np.nan)
    # Segments are short and positions many, so each step takes one moment of all positions.
    moments = np.ascontiguousarray(segment.copy().T)
    heights, best = np.zeros_like(moments[0]), np.zeros(len(segment), dtype=np.int32)
    for sample in range(1, len(moments) - 1):
        now = moments[sample]
        is_best = (now > moments[sample - 1]) & (now >= moments[sample + 1]) & (now > heights)
        np.fmax(heights, now * is_best, out=heights)
        np.maximum(best, np.int32(sample) * is_best, out=best)
    samples = np.where(best > 0, best, np.nan)
    # Level stretches are rare in measured signals, so their rows can take the slow way.
    for row in np.flatnonzero((best > 0) & (heights == moments[best + 1, np.arange(len(segment))])):
        peaks = find_peaks(segment[row])[0]
        highest = peaks[segment[row, peaks].argmax()] if peaks.size else None
        samples[row] = highest if highest is not None and segment[row, highest] > 0 else np.nan
    return samples


def fine_peak_samples(segment: np.ndarray) -> np.ndarray:
    """`peak_samples`, placed between samples by a parabola."""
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
    """Which segments have peaks at enough positions, and their delays from the global peak in samples.

    A gap takes the mean of the three nearest positions with a peak, or without `points_mm` that of all.
    """
    kept, profiles = np.zeros(len(segments), dtype=bool), []
    for index, (first, peak, last) in enumerate(segments):
        delays = peak_samples(series[:, first : last + 1]) - (peak - first)
        found = np.isfinite(delays)
        if found.mean() < min_share or found.sum() < _NEIGHBOURS:
            continue
        if points_mm is None:
            delays[~found] = delays[found].mean()
        elif not found.all():
            nearest = KDTree(points_mm[found], balanced_tree=False).query(points_mm[~found], _NEIGHBOURS)[1]
            delays[~found] = delays[found][nearest].mean(axis=1)
        kept[index] = True
        profiles.append(delays.astype(np.float32))
    return kept, np.array(profiles, dtype=np.float32).reshape(-1, len(series))
