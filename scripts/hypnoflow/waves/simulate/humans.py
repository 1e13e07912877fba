"""CIFTI runs on a coarse standard cortex and its subcortex, with the maps that go with them."""

from pathlib import Path
from typing import Any

import nibabel
import numpy as np
from nibabel.cifti2 import BrainModelAxis, ScalarAxis, SeriesAxis

from hypnoflow.core.seeds import generator
from hypnoflow.dsp.meshes import Mesh
from hypnoflow.dsp.volumes import Volume
from hypnoflow.io.images import write_volume
from hypnoflow.io.surfaces import write_mesh
from hypnoflow.waves.simulate import cohort, cortex, model
from hypnoflow.waves.simulate.subcortex import GRID, Subcortex

_RELAYS = {"lateral_geniculate": "V1", "medial_geniculate": "A1"}


def write_humans(folder: Path, size: cohort.Size, has_effect: bool, seed: int) -> dict[str, Any]:
    """Write every human's CIFTI runs and the shared maps, and return the true events of each run."""
    meshes, spheres = (cortex.meshes(size.n_vertices, kind) for kind in ("midthickness", "sphere"))
    places = spheres[0].vertices_mm / np.linalg.norm(spheres[0].vertices_mm, axis=1, keepdims=True)
    (vertices,) = np.nonzero(~cortex.medial_wall(places))
    places, subcortex = places[vertices], Subcortex.build()
    points_mm = np.vstack([mesh.vertices_mm[vertices] for mesh in meshes])
    names, lateness = (np.tile(one, 2) for one in cortex.senses(places))
    x, y, z = np.tile(places, (2, 1)).T
    maps = {
        "reference_map": np.tile(cortex.gradient(places), 2),
        "second_gradient": x * z + 0.3 * np.cos(4 * y),
        "arousal_template": np.cos(5 * y) * np.cos(4 * z),
        "vascular_lag": np.sin(5 * x) * np.sin(4 * y),
        "eccentricity": np.tile(cortex.eccentricity_deg(places), 2),
    }
    atlases = {"atlas": cortex.areas(places), "somatotopy": cortex.body_parts(places)}
    rows = _brain_axis(vertices, len(spheres[0].vertices_mm), subcortex)
    _write_space(folder / "space", {"surfaces": meshes, "spheres": spheres}, rows, maps, atlases)
    write_volume(Volume(subcortex.atlas(), GRID), folder / "space" / "nuclei.nii.gz", simulated=True)
    axis = cortex.uniform(maps["reference_map"] + lateness)
    np.save(folder / "axis.npy", axis)
    relays = {nucleus: axis[names == area].mean() for nucleus, area in _RELAYS.items()}

    truth, times_s = {}, cohort.TR_S * np.arange(size.n_volumes)
    for subject in cohort.subjects(size.n_humans, "sub"):
        gain = generator(seed, "simulate", "waves", subject).lognormal(0, 0.1)
        for run, (_, drowsiness) in enumerate(cohort.HUMAN_RUNS, start=1):
            rng = generator(seed, "simulate", "waves", subject, str(run))
            events = model.Events.draw(times_s[-1], drowsiness if has_effect else None, rng)
            percent = gain * events.activity(axis, times_s)
            percent += 0.22 * model.patchy_noise(points_mm, 9, len(times_s), cohort.TR_S, rng)
            course = model.slow_noise(1, len(times_s), cohort.TR_S, rng)
            percent += 0.25 * has_effect * drowsiness * np.outer(maps["arousal_template"], course)
            deep = 0.3 * model.slow_noise(len(rows) - len(axis), len(times_s), cohort.TR_S, rng)
            deep += subcortex.activity(events, times_s, relays)
            percent = np.vstack([percent, deep]) + 0.3 * rng.standard_normal(
                (len(rows), len(times_s)), dtype=np.float32
            )
            file = folder / cohort.bold_path(subject, run).relative_to("human")
            file.parent.mkdir(exist_ok=True)
            image = nibabel.Cifti2Image(
                (10_000 + 100 * percent.T).astype(np.float32),
                (SeriesAxis(0, cohort.TR_S, len(times_s)), rows),
            )
            image.nifti_header.set_intent("ConnDenseSeries")
            image.to_filename(file)
            truth[f"{subject}/{run}"] = {
                "times_s": events.times_s.tolist(),
                "directions": events.directions.tolist(),
            }
    return truth


def _brain_axis(vertices: np.ndarray, n_vertices: int, subcortex: Subcortex) -> Any:
    """Build the CIFTI axis of both hemispheres' vertices, followed by the deep structures' voxels."""
    left, right = (
        BrainModelAxis.from_surface(vertices, n_vertices, side) for side in ("cortex_left", "cortex_right")
    )
    deep = BrainModelAxis(subcortex.structures, subcortex.voxels, affine=GRID.affine, volume_shape=GRID.shape)
    return left + right + deep


def _write_space(
    folder: Path,
    surfaces: dict[str, list[Mesh]],
    rows: Any,
    maps: dict[str, np.ndarray],
    atlases: dict[str, np.ndarray],
) -> None:
    """Write the surfaces, maps and atlases that all subjects share. An atlas is given for one hemisphere."""
    folder.mkdir(parents=True)
    for name, meshes in surfaces.items():
        for side, mesh in zip("LR", meshes, strict=True):
            write_mesh(mesh, folder / f"{name}.{side}.surf.gii")
    for name, values in maps.items():
        image = nibabel.Cifti2Image(
            values[np.newaxis].astype(np.float32), (ScalarAxis([name]), rows[: len(values)])
        )
        image.nifti_header.set_intent("ConnDenseScalar")
        image.to_filename(folder / f"{name}.dscalar.nii")
    for name, regions in atlases.items():
        lines = [f"{row}\t{region or 'n/a'}\n" for row, region in enumerate(np.tile(regions, 2))]
        (folder / f"{name}.tsv").write_text("".join(["position\tvalue\n", *lines]), encoding="utf-8")
