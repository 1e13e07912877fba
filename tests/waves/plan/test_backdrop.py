import numpy as np
from scipy.io import savemat

from hypnoflow.waves.plan.backdrop import read_backdrop


def test_an_electrode_lies_on_its_own_pixel(tmp_path):
    picture = np.zeros((300, 800, 3), np.uint8)
    picture[100, 600] = 200
    savemat(tmp_path / "ChibiMap.mat", {"I": picture, "X": [1, 601], "Y": [1, 101]})
    grey, pixels = read_backdrop(tmp_path, ["ch2"])
    column, row = pixels[0].astype(int)
    assert grey[row, column] == 200
    assert read_backdrop(tmp_path, ["ch3"]) is None


def test_a_map_without_a_picture_gives_none(tmp_path):
    savemat(tmp_path / "ChibiMap.mat", {"X": [1, 601], "Y": [1, 101]})
    assert read_backdrop(tmp_path, ["ch1"]) is None
