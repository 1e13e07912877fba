"""Images of one space on different grids: they are aligned by their affines, at the nearest voxel."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from hypnoflow.core.errors import InputError, listing
from hypnoflow.core.notes import Notes
from hypnoflow.dsp.overlap import space_mismatch
from hypnoflow.dsp.volumes import Grid, Volume


def require_same_space(path: Path, mask: Volume, image: Volume, image_name: object, notes: Notes) -> None:
    """Refuse a mask on another grid than the image's, unless it lies on the brain there."""
    if mask.grid.matches(image.grid):
        return
    if problem := space_mismatch(mask, image):
        raise InputError(f"is not in the space of {image_name}: {problem}", place=path)
    notes.notice(f"{path.name} has another grid than the images, and is aligned by the affines")


def grid_of_positions(mask: Grid, run: Grid) -> Grid:
    """Return the grid whose voxels are a mask's positions in a run.

    It is the mask's own if its voxels are as large as the run's, so that a flipped or padded run renumbers no
    position. Otherwise it is the run's.
    """
    is_as_fine = np.allclose(mask.upright_voxel_mm, run.upright_voxel_mm, rtol=0.01)
    return mask if is_as_fine and not mask.matches(run) else run


def notice_lost_regions(path: Path, labels: ArrayLike, placed: np.ndarray, notes: Notes) -> None:
    """Name those of an atlas's labels that are no longer there once it is placed on the analysed voxels."""
    lost = np.setdiff1d(labels, placed)
    if len(lost := lost[lost > 0]):
        notes.notice(f"regions of {path.name} that hold no analysed voxel, and are left out: {listing(lost)}")
