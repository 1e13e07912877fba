"""Estimation plots (Gardner and Altman): the subjects, and their mean difference on an axis of its own."""

import math
from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.citing import cite
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import grid, level_ticks, not_available, spread
from hypnoflow.plot.style import FAINT, INK, QUIET, colours_of
from hypnoflow.study.glossary import Glossary
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import find_result
from hypnoflow.study.shared_terms import SHARED

_DIFFERENCE_X = 1.75

_PANELS_IN_A_ROW = 3


def estimation_figure(
    tables: Mapping[str, pd.DataFrame],
    labels: Mapping[str, str],
    colours: Mapping[str, str],
    glossary: Glossary = SHARED,
) -> Figure:
    """Draw estimation plots, with a row for each measure in `labels` and a column for each contrast.

    A lone contrast's measures fill the rows instead.
    `tables` must hold the whole `contrasts`, `contrast_values` and `contrast_densities`.
    """
    tests = tables["contrasts"][tables["contrasts"]["measure"].isin(list(labels))]
    values = tables["contrast_values"][tables["contrast_values"]["measure"].isin(list(labels))]
    shown = values[values.groupby(["contrast", "measure"])["level"].transform("nunique") > 1]
    if shown.empty:
        raise UnavailableError(
            tests["reason"].iloc[0] if len(tests) else "there are no conditions to compare"
        )
    contrasts = list(shown["contrast"].unique())
    measures = [measure for measure in labels if measure in set(shown["measure"])]
    cells = list(product(measures, contrasts))
    n_columns = len(contrasts) if len(contrasts) > 1 else min(len(measures), _PANELS_IN_A_ROW)
    figure, axes = grid(math.ceil(len(cells) / n_columns), n_columns, (2.35, 2.25))
    for panel in axes.flat[len(cells) :]:
        panel.set_axis_off()
    for panel, (measure, contrast) in zip(axes.flat, cells, strict=False):
        test = find_result(tables["contrasts"], "contrasts", {"contrast": contrast, "measure": measure})
        points, density = (
            table[(table["contrast"] == contrast) & (table["measure"] == measure)]
            for table in (shown, tables["contrast_densities"])
        )
        if points.empty:
            not_available(panel, f"{contrast}: {test.reason}")
            continue
        _draw_panel(panel, test, points, density, colours)
        panel.set_title(f"{contrast}\n{cite(test, glossary)}", fontsize=7.5)
        panel.set_ylabel(wrapped(labels[measure]))
    return figure


def draw_subjects(axes: Axes, points: pd.DataFrame, colours: Mapping[str, str], *, joined: bool) -> list[str]:
    """Draw a dot for each `value` of `points` above its `level`, and return the levels in their order.

    With `joined`, lines link the dots of each `subject`.
    """
    levels = list(points["level"].unique())
    own = colours if set(levels) <= set(colours) else colours_of(levels)
    if joined:
        axes.plot(
            points.pivot(index="level", columns="subject", values="value").loc[levels].to_numpy(),
            color=FAINT,
            lw=0.7,
        )
    for place, level in enumerate(levels):
        values = points.loc[points["level"] == level, "value"]
        places = place + spread(len(values), 0 if joined else 0.4)
        axes.plot(places, values, "o", color=own[level], alpha=0.85, mew=0)
    return levels


def _draw_panel(
    axes: Axes, test: TestResult, points: pd.DataFrame, density: pd.DataFrame, colours: Mapping[str, str]
) -> None:
    """Draw one contrast's subjects and, on a second axis, their mean difference with its interval."""
    paired = str(test["paired"]).casefold() == "true"
    level_ticks(axes, draw_subjects(axes, points, colours, joined=paired))
    if np.isnan(test.estimate):
        return
    zero = test["mean_first"]
    for place, mean in enumerate((zero, test["mean_second"])):
        axes.hlines(mean, place, _DIFFERENCE_X + 0.65, color=QUIET, linewidth=0.5, linestyle=":")
    if len(density):
        edge = _DIFFERENCE_X + 0.55 * density["density"] / density["density"].max()
        axes.fill_betweenx(zero + density["difference"], _DIFFERENCE_X, edge, color=FAINT, linewidth=0)
    axes.vlines(_DIFFERENCE_X, zero + test.ci_low, zero + test.ci_high, color=INK, linewidth=1.5)
    axes.plot(_DIFFERENCE_X, test["mean_second"], "o", color=INK)
    axes.set_xlim(-0.4, _DIFFERENCE_X + 0.65)
    axes.tick_params(axis="x", labelrotation=0 if len(test["first"] + test["second"]) < 14 else 20)
    floating = axes.secondary_yaxis("right", functions=(lambda y: y - zero, lambda y: y + zero))
    floating.set_ylabel("Difference", color=QUIET, fontsize=7)
