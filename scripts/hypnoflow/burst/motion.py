"""Rigid realignment of a run's volumes, by least squares.

The inverse compositional form of Gauss–Newton (Baker and Matthews 2004) takes the gradients of
the reference once for all volumes, so a step costs one interpolation of some thousand points.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial.transform import Rotation

from hypnoflow.burst import splines
from hypnoflow.dsp.volumes import Volume, foreground, transformed

MOTION_COLUMNS = ["trans_x_mm", "trans_y_mm", "trans_z_mm", "rot_x_deg", "rot_y_deg", "rot_z_deg"]
_MOST_STEPS = 30
_NEGLIGIBLE = 1e-12  # far smaller weights would make products underflow, which is slow


@dataclass(frozen=True)
class _Level:
    sigma_voxels: float
    n_points: int
    order: int
    settled_voxels: float


_LEVELS = (_Level(2.0, 4000, 1, 0.05), _Level(0.8, 15_000, 3, 0.003))


def rigid_matrix(parameters: np.ndarray, centre_mm: np.ndarray) -> np.ndarray:
    """Return the 4 × 4 matrix of three shifts in mm and a rotation vector in degrees about the centre."""
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_rotvec(parameters[3:], degrees=True).as_matrix()
    matrix[:3, 3] = centre_mm - matrix[:3, :3] @ centre_mm + parameters[:3]
    return matrix


def rigid_parameters(matrices: np.ndarray, centre_mm: np.ndarray) -> np.ndarray:
    """Return the six parameters of `rigid_matrix` for each matrix, as volumes × 6."""
    shifts_mm = matrices[:, :3, :3] @ centre_mm + matrices[:, :3, 3] - centre_mm
    return np.hstack([shifts_mm, Rotation.from_matrix(matrices[:, :3, :3]).as_rotvec(degrees=True)])


def framewise_displacement(parameters: np.ndarray, radius_mm: float) -> np.ndarray:
    """Return how far the head has moved since the last volume.

    Parameters
    ----------
    parameters : ndarray, shape (n_volumes, 6)
        Three shifts in mm, and three rotations in degrees.
    radius_mm : float
        The head's radius, at which rotations count as arcs.

    Returns
    -------
    fd_mm : ndarray, shape (n_volumes,)
        The sum of all six absolute changes. It is 0 for the first volume.

    References
    ----------
    Power et al. 2012.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.burst import framewise_displacement
    >>> framewise_displacement(np.array([[0, 0, 0, 0, 0, 0], [0.5, -0.25, 0, 0, 0, 0]]), 50).tolist()
    [0.0, 0.75]
    """
    arcs_mm = np.hstack([parameters[:, :3], radius_mm * np.radians(parameters[:, 3:])])
    return np.abs(np.diff(arcs_mm, axis=0, prepend=arcs_mm[:1])).sum(axis=1)


def ball_radius_mm(brain: Volume) -> float:
    """Return the radius of a ball with the mask's volume, which turns rotations into distances."""
    return float((3 * brain.values.sum() * brain.grid.voxel_mm.prod() / (4 * np.pi)) ** (1 / 3))


def estimate_motion(reference: Volume, volumes: Iterable[np.ndarray]) -> np.ndarray:
    """Estimate the rigid motion of each volume against a reference, by least squares.

    Parameters
    ----------
    reference : Volume
        The image to align to.
    volumes : iterable of ndarray, shape (x, y, z)
        The run's volumes, on the reference's grid.

    Returns
    -------
    matrices : ndarray, shape (n_volumes, 4, 4)
        Each takes a point of the reference, in mm, to its place in that volume.

    References
    ----------
    Baker and Matthews 2004, for the inverse compositional form of Gauss–Newton.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.burst import estimate_motion
    >>> from hypnoflow.dsp.volumes import Grid, Volume
    >>> x, y, z = np.indices((24, 24, 24)) - 11.5
    >>> head = np.exp(-((x / 4) ** 2) - (y / 5) ** 2 - (z / 6) ** 2)
    >>> matrices = estimate_motion(Volume(head, Grid(head.shape, np.eye(4))), [np.roll(head, 1, axis=0)])
    >>> float(matrices[0, 0, 3].round(1))
    1.0
    """
    head = ndimage.binary_dilation(foreground(reference.values))
    fits = [_Fit(reference, head, level) for level in _LEVELS]
    matrices = []
    for volume in volumes:
        values, matrix = np.ascontiguousarray(volume, np.float32), np.eye(4)
        for fit in fits:
            matrix = fit.improve(values, matrix)
        matrices.append(matrix)
    return np.array(matrices)


def _filter(n_voxels: int, sigma_voxels: float, order: int) -> np.ndarray:
    """Return the matrix that smooths along an axis and gives a cubic spline, if that is the order."""
    matrix = ndimage.gaussian_filter1d(np.eye(n_voxels), sigma_voxels, axis=0, mode="nearest", truncate=3)
    if order == 3:
        matrix = splines.to_coefficients(matrix)
    return np.where(np.abs(matrix) > _NEGLIGIBLE, matrix, 0).astype(np.float32)


class _Fit:
    def __init__(self, reference: Volume, head: np.ndarray, level: _Level) -> None:
        self._grid, self._level = reference.grid, level
        self._last = np.array(self._grid.shape)[:, np.newaxis] - 1
        # Even in millimetres, and slight across a slab of a few slices, which would be blurred into one.
        even = level.sigma_voxels * np.median(self._grid.voxel_mm) / self._grid.voxel_mm
        self._sigma = np.minimum(even, np.array(self._grid.shape) / 12)
        self._filters = [
            _filter(*pair, level.order) for pair in zip(self._grid.shape, self._sigma, strict=True)
        ]
        indices = np.array(np.nonzero(head), dtype=float)
        indices = indices[:, np.linspace(0, head.sum() - 1, min(level.n_points, head.sum())).astype(int)]
        self._points_mm = transformed(self._grid.affine, indices)
        self._centre_mm = self._points_mm.mean(axis=1)
        self._weights = self._inwardness(indices)

        prepared = splines.along_axes(np.ascontiguousarray(reference.values, np.float32), self._filters)
        self._values = self._sample(prepared, indices)
        steps = 0.25 * np.eye(3)[..., np.newaxis]
        slopes = [
            2 * (self._sample(prepared, indices + one) - self._sample(prepared, indices - one))
            for one in steps
        ]
        gradient = np.transpose(slopes) @ np.linalg.inv(self._grid.affine[:3, :3])
        arms_mm = self._points_mm.T - self._centre_mm
        self._reach_mm = np.radians(np.linalg.norm(arms_mm, axis=1).max())
        # The last column is a gain, so that a change of the global signal is not taken for motion.
        self._jacobian = np.column_stack([gradient, np.radians(np.cross(arms_mm, gradient)), self._values])

    def improve(self, values: np.ndarray, matrix: np.ndarray) -> np.ndarray:
        prepared = splines.along_axes(values, self._filters)
        for _ in range(_MOST_STEPS):
            indices = self._grid.indices(transformed(matrix, self._points_mm))
            weighted = self._jacobian.T * (self._weights * self._inwardness(indices))
            *step, gain = np.linalg.lstsq(
                weighted @ self._jacobian, weighted @ self._sample(prepared, indices), 1e-12
            )[0]
            if gain < 0.1:  # a blank volume holds nothing to align
                break
            change = np.array(step) / gain
            matrix = matrix @ np.linalg.inv(rigid_matrix(change, self._centre_mm))
            moved_mm = np.linalg.norm(change[:3]) + self._reach_mm * np.linalg.norm(change[3:])
            if moved_mm < self._level.settled_voxels * self._grid.voxel_mm.min():
                break
        return matrix

    def _sample(self, prepared: np.ndarray, indices: np.ndarray) -> np.ndarray:
        if self._level.order == 3:  # a point beyond the edge has no weight
            return splines.evaluate(prepared, np.clip(indices, 0, self._last))
        return ndimage.map_coordinates(prepared, indices, float, 1, "mirror")

    def _inwardness(self, indices: np.ndarray) -> np.ndarray:
        """Return weights that fall to 0 at the edge of the view, where smoothing saw only one side."""
        depth = np.minimum(indices, self._last - indices) / np.maximum(2 * self._sigma[:, np.newaxis], 1)
        return np.where(self._last > 1, np.clip(depth, 0, 1), 1).prod(axis=0) ** 2
