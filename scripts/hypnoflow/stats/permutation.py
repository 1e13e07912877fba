"""Two-sided permutation tests on counts that are pooled within each of two groups."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

_VALUES_AT_ONCE = 2_000_000


class PooledTest(NamedTuple):
    """Each group's pooled ratio, the p of their difference, and the smallest p that was possible."""

    first: float
    second: float
    p: float
    smallest_p: float


def pooled_difference(
    numerators: np.ndarray,
    denominators: np.ndarray,
    in_second: np.ndarray,
    n_permutations: int,
    rng: np.random.Generator,
) -> PooledTest:
    """Test whether Σ numerators / Σ denominators differs between two groups, by permuting their units.

    Parameters
    ----------
    numerators, denominators : ndarray, shape (n_units,)
        Two amounts for each unit, such as a run's number of events and its minutes.
    in_second : ndarray of bool, shape (n_units,)
        True for the units of the second group.
    n_permutations : int
        The number of random splits. If there are no more possible splits than this, all are tried and the p
        is exact.
    rng : numpy.random.Generator
        The source of the random splits.

    Returns
    -------
    result : PooledTest
        The ratio in each group, the two-sided p, and the smallest p that these group sizes and this number of
        permutations allow.

    References
    ----------
    The p is tested against `scipy.stats.permutation_test`, for plain means in groups of equal size.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.stats.permutation import pooled_difference
    >>> events, minutes = np.array([1, 2, 3, 7, 8, 9]), np.full(6, 10)
    >>> pooled_difference(events, minutes, np.arange(6) >= 3, 1000, np.random.default_rng(0))
    PooledTest(first=0.2, second=0.8, p=0.1, smallest_p=0.1)
    """
    n_units, n_second = len(in_second), int(in_second.sum())
    counts = np.column_stack([numerators, denominators]).astype(float)

    def quotients(members: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        second = members @ counts
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.divide(*(counts.sum(axis=0) - second).T), np.divide(*second.T)

    def reaching(members: np.ndarray) -> int:
        return int(np.sum(~(np.abs(np.subtract(*quotients(members))) < abs(second - first) * (1 - 1e-9))))

    first, second = map(float, quotients(in_second))
    n_splits = math.comb(n_units, n_second)
    smallest_p = (2 if 2 * n_second == n_units else 1) / n_splits
    if n_splits <= n_permutations:
        members = np.zeros((n_splits, n_units), dtype=bool)
        np.put_along_axis(members, np.array(list(combinations(range(n_units), n_second))), True, axis=1)
        return PooledTest(first, second, reaching(members) / n_splits, smallest_p)
    sizes = np.diff([*range(0, n_permutations, max(1, _VALUES_AT_ONCE // n_units)), n_permutations])
    hits = sum(reaching(rng.permuted(np.tile(in_second, (size, 1)), axis=1)) for size in sizes)
    return PooledTest(
        first, second, (hits + 1) / (n_permutations + 1), max(smallest_p, 1 / (n_permutations + 1))
    )
