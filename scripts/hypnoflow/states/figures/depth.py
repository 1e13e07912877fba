"""The depth measures: how they are taken, their course, and their means by condition and dose."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.text import MISSING
from hypnoflow.plot.estimation import estimation_figure
from hypnoflow.plot.labels import spaced
from hypnoflow.plot.panels import flow
from hypnoflow.plot.style import BLUE, FAINT, GREEN, INK, QUIET, VERMILION, colours_of
from hypnoflow.states.figures.axes import PAGE_INCHES, frequency_axis, measure_panels
from hypnoflow.states.figures.results import Results
from hypnoflow.states.measures.record import DEPTH_EXAMPLE_FILE
from hypnoflow.states.plan.measures import BAND, DEPTH_MEASURES, MEASURES, DepthMeasure
from hypnoflow.states.plan.window_columns import DEPTH_LEVELS, EVENT_CONDITION

_MOST_POINTS = 1500


def example(results: Results) -> Figure:
    """Draw one window's spectrum with its fit, edge and peak, and its trace with the suppressed stretches."""
    _require_measures(results)
    if (measured := results.allowed_windows.dropna(subset="sef95_hz")).empty:
        raise results.why_not("depth measures")
    means = measured.groupby("recording", sort=False)["suppression_ratio"].mean()
    own = results.windows[results.windows["recording"] == means.fillna(-1).idxmax()]
    with np.load(results.maps / f"{own['recording'].iloc[0]}_{DEPTH_EXAMPLE_FILE}") as file:
        saved = dict(file)
    row, hz, times_s = own.iloc[int(saved["window"])], saved["frequencies_hz"], saved["times_s"]
    figure, (spectrum, trace) = flow(2, 2, (PAGE_INCHES / 2, 2.2), width_ratios=(1, 1.6))
    spectrum.plot(hz, saved["power_db"], color=INK)
    spectrum.plot(hz, saved["aperiodic_db"], "--", color=BLUE, label=f"slope {row['aperiodic_slope']:.2f}")
    spectrum.axvline(row["sef95_hz"], color=VERMILION, label=f"edge {row['sef95_hz']:.1f} Hz")
    peak = "no alpha peak" if pd.isna(row["alpha_peak_hz"]) else f"peak {row['alpha_peak_hz']:.1f} Hz"
    spectrum.axvline(row["alpha_peak_hz"], color=GREEN, label=peak)
    frequency_axis(spectrum, "x")
    spectrum.set(
        xlabel=MEASURES.label("frequency_hz"), ylabel="Power (dB)", title=f"{row['subject']}, all channels"
    )
    spectrum.legend(loc="lower left")
    trace.plot(times_s, saved["trace_uv"], color=INK, linewidth=0.3, rasterized=True)
    title = f"{saved['channel']}; complexity {row['lempel_ziv']:.2f}"
    if in_volts := np.isfinite(limit_uv := saved["limit_uv"]):
        trace.hlines([-limit_uv, limit_uv], *times_s[[0, -1]], color=VERMILION, linewidth=0.5)
        shade = trace.fill_between(
            times_s, 0, 1, saved["is_suppressed"], transform=trace.get_xaxis_transform()
        )
        shade.set(color=VERMILION, alpha=0.2, linewidth=0)
        title += f", suppression ratio {row['suppression_ratio']:.2f}"
    trace.set(xlabel="Time (s)", ylabel="Signal (µV)" if in_volts else "Signal (unknown unit)", title=title)
    return figure


def courses(results: Results) -> Figure:
    """Draw the longest recording's measures over time, below its dose and covariates."""
    _require_measures(results)
    own = results.longest_recording
    own = own[:: -(-len(own) // _MOST_POINTS)]
    covariates = results.covariate_labels(own)
    labels = _labels_with_values(results, own)
    measures = [one for one in DEPTH_MEASURES if labels.keys() & _columns_of(one, results.bands)]
    figure, axes = flow(len(covariates) + len(measures), 1, (PAGE_INCHES, 0.78), sharex=True)
    for panel, (name, label) in zip(axes, covariates.items(), strict=False):
        panel.plot(own["time_s"] / 60, own[name], color=INK)
        panel.set_title(_title(label, own[name]), loc="left", pad=2, fontsize=7.5)
    for panel, measure in zip(axes[len(covariates) :], measures, strict=True):
        _draw_course(panel, own, measure, results.bands)
    axes[0].set_title(results.title_of(own["recording"].iloc[0]), loc="right", pad=2, fontsize=7.5)
    axes[-1].set_xlabel("Time (min)")
    return figure


def levels(results: Results) -> Figure:
    """Draw each measure at each condition and dose, with a line for each subject."""
    _require_measures(results)
    table, means = results.table("depth"), results.table("depth_means")
    varied = [name for name in DEPTH_LEVELS if table[name].nunique(dropna=False) > 1]
    if not varied:
        raise UnavailableError("there are no conditions or doses")
    for rows in (table, means):
        rows["level"] = rows[varied].apply(lambda cells: ", ".join(map(_level_name, cells)), axis=1)
    is_marked = (table[EVENT_CONDITION] != MISSING) | (EVENT_CONDITION not in varied)
    names = list(table[is_marked].sort_values("dose", kind="stable")["level"].unique())
    labels = _labels_with_values(results, table)
    figure, axes = measure_panels(list(labels.values()), names)
    for panel, measure in zip(axes, labels, strict=True):
        if table[measure].isna().all():
            panel.text(
                0.5, 0.5, "n/a in all subjects", color=QUIET, size=7, ha="center", transform=panel.transAxes
            )
            panel.set_yticks([])
            continue
        of_subjects = table.pivot(index="level", columns="subject", values=measure).loc[names]
        # One broken line for all subjects is quicker to draw than one for each.
        values = np.vstack([of_subjects.to_numpy(dtype=float), np.full(of_subjects.shape[1], np.nan)])
        places = np.resize(np.arange(len(values)), values.size)
        panel.plot(places, values.T.ravel(), ".-", color=FAINT, linewidth=0.6)
        own = means[means["measure"] == measure].set_index("level").loc[names]
        panel.errorbar(range(len(names)), own["mean"], own["sem"], fmt="o", color=BLUE, zorder=3)
    figure.supxlabel(", ".join(map(MEASURES.label, varied)).capitalize(), fontsize=8)
    return figure


def contrasts(results: Results) -> Figure:
    """Draw estimation plots of the usual measures of depth."""
    return _estimation_plots(results, results.depth_labels.keys() - further_columns(results))


def further_contrasts(results: Results) -> Figure:
    """Draw estimation plots of the measures that `states.depth.further` adds."""
    return _estimation_plots(results, further_columns(results))


def further_columns(results: Results) -> set[str]:
    """Return the dataset's columns of the measures that `states.depth.further` adds."""
    further = (name for one in DEPTH_MEASURES if one.further for name in _columns_of(one, results.bands))
    return results.depth_labels.keys() & further


def _estimation_plots(results: Results, measures: set[str]) -> Figure:
    tables = {name: results.table(name) for name in ("contrasts", "contrast_values", "contrast_densities")}
    _require_measures(results)
    labels = {name: label for name, label in results.depth_labels.items() if name in measures}
    return estimation_figure(tables, labels, colours_of(results.table("recordings")["condition"]), MEASURES)


def _columns_of(measure: DepthMeasure, bands: tuple[str, ...]) -> list[str]:
    return [measure.name.replace(BAND, band) for band in bands] if BAND in measure.name else [measure.name]


def _labels_with_values(results: Results, table: pd.DataFrame) -> dict[str, str]:
    """Leave out the further measures that are n/a throughout, as connectivity is with one channel."""
    empty = {name for name in further_columns(results) if table[name].isna().all()}
    return {name: label for name, label in results.depth_labels.items() if name not in empty}


def _draw_course(axes: Axes, windows: pd.DataFrame, measure: DepthMeasure, bands: tuple[str, ...]) -> None:
    """Draw a measure over time. One that is taken in each band has a line for each."""
    minutes = windows["time_s"] / 60
    names = _columns_of(measure, bands)
    if BAND in measure.name:
        for name, (band, colour) in zip(names, colours_of(bands).items(), strict=True):
            axes.plot(minutes, windows[name], color=colour, label=spaced(band), linewidth=0.7)
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=0.1, handlelength=1, fontsize=6)
    else:
        style = "." if measure.is_sparse else "-"
        axes.plot(minutes, windows[measure.name], style, color=BLUE, markersize=2, linewidth=0.7)
    label = measure.term.label.replace(f", {BAND}", "").replace(BAND, "band")
    axes.set_title(_title(label, windows[names]), loc="left", pad=2, fontsize=7.5)


def _require_measures(results: Results) -> None:
    if not results.depth_labels:
        raise UnavailableError("states.depth is null")
    if results.windows["sef95_hz"].isna().all():
        raise results.why_not("depth measures" if len(results.windows) else "states")


def _title(label: str, values: pd.Series | pd.DataFrame) -> str:
    return f"{label}: n/a" if values.isna().all(axis=None) else label


def _level_name(cell: str | float) -> str:
    return cell if isinstance(cell, str) else MISSING if np.isnan(cell) else f"{cell:.12g}"
