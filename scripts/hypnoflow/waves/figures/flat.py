"""Maps on one flattened hemisphere, whole or in close-up, with regions outlined and named."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from scipy import ndimage

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.meshes import Mesh
from hypnoflow.io.surfaces import read_meshes, standard_surface_of
from hypnoflow.plot.labels import spaced
from hypnoflow.plot.surface import SurfaceView, borders_between
from hypnoflow.waves.figures.results import Results
from hypnoflow.waves.plan.layout import Layout, resolved

SIDES = ("left", "right")
_PIXELS_ACROSS = 520
_LABEL_BOX = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.6}


@dataclass(frozen=True)
class FlatView:
    """A flattened hemisphere. Its methods take arrays with an entry for each analysed position."""

    view: SurfaceView
    places: np.ndarray
    """For each vertex, the number of its analysed position, or −1."""
    side: str

    @classmethod
    def of(cls, results: Results, layout: Layout, index: int, around: np.ndarray | None = None) -> "FlatView":
        """Render the hemisphere with this index, or only its part around the positions of a mask."""
        meshes = _flat_meshes(_source(results, layout))
        if index >= len(meshes):
            raise UnavailableError("waves.flat lacks the right hemisphere")
        numbers = np.nan_to_num(layout.spread(np.arange(len(layout.cortex))), nan=-1).astype(int)
        places = np.append(numbers, -1)[layout.positions.rows_of_vertices[index]]
        framed = None if around is None else np.append(around, False)[places]
        blend = None if results.pictures.flat else results.blends(layout)[index]
        view = SurfaceView(meshes[index], "top", blend, framed, _PIXELS_ACROSS)
        return cls(view, places, SIDES[index])

    @classmethod
    def close_up(cls, results: Results, layout: Layout, around: np.ndarray) -> "FlatView":
        """Render the positions of a mask in the left hemisphere, or in the right if they all lie there."""
        return cls.of(results, layout, int(layout.is_right[around].all()), around)

    def draw(
        self,
        axes: Axes,
        values: np.ndarray,
        colour_map: str,
        limits: tuple[float, float],
        regions: np.ndarray,
        *,
        is_named: bool = True,
    ) -> ScalarMappable:
        """Draw a map, and outline the regions, each with its name. Empty text is no region."""
        names, keys = np.unique(np.append(regions, ""), return_inverse=True)
        keys = self.view.keys(keys[self.places])
        of_vertices = np.append(values, np.nan)[self.places]
        borders = ndimage.binary_dilation(borders_between(keys), np.ones((2, 2)))
        scale = self.view.draw(axes, of_vertices, colour_map, limits, borders)
        for key, box in enumerate(ndimage.find_objects(keys.clip(0)) if is_named else (), start=1):
            if box:
                x, y = np.add(_innermost(keys[box] == key), (box[1].start, box[0].start))
                axes.text(x, y, spaced(names[key]), size=6, ha="center", va="center", bbox=_LABEL_BOX)
        return scale

    def locate(self, places: list[int]) -> np.ndarray:
        """Return x and y of these positions in the picture, with NaN for one that is not seen."""
        shown, found = self.view.keys(self.places), np.full((len(places), 2), np.nan)
        for row, place in zip(found, places, strict=True):
            if len(pixels := np.argwhere(shown == place)[:, ::-1]):
                row[:] = pixels[np.square(pixels - pixels.mean(axis=0)).sum(axis=1).argmin()]
        return found


def _source(results: Results, layout: Layout) -> tuple[Path, ...] | str:
    if not any(map(len, layout.positions.rows_of_vertices)):
        raise UnavailableError("it needs recordings that lie on a surface")
    if results.pictures.flat:
        return tuple(results.pictures.flat)
    drawn_on = results.pictures.registered_to or resolved(results.surfaces, layout.file_positions)
    if name := drawn_on if isinstance(drawn_on, str) else standard_surface_of(layout.file_positions):
        return name
    raise UnavailableError("it needs waves.flat, a flattened cortex")


@lru_cache(1)
def _flat_meshes(source: tuple[Path, ...] | str) -> list[Mesh]:
    return read_meshes(source, "flat")


def _innermost(mask: np.ndarray) -> tuple[int, int]:
    """Return x and y of the pixel that lies deepest inside a mask."""
    depths = ndimage.distance_transform_cdt(np.pad(mask, 1))[1:-1, 1:-1]
    y, x = divmod(int(depths.argmax()), mask.shape[1])
    return x, y
