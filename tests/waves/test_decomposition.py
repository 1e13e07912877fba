import tracemalloc

import numpy as np
import pytest

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.meshes import unit_sphere
from hypnoflow.waves.decomposition import principal_profiles
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.rotation import Rotator
from hypnoflow.waves.simulate.cortex import hemisphere
from hypnoflow.waves.two_axes import simulate_two_axes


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


def test_both_axes_of_the_papers_simulation_are_recovered(rng):
    found = simulate_two_axes(hemisphere(300, -1).vertices_mm, 10, 2, rng)
    assert [
        abs(correlation(*pair)) for pair in zip(found.delay_profiles, found.planted, strict=True)
    ] == pytest.approx([1, 1], abs=0.05)


def test_rotations_keep_distances_and_mirror_the_hemispheres(rng):
    left = unit_sphere(2000).vertices_mm
    sources = Rotator(np.vstack([left, left * (-1, 1, 1)]), np.arange(4000) >= 2000).sources(rng)
    np.testing.assert_allclose(left[sources[:2000]] @ left[sources[0]], left @ left[0], atol=0.12)
    np.testing.assert_array_equal(sources[2000:], sources[:2000] + 2000)
    assert np.mean(sources[:2000] == np.arange(2000)) < 0.05
