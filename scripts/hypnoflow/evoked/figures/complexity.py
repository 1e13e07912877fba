"""PCIst: its components, and its course over time."""

import numpy as np
from matplotlib.figure import Figure

from hypnoflow.evoked.figures.layout import label_once, set_title, side_by_side
from hypnoflow.evoked.figures.results import Results
from hypnoflow.evoked.figures.traces import time_axis
from hypnoflow.evoked.plan.measures import MEASURES
from hypnoflow.plot.panels import grid, largest, not_available, shaded_line
from hypnoflow.plot.style import INK, level_label
from hypnoflow.study.claims import ALPHA


def components(results: Results) -> Figure:
    """Draw the components behind each example's PCIst, labelled with their state transitions."""
    examples = results.examples("components_uv", "PCIst")
    most = max(len(one.arrays["components_uv"]) for one in examples)
    figure, axes = side_by_side(len(examples), 1.2 + 0.2 * most)
    for panel, example in zip(axes, examples, strict=True):
        times_s, traces_uv = example.shown("components_uv")
        set_title(panel, example.title, f"PCIst {example.row['pcist']:.1f}")
        if not len(traces_uv):
            not_available(panel, "no component exceeds evoked.pcist.min_snr")
            continue
        for index, trace_uv in enumerate(traces_uv):
            panel.plot(
                times_s, index + 0.55 * trace_uv / largest([trace_uv]), color=example.colour, linewidth=0.8
            )
        scores = example.arrays["component_transitions"]
        panel.set_yticks(range(len(scores)), [f"{score:.1f}" for score in scores])
        panel.set(ylim=(most - 0.3, -0.7), ylabel="State transitions")
        time_axis(panel, times_s)
    label_once(axes)
    return figure


def over_time(results: Results) -> Figure:
    """Draw PCIst in sliding windows for each condition, with bars where a contrast is significant."""
    means, tests = results.tables["pcist_time_means"], results.tables["pcist_time_tests"]
    if means.empty:
        raise results.why_not("PCIst over time")
    tested = tests[tests["smallest_p"] < ALPHA].groupby("contrast", sort=False)
    heights = [2.6, 0.2 + 0.18 * len(tested)][: 1 + bool(len(tested))]
    figure, axes = grid(
        len(heights), 1, (6, sum(heights) / len(heights) + 0.2), sharex=True, height_ratios=heights
    )
    courses, bars = axes[0, 0], axes[-1, 0]
    for condition, rows in means.groupby("condition", sort=False):
        label = f"{level_label(condition)} (n = {rows['n'].max()})"
        shaded_line(courses, rows["start_s"], rows["mean"], rows["sem"], results.colours[condition], label)
    courses.set_ylabel(MEASURES.label("pcist"))
    courses.legend()
    bars.set_xlabel("Start of the window (s)")
    if len(tested):
        step_s = np.diff(np.unique(tests["start_s"])).min(initial=0.1)
        for place, (_, rows) in enumerate(tested):
            starts_s = rows.loc[rows["p"] < ALPHA, "start_s"] - step_s / 2
            colour = results.colours.get(rows["second"].iloc[0], INK)
            bars.broken_barh([(start_s, step_s) for start_s in starts_s], (place - 0.25, 0.5), color=colour)
        names = [f"{rows['second'].iloc[0]} against {rows['first'].iloc[0]}" for _, rows in tested]
        bars.set_yticks(range(len(tested)), names)
        bars.set(ylim=(len(tested) - 0.4, -0.6))
        bars.set_title(f"Significant at the {ALPHA:.0%} level, uncorrected", fontsize=7)
    return figure
