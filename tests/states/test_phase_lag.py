from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hypnoflow.states.phase_lag import wpli


def noise(rng, *shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def by_definition(first, second):
    """Vinck's equation 31: the sum over all pairs of different segments."""
    products = [one * other for one, other in combinations((first * second.conj()).imag, 2)]
    return np.sum(products, axis=0) / np.sum(np.abs(products), axis=0)


@given(st.integers(0, 1000), st.integers(2, 4))
def test_the_index_is_the_mean_of_the_pairs_by_its_definition_at_any_gain(seed, n_channels):
    rng = np.random.default_rng(seed)
    coefficients, members = noise(rng, n_channels, 8, 2), np.array([np.arange(8) < 5, np.arange(8) > 1])
    found = wpli(coefficients * rng.uniform(0.01, 100, (n_channels, 1, 1)), members)
    for window, segments in enumerate(members):
        first, *others = coefficients[::-1, segments]
        expected = np.mean([by_definition(first, other) for other in others], axis=0)
        np.testing.assert_allclose(found[-1, window], expected, atol=1e-9)


@pytest.mark.parametrize("n_segments", [5, 30])
def test_a_source_that_all_channels_share_at_once_gives_nothing_however_few_the_segments(rng, n_segments):
    mixed = 3 * noise(rng, 1, n_segments, 4000) + noise(rng, 3, n_segments, 4000)
    assert wpli(mixed).mean() == pytest.approx(0, abs=0.02)


def test_an_artefact_leaves_the_later_windows_as_they_are(rng):
    coefficients, members = noise(rng, 2, 10, 3), np.array([np.arange(10) < 5, np.arange(10) >= 5])
    expected = wpli(coefficients, members)[:, 1]
    coefficients[:, 0] *= 1e6
    np.testing.assert_allclose(wpli(coefficients, members)[:, 1], expected)
