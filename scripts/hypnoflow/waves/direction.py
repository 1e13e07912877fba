"""Whether activity travels along a map: the correlation of peak time with position."""

from typing import NamedTuple

import numpy as np
import scipy
from scipy import sparse

from hypnoflow.waves.delay import fine_peak_samples, peak_samples

_COARSE_BINS = 7


class Travel(NamedTuple):
    """The result of `time_position_correlation`, with NaN where too few bins have a peak."""

    r: np.ndarray
    axes_per_sample: np.ndarray
    """The paper's slope of position, as a share of the axis, on time. Noise shrinks it by r²."""


def time_position_graph(series: np.ndarray, along: np.ndarray, n_bins: int) -> np.ndarray:
    """Sort the positions along a map, and average them in bins of equal size.

    Parameters
    ----------
    series : ndarray, shape (n_positions, n_times)
        The z-scored signal.
    along : ndarray, shape (n_positions,)
        The map. Positions at NaN are left out.
    n_bins : int
        How many bins; there are never more than positions.

    Returns
    -------
    graph : ndarray, shape (n_bins, n_times)
        The bin with the map's lowest values comes first.

    References
    ----------
    Gu et al. 2020, bioRxiv, doi 10.1101/2020.08.18.256610.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.waves import time_position_graph
    >>> time_position_graph(np.array([[1.0], [3.0], [5.0], [7.0]]), np.array([4, 3, 2, 1]), 2).tolist()
    [[6.0], [2.0]]
    """
    (rows,) = np.nonzero(np.isfinite(along))
    rows, n_bins = rows[np.argsort(along[rows], kind="stable")], min(n_bins, len(rows))
    bins = np.arange(len(rows)) * n_bins // len(rows)
    weights = (1 / np.bincount(bins)[bins]).astype(series.dtype)
    return sparse.csr_array((weights, (bins, rows)), shape=(n_bins, len(series))) @ series


def time_position_correlation(
    graph: np.ndarray, segments: np.ndarray, min_share: float, *, whole_samples: bool = False
) -> Travel:
    """Correlate, in each segment, the time at which a bin peaks with its place along the map.

    Parameters
    ----------
    graph : ndarray, shape (n_bins, n_times)
        From `time_position_graph`.
    segments : ndarray of int, shape (n_segments, 3)
        From `find_segments`.
    min_share : float
        The share of bins that must have a peak.
    whole_samples : bool
        Leave each peak on its sample, as the paper does. By default it is placed between samples.

    Returns
    -------
    result : Travel
        `result.r` is positive where activity travels towards the map's high values.

    References
    ----------
    Gu et al. 2020, bioRxiv, doi 10.1101/2020.08.18.256610.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.waves import find_segments, time_position_correlation
    >>> graph = np.cos(2 * np.pi * (np.arange(40) - np.linspace(-2, 2, 9)[:, np.newaxis]) / 20)
    >>> time_position_correlation(graph, find_segments(graph.mean(axis=0)), 0.8).r.round(2).tolist()
    [1.0]
    """
    r, samples = _fit_segments(graph, segments, min_share, whole_samples)
    return Travel(r, np.divide(r**2, samples, out=np.full_like(r, np.nan), where=r != 0))


def fit_peak_times(windows: np.ndarray, min_share: float) -> tuple[np.ndarray, np.ndarray]:
    """Fit the time at which each bin peaks to its place, for windows of … × bins × samples.

    Return Pearson's r, and the samples that activity takes to cross the whole axis. Both are positive towards
    the last bin, and NaN if too few bins have a peak. Time is regressed on place, since the noise lies in the
    times; the reverse slope would shrink as the noise grows.
    """
    times = fine_peak_samples(windows.reshape(-1, windows.shape[-1]))
    return _fit_times(times.reshape(windows.shape[:-1]), min_share)


def _fit_segments(
    graph: np.ndarray, segments: np.ndarray, min_share: float, whole_samples: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    locate = peak_samples if whole_samples else fine_peak_samples
    times = [locate(graph[:, first : last + 1]) for first, _, last in segments]
    return _fit_times(np.reshape(times, (-1, len(graph))), min_share)


def _fit_times(times: np.ndarray, min_share: float) -> tuple[np.ndarray, np.ndarray]:
    found = np.isfinite(times)
    weights, n_bins = found.astype(float), times.shape[-1]
    n_found = weights.sum(axis=-1)
    times, places = np.where(found, times, 0), weights * ((np.arange(n_bins) + 0.5) / n_bins)
    for values in (times, places):
        values -= (values.sum(axis=-1) / np.maximum(n_found, 1))[..., np.newaxis]
        values *= weights
    shared, extent = np.sum(times * places, axis=-1), np.maximum(np.sum(places**2, axis=-1), 1e-12)
    spread = np.sum(times**2, axis=-1)
    r = (spread > 1e-12) * shared / np.sqrt(np.maximum(spread, 1e-12) * extent)
    is_judged = (n_found / n_bins >= min_share) & (n_found > 2)
    return np.where(is_judged, r, np.nan), np.where(is_judged, shared / extent, np.nan)


def crossing_samples(graph: np.ndarray, segments: np.ndarray, min_share: float) -> np.ndarray:
    """Return the signed number of samples that activity takes to cross the axis, in each segment.

    Neighbouring bins are first merged into a few. The peak of a noisy bin falls anywhere in the segment,
    which would pull the delays together.
    """
    coarse = time_position_graph(graph, np.arange(len(graph)), _COARSE_BINS)
    return _fit_segments(coarse, segments, min_share)[1]


def orthogonal_ranks(other: np.ndarray, along: np.ndarray) -> np.ndarray:
    """Return the ranks of one map without what they share with the ranks of another.

    A wave along the other map then does not show along this one.
    """
    both = np.isfinite(other) & np.isfinite(along)
    first, second = (scipy.stats.zscore(scipy.stats.rankdata(values[both])) for values in (other, along))
    remainder = np.full(len(other), np.nan)
    remainder[both] = first - np.mean(first * second) * second
    return remainder


def correlation(first: np.ndarray, second: np.ndarray) -> float:
    """Return Pearson's r over the positions that have both values, or NaN if either is constant."""
    both = np.isfinite(first) & np.isfinite(second)
    return (
        float(np.corrcoef(first[both], second[both])[0, 1])
        if both.sum() > 2 and np.ptp(first[both]) and np.ptp(second[both])
        else np.nan
    )


def hierarchy_slope(places: np.ndarray, levels: np.ndarray, profile: np.ndarray) -> float:
    """Return the slope of a profile's values at these places on their levels in a hierarchy."""
    found = np.isfinite(profile[places])
    centred = levels[found] - levels[found].mean() if found.any() else np.zeros(0)
    return float(centred @ profile[places][found] / (centred @ centred)) if centred.any() else np.nan
