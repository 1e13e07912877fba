import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from hypnoflow.stats.surrogates import familywise_signs, phase_randomised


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
