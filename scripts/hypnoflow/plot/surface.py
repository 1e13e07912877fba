"""Values on a cortical surface, drawn back to front, so that no display or 3D library is needed."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from hypnoflow.dsp.meshes import Mesh

# The world's directions that point to the picture's right, to its top, and at the viewer.
_VIEWS = {
    "left": ((0, -1, 0), (0, 0, 1), (-1, 0, 0)),
    "right": ((0, 1, 0), (0, 0, 1), (1, 0, 0)),
    "top": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
}
_NO_VALUE_GREY = 0.72


def views_of(meshes: list[Mesh]) -> list[tuple[int, str]]:
    """Each hemisphere from both sides; a whole brain from the top too."""
    sides = ("left", "top", "right") if len(meshes) == 1 else ("left", "right")
    return [(index, side) for index in range(len(meshes)) for side in sides]


class SurfaceView:
    def __init__(
        self, axes: Axes, mesh: Mesh, side: str, colour_map: str, limits: tuple[float, float]
    ) -> None:
        frame = np.array(_VIEWS[side], dtype=float)
        points, normals = mesh.vertices_mm @ frame.T, mesh.normals
        order = np.argsort(points[mesh.triangles, 2].mean(axis=1))
        facing = np.abs(normals @ frame[2]) / np.maximum(np.linalg.norm(normals, axis=1), 1e-12)
        self._triangles, self._light = mesh.triangles[order], (0.55 + 0.45 * facing[order])[:, np.newaxis]
        # Without smoothed edges, so that no background shows between triangles.
        self._faces = PolyCollection(
            list(points[self._triangles, :2]), linewidths=0, antialiased=False, rasterized=True
        )
        self.scale = ScalarMappable(Normalize(*limits), colormaps[colour_map])
        axes.add_collection(self._faces, autolim=False)
        (left, bottom, _), (right, top, _) = points.min(axis=0), points.max(axis=0)
        axes.set(aspect="equal", xlim=(left, right), ylim=(bottom, top), xticks=[], yticks=[])
        axes.spines[:].set_visible(False)

    def show(self, values: np.ndarray) -> ScalarMappable:
        """A value for each vertex; NaN is grey."""
        of_faces = values[self._triangles].mean(axis=1)
        colours = np.where(
            np.isnan(of_faces)[:, np.newaxis], _NO_VALUE_GREY, self.scale.to_rgba(of_faces)[:, :3]
        )
        self._faces.set_facecolor(colours * self._light)
        return self.scale
