"""Measures that each condition tests against its own baseline: the late rise, and the whisker."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.evoked.figures.layout import PAGE_INCHES, set_title
from hypnoflow.evoked.figures.results import Example, Results
from hypnoflow.evoked.figures.traces import draw_lines, time_axis
from hypnoflow.evoked.plan.measures import MEASURES
from hypnoflow.evoked.plan.result_names import AFTER_TRAINS
from hypnoflow.plot.citing import cite_p
from hypnoflow.plot.estimation import name_levels
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow, spread
from hypnoflow.plot.style import FAINT, QUIET, level_label
from hypnoflow.study.result import TestResult

_MOST_TRACES = 6
_APART = 0.18


@dataclass(frozen=True)
class _Group:
    """The subjects of one condition, with their test."""

    name: str
    colour: str
    means: pd.DataFrame
    test: TestResult


def late_rise_lag(results: Results) -> Figure:
    """Draw how long after the end of phase locking fast power rises, with each condition's test against 0."""
    measure = "late_hf_lag_s"
    if not (groups := _groups(results, results.standard, "baseline", [measure])):
        raise results.why_not("late HF rise")
    figure, (panel,) = flow(1, panel_inches=(min(PAGE_INCHES, 0.8 + 0.7 * len(groups)), 2.2))
    _draw_groups(panel, groups)
    panel.set_ylabel(wrapped(MEASURES.label(measure)))
    return figure


def whisker_traces(results: Results) -> Figure:
    """Draw the whisker's single trials after pulses and trains, over every subject's RMS and power."""
    examples = results.examples("whisker_deg", "whisker control")[:_MOST_TRACES]
    if len(trains := results.trains.dropna(subset="whisker_rms_deg")):
        examples.append(results.example(results.rows_of_example_subject(trains).iloc[0], "trains"))
    figure = Figure(figsize=(PAGE_INCHES, 4.1), layout="constrained")
    rows = figure.add_gridspec(2, 1, height_ratios=[1, 1.15])
    above, below = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    (traces,) = above.subplots(1, len(examples), sharey=True, squeeze=False)
    for panel, example in zip(traces, examples, strict=True):
        _draw_trials(panel, example)
    traces[0].set_ylabel("Whisker angle (°)")
    measured = (["whisker_rms_deg", "whisker_baseline_rms_deg"], ["whisker_power_db"])
    labels = ("Whisker RMS, before\nand after (°)", MEASURES.label("whisker_power_db"))
    for panel, measures, label in zip(below.subplots(1, 2), measured, labels, strict=True):
        of_pulses = _groups(results, results.standard, "baseline", measures)
        _draw_groups(panel, of_pulses + _groups(results, trains, AFTER_TRAINS, measures, ",\ntrains"))
        panel.set_ylabel(label)
    return figure


def _draw_trials(axes: Axes, example: Example) -> None:
    times_s, angles_deg = example.shown("whisker_deg")
    draw_lines(axes, times_s, angles_deg, 0.3)
    axes.plot(times_s, angles_deg.mean(axis=0), color=example.colour)
    set_title(axes, example.title, f"{len(angles_deg)} trials")
    time_axis(axes, times_s)


def _groups(
    results: Results, table: pd.DataFrame, comparison: str, measures: list[str], detail: str = ""
) -> list[_Group]:
    """Return each condition that has the first measure. A second measure is its value before the stimulus."""
    groups = []
    for test in results.condition_tests(comparison, measures[0]):
        condition = test["condition"]
        rows = table[table["condition"] == condition].dropna(subset=measures)
        if len(rows):
            means = rows.groupby("subject")[measures].mean()
            groups.append(_Group(level_label(condition) + detail, results.colours[condition], means, test))
    return groups


def _draw_groups(axes: Axes, groups: list[_Group]) -> None:
    for place, group in enumerate(groups):
        after, *earlier = group.means.to_numpy().T
        x = place + spread(len(after), 0.15 if earlier else 0.3)
        for before in earlier:
            axes.plot([x - _APART, x + _APART], np.array([before, after]), color=FAINT, linewidth=0.6)
            axes.plot(x - _APART, before, "o", color=group.colour, mfc="white", mew=0.7)
        axes.plot(x + _APART * len(earlier), after, "o", color=group.colour, alpha=0.85, mew=0)
        tested = f"{cite_p(group.test, MEASURES)}\nn = {len(after)}"
        axes.text(place, 1.02, tested, transform=axes.get_xaxis_transform(), ha="center", fontsize=6)
    axes.axhline(0, color=QUIET, linewidth=0.5, linestyle=":")
    name_levels(axes, [group.name for group in groups], 2.9)
