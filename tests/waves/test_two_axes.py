import pytest

from hypnoflow.waves.direction import correlation
from hypnoflow.waves.simulate.cortex import hemisphere
from hypnoflow.waves.two_axes import simulate_two_axes


def test_both_axes_of_the_papers_simulation_are_recovered(rng):
    found = simulate_two_axes(hemisphere(300, -1).vertices_mm, 10, 2, rng)
    assert [
        abs(correlation(*pair)) for pair in zip(found.delay_profiles, found.planted, strict=True)
    ] == pytest.approx([1, 1], abs=0.05)
