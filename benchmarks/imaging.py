"""The kernels for fMRI. Each side imports its own libraries."""

from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.case import Call, Case

_SHAPE, _N_VOLUMES, _TR_S = (91, 109, 91), 350, 2.0
_N_FLIPS, _N_HEIGHTS = 4, 400


def _radii() -> np.ndarray:
    """1 on the surface of a brain of 232,000 voxels."""
    offsets = np.moveaxis(np.indices(_SHAPE), 0, -1) - np.array(_SHAPE) / 2
    return np.asarray(np.linalg.norm(offsets / [36, 45, 34.2], axis=-1))


def bursting_run(folder: Path) -> tuple[Path, Path]:
    """A run at 2 mm, and the mask of its cortex of 97,000 voxels."""
    from scipy import ndimage

    from hypnoflow.dsp.volumes import Grid, Volume
    from hypnoflow.io.images import write_run, write_volume

    files, grid, radii = (
        (folder / "bold.nii", folder / "cortex.nii"),
        Grid(_SHAPE, np.diag([2.0, 2, 2, 1])),
        _radii(),
    )
    if not files[1].exists():
        rng, cortex = np.random.default_rng(0), (radii > 0.835) & (radii < 1)
        texture = 1 + ndimage.gaussian_filter(rng.normal(size=_SHAPE), 2) * 2
        mean = (20 + texture * (600 * (radii < 1) + 300 * cortex)).astype(np.float32)
        gains = (15 * cortex * rng.random(_SHAPE)).astype(np.float32)
        bursts = ndimage.gaussian_filter1d(np.repeat(rng.choice([-1.0, 1], _N_VOLUMES // 10), 10), 1.5)
        volumes = (mean + level * gains + 8 * rng.standard_normal(_SHAPE, np.float32) for level in bursts)
        write_run(volumes, grid, _N_VOLUMES, _TR_S, files[0], simulated=True)
        write_volume(Volume(mean, grid), folder / "template.nii", simulated=True)
        write_volume(Volume(cortex, grid), files[1], simulated=True)
    return files


def _asymmetry(files: tuple[Path, Path]) -> Call:
    from hypnoflow.burst.asymmetry import pca_asymmetry
    from hypnoflow.io.images import open_run, read_mask

    def call() -> list[float]:
        found = pca_asymmetry(open_run(files[0]).series(read_mask(files[1]).values))
        return [found.median_r[0], *found.explained_variance]

    return call


def _asymmetry_of_pcarpet(files: tuple[Path, Path]) -> Call:
    from pcarpet import Dataset

    def call() -> list[float]:
        dataset = Dataset(*map(str, files), str(files[0].with_name("pcarpet")))
        dataset.import_data()
        dataset.get_carpet()
        dataset.fit_pca2carpet()
        dataset.correlate_with_carpet()
        r = np.load(files[0].with_name("pcarpet") / "fPCs_carpet_corr.npy")
        return [abs(np.median(r[:, 0])), *dataset.expl_var[:5]]

    return call


def _subject_maps(_: Path) -> tuple[np.ndarray, np.ndarray]:
    from scipy import ndimage

    rng, brain = np.random.default_rng(0), _radii() < 1
    maps = [ndimage.gaussian_filter(rng.normal(size=_SHAPE), 1) + 0.1 * (_radii() > 0.835) for _ in range(19)]
    return np.array(maps)[:, brain], brain


def _flips(given: tuple[np.ndarray, np.ndarray]) -> Call:
    from hypnoflow.burst.group_level import sign_flip_test

    return lambda: sign_flip_test(*given, n_flips=_N_FLIPS + 1, rng=np.random.default_rng(0))


def _flips_of_nilearn(given: tuple[np.ndarray, np.ndarray]) -> Call:
    from nibabel import Nifti1Image
    from nilearn.maskers import NiftiMasker
    from nilearn.mass_univariate import permuted_ols

    masker = NiftiMasker(Nifti1Image(given[1].astype(np.uint8), np.eye(4))).fit()
    options = {
        "model_intercept": False,
        "n_perm": _N_FLIPS,
        "masker": masker,
        "tfce": True,
        "random_state": 0,
    }
    return lambda: permuted_ols(np.ones((len(given[0]), 1)), given[0], **options)["t"][0]


def _from_stepped_integral(ours: Any, their_t: np.ndarray) -> float:
    """nilearn's own integral has too few steps to judge by, so its t map is integrated here."""
    from scipy import ndimage

    brain, step = _radii() < 1, their_t.max() / _N_HEIGHTS
    t, scores = np.zeros(_SHAPE), np.zeros(brain.sum())
    t[brain] = their_t
    for height in step * (np.arange(_N_HEIGHTS) + 0.5):
        labels = ndimage.label(t > height)[0][brain]
        scores += (labels > 0) * np.sqrt(np.bincount(labels))[labels] * height**2 * step
    return float(np.abs(np.maximum(ours.scores, 0) - scores).max() / scores.max())


def _planted_motion() -> np.ndarray:
    return np.random.default_rng(1).uniform(-2, 2, (10, 6))


def _moving_head(_: Path) -> tuple[Any, list[np.ndarray]]:
    from scipy import ndimage

    from hypnoflow.burst.motion import rigid_matrix
    from hypnoflow.burst.simulate import phantom
    from hypnoflow.dsp.volumes import Volume, transformed

    radii_mm, rng = np.array([68.0, 85, 60]), np.random.default_rng(0)
    grid = phantom.field_of_view(radii_mm, np.full(3, 3.0))
    head = Volume(
        ndimage.gaussian_filter(phantom.Head.standard(radii_mm).render(grid, phantom.BOLD_LEVELS), 0.7), grid
    )
    backwards = (np.linalg.inv(rigid_matrix(one, np.zeros(3))) for one in _planted_motion())
    volumes = [head.at(transformed(one, grid.points_mm()), order=3).reshape(grid.shape) for one in backwards]
    return head, [(one + rng.normal(0, 8, grid.shape)).astype(np.float32) for one in volumes]


def _realign(given: tuple[Any, list[np.ndarray]]) -> Call:
    from hypnoflow.burst.motion import estimate_motion, rigid_parameters
    from hypnoflow.dsp.volumes import Volume, transformed

    def call() -> np.ndarray:
        (head, volumes), points_mm = given, given[0].grid.points_mm()
        matrices = estimate_motion(head, volumes)
        for values, matrix in zip(volumes, matrices, strict=True):  # as ANTs also resamples
            Volume(values, head.grid).at(transformed(matrix, points_mm), order=1)
        return rigid_parameters(matrices, np.zeros(3))

    return call


def _realign_by_ants(given: tuple[Any, list[np.ndarray]]) -> Call:
    import ants

    fixed = ants.from_numpy(given[0].values.astype(np.float32), spacing=(3.0, 3.0, 3.0))
    series = ants.from_numpy(np.stack(given[1], axis=-1), spacing=(3.0, 3.0, 3.0, _TR_S))
    return lambda: ants.motion_correction(series, fixed)["FD"]


CASES = {
    "asymmetry": Case(
        "PCA asymmetry, 91 × 109 × 91 × 350",
        "pcarpet",
        25,
        bursting_run,
        _asymmetry,
        _asymmetry_of_pcarpet,
        1e-4,
    ),
    "tfce": Case(
        "TFCE, 232,000 voxels, 5 maps",
        "nilearn",
        40,
        _subject_maps,
        _flips,
        _flips_of_nilearn,
        0.01,
        "of a stepped integral's largest",
        _from_stepped_integral,
    ),
    "motion": Case(
        "motion, 10 volumes at 3 mm",
        "ANTs",
        10,
        _moving_head,
        _realign,
        _realign_by_ants,
        0.2,
        "mm or ° from the planted",
        lambda ours, _: float(np.abs(ours - _planted_motion()).max()),
    ),
}
