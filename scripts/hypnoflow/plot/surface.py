"""Values on a cortical surface, drawn back to front, so that no display or 3D library is needed."""

from functools import lru_cache

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from PIL import Image, ImageDraw

from hypnoflow.dsp.meshes import Mesh
from hypnoflow.plot.blend import Blend

# The world's directions that point to the picture's right, to its top, and at the viewer.
_VIEWS = {
    "left": ((0, -1, 0), (0, 0, 1), (-1, 0, 0)),
    "right": ((0, 1, 0), (0, 0, 1), (1, 0, 0)),
    "top": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
}
_LAMP = np.array([-0.3, 0.45, 0.84])  # in the same three directions
_NO_VALUE_GREY = 210
_PIXELS_ACROSS = 480
_N_COLOURS, _N_SHADES = 256, 64


def views_of(meshes: list[Mesh]) -> list[tuple[int, str]]:
    """List the views to draw, as pairs of a mesh's index and a side.

    Each hemisphere is seen from both sides. A single mesh is taken as a whole brain and seen from the top
    too.
    """
    sides = ("left", "top", "right") if len(meshes) == 1 else ("left", "right")
    return [(index, side) for index in range(len(meshes)) for side in sides]


class SurfaceView:
    """A mesh seen from one side. It is rendered once, to learn where on the mesh each pixel lies.

    With `source`, maps are given on the vertices of a coarser mesh, and blended onto this one. With `around`,
    a mask of the vertices on which maps are given, the picture is a close-up of those.
    """

    def __init__(
        self,
        mesh: Mesh,
        side: str,
        source: Blend | None = None,
        around: np.ndarray | None = None,
        pixels_across: int = _PIXELS_ACROSS,
    ) -> None:
        points = mesh.vertices_mm @ np.transpose(_VIEWS[side]) * (1, -1, 1)
        self._source, framed = source, np.zeros(len(points), dtype=bool)
        framed[mesh.triangles] = True  # a flat surface leaves some vertices out
        if around is not None:
            framed &= source.keys(around) if source else around
        low, high = points[framed, :2].min(axis=0), points[framed, :2].max(axis=0)
        margin = 0 if around is None else 0.06 * (high - low).max()
        low, high = low - margin, high + margin
        scale = (pixels_across - 1) / (high - low).max()
        points = (points - (*low, 0)) * scale
        width, height = ((high - low) * scale + 1.001).astype(int).tolist()
        triangles = _worth_drawing(Mesh(points, mesh.triangles), (width, height))
        shown = _paint(points, triangles, (width, height))
        self.is_surface = shown >= 0
        """The mask of the pixels that show the surface."""
        self._pixels = _place_pixels(points, triangles, shown)
        light = _light(Mesh(points, triangles[np.bincount(shown[self.is_surface], None, len(triangles)) > 0]))
        self._shades = np.rint(self._pixels.values(light) * (_N_SHADES - 1)).astype(np.int32)

    def keys(self, of_vertices: np.ndarray) -> np.ndarray:
        """Return a picture of each pixel's key, given a whole number for each vertex. Outside it is −1."""
        picture = np.full(self.is_surface.shape, -1)
        picture[self.is_surface] = self._pixels.keys(
            self._source.keys(of_vertices) if self._source else of_vertices
        )
        return picture

    def borders(self, regions: np.ndarray) -> np.ndarray:
        """Return the mask of the pixels at which one region meets another, given each vertex's region."""
        return borders_between(self.keys(np.unique(regions, return_inverse=True)[1]))

    def picture(
        self,
        values: np.ndarray,
        colour_map: str,
        limits: tuple[float, float],
        borders: np.ndarray | None = None,
    ) -> np.ndarray:
        """Return the lit surface on white as RGBA bytes. The arguments are those of `draw`."""
        is_known = np.isfinite(values)
        # A pixel has no value if vertices without one have most of its weight.
        known = self._blended(is_known)
        values = self._blended(np.where(is_known, values, 0)) / np.where(known >= 0.5, known, np.nan)
        steps = (values - limits[0]) * (_N_COLOURS / ((limits[1] - limits[0]) or 1))
        steps = np.where(np.isnan(steps), _N_COLOURS, steps.clip(0, _N_COLOURS - 1)).astype(np.int32)
        picture = np.full((*self.is_surface.shape, 4), 255, dtype=np.uint8)
        # Four bytes are moved as one number, which is several times quicker.
        lit = _lit_colours(colour_map).view(np.uint32).ravel()
        picture.view(np.uint32)[..., 0][self.is_surface] = lit[steps * _N_SHADES + self._shades]
        if borders is not None:
            picture[borders, :3] //= 3
        return picture

    def draw(
        self,
        axes: Axes,
        values: np.ndarray,
        colour_map: str,
        limits: tuple[float, float],
        borders: np.ndarray | None = None,
    ) -> ScalarMappable:
        """Colour the surface by one value for each vertex, with grey for NaN, and return the colour scale.

        `borders` is a result of the method of that name, and is drawn as dark lines.
        """
        show_picture(axes, self.picture(values, colour_map, limits, borders))
        return ScalarMappable(Normalize(*limits), colour_map)

    def _blended(self, values: np.ndarray) -> np.ndarray:
        return self._pixels.values(self._source.values(values) if self._source else values)


def show_picture(axes: Axes, picture: np.ndarray) -> None:
    """Fill the axes with a picture, without ticks or frame."""
    axes.imshow(picture, interpolation="antialiased")
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set_visible(False)


def borders_between(keys: np.ndarray) -> np.ndarray:
    """Return the mask of the pixels at which two keys meet. Negative keys have no borders."""
    is_border = np.zeros(keys.shape, dtype=bool)
    for found, lines in ((is_border, keys), (is_border.T, keys.T)):
        found[1:] |= (lines[1:] != lines[:-1]) & (lines[1:] >= 0) & (lines[:-1] >= 0)
    return is_border


def _worth_drawing(mesh: Mesh, size: tuple[int, int]) -> np.ndarray:
    """Return the triangles that may be seen, from back to front. The mesh is in pixels."""
    corners, normals = mesh.vertices_mm[mesh.triangles.T], mesh.normals
    is_seen = ((corners.max(axis=0)[:, :2] >= 0) & (corners.min(axis=0)[:, :2] <= size)).all(axis=1)
    depths = corners[..., 2].sum(axis=0)
    # Only in a closed mesh that is wound one way do the normals cancel, and tell its back from its front.
    if np.abs(normals.sum(axis=0)).max() < 1e-9 * np.abs(normals).sum():
        is_seen &= normals[:, 2] * (depths @ normals[:, 2]) > 0
    return mesh.triangles[is_seen][np.argsort(depths[is_seen])]


def _paint(points: np.ndarray, triangles: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    """Return the last triangle that covers each pixel, or −1."""
    picture = Image.new("I", size, -1)
    pen = ImageDraw.Draw(picture)
    # Six long lists are made far more quickly than a short one for each triangle.
    columns = np.rint(points[triangles, :2]).reshape(-1, 6).T.tolist()
    for index, corners in enumerate(zip(*columns, strict=True)):
        pen.polygon(corners, fill=index)
    return np.asarray(picture)


def _place_pixels(points: np.ndarray, triangles: np.ndarray, shown: np.ndarray) -> Blend:
    """Weigh each corner of a pixel's triangle by the area that the pixel spans with the other two."""
    rows, columns = np.nonzero(shown >= 0)
    corners = triangles[shown[rows, columns]]
    x, y = (
        points[:, axis].astype(np.float32)[corners.T] - at.astype(np.float32)
        for axis, at in enumerate((columns, rows))
    )
    areas = x[[1, 2, 0]] * y[[2, 0, 1]] - x[[2, 0, 1]] * y[[1, 2, 0]]
    return Blend.of(corners, (areas * np.sign(areas.sum(axis=0))).T, len(points))


def _light(seen: Mesh) -> np.ndarray:
    """Return each vertex's brightness from 0 to 1, given the triangles that are seen, in pixels."""
    normals = seen.normals
    normals *= np.sign(normals[:, 2:]) * (1, -1, 1)
    corners, n_vertices = seen.triangles.ravel(), len(seen.vertices_mm)
    normals = np.column_stack([np.bincount(corners, np.repeat(one, 3), n_vertices) for one in normals.T])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
    # A face that looks at the viewer has the colour bar's own colour.
    return np.clip(0.3 + 0.2 * normals[:, 2] + 0.5 * np.maximum(normals @ _LAMP, 0) / _LAMP[2], 0, 1)


@lru_cache
def _lit_colours(colour_map: str) -> np.ndarray:
    """Return RGBA bytes for each colour and shade. The last colour is that of no value."""
    colours = colormaps[colour_map]((np.arange(_N_COLOURS) + 0.5) / _N_COLOURS, bytes=True)
    colours = np.vstack([colours, [_NO_VALUE_GREY] * 4])
    lit = np.rint(colours[:, np.newaxis] * np.linspace(0, 1, _N_SHADES)[:, np.newaxis]).astype(np.uint8)
    lit[..., 3] = 255
    return lit
