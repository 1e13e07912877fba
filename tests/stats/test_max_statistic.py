import math
from itertools import combinations, product

import mne
import numpy as np
import pytest
from scipy import stats

from hypnoflow.stats.max_statistic import PlaceTests, max_statistic_test


def run(values: np.ndarray, *, paired: bool, n_permutations: int = 5000, seed: int = 0) -> PlaceTests:
    rng = np.random.default_rng(seed)
    return max_statistic_test(values, paired=paired, n_permutations=n_permutations, rng=rng)


def as_groups(*groups: np.ndarray) -> np.ndarray:
    """Stack groups of members × places into subjects × levels × places."""
    labels = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    values = np.full((len(labels), len(groups), groups[0].shape[1]), np.nan)
    values[np.arange(len(labels)), labels] = np.vstack(groups)
    return values


def corrected_by_scipy(samples, statistic, kind):
    # SciPy permutes each place alike if it is given the subjects' numbers.
    pooled, ends = np.vstack(samples), np.cumsum([len(sample) for sample in samples])
    numbers = np.split(np.arange(len(pooled)), ends[:-1])
    null = stats.permutation_test(
        numbers,
        lambda *rows, axis: statistic(*(pooled[own] for own in rows)).max(axis=-1),
        permutation_type=kind,
        n_resamples=np.inf,
    ).null_distribution
    return np.mean(null[:, np.newaxis] >= statistic(*samples) - 1e-9, axis=0)


def corrected_between_groups(groups, statistic):
    """The largest p: of shuffled labels, and of every flip of the signs of either kind of residual."""
    pooled, ends = np.vstack(groups), np.cumsum([len(group) for group in groups])[:-1]
    signs = np.array(list(product([1, -1], repeat=len(pooled))))[..., np.newaxis]
    found = [corrected_by_scipy(groups, statistic, "independent")]
    for residuals in (pooled - pooled.mean(axis=0), np.vstack([one - one.mean(axis=0) for one in groups])):
        null = statistic(*np.split(signs * residuals, ends, axis=1)).max(axis=1)
        found.append(np.mean(null[:, np.newaxis] >= statistic(*groups) - 1e-9, axis=0))
    return np.max(found, axis=0)


def welch(first, second):
    return stats.ttest_ind(second, first, axis=-2, equal_var=False).statistic


def test_paired_levels_give_the_t_and_the_corrected_p_of_mne():
    values = np.random.default_rng(1).normal(size=(9, 2, 6))
    values[:, 1] += np.linspace(-2.5, 2, 6)
    t, p, _ = mne.stats.permutation_t_test(values[:, 1] - values[:, 0], "all", verbose="ERROR")
    found = run(values, paired=True)
    assert found.statistic == pytest.approx(t)
    # MNE's rounding decides whether it counts the arrangement that was observed.
    assert found.p == pytest.approx(p, abs=1.01 / 2**8)
    assert found.p.min() < 0.05 < found.p.max()


def test_the_uncorrected_p_is_that_of_each_place_alone():
    values = np.random.default_rng(2).normal(size=(8, 2, 4))
    alone = stats.permutation_test((values[:, 1] - values[:, 0],), np.mean, permutation_type="samples")
    assert run(values, paired=True).p_uncorrected == pytest.approx(alone.pvalue)


@pytest.mark.parametrize("spread", [0.5, 5])
def test_groups_give_welchs_t_and_the_corrected_p_of_scipy(spread):
    rng = np.random.default_rng(3)
    groups = rng.normal(0, spread, (4, 20)), rng.normal(np.linspace(0, 3, 20), 1, (6, 20))
    found = run(as_groups(*groups), paired=False)
    assert found.statistic == pytest.approx(welch(*groups))
    assert found.p == pytest.approx(corrected_between_groups(groups, lambda *two: abs(welch(*two))))
    assert found.smallest_p == pytest.approx(1 / math.comb(10, 4))


def test_a_group_of_three_cannot_be_significant():
    first, second = np.random.default_rng(1).normal(size=(2, 10, 1))
    found = run(as_groups(first, second[:3] + 100), paired=False)
    assert found.p == found.smallest_p == 0.25


def test_three_paired_levels_give_the_f_of_mne_and_the_corrected_p_of_scipy():
    values = np.random.default_rng(4).normal(size=(4, 3, 3))
    values[:, 2] += [0, 1, 4]

    def f(*levels):
        by_subject = np.moveaxis(np.array(levels), -2, 0)
        return mne.stats.f_mway_rm(by_subject, [3], "A")[0]

    found, levels = run(values, paired=True), list(values.swapaxes(0, 1))
    assert found.statistic == pytest.approx(f(*levels))
    assert found.p == pytest.approx(corrected_by_scipy(levels, f, "samples"))


def test_three_groups_give_the_corrected_p_of_scipy():
    rng = np.random.default_rng(5)
    groups = [rng.normal(shift * np.arange(3), 1, (4, 3)) for shift in (0, 1, 2)]

    def f(*arranged):
        means = np.array([group.mean(axis=-2) for group in arranged])
        weights = np.array([np.maximum(stats.sem(group, axis=-2), 1e-6) ** -2 for group in arranged])
        return np.sum(weights * (means - np.average(means, 0, weights)) ** 2, axis=0) / 2

    found = run(as_groups(*groups), paired=False, n_permutations=34_650)
    assert found.statistic == pytest.approx(f(*groups))
    assert found.p == pytest.approx(corrected_between_groups(groups, f))


@pytest.mark.parametrize("paired", [True, False])
def test_random_permutations_come_near_to_all_of_them(paired):
    rng = np.random.default_rng(6)
    values = rng.normal(size=(12, 2, 5)) + np.outer([0, 1], np.linspace(0, 2, 5))
    values = values if paired else as_groups(values[:7, 0], values[5:, 1])
    drawn, again = (run(values, paired=paired, n_permutations=3000) for _ in range(2))
    assert drawn.p == pytest.approx(run(values, paired=paired).p, abs=0.03)
    assert np.array_equal(drawn.p, again.p)


@pytest.mark.parametrize("paired", [True, False])
def test_with_missing_values_no_more_arrangements_are_significant_than_the_level_allows(paired):
    rng = np.random.default_rng(7)
    units = np.where(rng.random((8, 5)) < 0.1, np.nan, rng.exponential(size=(8, 5)))
    if paired:
        flipped = (np.array(signs)[:, np.newaxis] * units[:7] for signs in product([1, -1], repeat=7))
        studies = [np.stack([np.zeros_like(own), own], axis=1) for own in flipped]
    else:
        firsts = map(list, combinations(range(8), 4))
        studies = [as_groups(units[first], np.delete(units, first, axis=0)) for first in firsts]
    smallest = np.array([np.nanmin(run(study, paired=paired).p) for study in studies])
    for level in (0.05, 0.1, 0.3):
        assert np.mean(smallest <= level) <= level
    assert np.mean(smallest <= 0.3) > 0.1


def test_a_place_with_few_subjects_is_tested_on_those_and_does_not_hide_the_others():
    values = np.zeros((10, 2, 3))
    values[:, 1, 0] = np.random.default_rng(8).normal(2, 1, 10)
    values[:, 1, 1:] = np.nan
    values[:2, 1, 1], values[0, 1, 2] = [1, 1.001], 1
    found = run(values, paired=True)
    assert found.statistic[1] == pytest.approx(stats.ttest_1samp([1, 1.001], 0).statistic)
    assert found.p[0] == run(values[..., :1], paired=True).p[0] < 0.01
    assert found.smallest_p[:2].tolist() == [2 / 2**10, 0.5]
    assert np.isnan([part[2] for part in found]).all()


def test_a_place_that_one_group_nearly_lacks_is_not_significant_by_the_luck_of_two_close_values():
    first, second = np.random.default_rng(9).normal(size=(2, 20, 2))
    first[:, 0] = [1, 1.001, *[np.nan] * 18]
    found = run(as_groups(first, second), paired=False)
    assert abs(found.statistic[0]) > 3
    assert found.p_uncorrected[0] > 0.05


@pytest.mark.parametrize("paired", [True, False])
def test_equal_values_do_not_differ_and_no_values_give_no_test(paired):
    values = np.full((7, 2, 2), 0.1) * [0, 1]
    assert run(values, paired=paired).p.tolist() == [1, 1]
    assert np.isnan(run(np.full((7, 2, 2), np.nan), paired=paired)).all()


@pytest.mark.parametrize("seed", range(6))
def test_units_and_offsets_of_the_places_change_nothing(seed):
    rng, paired = np.random.default_rng(seed), bool(seed % 2)
    values = np.where(
        rng.random((6, 2 + seed // 4, 4)) < 0.05, np.nan, rng.normal(size=(6, 2 + seed // 4, 4))
    )
    found = run(values, paired=paired, n_permutations=300)
    scaled = run((values + 1e3) * [1e-12, 1, 1e9, 3], paired=paired, n_permutations=300)
    assert np.array(scaled) == pytest.approx(np.array(found))
    assert (found.smallest_p <= found.p_uncorrected).all()
    assert (found.p_uncorrected <= found.p).all()
