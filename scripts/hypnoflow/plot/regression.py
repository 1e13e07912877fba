"""Scatter plots with the lines that `group.regressions` fitted to them."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.citing import cite_p
from hypnoflow.plot.labels import BY_NAME, wrapped
from hypnoflow.plot.panels import flow
from hypnoflow.plot.style import INK, level_label
from hypnoflow.study.result import Source, TestResult
from hypnoflow.study.shared_terms import SHARED

_PANEL_KEY = ["regression", "measure", "predictor"]
_ACROSS_CONDITIONS = {"pooled": "over all points", "within": "within subjects"}
_LINE_POINTS = 7.5


def regression_figure(
    fits: pd.DataFrame,
    points: pd.DataFrame,
    labels: Mapping[str, str],
    colours: Mapping[str, str],
    if_none: str,
    notes: Callable[[str], Iterable[str]] | None = None,
) -> Figure:
    """Draw a panel for each measure and predictor of `fits`, with a line for each group.

    `notes` gives further lines of text for the panel of a measure. If there is nothing to draw, raise
    UnavailableError with the first fit's reason, or with `if_none` if there are no fits.
    """
    shown = points.merge(fits[[*_PANEL_KEY, "group"]])
    if not (shown.groupby([*_PANEL_KEY, "group"]).size() > 1).any():
        raise UnavailableError(fits["reason"].iloc[0] if len(fits) else if_none)
    panels = shown.groupby(_PANEL_KEY, sort=False)
    noted = {measure: list(notes(measure)) if notes else [] for measure in shown["measure"].unique()}
    n_lines = pd.concat([shown["group"], shown["condition"].dropna()]).nunique() + max(
        map(len, noted.values())
    )
    n_columns = 2 if len(panels) in (1, 2, 4) else 3
    figure, axes = flow(len(panels), n_columns, (2.4 if n_columns == 3 else 3.1, 1.75 + 0.11 * n_lines))
    for panel, ((_, measure, predictor), own) in zip(axes, panels, strict=True):
        keys = own[[*_PANEL_KEY, "group"]].drop_duplicates()
        draw_fits(panel, fits.reset_index().merge(keys).set_index("index"), own, colours, noted[measure])
        across, up = (labels.get(column) or BY_NAME.label(column) for column in (predictor, measure))
        panel.set(xlabel=wrapped(across, 28 if n_columns == 3 else 40), ylabel=wrapped(up, 24))
    return figure


def draw_fits(
    axes: Axes,
    fits: pd.DataFrame,
    points: pd.DataFrame,
    colours: Mapping[str, str],
    notes: Sequence[str] = (),
) -> None:
    """Draw points and their fitted lines on one panel, with R², the test and any `notes` above it.

    `fits` are rows of regressions.tsv, with the index that they have there. Points take their group's colour
    or, in a group that spans conditions, their condition's. A column `fill` gives their insides another.
    """
    levels = points["group"].where(points["group"].isin(list(colours)), points["condition"])
    key = []
    for level, own in points.groupby(levels, sort=False):
        colour = colours.get(level, INK)
        if (own["sem"] > 0).any():
            axes.vlines(own["x"], own["y"] - own["sem"], own["y"] + own["sem"], colour, linewidth=0.7)
        if "fill" in own:
            axes.scatter(own["x"], own["y"], 16, list(own["fill"]), edgecolors=colour, linewidths=0.6)
        else:
            axes.plot(own["x"], own["y"], "o", color=colour, mew=0)
        if level not in set(fits["group"]):
            key.append((f"● {level_label(level)}", colour))
    n_across = 0
    for place, row in fits.iterrows():
        fit, group = TestResult.of(row.to_dict(), Source("regressions", place + 1)), row["group"]
        x = points.loc[points["group"] == group, "x"]
        ends, colour = np.array([x.min(), x.max()]), colours.get(group, INK)
        n_across += group not in colours
        dashes, mark = ("--", "- -") if n_across > 1 else ("-", "—")
        axes.plot(ends, row["intercept"] + fit.estimate * ends, dashes, color=colour)
        name = level_label(group) if group in colours else _ACROSS_CONDITIONS.get(group, level_label(group))
        result = "no fit" if np.isnan(row["r2"]) else f"R² = {row['r2']:.2f}, {cite_p(fit, SHARED)}"
        key.append((f"{mark} {name}: {result}", colour))
    axes.locator_params(nbins=5)
    # Coloured lines of text are drawn several times as fast as a legend.
    for line, (text, colour) in enumerate(reversed([*key, *((note, INK) for note in notes)])):
        above = (0, 3 + _LINE_POINTS * line)
        axes.annotate(text, (0, 1), above, "axes fraction", "offset points", color=colour, fontsize=6)
