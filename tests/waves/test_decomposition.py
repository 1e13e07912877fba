import tracemalloc

import numpy as np
import pytest

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.threads import on_threads
from hypnoflow.waves.decomposition import own_profile, principal_profiles


def test_streamed_components_equal_those_of_a_plain_svd(rng):
    matrix = (
        rng.normal(size=(300, 3)) * [5, 3, 2] @ rng.normal(size=(3, 500))
        + 4 * rng.normal(size=(300, 500))
        + rng.normal(0, 50, (300, 1))
    )
    found = principal_profiles(lambda: np.array_split(matrix, 7), 500, 3, rng)
    _, values, vectors = np.linalg.svd(matrix - matrix.mean(axis=1, keepdims=True), full_matrices=False)
    np.testing.assert_allclose(np.abs(found.profiles @ vectors[:3].T), np.eye(3), atol=1e-2)
    np.testing.assert_allclose(found.explained_variance, values[:3] ** 2 / np.sum(values**2), rtol=1e-3)


def test_memory_does_not_grow_with_the_number_of_runs(rng):
    axis = rng.normal(size=5000)

    def peak_bytes(n_runs):
        def blocks():
            return (np.outer(np.arange(40) - n, axis) for n in range(n_runs))

        tracemalloc.start()
        principal_profiles(blocks, 5000, 1, rng)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(200) < 1.1 * peak_bytes(4)


def test_too_few_profiles_are_unavailable(rng):
    with pytest.raises(UnavailableError, match="2 segments"):
        principal_profiles(lambda: [rng.normal(size=(2, 30))], 30, 3, rng)


def test_any_number_of_threads_gives_the_same_bytes(rng):
    blocks = np.array_split(rng.normal(size=(90, 300)), 11)

    def fitted(threads):
        with on_threads(threads) as scatter:
            return principal_profiles(lambda: blocks, 300, 2, np.random.default_rng(1), scatter).profiles

    np.testing.assert_array_equal(fitted(1), fitted(3))


@pytest.mark.parametrize("component", [0, 1])
def test_the_profile_of_a_few_segments_is_that_of_a_plain_svd(rng, component):
    delays = rng.normal(size=(20, 300)) + rng.normal(0, 9, (20, 1))
    _, values, vectors = np.linalg.svd(delays - delays.mean(axis=1, keepdims=True), full_matrices=False)
    profile, share = own_profile(delays, component)
    assert abs(profile @ vectors[component]) == pytest.approx(1, abs=1e-4)
    assert share == pytest.approx(values[component] ** 2 / np.sum(values**2), rel=1e-4)
