"""The network of states, and the time spent in them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from hypnoflow.plot.estimation import estimation_figure
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow, log_axes, name_ticks, not_available
from hypnoflow.plot.style import SEQUENTIAL, colours_of
from hypnoflow.states.figures.axes import PAGE_INCHES, state_legend
from hypnoflow.states.figures.results import MOST_PANELS, Results
from hypnoflow.states.figures.rotation import clearest_azimuth, draw_network
from hypnoflow.states.figures.tiles import Scale, draw_tiles
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.study.glossary import Use


def network(results: Results) -> Figure:
    """Draw the network of states, the matrix of their transition probabilities, and their centrality."""
    states = results.states
    figure = Figure(figsize=(PAGE_INCHES, 3.9), layout="constrained")
    layout = figure.add_gridspec(2, 2, width_ratios=(1.8, 1), height_ratios=(2.4, 1))
    graph, matrix, hubs = map(figure.add_subplot, (layout[:, 0], layout[0, 1], layout[1, 1]))
    draw_network(graph, results)(clearest_azimuth(results))
    _draw_matrices(figure, matrix, results, {"": results.table("transitions")})
    if states["centrality"].isna().all():
        not_available(hubs, str(results.why_not("awake state and hubs")))
    else:
        hubs.bar(states.index, states["centrality"], color=states["colour"])
        hubs.set(xlabel=MEASURES.label("state"), ylabel=MEASURES.label("centrality"), xticks=states.index)
        hubs.set(xlim=(0.5, len(states) + 0.5), ylim=(0, 1))
    return figure


def subject_transitions(results: Results) -> Figure:
    """Draw each subject's own matrix of transition probabilities."""
    if (table := results.table("subject_transitions")).empty:
        raise results.why_not("states")
    subjects = dict(results.with_chosen_first(table, "subject")[: MOST_PANELS // 2])
    side = min((PAGE_INCHES - 1.4) / len(subjects), 2)
    figure, (axes,) = flow(1, panel_inches=(1.4 + side * len(subjects), side + 0.55))
    _draw_matrices(figure, axes, results, subjects)
    return figure


def dwelling(results: Results) -> Figure:
    """Draw each state's dwell times and number of visits, and each subject's share of time in it."""
    states, visits = results.states, results.table("visits")
    figure, (times, counts, shares) = flow(3, 3, (PAGE_INCHES / 3, 2.1))
    is_by_paper = results.procedure == "paper"
    for state, own in (visits if is_by_paper else visits[visits["is_whole"]]).groupby("state"):
        times.ecdf(own["dwell_s"], color=states.loc[state, "colour"])
    log_axes(times, "x")
    times.xaxis.set(major_locator=LogLocator(subs=(1, 3)), minor_locator=NullLocator())
    times.set(xlabel=MEASURES.label("dwell_s"), ylabel="Cumulative share")
    times.set_title("All visits" if is_by_paper else "Visits seen whole")
    counts.bar(states.index, states["n_visits"], color=states["colour"])
    counts.set(xlabel=MEASURES.label("state"), ylabel="Visits, in all subjects", xticks=states.index)
    counts.locator_params(axis="y", integer=True)
    table = 100 * results.table("state_shares").pivot(index="subject", columns="state", values="share")
    places = np.arange(len(table) + 1) - 0.5
    for state, ends in table.cumsum(axis=1).items():
        bar = {"orientation": "horizontal", "fill": True, "color": states.loc[state, "colour"]}
        shares.stairs(ends, places, baseline=ends - table[state], **bar)
    shares.hlines(places, 0, 100, color="white", linewidth=min(2, 20 / len(table)))
    name_ticks(shares, list(table.index), "y")
    shares.set(xlabel="Time (%)", xlim=(0, 100), ylim=places[[-1, 0]])
    state_legend(figure, states)
    return figure


def contrasts(results: Results) -> Figure:
    """Draw estimation plots of the compared measures, apart from those of quality."""
    tables = {name: results.table(name) for name in ("contrasts", "contrast_values", "contrast_densities")}
    quality = MEASURES.names(Use.QUALITY)
    labels = {name: label for name, label in MEASURES.labels(Use.COMPARED).items() if name not in quality}
    return estimation_figure(tables, labels, colours_of(results.table("recordings")["condition"]), MEASURES)


def _draw_matrices(figure: Figure, axes: Axes, results: Results, tables: dict[str, pd.DataFrame]) -> None:
    """Draw tables of transitions side by side on one logarithmic scale. What never happened is blank."""
    wide = (table.pivot(index="source", columns="target", values="probability") for table in tables.values())
    matrices = np.array([one.where(one > 0).to_numpy(dtype=float) for one in wide])
    k, least = len(results.states), np.nanmin(matrices, initial=0.1)
    ticks = {float(state): str(state) for state in range(1, k + 1, 1 + k * len(tables) // 20)}
    scale, norm = Scale(0.5, k + 0.5, ticks), LogNorm(10 ** np.floor(np.log10(least)), 1)
    names = [wrapped(name, 14) for name in tables]
    image = draw_tiles(axes, [list(matrices)], scale, scale, above=names, cmap=SEQUENTIAL, norm=norm)
    axes.set(xlabel=MEASURES.label("target"), ylabel=MEASURES.label("source"))
    label = f"Probability in {results.space.step_s:g} s"
    figure.colorbar(
        image, ax=axes, label=label, format="%g", aspect=14, pad=0.02, fraction=0.06
    ).minorticks_off()
