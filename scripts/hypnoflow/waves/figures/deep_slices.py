"""Slices through the subcortical voxels as small pictures, with nuclei filled in or outlined."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Normalize, to_rgba_array
from scipy.spatial import KDTree

from hypnoflow.dsp.volumes import Grid, Volume
from hypnoflow.io.images import read_volume
from hypnoflow.plot.style import DIVERGING
from hypnoflow.plot.surface import borders_between

TILE_PIXELS = (252, 180)
"""The width and the height of a picture."""
_MARGIN_MM = 8
_FEWEST_VOXELS_SHARE = 0.5


@dataclass(frozen=True)
class DeepSlice:
    """One slice. Its methods take arrays with an entry for each subcortical voxel."""

    title: str
    voxels: np.ndarray
    """The number of the voxel at each place of the plane, or −1."""
    up: np.ndarray
    """The weight of each of the plane's rows in each row of pixels."""
    across: np.ndarray
    ground: np.ndarray
    """The brightness of each pixel of the anatomy, as bytes."""

    def filled(self, members: np.ndarray, colours: list[str]) -> np.ndarray:
        """Return a picture in which each row of `members`, a mask of voxels, has its colour."""
        picture, keys = self._grey(), self._keys(members)
        picture[keys > 0] = np.rint(255 * to_rgba_array(colours)[keys[keys > 0] - 1, :3])
        return picture

    def coloured(self, values: np.ndarray, limit: float) -> np.ndarray:
        """Return a picture of a map, through which the anatomy shows where it is NaN."""
        picture, known = self._grey(), self._smooth(np.isfinite(values))
        shown = self._smooth(np.nan_to_num(values))[known > 0.4] / known[known > 0.4]
        picture[known > 0.4] = colormaps[DIVERGING](Normalize(-limit, limit)(shown), bytes=True)[:, :3]
        return picture

    def borders(self, members: np.ndarray) -> np.ndarray:
        """Return the mask of the pixels that outline each row of `members`."""
        return borders_between(self._keys(members))

    def _grey(self) -> np.ndarray:
        return np.repeat(self.ground[..., np.newaxis], 3, axis=2)

    def _keys(self, members: np.ndarray) -> np.ndarray:
        """Return the row of `members`, from 1, that has most weight in each pixel, or 0."""
        shares = np.array([self._smooth(mask) for mask in members])
        return np.where(shares.sum(axis=0) > 0.4, shares.argmax(axis=0) + 1, 0)

    def _smooth(self, values: np.ndarray) -> np.ndarray:
        return self.up @ np.append(values, 0).astype(np.float32)[self.voxels] @ self.across.T


class DeepVolume:
    """The subcortical voxels on a grid along the world's axes, which is cut to show some nuclei."""

    def __init__(self, points_mm: np.ndarray, anatomy: Path | None) -> None:
        nearest_mm = KDTree(points_mm).query(points_mm[:100], 2)[0][:, 1].min()
        steps_mm = [np.diff(np.unique(along.round(2))) for along in points_mm.T]
        self._voxel_mm = np.array([max(nearest_mm, min(steps, default=0)) for steps in steps_mm])
        grid = Grid.around(points_mm.T, self._voxel_mm)
        self._points_mm, self._anatomy = points_mm, anatomy
        self._indices = np.rint(grid.indices(points_mm.T)).astype(int)
        self._numbers = np.full(grid.shape, -1)
        self._numbers[tuple(self._indices)] = np.arange(len(points_mm))

    def covering(self, members: np.ndarray, axis: int, most: int) -> list[DeepSlice]:
        """Cut across an axis at few planes, so that each row of `members` shows half its largest section."""
        n_planes = self._numbers.shape[axis]
        sections = np.array([np.bincount(self._indices[axis, mask], None, n_planes) for mask in members])
        shares, planes = sections / sections.max(axis=1, keepdims=True), list[int]()
        while len(shares) and len(planes) < most:
            is_shown = shares >= _FEWEST_VOXELS_SHARE
            planes.append(int(np.argmax(is_shown.sum(axis=0) + shares.mean(axis=0))))
            shares = shares[~is_shown[:, planes[-1]]]
        return [self._cut(axis, plane, members.max(axis=0)) for plane in sorted(planes, reverse=True)]

    def _cut(self, axis: int, plane: int, framed: np.ndarray) -> DeepSlice:
        sides = [other for other in range(3) if other != axis]
        origin_mm, inside_mm = self._points_mm.min(axis=0), self._points_mm[framed]
        centre_mm = (inside_mm.min(axis=0) + inside_mm.max(axis=0)) / 2
        pixel_mm = np.max((np.ptp(inside_mm, axis=0)[sides] + 2 * _MARGIN_MM) / TILE_PIXELS)
        at_mm = origin_mm[axis] + plane * self._voxel_mm[axis]
        points_mm, weights = np.full((3, *TILE_PIXELS[::-1]), at_mm), []
        for side, n_pixels, way in zip(sides, TILE_PIXELS, (1, -1), strict=True):
            line_mm = centre_mm[side] + way * pixel_mm * (np.arange(n_pixels) - (n_pixels - 1) / 2)
            points_mm[side] = line_mm if way > 0 else line_mm[:, np.newaxis]
            indices = (line_mm - origin_mm[side]) / self._voxel_mm[side]
            distances = np.abs(indices[:, np.newaxis] - np.arange(self._numbers.shape[side]))
            weights.append(np.maximum(1 - distances, 0, dtype=np.float32))
        voxels, (across, up) = self._numbers.take(plane, axis).T, weights
        if self._anatomy:
            image, brightest = _anatomy(self._anatomy)
            ground = image.at(points_mm.reshape(3, -1)).reshape(points_mm.shape[1:]) / brightest
        else:
            ground = np.where(up @ (voxels >= 0) @ across.T > 0.4, 0.7, 0.25)
        title = f"{'xyz'[axis]} = {at_mm:g} mm".replace("-", "−")
        return DeepSlice(title, voxels, up, across, np.rint(255 * ground.clip(0, 1)).astype(np.uint8))


@lru_cache(1)
def _anatomy(file: Path) -> tuple[Volume, float]:
    """Return an image and the value that is drawn as white."""
    image = read_volume(file)
    np.nan_to_num(image.values, copy=False)
    return image, float(image.values[::4, ::4, ::4].max()) or 1.0
