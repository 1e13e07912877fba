import numpy as np
import pytest
from scipy import ndimage, stats

from hypnoflow.burst.group_level import sign_flip_test


def smooth_fields(rng, n_fields, shape):
    return ndimage.gaussian_filter(
        rng.standard_normal((n_fields, *shape), dtype=np.float32), (0, 1.3, 1.3, 1.3), mode="wrap"
    )


@pytest.mark.parametrize(("n_subjects", "n_flips"), [(7, 5000), (12, 100)])
def test_null_cohorts_have_five_percent_family_wise_error_for_each_sign(rng, n_subjects, n_flips):
    mask, n_cohorts = np.ones((6, 6, 6), bool), 2000
    results = [
        sign_flip_test(smooth_fields(rng, n_subjects, mask.shape)[:, mask], mask, n_flips=n_flips, rng=rng)
        for _ in range(n_cohorts)
    ]
    for errors in (
        [one.p_positive.min() < 0.05 for one in results],
        [one.p_negative.min() < 0.05 for one in results],
    ):
        low, high = stats.binomtest(sum(errors), n_cohorts).proportion_ci(0.999)
        assert low < 0.05 < high


def test_p_equals_a_full_enumeration_with_a_finely_stepped_tfce(rng):
    def enhanced(t):
        total = np.zeros(t.shape)
        for height in np.linspace(0, max(t.max(), 0), 401)[1:]:
            labels, _ = ndimage.label(t >= height)
            total += (
                (labels > 0)
                * np.sqrt(np.bincount(labels.ravel())[labels])
                * height**2
                * max(t.max(), 0)
                / 400
            )
        return total

    fields = smooth_fields(rng, 5, (5, 5, 5)) + 0.06
    flips = 1 - 2 * np.indices((2,) * 5).reshape(5, -1).T
    scores = [
        enhanced(stats.ttest_1samp(signs[:, None, None, None] * fields, 0).statistic) for signs in flips
    ]
    expected = np.mean([one.max() >= scores[0] for one in scores], axis=0).ravel()
    found = sign_flip_test(fields.reshape(5, -1), np.ones((5, 5, 5), bool), n_flips=5000, rng=rng)
    assert len(set(expected)) > 3
    assert np.mean(found.p_positive == expected) > 0.9
    np.testing.assert_allclose(found.p_positive, expected, atol=2 / 32)


@pytest.mark.parametrize(("n_subjects", "can_pass"), [(4, False), (5, True)])
def test_it_takes_five_subjects_for_a_voxel_to_pass(rng, n_subjects, can_pass):
    mask = np.ones((4, 4, 4), bool)
    found = sign_flip_test(rng.normal(-9, 1, (n_subjects, 64)), mask, n_flips=5000, rng=rng)
    assert (found.smallest_p < 0.05) == (found.p_negative < 0.05).all() == can_pass
    assert (found.p_positive == 1).all()
