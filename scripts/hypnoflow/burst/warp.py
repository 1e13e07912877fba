"""Where each point of one image lies in another."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from hypnoflow.dsp.volumes import Grid, Volume, transformed


@dataclass(frozen=True)
class Warp:
    """A transform of points: a displacement, if there is one, and then an affine matrix."""

    affine: np.ndarray
    shift_mm: np.ndarray | None
    """The displacement on `grid`, as x × y × z × 3."""
    grid: Grid

    def apply(self, points_mm: np.ndarray) -> np.ndarray:
        """Return where these points (3 × n, in mm) lie in the other image."""
        if self.shift_mm is not None:
            indices = self.grid.indices(points_mm)
            fields = np.moveaxis(self.shift_mm, -1, 0)
            points_mm = points_mm + [
                ndimage.map_coordinates(one, indices, order=1, mode="nearest") for one in fields
            ]
        return transformed(self.affine, points_mm)

    def followed_by(self, affine: np.ndarray) -> "Warp":
        return Warp(affine @ self.affine, self.shift_mm, self.grid)


def carry_mask(mask: Volume, warp: Warp, grid: Grid) -> Volume:
    """Return a template's mask on an image's grid, by the affine part of the warp into that image."""
    points_mm = np.linalg.solve(warp.affine[:3, :3], grid.points_mm() - warp.affine[:3, 3:])
    return Volume(ndimage.binary_fill_holes(mask.at(points_mm).reshape(grid.shape)), grid)
