"""Two-sided rank tests. Each also says how small its p could have been with so few values."""

import math
from typing import NamedTuple

import numpy as np
from scipy import stats

_MOST_EXACT_PAIRS = 200


class RankTest(NamedTuple):
    name: str
    statistic: float
    p: float
    smallest_p: float


def signed_rank(differences: np.ndarray) -> RankTest:
    """Wilcoxon's test, with zeros dropped. The statistic is the positive less the negative rank sum.

    scipy is exact under ties only by enumerating up to 13 pairs, which takes seconds a test.
    """
    changed = differences[differences != 0]
    # Twelve digits, so that 0.3 - 0.2 ties with 0.1.
    ranks = stats.rankdata([float(f"{size:.12g}") for size in np.abs(changed)])
    if len(changed) > _MOST_EXACT_PAIRS:
        p = stats.wilcoxon(changed, method="approx").pvalue
    else:
        doubled = np.rint(2 * ranks).astype(int)
        chance = np.zeros(doubled.sum() + 1)
        chance[0] = 1
        for rank in doubled:
            chance = (chance + np.roll(chance, rank)) / 2
        smaller_sum = min(doubled[changed > 0].sum(), doubled[changed < 0].sum())
        p = min(1.0, 2 * chance[: smaller_sum + 1].sum())
    return RankTest("wilcoxon", float(ranks @ np.sign(changed)), float(p), 2.0 ** (1 - len(differences)))


def rank_sum(first: np.ndarray, second: np.ndarray) -> RankTest:
    """The Mann–Whitney test. The statistic is U of the second group less its value under the null."""
    smallest_p = 2 / math.comb(len(first) + len(second), len(first))
    result = stats.mannwhitneyu(second, first)
    centred = result.statistic - len(first) * len(second) / 2
    # Under ties scipy approximates, and with few values can go below what is possible.
    p = 1.0 if centred == 0 else max(float(result.pvalue), smallest_p)
    return RankTest("mann-whitney", float(centred), p, smallest_p)


def friedman(values: np.ndarray) -> RankTest:
    """Friedman's test on subjects × levels."""
    n_subjects, n_levels = values.shape
    smallest_p = float(math.factorial(n_levels)) ** (1 - n_subjects)
    if not np.ptp(values, axis=1).any():
        return RankTest("friedman", 0.0, 1.0, smallest_p)
    result = stats.friedmanchisquare(*values.T)
    return RankTest("friedman", float(result.statistic), max(float(result.pvalue), smallest_p), smallest_p)


def kruskal(groups: list[np.ndarray]) -> RankTest:
    """The Kruskal–Wallis test on independent groups."""
    sizes = [len(group) for group in groups]
    orderings = math.factorial(len(groups)) * math.prod(math.factorial(size) for size in sizes)
    smallest_p = orderings / math.factorial(sum(sizes))
    if not np.ptp(np.concatenate(groups)):
        return RankTest("kruskal-wallis", 0.0, 1.0, smallest_p)
    result = stats.kruskal(*groups)
    p = max(float(result.pvalue), smallest_p)
    return RankTest("kruskal-wallis", float(result.statistic), p, smallest_p)
