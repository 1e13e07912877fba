"""Masks and atlases on the grid of the image that they are meant for."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hypnoflow.burst.plan import files
from hypnoflow.burst.plan.settings import FeatureSettings
from hypnoflow.core.notes import Notes
from hypnoflow.dsp.volumes import Grid, Volume, foreground
from hypnoflow.io.grids import notice_lost_regions, require_same_space
from hypnoflow.io.images import read_labels, read_mask


@dataclass(frozen=True)
class Masks:
    """The brain, the cortex and the atlas, on a run's grid."""

    brain: np.ndarray
    cortex: np.ndarray
    atlas: np.ndarray | None


def masks_for(
    grid: Grid,
    reference: Volume,
    reference_name: object,
    cortex_file: Path | None,
    settings: FeatureSettings,
    notes: Notes,
    covered_file: Path | None = None,
) -> Masks:
    """Return the masks on a grid.

    `reference` is the image in whose space they must be: the template, or a run that is aligned already.
    `covered_file` is the run's own brain mask, outside which nothing counts as cortex.
    """

    def placed(path: Path, volume: Volume) -> np.ndarray:
        if path.name != files.CORTEX_FILE or not volume.grid.matches(grid):
            require_same_space(path, volume, reference, reference_name, notes)
        return volume.on(grid).values

    cortex = placed(cortex_file, read_mask(cortex_file)) if cortex_file else None
    if cortex is not None and covered_file:
        cortex = cortex & placed(covered_file, read_mask(covered_file))
    if settings.brain_mask:
        brain = placed(settings.brain_mask, read_mask(settings.brain_mask))
    else:
        brain = Volume(foreground(reference.values), reference.grid).on(grid).values
    if cortex is None:
        notes.notice(
            "without a cortex mask the whole brain is used, though the paper's thresholds assume cortex"
        )
        cortex = brain
    atlas = None
    if settings.atlas:
        labels = read_labels(settings.atlas)
        atlas = placed(settings.atlas, labels)
        notice_lost_regions(settings.atlas, labels.values, atlas, notes)
    return Masks(brain | cortex, cortex, atlas)
