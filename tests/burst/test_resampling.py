import numpy as np
import pytest

from hypnoflow.burst import resampling
from hypnoflow.dsp.volumes import Grid


def test_slices_are_shifted_to_the_middle_of_their_volume():
    times_s, starts_s = np.array([0, 1.0, 0.5, 1.5]), 2.0 * np.arange(100)[:, None, None, None]
    run = np.sin(0.4 * (starts_s + times_s)).astype(np.float32)
    resampling.correct_slice_times(run, 2, times_s, 2)
    np.testing.assert_allclose(run[10:-10], np.sin(0.4 * (starts_s + 1 + 0 * times_s))[10:-10], atol=0.01)


def test_smoothing_has_its_width_in_millimetres_and_keeps_a_constant_up_to_the_edge():
    mask, voxel_mm = np.ones((41, 21, 9), bool), np.array([0.5, 1, 2])
    series = np.column_stack([np.arange(mask.size) == mask.size // 2, np.full(mask.size, 7)]).astype(
        np.float32
    )
    resampling.smooth_within(series, mask, voxel_mm, 4)
    point = series[:, 0].reshape(mask.shape)
    assert [point[24, 10, 4], point[20, 12, 4], point[20, 10, 5]] == pytest.approx(
        [point.max() / 2] * 3, rel=0.01
    )
    np.testing.assert_allclose(series[:, 1], 7, rtol=1e-5)


def test_a_sphinx_is_turned_and_not_mirrored():
    turn = resampling.reorient(Grid((1, 1, 1), np.eye(4)), "sphinx").affine
    np.testing.assert_array_equal(turn @ [0, 0, 1, 0], [0, 1, 0, 0])  # its nose points into the bore
    assert np.linalg.det(turn) == 1
