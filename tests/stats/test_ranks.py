import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hypnoflow.stats import ranks


@given(
    st.lists(st.integers(-5, 5), min_size=2, max_size=8).filter(lambda values: np.count_nonzero(values) > 1)
)
def test_the_signed_rank_test_equals_enumeration_under_ties(differences):
    changed = np.array([value for value in differences if value], dtype=float)
    expected = stats.wilcoxon(changed, method=stats.PermutationMethod(n_resamples=np.inf)).pvalue
    assert ranks.signed_rank(np.array(differences, dtype=float)).p == pytest.approx(expected)


def test_nine_falling_pairs_give_the_p_of_the_paper():
    result = ranks.signed_rank(-np.arange(1.0, 10))
    assert (round(result.p, 3), result.statistic) == (0.004, -45)


def test_no_difference_gives_p_one():
    assert ranks.signed_rank(np.zeros(7)).p == 1
    assert ranks.rank_sum(np.ones(4), np.ones(5)).p == 1
    assert ranks.friedman(np.ones((5, 3))).p == 1
    assert ranks.kruskal([np.ones(3)] * 3).p == 1


def test_five_pairs_cannot_reach_five_percent_and_six_can():
    assert (
        ranks.signed_rank(np.arange(1.0, 6)).smallest_p
        > 0.05
        > ranks.signed_rank(np.arange(1.0, 7)).smallest_p
    )


def test_the_rank_sum_statistic_has_the_sign_of_second_less_first():
    result = ranks.rank_sum(np.arange(4.0), np.arange(4.0) + 10)
    assert result.statistic > 0
    assert result.p == pytest.approx(2 / 70) == result.smallest_p
