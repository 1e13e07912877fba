"""CIFTI runs on a small two-hemisphere mesh, with the maps that go with them."""

from pathlib import Path
from typing import Any

import nibabel
import numpy as np
from nibabel.cifti2 import BrainModelAxis, ScalarAxis, SeriesAxis

from hypnoflow.core.seeds import generator
from hypnoflow.dsp.meshes import Mesh, unit_sphere
from hypnoflow.dsp.volumes import Grid, Volume
from hypnoflow.io.images import write_volume
from hypnoflow.io.surfaces import write_mesh
from hypnoflow.waves.simulate import cohort, cortex, model

_DEEP_GRID = Grid((cortex.VOXELS_EACH, len(cortex.STRUCTURES), 1), np.diag([2.0, 2, 2, 1]))
_N_RAPHE_VOXELS = 6
_RAPHE_LEAD_S = 6.0


def write_humans(folder: Path, size: cohort.Size, has_effect: bool, seed: int) -> dict[str, Any]:
    """Write every human's CIFTI runs and the shared maps, and return the true events of each run."""
    sphere = unit_sphere(size.n_vertices)
    (vertices,) = np.nonzero(~cortex.medial_wall(sphere.vertices_mm))
    places = sphere.vertices_mm[vertices]
    meshes = [cortex.hemisphere(size.n_vertices, side) for side in (-1, 1)]
    points_mm = np.vstack([mesh.vertices_mm[vertices] for mesh in meshes])
    names, lateness = (np.tile(one, 2) for one in cortex.senses(places))
    x, y, z = np.tile(places, (2, 1)).T
    maps = {
        "reference_map": np.tile(cortex.gradient(places), 2),
        "second_gradient": x * z + 0.3 * np.cos(4 * y),
        "arousal_template": np.cos(5 * y) * np.cos(4 * z),
        "vascular_lag": np.sin(5 * x) * np.sin(4 * y),
    }
    rows = _brain_axis(vertices, size.n_vertices)
    _write_space(folder / "space", meshes, sphere, rows, maps, names)
    axis = cortex.uniform(maps["reference_map"] + lateness)
    np.save(folder / "axis.npy", axis)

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
            deep[: -cortex.VOXELS_EACH] += 0.5 * events.activity(
                np.linspace(0, 1, len(deep) - cortex.VOXELS_EACH), times_s
            )
            deep[-_N_RAPHE_VOXELS:] += 0.5 * events.dips(times_s, _RAPHE_LEAD_S)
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


def _brain_axis(vertices: np.ndarray, n_vertices: int) -> Any:
    """Build the CIFTI axis of both hemispheres' vertices, followed by the deep structures' voxels."""
    left, right = (
        BrainModelAxis.from_surface(vertices, n_vertices, side) for side in ("cortex_left", "cortex_right")
    )
    rows = left + right
    for index, name in enumerate(cortex.STRUCTURES):
        rows += BrainModelAxis.from_mask(np.indices(_DEEP_GRID.shape)[1] == index, name, _DEEP_GRID.affine)
    return rows


def _write_space(
    folder: Path,
    meshes: list[Mesh],
    sphere: Mesh,
    rows: Any,
    maps: dict[str, np.ndarray],
    regions: np.ndarray,
) -> None:
    """Write the surfaces, spheres, maps and atlases that all subjects share."""
    folder.mkdir(parents=True)
    for side, mirror, mesh in zip("LR", (1, -1), meshes, strict=True):
        write_mesh(mesh, folder / f"surfaces.{side}.surf.gii")
        write_mesh(
            Mesh(100 * sphere.vertices_mm * (mirror, 1, 1), sphere.triangles),
            folder / f"spheres.{side}.surf.gii",
        )
    for name, values in maps.items():
        image = nibabel.Cifti2Image(
            values[np.newaxis].astype(np.float32), (ScalarAxis([name]), rows[: len(values)])
        )
        image.nifti_header.set_intent("ConnDenseScalar")
        image.to_filename(folder / f"{name}.dscalar.nii")
    lines = ["position\tvalue", *(f"{row}\t{name or 'n/a'}" for row, name in enumerate(regions))]
    (folder / "atlas.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    nuclei = np.zeros(_DEEP_GRID.shape, dtype=np.int16)
    nuclei[-_N_RAPHE_VOXELS:, -1] = 1
    write_volume(Volume(nuclei, _DEEP_GRID), folder / "nuclei.nii.gz", simulated=True)
