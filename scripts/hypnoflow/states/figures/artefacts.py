"""What was left out of each recording, by condition and cause."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.text import MISSING
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import grid
from hypnoflow.plot.style import ARTEFACT_COLOURS, FAINT, INDIGO, QUIET, SKY
from hypnoflow.states.figures.axes import PAGE_INCHES
from hypnoflow.states.figures.results import Results
from hypnoflow.states.plan.window_columns import EVENT_CONDITION

_OTHER = "other bad span"
_COLOURS = {f"bad_{rule}": colour for rule, colour in ARTEFACT_COLOURS.items()}
_COLOURS |= {_OTHER: INDIGO, "dropout": QUIET, "clipped": SKY, "none": FAINT}
_MOST_NAMED, _MOST_CONDITIONS = 40, 8


def lost_windows(results: Results) -> Figure:
    table = results.table("artefacts")
    if (table["cause"] == "none").all():
        raise UnavailableError("no window has an artefact")
    causes = table["cause"].replace("bad_dropout", "dropout")
    table["cause"] = causes.where(causes.isin(_COLOURS), _OTHER)
    recordings = list(table["recording"].unique())
    conditions = sorted(table[EVENT_CONDITION].unique(), key=lambda name: name == MISSING)[:_MOST_CONDITIONS]
    height, edges = 1.2 + 0.16 * min(len(recordings), _MOST_NAMED), np.arange(len(recordings) + 1) - 0.5
    figure, axes = grid(
        1,
        len(conditions),
        (min(1.6 + 3 / len(conditions), PAGE_INCHES / len(conditions)), height),
        sharey=True,
    )
    for panel, condition in zip(axes[0], conditions, strict=True):
        own, filled = table[table[EVENT_CONDITION] == condition], np.zeros(len(recordings))
        for cause in (one for one in _COLOURS if one in set(table["cause"])):
            shares = own[own["cause"] == cause].groupby("recording")["share"].sum()
            widths = shares.reindex(recordings, fill_value=0).to_numpy()
            label = "kept" if cause == "none" else cause.removeprefix("bad_")
            bar = {"orientation": "horizontal", "fill": True, "color": _COLOURS[cause], "label": label}
            panel.stairs(filled + widths, edges, baseline=filled, **bar)
            filled = filled + widths
        panel.hlines(edges, 0, 1, color="white", linewidth=2 * (len(recordings) <= _MOST_NAMED))
        unnamed = "In no condition" if len(conditions) > 1 else ""
        panel.set(
            title=unnamed if condition == MISSING else wrapped(condition, 14), xlim=(0, 1), xlabel="Windows"
        )
        panel.xaxis.set_major_formatter(PercentFormatter(1))
    named = recordings if len(recordings) <= _MOST_NAMED else []
    axes[0, 0].set_yticks(range(len(named)), [results.title_of(one) for one in named])
    axes[0, 0].set_ylim(len(recordings) - 0.5, -0.5)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside right center")
    return figure
