"""Least-squares lines with R² and the two-sided p of the slope."""

from typing import NamedTuple

import numpy as np
from scipy import special

from hypnoflow.core.errors import UnavailableError


class Line(NamedTuple):
    slope: float
    intercept: float
    r2: float
    p: float


def fit_line(x: np.ndarray, y: np.ndarray, weights: np.ndarray | None = None) -> Line:
    """One line through all points. Weights are inverse variances, up to a factor."""
    if len(x) < 3:
        raise UnavailableError(f"a line needs 3 points to be tested, and there are {len(x)}")
    weights = np.ones(len(x)) if weights is None else weights
    x_mean, y_mean = np.average(x, weights=weights), np.average(y, weights=weights)
    root = np.sqrt(weights)
    slope, r2, p = _through_origin(root * _less(x, x_mean), root * _less(y, y_mean), len(x) - 2)
    return Line(slope, float(y_mean - slope * x_mean), r2, p)


def fit_within(x: np.ndarray, y: np.ndarray, groups: np.ndarray) -> Line:
    """One slope with an intercept per group, so that differences between groups cannot make it.

    R² is the share of the variance within groups; the intercept is that of the grand means.
    """
    _, index, counts = np.unique(groups, return_inverse=True, return_counts=True)
    degrees_of_freedom = len(x) - len(counts) - 1
    if degrees_of_freedom < 1:
        raise UnavailableError("too few subjects have more than one value")
    x_within, y_within = (_less(values, (np.bincount(index, values) / counts)[index]) for values in (x, y))
    slope, r2, p = _through_origin(x_within, y_within, degrees_of_freedom)
    return Line(slope, float(y.mean() - slope * x.mean()), r2, p)


def _less(values: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """Deviations from a mean, without the rounding dust that would give a constant a slope."""
    return np.where(np.isclose(values, mean, rtol=1e-12, atol=0), 0, values - mean)


def _through_origin(x: np.ndarray, y: np.ndarray, degrees_of_freedom: int) -> tuple[float, float, float]:
    if not x.any():
        raise UnavailableError("the predictor does not vary")
    if not y.any():
        return 0.0, 0.0, 1.0
    r2 = min(float((x @ y) ** 2 / ((x @ x) * (y @ y))), 1.0)
    return float(x @ y / (x @ x)), r2, float(special.betainc(degrees_of_freedom / 2, 0.5, 1 - r2))
