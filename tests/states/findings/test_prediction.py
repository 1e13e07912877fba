import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hypnoflow.states.findings.covariates import covariate_tables
from hypnoflow.states.findings.prediction import compare_pk
from hypnoflow.states.plan.window_columns import FurtherColumns


def test_a_falling_measure_can_be_the_better_one_and_subjects_are_the_unit():
    rng = np.random.default_rng(0)
    bis = rng.integers(20, 100, 8 * 30).astype(float)
    windows = pd.DataFrame({"subject": np.repeat(list("abcdefgh"), 30), "dose": np.nan, "bis": bis})
    windows["sef95_hz"], windows["lempel_ziv"] = bis + rng.normal(0, 30, len(bis)), -bis
    windows.loc[::7, "lempel_ziv"] = np.nan
    tables = covariate_tables(windows, FurtherColumns(("sef95_hz", "lempel_ziv"), ("bis",)), 99, 0)

    def of_edge(table):
        return np.array(
            [
                (stats.somersd(own["bis"], own["sef95_hz"]).statistic + 1) / 2
                for _, own in table.groupby("subject")
            ]
        )

    assert tables["covariates"]["pk"].tolist() == pytest.approx([of_edge(windows).mean(), 0])
    assert tables["covariates"]["pk_sem"][0] == pytest.approx(stats.sem(of_edge(windows)))
    (test,), shared = tables["pk_tests"].to_dict("records"), of_edge(windows.dropna(subset="lempel_ziv"))
    assert (test["measure"], test["against"], test["n"]) == ("lempel_ziv", "sef95_hz", 8)
    assert test["estimate"] == pytest.approx(1 - shared.mean())
    assert test["p"] == pytest.approx(stats.wilcoxon(1 - shared).pvalue)


def test_a_steady_lead_does_not_count_while_the_direction_is_in_doubt():
    pk = 0.5 + np.array([0.2, -0.2, 0.15, -0.1, 0.1, -0.15, 0.05, 0.0])
    result = compare_pk(np.column_stack([pk, pk + 0.02 + np.arange(8) / 1000]))
    assert result.p > 0.3
    assert result.ci_low <= 0 < result.estimate


def test_too_few_subjects_give_a_reason():
    assert "several subjects" in compare_pk(np.array([[0.6, 0.9], [0.7, np.nan]])).reason
    assert "no subject" in compare_pk(np.array([[0.7, np.nan]])).reason
