"""The rates of waves, and their ratio, at each level of arousal."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.citing import cite_p
from hypnoflow.plot.labels import BY_NAME, wrapped
from hypnoflow.plot.panels import grid, largest, level_ticks, not_available, spread
from hypnoflow.plot.style import INK, colours_of
from hypnoflow.study.result import TestResult, is_known
from hypnoflow.waves.figures.results import Results
from hypnoflow.waves.figures.sheets import PAGE_INCHES
from hypnoflow.waves.plan.measures import MEASURES, directed_term

_MEASURES = ("ratio", "forward_per_min", "backward_per_min")
_BRACKET_STEP = 0.14  # of the highest value


def arousal(results: Results) -> Figure:
    """Draw a row for each way of telling arousal, with the ratio and the two rates at all of its levels."""
    tests, runs, means = results.tests("arousal"), results.table("recordings"), results.table("arousal_means")
    if means.empty:
        raise UnavailableError(tests[-1].reason)
    means, columns = means.astype({"level": str}), list(means["column"].unique())
    measures = [measure for measure in _MEASURES if measure in set(means["measure"])]
    figure, axes = grid(len(columns), len(measures), (PAGE_INCHES / len(_MEASURES), 2.3))
    for panels, column in zip(axes, columns, strict=True):
        of_column = means[means["column"] == column]
        colours = colours_of(of_column["level"])
        top_rate = largest(runs[measure] for measure in _MEASURES[1:])
        for panel, measure in zip(panels, measures, strict=True):
            own = [test for test in tests if (test["column"], test["measure"]) == (column, measure)]
            if (bars := of_column[of_column["measure"] == measure]).empty:
                not_available(panel, own[0].reason)
                continue
            top = _draw_bars(panel, bars, colours)
            if measure in runs:
                top = max(top, top_rate)
                for place, level in enumerate(bars["level"]):
                    rates = runs.loc[runs[column].map(str) == level, measure]
                    panel.plot(place + spread(len(rates), 0.5), rates, "o", color=INK, ms=2, mew=0, alpha=0.6)
            _draw_brackets(panel, own, list(bars["level"]), top)
            panel.set_xlabel(
                "Drowsiness, in thirds of the runs" if column == "third" else BY_NAME.label(column)
            )
            panel.set_ylabel(wrapped(directed_term(measure, results.has_reference).label))
    return figure


def _draw_bars(axes: Axes, bars: pd.DataFrame, colours: dict[str, str]) -> float:
    """Draw each level's value and error, and return the highest end. A ratio over 0 has no bar."""
    values, errors = (bars[name].where(np.isfinite(bars[name])) for name in ("value", "sem"))
    own = [colours[level] for level in bars["level"]]
    axes.bar(range(len(bars)), values, 0.65, yerr=errors, color=own, alpha=0.75, ecolor=INK, capsize=3)
    level_ticks(axes, list(bars["level"]))
    return largest([values + errors.fillna(0)])


def _draw_brackets(axes: Axes, tests: list[TestResult], levels: list[str], top: float) -> None:
    """Join each tested pair of levels by a line with its p, the nearest pairs lowest."""
    spans = [
        (sorted(levels.index(str(test[place])) for place in ("first", "second")), test)
        for test in tests
        if is_known(test.p_own)
    ]
    for step, ((left, right), test) in enumerate(sorted(spans, key=lambda one: (np.ptp(one[0]), one[0]))):
        height, tick = top * (1.07 + _BRACKET_STEP * step), 0.025 * top
        axes.plot(
            [left, left, right, right], height - tick * np.array([1, 0, 0, 1]), color=INK, linewidth=0.6
        )
        # Centred above a line at the side, a long text would leave the panel.
        share = (left + right) / 2 / (len(levels) - 1)
        words = cite_p(test, MEASURES)
        x, side = ((left + right) / 2, "center")
        if len(words) > 20 and share != 0.5:
            x, side = (-0.4, "left") if share < 0.5 else (len(levels) - 0.6, "right")
        axes.text(x, height + tick / 2, words, ha=side, va="bottom", fontsize=6, in_layout=False)
    axes.set_ylim(0, top * (1.07 + _BRACKET_STEP * len(spans)))
