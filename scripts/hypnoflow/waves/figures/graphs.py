"""Time–position graphs: of a run, of single waves, and of the average waves."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.panels import grid, largest
from hypnoflow.plot.style import DIVERGING, GREEN, INK, ORANGE, QUIET
from hypnoflow.study.prose import capitalised, counted
from hypnoflow.study.result import is_known
from hypnoflow.waves.figures.example import shown_canvas, shown_run
from hypnoflow.waves.figures.results import TITLE_SIZE, Canvas, Results
from hypnoflow.waves.figures.sheets import PAGE_INCHES, Sheet, add_bar
from hypnoflow.waves.measures.record import AVERAGES_FILE, DIRECTIONS
from hypnoflow.waves.plan.measures import MEASURES, direction_words

COLOURS = {"forward": GREEN, "backward": ORANGE}
SIGNAL, MEAN_Z = "Signal (z)", "Mean signal against chance (z)"
_SHOWN_S = 160
_POSITION = "Position (bin)"
_ALPHA = 0.05
_FLAT = 0.8  # a picture's height over its width


def of_a_run(results: Results) -> Figure:
    """Draw a stretch of the shown run: its global mean, and graphs along the waves' axis and a control."""
    _, recording, example = shown_run(results)
    segments = results.table("segments")
    segments = segments[(segments["recording"] == recording) & (segments["band"] == results.band)]
    start_s = richest_start_s(segments, example["times_s"][0], example["times_s"][-1])
    shown = (example["times_s"] >= start_s) & (example["times_s"] <= start_s + _SHOWN_S)
    times_s = example["times_s"][shown]
    titles = {"graph": f"{_judged_along(results)}, by which the waves were judged"}
    titles |= {"reference_graph": "Along the reference map"} if "reference_graph" in example else {}
    titles["control_graph"] = f"Control: {direction_words(str(example['control']))}"
    graphs = {title: example[name][:, shown].astype(float) for name, title in titles.items()}

    figure, axes = grid(
        1 + len(graphs), 1, (PAGE_INCHES, 1.15), sharex=True, height_ratios=(2, *[3] * len(graphs))
    )
    mean, *panels = axes[:, 0]
    mean.plot(times_s, graphs[titles["graph"]].mean(axis=0), color=INK)
    segments = segments[segments["peak_s"].between(times_s[0], times_s[-1])]
    for name, colour in COLOURS.items():
        own = segments[segments["direction"] == results.direction(name)]
        label = f"{results.direction(name)} wave"
        mean.plot(own["peak_s"], own["global_peak"] + 0.4, "v", color=colour, label=label, markersize=4.5)
    mean.set_ylabel("Global\nsignal (z)")
    mean.set_title(results.run_title(recording), loc="left", fontsize=TITLE_SIZE)
    mean.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 0.9), handletextpad=0)
    limit = largest([np.quantile(np.abs(graphs[titles["graph"]]), 0.995)])
    for panel, (title, graph) in zip(panels, graphs.items(), strict=True):
        _draw_graph(panel, times_s, graph, limit)
        panel.set_ylabel(_POSITION)
        panel.set_title(title, loc="left", fontsize=TITLE_SIZE, pad=3)
    troughs_s = np.union1d(segments["start_s"], segments["stop_s"])
    for panel in axes.flat:
        panel.vlines(troughs_s, 0, 1, color=QUIET, linewidth=0.4, transform=panel.get_xaxis_transform())
    panels[-1].set(xlabel=MEASURES.label("time_s"), xlim=times_s[[0, -1]])
    add_bar(panels, (-limit, limit), SIGNAL, 1.15 * len(panels))
    return figure


def richest_start_s(segments: pd.DataFrame, first_s: float, last_s: float) -> float:
    """Return the start of the stretch of a run that holds the most kinds of wave, and then the most waves."""
    waves = segments[segments["direction"].notna() & (segments["direction"] != "none")]

    def richness(start_s: float) -> tuple[int, int]:
        inside = waves["direction"][(waves["start_s"] >= start_s) & (waves["stop_s"] <= start_s + _SHOWN_S)]
        return inside.nunique(), len(inside)

    return float(max(min(max(waves["start_s"], key=richness, default=first_s), last_s - _SHOWN_S), first_s))


def _judged_along(results: Results) -> str:
    """Name the axis by which segments are judged."""
    return "Along the profile" + " of the other half of the data" * (results.procedure != "paper")


def single_events(results: Results) -> Figure:
    """Draw the shown run's clearest wave in each direction: two graphs with their lines, and its maps."""
    canvas, recording, example = shown_run(results)
    names = [name for name in DIRECTIONS.values() if f"{name}_segment" in example]
    if not names:
        raise UnavailableError(f"no segment of {results.run_title(recording)} is a wave")
    limit = largest(np.quantile(np.abs(example[f"{name}_maps"].astype(float)), 0.99) for name in names)
    times_s = {name: example["times_s"] - example["times_s"][example[f"{name}_segment"][1]] for name in names}
    sheets = [
        _series(
            results, canvas, example[f"{name}_maps"], times_s[name][example[f"{name}_moments"]], limit, 3.9
        )
        for name in names
    ]
    figure, axes = _rows_beside(sheets, (1, 1))
    for (along, control, _), name in zip(axes, names, strict=True):
        first, _, last = example[f"{name}_segment"]
        start_s, step_s = times_s[name][0], times_s[name][1] - times_s[name][0]
        for panel, part, title in ((along, "", results.direction(name)), (control, "control_", "control")):
            graph = example[f"{part}graph"][:, first : last + 1].astype(float)
            _draw_graph(panel, times_s[name][first : last + 1], graph, limit)
            panel.autoscale(False)
            bins = np.arange(len(graph)) + 1
            panel.plot(
                start_s + step_s * example[f"{name}_{part}peaks"], bins, ".", color=INK, markersize=1.6
            )
            if is_known(r := float(example[f"{name}_{part}r"])):
                panel.plot(start_s + step_s * example[f"{name}_{part}line"], bins[[0, -1]], color=ORANGE)
            match = f"r = {_signed(r, '.2f')}" if is_known(r) else "too few peaks"
            panel.set_title(f"{capitalised(title)}\n{match}", fontsize=TITLE_SIZE)
        along.set_ylabel(_POSITION)
        control.tick_params(labelleft=False)
    for panel in axes[-1, :2]:
        panel.set_xlabel("Time (s)")
    control_words = direction_words(str(example["control"]))
    figure.supxlabel(f"{results.run_title(recording)}; the control runs {control_words}", fontsize=TITLE_SIZE)
    add_bar(list(axes[:, -1]), (-limit, limit), SIGNAL, 1.5 * len(names))
    return figure


def averages(results: Results) -> Figure:
    """Draw the average wave in each direction, as a graph and a series of thresholded maps."""
    canvas, arrays, names = shown_averages(results)
    lags_s = arrays["lags_s"]
    moments = np.rint(len(lags_s) // 2 * (1 + np.linspace(-0.5, 0.5, 5))).astype(int)
    z = [
        np.where(arrays[f"{name}_q"] < _ALPHA, arrays[f"{name}_z"], 0)[moments][:, canvas.layout.cortex]
        for name in names
    ]
    limit, graph_limit = largest(z), largest(arrays[f"{name}_graph"] for name in names)
    sheets = [_series(results, canvas, maps, lags_s[moments], limit, 4.0) for maps in z]
    figure, axes = _rows_beside(sheets, (1.25,))
    for (panel, _), name in zip(axes, names, strict=True):
        _draw_graph(panel, lags_s, arrays[f"{name}_graph"], graph_limit)
        size = ", ".join(filter(None, [canvas.title, counted(int(arrays[f"{name}_n"]), "wave")]))
        panel.set_title(f"{capitalised(results.direction(name))}\n{size}", fontsize=TITLE_SIZE)
        panel.set_ylabel("Position along the\nprofile (bin)")
    axes[-1, 0].set_xlabel(MEASURES.label("lag_s"))
    add_bar(list(axes[:, 0]), (-graph_limit, graph_limit), "Mean signal (z)", 1.5 * len(names), pad=0.04)
    add_bar(list(axes[:, 1]), (-limit, limit), MEAN_Z, 1.5 * len(names))
    return figure


def shown_averages(results: Results) -> tuple[Canvas, dict[str, np.ndarray], list[str]]:
    """Return the shown canvas, the arrays of its average waves, and the names of their directions."""
    canvas = shown_canvas(results)
    if not (arrays := canvas.arrays(AVERAGES_FILE)):
        raise results.why_not("averages")
    if not (names := [name for name in DIRECTIONS.values() if f"{name}_z" in arrays]):
        raise UnavailableError(f"no segment{f' of {canvas.title}' * bool(canvas.title)} is a wave")
    return canvas, arrays, names


def moment_title(lag_s: float) -> str:
    return f"{_signed(lag_s, '+.1f')} s" if lag_s else "0 s"


def _signed(value: float, form: str) -> str:
    return format(value, form).replace("-", "−")


def _series(
    results: Results, canvas: Canvas, maps: np.ndarray, lags_s: np.ndarray, limit: float, inches: float
) -> Sheet:
    """Return maps in time, with a row for each of two views. A lone flat view fills two rows."""
    titles = list(map(moment_title, lags_s))
    rows = [
        [canvas.picture(values.astype(float), (-limit, limit), view) for values in maps]
        for view in canvas.view_names[:2]
    ]
    is_flat = len(rows) == 1 and len(rows[0][0]) < _FLAT * rows[0][0].shape[1]
    sheet = Sheet.flowing(rows[0], titles, 3, inches) if is_flat else Sheet(rows, inches, [titles])
    return replace(sheet, has_ends=results.has_ends)


def _rows_beside(sheets: list[Sheet], graph_inches: tuple[float, ...]) -> tuple[Figure, np.ndarray]:
    """Create a row for each sheet, with empty axes of these widths to its left."""
    widths = (*graph_inches, sheets[0].most_inches)
    size = (PAGE_INCHES / len(widths), min(max(sheets[0].height_inches + 0.8, 1.8), 2.6))
    figure, axes = grid(len(sheets), len(widths), size, width_ratios=widths)
    for sheet, panel in zip(sheets, axes[:, -1], strict=True):
        sheet.draw(panel)
    return figure, axes


def _draw_graph(axes: Axes, times_s: np.ndarray, graph: np.ndarray, limit: float) -> None:
    half_s = (times_s[1] - times_s[0]) / 2
    extent = (times_s[0] - half_s, times_s[-1] + half_s, 0.5, len(graph) + 0.5)
    axes.imshow(graph, DIVERGING, aspect="auto", origin="lower", extent=extent, clim=(-limit, limit))
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
