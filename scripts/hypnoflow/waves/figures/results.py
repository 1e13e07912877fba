"""The saved results as figures read them, and the drawing of a map on whatever the positions lie on."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from hypnoflow.io.surfaces import read_mesh
from hypnoflow.plot.results import SavedResults
from hypnoflow.plot.style import DIVERGING
from hypnoflow.plot.surface import SurfaceView
from hypnoflow.plot.topography import draw_topography
from hypnoflow.waves.measures.record import WITH_REFERENCE
from hypnoflow.waves.plan.layout import Layout

_VIEWS = (
    (0, "left", "left, lateral"),
    (0, "right", "left, medial"),
    (1, "right", "right, lateral"),
    (1, "left", "right, medial"),
)


@dataclass(frozen=True)
class Canvas:
    """The surfaces, electrodes or points of one layout, on which its maps are drawn."""

    layout: Layout
    folder: Path
    title: str
    views: dict[str, tuple[SurfaceView, np.ndarray]]
    """Each view of a surface, with the position of each of its vertices. It is empty without surfaces."""

    @property
    def view_names(self) -> list[str]:
        return list(self.views) or [self.title]

    def arrays(self, name: str) -> dict[str, np.ndarray]:
        """Return the arrays of one of the layout's files, or none if it is absent."""
        if not (self.folder / name).exists():
            return {}
        with np.load(self.folder / name) as file:
            return dict(file)

    def draw(
        self, axes: Axes, values: np.ndarray, limits: tuple[float, float], view: str = ""
    ) -> ScalarMappable:
        """Draw a map that has a value for each analysed position."""
        if self.views:
            picture, rows = self.views[view or self.view_names[0]]
            return picture.draw(
                axes, np.where(rows >= 0, self.layout.spread(values)[rows], np.nan), DIVERGING, limits
            )
        if self.layout.points_mm is None:
            axes.set(xlabel="Position", yticks=[])
            return axes.imshow(values[np.newaxis], DIVERGING, aspect="auto", clim=limits)
        points_mm = self.layout.points_mm[:, :2]
        if self.layout.positions.kind == "electrodes":
            return draw_topography(axes, points_mm, values, DIVERGING, limits)
        order = np.argsort(self.layout.points_mm[:, 2])
        axes.set(aspect="equal", xticks=[], yticks=[])
        x_mm, y_mm = points_mm[order].T
        return axes.scatter(x_mm, y_mm, 6, values[order], cmap=DIVERGING, clim=limits, rasterized=True)


@dataclass(frozen=True)
class Results(SavedResults):
    """One dataset's saved results of `waves`."""

    analysis = "waves"
    text_columns = ("band", "about", "subject")
    band: str
    layouts: dict[str, str | None]
    surfaces: list[Path]
    nuclei: list[str]

    @cached_property
    def canvases(self) -> list[Canvas]:
        """The layouts that have a profile."""
        meshes, found = [read_mesh(file) for file in self.surfaces], []
        pictures = {
            title: (index, SurfaceView(meshes[index], side))
            for index, side, title in _VIEWS
            if index < len(meshes)
        }
        for name, subject in self.layouts.items():
            layout = Layout.load(folder := self.maps / name)
            rows = layout.positions.rows_of_vertices
            views = {
                title: (picture, rows[index])
                for title, (index, picture) in pictures.items()
                if len(rows[index])
            }
            found.append(Canvas(layout, folder, subject or "", views))
        if not (found := [one for one in found if self.band in one.arrays("profiles.npz")]):
            raise self.why_not("profile")
        return found

    def direction(self, name: str) -> str:
        """Return `forward` or `backward` as the figures name it, which depends on the reference map."""
        return name if self.canvases[0].layout.reference is None else WITH_REFERENCE[name]
