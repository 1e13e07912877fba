"""Each run's components, its checks, and the selection among runs."""

import math
from itertools import count

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hypnoflow.burst.figures.results import WIDTH_INCHES, Cohort
from hypnoflow.burst.plan.conventions import BURSTING, LEAST_ORIENTATION_SCORE, VENTRICLES
from hypnoflow.burst.plan.measures import MEASURES
from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.volumes import Grid, Volume
from hypnoflow.io.censoring import Censoring
from hypnoflow.plot.censoring import censoring_figure
from hypnoflow.plot.controls import controls_figure
from hypnoflow.plot.estimation import estimation_figure
from hypnoflow.plot.labels import labels_of
from hypnoflow.plot.panels import flow, largest
from hypnoflow.plot.slices import Slices
from hypnoflow.plot.style import BLUE, DIVERGING, FAINT, GREEN, INK, ORANGE, QUIET, VERMILION, colours_of
from hypnoflow.study.glossary import Use

_CHECKED = {"check_template": "Template", "check_anatomy": "Anatomy", "check_bold": "Mean BOLD"}
_MOST_TICKS = 64


def carpet(cohort: Cohort, recording: str) -> Figure:
    """Draw a run's carpet plot, its principal components, and their correlations with the voxels."""
    arrays, rows = cohort.arrays(recording), cohort.components[cohort.components["recording"] == recording]
    # Every run has this figure, and fixed places save the time of a layout.
    figure = Figure(figsize=(WIDTH_INCHES, 4))
    voxels, heat, bar, courses, counts = (
        figure.add_axes(box)
        for box in (
            (0.115, 0.5, 0.64, 0.38),
            (0.78, 0.5, 0.15, 0.38),
            (0.94, 0.5, 0.012, 0.38),
            (0.115, 0.1, 0.64, 0.37),
            (0.78, 0.1, 0.15, 0.37),
        )
    )
    extent = (arrays["span_s"][0], arrays["span_s"][1], rows["n_voxels"].iloc[0], 0)
    # Volumes that are censored or in bad spans stay blank.
    tr_s = cohort.runs.loc[recording, "tr_s"]
    places = ((arrays["times_s"] - extent[0]) / tr_s).astype(int)
    blank = np.full((len(arrays["carpet"]) + len(rows), round((extent[1] - extent[0]) / tr_s)), np.nan)
    blank[:, places] = np.vstack([arrays["components"], arrays["carpet"]])
    voxels.imshow(blank[len(rows) :], "gray", aspect="auto", extent=extent, clim=(-2, 2))
    voxels.set(xticks=[], yticks=[], title=cohort.runs.loc[recording, "selection"].capitalize())
    voxels.set_ylabel(f"{extent[2]:,} voxels\n(black to white: ±2 SD)")
    image = heat.imshow(arrays["carpet_r"], DIVERGING, aspect="auto", clim=(-1, 1))
    heat.set_xticks(range(len(rows)), [str(pc or "M") for pc in rows["pc"]], fontsize=6)
    heat.tick_params(bottom=False, labelbottom=False, labeltop=True, pad=-2)
    heat.set(yticks=[], title="r with each PC")
    figure.colorbar(image, bar, ticks=[-1, 0, 1])
    times_s = extent[0] + tr_s * (np.arange(blank.shape[1]) + 0.5)
    for place, row, trace, histogram in zip(count(1), rows.itertuples(), blank, arrays["r_counts"]):
        colour = GREEN if row.selected else QUIET
        courses.plot(times_s, place - 0.5 * trace / largest([trace]), color=colour, linewidth=0.8)
        edges = np.linspace(-1, 1, len(histogram) + 1)
        heights = place + 0.4 - 0.8 * histogram / histogram.max()
        counts.stairs(heights, edges, baseline=place + 0.4, fill=True, color=colour)
        counts.text(-0.96, place, f"{row.median_r:.2f}", fontsize=6.5, va="center")
    names = [
        f"{f'PC {row.pc}' if row.pc else 'Mean'} ({row.explained_variance:.0%})" for row in rows.itertuples()
    ]
    courses.set_yticks(range(1, len(rows) + 1), names)
    courses.set(xlabel="Time (s)", xlim=extent[:2], ylim=(len(rows) + 0.6, 0.4))
    counts.axvline(0, color=INK, linewidth=0.5)
    counts.set(
        xlabel="r (median at left)", xlim=(-1, 1), xticks=[-1, 0, 1], yticks=[], ylim=courses.get_ylim()
    )
    return figure


def alignment(cohort: Cohort, recording: str) -> Figure:
    """Draw a run's registration to the template, and its head motion."""
    arrays = cohort.arrays(recording)
    space = Grid(arrays["check_brain"].shape, arrays["check_affine"])
    slices = Slices.through(space.points_mm(arrays["check_brain"]))
    shown = [one for one in _CHECKED if one in arrays]
    # In inches, from the bottom. Fixed places save the time of a layout.
    row, below, above = min(6.8 * slices.aspect, 2), 1.75, 0.5
    height = below + len(shown) * row + above
    figure = Figure(figsize=(WIDTH_INCHES, height))
    boxes = {name: (0.3, below + place * row, 6.8, row - 0.03) for place, name in enumerate(shown[::-1])}
    boxes |= {
        name: (0.6 + 2.37 * place, 0.42, 1.72, 0.9) for place, name in enumerate(("shift", "turn", "fd"))
    }
    axes = {
        name: figure.add_axes((x / WIDTH_INCHES, y / height, wide / WIDTH_INCHES, high / height))
        for name, (x, y, wide, high) in boxes.items()
    }
    for name in shown:
        slices.draw_anatomy(axes[name], Volume(arrays[name], space), _CHECKED[name], marked=name == shown[-1])
        slices.draw_outline(axes[name], Volume(arrays["check_brain"], space), ORANGE)
    overlap = f"Dice of the run's bright part with the brain in view {arrays['mask_dice']:.2f}"
    title = f"{overlap}; {arrays['coverage']:.0%} of the brain is in view"
    if np.isfinite(score := arrays.get("orientation_score", np.nan)):
        title += f"; orientation score {score:.2f}"
    if is_flipped := score < LEAST_ORIENTATION_SCORE:
        title += ", so it looks flipped"
    axes[shown[0]].set_title(title, fontsize=7, color=VERMILION if is_flipped else INK)
    for name, values, label in (
        ("shift", arrays["motion"][:, :3], "Shift (mm)"),
        ("turn", arrays["motion"][:, 3:], "Rotation (°)"),
    ):
        for trace, (axis, colour) in zip(values.T, colours_of("xyz").items(), strict=True):
            axes[name].plot(trace, color=colour, linewidth=0.7, label=axis)
        axes[name].set(xlabel="Volume", ylabel=label)
    axes["shift"].legend(ncols=3, loc="lower left", bbox_to_anchor=(0, 0.92), handlelength=1)
    axes["fd"].plot(arrays["fd_mm"], color=INK, linewidth=0.7)
    axes["fd"].set(xlabel="Volume", ylabel="Displacement (mm)")
    for name in ("shift", "turn", "fd"):
        axes[name].locator_params(nbins=3)
    return figure


def censored(cohort: Cohort, recording: str) -> Figure:
    """Draw the traces by which a run's volumes were censored."""
    arrays = cohort.arrays(recording)
    if not (censoring := Censoring.from_arrays(arrays)):
        raise UnavailableError("burst.censor is not set")
    return censoring_figure(censoring, arrays["volumes"][0])


def selection(cohort: Cohort) -> Figure:
    """Draw the median r of every run's components against the threshold for selection."""
    runs, rows = cohort.runs, cohort.components
    figure, (axes,) = flow(1, panel_inches=(min(3.2 + 0.13 * len(runs), WIDTH_INCHES), 3.1))
    places = rows["recording"].map(runs.index.get_loc)
    axes.scatter(places, rows["median_r"], 14, np.where(rows["selected"], GREEN, QUIET), linewidths=0)
    axes.axhline(cohort.threshold, color=INK, linewidth=0.7, linestyle="--")
    legend = [Line2D([], [], marker="o", linestyle="", color=GREEN, label="selected")]
    legend.append(Line2D([], [], color=INK, linewidth=0.7, linestyle="--", label="threshold"))
    if cohort.procedure == "calibrated":
        legend += axes.plot(runs["mean_median_r"].to_numpy(), "_", color=INK, label="cortical mean")
    if cohort.margin:
        best = (
            rows.groupby("recording")["median_r"]
            .agg(["max", lambda r: r.nlargest(2).min()])
            .reindex(runs.index)
        )
        first, second = best.to_numpy().T
        is_close = (
            ~runs["selected"].to_numpy() & (first > cohort.threshold) & (first - second < cohort.margin)
        )
        if len(close := np.flatnonzero(is_close)):
            legend += axes.plot(close, first[close] + 0.06, "*", color=INK, label="a second is close")
    if len(bursting := np.flatnonzero(runs["eeg_state"] == BURSTING)):
        legend += axes.plot(
            bursting, np.full(len(bursting), -0.1), "^", color=VERMILION, label="bursts in the EEG"
        )
    named = range(0, len(runs), math.ceil(len(runs) / _MOST_TICKS))
    axes.set_xticks(named, [cohort.title(runs.index[place]) for place in named], rotation=90, fontsize=6)
    axes.set(
        ylim=(-0.16, 1),
        ylabel=MEASURES.label("median_r"),
        title=f"{runs['selected'].sum()} of {len(runs)} runs are selected",
    )
    axes.grid(axis="x", color=FAINT, linewidth=0.3)
    axes.set_axisbelow(True)
    figure.legend(handles=legend, loc="outside lower center", ncols=3, columnspacing=1, handletextpad=0.4)
    return figure


def controls(cohort: Cohort) -> Figure:
    """Draw each run's measures against those of its surrogates."""
    if cohort.procedure == "paper":
        raise cohort.why_not("controls")
    return controls_figure(cohort.table("controls"), MEASURES.labels(Use.CONTROLLED))


def contrasts(cohort: Cohort) -> Figure:
    """Draw estimation plots of the largest median r and of each seed's SD."""
    tables = {name: cohort.table(name) for name in ("contrasts", "contrast_values", "contrast_densities")}
    labels = labels_of(MEASURES, ["max_median_r", *(f"sd_{seed}" for seed in cohort.seeds)])
    return estimation_figure(tables, labels, colours_of(cohort.runs["condition"]), MEASURES)


def line_profile(cohort: Cohort) -> Figure:
    """Draw the BOLD signal along the configured line over time, and that of cortex and ventricles."""
    recording = cohort.example()
    arrays = cohort.arrays(recording)
    if "profile_percent" not in arrays:
        raise UnavailableError("burst.line_profile is not set, or does not cross the brain")
    points_mm, percent = arrays["profile_points_mm"], arrays["profile_percent"]
    figure = Figure(figsize=(WIDTH_INCHES, 3.3), layout="constrained")
    axes = figure.subplot_mosaic("ab;ac", width_ratios=(1, 3), height_ratios=(3, 2))
    low_mm, size_mm = cohort.brain_mm[2].min(), np.ptp(cohort.brain_mm[2])
    slices = Slices.through(cohort.brain_mm, ((2, (points_mm[2].mean() - low_mm) / size_mm),))
    slices.draw_anatomy(axes["a"], cohort.image("mean", recording))
    columns = np.interp(points_mm[0], slices.points_mm[0, 0], np.arange(slices.points_mm.shape[2]))
    rows = np.interp(points_mm[1], slices.points_mm[1, :, 0], np.arange(slices.points_mm.shape[1]))
    axes["a"].plot(columns, rows, color=VERMILION, marker="o", markevery=[0])
    along_mm, limit = np.linalg.norm(points_mm.T - points_mm[:, 0], axis=1), largest([percent])
    image = axes["b"].pcolormesh(
        arrays["times_s"], along_mm, percent, cmap=DIVERGING, clim=(-limit, limit), rasterized=True
    )
    figure.colorbar(image, ax=axes["b"], label="Change (%)", pad=0.01, aspect=12)
    axes["b"].set(ylabel="From the dot (mm)", title=cohort.title(recording))
    axes["c"].sharex(axes["b"])
    axes["b"].tick_params(labelbottom=False)
    axes["c"].plot(arrays["times_s"], arrays["percent_of_cortex"], color=VERMILION, label="Cortex")
    if "percent_of_border" in arrays:
        axes["c"].plot(
            arrays["times_s"], arrays["percent_of_border"], color=BLUE, label="Border of the ventricles"
        )
    else:
        axes["c"].plot([], [], " ", label=f"The ventricles' border needs '{VENTRICLES}' in burst.regions")
    axes["c"].legend(ncols=2, loc="lower left", bbox_to_anchor=(0, 0.95), borderpad=0)
    axes["c"].set(xlabel="Time (s)", ylabel="Change (%)")
    if "bursts" in arrays:
        _mark_a_burst([axes["b"], axes["c"]], arrays["bursts"] == 1, arrays["span_s"])
    return figure


def _mark_a_burst(panels: list[Axes], bursts: np.ndarray, span_s: np.ndarray) -> None:
    """Mark the start and the end of the burst of median length."""
    edges = np.flatnonzero(np.diff(np.r_[False, bursts, False])).reshape(-1, 2)
    for edge in edges[np.diff(edges).ravel().argsort()[len(edges) // 2]] if len(edges) else ():
        for panel in panels:
            panel.axvline(np.interp(edge, [0, len(bursts)], span_s), color=INK, linewidth=0.6, linestyle="--")
