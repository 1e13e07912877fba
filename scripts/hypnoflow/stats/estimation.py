"""Mean differences with bias-corrected and accelerated (BCa) bootstrap intervals."""

from typing import NamedTuple

import numpy as np
from scipy import stats

FEWEST_FOR_INTERVAL = 3


class Estimate(NamedTuple):
    difference: float
    low: float
    high: float
    resampled: np.ndarray


def mean_difference(
    first: np.ndarray,
    second: np.ndarray,
    *,
    paired: bool,
    n_resamples: int,
    confidence: float,
    rng: np.random.Generator,
) -> Estimate:
    """The mean of `second` less that of `first`. The interval is NaN without enough values or spread."""
    difference = float(second.mean() - first.mean())
    samples = (second - first,) if paired else (first, second)
    spread = max(np.ptp(sample) for sample in samples)
    if min(map(len, samples)) < FEWEST_FOR_INTERVAL or spread <= 1e-12 * abs(difference):
        return Estimate(difference, np.nan, np.nan, np.empty(0))
    statistic = np.mean if paired else _difference_of_means
    result = stats.bootstrap(
        samples, statistic, n_resamples=n_resamples, confidence_level=confidence, method="BCa", rng=rng
    )
    low, high = result.confidence_interval
    return Estimate(difference, float(low), float(high), result.bootstrap_distribution)


def _difference_of_means(first: np.ndarray, second: np.ndarray, axis: int) -> np.ndarray:
    return second.mean(axis) - first.mean(axis)
