"""The delays and the wave's path on the flattened cortex."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.text import same_name
from hypnoflow.plot.labels import spaced
from hypnoflow.plot.panels import flow, grid, largest, level_ticks
from hypnoflow.plot.style import BLUE, DIVERGING, INK, SEQUENTIAL
from hypnoflow.study.prose import capitalised
from hypnoflow.waves.figures.flat import FlatView
from hypnoflow.waves.figures.results import Canvas, Results
from hypnoflow.waves.figures.senses import BODY, draw_means, why_no_senses
from hypnoflow.waves.measures.record import REGIONS_FILE

_ARROW = {"arrowstyle": "simple", "fc": "white", "ec": INK, "lw": 0.4, "shrinkA": 4, "shrinkB": 4}
_STEP_BOX = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.5}


def sense_maps(results: Results) -> Figure:
    """Draw the principal profile within each sense, each on a scale of its own."""
    canvas, senses = results.canvases[0], _senses(results)
    profile = canvas.arrays("profiles.npz")[results.band]
    figure, axes = flow(len(senses), 3, (2.4, 3.7))
    for panel, (sense, regions) in zip(axes, senses.items(), strict=True):
        view = _draw_patch(panel, results, profile, regions, results.delay_label)
        panel.set_title(f"{capitalised(spaced(sense))}, {view.side}")
    return figure


def trajectories(results: Results) -> Figure:
    """Draw when the average forward wave peaks within each sense, and the path of that peak."""
    canvas, senses, table = results.canvases[0], _senses(results), results.table("trajectories")
    if (peaks_s := canvas.arrays(REGIONS_FILE).get("peaks_s")) is None:
        raise UnavailableError(f"no {results.direction('forward')} wave was averaged")
    table = table[table["subject"] == canvas.title] if canvas.title else table
    names = canvas.layout.positions.names[canvas.layout.cortex].tolist()
    label = f"Peak of the {results.direction('forward')} wave (s)"
    figure, axes = flow(len(senses), 3, (2.4, 3.8))
    for panel, (sense, regions) in zip(axes, senses.items(), strict=True):
        view = _draw_patch(panel, results, peaks_s, regions, label, is_named=False)
        steps = table[(table["sense"] == sense) & (table["hemisphere"] == view.side)]
        points = view.locate([names.index(name) for name in steps["position"]])
        seen = {number: point for number, point in enumerate(points, start=1) if np.isfinite(point).all()}
        for start, end in pairwise(seen.values()):
            panel.annotate("", tuple(end), tuple(start), size=7, arrowprops=_ARROW)
        for number, (x, y) in seen.items():
            panel.text(x, y, str(number), size=6, ha="center", va="center", bbox=_STEP_BOX)
        path = " → ".join(steps["region"])
        panel.set_title(f"{capitalised(spaced(sense))}, {view.side}\n{path}", fontsize=7)
    return figure


def somatotopy(results: Results) -> Figure:
    """Draw the parts of the body on the principal profile, and each part's mean delay."""
    canvas, table = results.canvases[0], results.table("hierarchies")
    if (parts := canvas.arrays(REGIONS_FILE).get("body_parts")) is None:
        raise UnavailableError("it needs waves.somatotopy, an atlas of the parts of the body")
    table = table[table["subject"] == canvas.title] if canvas.title else table
    rows = table[table["sense"] == BODY].sort_values("delay_s")
    figure, ((patch, means),) = grid(1, 2, (2.5, 3.4))
    view = _draw_patch(
        patch, results, canvas.arrays("profiles.npz")[results.band], parts, results.delay_label
    )
    patch.set_title(f"{capitalised(view.side)} hemisphere")
    draw_means(means, rows, list(rows["region"]), ("delay_s", "sd_s"), BLUE)
    level_ticks(means, list(rows["region"].map(spaced)))
    means.set(
        ylabel=results.delay_label, title="Both hemispheres" if len(set(canvas.layout.is_right)) > 1 else ""
    )
    return figure


def flat_map(results: Results) -> Figure:
    """Draw the principal profile on the flattened cortex, with the task-positive regions outlined."""
    canvas = results.canvases[0]
    regions, profile = _task_positive(results, canvas), canvas.arrays("profiles.npz")[results.band]
    sides = np.unique(canvas.layout.is_right).astype(int).tolist()
    views, limit = [FlatView.of(results, canvas.layout, index) for index in sides], largest([profile])
    figure, (axes,) = grid(1, len(views), (3.6, 2.6))
    for panel, view in zip(axes, views, strict=True):
        scale = view.draw(panel, profile, DIVERGING, (-limit, limit), regions)
        panel.set(title=f"{capitalised(view.side)} hemisphere", anchor="N")
    figure.colorbar(scale, ax=axes, label=results.delay_label, shrink=0.7, pad=0.02, panchor=False)
    return figure


def _senses(results: Results) -> dict[str, np.ndarray]:
    """Return, for each sense, the region of each analysed position or empty text."""
    saved = results.canvases[0].arrays(REGIONS_FILE)
    if not len(saved["senses"]):
        raise why_no_senses(results)
    return dict(zip(saved["senses"].tolist(), saved["sense_regions"], strict=True))


def _task_positive(results: Results, canvas: Canvas) -> np.ndarray:
    wanted = results.pictures.task_positive
    of_areas = {same_name(area): name for name, areas in wanted.items() for area in areas}
    regions = np.array([of_areas.get(area, "") for area in canvas.arrays(REGIONS_FILE).get("areas", ())], str)
    if not (regions != "").any():
        raise UnavailableError("it needs waves.atlas, with the areas that waves.task_positive names")
    return regions


def _draw_patch(
    axes: Axes,
    results: Results,
    values: np.ndarray,
    regions: np.ndarray,
    label: str,
    *,
    is_named: bool = True,
) -> FlatView:
    """Draw a close-up of a map within some regions, with a colour bar that spans its values there."""
    layout, values = results.canvases[0].layout, np.where(regions != "", values, np.nan)
    if np.isnan(values).all():
        raise UnavailableError("the map has no values in these regions")
    view = FlatView.close_up(results, layout, regions != "")
    low, high = np.nanquantile(values, (0.02, 0.98))
    scale: ScalarMappable = view.draw(axes, values, SEQUENTIAL, (low, high), regions, is_named=is_named)
    axes.figure.colorbar(
        scale, ax=axes, label=label, location="bottom", shrink=0.8, extend="both", ticks=MaxNLocator(4)
    )
    return view
