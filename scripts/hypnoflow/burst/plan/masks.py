"""Masks and atlases on the grid of the image that they are meant for."""

from pathlib import Path

import numpy as np
from scipy import ndimage

from hypnoflow.core.errors import InputError
from hypnoflow.core.notes import Notes
from hypnoflow.dsp.volumes import Volume

_LEAST_IN_VIEW = 0.5
_LEAST_ON_SIGNAL = 0.9
_MOST_TILT = 0.02
_WIDEST_RATIO_OF_VOXELS = 8


def require_same_space(path: Path, mask: Volume, image: Volume, image_name: object, notes: Notes) -> None:
    """A mask on another grid is taken to share the image's space only if it lies on the brain there."""
    if mask.grid.matches(image.grid):
        return
    points_mm = mask.grid.points_mm(mask.values > 0)
    in_view = image.grid.holds(image.grid.indices(points_mm))
    values = np.abs(np.nan_to_num(image.values))
    signal = Volume(ndimage.binary_dilation(values > 0.1 * np.quantile(values, 0.98)), image.grid)
    axes = [grid.affine[:3, :3] / grid.voxel_mm for grid in (mask.grid, image.grid)]
    if in_view.mean() < _LEAST_IN_VIEW:
        problem = f"{1 - in_view.mean():.0%} of it lies outside that image"
    elif (on_signal := signal.at(points_mm[:, in_view]).mean()) < _LEAST_ON_SIGNAL:
        problem = f"{1 - on_signal:.0%} of it lies where that image has no signal"
    elif np.sort(np.abs(axes[0].T @ axes[1]))[:, :2].max() > _MOST_TILT:
        problem = "their axes are tilted against each other"
    elif image.grid.voxel_mm.min() > _WIDEST_RATIO_OF_VOXELS * mask.grid.voxel_mm.max():
        problem = "its voxels are far smaller"
    else:
        notes.notice(f"{path.name} has another grid than the images, and is aligned by the affines")
        return
    raise InputError(f"{path}: is not in the space of {image_name}: {problem}")


def one_side(brain: Volume, hemisphere: str) -> np.ndarray:
    """The midline is halfway between the brain's two sides."""
    if hemisphere == "both":
        return np.ones(brain.grid.shape, dtype=bool)
    x_mm = brain.grid.points_mm()[0].reshape(brain.grid.shape)
    from_midline_mm = x_mm - (x_mm[brain.values].min() + x_mm[brain.values].max()) / 2
    return from_midline_mm < 0 if hemisphere == "left" else from_midline_mm > 0
