"""Step: the template and its brain mask, given or built from the subjects."""

from pathlib import Path

import numpy as np

from hypnoflow.burst import registration
from hypnoflow.burst.measures.alignment import early_mean
from hypnoflow.burst.plan import files
from hypnoflow.burst.plan.settings import TemplateSettings
from hypnoflow.core.notes import Notes
from hypnoflow.core.seeds import generator
from hypnoflow.dsp.volumes import Volume, foreground
from hypnoflow.io.grids import require_same_space
from hypnoflow.io.images import read_mask, read_volume, write_volume


def run(
    *,
    sources: list[Path],
    are_runs: bool,
    settings: TemplateSettings,
    tr_s: float | None,
    seed: int,
    simulated: bool,
    folder: Path,
) -> None:
    """`sources` has an anatomy, or else a run, for each subject; none where the template is given."""
    folder.mkdir()
    notes = Notes()
    if settings.template:
        template = read_volume(settings.template)
    else:
        registration.make_repeatable(generator(seed, "burst", "template"))
        images = [
            early_mean(one, settings, tr_s) if are_runs else files.read_anatomy(one, settings.reorient)
            for one in sources
        ]
        corrected = [registration.correct_bias(image) for image in images]
        template = registration.build_template(
            corrected, settings.template_rounds, settings.syn_iterations, settings.fine_iterations
        )
        notes.notice(
            f"the template is built from {len(images)} subjects, and lies where the first one's image does"
        )
    template = Volume(np.nan_to_num(template.values), template.grid)
    if settings.brain_mask:
        brain = read_mask(settings.brain_mask)
        require_same_space(
            settings.brain_mask, brain, template, settings.template or "the built template", notes
        )
    else:
        brain = Volume(foreground(template.values), template.grid)
        notes.notice(
            "without burst.brain_mask, the bright part of the template is taken as the brain; look at it"
        )
    write_volume(template, folder / files.TEMPLATE_FILE, simulated=simulated)
    write_volume(brain.on(template.grid), folder / files.BRAIN_FILE, simulated=simulated)
    notes.save(folder)
