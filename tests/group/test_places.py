import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hypnoflow.group.contrasts import run_contrasts
from hypnoflow.group.places import contrasts_at_places
from hypnoflow.study.contrasts import Contrast, PermutationSettings
from hypnoflow.study.glossary import Term

PLACES = ["Fz", "Cz", "Pz"]
POWER = Term("Power", "dB")
DRUG = Contrast(levels=("awake", "drug"))


def cohort(n_subjects: int = 8) -> pd.DataFrame:
    """Two sessions awake and one under a drug, which raises Fz alone."""
    visits = [("1", "awake"), ("2", "awake"), ("1", "drug"), ("1", "after")]
    rows = [(f"s{subject}", *visit) for subject in range(n_subjects) for visit in visits]
    table = pd.DataFrame(rows, columns=["subject", "session", "condition"])
    table[PLACES] = np.random.default_rng(0).normal(size=(len(table), 3))
    table["Fz"] += 5 * (table["condition"] == "drug")
    return table


def results_of(table: pd.DataFrame, contrast: Contrast = DRUG, values: pd.DataFrame | None = None):
    values = table[PLACES] if values is None else values
    settings = PermutationSettings(n_permutations=300)
    found = contrasts_at_places(table, values, {"c": contrast}, "channels", settings=settings, seed=0)
    return [own.result(place, POWER, 0.95) for own in found for place in range(len(PLACES))]


def test_the_changed_place_is_significant_and_its_record_says_what_it_is():
    table = cohort()
    front, _, back = results_of(table)
    assert (front.p, front.smallest_p, front.n, front.unit) == (2 / 2**8, 2 / 2**8, 8, "subject")
    assert (front.test, front.control, front.estimate_unit) == ("sign flips", "channels", "dB")
    assert front.asks == "Power: drug minus awake"
    assert back.p == back.p_controlled > back.p_own > 0.05
    means = table.pivot_table("Fz", "subject", "condition")
    by_scipy = stats.ttest_rel(means["drug"], means["awake"])
    assert front.statistic == pytest.approx(by_scipy.statistic)
    assert (front.ci_low, front.ci_high) == pytest.approx(tuple(by_scipy.confidence_interval()))


@pytest.mark.parametrize("options", [{}, {"paired": False}, {"same_session": True}])
def test_pairing_and_averaging_are_those_of_the_table_of_contrasts(options):
    table, contrast = cohort().drop(index=[2, 4]), DRUG.model_copy(update=options)
    table.loc[[6, 8], "Cz"] = np.nan
    values = table[PLACES].drop(index=12).iloc[::-1]
    table.loc[12, PLACES] = np.nan
    expected = run_contrasts(table, PLACES, {"c": contrast}, n_resamples=200, confidence=0.95, seed=0).tests
    found = pd.DataFrame(map(dict, results_of(table, contrast, values)))
    columns = ["paired", "n", "n_first", "n_second", "mean_first", "mean_second", "estimate", "se", "df"]
    pd.testing.assert_frame_equal(found[columns], expected[columns])


def test_too_few_subjects_are_named_as_the_reason():
    table = cohort(5)
    table.loc[4:, "Pz"] = np.nan
    front, _, back = results_of(table)
    assert (front.p, front.reason) == (2 / 2**5, "too few subjects to reach p < 0.05")
    assert np.isnan(back.p)
    assert back.reason == "a group test needs several subjects; there is one with every level"


def test_three_levels_get_one_test_without_an_estimate():
    front, *_ = results_of(cohort(), Contrast(levels=("awake", "drug", "after")))
    assert (front.test, front.p < 0.01, np.isnan(front.estimate)) == ("level shuffles", True, True)


def test_regressions_and_contrasts_without_their_levels_give_no_rows():
    assert not results_of(cohort(), Contrast(covariate="Fz", levels=("awake", "drug")))
    assert not results_of(cohort(), Contrast(levels=("awake", "asleep")))
