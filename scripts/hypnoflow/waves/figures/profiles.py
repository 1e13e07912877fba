"""The principal profile: beside other maps, beside further components, and in parts of the data."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.text import MISSING
from hypnoflow.plot.citing import cite
from hypnoflow.plot.labels import recording_title, spaced, wrapped
from hypnoflow.plot.panels import largest
from hypnoflow.plot.style import BLUE, FAINT
from hypnoflow.study.prose import capitalised, counted
from hypnoflow.study.result import TestResult, is_known
from hypnoflow.waves.figures.results import TITLE_SIZE, Canvas, Results
from hypnoflow.waves.figures.sheets import (
    PAGE_INCHES,
    Sheet,
    add_bar,
    beside_bar,
    page_width_inches,
    sheet_figure,
    stacked,
)
from hypnoflow.waves.measures import record
from hypnoflow.waves.plan.measures import MEASURES

SCALED = "Delay, scaled to its peak"
_MOST_SUBJECTS, _MOST_ROWS, _MOST_OTHER_MAPS = 20, 8, 3
_PLOT_INCHES, _PLOT_WIDTH_INCHES = 2.0, 2.4
T = TypeVar("T")
Maps = Mapping[str, np.ndarray]
"""A map for each canvas, by its title."""


def principal(results: Results) -> Figure:
    """Draw the principal delay profile and, if there is a reference map, that map and how the two agree."""
    profiles = _of_each(results, lambda canvas: canvas.arrays("profiles.npz")[results.band])
    references = {
        canvas.title: canvas.layout.reference
        for canvas, _ in results.columns
        if canvas.layout.reference is not None
    }
    others = {"Reference map": references} if references else {}
    figure, (*scatter, bars) = _above_plots(results, profiles, others, 1 + len(others))
    for panel in scatter:
        test = results.test("map_tests", question="reference", about=results.band)
        _draw_match(panel, references, profiles, test)
        panel.set(xlabel="Reference map", ylabel=results.delay_label)
    table = results.table("profiles").query("band == @results.band")
    shares = table.groupby("component").agg(
        share=("explained_variance", "mean"), is_principal=("is_principal", "any")
    )
    bars.bar(shares.index, 100 * shares["share"], 0.6, color=np.where(shares["is_principal"], BLUE, FAINT))
    if len(results.canvases) > 1:
        bars.plot(table["component"], 100 * table["explained_variance"], "k.", markersize=3, clip_on=False)
    bars.set(xlabel="Component of the delays", ylabel="Variance (%)", xticks=shares.index)
    n_segments = table.loc[table["is_principal"], "n_profiles"].sum()
    bars.set_title(counted(n_segments, "segment"), fontsize=TITLE_SIZE)
    return figure


def other_maps(results: Results) -> Figure:
    """Draw the profile above each further map, such as the vascular lag, and how they agree."""
    saved = _of_each(results, lambda canvas: results.figure_data(canvas, record.OTHER_MAPS_FILE))
    if not (names := list(next(iter(saved.values()))["names"])[:_MOST_OTHER_MAPS]):
        raise UnavailableError("it needs waves.other_maps, such as a map of the vascular lag")
    profiles = _of_each(results, lambda canvas: canvas.arrays("profiles.npz")[results.band])
    others = {
        capitalised(spaced(name)): {title: own["maps"][index] for title, own in saved.items()}
        for index, name in enumerate(names)
    }
    figure, panels = _above_plots(results, profiles, others, len(others))
    for panel, name, (label, maps) in zip(panels, names, others.items(), strict=True):
        _draw_match(panel, maps, profiles, results.test("map_tests", question="map", about=name))
        panel.set(xlabel=label, ylabel=results.delay_label)
    return figure


def further_components(results: Results) -> Figure:
    """Draw a row for each component of the delays, with its share of their variance."""
    saved = _of_each(results, lambda canvas: results.figure_data(canvas, record.COMPONENTS_FILE))
    table = results.table("profiles").query("band == @results.band")
    shares = table.groupby("component")["explained_variance"].mean()[:_MOST_ROWS]
    rows = [
        [
            scaled_picture(canvas, saved[canvas.title]["components"][index], view)
            for canvas, view in results.columns
        ]
        for index in range(min(len(shares), *(len(own["components"]) for own in saved.values())))
    ]
    labels = [f"Component {number}\n{share:.1%} of variance" for number, share in shares.items()]
    sheet = Sheet(rows, beside_bar(), [_titles(results)], labels, has_ends=results.has_ends)
    return sheet_figure(sheet, 1, SCALED)


def mean_lag(results: Results) -> Figure:
    """Draw how long after the global peak each position peaks, on average."""
    lags_s = _of_each(results, lambda canvas: canvas.arrays(record.MEAN_LAG_FILE)["lags_s"])
    limit = largest([np.nanquantile(np.abs(one), 0.99) for one in lags_s.values()])
    pictures = _row(results, lags_s, (-limit, limit))
    sheet = Sheet.flowing(pictures, _titles(results), 4, beside_bar(), has_ends=results.has_ends)
    figure = sheet_figure(sheet, limit, MEASURES.label("lag_s", "mean_lag"), extend="both")
    if is_known((test := results.test("tests", question="lag")).p):
        found = f"{capitalised(test.summary)}\n{cite(test, MEASURES, joint='; ')}"
        figure.supxlabel(found, fontsize=TITLE_SIZE)
        figure.set_figheight(figure.get_figheight() + 0.35)
    return figure


def subjects(results: Results) -> Figure:
    """Draw the first subjects' own profiles, each with its match with that of other subjects."""
    canvas, table = results.canvases[0], results.table("subject_profiles").set_index("subject")
    saved = canvas.arrays(record.SUBJECTS_FILE)
    own = zip(saved.get("names", ()), saved.get("profiles", ()), strict=True)
    shown = [(name, profile) for name, profile in own if np.isfinite(profile).any()][:_MOST_SUBJECTS]
    if not shown:
        raise UnavailableError("it needs several subjects, each with enough segments for a profile")
    matches = table.loc[[name for name, _ in shown], "group_r"]
    titles = [str(name) + f"\n|r| = {r:.2f}" * is_known(r) for name, r in matches.items()]
    pictures = [scaled_picture(canvas, profile) for _, profile in shown]
    return sheet_figure(Sheet.flowing(pictures, titles, 6, beside_bar()), 1, SCALED)


def replication(results: Results) -> Figure:
    """Draw a row for each session, with the profiles of two random halves of its subjects."""
    canvas, table = results.canvases[0], results.table("session_halves")
    fitted = table[table["reason"] == MISSING][:_MOST_ROWS]
    if fitted.empty:
        raise UnavailableError(next(iter(table["reason"]), "it needs waves.split_sessions"))
    halves, views = results.figure_data(canvas, record.SESSION_MAPS_FILE)["profiles"], canvas.view_names[:2]
    rows = [
        [scaled_picture(canvas, one, view) for one in pair for view in views] for pair in halves[:_MOST_ROWS]
    ]
    titles = [f"{half} half of the subjects\n{view}".strip() for half in ("One", "Other") for view in views]
    labels = [
        "\n".join(
            [
                capitalised(recording_title(row) or "all runs"),
                counted(row["n"], "subject"),
                f"r = {row['split_half_r']:.2f}",
            ]
        )
        for row in fitted.to_dict("records")
    ]
    return sheet_figure(Sheet(rows, beside_bar(), [titles], labels), 1, SCALED)


def scaled_picture(canvas: Canvas, values: np.ndarray, view: str = "") -> np.ndarray:
    """Return the picture of a map whose size means nothing, for a colour bar from −1 to 1."""
    return canvas.picture(values / largest([values]), (-1, 1), view)


def _of_each(results: Results, read: Callable[[Canvas], T]) -> dict[str, T]:
    return {title: read(canvas) for title, canvas in {one.title: one for one, _ in results.columns}.items()}


def _titles(results: Results) -> list[str]:
    return [" ".join(dict.fromkeys([canvas.title, view])).strip() for canvas, view in results.columns]


def _row(results: Results, maps: Maps, limits: tuple[float, float]) -> list[np.ndarray]:
    return [canvas.picture(maps[canvas.title], limits, view) for canvas, view in results.columns]


def _above_plots(
    results: Results, profiles: Maps, others: Mapping[str, Maps], n_plots: int
) -> tuple[Figure, list[Axes]]:
    """Draw a row for the profile and for each other map, and return the empty axes of the row below."""
    limit = largest(profiles.values())
    rows = [(results.delay_label, profiles, (-limit, limit))]
    for label, maps in others.items():
        values = np.concatenate(list(maps.values()))
        rows.append((label, maps, (np.fmin.reduce(values), np.fmax.reduce(values))))
    sheets = [
        Sheet(
            [_row(results, maps, limits)],
            beside_bar(),
            [_titles(results)] * (index == 0),
            has_ends=results.has_ends and index == len(rows) - 1,
        )
        for index, (_, maps, limits) in enumerate(rows)
    ]
    width_inches = min(max(page_width_inches(sheets[0]), _PLOT_WIDTH_INCHES * n_plots), PAGE_INCHES)
    heights = [max(sheet.height_inches, 0.9) + 0.1 for sheet in sheets]
    figure, places = stacked([*heights, _PLOT_INCHES], width_inches)
    for place, sheet, height, (label, _, limits) in zip(places, sheets, heights, rows, strict=False):
        sheet.draw(axes := figure.add_subfigure(place).add_subplot())
        add_bar(axes, limits, wrapped(label, 16), height)
    # Empty columns at the sides keep one or two plots from being as wide as the page.
    side = max(width_inches / _PLOT_WIDTH_INCHES - n_plots, 0.01) / 2
    below = figure.add_subfigure(places[-1])
    columns = below.add_gridspec(1, n_plots + 2, width_ratios=[side, *[1] * n_plots, side])
    return figure, [below.add_subplot(columns[1 + index]) for index in range(n_plots)]


def _draw_match(axes: Axes, maps: Maps, profiles: Maps, test: TestResult) -> None:
    x, y = (np.concatenate(list(one.values())) for one in (maps, profiles))
    axes.scatter(x, y, 4, BLUE, alpha=min(0.7, 600 / len(x) + 0.02), linewidths=0, rasterized=True)
    axes.set_title(cite(test, MEASURES, with_estimate=True), fontsize=TITLE_SIZE)
