import numpy as np
import pytest
from matplotlib import colormaps

from hypnoflow.dsp.meshes import unit_sphere
from hypnoflow.plot.blend import Blend
from hypnoflow.plot.surface import SurfaceView
from hypnoflow.waves.simulate.cortex import hemisphere


def test_a_border_lies_where_two_regions_meet_and_nowhere_else():
    sphere = unit_sphere(4000)
    view = SurfaceView(sphere, "left")
    rows, columns = np.nonzero(view.borders(np.where(sphere.vertices_mm[:, 2] > 0.5, "top", "rest")))
    assert np.abs(rows - 120).max() < 12  # a quarter of the way down 480 pixels
    assert np.ptp(columns) > 400
    assert not view.borders(np.full(4000, "all")).any()


@pytest.mark.parametrize(("side", "sign"), [("left", -1), ("right", 1)])
def test_the_near_side_is_shown_whichever_way_the_mesh_is_wound(side, sign):
    mesh = hemisphere(300, -1)
    is_near = (sign * (mesh.vertices_mm[:, 0] - mesh.vertices_mm[:, 0].mean()) > 0).astype(int)
    for triangles in (mesh.triangles, mesh.triangles[:, ::-1]):
        keys = SurfaceView(type(mesh)(mesh.vertices_mm, triangles), side, pixels_across=100).keys(is_near)
        assert keys[keys >= 0].mean() > 0.8


def test_a_coarse_map_keeps_its_values_on_a_finer_mesh():
    coarse, fine = unit_sphere(300), unit_sphere(2000)
    blend = Blend.on_sphere(coarse, 100 * fine.vertices_mm)
    assert blend.values(coarse.vertices_mm[:, 1]) == pytest.approx(fine.vertices_mm[:, 1], abs=0.02)
    view = SurfaceView(fine, "left", blend, pixels_across=101)
    middle = view.picture(coarse.vertices_mm[:, 0], "viridis", (-2, 0))[50, 50]
    assert middle / 255 == pytest.approx(colormaps["viridis"](0.5), abs=0.02)
    assert np.ptp(view.picture(np.full(300, np.nan), "viridis", (0, 1))[..., :3], axis=2).max() == 0
