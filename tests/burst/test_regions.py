import numpy as np
import pytest

from hypnoflow.burst.regions import band_power, rows_at, seed_spectrum
from hypnoflow.dsp.volumes import Grid, Volume


def test_a_sine_has_its_variance_in_its_own_band_and_none_in_another():
    volumes = np.delete(np.arange(400), [100, 250])
    spectrum = seed_spectrum(2 * np.sin(2 * np.pi * 0.025 * 2 * volumes), volumes, 2, 100)
    assert band_power(*spectrum, (0.005, 0.05)) == pytest.approx(2, rel=0.01)
    assert band_power(*spectrum, (0.05, 0.12)) < 0.001


def test_points_get_the_row_of_their_voxel():
    mask = Volume(np.array([True, False, True]).reshape(3, 1, 1), Grid((3, 1, 1), np.eye(4)))
    assert rows_at(mask, np.outer([1, 0, 0], [0, 1, 2, 9])).tolist() == [0, -1, 1, -1]
