"""Least-squares lines with R² and the two-sided p of the slope."""

from typing import NamedTuple

import numpy as np
from scipy import special

from hypnoflow.core.errors import UnavailableError


class Line(NamedTuple):
    """A fitted straight line, with its R² and the two-sided p of its slope."""

    slope: float
    intercept: float
    r2: float
    p: float


def fit_line(x: np.ndarray, y: np.ndarray, weights: np.ndarray | None = None) -> Line:
    """Fit one straight line through all points by least squares.

    Parameters
    ----------
    x, y : ndarray, shape (n_points,)
        The predictor and the response.
    weights : ndarray, shape (n_points,), optional
        The inverse variances of `y`, up to a common factor. By default all points weigh the same.

    Returns
    -------
    line : Line
        The slope in units of `y` per unit of `x`, the intercept, R² and the two-sided p of the slope.

    Raises
    ------
    UnavailableError
        If there are fewer than three points, or `x` does not vary.

    References
    ----------
    This equals `scipy.stats.linregress`, or with weights `statsmodels.api.WLS`.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.stats.lines import fit_line
    >>> line = fit_line(np.array([0.0, 1, 2, 3]), np.array([1.0, 3, 4, 8]))
    >>> [round(value, 3) for value in line]
    [2.2, 0.7, 0.931, 0.035]
    """
    if len(x) < 3:
        raise UnavailableError(f"a line needs 3 points to be tested, and there are {len(x)}")
    weights = np.ones(len(x)) if weights is None else weights
    x_mean, y_mean = np.average(x, weights=weights), np.average(y, weights=weights)
    root = np.sqrt(weights)
    slope, r2, p = _through_origin(root * _centre(x, x_mean), root * _centre(y, y_mean), len(x) - 2)
    return Line(slope, float(y_mean - slope * x_mean), r2, p)


def fit_within(x: np.ndarray, y: np.ndarray, groups: np.ndarray) -> Line:
    """Fit one slope with an intercept for each group, so that differences between groups cannot cause it.

    Parameters
    ----------
    x, y : ndarray, shape (n_points,)
        The predictor and the response.
    groups : ndarray, shape (n_points,)
        The label of each point's group, such as its subject.

    Returns
    -------
    line : Line
        The common slope and its two-sided p. R² is the share of the variance within groups that the slope
        explains. The intercept puts the line through the grand means.

    Raises
    ------
    UnavailableError
        If too few groups have several points, or `x` does not vary within any group.

    References
    ----------
    The slope and its p equal those of `statsmodels.api.OLS` with an indicator column for each group.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.stats.lines import fit_within

    Here `y` falls from one subject to the next, but rises within each.

    >>> x, y = np.array([0.0, 1, 2, 10, 11, 12]), np.array([20.0, 21, 23, 0, 2, 3])
    >>> round(fit_within(x, y, np.array(list("aaabbb"))).slope, 3)
    1.5
    """
    _, index, counts = np.unique(groups, return_inverse=True, return_counts=True)
    degrees_of_freedom = len(x) - len(counts) - 1
    if degrees_of_freedom < 1:
        raise UnavailableError("too few subjects have more than one value")
    x_within, y_within = (_centre(values, (np.bincount(index, values) / counts)[index]) for values in (x, y))
    slope, r2, p = _through_origin(x_within, y_within, degrees_of_freedom)
    return Line(slope, float(y.mean() - slope * x.mean()), r2, p)


def _centre(values: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """Subtract a mean, and zero the rounding errors that would otherwise give a constant a slope."""
    return np.where(np.isclose(values, mean, rtol=1e-12, atol=0), 0, values - mean)


def _through_origin(x: np.ndarray, y: np.ndarray, degrees_of_freedom: int) -> tuple[float, float, float]:
    """Return the slope, R² and two-sided p of a line through the origin, for centred `x` and `y`."""
    if not x.any():
        raise UnavailableError("the predictor does not vary")
    if not y.any():
        return 0.0, 0.0, 1.0
    r2 = min(float((x @ y) ** 2 / ((x @ x) * (y @ y))), 1.0)
    return float(x @ y / (x @ x)), r2, float(special.betainc(degrees_of_freedom / 2, 0.5, 1 - r2))
