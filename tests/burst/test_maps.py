import numpy as np
import pytest
import statsmodels.api as sm
from scipy import ndimage, signal, stats

from hypnoflow.burst.first_level import fit_regressor, neighbourhood_correlation, significant_clusters
from hypnoflow.burst.group_level import sign_flip_test
from hypnoflow.dsp.nuisance import project_onto, residual_basis

VOLUMES = np.arange(200)
BAND = residual_basis(VOLUMES, 2.0, (0.005, 0.12), 3)
UNFILTERED = residual_basis(VOLUMES, 2.0, None, 0)
BURSTS = ndimage.gaussian_filter1d(np.sign(np.sin(VOLUMES / 4) + np.sin(VOLUMES / 2.3)), 1) @ BAND @ BAND.T


def coloured(rng, n_voxels, rho):
    return signal.lfilter([1], [1, -rho], rng.normal(size=(n_voxels, 250)))[:, 50:]


@pytest.mark.parametrize("rho", [0, 0.7])
@pytest.mark.parametrize("case", ["filtered here", "filtered elsewhere", "not filtered"])
def test_z_is_standard_normal_without_an_effect(rng, rho, case):
    series = coloured(rng, 8000, rho)
    if case != "not filtered":
        project_onto(series, BAND)
    z = fit_regressor(series, BURSTS, BAND if case == "filtered here" else UNFILTERED, VOLUMES).z
    assert z.std() == pytest.approx(1, abs=0.07)
    assert np.mean(np.abs(z) > 1.96) < 0.07


def test_slopes_and_z_follow_a_fit_that_knows_the_noise(rng):
    series = coloured(rng, 2000, 0.5) + rng.normal(0, 0.4, (2000, 1)) * BURSTS / BURSTS.std()
    found = fit_regressor(series, BURSTS, UNFILTERED, VOLUMES)
    design, noise = sm.add_constant(BURSTS / BURSTS.std()), 0.5 ** np.abs(np.subtract.outer(VOLUMES, VOLUMES))
    fits = [sm.GLS(one, design, noise).fit() for one in series[:40]]
    np.testing.assert_allclose(found.slope[:40], sm.OLS(series[:40].T, design).fit().params[1])
    assert np.corrcoef(found.z[:40], [fit.tvalues[1] for fit in fits])[0, 1] > 0.98


def test_a_model_that_is_early_keeps_its_sign(rng):
    series = 0.3 * coloured(rng, 500, 0.5) + np.roll(BURSTS, 2) / BURSTS.std()
    assert (fit_regressor(series, BURSTS, BAND, VOLUMES).z > 0).all()


def smooth_fields(rng, n_fields, shape):
    return ndimage.gaussian_filter(
        rng.standard_normal((n_fields, *shape), dtype=np.float32), (0, 1.3, 1.3, 1.3), mode="wrap"
    )


def test_clusters_are_rare_in_noise_and_found_where_planted(rng):
    mask, volumes = np.ones((16, 16, 16), bool), np.arange(40)
    basis, regressor = residual_basis(volumes, 2.0, None, 0), rng.normal(size=40)

    def clusters(planted):
        fields = smooth_fields(rng, 40, mask.shape) + np.multiply.outer(regressor, planted)
        return significant_clusters(
            fit_regressor(fields.reshape(40, -1).T, regressor, basis, volumes), mask, 3.1, 0.05
        )

    assert np.mean([clusters(0 * mask).any() for _ in range(150)]) < 0.09
    cube = np.pad(np.ones((6, 6, 6), bool), 5)
    assert np.mean(clusters(0.2 * cube) == cube) > 0.99


def test_neighbourhood_correlation_ignores_scale_and_sees_noise(rng):
    mask, values = np.ones((12, 12, 12), bool), rng.normal(size=1728)
    assert neighbourhood_correlation(values, 3 * values + 1, mask, 2) == pytest.approx(1, abs=1e-5)
    assert neighbourhood_correlation(values, values + rng.normal(size=1728), mask, 2) == pytest.approx(
        0.5**0.5, abs=0.04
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
