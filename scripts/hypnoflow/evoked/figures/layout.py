"""Panels of example recordings, laid out to fit the width of a page."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow, grid

PAGE_INCHES = 7.2
_WIDEST_INCHES, _NARROWEST_INCHES = 3.4, 1.1
_MOST_COLUMNS = 4


def columns(n_rows: int, n_columns: int, height_inches: float, **options: Any) -> tuple[Figure, np.ndarray]:
    """Create a grid that is no wider than a page, unless its panels would be too narrow to read."""
    return grid(n_rows, n_columns, (_width_inches(n_columns), height_inches), **options)


def side_by_side(n_panels: int, height_inches: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """Create so many panels, in rows that are no wider than a page."""
    n_columns = math.ceil(n_panels / math.ceil(n_panels / _MOST_COLUMNS))
    return flow(n_panels, n_columns, (_width_inches(n_columns), height_inches), **options)


def label_once(axes: Any, *, x: bool = False) -> None:
    """Keep the y label only in the first column. With `x`, keep the x label only in the last row."""
    for panel in np.ravel(axes):
        if not panel.get_subplotspec().is_first_col():
            panel.set_ylabel("")
        if x and not panel.get_subplotspec().is_last_row():
            panel.set_xlabel("")


def set_title(axes: Axes, *lines: str) -> None:
    """Give a panel a title that fits a quarter of a page."""
    axes.set_title("\n".join(wrapped(line, 26) for line in lines), fontsize=7.5)


def _width_inches(n_columns: int) -> float:
    return min(_WIDEST_INCHES, max(_NARROWEST_INCHES, PAGE_INCHES / n_columns))
