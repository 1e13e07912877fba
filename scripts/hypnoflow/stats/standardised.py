"""Mean differences in units of the spread between subjects (Bonett 2008, Psychol Methods 13:99)."""

import numpy as np
from scipy import special


def standardised_difference(
    first: np.ndarray, second: np.ndarray, *, paired: bool, confidence: float = 0.95
) -> tuple[float, float, float]:
    """Estimate the mean of `second` minus that of `first`, divided by the root of their mean variance.

    Paired values get the same denominator as independent groups, so the two designs can be shown side by
    side.

    Parameters
    ----------
    first, second : ndarray, shape (n_first,) and (n_second,)
        One value for each subject.
    paired : bool
        Whether both arrays hold the same subjects in the same order. This changes only the interval.
    confidence : float
        The level of the interval.

    Returns
    -------
    difference, low, high : float
        The difference and the ends of its interval, in standard deviations between subjects.

    References
    ----------
    Bonett 2008, Psychological Methods 13:99.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.stats.standardised import standardised_difference
    >>> found = standardised_difference(np.array([1.0, 2, 3]), np.array([3.0, 4, 5]), paired=False)
    >>> [round(value, 2) for value in found]
    [2.0, -0.4, 4.4]
    """
    variances, df = np.array([first.var(ddof=1), second.var(ddof=1)]), np.array([len(first), len(second)]) - 1
    mean_variance = variances.mean()
    difference = (second.mean() - first.mean()) / np.sqrt(mean_variance)
    of_spread, of_means = np.sum(variances**2 / df), np.sum(variances / df)
    if paired:
        of_spread += 2 * np.cov(first, second)[0, 1] ** 2 / df[0]
        of_means = np.var(second - first, ddof=1) / df[0]
    error = np.sqrt(difference**2 * of_spread / (8 * mean_variance**2) + of_means / mean_variance)
    reach = special.ndtri(0.5 + confidence / 2) * error
    return float(difference), float(difference - reach), float(difference + reach)
