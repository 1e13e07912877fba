"""The space of principal components, and the states in it."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.citing import cite
from hypnoflow.plot.controls import controls_figure
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow, name_ticks, spread
from hypnoflow.plot.style import BLUE, FAINT, INK, QUIET, VERMILION, colours_of
from hypnoflow.states.figures.axes import PAGE_INCHES, frequency_axis, state_legend
from hypnoflow.states.figures.results import Results
from hypnoflow.states.figures.rotation import ELEVATION_DEGREES, clearest_azimuth
from hypnoflow.states.measures.record import DISTANCES_FILE
from hypnoflow.states.measures.traces import shown_channels
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.study.glossary import Use

_MOST_POINTS, _MOST_LOADINGS = 6000, 6


def variance(results: Results) -> Figure:
    """Draw the variance that the shared components explain, and that in each subject's own."""
    table, subjects = results.table("variance"), results.table("subjects")
    n_kept = len(results.space.loadings)
    figure, (pooled, own) = flow(2, 2, (2.4, 2.3), width_ratios=(1.6, 1), sharey=True)
    pooled.plot(table["component"], 100 * table["cumulative"], "o-", color=BLUE)
    pooled.set(xlabel="Shared components", ylabel="Variance (%)", ylim=(0, 102))
    pooled.set_title(f"{n_kept} components hold {table['cumulative'].iloc[n_kept - 1]:.0%}")
    pooled.locator_params(axis="x", integer=True)
    percent = 100 * subjects["variance_kept"]
    thin: dict[str, Any] = {
        f"{part}props": {"color": QUIET, "linewidth": 0.6} for part in ("box", "whisker", "cap", "median")
    }
    own.boxplot(percent, positions=[0], widths=0.8, showfliers=False, **thin)
    own.plot(spread(len(subjects), 0.6), percent, "o", color=VERMILION, mew=0)
    own.set(xlim=(-0.6, 0.6), xticks=[], xlabel=f"A subject's own {n_kept}")
    own.set_title(cite(results.test("tests", question="variance"), MEASURES))
    return figure


def distances(results: Results) -> Figure:
    """Draw how well the distances between windows agree, in a subject's own and in the shared components."""
    if (subjects := results.table("subjects")).empty:
        raise results.why_not("states")
    figure, (correlations, pairs) = flow(2, 2, (3, 2.4))
    places = range(len(subjects))
    correlations.errorbar(places, subjects["distance_r"], subjects["distance_r_sd"], fmt="o", color=BLUE)
    name_ticks(correlations, list(subjects["subject"]), "x", 24)
    correlations.set(xlim=(-0.5, len(places) - 0.5), xlabel="Subject", ylabel=MEASURES.label("distance_r"))
    with np.load(results.maps / DISTANCES_FILE) as saved:
        shared, own = saved["shared"].ravel(), saved["own"].ravel()
    pairs.plot(shared, own, ".", color=BLUE, markersize=2.5, alpha=0.4, mew=0, rasterized=True)
    pairs.axline((0, 0), slope=1, color=INK, linewidth=0.6)
    pairs.set(xlabel="Distance in shared components (SD)", ylabel="Distance in own components (SD)")
    return figure


def loadings(results: Results) -> Figure:
    """Draw each component's loadings over frequency, with a line for each channel."""
    space = results.space
    shown, components = shown_channels(len(space.channels)), space.loadings[:_MOST_LOADINGS]
    figure, axes = flow(len(components), 3, (PAGE_INCHES / 3, 1.9), sharey=True)
    for index, (panel, values) in enumerate(zip(axes, components, strict=True)):
        of_channels = values.reshape(len(space.channels), -1)
        panel.plot(space.frequencies_hz, np.delete(of_channels, shown, axis=0).T, color=FAINT, linewidth=0.4)
        for (channel, colour), own in zip(
            colours_of(space.channels[shown].tolist()).items(), of_channels[shown], strict=True
        ):
            panel.plot(space.frequencies_hz, own, color=colour, label=channel)
        frequency_axis(panel, "x")
        panel.set(title=MEASURES.term(f"pc{index + 1}").words, xlabel=MEASURES.label("frequency_hz"))
    axes[0].set_ylabel("Loading")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center", handlelength=1)
    return figure


def clusters(results: Results) -> Figure:
    """Draw the windows in component space coloured by state, and the silhouette by number of states."""
    rows = results.clustered[:: -(-len(results.clustered) // _MOST_POINTS)]
    scores = results.table("silhouettes")
    figure = Figure(figsize=(PAGE_INCHES, 3.9), layout="constrained")
    layout = figure.add_gridspec(1, 2, width_ratios=(3.2, 1))
    names = results.shown_components
    view = {"projection": "3d", "elev": ELEVATION_DEGREES, "azim": clearest_azimuth(results)}
    cloud: Any = figure.add_subplot(layout[0], **(view if len(names) == 3 else {}))
    cloud.locator_params(nbins=4)
    if len(names) == 3:
        cloud.set_box_aspect(None, zoom=0.9)  # or its labels, which the layout overlooks, would be cut
    for state, own in rows.groupby("state"):
        colour = results.states.loc[state, "colour"]
        cloud.plot(*own[names].to_numpy().T, ".", color=colour, markersize=2.5, mew=0, rasterized=True)
    cloud.set(**{f"{axis}label": MEASURES.label(name) for axis, name in zip("xyz", names, strict=False)})
    state_legend(figure, results.states)
    panel = figure.add_subplot(layout[1], box_aspect=0.9)
    panel.plot(scores["k"], scores["silhouette"], "o-", color=BLUE)
    panel.set(xlabel=MEASURES.label("k"), ylabel=MEASURES.label("silhouette"))
    panel.locator_params(axis="x", integer=True, min_n_ticks=1, nbins=5)
    return figure


def state_spectra(results: Results) -> Figure:
    """Draw each state's spectrum as a deviation from the subject's mean, with a panel for each channel."""
    states = results.states
    channels = list(results.table("state_spectra").groupby("channel", sort=False))
    channels = [channels[place] for place in shown_channels(len(channels))]
    width = min(PAGE_INCHES / len(channels), 3.5)
    figure, axes = flow(len(channels), len(channels), (width, 2.1), sharey=True)
    for panel, (channel, rows) in zip(axes, channels, strict=True):
        for state, own in rows.groupby("state"):
            panel.plot(
                own["frequency_hz"], own["deviation_db"], color=states.loc[state, "colour"], linewidth=0.8
            )
        frequency_axis(panel, "x", is_narrow=len(channels) > 2)
        panel.set(title=channel, xlabel=MEASURES.label("frequency_hz"))
    axes[0].set_ylabel(wrapped(MEASURES.label("deviation_db")))
    state_legend(figure, states)
    return figure


def agreement(results: Results) -> Figure:
    """Draw how well the states of pairs of subjects agree, and the distributions of Hamming distance."""
    table = results.table("agreement").query("centroids == 'own'")
    test = results.test("tests", question="agreement")
    if table.empty:
        raise UnavailableError(test.reason)
    figure, (pairs, curves) = flow(2, 2, (PAGE_INCHES / 2, 2.9))
    templates = list(table["template"].unique())
    places = table["template"].map(templates.index)
    pairs.plot(places, 100 * (1 - table["hamming"]), "o", color=VERMILION, alpha=0.7, mew=0)
    pairs.axhline(100 * (1 - table["chance"].iloc[0]), color=INK, linewidth=0.7, label="chance")
    best = 100 * (1 - table["least_by_chance"].min())
    pairs.axhline(best, color=INK, linewidth=0.7, linestyle=":", label="best random labelling")
    name_ticks(pairs, templates, "x", 24)
    pairs.set(xlabel=MEASURES.label("template"), ylabel="Windows that agree (%)", ylim=(0, 102))
    pairs.legend()
    pairs.set_title(_cited(results, "random_labels", "Least agreement"), fontsize=7)
    if results.procedure != "paper":
        pairs.set_title(f"{pairs.get_title()}\n{_cited(results, 'agreement', 'Mean agreement')}", fontsize=7)
    for kind, rows in results.table("agreement_curves").groupby("centroids"):
        colour = VERMILION if kind == "own" else QUIET
        low, high = rows["low"].clip(0), rows["high"].clip(upper=1)
        curves.fill_between(rows["hamming"], low, high, color=colour, alpha=0.25, linewidth=0)
        curves.plot(rows["hamming"], rows["share"], color=colour, label=f"{kind} centroids")
    curves.set(xlabel="Disagreement (Hamming distance)", ylabel=MEASURES.label("share", "agreement_curves"))
    tests = {"random_centroids": "Own against random", "excess_windows": "Excess of agreeing windows"}
    curves.set_title("\n".join(_cited(results, *test) for test in tests.items()), fontsize=7)
    curves.legend(loc="lower right")
    return figure


def _cited(results: Results, question: str, words: str) -> str:
    return f"{words}: {cite(results.test('tests', question=question), MEASURES)}"


def controls(results: Results) -> Figure:
    """Draw each recording's dip against those of drifts that are as slow."""
    if results.procedure == "paper":
        raise results.why_not("controls")
    return controls_figure(results.table("controls"), MEASURES.labels(Use.CONTROLLED))
