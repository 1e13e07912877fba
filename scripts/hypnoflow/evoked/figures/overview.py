"""All recordings at a glance, by condition, channel, region and band."""

from collections.abc import Callable, Iterable, Mapping

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.evoked.figures.layout import PAGE_INCHES, set_title, side_by_side
from hypnoflow.evoked.figures.results import NO_POSITIONS, Results
from hypnoflow.evoked.plan.measures import MEASURES, Role
from hypnoflow.evoked.plan.result_names import SUBGROUP
from hypnoflow.plot.citing import cite, cite_p
from hypnoflow.plot.controls import controls_figure
from hypnoflow.plot.estimation import draw_subjects, estimation_figure, name_levels
from hypnoflow.plot.labels import labels_of, spaced, wrapped
from hypnoflow.plot.means import draw_means
from hypnoflow.plot.panels import flow, grid, largest
from hypnoflow.plot.style import DIVERGING, SEQUENTIAL, level_label
from hypnoflow.plot.topography import draw_topographies
from hypnoflow.study.glossary import Use


def contrasts_of(*measures: str) -> Callable[[Results], Figure]:
    """Return a function that draws the estimation plots of these measures."""
    return lambda results: estimation_figure(
        results.tables, labels_of(MEASURES, measures), results.colours, MEASURES
    )


def subgroup(results: Results) -> Figure:
    """Draw the estimation plots of the headline measures within the subgroup."""
    if (rows := results.settings.subgroup) is None:
        raise UnavailableError("no subgroup is named (evoked.subgroup)")
    if SUBGROUP in results.reasons:
        raise results.why_not(SUBGROUP)
    names = ("contrasts", "contrast_values", "contrast_densities")
    tables = {name: results.tables[f"subgroup_{name}"] for name in names}
    labels = MEASURES.labels(Use.HEADLINE)
    figure = estimation_figure(tables, labels, results.colours, MEASURES, "subgroup_contrasts")
    figure.supxlabel(f"Only the recordings with {rows.words}", fontsize=8)
    return figure


def quality(results: Results) -> Figure:
    """Draw each recording's numbers of trials and channels and its split-half r, by condition."""
    counts = [name for name in MEASURES.names(Use.QUALITY) if name in MEASURES.names(Use.FACT)]
    return _by_condition(results, results.tables["recordings"], [*counts, "split_half_r"])


def headline(results: Results) -> Figure:
    """Draw each recording's main measures, by condition."""
    return _by_condition(results, results.standard, [*MEASURES.names(Role.MAIN), "early_rms_uv"])


def off_timing(results: Results) -> Figure:
    """Draw the measures of the OFF period and the latency of the slow component, by condition."""
    if results.standard["off_share"].isna().all():
        raise results.why_not("OFF period")
    return _by_condition(results, results.standard, [*MEASURES.names(Role.OF_OFF_PERIOD), "slow_latency_s"])


def between_sessions(results: Results) -> Figure:
    """Draw the similarity of each subject's responses in two sessions, by condition."""
    pairs = results.tables["session_similarity"]
    if pairs.empty:
        raise UnavailableError("no subject has single trials in one condition in two sessions")
    return _by_condition(results, pairs, ["r"])


def channel_maps(results: Results) -> Figure:
    """Draw topographies of the channels' measures, averaged over subjects, for each condition."""
    channels = results.tables["channels"]
    channels = channels[channels["recording"].isin(results.standard["recording"])].dropna(
        subset=["x_mm", "y_mm"]
    )
    measures = [
        name for name in MEASURES.names(Role.MAPPED) if name in channels and channels[name].notna().any()
    ]
    if not measures:
        raise UnavailableError(NO_POSITIONS)
    of_subjects = channels.groupby(["condition", "channel", "subject"], sort=False)[
        ["x_mm", "y_mm", *measures]
    ].mean()
    means = of_subjects.groupby(["condition", "channel"], sort=False).mean()
    conditions = means.index.unique("condition")
    figure, axes = grid(len(measures), 1, (min(PAGE_INCHES, 0.9 + len(conditions)), 1.4))
    for (panel,), measure in zip(axes, measures, strict=True):
        limit, is_first = largest([means[measure]]), measure == measures[0]
        colouring = (DIVERGING, (-limit, limit)) if measure.endswith("_db") else (SEQUENTIAL, (0.0, limit))
        tables = (means.loc[condition] for condition in conditions)
        maps = [(own[["x_mm", "y_mm"]].to_numpy(), own[measure].to_numpy()) for own in tables]
        names = [level_label(condition) for condition in conditions if is_first]
        scale = draw_topographies(panel, [maps], *colouring, names, labelled=is_first)
        figure.colorbar(scale, ax=panel, label=wrapped(MEASURES.label(measure), 20), aspect=14, shrink=0.9)
    return figure


def degree_regions(results: Results) -> Figure:
    """Draw the mean late connectivity degree in each region and condition."""
    regions = results.tables["regions"]
    if regions.empty:
        raise UnavailableError("no channel with a degree is in a region (evoked.regions)")
    tests = results.condition_tests("regions", "degree_late")
    cited = {test["condition"]: cite(test, MEASURES, joint=", ") for test in tests if test.test}
    places = {region: place for place, region in enumerate(regions["region"].unique())}
    between = [
        (f"{test['condition']} {test['comparison'].removesuffix(f' in {region}')}", place, test)
        for region, place in places.items()
        for test in results.condition_tests("against * in *", "degree_late")
        if test["comparison"].endswith(f" in {region}")
    ]
    pairs = list(dict.fromkeys(pair for pair, *_ in between))
    heights = [2.2, 0.15 * len(pairs)][: 1 + bool(pairs)]
    figure, axes = grid(len(heights), 1, (7, (sum(heights) + 0.3) / len(heights)), height_ratios=heights)
    _draw_means(panel := axes[0, 0], regions.assign(place=regions["region"].map(spaced)), results, cited)
    panel.set_ylabel(MEASURES.label("degree_late"))
    panel.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    for (table,) in axes[1:]:
        for pair, place, test in between:
            table.text(place, pairs.index(pair), cite_p(test, MEASURES), ha="center", va="center", size=6.5)
        table.set_yticks(range(len(pairs)), pairs)
        table.set(xlim=panel.get_xlim(), ylim=(len(pairs) - 0.5, -0.5), xticks=[], frame_on=False)
        table.tick_params(length=0)
    return figure


def bands(results: Results) -> Figure:
    """Draw the mean of each measure that has frequency bands, by band and condition."""
    means = results.tables["conditions"].dropna(subset="mean")
    panels = {}
    for pattern in MEASURES.names(Role.PER_BAND, band=["{}"]):
        band_of = {pattern.format(band): spaced(band) for band in results.bands}
        if len(own := means[means["measure"].isin(list(band_of))]):
            panels[pattern] = own.assign(place=own["measure"].map(band_of))
    if not panels:
        raise results.why_not("power")
    figure, axes = flow(len(panels), 2, (3.5, 2))
    for panel, (pattern, own) in zip(axes, panels.items(), strict=True):
        _draw_means(panel, own, results)
        panel.set_ylabel(wrapped(MEASURES.label(pattern.format("by band")).replace(", by band", "")))
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2 * min(2, len(axes))
    )
    return figure


def _by_condition(results: Results, table: pd.DataFrame, columns: Iterable[str]) -> Figure:
    """Draw a panel for each of these columns, with a dot for each row of the table."""
    measures = [name for name in columns if name in table and table[name].notna().any()]
    if not measures:
        raise UnavailableError("every recording is excluded")
    colours = {level_label(level): colour for level, colour in results.colours.items()}
    figure, axes = side_by_side(len(measures), 1.9)
    for panel, measure in zip(axes, measures, strict=True):
        points = table.assign(level=table["condition"].map(level_label), value=table[measure]).dropna(
            subset="value"
        )
        name_levels(panel, draw_subjects(panel, points, colours, joined=False), 1.2)
        panel.set_ylabel(wrapped(MEASURES.label(measure), 22))
        set_title(panel, f"n = {len(points)}")
        if measure.startswith("n_") or measure.endswith("_components"):
            panel.locator_params(axis="y", integer=True, min_n_ticks=1)
    return figure


def _draw_means(
    axes: Axes, means: pd.DataFrame, results: Results, cited: Mapping[str, str] | None = None
) -> None:
    """Draw the mean ± SEM at each value of the column `place`, with the conditions side by side."""
    counts = means.groupby("condition", sort=False)["n"].max()
    tested = {condition: f"\n{test}" for condition, test in (cited or {}).items()}
    names = {level: f"{level_label(level)} (n = {n}){tested.get(level, '')}" for level, n in counts.items()}
    colours = {name: results.colours[condition] for condition, name in names.items()}
    draw_means(axes, means.assign(series=means["condition"].map(names)), colours)


def controls(results: Results) -> Figure:
    """Draw each recording's main measures against those of its surrogates."""
    if results.procedure == "paper":
        raise UnavailableError("the paper's procedure has no controls")
    labels = MEASURES.labels(Use.CONTROLLED) | results.field.sizes
    return controls_figure(results.tables["controls"], labels)
