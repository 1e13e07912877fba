"""Rank tests over subjects, as records. A test that the data cannot give has a reason in place of its p."""

import numpy as np
import pandas as pd
from attrs import evolve

from hypnoflow.stats import ranks
from hypnoflow.stats.permutation import subject_permutation
from hypnoflow.stats.shifts import paired_interval, unpaired_interval
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.result import TestResult

# The order in which the released tables have these columns.
TEST_COLUMNS = ["test", "statistic", "p", "smallest_p", "reason"]
INTERVAL_COLUMNS = ["ci_low", "ci_high"]


def compare_levels(values: pd.DataFrame, *, paired: bool, confidence: float = 0.95) -> TestResult:
    """Test the columns of a table of subjects × levels against each other.

    Of two levels, the estimate is the second's mean less the first's.
    """
    cells, counted = values.to_numpy(dtype=float), counted_cells(values, paired=paired)
    groups = [column[is_counted] for column, is_counted in zip(cells.T, counted.T, strict=True)]
    fewest = min(map(len, groups))
    result = TestResult(n=fewest if paired else sum(map(len, groups)), unit="subject")
    if len(groups) == 2 and fewest:
        result = evolve(result, estimate=groups[1].mean() - groups[0].mean())
    if fewest < 2:
        return too_few(result, fewest, paired=paired)
    if len(groups) > 2:
        return with_rank_test(
            result, ranks.friedman(np.transpose(groups)) if paired else ranks.kruskal(groups)
        )
    if paired:
        differences = groups[1] - groups[0]
        test, interval = ranks.signed_rank(differences), paired_interval(differences, confidence)
    else:
        test, interval = ranks.rank_sum(*groups), unpaired_interval(groups[0], groups[1], confidence)
    return with_rank_test(result, test).with_interval(*interval, confidence)


def counted_cells(values: pd.DataFrame, *, paired: bool) -> np.ndarray:
    """Mark the cells of a table of subjects × levels that are tested. If paired, a row must be complete."""
    known = ~np.isnan(values.to_numpy(dtype=float))
    return known & known.all(axis=1, keepdims=True) if paired else known


def compare_with_zero(values: pd.Series, confidence: float = 0.95) -> TestResult:
    """Test one value for each subject against 0 by Wilcoxon's test. The estimate is their mean."""
    return compare_with(values, 0, confidence)


def compare_with(values: pd.Series, null_value: float, confidence: float = 0.95) -> TestResult:
    """Test one value for each subject against `null_value` by Wilcoxon's test. The estimate is their mean."""
    present = values.dropna().to_numpy(dtype=float)
    mean = present.mean() if len(present) else np.nan
    result = TestResult(n=len(present), unit="subject", estimate=mean, null_value=null_value)
    if len(present) < 2:
        return _too_few(result, len(present), "with a value")
    low, high, kind = paired_interval(present - null_value, confidence)
    result = with_rank_test(result, ranks.signed_rank(present - null_value))
    return result.with_interval(low + null_value, high + null_value, kind, confidence)


def compare_subjects(values: pd.DataFrame, n_permutations: int, rng: np.random.Generator) -> TestResult:
    """Test the two columns of a table of subjects × levels, in which a subject may lack either level."""
    values = values.dropna(how="all")
    result = TestResult(n=len(values), unit="subject")
    if len(values) < 2:
        return _too_few(result, len(values), "with a value")
    return with_rank_test(result, subject_permutation(values.to_numpy(float), n_permutations, rng))


def with_rank_test(result: TestResult, test: ranks.RankTest) -> TestResult:
    """Return the result with this test's outcome, and a reason if too few took part to be significant."""
    hopeless = f"too few {result.unit}s to reach p < {ALPHA}" if test.smallest_p >= ALPHA else ""
    return evolve(
        result,
        test=test.name,
        statistic=test.statistic,
        p_own=test.p,
        smallest_p=test.smallest_p,
        reason=hopeless,
    )


def too_few(result: TestResult, n_subjects: int, *, paired: bool) -> TestResult:
    """Return the result of a comparison that has fewer than two subjects at some level, with that reason."""
    return _too_few(result, n_subjects, "with every level" if paired else "in the smallest group")


def _too_few(result: TestResult, n_subjects: int, which: str) -> TestResult:
    there = ["are none", "is one"][n_subjects]
    return evolve(result, reason=f"a group test needs several subjects; there {there} {which}")
