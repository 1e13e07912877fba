"""Mean field power, and the named peaks."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.evoked.figures.layout import columns, label_once, set_title
from hypnoflow.evoked.figures.results import Example, Results
from hypnoflow.evoked.figures.traces import draw_lines, time_axis
from hypnoflow.evoked.plan.measures import MEASURES
from hypnoflow.plot.estimation import estimation_figure
from hypnoflow.plot.labels import spaced
from hypnoflow.plot.style import INK, QUIET


def courses(results: Results) -> Figure:
    """Draw each example's mean field power and, if channels are named as local, their mean."""
    has_local = any("local_uv" in one.arrays for one in results.examples())
    examples = results.examples("local_uv" if has_local else "gmfp_uv", "mean field power")
    rows = [
        row for row in (("gmfp_uv", _draw_power), ("local_uv", _draw_local)) if row[0] in examples[0].arrays
    ]
    figure, axes = columns(len(rows), len(examples), 2.1, sharex=True, sharey="row")
    for panels, (_, draw) in zip(axes, rows, strict=True):
        for panel, example in zip(panels, examples, strict=True):
            draw(panel, example, results)
    for panel, example in zip(axes[0], examples, strict=True):
        set_title(panel, example.title)
    label_once(axes, x=True)
    lines = {line.get_label(): line for panel in axes[:, 0] for line in panel.get_legend_handles_labels()[0]}
    figure.legend(handles=list(lines.values()), loc="outside lower center", ncols=len(lines), columnspacing=1)
    return figure


def contrasts(results: Results) -> Figure:
    """Draw the estimation plots of the mean field power and of the peaks' amplitudes."""
    return estimation_figure(results.tables, results.field.sizes, results.colours, MEASURES)


def _draw_power(axes: Axes, example: Example, results: Results) -> None:
    for name, colour, label in (("gmfp_uv", example.colour, "global"), ("lmfp_uv", INK, "local")):
        if name in example.arrays:
            axes.plot(*example.shown(name), color=colour, label=label, linewidth=1.2 - 0.5 * (colour == INK))
    controls = results.tables["controls"]
    own = controls[(controls["recording"] == example.row["recording"]) & (controls["measure"] == "gmfp_uv")]
    for level_uv in own["expected"]:
        axes.axhline(level_uv, color=QUIET, linewidth=0.8, linestyle=":", label="global, in shams")
    _mark_peaks(axes, example, results, "_gmfp")
    axes.set_ylabel("Mean field power (µV)")
    axes.update_datalim([(0, 0)])
    time_axis(axes, example.shown("evoked_uv")[0])


def _draw_local(axes: Axes, example: Example, results: Results) -> None:
    times_s, evoked_uv = example.shown("evoked_uv")
    draw_lines(axes, times_s, evoked_uv)
    axes.plot(*example.shown("local_uv"), color=INK, label="local")
    _mark_peaks(axes, example, results, "")
    axes.set_ylabel("Response (µV)")
    time_axis(axes, times_s)


def _mark_peaks(axes: Axes, example: Example, results: Results, suffix: str) -> None:
    measured = set(results.tables["conditions"]["measure"])  # any other column of that name is the sheet's
    for name in results.field.peaks:
        columns = [f"peak_{name}{suffix}_{unit}" for unit in ("latency_s", "uv")]
        if measured.issuperset(columns) and np.isfinite(point := list(example.row[columns])).all():
            axes.plot(*point, "o", color=INK, markersize=3)
            offset = (0, 5 if point[1] > 0 else -10)
            axes.annotate(
                spaced(name), (point[0], point[1]), offset, textcoords="offset points", ha="center", size=6.5
            )
    axes.margins(y=0.12)
