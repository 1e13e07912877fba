"""The measures of depth over the head: on maps if the channels have places, or else along their list."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.citing import cite_p
from hypnoflow.plot.labels import spaced, wrapped
from hypnoflow.plot.panels import flow, grid, largest, name_ticks
from hypnoflow.plot.style import DIVERGING, FAINT, INK, SEQUENTIAL, colours_of, level_label
from hypnoflow.plot.topography import draw_head, draw_topography
from hypnoflow.states.figures.axes import PAGE_INCHES, in_lines, measure_panels
from hypnoflow.states.figures.results import Results
from hypnoflow.states.measures.record import ELECTRODES_FILE
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.states.plan.window_columns import power_column, relative_column, wpli_column
from hypnoflow.study.claims import ALPHA

_MOST_ROWS, _MOST_MEASURES, _FEWEST_PLACED = 6, 8, 3


class _Row(NamedTuple):
    """A condition or a contrast. Its tables are channels × measures."""

    name: str
    values: pd.DataFrame
    bars: tuple[pd.DataFrame, pd.DataFrame]
    is_significant: pd.DataFrame | None = None


def by_condition(results: Results) -> Figure:
    """Draw the mean over subjects in each condition."""
    levels = list(results.by_level("channel_means").items())[:_MOST_ROWS]
    rows = []
    for name, own in levels:
        mean, sem = _wide(own, "mean"), _wide(own, "sem")
        rows.append(_Row(level_label(name), mean, (mean - sem, mean + sem)))
    return _draw(results, rows, _shown_measures(results, rows))


def by_contrast(results: Results) -> Figure:
    """Draw each contrast of two levels, and mark the channels at which it is significant."""
    table = results.table("channel_tests").dropna(subset="estimate").query("kind == 'channel'")
    if table.empty:
        raise UnavailableError("no contrast of two levels has a difference by channel")
    contrasts = dict(list(table.groupby("contrast", sort=False))[:_MOST_ROWS])
    rows = [
        _Row(
            f"{name}: {own['second'].iloc[0]} minus {own['first'].iloc[0]}",
            _wide(own, "estimate"),
            (_wide(own, "ci_low"), _wide(own, "ci_high")),
            _wide(own, "p") < ALPHA,
        )
        for name, own in contrasts.items()
    ]
    measures, notes = _shown_measures(results, rows), {}
    for row, (name, own) in zip(rows, contrasts.items(), strict=True):
        tested = own[own["measure"].isin(measures)].dropna(subset="p")
        for clearest in tested.sort_values("p", kind="stable").drop_duplicates("measure").itertuples():
            cells = {"contrast": name, "measure": clearest.measure, "channel": clearest.channel}
            cited = cite_p(results.test("channel_tests", **cells), MEASURES, joint="\n")
            notes[row.name, clearest.measure] = f"{clearest.channel}: {cited}"
    return _draw(results, rows, measures, notes)


def by_region(results: Results) -> Figure:
    """Draw each measure in each condition, with a line for each region."""
    levels = {name: own[own["kind"] == "region"] for name, own in results.by_level("channel_means").items()}
    table = pd.concat(levels, names=["level"]).reset_index("level").dropna(subset="mean")
    if table.empty:
        raise UnavailableError("states.regions gives no region")
    measures = [name for name in results.depth_labels if name in set(table["measure"])]
    labels = [results.depth_labels[measure] for measure in measures]
    figure, axes = measure_panels(labels, list(map(level_label, levels)))
    for panel, measure in zip(axes, measures, strict=True):
        for region, colour in colours_of(table["channel"]).items():
            own = table[(table["measure"] == measure) & (table["channel"] == region)]
            own = own.set_index("level").reindex(list(levels))
            panel.errorbar(
                range(len(own)), own["mean"], own["sem"], fmt="o-", color=colour, label=spaced(region)
            )
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure


def _wide(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    rows = rows[rows["kind"] == "channel"]
    wide = rows.pivot(index="channel", columns="measure", values=column)
    return wide.loc[rows["channel"].unique()].astype(float)


def _shown_measures(results: Results, rows: list[_Row]) -> list[str]:
    """Choose the bands' power, or their relative power if there are no volts, and then a few others."""
    known = {name for row in rows for name in row.values.dropna(axis=1, how="all")}
    column = power_column if known & set(map(power_column, results.bands)) else relative_column
    wanted = [*map(column, results.bands), "sef95_hz", "lempel_ziv", wpli_column("alpha"), "aperiodic_slope"]
    return [name for name in wanted if name in known][:_MOST_MEASURES]


def _draw(
    results: Results, rows: list[_Row], measures: list[str], notes: dict[tuple[str, str], str] | None = None
) -> Figure:
    levels = [_wide(own, "mean").index for own in results.by_level("channel_means").values()]
    channels = list(dict.fromkeys(name for own in sorted(levels, key=len, reverse=True) for name in own))
    if len(channels) < 2 or not measures:
        raise UnavailableError("it needs several channels")
    places, rim_mm = pd.DataFrame(), 0.0
    if (file := results.maps / ELECTRODES_FILE).exists():
        with np.load(file) as saved:
            places = pd.DataFrame(saved["positions_mm"], saved["channels"]).reindex(channels).dropna()
            rim_mm = float(saved["rim_mm"])
    if len(places) < max(_FEWEST_PLACED, len(channels) / 2):
        return _draw_profiles(results, rows, measures, channels, notes or {})
    return _draw_maps(results, rows, measures, places, rim_mm, notes or {})


def _draw_maps(
    results: Results,
    rows: list[_Row],
    measures: list[str],
    places: pd.DataFrame,
    rim_mm: float,
    notes: dict[tuple[str, str], str],
) -> Figure:
    """Draw a column of maps for each measure, on one scale."""
    side = min(PAGE_INCHES / len(measures), 1.35)
    figure, axes = grid(len(rows), len(measures), (side, side + 0.55 * bool(notes) + 0.6 / len(rows)))
    positions_mm = places.to_numpy()
    for column, measure in zip(axes.T, measures, strict=True):
        values = np.array([row.values.reindex(places.index, columns=[measure])[measure] for row in rows])
        known, limit = values[np.isfinite(values)], largest([values])
        scale = DIVERGING, (-limit, limit)
        if rows[0].is_significant is None and known.size:
            scale = SEQUENTIAL, (known.min(), known.max())
        for panel, row, own in zip(column, rows, values, strict=True):
            colours = draw_topography(panel, positions_mm, own, *scale)
            draw_head(panel, np.vstack([positions_mm, (0, rim_mm)]))
            if row.is_significant is not None and measure in row.is_significant:
                is_marked = row.is_significant[measure].reindex(places.index, fill_value=False).to_numpy()
                panel.plot(*positions_mm[is_marked].T, "o", color=INK, mec="white", mew=0.9, markersize=4.5)
            panel.set_xlabel(in_lines(notes.get((row.name, measure), ""), 14), fontsize=6, labelpad=0)
        column[0].set_title(wrapped(results.depth_labels[measure], 12), fontsize=7)
        bar = figure.colorbar(colours, ax=column, location="bottom", shrink=0.75, aspect=10, pad=0.02)
        ends = np.linspace(*scale[1], 2)
        digits = max(0, 1 - int(np.floor(np.log10(np.ptp(ends) or 1))))
        bar.set_ticks(list(ends), labels=[f"{end:.{digits}f}".replace("-", "−") for end in ends], fontsize=6)
    for panel, row in zip(axes[:, 0], rows, strict=True):
        panel.set_ylabel(wrapped(row.name, 16), fontsize=7)
    return figure


def _draw_profiles(
    results: Results,
    rows: list[_Row],
    measures: list[str],
    channels: list[str],
    notes: dict[tuple[str, str], str],
) -> Figure:
    """Draw a panel for each measure, with a line over the channels for each row."""
    n_columns, width = (2, PAGE_INCHES / 2) if len(channels) > 8 or notes else (4, PAGE_INCHES / 4)
    figure, axes = flow(len(measures), n_columns, (width, 1.5 + 0.25 * len(rows) * bool(notes)))
    for panel, measure in zip(axes, measures, strict=True):
        noted = {}
        for row, colour in zip(rows, colours_of(row.name for row in rows).values(), strict=True):
            values = row.values.reindex(channels, columns=[measure])[measure].to_numpy()
            (line,) = panel.plot(values, ".-", color=colour, linewidth=0.6, label=row.name)
            low, high = (end.reindex(channels, columns=[measure])[measure] for end in row.bars)
            panel.vlines(range(len(channels)), low, high, color=colour, linewidth=0.6)
            if note := notes.get((row.name, measure)):
                noted[line] = note
            if row.is_significant is not None and measure in row.is_significant:
                is_marked = row.is_significant[measure].reindex(channels, fill_value=False).to_numpy()
                panel.plot(np.flatnonzero(is_marked), values[is_marked], "o", color=INK)
        if noted:
            panel.axhline(0, color=FAINT, linewidth=0.6, zorder=0)
            panel.legend(noted, noted.values(), loc="lower left", bbox_to_anchor=(0, 1), fontsize=6)
        name_ticks(panel, channels, "x", 32)
        panel.set_ylabel(wrapped(results.depth_labels[measure], 20))
        panel.locator_params(axis="y", nbins=4)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
