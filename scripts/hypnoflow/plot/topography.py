"""Values at electrodes, seen from above with the front at the top."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.tri import LinearTriInterpolator, Triangulation

from hypnoflow.plot.style import FAINT, INK, QUIET

_PIXELS = 140
_HEAD_RADII_MM = (50, 250)
_SMALLEST_ON_SKULL_MM = 3
# A sketch of the right half of an adult rat's skull, in mm from bregma, from the snout's base to the back.
_SKULL_MM = np.array(
    [(0, 11.2), (1.5, 10.9), (2.5, 9.6), (3.1, 7.4), (3.5, 5), (4.5, 2.6), (6, 0.4), (6.9, -2.4), (7.2, -5.4),
     (6.9, -8.4), (5.8, -10.8), (3.4, -12.2), (0, -12.6)]
)  # fmt: skip
# The midline, and the sutures that cross it at bregma and at lambda.
_SUTURES_MM = np.array(
    [(0, 11.2), (0, -9), (np.nan, np.nan), (-5.7, 0.8), (0, 0), (5.7, 0.8), (np.nan, np.nan), (-6.3, -9.8),
     (0, -9), (6.3, -9.8)]
)  # fmt: skip


def draw_topography(
    axes: Axes, positions_mm: np.ndarray, values: np.ndarray, colour_map: str, limits: tuple[float, float]
) -> ScalarMappable:
    """Draw values at electrodes as a map, and return its colour scale.

    The map is interpolated linearly between the electrodes and is blank beyond them.
    """
    known = np.isfinite(positions_mm).all(axis=1) & np.isfinite(values)
    (x, y), values, scale = positions_mm[known].T, values[known], Normalize(*limits)
    if known.sum() > 2 and np.linalg.matrix_rank(positions_mm[known] - positions_mm[known][0]) == 2:
        # An image, since a PDF would render a shaded mesh at the size of its whole page.
        across, along = (np.linspace(one.min(), one.max(), _PIXELS) for one in (x, y))
        between = LinearTriInterpolator(Triangulation(x, y), values)(*np.meshgrid(across, along))
        extent = (x.min(), x.max(), y.min(), y.max())
        axes.imshow(between, colour_map, scale, origin="lower", extent=extent, interpolation="none")
        axes.use_sticky_edges = False
    dots = axes.scatter(
        x, y, 7, values, cmap=colour_map, norm=scale, edgecolors=INK, linewidths=0.3, clip_on=False
    )
    axes.autoscale()
    axes.set(aspect="equal", xticks=[], yticks=[])
    axes.spines[:].set_visible(False)
    return dots


def draw_head(axes: Axes, positions_mm: np.ndarray) -> None:
    """Draw the outline of a head, with its nose at the top, around electrodes that are seen from above."""
    radius_mm = 1.08 * np.nanmax(np.hypot(*positions_mm.T))
    # One line runs round the head from one side of the nose to the other, and on over its tip.
    angles = np.r_[np.linspace(0.15, 2 * np.pi - 0.15, 90), 0, 0.15]
    radii_mm = radius_mm * np.r_[np.ones(90), 1.13, 1]
    axes.plot(radii_mm * np.sin(angles), radii_mm * np.cos(angles), color=INK, linewidth=0.7)


def draw_skull(axes: Axes, *, labelled: bool = True) -> None:
    """Draw a rat's skull from above, in mm from bregma. `labelled` names bregma, front and back."""
    outline_mm = np.vstack([_SKULL_MM, _SKULL_MM[::-1] * (-1, 1)])
    axes.plot(*outline_mm.T, color=INK, linewidth=0.7)
    axes.plot(*_SUTURES_MM.T, color=FAINT, linewidth=0.5)
    axes.plot(0, 0, "+", color=INK, markersize=4.5, mew=0.8)
    if labelled:
        for y_mm, word in ((7.9, "front"), (-10.9, "back")):
            axes.text(0, y_mm, word, ha="center", va="center", color=QUIET, fontsize=6)
        behind = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.3}
        axes.text(0, 0.6, "bregma", ha="center", va="bottom", color=INK, fontsize=6, bbox=behind)


def draw_outline(axes: Axes, positions_mm: np.ndarray, *, labelled: bool = True) -> None:
    """Draw what the electrodes lie on, if their positions tell: a rat's skull, or a human head.

    Positions that fit neither, such as those of a grid over one hemisphere, get no outline.
    """
    known_mm = positions_mm[np.isfinite(positions_mm).all(axis=1)]
    if not len(known_mm):
        return
    (x, y), radius_mm = known_mm.T, np.hypot(*known_mm.T).max()
    half_width_mm = np.interp(y, _SKULL_MM[::-1, 1], _SKULL_MM[::-1, 0], left=-1, right=-1)
    is_all_round = min(x.max(), -x.min(), y.max(), -y.min()) > radius_mm / 4
    if radius_mm >= _SMALLEST_ON_SKULL_MM and (np.abs(x) <= half_width_mm).all():
        draw_skull(axes, labelled=labelled)
    elif _HEAD_RADII_MM[0] <= radius_mm <= _HEAD_RADII_MM[1] and is_all_round:
        draw_head(axes, known_mm)
