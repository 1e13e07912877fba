"""Images on the same scales, side by side in one axes. That is drawn several times as fast as one each."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from hypnoflow.plot.style import FAINT

_PITCH = 1.08


class Scale(NamedTuple):
    """One side of every tile."""

    low: float
    high: float
    ticks: Mapping[float, str] | None = None
    """The labels by their places; by default a few round numbers."""

    def start(self, tile: int) -> float:
        return self.low + tile * _PITCH * (self.high - self.low)

    def span(self, tile: int) -> tuple[float, float]:
        return self.start(tile), self.start(tile) + self.high - self.low

    def repeated_ticks(self, n_tiles: int) -> dict[float, str]:
        margin = 0.03 * (self.high - self.low)
        inner = (self.low + margin, self.high - margin)
        round_values = MaxNLocator(3, steps=[1, 2, 5]).tick_values(*inner)
        ticks = self.ticks or {
            at: f"{at:g}".replace("-", "\N{MINUS SIGN}") for at in round_values if inner[0] <= at <= inner[1]
        }
        return {
            self.start(tile) + at - self.low: text for tile in range(n_tiles) for at, text in ticks.items()
        }


def draw_tiles(
    axes: Axes,
    tiles: Sequence[Sequence[np.ndarray]],
    x: Scale,
    y: Scale,
    *,
    above: Sequence[str] = (),
    beside: Sequence[str] = (),
    background: str = "none",
    **style: Any,
) -> AxesImage:
    """Draw rows of images, with titles `above` the columns and `beside` the rows, and return the last.

    An image's first row is at its bottom. `style` goes to `imshow`.
    """
    n_rows, n_columns = len(tiles), len(tiles[0])
    for row, images in enumerate(reversed(tiles)):
        for column, values in enumerate(images):
            extent = (*x.span(column), *y.span(row))
            image = axes.imshow(values, extent=extent, origin="lower", aspect="auto", **style)
            size = (x.high - x.low, y.high - y.low)
            axes.add_artist(
                Rectangle(extent[::2], *size, fc=background, ec=FAINT, lw=0.6, zorder=-1, clip_on=False)
            )
    for axis, scale, n_tiles in ((axes.xaxis, x, n_columns), (axes.yaxis, y, n_rows)):
        if n_tiles > 1 or scale.ticks:
            ticks = scale.repeated_ticks(n_tiles)
            axis.set_ticks(list(ticks), list(ticks.values()), fontsize=6)
    axes.set(xlim=(x.low, x.span(n_columns - 1)[1]), ylim=(y.low, y.span(n_rows - 1)[1]))
    axes.spines[:].set_visible(False)
    words: dict[str, Any] = {"textcoords": "offset points", "fontsize": 7, "annotation_clip": False}
    for column, title in enumerate(above):
        place = (sum(x.span(column)) / 2, axes.get_ylim()[1])
        axes.annotate(title, place, (0, 3), ha="center", va="bottom", **words)
    for row, title in enumerate(reversed(beside)):
        place = (axes.get_xlim()[1], sum(y.span(row)) / 2)
        axes.annotate(title, place, (3, 0), va="center", rotation=270, ma="center", **words)
    return image
