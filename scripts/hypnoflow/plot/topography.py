"""Values at electrodes, seen from above with the front at the top."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.tri import LinearTriInterpolator, Triangulation

from hypnoflow.plot.style import FAINT, INK, QUIET

Point = tuple[float, float]
_PIXELS = 100
_GAP = 0.12
_HEAD_RADII_MM = (50, 250)
_SMALLEST_ON_SKULL_MM = 3
# A sketch of the right half of an adult rat's skull, in mm from bregma, from the snout's base to the back.
_SKULL_MM = np.array(
    [(0, 11.2), (1.5, 10.9), (2.5, 9.6), (3.1, 7.4), (3.5, 5), (4.5, 2.6), (6, 0.4), (6.9, -2.4), (7.2, -5.4),
     (6.9, -8.4), (5.8, -10.8), (3.4, -12.2), (0, -12.6)]
)  # fmt: skip
_WHOLE_SKULL_MM = np.vstack([_SKULL_MM, _SKULL_MM[::-1] * (-1, 1)])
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


def draw_head(axes: Axes, positions_mm: np.ndarray, at_mm: Point = (0, 0)) -> None:
    """Draw the outline of a head, with its nose at the top, around electrodes that are seen from above."""
    axes.plot(*(_head_mm(positions_mm) + at_mm).T, color=INK, linewidth=0.7)


def draw_skull(axes: Axes, at_mm: Point = (0, 0), *, labelled: bool = True) -> None:
    """Draw a rat's skull from above, with bregma at `at_mm`. `labelled` names bregma, front and back."""
    x_mm, y_mm = at_mm
    axes.plot(*(_WHOLE_SKULL_MM + at_mm).T, color=INK, linewidth=0.7)
    axes.plot(*(_SUTURES_MM + at_mm).T, color=FAINT, linewidth=0.5, zorder=-1)
    axes.plot(x_mm, y_mm, "P", color="white", mec=INK, markersize=4, mew=0.4)
    if labelled:
        for ahead_mm, word in ((7.9, "front"), (-10.9, "back")):
            axes.text(x_mm, y_mm + ahead_mm, word, ha="center", va="center", color=QUIET, fontsize=6)
        behind = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.3}
        axes.text(x_mm, y_mm + 0.7, "bregma", ha="center", va="bottom", color=INK, fontsize=6, bbox=behind)


def draw_outline(
    axes: Axes, positions_mm: np.ndarray, at_mm: Point = (0, 0), *, labelled: bool = True
) -> None:
    """Draw what the electrodes lie on, if their positions tell: a rat's skull, or a human head.

    Positions that fit neither, such as those of a grid over one hemisphere, get no outline.
    """
    known_mm = positions_mm[np.isfinite(positions_mm).all(axis=1)]
    if _fit_on_skull(known_mm):
        draw_skull(axes, at_mm, labelled=labelled)
    elif _surround_head(known_mm):
        draw_head(axes, known_mm, at_mm)


def draw_topographies(
    axes: Axes,
    maps: Sequence[Sequence[tuple[np.ndarray, np.ndarray]]],
    colour_map: str,
    limits: tuple[float, float],
    columns: Sequence[str] = (),
    rows: Sequence[str] = (),
    *,
    labelled: bool = True,
) -> ScalarMappable:
    """Draw rows of maps with their outlines on one axes, and return their colour scale.

    Each map is its positions and its values. `columns` and `rows` name them.
    """
    known_mm = np.vstack([positions_mm for row in maps for positions_mm, _ in row])
    spanned_mm = known_mm = known_mm[np.isfinite(known_mm).all(axis=1)]
    if _fit_on_skull(known_mm):
        spanned_mm = _WHOLE_SKULL_MM
    elif _surround_head(known_mm):
        spanned_mm = _head_mm(known_mm)
    size_mm = np.ptp(spanned_mm, axis=0)
    step_mm = size_mm + (_GAP * size_mm.max() or 1)
    middle_mm = spanned_mm.min(axis=0) + size_mm / 2
    for down, row in enumerate(maps):
        for across, (positions_mm, values) in enumerate(row):
            x_mm, y_mm = step_mm * (across, -down) - middle_mm
            scale = draw_topography(axes, np.add(positions_mm, (x_mm, y_mm)), values, colour_map, limits)
            draw_outline(axes, known_mm, (x_mm, y_mm), labelled=labelled and not (down or across))
    axes.set_xticks(step_mm[0] * np.arange(len(columns)), columns, fontsize=7.5)
    axes.set_yticks(-step_mm[1] * np.arange(len(rows)), rows, fontsize=7.5, rotation=90, va="center")
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.set_xlim(step_mm[0] * np.array([-0.5, len(maps[0]) - 0.5]))
    axes.set_ylim(step_mm[1] * np.array([0.5 - len(maps), 0.5]))
    return scale


def _head_mm(positions_mm: np.ndarray) -> np.ndarray:
    radius_mm = 1.08 * np.nanmax(np.hypot(*positions_mm.T))
    # One line runs round the head from one side of the nose to the other, and on over its tip.
    angles = np.r_[np.linspace(0.15, 2 * np.pi - 0.15, 90), 0, 0.15]
    radii_mm = radius_mm * np.r_[np.ones(90), 1.13, 1]
    return np.column_stack([radii_mm * np.sin(angles), radii_mm * np.cos(angles)])


def _fit_on_skull(positions_mm: np.ndarray) -> bool:
    x, y = positions_mm.T
    half_width_mm = np.interp(y, _SKULL_MM[::-1, 1], _SKULL_MM[::-1, 0], left=-1, right=-1)
    return bool(np.hypot(x, y).max(initial=0) >= _SMALLEST_ON_SKULL_MM and (np.abs(x) <= half_width_mm).all())


def _surround_head(positions_mm: np.ndarray) -> bool:
    radius_mm = np.hypot(*positions_mm.T).max(initial=0)
    reaches_mm = np.hstack([positions_mm, -positions_mm]).max(axis=0, initial=0)
    return bool(_HEAD_RADII_MM[0] <= radius_mm <= _HEAD_RADII_MM[1] and reaches_mm.min() > radius_mm / 4)
