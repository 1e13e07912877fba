import numpy as np
import pytest

from hypnoflow.waves.direction import correlation
from hypnoflow.waves.simulate.cortex import hemisphere
from hypnoflow.waves.two_axes import simulate_at_snrs, simulate_two_axes


def test_both_axes_of_the_papers_simulation_are_recovered(rng):
    found = simulate_two_axes(hemisphere(300, -1).vertices_mm, 10, 2, rng)
    assert [
        abs(correlation(*pair)) for pair in zip(found.delay_profiles, found.planted, strict=True)
    ] == pytest.approx([1, 1], abs=0.05)


def test_a_further_snr_changes_no_other(rng):
    points_mm = rng.normal(size=(60, 3))
    together = simulate_at_snrs(points_mm, 2, [2, 5], np.random.default_rng(1))
    alone = simulate_two_axes(points_mm, 2, 5, np.random.default_rng(1))
    assert all(map(np.array_equal, together[1], alone))
