"""Mean differences in units of the spread between subjects (Bonett 2008, Psychol Methods 13:99)."""

import numpy as np
from scipy import special


def standardised_difference(
    first: np.ndarray, second: np.ndarray, *, paired: bool, confidence: float = 0.95
) -> tuple[float, float, float]:
    """The second less the first over the root of their mean variance, with its interval.

    Pairs get the same denominator as groups, so the two can stand side by side.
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
