import numpy as np
import pandas as pd
import pingouin
import pytest
from scipy import linalg, stats

from hypnoflow.stats.anova import repeated_anova, tukey_p, tukey_pair, within_term


@pytest.mark.parametrize("spreads", [(1, 1, 1), (0.2, 0.2, 3)])
def test_the_anova_equals_that_of_pingouin(rng, spreads):
    values = rng.normal([0, 0.3, 1], spreads, (12, 3)) + rng.normal(size=(12, 1))
    found = repeated_anova(values)
    (expected,) = pingouin.rm_anova(pd.DataFrame(values), correction=True).to_dict("records")
    corrected = expected["p_spher"] < 0.05
    assert corrected == (spreads[2] == 3) == (found.epsilon < 1)
    assert (found.f, found.mauchly_p) == pytest.approx((expected["F"], expected["p_spher"]))
    assert found.p == pytest.approx(expected["p_GG_corr" if corrected else "p_unc"])


def test_tukeys_test_of_two_levels_is_the_paired_t_test(rng):
    values = rng.normal(size=(9, 2))
    expected = stats.ttest_rel(values[:, 1], values[:, 0])
    assert (tukey_pair(values, 0, 1).t, tukey_pair(values, 0, 1).p) == pytest.approx(tuple(expected))


@pytest.mark.parametrize(
    ("t", "p"),
    [
        (4.39, 0.003),
        (3.70, 0.009),
        (-3.89, 0.007),
        (-0.905, 0.649),
        (-3.472, 0.013),
        (-3.28, 0.019),
        (-3.98, 0.006),
    ],
)
def test_the_p_values_of_table_s2_of_sirmpilatze(t, p):
    assert tukey_p(t, 3, 11) == pytest.approx(p, abs=0.0006)


@pytest.mark.parametrize(
    ("differences", "errors", "f", "df", "p"),
    [
        ((0.689, 0.580), (0.1571, 0.1565, 0.0287), 16.5, 1.05, 0.002),
        ((-0.0119, -0.1613), (0.0132, 0.0464, 0.0455), 11.0, 1.13, 0.005),
        ((1.369, 0.868), (0.156, 0.159, 0.113), 46.3, 2, 0),
    ],
)
def test_table_s1_follows_from_values_with_the_moments_of_table_s2(rng, differences, errors, f, df, p):
    """The paper gives high less intermediate, high less low, and the errors of all three pairs."""
    first, second, between = 12 * np.square(errors)
    covariance = [[first, (first + second - between) / 2], [(first + second - between) / 2, second]]
    white = linalg.orth(stats.zscore(rng.normal(size=(12, 2)))) * np.sqrt(11)
    found = repeated_anova(
        np.column_stack([np.zeros(12), -(white @ linalg.cholesky(covariance) + differences)])
    )
    assert (found.f, found.df) == pytest.approx((f, df), rel=0.01)
    assert found.p == pytest.approx(p, abs=0.0006)


@pytest.mark.parametrize(("axes", "row"), [((1,), 0), ((2,), 1), ((1, 2), 2)])
def test_a_term_within_subjects_is_pingouins(rng, axes, row):
    cells = rng.normal(size=(9, 2, 4)) * [1, 1, 2, 3]
    table = pd.DataFrame([(*place, value) for place, value in np.ndenumerate(cells)], columns=list("saby"))
    expected = pingouin.rm_anova(table, dv="y", within=["a", "b"], subject="s").iloc[row]
    expected.index = expected.index.str.replace("-", "_")
    found = within_term(cells, axes)
    assert (found.f, found.p) == pytest.approx((expected["F"], expected["p_GG_corr"]))


def test_a_missing_cell_does_not_turn_a_main_effect_into_an_interaction(rng):
    cells = rng.normal(size=(12, 2, 4)) + np.array([[0], [100]])
    cells[:8, 1, 0] = np.nan
    assert within_term(cells, (1, 2)).p > 0.05
