"""Whether a time course switches again and again between two levels, as bursts and suppressions do."""

import numpy as np


def count_alternations(course: np.ndarray) -> int:
    """Count the swings of a time course, up or down, that span more than half of its range.

    Parameters
    ----------
    course : ndarray, shape (n_volumes,)
        In any unit.

    Returns
    -------
    n_swings : int
        A lone spike gives 2, and each burst gives 2.

    References
    ----------
    Sirmpilatze et al. 2022 have no such check; docs/burst.md says why we do.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.burst import count_alternations
    >>> count_alternations(np.array([0, 5, 4, 5, 0, 1, 0, 4]))
    3
    """
    least, n_swings, direction = np.ptp(course) / 2, 0, 0
    low = high = course[0]
    for value in course:
        low, high = min(low, value), max(high, value)
        has_risen = direction <= 0 and value - low > least
        if has_risen or (direction >= 0 and high - value > least):
            n_swings, direction, low, high = n_swings + 1, 1 if has_risen else -1, value, value
    return n_swings


def two_state_share(courses: np.ndarray) -> np.ndarray:
    """Return the share of a time course's variance that its best split into two levels explains.

    Parameters
    ----------
    courses : ndarray, shape (..., n_volumes)
        In any unit.

    Returns
    -------
    share : ndarray, shape (...)
        It is 1 for a course with only two values, and near 2/π for Gaussian noise.

    References
    ----------
    It is the share that k-means with two clusters explains.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.burst import two_state_share
    >>> float(two_state_share(np.array([0.0, 3.0, 3.0, 0.0, 3.0])).round(6))
    1.0
    """
    centred = np.sort(courses, axis=-1) - courses.mean(axis=-1, keepdims=True)
    n_volumes = courses.shape[-1]
    n_below = np.arange(1, n_volumes)
    between = np.cumsum(centred, axis=-1)[..., :-1] ** 2 * n_volumes / (n_below * (n_volumes - n_below))
    return between.max(axis=-1) / np.sum(centred**2, axis=-1)
