"""Grids of panels, and the small parts that many of them have."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from hypnoflow.plot.style import QUIET

_NARROWEST_INCHES = 3.5
_TITLE_INCHES = 0.35


def grid(
    n_rows: int, n_columns: int, panel_inches: tuple[float, float] = (2.6, 2.1), **options: Any
) -> tuple[Figure, np.ndarray]:
    """Create a figure with a 2D array of axes, `n_rows` × `n_columns`.

    `options` go to matplotlib's `subplots`.
    """
    size = (max(n_columns * panel_inches[0], _NARROWEST_INCHES), n_rows * panel_inches[1] + _TITLE_INCHES)
    figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(n_rows, n_columns, squeeze=False, **options)


def flow(
    n_panels: int, most_columns: int = 4, panel_inches: tuple[float, float] = (2.6, 2.1), **options: Any
) -> tuple[Figure, list[Axes]]:
    """Create a figure with exactly `n_panels` axes, in as few and as even rows as possible."""
    n_rows = math.ceil(n_panels / most_columns)
    figure, axes = grid(n_rows, math.ceil(n_panels / n_rows), panel_inches, **options)
    for spare in axes.flat[n_panels:]:
        spare.remove()
    return figure, list(axes.flat[:n_panels])


def not_available(axes: Axes, reason: str) -> None:
    """Say why a panel has nothing to show."""
    axes.set_axis_off()
    text = textwrap.fill(f"n/a: {reason}", 30)
    axes.text(0.5, 0.5, text, ha="center", va="center", color=QUIET, fontsize=7, transform=axes.transAxes)


def shaded_line(axes: Axes, x: Any, mean: Any, error: Any, colour: str, label: str | None = None) -> None:
    """Draw a mean as a line, with a band of ± `error` around it."""
    axes.fill_between(x, mean - error, mean + error, color=colour, alpha=0.25, linewidth=0)
    axes.plot(x, mean, color=colour, label=label)


def log_axes(axes: Axes, which: str = "xy") -> None:
    """Make the axes named in `which` logarithmic, and label them with plain numbers.

    Matplotlib's own labels are formulas, which our style would leave as raw text.
    """
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(FuncFormatter(partial(_minor_label, axis)))


def _minor_label(axis: Axis, value: float, _: int) -> str:
    """Label 2, 3 and 5 times a power of ten, if the axis is too short to show two such powers."""
    low, high = np.log10(sorted(axis.get_view_interval()))
    return f"{value:g}" if math.floor(high) <= math.ceil(low) and f"{value:e}"[0] in "235" else ""


def name_ticks(axes: Axes, names: Sequence[str], which: str, most: int = 16) -> None:
    """Label the rows or columns of an image, leaving some out where they would overlap."""
    places = range(0, len(names), math.ceil(len(names) / most))
    axis = getattr(axes, f"{which}axis")
    is_turned = which == "x" and max(map(len, names)) > 2
    axis.set_ticks(places, [names[place] for place in places], fontsize=6, rotation=90 * is_turned)


def level_ticks(axes: Axes, labels: Sequence[str]) -> None:
    """Label the places 0, 1, … of the x axis, slanted if they are many or long."""
    slanted = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if len("".join(labels)) > 22 else {}
    axes.set_xticks(range(len(labels)), labels, **slanted)  # type: ignore[arg-type]
    axes.set_xlim(-0.5, len(labels) - 0.5)


def spread(n_points: int, width: float = 0.3) -> np.ndarray:
    """Return evenly spaced sideways offsets within `width`, which keep dots of equal value apart."""
    return width * ((np.arange(n_points) + 0.5) / max(n_points, 1) - 0.5)


def largest(arrays: Iterable[Any]) -> float:
    """Return the largest finite magnitude in the arrays, for a colour scale that panels share.

    Return 1 if there is none above 0.
    """
    sizes = [np.abs(values[np.isfinite(values)]).max(initial=0) for values in map(np.asarray, arrays)]
    return float(max(sizes, default=0)) or 1.0
