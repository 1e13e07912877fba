"""Estimation plots: the subjects at each level, and the mean differences on an axis of their own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.citing import cite
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow, grid, spread
from hypnoflow.plot.style import FAINT, INK, QUIET, colours_of
from hypnoflow.study.glossary import Glossary
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import find_result
from hypnoflow.study.shared_terms import SHARED

_DIFFERENCE_X = 1.75
_PANELS_IN_A_ROW = 3
_INCHES_PER_LETTER = 0.06


@dataclass
class _Place:
    """A level on the axis, which the contrasts share that give its subjects the same values."""

    level: str
    values: pd.Series
    contrasts: list[str] = field(default_factory=list)


def estimation_figure(
    tables: Mapping[str, pd.DataFrame],
    labels: Mapping[str, str],
    colours: Mapping[str, str],
    glossary: Glossary = SHARED,
    table: str = "contrasts",
) -> Figure:
    """Draw a row for each measure in `labels`: all levels on one axis, and all differences on another.

    A lone contrast has one small panel for each measure instead, after Gardner and Altman.
    `tables` must hold the whole `contrasts`, `contrast_values` and `contrast_densities`. `table` is the name
    under which the first is saved.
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
    if is_lone := len(contrasts) == 1:
        figure, panels = flow(len(measures), _PANELS_IN_A_ROW, (2.35, 2.0))
    else:
        height_inches = max(1.3, 0.55 + 0.18 * len(contrasts))
        figure, rows = grid(len(measures), 2, (3.55, height_inches), width_ratios=[1.4, 1])
        panels = list(rows[:, 0])
    for row, (panel, measure) in enumerate(zip(panels, measures, strict=True)):
        points, densities = (one[one["measure"] == measure] for one in (shown, tables["contrast_densities"]))
        found = [
            find_result(tables["contrasts"], table, {"contrast": name, "measure": measure})
            for name in points["contrast"].unique()
        ]
        names = _draw_levels(panel, found, points, colours)
        panel.set_ylabel(wrapped(labels[measure], 20))
        panel.locator_params(axis="y", nbins=5)
        if is_lone:
            has_difference = not np.isnan(found[0].estimate)
            name_levels(panel, names, 0.7 if has_difference else 1.7)
            panel.set_title(cite(found[0], glossary), fontsize=7)
            if has_difference:
                _draw_floating_difference(panel, found[0], densities)
        else:
            name_levels(panel, names, 1.7)
            _draw_differences(rows[row, 1], found, points, densities, glossary)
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


def name_levels(axes: Axes, names: Sequence[str], width_inches: float) -> None:
    """Label the places 0, 1, … of an x axis of about this width, slanted if neighbours would touch."""
    lengths = [max(map(len, name.splitlines()), default=0) for name in names]
    needed_inches = _INCHES_PER_LETTER * max((sum(pair) / 2 for pair in pairwise(lengths)), default=0)
    if needed_inches * len(names) > width_inches:
        lines = [name.replace("\n", " ") for name in names]
        axes.set_xticks(range(len(names)), lines, rotation=30, ha="right", rotation_mode="anchor")
    else:
        axes.set_xticks(range(len(names)), names)
    axes.set_xlim(-0.5, len(names) - 0.5)


def _places(points: pd.DataFrame) -> list[_Place]:
    """Give each level one place, or several if its subjects' values differ between contrasts.

    They do where contrasts use different sessions, or where two columns have a level of the same name.
    """
    places: list[_Place] = []
    for (contrast, level), rows in points.groupby(["contrast", "level"], sort=False):
        values = rows.set_index("subject")["value"]
        alike = (one for one in places if one.level == level and not (one.values - values).abs().max() > 0)
        if (place := next(alike, None)) is None:
            places.append(place := _Place(level, values))
        place.values = pd.concat([place.values, values[~values.index.isin(place.values.index)]])
        place.contrasts.append(contrast)
    order = list(points["level"].unique())
    return sorted(places, key=lambda place: order.index(place.level))


def _draw_levels(
    axes: Axes, tests: list[TestResult], points: pd.DataFrame, colours: Mapping[str, str]
) -> list[str]:
    """Draw the subjects at each place, joined between neighbours that a contrast pairs. Return the names."""
    places = _places(points)
    levels = [place.level for place in places]
    own = colours if set(levels) <= set(colours) else colours_of(levels)
    paired = {test["contrast"] for test in tests if str(test["paired"]).casefold() == "true"}
    dots = [
        pd.DataFrame({"x": x + spread(len(place.values), 0.25), "y": place.values})
        for x, place in enumerate(places)
    ]
    for (left, first), (right, second) in pairwise(zip(places, dots, strict=True)):
        if paired.intersection(left.contrasts, right.contrasts):
            ends = np.stack(first.align(second, join="inner"), axis=1)
            strokes = np.pad(ends, [(0, 0), (0, 1), (0, 0)], constant_values=np.nan)
            axes.plot(*strokes.reshape(-1, 2).T, color=FAINT, linewidth=0.6)
    for level, at in zip(levels, dots, strict=True):
        axes.plot(at["x"], at["y"], "o", color=own[level], alpha=0.85, mew=0)
    return [
        place.level if levels.count(place.level) == 1 else f"{place.level}\n({place.contrasts[0]})"
        for place in places
    ]


def _draw_differences(
    axes: Axes, tests: list[TestResult], points: pd.DataFrame, densities: pd.DataFrame, glossary: Glossary
) -> None:
    """Draw each contrast's mean difference on a line of its own, with its interval and its test."""
    names = []
    for line, test in enumerate(tests):
        n_levels = points.loc[points["contrast"] == test["contrast"], "level"].nunique()
        is_of_two = not np.isnan(test.estimate)
        compared = f"{test['second']} − {test['first']}"
        names.append(wrapped(compared if is_of_two else f"{test['contrast']}, {n_levels} levels", 28))
        if len(density := densities[densities["contrast"] == test["contrast"]]):
            edge = line - 0.6 * density["density"] / density["density"].max()
            axes.fill_between(density["difference"], line, edge, color=FAINT, linewidth=0)
        *found, how = cite(test, glossary).splitlines()
        words = "; ".join(found) + ("\n" if len(found) > 1 else ", " * len(found)) + how
        axes.text(1.04, line, words, transform=axes.get_yaxis_transform(), va="center", fontsize=6)
    lines, (estimates, lows, highs) = (
        range(len(tests)),
        np.transpose([(test.estimate, test.ci_low, test.ci_high) for test in tests]),
    )
    axes.axvline(0, color=QUIET, linewidth=0.5, linestyle=":")
    axes.hlines(lines, lows, highs, color=INK, linewidth=1.2)
    axes.plot(estimates, lines, "o", color=INK, markersize=3)
    axes.set_yticks(lines, names, fontsize=6.5)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.locator_params(axis="x", nbins=3)
    axes.set(ylim=(len(tests) - 0.5, -0.8), xlabel=_difference_label(tests[0]))


def _draw_floating_difference(axes: Axes, test: TestResult, density: pd.DataFrame) -> None:
    """Draw the mean difference with its interval beside the subjects, on a second axis."""
    zero = test["mean_first"]
    means = [zero, test["mean_second"]]
    axes.hlines(means, [0, 1], _DIFFERENCE_X + 0.65, color=QUIET, linewidth=0.5, linestyle=":")
    if len(density):
        edge = _DIFFERENCE_X + 0.55 * density["density"] / density["density"].max()
        axes.fill_betweenx(zero + density["difference"], _DIFFERENCE_X, edge, color=FAINT, linewidth=0)
    axes.vlines(_DIFFERENCE_X, zero + test.ci_low, zero + test.ci_high, color=INK, linewidth=1.5)
    axes.plot(_DIFFERENCE_X, test["mean_second"], "o", color=INK)
    axes.set_xlim(-0.4, _DIFFERENCE_X + 0.65)
    floating = axes.secondary_yaxis("right", functions=(lambda y: y - zero, lambda y: y + zero))
    floating.set_ylabel(_difference_label(test), color=QUIET, fontsize=7)


def _difference_label(test: TestResult) -> str:
    return f"Difference ({test.estimate_unit})" if test.estimate_unit else "Difference"
