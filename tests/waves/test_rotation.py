import numpy as np

from hypnoflow.dsp.meshes import unit_sphere
from hypnoflow.waves.rotation import Rotator


def test_rotations_keep_distances_and_mirror_the_hemispheres(rng):
    left = unit_sphere(2000).vertices_mm
    sources = Rotator(np.vstack([left, left * (-1, 1, 1)]), np.arange(4000) >= 2000).sources(rng)
    np.testing.assert_allclose(left[sources[:2000]] @ left[sources[0]], left @ left[0], atol=0.12)
    np.testing.assert_array_equal(sources[2000:], sources[:2000] + 2000)
    assert np.mean(sources[:2000] == np.arange(2000)) < 0.05
