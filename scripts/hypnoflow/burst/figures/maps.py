"""Group maps on slices and surfaces. Each figure takes a row for each cohort or map."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hypnoflow.burst.figures import surfaces
from hypnoflow.burst.figures.results import WIDTH_INCHES, Cohort, region_words
from hypnoflow.burst.plan.conventions import seed_map
from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.volumes import Volume
from hypnoflow.plot.panels import flow, grid, largest
from hypnoflow.plot.slices import Slices
from hypnoflow.plot.style import BLUE, DIVERGING, GREEN, INK, ORANGE, SEQUENTIAL, SKY, VERMILION, colours_of
from hypnoflow.study.prose import counted
from hypnoflow.study.result_words import size_in_words

SLICES_INCHES = 6.2
_DEEP_VIEWS = ((2, 0.5), (1, 0.45), (1, 0.62), (0, 0.45), (0, 0.33))
_OUTLINE_COLOURS = (GREEN, SKY, ORANGE)  # these stand out from the red of a map


class Row(NamedTuple):
    """One row of a figure: a map, its title, and the cohort whose template it is drawn on."""

    cohort: Cohort
    title: str
    volume: Volume


def component_rows(cohort: Cohort) -> list[Row]:
    """Return rows for the group's t map: thresholded if that is available, and then not thresholded."""
    rows = [Row(cohort, "Not thresholded", cohort.image("component_t"))]
    with suppress(UnavailableError):  # the page gives the reason
        rows.insert(0, Row(cohort, "Significant", cohort.image("component_thresholded")))
    return rows


def seed_rows(cohort: Cohort) -> list[Row]:
    """Return a row for the thresholded map of each measured seed."""
    return [
        Row(cohort, f"{region_words(seed)} seed", cohort.image(f"{seed_map(seed)}_thresholded"))
        for seed in cohort.measured_seeds
    ]


def tsnr_rows(cohort: Cohort) -> list[Row]:
    """Return the one row for the cohort's map of temporal signal-to-noise ratio."""
    return [Row(cohort, counted(len(cohort.runs), "run"), cohort.image("tsnr"))]


def on_slices(
    rows: list[Row], label: str = "t", slices_of: Callable[[Cohort], Slices] = lambda one: one.slices
) -> Figure:
    """Draw each row's map on slices of its cohort's template. Maps of t share one scale."""
    heights = [SLICES_INCHES * slices_of(row.cohort).aspect for row in rows]
    is_across = any(row.cohort is not rows[0].cohort for row in rows)
    row_inches = float(np.mean(heights)) + (0.5 if is_across else 0.22)
    figure, axes = grid(len(rows), 1, (WIDTH_INCHES, row_inches), height_ratios=heights)
    outlines: dict[str, str] = {}
    for (panel,), row, following in zip(axes, rows, [*rows[1:], None], strict=True):
        slices, is_last = slices_of(row.cohort), not following or following.cohort is not row.cohort
        slices.draw_anatomy(
            panel, row.cohort.image("template"), "" if is_across else row.title, marked=is_last
        )
        if is_across:  # a dataset's name can be too long to stand beside its row
            panel.set_title(row.title, loc="left")
        image = slices.draw_map(panel, row.volume, *_colouring(rows if label == "t" else [row], label))
        if label == "t":
            _outline_seeds(panel, slices, row.cohort, outlines)
        else:
            figure.colorbar(image, ax=panel, label=label, pad=0.01, aspect=10, fraction=0.03)
    if label == "t":
        figure.colorbar(image, ax=axes, label=label, pad=0.01, aspect=10 * len(rows), fraction=0.03)
    _legend(figure, outlines)
    return figure


def on_surfaces(rows: list[Row]) -> Figure:
    """Draw the maps of one cohort on its surfaces, on one scale and with the seeds outlined."""
    cohort = rows[0].cohort
    figure, axes, views = surfaces.surface_grid(cohort, len(rows))
    seeds = [surfaces.vertex_regions(cohort, mesh, _seed_regions(cohort)) for mesh in cohort.meshes]
    for column, (index, view) in zip(axes.T, views, strict=True):
        borders = view.borders(seeds[index]) if seeds[index].any() else None
        for panel, row in zip(column, rows, strict=True):
            values = row.volume.at(cohort.meshes[index].vertices_mm.T, order=0, outside=np.nan)
            scale = view.draw(panel, np.where(values == 0, np.nan, values), *_colouring(rows, "t"), borders)
    for panel, row in zip(axes[:, 0], rows, strict=True):
        panel.set_ylabel(row.title)
    figure.colorbar(scale, ax=axes, label="t", pad=0.02, aspect=10 * len(rows), fraction=0.03)
    return figure


def subcortex(cohort: Cohort) -> Figure:
    """Draw the group map on slices through the deep structures, above a map of those structures."""
    if not (names := cohort.named_regions(cohort.figures.deep_structures)):
        raise UnavailableError("it needs burst.atlas and burst.regions")
    shown, slices = component_rows(cohort)[0], Slices.through(cohort.brain_mm, _DEEP_VIEWS)
    figure, ((mapped,), (labelled,)) = grid(2, 1, (WIDTH_INCHES, SLICES_INCHES * slices.aspect + 0.3))
    slices.draw_anatomy(mapped, cohort.image("template"), shown.title, marked=False)
    image = slices.draw_map(mapped, shown.volume, *_colouring([shown], "t"))
    figure.colorbar(image, ax=mapped, label="t", pad=0.01, aspect=10, fraction=0.03)
    slices.draw_anatomy(labelled, cohort.image("template"), "Structures")
    colours, numbers = colours_of(names), np.zeros(cohort.region(names[0]).values.shape, dtype=int)
    # The largest come first, so that a region within another stays in sight.
    for name in sorted(names, key=lambda name: -cohort.region(name).values.sum()):
        numbers[cohort.region(name).values] = 1 + names.index(name)
    structures = Volume(numbers, cohort.region(names[0]).grid)
    slices.draw_borders(mapped, structures, INK)
    slices.draw_map(labelled, structures, ListedColormap(list(colours.values())), (0.5, len(names) + 0.5))
    surfaces.legend_of_regions(figure, colours)
    return figure


def involvement(cohort: Cohort) -> Figure:
    """Draw the share of each region's voxels that is significantly correlated or anticorrelated."""
    cohort.image("component_thresholded")
    table = cohort.table("involvement").query("map == 'component'").dropna(subset="share_positive")
    if table.empty:
        raise UnavailableError("it needs burst.atlas")
    named = table[table["region"].isin(list(cohort.regions))]
    table = named if len(named) else table
    test = cohort.test("involvement", map="component", region=table["region"].iloc[0])
    figure, (axes,) = flow(1, panel_inches=(3.5, 0.8 + 0.14 * len(table)))
    names = table["region"].astype(str).map(region_words)
    axes.barh(names, -100 * table["share_negative"], color=BLUE, label="Falls with bursts")
    axes.barh(names, 100 * table["share_positive"], color=VERMILION, label="Rises with bursts")
    axes.axvline(0, color=INK, linewidth=0.6)
    axes.set(xlim=(-100, 100), xlabel="Significant voxels (%)", title=size_in_words(test))
    axes.xaxis.set_major_formatter(lambda value, _: f"{abs(value):g}")
    axes.invert_yaxis()
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _seed_regions(cohort: Cohort) -> list[str]:
    return cohort.named_regions(cohort.seeds) if cohort.outlined else []


def _outline_seeds(axes: Axes, slices: Slices, cohort: Cohort, colours: dict[str, str]) -> None:
    """Outline the seeds and note their colours. Without seeds, outline the regions of the atlas."""
    for seed in (seeds := _seed_regions(cohort)):
        colour = colours.setdefault(seed, _OUTLINE_COLOURS[len(colours) % len(_OUTLINE_COLOURS)])
        slices.draw_outline(axes, cohort.region(seed), colour)
    if cohort.outlined and not seeds:
        slices.draw_borders(axes, cohort.outlined, INK)


def _legend(figure: Figure, outlines: dict[str, str]) -> None:
    if lines := [Line2D([], [], color=colour, label=region_words(name)) for name, colour in outlines.items()]:
        figure.legend(handles=lines, loc="outside lower center", ncols=min(len(lines), 6), borderpad=0)


def _colouring(rows: list[Row], label: str) -> tuple[str, tuple[float, float]]:
    """Return the rows' colour map and its limits: symmetric about 0 for t, and from 0 for any other."""
    sizes = [np.abs(one[np.isfinite(one) & (one != 0)]) for one in (row.volume.values for row in rows)]
    shown = np.concatenate(sizes)
    limit = largest([np.quantile(shown, 0.95 if label == "t" else 0.98)] if shown.size else [])
    return (DIVERGING, (-limit, limit)) if label == "t" else (SEQUENTIAL, (0, limit))
