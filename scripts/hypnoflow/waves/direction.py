"""Whether activity travels along a map: the correlation of peak time with position."""

from typing import NamedTuple

import numpy as np
from scipy import sparse, stats

from hypnoflow.waves.delay import fine_peak_samples


class Travel(NamedTuple):
    """The result of `time_position_correlation`, with NaN where too few bins have a peak."""

    r: np.ndarray
    axes_per_sample: np.ndarray
    """The slope of position, as a share of the axis, on time."""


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


def time_position_correlation(graph: np.ndarray, segments: np.ndarray, min_share: float) -> Travel:
    """Correlate, in each segment, the time at which a bin peaks with its place along the map.

    Parameters
    ----------
    graph : ndarray, shape (n_bins, n_times)
        From `time_position_graph`.
    segments : ndarray of int, shape (n_segments, 3)
        From `find_segments`.
    min_share : float
        The share of bins that must have a peak.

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
    places = (np.arange(len(graph)) + 0.5) / len(graph)
    r, slopes = np.full((2, len(segments)), np.nan)
    for index, (first, _, last) in enumerate(segments):
        times = fine_peak_samples(graph[:, first : last + 1])
        found = np.isfinite(times)
        if found.mean() >= min_share and found.sum() > 2:
            (spread, shared), (_, extent) = np.cov(times[found], places[found])
            r[index], slopes[index] = (
                (shared / np.sqrt(spread * extent), shared / spread) if spread > 1e-12 else (0, np.nan)
            )
    return Travel(r, slopes)


def orthogonal_ranks(other: np.ndarray, along: np.ndarray) -> np.ndarray:
    """Return the ranks of one map without what they share with the ranks of another.

    A wave along the other map then does not show along this one.
    """
    both = np.isfinite(other) & np.isfinite(along)
    first, second = (stats.zscore(stats.rankdata(values[both])) for values in (other, along))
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
