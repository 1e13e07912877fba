"""3D images in world coordinates: millimetres to the right, front and top."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import ndimage

FWHM_PER_SIGMA = float(np.sqrt(8 * np.log(2)))


def transformed(affine: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Points are 3 × n."""
    return affine[:3, :3] @ points + affine[:3, 3:]


@dataclass(frozen=True)
class Grid:
    shape: tuple[int, ...]
    affine: np.ndarray
    """From voxel indices to the world."""

    @property
    def voxel_mm(self) -> np.ndarray:
        return np.linalg.norm(self.affine[:3, :3], axis=0)

    @property
    def corners_mm(self) -> np.ndarray:
        return transformed(self.affine, np.transpose(list(product(*((0, n - 1) for n in self.shape)))))

    def points_mm(self, where: np.ndarray | None = None) -> np.ndarray:
        """The centres of all voxels, or of those in a mask, in the order in which numpy indexes them."""
        return transformed(
            self.affine, np.array(np.nonzero(np.ones(self.shape, bool) if where is None else where))
        )

    def indices(self, points_mm: np.ndarray) -> np.ndarray:
        return transformed(np.linalg.inv(self.affine), points_mm)

    def holds(self, indices: np.ndarray) -> np.ndarray:
        """A voxel reaches half a step beyond its centre."""
        return np.logical_and.reduce(
            [np.abs(row - (n - 1) / 2) <= n / 2 for row, n in zip(indices, self.shape, strict=True)]
        )

    def matches(self, other: "Grid") -> bool:
        close = np.allclose(self.corners_mm, other.corners_mm, rtol=0, atol=0.01 * self.voxel_mm.min())
        return self.shape == other.shape and close

    @classmethod
    def around(cls, points_mm: np.ndarray, voxel_mm: np.ndarray, margin_voxels: int = 0) -> "Grid":
        """Along the world's axes, through the lowest point on each."""
        counts = np.ceil(np.ptp(points_mm, axis=1) / voxel_mm - 1e-3).astype(int) + 1 + 2 * margin_voxels
        affine = np.diag([*voxel_mm, 1.0])
        affine[:3, 3] = points_mm.min(axis=1) - margin_voxels * voxel_mm
        return cls(tuple(counts.tolist()), affine)

    @property
    def upright_voxel_mm(self) -> np.ndarray:
        """The voxel's size along the world's axes."""
        return self.voxel_mm[np.abs(self.affine[:3, :3] / self.voxel_mm).argmax(axis=1)]


@dataclass(frozen=True)
class Volume:
    values: np.ndarray
    grid: Grid

    def at(self, points_mm: np.ndarray, order: int = 1, outside: float = 0) -> np.ndarray:
        """Values by a spline of that order; masks and labels take the nearest voxel's."""
        indices = self.grid.indices(points_mm)
        order = order if self.values.dtype.kind == "f" else 0
        if not order:  # or a file's rounding of its affine would decide points halfway between voxels
            indices = indices.round(3)
        values = ndimage.map_coordinates(self.values, indices, order=order, mode="nearest")
        values[~self.grid.holds(indices)] = outside
        return values

    def on(self, grid: Grid, order: int = 1, outside: float = 0) -> "Volume":
        if self.grid.matches(grid):
            return Volume(self.values, grid)
        return Volume(self.at(grid.points_mm(), order, outside).reshape(grid.shape), grid)


def unmasked(values: np.ndarray, mask: np.ndarray, outside: float = np.nan) -> np.ndarray:
    """The values of a mask's voxels, back in their places."""
    volume = np.full(mask.shape, outside, dtype=np.float32)
    volume[mask] = values
    return volume


def foreground(values: np.ndarray) -> np.ndarray:
    """The largest bright object of an image, by Otsu's threshold; all that is not 0, if it was
    masked before."""
    values = np.nan_to_num(values)
    bright = values != 0
    if bright.mean() > 0.75:
        bright = values > _otsu_threshold(np.minimum(values, np.quantile(values, 0.98)))
        opened = ndimage.binary_opening(np.pad(bright, 1, mode="edge"))[1:-1, 1:-1, 1:-1]
        bright = opened if opened.any() else bright
    labels, n_objects = ndimage.label(bright)
    return (
        ndimage.binary_fill_holes(labels == 1 + np.bincount(labels[bright])[1:].argmax())
        if n_objects
        else bright
    )


def dice(first: np.ndarray, second: np.ndarray) -> float:
    return float(2 * np.sum(first & second) / max(first.sum() + second.sum(), 1))


def _otsu_threshold(values: np.ndarray) -> float:
    counts, edges = np.histogram(values, 128)
    below, moment = np.cumsum(counts) / values.size, np.cumsum(counts * edges[1:]) / values.size
    between = (moment[-1] * below - moment) ** 2 / np.maximum(below * (1 - below), 1e-9)
    return float(edges[1 + between.argmax()])
