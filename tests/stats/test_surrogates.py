import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from hypnoflow.released.surrogates import baseline_surrogates_in_blocks
from hypnoflow.stats.surrogates import (
    baseline_surrogates,
    familywise_signs,
    outside_surrogates,
    phase_randomised,
)


def test_five_percent_of_unchanged_channels_have_any_hit(rng):
    changes = gaussian_filter1d(rng.normal(size=(30, 1000, 80)), 3)
    assert 0.03 < familywise_signs(changes, 0.05, 500, rng).any(axis=-1).mean() < 0.07


def test_a_planted_fall_is_found_with_its_sign(rng):
    changes = rng.normal(size=(40, 1, 60))
    changes[..., 20:30] -= 2
    np.testing.assert_array_equal(
        np.flatnonzero(familywise_signs(changes, 0.05, 500, rng) == -1), range(20, 30)
    )


@pytest.mark.parametrize("n_times", [50, 51])
def test_random_phases_keep_the_covariance_and_the_spectra(rng, n_times):
    series = rng.gamma(2, size=(3, n_times))
    (drawn,) = phase_randomised(series, 1, rng)
    np.testing.assert_allclose(np.cov(drawn), np.cov(series))
    np.testing.assert_allclose(np.abs(np.fft.rfft(drawn)), np.abs(np.fft.rfft(series)))
    assert not np.allclose(drawn, series)


def test_a_seed_draws_the_trials_first_and_then_their_moments(rng):
    """Published results depend on this order."""
    baseline, own = rng.normal(size=(7, 3, 11)), np.random.default_rng(1)
    expected = baseline[own.integers(7, size=(20, 7)), :, own.integers(11, size=(20, 7))]
    np.testing.assert_array_equal(baseline_surrogates(baseline, 20, np.random.default_rng(1)), expected)


def test_blocks_hold_the_same_draws(rng):
    baseline = rng.normal(size=(50, 30, 4))
    blocks = list(baseline_surrogates_in_blocks(baseline, 99, np.random.default_rng(1)))
    assert len(blocks) > 1
    expected = baseline_surrogates(baseline, 99, np.random.default_rng(1))
    np.testing.assert_array_equal(np.concatenate(blocks), expected)


@pytest.mark.parametrize("precision", [np.float32, np.float64])
@pytest.mark.parametrize(("n_draws", "alpha"), [(500, 0.05), (199, 0.01), (10, 0.05), (1, 0.5), (100, 0.3)])
def test_the_limits_are_numpys_quantiles_to_the_last_digit(rng, precision, n_draws, alpha):
    null = rng.normal(size=(n_draws, 50)).astype(precision)
    null[0, 0] = np.nan
    low, high = np.quantile(null, [alpha / 2, 1 - alpha / 2], axis=0, method="weibull")
    values = np.stack([np.nextafter(low, -9), low, high, np.nextafter(high, 9)], axis=-1)
    values[0] = 9
    outside = outside_surrogates(values, null, alpha)
    assert not outside[0].any()
    assert (outside[1:] == [True, False, False, True]).all()
