"""Values on a cortical surface, drawn back to front, so that no display or 3D library is needed."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from PIL import Image, ImageDraw

from hypnoflow.dsp.meshes import Mesh

# The world's directions that point to the picture's right, to its top, and at the viewer.
_VIEWS = {
    "left": ((0, -1, 0), (0, 0, 1), (-1, 0, 0)),
    "right": ((0, 1, 0), (0, 0, 1), (1, 0, 0)),
    "top": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
}
_NO_VALUE_GREY = 0.72
_PIXELS_ACROSS = 480


def views_of(meshes: list[Mesh]) -> list[tuple[int, str]]:
    """List the views to draw, as pairs of a mesh's index and a side.

    Each hemisphere is seen from both sides. A single mesh is taken as a whole brain and seen from the top
    too.
    """
    sides = ("left", "top", "right") if len(meshes) == 1 else ("left", "right")
    return [(index, side) for index in range(len(meshes)) for side in sides]


class SurfaceView:
    """A mesh seen from one side. It is rendered once, to learn which triangle each pixel shows."""

    def __init__(self, mesh: Mesh, side: str) -> None:
        frame = np.array(_VIEWS[side], dtype=float)
        points, normals = mesh.vertices_mm @ frame.T, mesh.normals
        order = np.argsort(points[mesh.triangles, 2].mean(axis=1))
        size = np.ptp(points[:, :2], axis=0)
        pixels = (points[:, :2] - points[:, :2].min(axis=0)) * (1, -1) + (0, size[1])
        pixels *= (_PIXELS_ACROSS - 1) / size.max()
        picture = Image.new("I", [int(n) + 1 for n in pixels.max(axis=0)], -1)
        pen = ImageDraw.Draw(picture)
        for index, corners in zip(
            order.tolist(), pixels[mesh.triangles[order]].reshape(-1, 6).tolist(), strict=True
        ):
            pen.polygon(corners, fill=index)
        self._shown, self._triangles = np.asarray(picture), mesh.triangles
        facing = np.abs(normals @ frame[2]) / np.maximum(np.linalg.norm(normals, axis=1), 1e-12)
        self._light = (0.55 + 0.45 * facing)[:, np.newaxis]

    def draw(
        self, axes: Axes, values: np.ndarray, colour_map: str, limits: tuple[float, float]
    ) -> ScalarMappable:
        """Colour the surface by one value for each vertex, with grey for NaN, and return the colour scale."""
        scale, of_faces = ScalarMappable(Normalize(*limits), colour_map), values[self._triangles].mean(axis=1)
        colours = np.where(np.isnan(of_faces)[:, np.newaxis], _NO_VALUE_GREY, scale.to_rgba(of_faces)[:, :3])
        axes.imshow(np.vstack([colours * self._light, np.ones(3)])[self._shown], interpolation="antialiased")
        axes.set(xticks=[], yticks=[])
        axes.spines[:].set_visible(False)
        return scale
