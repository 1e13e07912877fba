"""Each recording's measures in front of the band that its surrogates fill."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow
from hypnoflow.plot.style import FAINT, INK, QUIET, VERMILION

CONTROLS_CAPTION = "A dot is a recording. The band runs from the mean of its surrogates to their 95% limit."
_MOST_NAMES = 16


def controls_figure(controls: pd.DataFrame, labels: Mapping[str, str]) -> Figure:
    """Draw a panel for each labelled measure of controls.tsv, with the recordings side by side."""
    controls = controls.dropna(subset=["observed", "expected"])
    measures = [measure for measure in labels if measure in set(controls["measure"])]
    if not measures:
        raise UnavailableError("no recording has a control")
    figure, axes = flow(len(measures), 3, (2.4, 1.9))
    for panel, measure in zip(axes, measures, strict=True):
        rows = controls[controls["measure"] == measure]
        places, is_beyond = np.arange(len(rows)), rows["observed"] > rows["limit"]
        edges = np.arange(len(rows) + 1) - 0.5
        panel.stairs(rows["limit"], edges, baseline=rows["expected"], fill=True, color=FAINT)
        panel.hlines(rows["expected"], edges[:-1], edges[1:], QUIET, linewidth=0.8)
        panel.scatter(places, rows["observed"], 8, np.where(is_beyond, VERMILION, INK), lw=0, zorder=3)
        panel.use_sticky_edges = False
        _name_subjects(panel, rows["subject"].to_numpy())
        panel.set(ylabel=wrapped(labels[measure], 22), xlabel="Recordings, by subject")
        panel.set_title(f"{is_beyond.sum()} of {len(rows)} exceed their surrogates", fontsize=7)
    return figure


def _name_subjects(axes: Axes, subjects: np.ndarray) -> None:
    """Put each subject's name at its first recording, unless the name before it is too near."""
    places = [0]
    for place in np.flatnonzero(subjects[1:] != subjects[:-1]) + 1:
        if place - places[-1] >= len(subjects) / _MOST_NAMES:
            places.append(int(place))
    axes.set_xticks(places, subjects[places], fontsize=6, rotation=90)
