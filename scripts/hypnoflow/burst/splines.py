"""Cubic B-splines of volumes. They equal those of SciPy's `map_coordinates`, in about half of its time."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import ndimage

_POINTS_AT_ONCE = 32_768  # their weights then stay in the processor's cache


def cubic_at(values: np.ndarray, indices: np.ndarray) -> np.ndarray:
    """Interpolate a volume, which is mirrored at its edges, at fractional indices of shape (3, n_points)."""
    last = np.array(values.shape)[:, np.newaxis] - 1
    inside = np.abs(indices)
    if (inside > 2 * last).any():
        inside %= np.maximum(2 * last, 1)
    inside = np.minimum(inside, 2 * last - inside).clip(0)
    filters = [_interpolating(count) for count in values.shape]
    return evaluate(along_axes(np.ascontiguousarray(values, float), filters), inside)


def to_coefficients(matrix: np.ndarray) -> np.ndarray:
    """Extend a matrix that filters along an axis, so that it gives what `evaluate` takes."""
    return np.pad(ndimage.spline_filter1d(matrix, 3, axis=0, mode="mirror"), ((1, 2), (0, 0)), "reflect")


def along_axes(values: np.ndarray, matrices: Sequence[np.ndarray]) -> np.ndarray:
    """Multiply each axis by its matrix. Axes are so short that this is quicker than SciPy's filters."""
    along_x, along_y, along_z = matrices
    values = along_y @ (values.reshape(-1, values.shape[2]) @ along_z.T).reshape(*values.shape[:2], -1)
    return (along_x @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])


def evaluate(coefficients: np.ndarray, indices: np.ndarray) -> np.ndarray:
    """Evaluate a spline that has one more coefficient before each axis, and two more after it.

    The indices must lie within the volume. The sums have the precision of the coefficients.
    """
    coefficients, found = np.ascontiguousarray(coefficients), np.empty(indices.shape[1])
    for first in range(0, len(found), _POINTS_AT_ONCE):
        some = slice(first, first + _POINTS_AT_ONCE)
        found[some] = _weighted_sums(coefficients, indices[:, some])
    return found


def _weighted_sums(coefficients: np.ndarray, indices: np.ndarray) -> np.ndarray:
    corners, dtype = indices.astype(int), coefficients.dtype
    after = (indices - corners).astype(dtype, copy=False)
    before = 1 - after
    outer = [one * one * one / 6 for one in (before, after)]
    weights = np.array(
        [outer[0], 2 / 3 - after**2 + 3 * outer[1], 2 / 3 - before**2 + 3 * outer[0], outer[1]]
    )
    firsts = np.ravel_multi_index(tuple(corners), coefficients.shape)
    offsets = np.ravel_multi_index(tuple(np.indices((4, 4, 4))), coefficients.shape)
    near, lines = np.empty((4, len(firsts)), dtype), np.empty((4, 4, len(firsts)), dtype)
    for x, y in np.ndindex(4, 4):
        for values, offset in zip(near, offsets[x, y], strict=True):
            coefficients.ravel()[offset:].take(firsts, out=values, mode="clip")
        np.einsum("zp,zp->p", near, weights[:, 2], out=lines[x, y])
    planes = np.einsum("xyp,yp->xp", lines, weights[:, 1])
    return np.einsum("xp,xp->p", planes, weights[:, 0])


@cache
def _interpolating(count: int) -> np.ndarray:
    return to_coefficients(np.eye(count))
