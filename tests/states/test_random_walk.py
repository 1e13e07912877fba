import numpy as np
import pytest

from hypnoflow.states.random_walk import arrival_steps, log10_volume_share


def test_a_reflected_walk_on_a_line_arrives_after_the_squared_distance(rng):
    bounds, steps = (np.zeros(1), np.full(1, 30.0)), np.array([[-1.0], [1.0]])
    found = arrival_steps(np.zeros((600, 1)), steps, bounds, np.array([20.0]), 0.5, 20_000, rng)
    assert found.mean() == pytest.approx(400, rel=0.1)
    assert np.isnan(arrival_steps(np.zeros((3, 1)), steps, bounds, np.array([20.0]), 0.5, 19, rng)).all()


def test_a_disc_takes_a_quarter_of_pi_of_its_square():
    assert 10 ** log10_volume_share((np.zeros(2), np.full(2, 2)), 1) == pytest.approx(np.pi / 4)
