"""3D images in world coordinates: millimetres to the right, front and top."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import ndimage

FWHM_PER_SIGMA = float(np.sqrt(8 * np.log(2)))


def transformed(affine: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Apply a 4 × 4 affine to points of shape (3, n_points), and return points of the same shape."""
    return affine[:3, :3] @ points + affine[:3, 3:]


@dataclass(frozen=True)
class Grid:
    """The voxels of a 3D image: how many there are, and where they lie in the world."""

    shape: tuple[int, ...]
    affine: np.ndarray
    """The 4 × 4 matrix that maps voxel indices to world coordinates."""

    @property
    def voxel_mm(self) -> np.ndarray:
        """Return the size of a voxel along the three axes of the array."""
        return np.linalg.norm(self.affine[:3, :3], axis=0)

    @property
    def corners_mm(self) -> np.ndarray:
        """Return the centres of the eight corner voxels, shape (3, 8)."""
        return transformed(self.affine, np.transpose(list(product(*((0, n - 1) for n in self.shape)))))

    def points_mm(self, where: np.ndarray | None = None) -> np.ndarray:
        """Return the centres of all voxels, or of those in the mask `where`, shape (3, n_voxels).

        They come in the order in which numpy indexes the voxels.
        """
        indices = np.indices(self.shape, float).reshape(3, -1) if where is None else np.nonzero(where)
        return transformed(self.affine, np.asarray(indices))

    def indices(self, points_mm: np.ndarray) -> np.ndarray:
        """Convert world coordinates of shape (3, n_points) to fractional voxel indices."""
        return transformed(np.linalg.inv(self.affine), points_mm)

    def holds(self, indices: np.ndarray) -> np.ndarray:
        """Tell which voxel indices, shape (3, n_points), lie inside the grid.

        A voxel reaches half a step beyond its centre.
        """
        return np.logical_and.reduce(
            [np.abs(row - (n - 1) / 2) <= n / 2 for row, n in zip(indices, self.shape, strict=True)]
        )

    def matches(self, other: "Grid") -> bool:
        """Tell whether two grids have the same shape, and the same corners to a hundredth of a voxel."""
        close = np.allclose(self.corners_mm, other.corners_mm, rtol=0, atol=0.01 * self.voxel_mm.min())
        return self.shape == other.shape and close

    @classmethod
    def around(cls, points_mm: np.ndarray, voxel_mm: np.ndarray, margin_voxels: int = 0) -> "Grid":
        """Build a grid along the world's axes that covers points of shape (3, n_points).

        On each axis, a plane of voxel centres passes through the lowest point.
        """
        counts = np.ceil(np.ptp(points_mm, axis=1) / voxel_mm - 1e-3).astype(int) + 1 + 2 * margin_voxels
        affine = np.diag([*voxel_mm, 1.0])
        affine[:3, 3] = points_mm.min(axis=1) - margin_voxels * voxel_mm
        return cls(tuple(counts.tolist()), affine)

    @property
    def upright_voxel_mm(self) -> np.ndarray:
        """Return the size of a voxel along the world's axes, taking the nearest array axis for each."""
        return self.voxel_mm[np.abs(self.affine[:3, :3] / self.voxel_mm).argmax(axis=1)]


@dataclass(frozen=True)
class Volume:
    """A 3D image: its values, and the grid on which they lie."""

    values: np.ndarray
    grid: Grid

    def at(self, points_mm: np.ndarray, order: int = 1, outside: float = 0) -> np.ndarray:
        """Interpolate the image at points in the world.

        Parameters
        ----------
        points_mm : ndarray, shape (3, n_points)
            The world coordinates in mm.
        order : int
            The order of the spline. Masks and labels, whose values are not floats, always take the nearest
            voxel's value.
        outside : float
            The value for points outside the grid.

        Returns
        -------
        values : ndarray, shape (n_points,)
            The interpolated values.

        References
        ----------
        This wraps `scipy.ndimage.map_coordinates`.

        Examples
        --------
        >>> import numpy as np
        >>> from hypnoflow.dsp.volumes import Grid, Volume
        >>> volume = Volume(np.arange(8.0).reshape(2, 2, 2), Grid((2, 2, 2), np.eye(4)))
        >>> volume.at(np.array([[0.5, 0.5, 0.5], [9, 0, 0]]).T, outside=-1).tolist()
        [3.5, -1.0]
        """
        indices = self.grid.indices(points_mm)
        order = order if self.values.dtype.kind == "f" else 0
        if not order:  # round, or the precision of a file's affine would decide ties between two voxels
            indices = indices.round(3)
        values = ndimage.map_coordinates(self.values, indices, order=order, mode="nearest")
        values[~self.grid.holds(indices)] = outside
        return values

    def on(self, grid: Grid, order: int = 1, outside: float = 0) -> "Volume":
        """Resample the image onto another grid. `order` and `outside` are as in `at`."""
        if self.grid.matches(grid):
            return Volume(self.values, grid)
        return Volume(self.at(grid.points_mm(), order, outside).reshape(grid.shape), grid)


def unmasked(values: np.ndarray, mask: np.ndarray, outside: float = np.nan) -> np.ndarray:
    """Put the values of a mask's voxels back into an array of the mask's shape, with `outside` elsewhere."""
    volume = np.full(mask.shape, outside, dtype=np.float32)
    volume[mask] = values
    return volume


def foreground(values: np.ndarray) -> np.ndarray:
    """Find the largest bright object of an image, such as the head, and fill its holes.

    Bright means above Otsu's threshold. If at least a quarter of the image is 0, it is taken as already
    masked, and bright means not 0.

    Parameters
    ----------
    values : ndarray, shape (nx, ny, nz)
        The image. NaN counts as 0.

    Returns
    -------
    mask : ndarray of bool, shape (nx, ny, nz)
        True inside the object.

    References
    ----------
    Objects are found by `scipy.ndimage.label` and filled by `scipy.ndimage.binary_fill_holes`.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.volumes import foreground
    >>> image = np.zeros((10, 10, 10))
    >>> image[2:6, 2:6, 2:6] = image[8, 8, 8] = 100
    >>> int(foreground(image).sum())
    64
    """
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
    """Return the Dice overlap of two boolean masks of one shape, from 0 to 1. Two empty masks give 0."""
    return float(2 * np.sum(first & second) / max(first.sum() + second.sum(), 1))


def _otsu_threshold(values: np.ndarray) -> float:
    """Return the threshold that maximises the variance between the dark and the bright values."""
    counts, edges = np.histogram(values, 128)
    below, moment = np.cumsum(counts) / values.size, np.cumsum(counts * edges[1:]) / values.size
    between = (moment[-1] * below - moment) ** 2 / np.maximum(below * (1 - below), 1e-9)
    return float(edges[1 + between.argmax()])
