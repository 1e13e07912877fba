"""Positions that lie on no surface, as pictures: electrodes on their brain, voxels from above, or a strip."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Normalize
from PIL import Image
from scipy.spatial import KDTree

_PIXELS_ACROSS = 360
_CELLS_ACROSS = 100
_DISC_SHARE, _LEAST_RADIUS_PX, _RIM_PX = 0.5, 6, 0.8  # the radius is a share of the usual spacing
_RIM_GREY, _NO_VALUE_GREY = 70, 210
_BACKDROP_STRENGTH = 0.55


@dataclass(frozen=True)
class DotView:
    """A grey picture, and the position that each of its pixels shows in colour, or −1."""

    ground: np.ndarray
    rows: np.ndarray

    @classmethod
    def of_electrodes(cls, points_px: np.ndarray, backdrop: np.ndarray) -> Self:
        """Put a disc at each column and row of a picture."""
        scale = _PIXELS_ACROSS / backdrop.shape[1]
        resized = Image.fromarray(backdrop).resize((_PIXELS_ACROSS, round(scale * len(backdrop))))
        ground = 255 - _BACKDROP_STRENGTH * (255 - np.asarray(resized))
        tree = KDTree(scale * (points_px + 0.5) - 0.5)
        radius_px = max(_DISC_SHARE * np.median(tree.query(tree.data, 3)[0][:, 2]), _LEAST_RADIUS_PX)
        pixels = np.moveaxis(np.indices(ground.shape)[::-1], 0, -1)
        distances_px, rows = tree.query(pixels, distance_upper_bound=radius_px)
        ground[np.isfinite(distances_px)] = _RIM_GREY
        return cls(ground.astype(np.uint8), np.where(distances_px < radius_px - _RIM_PX, rows, -1))

    @classmethod
    def of_bare_electrodes(cls, points_mm: np.ndarray) -> Self:
        """Put the discs on white, seen from above with the front at the top."""
        points = points_mm[:, :2] * (1, -1)
        extent = np.ptp(points, axis=0).max() or 1
        margin = max(np.median(KDTree(points).query(points, 2)[0][:, 1]), 0.05 * extent)
        points_px = (points - points.min(axis=0) + margin) * _PIXELS_ACROSS / (extent + 2 * margin)
        width, height = np.ceil(points_px.max(axis=0) + points_px.min(axis=0)).astype(int)
        return cls.of_electrodes(points_px, np.full((height, width), 255, dtype=np.uint8))

    @classmethod
    def from_above(cls, points_mm: np.ndarray) -> Self:
        """Let each pixel show the nearest of the points that no higher one covers."""
        points = points_mm[:, :2] * (1, -1)
        cells = np.rint((points - points.min(axis=0)) * _CELLS_ACROSS / (np.ptp(points, axis=0).max() or 1))
        downwards = np.argsort(points_mm[:, 2])[::-1]
        seen = downwards[np.unique(cells[downwards], axis=0, return_index=True)[1]]
        tree = KDTree(cells[seen])
        reach = min(np.median(tree.query(tree.data, 2)[0][:, 1]), _CELLS_ACROSS / 10)
        x, y = (np.arange(-reach, end + reach, 0.5) for end in cells.max(axis=0))
        rows = tree.query(np.dstack(np.meshgrid(x, y)), distance_upper_bound=reach)[1]
        return cls(np.full(rows.shape, 255, dtype=np.uint8), np.append(seen, -1)[rows])

    @classmethod
    def in_a_row(cls, n_positions: int) -> Self:
        """Give each position a stripe, in their order."""
        width = max(n_positions, _PIXELS_ACROSS)
        rows = np.broadcast_to(np.arange(width) * n_positions // width, (min(width // 3, 400), width))
        return cls(np.full(rows.shape, 255, dtype=np.uint8), rows)

    def picture(self, values: np.ndarray, colour_map: str, limits: tuple[float, float]) -> np.ndarray:
        """Return RGB bytes, with grey for NaN."""
        colours = colormaps[colour_map](Normalize(*limits)(values), bytes=True)[:, :3]
        colours[np.isnan(values)] = _NO_VALUE_GREY
        picture, is_shown = np.dstack([self.ground] * 3), self.rows >= 0
        picture[is_shown] = colours[self.rows[is_shown]]
        return picture
