import numpy as np
import pytest

from hypnoflow.plot.panels import flow
from hypnoflow.plot.topography import draw_outline, draw_topographies, draw_topography

CROSS = np.array([(-1, 0), (1, 0), (0, -1), (0, 1)], dtype=float)


@pytest.mark.parametrize(
    ("positions_mm", "has_outline", "has_bregma"),
    [
        (5 * CROSS, True, True),
        (120 * CROSS, True, False),
        (20 * CROSS + (50, 0), False, False),  # a grid over one hemisphere
        (CROSS, False, False),
        (np.nan * CROSS, False, False),
    ],
)
def test_the_outline_follows_from_where_the_electrodes_lie(positions_mm, has_outline, has_bregma):
    _, (axes,) = flow(1)
    draw_outline(axes, positions_mm)
    assert bool(axes.lines) == has_outline
    assert any("bregma" in text.get_text() for text in axes.texts) == has_bregma


def test_a_map_has_the_front_at_the_top_and_is_blank_beyond_the_electrodes():
    _, (axes,) = flow(1)
    draw_topography(axes, CROSS, CROSS[:, 1], "RdBu_r", (-1, 1))
    (image,) = axes.images
    values = image.get_array()
    assert (image.origin, axes.yaxis_inverted()) == ("lower", False)
    np.testing.assert_allclose(values.mean(axis=1)[1:-1], np.linspace(-1, 1, len(values))[1:-1], atol=1e-9)
    assert values.mask[0, 0]


def test_maps_on_one_axes_stand_under_their_columns_and_beside_their_rows():
    _, (axes,) = flow(1)
    maps = [[(120 * CROSS, np.full(4, 10.0 * row + column)) for column in range(3)] for row in range(2)]
    draw_topographies(axes, maps, "viridis", (0, 12), ["0", "1", "2"], ["0", "10"])
    assert len(axes.collections) == 6
    for dots in axes.collections:
        nearest = (
            axis.get_ticklabels()[np.abs(axis.get_ticklocs() - middle).argmin()]
            for axis, middle in zip((axes.xaxis, axes.yaxis), dots.get_offsets().mean(axis=0), strict=True)
        )
        assert dots.get_array()[0] == sum(int(label.get_text()) for label in nearest)
