"""Whether a mask lies in the space of an image."""

import numpy as np
from scipy import ndimage

from hypnoflow.dsp.volumes import Volume

_LEAST_IN_VIEW = 0.5
_LEAST_ON_SIGNAL = 0.9
_MOST_TILT = 0.02
_WIDEST_RATIO_OF_VOXELS = 8


def space_mismatch(mask: Volume, image: Volume) -> str | None:
    """Return why a mask on another grid cannot be in an image's space, or None if it can be."""
    points_mm = mask.grid.points_mm(mask.values > 0)
    in_view = image.grid.holds(image.grid.indices(points_mm))
    values = np.abs(np.nan_to_num(image.values))
    signal = Volume(ndimage.binary_dilation(values > 0.1 * np.quantile(values, 0.98)), image.grid)
    axes = [grid.affine[:3, :3] / grid.voxel_mm for grid in (mask.grid, image.grid)]
    if in_view.mean() < _LEAST_IN_VIEW:
        return f"{1 - in_view.mean():.0%} of it lies outside that image"
    if (on_signal := signal.at(points_mm[:, in_view]).mean()) < _LEAST_ON_SIGNAL:
        return f"{1 - on_signal:.0%} of it lies where that image has no signal"
    if np.sort(np.abs(axes[0].T @ axes[1]))[:, :2].max() > _MOST_TILT:
        return "their axes are tilted against each other"
    if image.grid.voxel_mm.min() > _WIDEST_RATIO_OF_VOXELS * mask.grid.voxel_mm.max():
        return "its voxels are far smaller"
    return None
