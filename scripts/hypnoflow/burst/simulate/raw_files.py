"""A simulated cohort as a BIDS folder, with its template."""

from pathlib import Path
from typing import Any

import numpy as np

from hypnoflow.burst.simulate import cohort, model, phantom
from hypnoflow.burst.simulate.animal_brains import OUTLINES, animal_brain
from hypnoflow.burst.simulate.human_brain import human_brain
from hypnoflow.core.seeds import generator
from hypnoflow.dsp.meshes import Mesh
from hypnoflow.dsp.volumes import Grid, Volume
from hypnoflow.io.edf_writer import write_edf
from hypnoflow.io.images import write_run, write_volume
from hypnoflow.io.json_files import write_json
from hypnoflow.io.surfaces import write_mesh
from hypnoflow.study.simulation import SimulatedPart

_EEG_CHANNELS = ("Fp1", "Fp2", "Cz")
_TEMPLATE_VOXELS_PER_BOLD = 1.25
_DRAWN_VOXELS_PER_BOLD, _FINEST_HUMAN_MM = 2, 2.0
_MARGIN, _MARGIN_FOR_POSES = 0.06, 0.12


def write_cohort(folder: Path, part: SimulatedPart) -> dict[str, Any]:
    """Write the raw files into the folder, and return the truth that was planted in them.

    Unless the option `preprocess` is `full`, the runs lie still and in the template's space.
    """
    species, size = cohort.SPECIES[part.options["cohort"]], cohort.SIZES[part.size]
    is_raw, radii_mm = part.options["preprocess"] == "full", cohort.radii_mm(species, size)
    brain = human_brain() if species.is_human else animal_brain(OUTLINES[part.options["cohort"]])
    standard, voxel_mm = phantom.Head.standard(radii_mm, brain), cohort.voxel_mm(species, size)
    margin = _MARGIN_FOR_POSES if is_raw else _MARGIN
    grid = brain.field_of_view(radii_mm, voxel_mm, margin)
    fine = brain.field_of_view(radii_mm, voxel_mm / _TEMPLATE_VOXELS_PER_BOLD, margin) if is_raw else grid
    # A template that nothing is registered to can be finer at no cost.
    drawn_mm = np.maximum(voxel_mm / _DRAWN_VOXELS_PER_BOLD, _FINEST_HUMAN_MM * species.is_human)
    drawn = fine if is_raw else brain.field_of_view(radii_mm, drawn_mm, margin)
    template = folder / "derivatives" / "template"
    _write_template(template, species, standard, drawn, fine)
    for name, mesh in zip(cohort.surface_files(species), brain.surfaces, strict=True):
        write_mesh(Mesh(mesh.vertices_mm * radii_mm, mesh.triangles), template / name)
    slice_times_s = (
        np.argsort(np.r_[0 : grid.shape[2] : 2, 1 : grid.shape[2] : 2]) * cohort.TR_S / grid.shape[2]
    )
    if not is_raw:
        slice_times_s = np.full_like(slice_times_s, cohort.TR_S / 2)
    sidecar = {
        "TaskName": "rest",
        "RepetitionTime": cohort.TR_S,
        "SliceTiming": slice_times_s.round(4).tolist(),
    }
    write_json(folder / "task-rest_bold.json", sidecar)
    write_json(folder / "dataset_description.json", {"Name": "Simulated cohort", "BIDSVersion": "1.9.0"})

    truth = {}
    for row, bursting in cohort.runs_of(species, size):
        files = {
            name: folder / path.relative_to(part.name)
            for name, path in (row.files | {"bold": row.path}).items()
        }
        for file in files.values():
            file.parent.mkdir(parents=True, exist_ok=True)
        own, rng = (
            generator(part.seed, "simulate", part.options["cohort"], name)
            for name in (row.subject, row.path.name)
        )
        lag_s = own.uniform(2, 5.5)
        head = phantom.Head.draw(radii_mm, own, brain) if is_raw else standard
        if not files["anat"].exists():
            write_volume(Volume(model.anatomy(head, fine, own), fine), files["anat"], simulated=True)
        bursting &= part.has_effect
        bursts = model.burst_trace(species, size.n_volumes * cohort.TR_S, rng) | (not bursting)
        motion = model.head_motion(size.n_volumes, min(species.voxel_mm), rng) if is_raw else None
        drifts = part.options["preprocess"] != "none"
        volumes = model.bold_volumes(species, head, grid, bursts, lag_s, slice_times_s, motion, drifts, rng)
        write_run(volumes, grid, size.n_volumes, cohort.TR_S, files["bold"], simulated=True, dtype="i2")
        if "eeg" in files:
            traces_uv = model.eeg_uv(bursts, len(_EEG_CHANNELS), rng)
            write_edf(files["eeg"], dict(zip(_EEG_CHANNELS, traces_uv, strict=True)), model.EEG_HZ)
        truth[f"{row.subject}/{row.run}"] = {
            "bursts": bursting,
            "lag_s": lag_s,
            "suppression_share": 1 - bursts.mean(),
        }
    return truth


def _write_template(
    folder: Path, species: cohort.Species, head: phantom.Head, of_image: Grid, grid: Grid
) -> None:
    """Write the template, and on `grid` its masks, its atlas and the map of what was planted."""
    folder.mkdir(parents=True)
    write_volume(Volume(head.t1(of_image), of_image), folder / "template.nii.gz", simulated=True)
    # A voxel takes the label that fills most of it.
    labels = head.render(grid, np.eye(len(phantom.BOLD_LEVELS), dtype=np.float32)).argmax(axis=0)
    images = {
        "brain_mask": (labels > 0) & (labels != phantom.SCALP),
        "cortex_mask": np.isin(labels, phantom.CORTEX),
        "atlas": np.where(np.isin(labels, list(cohort.REGIONS.values())), labels, 0).astype(np.int16),
        "planted": model.gain_by_label(species)[labels] > 0,
    }
    for name, values in images.items():
        write_volume(Volume(values, grid), folder / f"{name}.nii.gz", simulated=True)
