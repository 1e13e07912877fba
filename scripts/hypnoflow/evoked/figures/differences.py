"""The differences between mean responses, and where they are significant."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

from hypnoflow.evoked.figures.layout import columns
from hypnoflow.evoked.figures.results import Results
from hypnoflow.evoked.figures.traces import draw_image, draw_lines, time_axis
from hypnoflow.evoked.plan.measures import MEASURES
from hypnoflow.evoked.plan.result_names import RESPONSE_TEST
from hypnoflow.plot.citing import cite
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import largest, name_ticks
from hypnoflow.plot.style import DIVERGING, INK
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.prose import number
from hypnoflow.study.result import TestResult

_MOST_CONTRASTS = 6
_PALE = 0.35
_LABELS = {"estimate": "Difference (µV)", "statistic": "F"}


def over_channels_and_time(results: Results) -> Figure:
    """Draw a row for each contrast: every channel's difference as a line, and all of them as an image."""
    samples = results.tables["response_differences"]
    if samples.empty:
        raise results.why_not(RESPONSE_TEST)
    contrasts = list(samples.groupby("contrast", sort=False))[:_MOST_CONTRASTS]
    tests = [test for test in results.tests("response_tests") if not np.isnan(test.p)]
    clearest = [
        min(
            (test for test in tests if test["contrast"] == name), key=lambda one: (one.p, -abs(one.statistic))
        )
        for name, _ in contrasts
    ]
    # Two levels give a difference, and more give an F. The rows of each kind share their scales.
    kinds = ["statistic" if np.isnan(test.estimate) else "estimate" for test in clearest]
    figure, axes = columns(len(contrasts), 2, 1.45 + 0.5 / len(contrasts), sharex=True)
    for column in dict.fromkeys(kinds):
        rows = [row for row, kind in enumerate(kinds) if kind == column]
        limit = largest(contrasts[row][1][column] for row in rows)
        for row in rows:
            lines, image = axes[row]
            scale = _draw_contrast(lines, image, contrasts[row][1], clearest[row], column, limit)
        figure.colorbar(scale, ax=axes[rows, 1], label=_LABELS[column], pad=0.01, shrink=len(rows) ** -0.7)
    for panel in axes[:-1].flat:
        panel.set_xlabel("")
    return figure


def _draw_contrast(
    lines: Axes, image: Axes, samples: pd.DataFrame, clearest: TestResult, column: str, limit: float
) -> ScalarMappable:
    has_two_levels = column == "estimate"
    colour_map, limits = (DIVERGING, (-limit, limit)) if has_two_levels else ("Reds", (0.0, limit))
    wide = samples.pivot(index="channel", columns="time_s", values=[column, "p"])
    wide = wide.loc[samples["channel"].unique()]
    times_s, values = wide[column].columns.to_numpy(dtype=float), wide[column].to_numpy(dtype=float)
    is_significant = wide["p"].to_numpy(dtype=float) < ALPHA

    draw_lines(lines, times_s, values)
    rows, moments = np.nonzero(is_significant)
    lines.plot(times_s[moments], values[rows, moments], ".", color=INK, markersize=1.2, mew=0.5)
    name = clearest["contrast"]
    compared = f"{clearest['second']} minus {clearest['first']}" if has_two_levels else f"{name}: all levels"
    lines.set_title(wrapped(compared, 44), fontsize=7.5)
    lines.set(ylabel=_LABELS[column], ylim=1.05 * np.array(limits))
    time_axis(lines, times_s)

    drawn = draw_image(image, times_s, np.arange(len(values)), values, colour_map, limits)
    drawn.set_alpha(np.where(is_significant, 1, _PALE))
    name_ticks(image, list(wide.index), "y", most=8)
    image.invert_yaxis()
    where = f"Clearest at {clearest['channel']}, {number(clearest['time_s'])} s: {cite(clearest, MEASURES)}"
    image.set_title("\n".join(filter(None, [where, wrapped(clearest.reason, 55)])), fontsize=6)
    return ScalarMappable(drawn.norm, colour_map)
