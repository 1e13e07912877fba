"""Whether activity travels along a map: the correlation of peak time with position."""

from typing import NamedTuple

import numpy as np
from scipy import sparse, stats

from hypnoflow.waves.delay import fine_peak_samples


class Travel(NamedTuple):
    """For each segment; NaN where too few bins have a peak."""

    r: np.ndarray
    axes_per_sample: np.ndarray
    """The slope of position, as a share of the axis, on time."""


def time_position_graph(series: np.ndarray, along: np.ndarray, n_bins: int) -> np.ndarray:
    """Bins × times: the mean of equal numbers of positions, sorted along a map. Those at NaN are left out."""
    (rows,) = np.nonzero(np.isfinite(along))
    rows, n_bins = rows[np.argsort(along[rows], kind="stable")], min(n_bins, len(rows))
    bins = np.arange(len(rows)) * n_bins // len(rows)
    weights = (1 / np.bincount(bins)[bins]).astype(series.dtype)
    return sparse.csr_array((weights, (bins, rows)), shape=(n_bins, len(series))) @ series


def time_position_correlation(graph: np.ndarray, segments: np.ndarray, min_share: float) -> Travel:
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
    """The order of one map without what it shares with another's, so that a wave along that does
    not show in it."""
    both = np.isfinite(other) & np.isfinite(along)
    first, second = (stats.zscore(stats.rankdata(values[both])) for values in (other, along))
    remainder = np.full(len(other), np.nan)
    remainder[both] = first - np.mean(first * second) * second
    return remainder


def correlation(first: np.ndarray, second: np.ndarray) -> float:
    """Pearson's r over the positions that have both."""
    both = np.isfinite(first) & np.isfinite(second)
    return (
        float(np.corrcoef(first[both], second[both])[0, 1])
        if both.sum() > 2 and np.ptp(first[both]) and np.ptp(second[both])
        else np.nan
    )


def hierarchy_slope(places: np.ndarray, levels: np.ndarray, profile: np.ndarray) -> float:
    found = np.isfinite(profile[places])
    centred = levels[found] - levels[found].mean() if found.any() else np.zeros(0)
    return float(centred @ profile[places][found] / (centred @ centred)) if centred.any() else np.nan
