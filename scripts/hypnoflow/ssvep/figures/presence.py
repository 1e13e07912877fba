"""Whether there is a response: at each channel and tag, and in each recording against its surrogates."""

from typing import Any

from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.controls import controls_figure
from hypnoflow.plot.panels import flow, name_ticks
from hypnoflow.plot.style import INK, QUIET, VERMILION
from hypnoflow.ssvep.figures.results import PAGE_INCHES, Results
from hypnoflow.ssvep.plan.measures import MEASURES
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.glossary import Use

_MOST_VECTOR_DOTS = 500


def at_tags(results: Results) -> Figure:
    """Draw each channel's SNR over its neighbours, for each harmonic of the shown and the other tags."""
    rows = results.power.dropna(subset="snr_neighbours_db")
    if rows.empty:
        raise UnavailableError("no recording has room for neighbours around its tags")
    channels = list(rows["channel"].unique())
    panels = rows.sort_values("shown", ascending=False, kind="stable").groupby(
        ["shown", "harmonic"], sort=False
    )
    figure, axes = flow(len(panels), 2, (PAGE_INCHES / 2, 2.1), sharey=True)
    for panel, ((shown, harmonic), own) in zip(axes, panels, strict=True):
        by_channel, is_locked = own.groupby("channel")["channel"], own["p_response"] < ALPHA
        places = own["channel"].map(channels.index) + 0.6 * (
            (by_channel.cumcount() + 0.5) / by_channel.transform("size") - 0.5
        )
        is_crowded = len(own) > _MOST_VECTOR_DOTS
        for colour, which in ((INK, ~is_locked), (VERMILION, is_locked)):
            dots: dict[str, Any] = {
                "color": colour,
                "ms": 1.5 if is_crowded else 2.8,
                "mew": 0,
                "rasterized": is_crowded,
            }
            panel.plot(places[which], own.loc[which, "snr_neighbours_db"], "o", **dots)
        panel.axhline(0, color=QUIET, linewidth=0.5)
        name_ticks(panel, channels, "x")
        title = f"f{harmonic} of the tags {'shown' if shown else 'not shown'}"
        if n_tested := own["p_response"].count():
            title += f": {is_locked.sum():,} of {n_tested:,} locked"
        panel.set(xlabel=MEASURES.label("channel"), ylabel=MEASURES.label("snr_neighbours_db"), title=title)
    return figure


def controls(results: Results) -> Figure:
    """Draw each recording's mean response against those of its surrogates."""
    return controls_figure(results.table("controls"), MEASURES.labels(Use.CONTROLLED))
