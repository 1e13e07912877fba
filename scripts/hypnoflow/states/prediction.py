"""The prediction probability, by which anaesthetists rank their indicators of depth."""

import numpy as np
from scipy import stats


def prediction_probability(indicator: np.ndarray, depth: np.ndarray) -> float:
    """Return Pk: the chance that an indicator puts two moments of different depth in the right order.

    Parameters
    ----------
    indicator, depth : ndarray, shape (n_moments,)
        A measure, and what it should follow, such as a dose or a score. Moments with a NaN are left out.

    Returns
    -------
    pk : float
        1 if the indicator always rises with `depth`, 0 if it always falls, and 0.5 if it tells nothing. A tie
        in the indicator counts as half right. NaN if `depth` does not vary.

    References
    ----------
    Smith, Dutton and Smith (1996), Anesthesiology 84:38. It equals (Somers' d + 1) / 2, and is computed from
    Kendall's tau, which needs no table of all pairs.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import prediction_probability
    >>> round(prediction_probability(np.array([1, 3, 3, 4]), np.array([0, 0, 1, 1])), 4)
    0.875
    """
    is_known = np.isfinite(indicator) & np.isfinite(depth)
    indicator, depth = indicator[is_known], depth[is_known]
    n_indicator, n_depth = _untied_pairs(indicator), _untied_pairs(depth)
    if not n_depth:
        return np.nan
    if not n_indicator:
        return 0.5
    tau = stats.kendalltau(indicator, depth).statistic
    return float(np.clip((1 + tau * np.sqrt(n_indicator / n_depth)) / 2, 0, 1))


def _untied_pairs(values: np.ndarray) -> float:
    counts = np.unique(values, return_counts=True)[1].astype(float)
    return float(len(values) ** 2 - np.sum(counts**2)) / 2
