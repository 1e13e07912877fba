"""A permutation test of levels at many places at once, corrected by the largest statistic over the places."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

_VALUES_AT_ONCE = 250_000
_TIE = 1e-9
_FEWEST_IN_GROUP = 4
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

    Shuffling takes the groups to spread alike. If they do not, its largest statistic is far too small. So the
    residuals also have their signs flipped, which keeps each group's spread (a wild bootstrap), and the
    largest p counts. Even that fails for a group of three, which therefore cannot be significant.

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
    Nichols and Holmes 2002, Human Brain Mapping 15:1. Where no value is missing, the permutations give the
    p of `mne.stats.permutation_t_test`, and of `scipy.stats.permutation_test` with the largest statistic.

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
    if design.n_arrangements <= n_permutations:
        labels = design.every_arrangement()
    else:
        drawn = rng.permuted(np.repeat([design.labels], n_permutations, axis=0), axis=-1)
        labels = np.concatenate([[design.labels], drawn])
    observed = design.scores(design.labels[np.newaxis])[0]
    p_values = _shares_reaching(observed, design.scores, labels)
    if isinstance(design, _BetweenSubjects):
        signs = _sign_flips(len(design.labels), n_permutations, rng)
        for scores_of in design.wild_bootstraps():
            p_values = np.maximum(p_values, _shares_reaching(observed, scores_of, signs))

    patterns, of_place = np.unique(sizes, axis=1, return_inverse=True)
    smallest_p = np.array([design.smallest_p(own) for own in patterns.T.tolist()])[of_place.ravel()]
    smallest_p = np.maximum(smallest_p, 1 / len(labels))
    statistic = design.f()
    if n_levels == 2:
        first, second = np.where(counted, values, 0).sum(axis=0) / np.maximum(sizes, 1)
        statistic = np.sign(second - first) * np.sqrt(statistic)
    results = [statistic, *np.maximum(p_values, smallest_p), smallest_p]
    return PlaceTests(*np.where(is_tested, results, np.nan))


def counted_values(values: np.ndarray, *, paired: bool) -> np.ndarray:
    """Mark the values of subjects × levels × places that are tested."""
    known = np.isfinite(values)
    return known & known.all(axis=1, keepdims=True) if paired else known


def _shares_reaching(
    observed: np.ndarray, scores_of: Callable[[np.ndarray], np.ndarray], draws: np.ndarray
) -> np.ndarray:
    """Return the share of the draws that reach each place's score: at that place, and at any place."""
    least, n_reaching, maxima = observed - _TIE, np.zeros(len(observed)), []
    for batch in np.array_split(draws, min(len(draws), 1 + len(draws) * len(least) // _VALUES_AT_ONCE)):
        scores = scores_of(batch)
        n_reaching += (scores >= least).sum(axis=0)
        maxima.append(scores.max(axis=1))
    n_maxima_reaching = len(draws) - np.searchsorted(np.sort(np.concatenate(maxima)), least)
    return np.array([n_reaching, n_maxima_reaching]) / len(draws)


def _sign_flips(n_members: int, n_permutations: int, rng: np.random.Generator) -> np.ndarray:
    if 2**n_members <= n_permutations:
        return np.asarray(1 - 2 * (np.arange(2**n_members)[:, np.newaxis] >> np.arange(n_members) & 1))
    return rng.choice(np.array([-1, 1], dtype=np.int8), (n_permutations, n_members))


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
        if min(sizes) < _FEWEST_IN_GROUP:  # this is as often as its members' signs agree by chance
            return 2 / 2 ** max(min(sizes), 1)
        # Groups of one size can change places, and give the same statistic.
        return math.prod(map(math.factorial, Counter(sizes).values())) / _n_splits(sizes)

    def f(self) -> np.ndarray:
        return np.asarray(_wald(*self._moments(self.labels[np.newaxis]))[0] / (len(self._sizes) - 1))

    def scores(self, labels: np.ndarray) -> np.ndarray:
        return _group_scores(*self._moments(labels))

    def wild_bootstraps(self) -> Iterator[Callable[[np.ndarray], np.ndarray]]:
        """Yield functions from the members' signs to the scores, for each of two kinds of residual.

        In small groups each kind alone is too liberal: that about the common mean for some sizes, and that
        about the groups' own means for others.
        """
        members = self._members(self.labels[np.newaxis])
        counts, sums, _ = self._moments(self.labels[np.newaxis])
        own_means = (sums / np.maximum(counts, 1))[self.labels, 0] * self._is_known
        for residuals in (self._standardised, self._standardised - own_means):
            yield partial(_flipped_scores, members, residuals, counts, members @ residuals**2)

    def _members(self, labels: np.ndarray) -> np.ndarray:
        return np.array([labels == level for level in range(len(self._sizes))], dtype=float)

    def _moments(self, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the counts, sums and sums of squares, each as groups × arrangements × places."""
        members = self._members(labels)
        return members @ self._is_known, members @ self._standardised, members @ self._squares


def _wald(counts: np.ndarray, sums: np.ndarray, squares: np.ndarray) -> np.ndarray:
    """Return the squares of the groups' means about their own mean, each weighted by its precision."""
    n = np.maximum(counts, 2)
    means = sums / n
    weights = (n - 1) / np.maximum(squares / n - means**2, _LEAST_VARIANCE)
    centre = np.sum(weights * means, axis=0) / weights.sum(axis=0)
    return np.asarray(np.sum(weights * (means - centre) ** 2, axis=0))


def _group_scores(counts: np.ndarray, sums: np.ndarray, squares: np.ndarray) -> np.ndarray:
    # Welch's statistic is only as sure as the variance of its smallest group.
    fewest = counts.min(axis=0)
    df = len(counts) * np.maximum(fewest - 1, 1)
    return np.where(fewest >= 2, _score(_wald(counts, sums, squares), df), 0)


def _flipped_scores(
    members: np.ndarray, residuals: np.ndarray, counts: np.ndarray, squares: np.ndarray, signs: np.ndarray
) -> np.ndarray:
    return _group_scores(counts, members * signs @ residuals, squares)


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
