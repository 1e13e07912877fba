"""Two-sided permutation tests on counts that are pooled within each of two groups."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from hypnoflow.stats.ranks import RankTest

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


def subject_permutation(values: np.ndarray, n_permutations: int, rng: np.random.Generator) -> RankTest:
    """Test two levels against each other, with the subject as the unit.

    A subject who has both levels swaps its two values, and subjects who have one level swap labels with each
    other. So paired, unpaired and mixed designs are all exact.

    Parameters
    ----------
    values : ndarray, shape (n_subjects, 2)
        Each subject's value at the first and the second level, or NaN where it has none.
    n_permutations : int
        How many random permutations are drawn. If there are no more than this, all are made.
    rng : numpy.random.Generator
        The source of random numbers.

    Returns
    -------
    test : RankTest
        Its statistic is positive if the second level is higher, and its p is two-sided.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.stats.permutation import subject_permutation
    >>> values = np.arange(6.0)[:, np.newaxis] + [0, 1]
    >>> subject_permutation(values, 1000, np.random.default_rng(0)).p
    0.03125
    """
    n_levels = np.isfinite(values).sum(axis=1)
    halves, lone = np.diff(values[n_levels == 2]).ravel() / 2, values[n_levels == 1]
    in_second, centred = np.isfinite(lone[:, 1]), np.nansum(lone, axis=1)
    centred -= centred.sum() / max(len(centred), 1)
    observed, n_second = halves.sum() + centred[in_second].sum(), int(in_second.sum())
    n_orders = 2 ** len(halves) * math.comb(len(lone), n_second)
    smallest_p = min(1.0, (2 if 2 * n_second == len(lone) or n_second in (0, len(lone)) else 1) / n_orders)
    least = abs(observed) - 1e-9 * (np.abs(halves).sum() + np.abs(centred).sum())
    if n_orders <= n_permutations:
        flips = 1 - 2 * (np.arange(2 ** len(halves))[:, np.newaxis] >> np.arange(len(halves)) & 1)
        chosen = [sum(members) for members in combinations(centred, n_second)]
        p = np.mean(np.abs(np.add.outer(flips @ halves, chosen)) >= least)
        return RankTest("permutation", float(observed), float(p), smallest_p)
    hits = 0
    for size in np.diff([*range(0, n_permutations, max(1, _VALUES_AT_ONCE // len(values))), n_permutations]):
        null = (1 - 2 * rng.integers(2, size=(size, len(halves)))) @ halves
        null += rng.permuted(np.tile(in_second, (size, 1)), axis=1) @ centred
        hits += int(np.sum(np.abs(null) >= least))
    smallest_p = max(smallest_p, 1 / (n_permutations + 1))
    return RankTest("permutation", float(observed), (hits + 1) / (n_permutations + 1), smallest_p)
