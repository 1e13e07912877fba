"""The axes and labels that many figures of `states` share."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullLocator

from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow, log_axes
from hypnoflow.states.figures.tiles import Scale

PAGE_INCHES = 7.2
POWER_LABEL = "Power (dB of µV²/Hz)"
# Clinicians read the scalp's spectra on a linear axis, which would squeeze the rhythms of a wider range.
WIDEST_LINEAR_HZ = 60
_IMAGE_ROWS = 160


def frequency_axis(axes: Axes, which: str, *, is_narrow: bool = False) -> None:
    """Make the axes in `which` logarithmic with ticks at 1, 3, 10 and so on, or at 1, 10 if narrow.

    Minor ticks are slow to draw.
    """
    log_axes(axes, which)
    for name in which:
        axis = getattr(axes, f"{name}axis")
        axis.set_major_locator(LogLocator(subs=(1,) if is_narrow else (1, 3), numticks=12))
        axis.set_minor_locator(NullLocator())


def frequency_scale(hz: np.ndarray, *, is_linear: bool = False) -> tuple[Scale, np.ndarray]:
    """Return an image's scale of frequency, and which of these frequencies each of its even rows shows."""
    per_decade = (1, 3) if hz[-1] / hz[0] < 300 else (1,)
    round_hz = (
        np.arange(10, hz[-1], 10) if is_linear else np.outer(10.0 ** np.arange(-2, 5), per_decade).ravel()
    )
    round_hz = round_hz[(hz[0] <= round_hz) & (round_hz <= hz[-1])]
    round_hz = round_hz if len(round_hz) > 1 else hz[[0, -1]]
    places, ticks = (hz, round_hz) if is_linear else (np.log10(hz), np.log10(round_hz))
    middles = places[0] + (places[-1] - places[0]) * (np.arange(_IMAGE_ROWS) + 0.5) / _IMAGE_ROWS
    labels = {float(at): f"{value:.3g}" for at, value in zip(ticks, round_hz, strict=True)}
    return Scale(places[0], places[-1], labels), np.searchsorted((places[1:] + places[:-1]) / 2, middles)


def in_lines(cited: str, characters: int = 16) -> str:
    """Break a cited test into lines that fit a narrow panel, with each p whole on a line of its own."""
    return "\n".join(wrapped(line, characters) for line in cited.replace(": ", ":\n").splitlines())


def state_legend(figure: Figure, states: pd.DataFrame) -> None:
    """Name the states' colours beside the figure."""
    patches = [Patch(color=row.colour, label=row.label) for row in states.itertuples()]
    n_columns = 1 + int(0.15 * (len(states) + 3) / figure.get_figheight())
    figure.legend(
        handles=patches,
        loc="outside right center",
        title="State",
        handlelength=1,
        labelspacing=0.3,
        ncols=n_columns,
    )


def measure_panels(labels: list[str], levels: list[str]) -> tuple[Figure, list[Axes]]:
    """Create a small panel for each measure. All share the levels, which the lowest of each column names."""
    most_columns = 5 if len(levels) <= 6 else 3
    figure, axes = flow(len(labels), most_columns, (PAGE_INCHES / most_columns, 1.3))
    figure.set_figheight(figure.get_figheight() + 0.4)
    n_columns = -(-len(labels) // -(-len(labels) // most_columns))
    slant = 90 * (len(levels) * max(map(len, levels)) > 16)
    for place, (panel, label) in enumerate(zip(axes, labels, strict=True)):
        named = levels if place >= len(labels) - n_columns else []
        panel.set_xticks(range(len(named)), named, rotation=slant)
        panel.set_xlim(-0.5, len(levels) - 0.5)
        panel.set_title(wrapped(label, 18 if most_columns == 5 else 32), fontsize=7, pad=3)
        panel.locator_params(axis="y", nbins=3)
    return figure, axes
