import numpy as np
import pytest
from matplotlib import colormaps

from hypnoflow.waves.figures.dots import DotView

LOW, HIGH = (list(colormaps["RdBu_r"](end, bytes=True)[:3]) for end in (0.0, 1.0))


def centre_of(picture, colour):
    return np.argwhere((picture == colour).all(axis=-1)).mean(axis=0)


def test_an_electrode_is_drawn_at_its_place_in_the_backdrop():
    points_px = np.array([[20, 10], [30, 10], [20, 20], [30, 20], [60, 40]])
    view = DotView.of_electrodes(points_px, np.zeros((60, 90), np.uint8))
    picture = view.picture(np.array([-1, np.nan, 0, 0, 1]), "RdBu_r", (-1, 1))
    scale = picture.shape[1] / 90
    assert centre_of(picture, LOW) / scale == pytest.approx([10, 20], abs=0.5)
    assert centre_of(picture, HIGH) / scale == pytest.approx([40, 60], abs=0.5)


@pytest.mark.parametrize("view_of", [DotView.of_bare_electrodes, DotView.from_above])
def test_the_front_is_at_the_top_and_the_right_at_the_right(view_of):
    points_mm = np.array([[0.0, 0, 0], [0, 10, 0], [10, 0, 0], [10, 10, 0]])
    picture = view_of(points_mm).picture(np.array([-1.0, 0, 0, 1]), "RdBu_r", (-1, 1))
    assert np.sign(centre_of(picture, HIGH) - centre_of(picture, LOW)).tolist() == [-1, 1]


def test_a_voxel_hides_those_below_it():
    view = DotView.from_above(np.array([[0.0, 0, 0], [0, 0, 2], [2, 0, 2], [2, 0, 0]]))
    assert set(view.rows.flat) == {-1, 1, 2}
