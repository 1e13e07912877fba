"""The mixed model against statsmodels, and its tests against those that are exact in simple designs."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from hypnoflow.core.errors import UnavailableError
from hypnoflow.stats.subject_model import SubjectModel


def with_ones(*columns):
    return np.column_stack([np.ones(len(columns[0])), *columns])


def test_the_estimates_and_variances_of_an_unbalanced_design_are_those_of_statsmodels(rng):
    subjects = np.repeat(np.arange(12), rng.integers(1, 6, 12))
    design = with_ones(rng.normal(size=len(subjects)), rng.normal(40, 15, 12)[subjects])
    values = design @ [1, 2, 0.1] + rng.normal(0, 2, 12)[subjects] + rng.normal(size=len(subjects))
    theirs = sm.MixedLM(values, design, subjects).fit(reml=True, gtol=1e-9)
    ours, between = SubjectModel(values, design, subjects), theirs.cov_re[0, 0]
    assert ours.estimates == pytest.approx(theirs.fe_params, rel=1e-4)
    assert ours.subject_share == pytest.approx(between / (between + theirs.scale), abs=1e-4)


@pytest.mark.parametrize("spread", [0, 3])
def test_two_paired_levels_give_the_paired_t_test(rng, spread):
    values = rng.normal(size=(6, 2)) + rng.normal(0, spread, (6, 1))
    subjects, level = np.indices(values.shape).reshape(2, -1)
    test = SubjectModel(values.ravel(), with_ones(level), subjects).test([1])
    assert (test.df_error, test.p) == pytest.approx((5, stats.ttest_rel(*values.T).pvalue))


def test_four_paired_levels_give_hotellings_test(rng):
    values = rng.normal(size=(9, 4)) * [1, 2, 3, 4] + rng.normal(0, 3, (9, 1))
    subjects, level = np.indices(values.shape).reshape(2, -1)
    test = SubjectModel(values.ravel(), with_ones(*np.eye(4)[1:, level]), subjects).test([1, 2, 3])
    changes = values[:, 1:] - values[:, :1]
    t_squared = 9 * changes.mean(axis=0) @ np.linalg.solve(np.cov(changes.T), changes.mean(axis=0))
    assert (test.f, test.df_error) == pytest.approx((t_squared * 6 / (3 * 8), 6))


def test_subjects_with_slopes_of_their_own_give_the_t_test_of_those_slopes(rng):
    subjects, dose = np.indices((7, 30)).reshape(2, -1)
    values = rng.normal(size=7)[subjects] * dose + rng.normal(size=len(dose))
    slopes = np.polyfit(np.arange(30), values.reshape(7, 30).T, 1)[0]
    test = SubjectModel(values, with_ones(dose), subjects).test([1])
    assert test.p == pytest.approx(stats.ttest_1samp(slopes, 0).pvalue)


def test_one_value_for_each_subject_gives_least_squares_with_hc2_errors(rng):
    design, values = with_ones(*rng.normal(size=(2, 15))), rng.normal(size=15)
    theirs, ours = sm.OLS(values, design).fit(cov_type="HC2"), SubjectModel(values, design, np.arange(15))
    assert ours.estimates == pytest.approx(theirs.params)
    assert [ours.standard_error(place) for place in range(3)] == pytest.approx(theirs.bse)


def test_two_groups_have_welchs_degrees_of_freedom_at_equal_variances(rng):
    fit = SubjectModel(rng.normal(size=14), with_ones(np.arange(14) < 4), np.arange(14))
    assert fit.test([1]).df_error == pytest.approx((1 / 4 + 1 / 10) ** 2 / (1 / (16 * 3) + 1 / (100 * 9)))


def test_units_change_no_p(rng):
    subjects, dose = np.indices((6, 3)).reshape(2, -1)
    values = rng.normal(size=18) + rng.normal(size=6)[subjects]
    first, second = (
        SubjectModel(scale * values[1:], with_ones(dose[1:] / scale), subjects[1:]).test([1]).p
        for scale in (1, 1e-9)
    )
    assert first == pytest.approx(second, rel=1e-5)


def test_what_the_subjects_cannot_tell_is_refused(rng):
    subjects, level = np.indices((5, 2)).reshape(2, -1)
    with pytest.raises(UnavailableError, match="single subject"):
        SubjectModel(rng.normal(size=10), with_ones(subjects == 0), subjects).test([1])
    with pytest.raises(UnavailableError, match="do not vary"):
        SubjectModel(np.zeros(10), with_ones(level), subjects)
    with pytest.raises(UnavailableError, match="did not converge"):
        SubjectModel(rng.normal(size=5)[subjects] + level, with_ones(level), subjects)
