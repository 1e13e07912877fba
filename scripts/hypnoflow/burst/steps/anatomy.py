"""Step: one anatomical image, corrected for bias and registered to the template."""

from pathlib import Path

import numpy as np
from scipy import ndimage

from hypnoflow.burst import registration
from hypnoflow.burst.plan import files
from hypnoflow.burst.plan.settings import RegistrationSettings
from hypnoflow.burst.warp import Warp
from hypnoflow.core.seeds import generator
from hypnoflow.dsp.volumes import Volume
from hypnoflow.io.images import read_mask, read_volume, write_volume


def run(
    *, source: Path, space: Path, settings: RegistrationSettings, is_template: bool, seed: int, folder: Path
) -> None:
    folder.mkdir()
    registration.make_repeatable(generator(seed, "burst", "anatomy"))
    template, brain = read_volume(space / files.TEMPLATE_FILE), read_mask(space / files.BRAIN_FILE)
    anatomy = registration.bias_corrected(files.read_anatomy(source, settings.reorient))
    if is_template and anatomy.grid.matches(template.grid):
        warp = Warp(np.eye(4), None, template.grid)
    else:
        warp = registration.register(template, anatomy, brain.values, settings.syn_iterations)
    write_volume(anatomy, folder / files.ANATOMY_FILE)
    write_volume(_carried(brain, warp, anatomy), folder / files.BRAIN_FILE)
    shift = {} if warp.shift_mm is None else {"shift_mm": warp.shift_mm}
    np.savez(folder / files.WARP_FILE, allow_pickle=False, affine=warp.affine, **shift)


def _carried(brain: Volume, warp: Warp, anatomy: Volume) -> Volume:
    """The template's brain in the anatomy, as nearly as the rigid fit of a run needs it."""
    points_mm = np.linalg.solve(warp.affine[:3, :3], anatomy.grid.points_mm() - warp.affine[:3, 3:])
    return Volume(ndimage.binary_fill_holes(brain.at(points_mm).reshape(anatomy.grid.shape)), anatomy.grid)
