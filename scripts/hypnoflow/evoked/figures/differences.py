"""The differences between mean responses, and where they are significant."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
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


def over_channels_and_time(results: Results) -> Figure:
    """Draw a row for each contrast: every channel's difference as a line, and all of them as an image."""
    samples = results.tables["response_differences"]
    if samples.empty:
        raise results.why_not(RESPONSE_TEST)
    contrasts = list(samples.groupby("contrast", sort=False))[:_MOST_CONTRASTS]
    tests = [test for test in results.tests("response_tests") if not np.isnan(test.p)]
    figure, axes = columns(len(contrasts), 2, 1.5 + 0.5 / len(contrasts), sharex=True)
    for (lines, image), (name, own) in zip(axes, contrasts, strict=True):
        of_contrast = (test for test in tests if test["contrast"] == name)
        _draw_contrast(lines, image, own, min(of_contrast, key=lambda test: (test.p, -abs(test.statistic))))
    for panel in axes[:-1].flat:
        panel.set_xlabel("")
    return figure


def _draw_contrast(lines: Axes, image: Axes, samples: pd.DataFrame, clearest: TestResult) -> None:
    has_two_levels = not np.isnan(clearest.estimate)
    column, label = ("estimate", "Difference (µV)") if has_two_levels else ("statistic", "F")
    wide = samples.pivot(index="channel", columns="time_s").loc[samples["channel"].unique()]
    times_s, values = wide[column].columns.to_numpy(dtype=float), wide[column].to_numpy(dtype=float)
    is_significant = wide["p"].to_numpy(dtype=float) < ALPHA

    draw_lines(lines, times_s, values)
    rows, moments = np.nonzero(is_significant)
    lines.plot(times_s[moments], values[rows, moments], ".", color=INK, markersize=1.2, mew=0.5)
    compared = f"{clearest['second']} minus {clearest['first']}" if has_two_levels else "all levels"
    lines.set_title(wrapped(f"{clearest['contrast']}: {compared}", 50), fontsize=7)
    lines.set_ylabel(label)
    time_axis(lines, times_s)

    limit = largest([values])
    colouring = (DIVERGING, (-limit, limit)) if has_two_levels else ("Reds", (0.0, limit))
    scale = draw_image(image, times_s, np.arange(len(values)), values, *colouring)
    image.figure.colorbar(scale, ax=image, label=label, pad=0.01)
    scale.set_alpha(np.where(is_significant, 1, _PALE))
    name_ticks(image, list(wide.index), "y", most=8)
    image.invert_yaxis()
    where = f"Clearest at {clearest['channel']}, {number(clearest['time_s'])} s"
    image.set_title(
        "\n".join(filter(None, [where, cite(clearest, MEASURES, joint=", "), clearest.reason])), fontsize=6
    )
