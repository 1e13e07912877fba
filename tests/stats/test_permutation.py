import numpy as np
import pytest
from scipy import stats

from hypnoflow.stats.permutation import pooled_difference, subject_permutation


@pytest.mark.parametrize(("n_each", "tolerance"), [(5, 1e-12), (12, 0.02)])
def test_p_equals_that_of_scipy_for_plain_means(rng, n_each, tolerance):
    counts = rng.poisson(np.repeat([10, 12], n_each))
    expected = stats.permutation_test(
        np.split(counts, 2), lambda a, b, axis: a.mean(axis) - b.mean(axis), rng=rng
    )
    found = pooled_difference(counts, np.ones(2 * n_each), np.arange(2 * n_each) >= n_each, 20_000, rng)
    assert found.p == pytest.approx(expected.pvalue, abs=tolerance)


def test_three_against_three_cannot_reach_five_percent(rng):
    found = pooled_difference(np.array([0, 0, 0, 9, 9, 9]), np.full(6, 10), np.arange(6) > 2, 1000, rng)
    assert tuple(found) == (0, 0.9, 0.1, 0.1)


@pytest.mark.parametrize("paired", [True, False])
def test_subjects_are_permuted_as_scipy_does_it(rng, paired):
    first, second = rng.normal(size=6), rng.normal(1, size=6)
    values = (
        np.c_[first, second] if paired else np.c_[np.r_[first, [np.nan] * 6], np.r_[[np.nan] * 6, second]]
    )
    expected = stats.permutation_test(
        (first, second),
        lambda a, b: b.mean() - a.mean(),
        permutation_type="samples" if paired else "independent",
    ).pvalue
    assert subject_permutation(values, 1000, rng).p == pytest.approx(expected)
    assert subject_permutation(values, 63, rng).p == pytest.approx(expected, abs=0.15)
