import numpy as np
import pytest

from hypnoflow.waves.trajectory import trajectory


def test_a_plane_wave_gives_a_straight_path_through_the_middle_of_each_band(rng):
    points_mm = rng.permutation(np.indices((25, 9)).reshape(2, -1).T)
    steps = trajectory(-0.1 * points_mm[:, 0], points_mm, 5)
    assert [points_mm[middle].tolist() for _, middle in steps] == [[x, 4] for x in (22, 17, 12, 7, 2)]
    assert [points_mm[group, 0].mean() for group, _ in steps] == pytest.approx([22, 17, 12, 7, 2])


def test_positions_without_a_peak_are_on_no_path():
    points_mm = np.arange(3.0)[:, np.newaxis]
    assert [middle for _, middle in trajectory(np.array([2, np.nan, 1]), points_mm, 5)] == [2, 0]
    assert trajectory(np.full(3, np.nan), points_mm, 5) == []
