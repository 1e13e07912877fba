"""The saved results as figures read them, and the drawing of a map on whatever the positions lie on."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.maps import MapSource
from hypnoflow.io.surfaces import read_meshes
from hypnoflow.plot.blend import Blend
from hypnoflow.plot.labels import recording_title
from hypnoflow.plot.results import SavedResults
from hypnoflow.plot.style import DIVERGING
from hypnoflow.plot.surface import SurfaceView, show_picture
from hypnoflow.waves.figures.dots import DotView
from hypnoflow.waves.measures.record import WITH_REFERENCE
from hypnoflow.waves.plan.layout import Layout, resolved
from hypnoflow.waves.plan.measures import MEASURES
from hypnoflow.waves.plan.picture_settings import PictureSettings
from hypnoflow.waves.plan.settings import BOLD_BAND

TITLE_SIZE = 7.5  # of a title that cites a test
_Meshes = tuple[Path, ...] | str
MOST_LAYOUTS = 8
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
    borders: dict[str, np.ndarray] = field(default_factory=dict)
    """The outlines of an atlas in each view."""

    @property
    def view_names(self) -> list[str]:
        return list(self.views) or [self.title]

    def arrays(self, name: str) -> dict[str, np.ndarray]:
        """Return the arrays of one of the layout's files, or none if it is absent."""
        return _arrays_in(self.folder / name)

    def picture(self, values: np.ndarray, limits: tuple[float, float], view: str = "") -> np.ndarray:
        """Return the pixels of a map that has a value for each analysed position."""
        if self.views:
            view = view or self.view_names[0]
            picture, rows = self.views[view]
            of_vertices = np.where(rows >= 0, self.layout.spread(values)[rows], np.nan)
            return picture.picture(of_vertices, DIVERGING, limits, self.borders.get(view))
        if self._has_parcels_of_voxels:
            values = self.layout.as_in_file(self.layout.spread(values))
        return self._dots.picture(values, DIVERGING, limits)

    def draw(
        self, axes: Axes, values: np.ndarray, limits: tuple[float, float], view: str = ""
    ) -> ScalarMappable:
        """Fill the axes with a map's picture, and return its colour scale."""
        show_picture(axes, self.picture(values, limits, view))
        return ScalarMappable(Normalize(*limits), DIVERGING)

    @property
    def _has_parcels_of_voxels(self) -> bool:
        return bool(self.layout.parcellation) and self.layout.file_positions.kind == "volume"

    @cached_property
    def _dots(self) -> DotView:
        layout = self.layout
        if layout.backdrop is not None and layout.backdrop_px is not None:
            return DotView.of_electrodes(layout.backdrop_px, layout.backdrop)
        if self._has_parcels_of_voxels:
            return DotView.from_above(layout.file_positions.points_mm)
        if layout.points_mm is None:
            return DotView.in_a_row(len(layout.cortex))
        if layout.positions.kind == "electrodes":
            return DotView.of_bare_electrodes(layout.points_mm)
        return DotView.from_above(layout.points_mm)


@dataclass(frozen=True)
class Results(SavedResults):
    """One dataset's saved results of `waves`."""

    analysis = "waves"
    text_columns = ("band", "about", "subject", "position", "region", "structure")
    band: str
    layouts: dict[str, str | None]
    surfaces: list[Path] | str
    """Files, or the name of a standard surface, or `auto`."""
    nuclei: list[str]
    outlines: list[Path] | str | None = None
    outlines_in_file: int | str | None = None
    is_censored: bool = False
    spheres: list[Path] | str | None = field(default=None, kw_only=True)
    pictures: PictureSettings = field(default=PictureSettings(), kw_only=True)
    summarised: list[str] | None = None
    """The recordings that give the profile, if not all do."""
    chosen_runs: list[str] | None = None
    """The recordings from which the figures of one run or subject may choose, if not all."""

    @property
    def of_profile(self) -> list[str]:
        return self.summarised or list(self.table("recordings")["recording"])

    @cached_property
    def canvases(self) -> list[Canvas]:
        """The layouts that have a profile."""
        folders = {self.maps / name: subject or "" for name, subject in self.layouts.items()}
        bare = [Canvas(Layout.load(folder), folder, title, {}) for folder, title in folders.items()]
        found = [self._with_surfaces(one) for one in bare if self.band in one.arrays("profiles.npz")]
        if not found:
            raise self.why_no_profile()
        return found

    @property
    def columns(self) -> list[tuple[Canvas, str]]:
        """The views that a row of maps shows, of the first few layouts."""
        return [(canvas, view) for canvas in self.canvases[:MOST_LAYOUTS] for view in canvas.view_names]

    @property
    def is_bold(self) -> bool:
        return self.band == BOLD_BAND

    @property
    def has_ends(self) -> bool:
        """Whether maps lie on the simulator's sketch of a brain, whose front is at the left."""
        return self.simulated and self.canvases[0].layout.backdrop is not None

    def figure_data(self, canvas: Canvas, name: str) -> dict[str, np.ndarray]:
        """Return the arrays of a file that was saved for the figures alone, or none if it is absent."""
        return _arrays_in(self.work / "figure_data" / canvas.folder.name / name)

    def why_no_profile(self) -> UnavailableError:
        profile = f"profile {self.band}"
        return self.why_not(profile, *(f"{profile} of {subject}" for subject in self.layouts.values()))

    def _with_surfaces(self, canvas: Canvas) -> Canvas:
        layout, rows = canvas.layout, canvas.layout.positions.rows_of_vertices
        surfaces = self.pictures.registered_to or resolved(self.surfaces, layout.file_positions)
        if not surfaces or not any(map(len, rows)):
            return canvas
        pictures = _pictures(_hashable(surfaces), self._coarse_spheres(layout))
        regions = layout.vertex_regions(self.outlines, self.outlines_in_file) if self.outlines else None
        for title, (index, picture) in pictures.items():
            if len(rows[index]):
                canvas.views[title] = (picture, rows[index])
                if regions:
                    canvas.borders[title] = picture.borders(regions[index])
        return canvas

    def blends(self, layout: Layout) -> list[Blend | None]:
        """Return how each hemisphere's maps get onto the surface that is drawn, or None if they lie on it."""
        return _blends(self.pictures.registered_to, self._coarse_spheres(layout))

    def _coarse_spheres(self, layout: Layout) -> _Meshes | None:
        spheres = self.pictures.registered_to and resolved(self.spheres, layout.file_positions)
        return _hashable(spheres) if spheres else None

    def run_title(self, recording: str) -> str:
        return recording_title(self.table("recordings").set_index("recording").loc[recording])

    @property
    def has_reference(self) -> bool:
        return self.canvases[0].layout.reference is not None

    @property
    def delay_label(self) -> str:
        """The label of the principal profile, which is in seconds only if there are waves to scale it by."""
        table, delay = self.table("profiles"), MEASURES.term("delay_s")
        is_scaled = table.loc[(table["band"] == self.band) & table["is_principal"], "range_s"].notna().all()
        return delay.label if is_scaled else f"{delay.words} (not scaled)"

    def direction(self, name: str) -> str:
        """Return `forward` or `backward` as the figures name it, which depends on the reference map."""
        return WITH_REFERENCE[name] if self.has_reference else name


def _arrays_in(file: Path) -> dict[str, np.ndarray]:
    if not file.exists():
        return {}
    with np.load(file) as saved:
        return dict(saved)


def _hashable(surfaces: MapSource) -> _Meshes:
    return surfaces if isinstance(surfaces, str) else tuple(surfaces)


@lru_cache(1)
def _blends(standard: _Meshes | None, spheres: _Meshes | None) -> list[Blend | None]:
    if not (standard and spheres):
        return [None, None]
    pairs = zip(read_meshes(spheres, "sphere"), read_meshes(standard, "sphere"), strict=False)
    return [Blend.on_sphere(coarse, fine.vertices_mm) for coarse, fine in pairs]


@lru_cache(1)
def _pictures(surfaces: _Meshes, spheres: _Meshes | None) -> dict[str, tuple[int, SurfaceView]]:
    """Return each view with the index of its hemisphere. The layouts of all subjects share them."""
    sides = list(zip(read_meshes(surfaces, "inflated"), _blends(surfaces, spheres), strict=False))
    return {
        title: (index, SurfaceView(sides[index][0], side, sides[index][1]))
        for index, side, title in _VIEWS
        if index < len(sides)
    }
