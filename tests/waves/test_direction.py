import numpy as np
import pytest

from hypnoflow.waves.direction import orthogonal_ranks, time_position_correlation, time_position_graph

TIMES = np.arange(40)


def bumps(centres):
    return np.exp(-0.5 * ((TIMES - np.array(centres)[:, np.newaxis]) / 4) ** 2)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_wave_has_its_direction_and_speed_along_its_axis_and_none_across(rng, sign):
    axis, segments = rng.random(7000), np.array([[0, 20, 39]])
    series = bumps(20 + sign * 10 * (axis - 0.5))
    found = time_position_correlation(time_position_graph(series, axis, 70), segments, 0.8)
    assert (found.r[0], found.axes_per_sample[0]) == pytest.approx((sign, sign / 10), rel=0.03)
    slanted = axis + 0.3 * rng.normal(size=7000)
    shared, remaining = (
        time_position_correlation(time_position_graph(series, one, 70), segments, 0.8).r[0]
        for one in (slanted, orthogonal_ranks(slanted, axis))
    )
    assert abs(remaining) < 0.5 * abs(shared)
