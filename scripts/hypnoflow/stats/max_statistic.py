"""A permutation test of levels at many places at once, corrected by the largest statistic over the places."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

_VALUES_AT_ONCE = 250_000
_TIE = 1e-9
# A variance is at least this share of the total, so that values without spread give no division by 0.
_LEAST_VARIANCE = 1e-12


class PlaceTests(NamedTuple):
    """The result at each place. All is NaN where a level has fewer than two subjects."""

    statistic: np.ndarray
    """For two levels t, which is positive if the second is higher. For more levels F."""
    p_uncorrected: np.ndarray
    p: np.ndarray
    """Corrected over all places."""
    smallest_p: np.ndarray
    """No p can be smaller, with the subjects that the place has and this number of permutations."""


def max_statistic_test(
    values: np.ndarray, *, paired: bool, n_permutations: int, rng: np.random.Generator
) -> PlaceTests:
    """Test levels against each other at many places, such as channels, and hold the family-wise error rate.

    A subject's values move together, so the correction allows for the correlation between places. Paired
    levels are permuted within subjects, which for two levels flips the sign of the difference. Groups have
    their labels shuffled, and are compared by Welch's t, or by an F with the same weights.

    Parameters
    ----------
    values : ndarray, shape (n_subjects, n_levels, n_places)
        NaN where a subject lacks a level or a place. If paired, a subject counts where it has every level.
    paired : bool
        Whether subjects are compared with themselves.
    n_permutations : int
        How many random permutations are drawn. If there are no more than this, all are made.
    rng : numpy.random.Generator
        The source of random numbers.

    Returns
    -------
    tests : PlaceTests
        The statistic and the two-sided p values of each place.

    References
    ----------
    Nichols and Holmes 2002, Human Brain Mapping 15:1. Where no value is missing, the p values are those of
    `mne.stats.permutation_t_test`, and of `scipy.stats.permutation_test` with the largest statistic.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.stats.max_statistic import max_statistic_test
    >>> values = np.zeros((6, 2, 2))
    >>> values[:, 1] = [[5, 1], [6, -1], [7, 2], [5, -2], [6, 3], [7, -3]]
    >>> max_statistic_test(values, paired=True, n_permutations=100, rng=np.random.default_rng(0)).p.tolist()
    [0.03125, 1.0]
    """
    counted = counted_values(values, paired=paired)
    sizes, n_levels = counted.sum(axis=0), values.shape[1]
    is_tested = sizes.min(axis=0) >= 2
    if not is_tested.any():
        return PlaceTests(*np.full((4, values.shape[2]), np.nan))
    design = _WithinSubjects(values, counted) if paired else _BetweenSubjects(values, counted)
    is_exact = design.n_arrangements <= n_permutations
    if is_exact:
        labels = design.every_arrangement()
    else:
        drawn = rng.permuted(np.repeat([design.labels], n_permutations, axis=0), axis=-1)
        labels = np.concatenate([[design.labels], drawn])

    least = design.scores(design.labels[np.newaxis])[0] - _TIE
    n_reaching, maxima = np.zeros(len(least)), []
    for batch in np.array_split(labels, min(len(labels), 1 + len(labels) * len(least) // _VALUES_AT_ONCE)):
        scores = design.scores(batch)
        n_reaching += (scores >= least).sum(axis=0)
        maxima.append(scores.max(axis=1))
    n_maxima_reaching = len(labels) - np.searchsorted(np.sort(np.concatenate(maxima)), least)

    patterns, of_place = np.unique(sizes, axis=1, return_inverse=True)
    smallest_p = np.array([design.smallest_p(own) for own in patterns.T.tolist()])[of_place.ravel()]
    smallest_p = np.maximum(smallest_p, 1 / len(labels))
    statistic = design.f()
    if n_levels == 2:
        first, second = np.where(counted, values, 0).sum(axis=0) / np.maximum(sizes, 1)
        statistic = np.sign(second - first) * np.sqrt(statistic)
    p_values = np.maximum([n_reaching / len(labels), n_maxima_reaching / len(labels)], smallest_p)
    return PlaceTests(*np.where(is_tested, [statistic, *p_values, smallest_p], np.nan))


def counted_values(values: np.ndarray, *, paired: bool) -> np.ndarray:
    """Mark the values of subjects × levels × places that are tested."""
    known = np.isfinite(values)
    return known & known.all(axis=1, keepdims=True) if paired else known


def _score(wald: np.ndarray, df: np.ndarray) -> np.ndarray:
    """Put squared t values with different degrees of freedom on one scale, which keeps their order.

    The heavy tails of a place with few subjects would otherwise set the maximum, and hide all other places.
    """
    return np.asarray((df + 1) * wald / (df + wald))


class _WithinSubjects:
    """Paired levels. An arrangement gives a label to each level of each subject."""

    def __init__(self, values: np.ndarray, counted: np.ndarray) -> None:
        present = np.where(counted, values, 0.0)[counted.any(axis=(1, 2))]
        n_subjects, self._n_levels, n_places = present.shape
        self._centred = (present - present.mean(axis=1, keepdims=True)).reshape(-1, n_places)
        self._n = np.maximum(counted[:, 0].sum(axis=0), 2)
        self._total = np.maximum(np.sum(self._centred**2, axis=0), np.finfo(float).tiny)
        self.labels = np.tile(np.arange(self._n_levels, dtype=np.int16), (n_subjects, 1))
        self.n_arrangements = math.factorial(self._n_levels) ** n_subjects

    def every_arrangement(self) -> np.ndarray:
        orders = np.array(list(permutations(range(self._n_levels))), dtype=np.int16)
        choices = np.unravel_index(np.arange(self.n_arrangements), [len(orders)] * len(self.labels))
        return orders[np.transpose(choices)]

    def smallest_p(self, sizes: Sequence[int]) -> float:
        # Renaming the levels in all subjects alike gives the same statistic.
        return 1 / math.factorial(self._n_levels) ** max(sizes[0] - 1, 0)

    def f(self) -> np.ndarray:
        share = self._explained(self.labels[np.newaxis])[0]
        return np.asarray((self._n - 1) * share / np.maximum(1 - share, _LEAST_VARIANCE))

    def scores(self, labels: np.ndarray) -> np.ndarray:
        # For two levels this is `_score` of the paired t.
        return np.asarray(self._n * self._explained(labels))

    def _explained(self, labels: np.ndarray) -> np.ndarray:
        """Return the share of the variance within subjects that lies between the levels."""
        flat = labels.reshape(len(labels), -1)
        between = sum(((flat == level) @ self._centred) ** 2 for level in range(self._n_levels))
        return np.asarray(between / self._n / self._total)


class _BetweenSubjects:
    """Separate groups. An arrangement gives a label to each member."""

    def __init__(self, values: np.ndarray, counted: np.ndarray) -> None:
        is_member = counted.any(axis=2)
        self._is_known, present = counted[is_member].astype(float), np.where(counted, values, 0.0)[is_member]
        n_known = np.maximum(self._is_known.sum(axis=0), 1)
        centred = (present - present.sum(axis=0) / n_known) * self._is_known
        spread = np.sqrt(np.sum(centred**2, axis=0) / n_known)
        self._standardised = centred / np.where(spread > 0, spread, 1)
        self._squares = self._standardised**2
        self._sizes: list[int] = is_member.sum(axis=0).tolist()
        self.labels = np.nonzero(is_member)[1].astype(np.int16)
        self.n_arrangements = _n_splits(self._sizes)

    def every_arrangement(self) -> np.ndarray:
        orders = np.array(list(_splits(tuple(range(len(self.labels))), self._sizes)))
        return np.sort(self.labels)[np.argsort(orders, axis=1)]

    def smallest_p(self, sizes: Sequence[int]) -> float:
        # Groups of one size can change places, and give the same statistic.
        return math.prod(map(math.factorial, Counter(sizes).values())) / _n_splits(sizes)

    def f(self) -> np.ndarray:
        return np.asarray(self._wald(self.labels[np.newaxis])[0][0] / (len(self._sizes) - 1))

    def scores(self, labels: np.ndarray) -> np.ndarray:
        wald, fewest = self._wald(labels)
        # Welch's statistic is only as sure as the variance of its smallest group.
        return np.where(fewest >= 2, _score(wald, len(self._sizes) * np.maximum(fewest - 1, 1)), 0)

    def _wald(self, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the weighted squares of the groups' means about their own mean, and the smallest size."""
        members = np.array([labels == level for level in range(len(self._sizes))], dtype=float)
        counts = members @ self._is_known
        n = np.maximum(counts, 2)
        means = members @ self._standardised / n
        weights = (n - 1) / np.maximum(members @ self._squares / n - means**2, _LEAST_VARIANCE)
        centre = np.sum(weights * means, axis=0) / weights.sum(axis=0)
        return np.sum(weights * (means - centre) ** 2, axis=0), counts.min(axis=0)


def _n_splits(sizes: Sequence[int]) -> int:
    return math.factorial(sum(sizes)) // math.prod(map(math.factorial, sizes))


def _splits(members: tuple[int, ...], sizes: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Yield every way to deal the members into groups of these sizes, with one group after the other."""
    if len(sizes) == 1:
        yield members
        return
    for first in combinations(members, sizes[0]):
        others = tuple(member for member in members if member not in first)
        yield from (first + rest for rest in _splits(others, sizes[1:]))
