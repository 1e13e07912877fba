import numpy as np
import pytest
from scipy import ndimage

from hypnoflow.burst.splines import cubic_at


@pytest.mark.parametrize("shape", [(12, 9, 7), (6, 2, 1)])
@pytest.mark.parametrize("reach", [(0, 1), (-4, 5)])
def test_the_spline_is_scipys_within_the_volume_and_far_beyond_it(shape, reach):
    rng = np.random.default_rng(0)
    values, last = rng.normal(size=shape), np.array(shape)[:, np.newaxis] - 1
    indices = np.hstack([rng.uniform(*reach, (3, 40_000)) * (last + 0.4), last, 0 * last])
    expected = ndimage.map_coordinates(values, indices, order=3, mode="mirror")
    np.testing.assert_allclose(cubic_at(values, indices), expected, rtol=0, atol=1e-11)
