"""Many maps as one picture in one axes, which is far quicker to draw than an axes for each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from PIL import Image

from hypnoflow.plot.style import DIVERGING, QUIET

PAGE_INCHES, COLUMN_INCHES = 7.2, 3.5
SMALL = 6.5
"""The size of a map's title, in points."""
_PIXELS_PER_INCH = 170
_GAP_SHARE = 0.04
_TALLEST_INCHES, _LINE_INCHES, _LETTER_INCHES = 1.9, 0.115, 0.064
_TALLEST_SHEET_INCHES = 6.0
_BAR_INCHES, _HEAD_INCHES = 0.8, 0.4


@dataclass(frozen=True)
class Sheet:
    """Pictures in rows, with titles by row and column, and a label for each row."""

    rows: Sequence[Sequence[np.ndarray]]
    most_inches: float
    """The width that it may take, with the labels."""
    titles: Sequence[Sequence[str]] = ()
    labels: Sequence[str] = ()
    has_ends: bool = field(default=False, kw_only=True)
    """Whether to mark the left of the pictures as the brain's front."""

    @classmethod
    def flowing(
        cls, pictures: list[np.ndarray], titles: list[str], most_columns: int, inches: float, **options: Any
    ) -> Self:
        """Fill as few and as even rows as possible."""
        n_columns = math.ceil(len(pictures) / math.ceil(len(pictures) / most_columns))
        parts = [slice(first, first + n_columns) for first in range(0, len(pictures), n_columns)]
        return cls([pictures[part] for part in parts], inches, [titles[part] for part in parts], **options)

    @classmethod
    def either_way(
        cls, rows: Sequence[Sequence[np.ndarray]], titles: list[str], labels: list[str], **options: Any
    ) -> Self:
        """Fit a table of pictures on a page, with its rows as columns if that makes the pictures larger."""
        turned = cls(list(zip(*rows, strict=True)), beside_bar(), [labels], titles, **options)
        return max(
            cls(rows, beside_bar(), [titles], labels, **options), turned, key=lambda sheet: sheet._cell_inches
        )

    @cached_property
    def _cell_inches(self) -> tuple[float, float]:
        aspect = max(one.shape[0] / one.shape[1] for row in self.rows for one in row)
        width = (self.most_inches - self._label_inches) / max(map(len, self.rows))
        width = min(width, min(_TALLEST_INCHES, _TALLEST_SHEET_INCHES / len(self.rows)) / aspect)
        return width, width * aspect

    @cached_property
    def _label_inches(self) -> float:
        return _LETTER_INCHES * max((len(line) for one in self.labels for line in one.split("\n")), default=0)

    @cached_property
    def _tops_inches(self) -> np.ndarray:
        """Where each row's pictures start, below their titles."""
        n_lines = [max(len(title.splitlines()) for title in row) for row in self.titles]
        above = _LINE_INCHES * np.pad(n_lines, (0, len(self.rows) - len(n_lines)))
        above[above > 0] += _LINE_INCHES / 3
        return np.asarray(np.cumsum(above) + self._cell_inches[1] * np.arange(len(self.rows)))

    @property
    def width_inches(self) -> float:
        return self._label_inches + self._cell_inches[0] * max(map(len, self.rows))

    @property
    def height_inches(self) -> float:
        return float(self._tops_inches[-1] + self._cell_inches[1] + _LINE_INCHES * self.has_ends)

    def picture(self) -> np.ndarray:
        """Return the whole sheet as RGB bytes."""
        size = (self.width_inches - self._label_inches, self.height_inches)
        whole = Image.new("RGB", [round(_PIXELS_PER_INCH * side) for side in size], "white")
        cell_px = _PIXELS_PER_INCH * np.array(self._cell_inches)
        for row, top_inches in zip(self.rows, self._tops_inches, strict=True):
            for column, pixels in enumerate(row):
                own_px = np.array(pixels.shape[1::-1])
                own_px = np.ceil(own_px * (1 - _GAP_SHARE) * (cell_px / own_px).min()).astype(int)
                corner = (column * cell_px[0], _PIXELS_PER_INCH * top_inches) + (cell_px - own_px) / 2
                small = (
                    Image.fromarray(pixels).convert("RGB").resize(own_px.tolist(), Image.Resampling.HAMMING)
                )
                whole.paste(small, tuple(corner.astype(int).tolist()))
        return np.asarray(whole)

    def draw(self, axes: Axes) -> AxesImage:
        """Fill the axes, whose unit is then the inch."""
        (width, height), bottom = self._cell_inches, self.height_inches
        extent = (0, self.width_inches - self._label_inches, bottom, 0)
        image = axes.imshow(self.picture(), extent=extent, interpolation="bilinear")
        axes.set_xlim(left=-self._label_inches)
        axes.set_axis_off()
        # The sheet has made room for its texts, so the layout need not measure them.
        small: dict[str, Any] = {"fontsize": SMALL, "in_layout": False, "linespacing": 1.1}
        for titles, top in zip(self.titles, self._tops_inches, strict=False):
            for column, title in enumerate(titles):
                axes.text((column + 0.5) * width, top, title, ha="center", va="bottom", **small)
        for label, top in zip(self.labels, self._tops_inches, strict=False):
            axes.text(-0.02, top + height / 2, label, ha="right", va="center", **small)
        for x, end, side in ((0, "front", "left"), (width, "back", "right")) if self.has_ends else ():
            axes.text(x, bottom, end, ha=side, va="bottom", color=QUIET, **small)
        return image


def beside_bar(inches: float = PAGE_INCHES) -> float:
    """Return the width that a figure leaves for a sheet, beside its colour bar."""
    return inches - _BAR_INCHES


def add_bar(
    axes: Axes | list[Axes], limits: tuple[float, float], label: str, height_inches: float, **options: Any
) -> None:
    """Put a colour bar beside axes of this height. It is no taller than a small panel."""
    figure = (axes[0] if isinstance(axes, list) else axes).figure
    shown_inches = min(0.85 * height_inches, 1.5)
    options = {"shrink": shown_inches / height_inches, "aspect": shown_inches / 0.09, "pad": 0.01} | options
    bar = figure.colorbar(ScalarMappable(Normalize(*limits), DIVERGING), ax=axes, **options)
    bar.set_label(label, fontsize=7)


def stacked(heights_inches: Sequence[float], width_inches: float = PAGE_INCHES) -> tuple[Figure, Any]:
    """Create a figure, and a grid of one column whose rows have these heights."""
    size = (max(width_inches, COLUMN_INCHES), sum(heights_inches) + _HEAD_INCHES)
    figure = Figure(size, layout="constrained")
    return figure, figure.add_gridspec(len(heights_inches), 1, height_ratios=heights_inches)


def page_width_inches(sheet: Sheet) -> float:
    """Return the width of a figure that holds a sheet and its colour bar."""
    return min(sheet.width_inches + _BAR_INCHES, PAGE_INCHES)


def sheet_figure(sheet: Sheet, limit: float, label: str, **options: Any) -> Figure:
    """Draw a sheet and its colour bar, which runs from −`limit` to `limit`."""
    height_inches = max(sheet.height_inches, 1.2)
    figure, rows = stacked([height_inches], page_width_inches(sheet))
    sheet.draw(axes := figure.add_subplot(rows[0]))
    add_bar(axes, (-limit, limit), label, height_inches, **options)
    return figure
