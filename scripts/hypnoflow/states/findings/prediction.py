"""Which of two measures follows a covariate better, by their prediction probabilities.

Neighbouring windows are alike, so the usual jackknife over them would give far too small an error. Each
subject gives one Pk, and the subjects are the unit of the test.
"""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from attrs import evolve
from scipy import stats

from hypnoflow.group.ranking import compare_with_zero, with_rank_test
from hypnoflow.states.association import FEWEST_POINTS
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.states.prediction import prediction_probability
from hypnoflow.stats.ranks import signed_rank
from hypnoflow.study.glossary import Term
from hypnoflow.study.prose import within_sentence
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import table_of


def pk_tests(
    subjects: Mapping[str, pd.DataFrame], compared: Mapping[str, Sequence[str]], confidence: float = 0.95
) -> pd.DataFrame:
    """Return pk_tests.tsv, with a row for each two of the measures that `compared` has for each covariate."""
    tests = []
    for covariate, measures in compared.items():
        of_subjects = [_SharedWindows(own, covariate) for own in subjects.values()]
        for first, second in combinations(measures, 2):
            test = compare_pk(np.array([one.pk_of(first, second) for one in of_subjects]), confidence)
            words = [within_sentence(MEASURES.term(name).words) for name in (second, first)]
            asks = Term(f"Pk for {covariate.replace('_', ' ')}: {words[0]} minus {words[1]}")
            tests.append(test.at(covariate=covariate, measure=second, against=first).asking(asks))
    table = table_of(tests, MEASURES.columns_of("pk_tests"))
    tested = table.dropna(subset="p").astype({"p": float}).groupby("covariate")["p"]
    return table.assign(p_adjusted=tested.transform(stats.false_discovery_control))


def compare_pk(pk: np.ndarray, confidence: float = 0.95) -> TestResult:
    """Test whether the second of two measures predicts better, from each subject's two Pk in a row.

    A measure that falls with the covariate counts by 1 − Pk. As that direction is taken from the same data,
    the difference must also be significant with one measure turned round, and the larger p counts.
    """
    leads = pk[np.isfinite(pk).all(axis=1)] - 0.5
    if not len(leads):
        return TestResult(n=0, unit="subject", reason="no subject has both measures in the same windows")
    first, second = (leads * np.where(leads.mean(axis=0) < 0, -1, 1)).T
    result = compare_with_zero(pd.Series(second - first), confidence)
    if result.test:
        turned = with_rank_test(result, signed_rank(second + first))
        result = evolve(result, test="pk", p_own=float(np.fmax(result.p_own, turned.p_own)))
        result = result.with_interval(result.ci_low, result.ci_high, result.interval, confidence)
    return result.at(pk_measure=0.5 + second.mean(), pk_against=0.5 + first.mean())


class _SharedWindows:
    """One subject's Pk of two measures, in the windows that have both. Most measures lack the same few."""

    def __init__(self, windows: pd.DataFrame, covariate: str) -> None:
        known = windows[windows[covariate].notna()]
        self._columns, self._covariate = {name: known[name].to_numpy() for name in known}, covariate
        self._found: dict[tuple[str, bytes], float] = {}

    def pk_of(self, *measures: str) -> list[float]:
        is_shared = np.isfinite([self._columns[name] for name in measures]).all(axis=0)
        if is_shared.sum() < FEWEST_POINTS:
            return [np.nan] * len(measures)
        keys = [(name, np.packbits(is_shared).tobytes()) for name in measures]
        for key in (one for one in keys if one not in self._found):
            values, course = (self._columns[name][is_shared] for name in (key[0], self._covariate))
            self._found[key] = prediction_probability(values, course)
        return [self._found[key] for key in keys]
