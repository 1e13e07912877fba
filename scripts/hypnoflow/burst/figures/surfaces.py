"""A cohort's cortical surfaces from several sides, and the atlas's areas on them."""

import numpy as np
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from hypnoflow.burst.figures.results import WIDTH_INCHES, Cohort, region_words
from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.meshes import Mesh
from hypnoflow.dsp.volumes import Volume
from hypnoflow.plot.panels import grid
from hypnoflow.plot.style import colours_of
from hypnoflow.plot.surface import SurfaceView, show_picture, views_of

_LEAST_SHARE = 0.3
_NO_AREA = "0.82"
_PIXELS_ACROSS = 300
# The letters at the left, right, top and bottom of each view.
_DIRECTIONS = {"left": "AP", "right": "PA", "top": "LRAP"}
_PLACES = (
    (0.04, 1, "left", "top"),
    (0.96, 1, "right", "top"),
    (0.5, 1, "center", "bottom"),
    (0.5, -0.02, "center", "top"),
)


def surface_grid(cohort: Cohort, n_rows: int) -> tuple[Figure, np.ndarray, list[tuple[int, SurfaceView]]]:
    """Create a titled column of axes for each view. Return the views too, each with its mesh's index."""
    sides = views_of(cohort.meshes)
    views = [
        (index, SurfaceView(cohort.meshes[index], side, pixels_across=_PIXELS_ACROSS))
        for index, side in sides
    ]
    heights, widths = np.transpose([view.is_surface.shape for _, view in views])
    row_inches = min(0.85 * WIDTH_INCHES * heights.max() / widths.sum(), 2) + 0.1 + 0.45 / n_rows
    figure, axes = grid(n_rows, len(sides), (WIDTH_INCHES / len(sides), row_inches), width_ratios=widths)
    for panel, (index, side) in zip(axes[0], sides, strict=True):
        panel.set_title(_view_words(cohort.meshes, index, side), fontsize=7, pad=9)
        for letter, (x, y, across, up) in zip(_DIRECTIONS[side], _PLACES, strict=False):
            panel.text(x, y, letter, ha=across, va=up, fontsize=6, transform=panel.transAxes)
    return figure, axes, views


def areas(cohort: Cohort) -> Figure:
    """Draw the named areas of the atlas on the surface."""
    names = cohort.named_regions(cohort.figures.cortical_areas)
    found = np.unique(np.concatenate([vertex_regions(cohort, mesh, names) for mesh in cohort.meshes]))
    if not (names := [names[number - 1] for number in found if number]):
        raise UnavailableError("it needs burst.atlas, and burst.regions that the surface passes through")
    colours = colours_of(names)
    tints = to_rgba_array([_NO_AREA, *colours.values()])
    figure, (axes,), views = surface_grid(cohort, 1)
    for panel, (index, view) in zip(axes, views, strict=True):
        mesh = cohort.meshes[index]
        picture = view.picture(np.zeros(len(mesh.vertices_mm)), "binary", (0, 1))  # white, with its shading
        keys = view.keys(vertex_regions(cohort, mesh, names))[view.is_surface]
        picture[view.is_surface] = picture[view.is_surface] * tints[keys]
        show_picture(panel, picture)
    legend_of_regions(figure, colours)
    return figure


def vertex_regions(cohort: Cohort, mesh: Mesh, names: list[str]) -> np.ndarray:
    """Return the number, from 1, of the region that fills most of the space around each vertex, or 0."""
    shares = [np.full(len(mesh.vertices_mm), _LEAST_SHARE)]
    masks = [cohort.region(name) for name in names]
    for mask in masks:
        # Of two regions that both hold a vertex, the smaller wins.
        weight = 1 + 1 / (100 + mask.values.sum())
        shares.append(Volume(weight * mask.values, mask.grid).at(mesh.vertices_mm.T))
    return np.argmax(shares, axis=0)


def legend_of_regions(figure: Figure, colours: dict[str, str]) -> None:
    patches = [Patch(color=colour, label=region_words(name)) for name, colour in colours.items()]
    figure.legend(
        handles=patches,
        loc="outside lower center",
        ncols=min(len(patches), 8),
        handlelength=0.9,
        columnspacing=1.1,
    )


def _view_words(meshes: list[Mesh], index: int, side: str) -> str:
    if len(meshes) != 2:
        return "From above" if side == "top" else f"From the {side}"
    own, other = (meshes[one].vertices_mm[:, 0].mean() for one in (index, 1 - index))
    if np.isclose(own, other):
        return f"From the {side}"
    hemisphere = "left" if own < other else "right"
    return f"{hemisphere.capitalize()}, {'lateral' if side == hemisphere else 'medial'}"
