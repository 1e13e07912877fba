"""The harmonics and intermodulation terms, and their maps over the scalp."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.estimation import estimation_figure
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import grid, largest, not_available
from hypnoflow.plot.style import BLUE, DIVERGING, FAINT, INK, QUIET, VERMILION, level_label
from hypnoflow.plot.topography import draw_head, draw_topography
from hypnoflow.ssvep.figures.results import PAGE_INCHES, Results
from hypnoflow.ssvep.plan.measures import MEASURES
from hypnoflow.ssvep.terms import HARMONIC
from hypnoflow.study.glossary import Use
from hypnoflow.study.prose import counted

_MOST_STIMULI, _MOST_CONDITIONS, _MOST_TAGS = 3, 3, 3
_MAPPED = ("summed_uv", "summed_trials_uv", "f1_ppc")


def spectrum(results: Results) -> Figure:
    """Draw the example channel's amplitude and inter-trial coherence at each term, beside their noise."""
    example, table = results.examples[0], _terms(results)
    table = table[table["recording"] == example.row["recording"]]
    table = table[table["channel"].str.casefold() == example.channel_name.casefold()]
    # Stimuli with two tags come first, as they have the most to show.
    stimuli = sorted(table.groupby("stimulus", sort=False), key=lambda one: -len(one[1]))[:_MOST_STIMULI]
    figure, axes = grid(2, len(stimuli), (PAGE_INCHES / max(len(stimuli), 2), 2), sharex="col", sharey="row")
    for (sizes, phases), (stimulus, rows) in zip(axes.T, stimuli, strict=True):
        rows, places = rows.sort_values("frequency_hz"), np.arange(len(rows))
        colours = np.where(
            rows["left_out"].notna(), FAINT, np.where(rows["kind"] == HARMONIC, BLUE, VERMILION)
        )
        for panel, value, noise in ((sizes, "amplitude_uv", "noise_uv"), (phases, "itc", "itc_chance")):
            panel.vlines(places, 0, rows[value], colors=colours, linewidth=min(20, 90 / len(rows)))
            panel.hlines(rows[noise], places - 0.45, places + 0.45, color=INK, linewidth=1)
        sizes.set_xlim(-0.6, len(rows) - 0.4)
        sizes.set_title(f"Stimulus {stimulus}, {counted(rows['n_trials'].iloc[0], 'trial')}")
        phases.set(xlabel=MEASURES.label("term", "terms"), ylim=(0, 1.02))
        phases.set_xticks(places, rows["term"], rotation=90 * (len(rows) > 6), fontsize=6)
        if rows["itc"].isna().all():
            phases.text(0.5, 0.5, "n/a: too few trials", ha="center", color=QUIET, transform=phases.transAxes)
    axes[0, 0].set(ylabel=MEASURES.label("amplitude_uv"), ylim=(0, None))
    axes[1, 0].set_ylabel(MEASURES.label("itc"))
    figure.supxlabel(f"{example.title}, channel {example.channel_name}", fontsize=8, color=QUIET)
    return figure


def scalp_maps(results: Results) -> Figure:
    """Draw the summed amplitude and the phase consistency over the electrodes, for each condition and tag."""
    table = results.table("scalp")
    if table.empty:
        _terms(results)
        raise UnavailableError(
            "it needs the electrodes' positions (clean.montage), and ssvep.reference: null"
        )
    table = table[table["condition"].isin(table["condition"].unique()[:_MOST_CONDITIONS])]
    table = table[
        table["tag_hz"].isin(np.unique(table["tag_hz"].dropna())[:_MOST_TAGS]) | table["tag_hz"].isna()
    ]
    columns = list(table.groupby(["tag_hz", "condition"], dropna=False))
    figure, axes = grid(len(_MAPPED), len(columns), (min(2.1, PAGE_INCHES / len(columns)), 1.7))
    for row, name in zip(axes, _MAPPED, strict=True):
        limit, scale = largest([table[name]]), None
        for panel, ((tag_hz, condition), own) in zip(row, columns, strict=True):
            if own[name].isna().all():
                not_available(panel, "it needs one tag and three trials")
                continue
            positions_mm = own[["x_mm", "y_mm"]].to_numpy()
            scale = draw_topography(panel, positions_mm, own[name].to_numpy(), DIVERGING, (-limit, limit))
            if own["on_scalp"].all():
                draw_head(panel, positions_mm)
            if panel in axes[0]:
                what = "intermodulation" if np.isnan(tag_hz) else f"{tag_hz:g} Hz"
                panel.set_title(
                    f"{what}\n{wrapped(level_label(condition), 12)}\nn = {own['n'].max()}", fontsize=7
                )
        if scale:
            figure.colorbar(scale, ax=row, label=wrapped(MEASURES.label(name)), aspect=12)
    return figure


def contrasts(results: Results) -> Figure:
    """Draw estimation plots of the summed terms and the phase consistency."""
    tables = {name: results.table(name) for name in ("contrasts", "contrast_values", "contrast_densities")}
    _terms(results)
    return estimation_figure(tables, MEASURES.labels(Use.FURTHER), results.colours, MEASURES)


def _terms(results: Results) -> pd.DataFrame:
    # Asking for the recordings raises the reason, if there are none.
    if (table := results.table("terms")).empty and len(results.recordings):
        raise UnavailableError("ssvep.terms is null")
    return table
