"""The kernels for fMRI. Each side imports its own libraries."""

import shutil
import subprocess
from pathlib import Path

import numpy as np

from benchmarks.case import Call, Case

_SHAPE, _N_VOLUMES, _TR_S = (91, 109, 91), 350, 2.0
_N_FLIPS, _N_MOVED = 5, 30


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


def _cortex(_: Path) -> np.ndarray:
    """The voxels × volumes of a cortex at 2 mm, with bursts."""
    rng = np.random.default_rng(0)
    bursts = np.repeat(rng.choice([-1, 1], _N_VOLUMES // 10), 10).astype(np.float32)
    gains = 15 * rng.random((97_000, 1), np.float32)
    return 900 + gains * bursts + 8 * rng.standard_normal((len(gains), _N_VOLUMES), np.float32)


def _asymmetry(series: np.ndarray) -> Call:
    from hypnoflow.burst.asymmetry import pca_asymmetry

    def call() -> list[float]:
        found = pca_asymmetry(series)
        return [found.median_r[0], *found.explained_variance]

    return call


def _asymmetry_of_sklearn(series: np.ndarray) -> Call:
    from sklearn.decomposition import PCA

    def call() -> list[float]:
        carpet = series - series.mean(axis=1, keepdims=True)
        carpet /= np.sqrt(np.einsum("vt,vt->v", carpet, carpet) / _N_VOLUMES)[:, np.newaxis]
        pca = PCA(5, svd_solver="covariance_eigh").fit(carpet)
        r = carpet @ (pca.components_.T / pca.components_.std(axis=1)) / _N_VOLUMES
        return [abs(np.median(r, axis=0)[0]), *pca.explained_variance_ratio_]

    return call


def _subject_maps(_: Path) -> tuple[np.ndarray, np.ndarray]:
    from scipy import ndimage

    rng, brain = np.random.default_rng(0), _radii() < 1
    maps = [ndimage.gaussian_filter(rng.normal(size=_SHAPE), 1) + 0.1 * (_radii() > 0.835) for _ in range(19)]
    return np.array(maps)[:, brain], brain


def _flips(given: tuple[np.ndarray, np.ndarray]) -> Call:
    from hypnoflow.burst.group_level import sign_flip_test

    return lambda: sign_flip_test(*given, n_flips=_N_FLIPS, rng=np.random.default_rng(0)).scores


def _flips_by_tfce(given: tuple[np.ndarray, np.ndarray]) -> Call:
    from scipy import ndimage
    from tfce import tfce

    def call() -> np.ndarray:
        maps, brain = given
        box, signs = brain[ndimage.find_objects(brain.astype(np.int8))[0]], np.ones((_N_FLIPS, len(maps)))
        signs[1:] = np.random.default_rng(0).choice([-1, 1], signs[1:].shape)
        means, volumes = signs @ maps / len(maps), np.zeros((*box.shape, _N_FLIPS), np.float32)
        volumes[box] = (means / np.sqrt((np.mean(maps**2, axis=0) - means**2) / (len(maps) - 1))).T
        return np.asarray(tfce(volumes, connectivity=6, E=0.5, H=2, n_jobs=1)[box][:, 0])

    return call


def _planted_motion() -> np.ndarray:
    from hypnoflow.burst.motion import rigid_matrix

    return np.array(
        [rigid_matrix(one, np.zeros(3)) for one in np.random.default_rng(1).uniform(-2, 2, (_N_MOVED, 6))]
    )


def _moving_head(folder: Path) -> tuple[Path, Path]:
    """The files of a run at 3 mm, and of the head at rest. The middle of their grid is the origin."""
    from scipy import ndimage

    from hypnoflow.burst.simulate import phantom
    from hypnoflow.dsp.volumes import Grid, Volume, transformed
    from hypnoflow.io.images import write_run, write_volume

    files, radii_mm, rng = (
        (folder / "moving.nii", folder / "still.nii"),
        np.array([68.0, 85, 60]),
        np.random.default_rng(0),
    )
    if not files[1].exists():
        view = phantom.field_of_view(radii_mm, np.full(3, 3.0))
        grid = Grid(view.shape, view.affine - np.outer([*view.corners_mm.mean(axis=1), 0], [0, 0, 0, 1]))
        head = Volume(
            ndimage.gaussian_filter(phantom.Head.standard(radii_mm).render(view, phantom.BOLD_LEVELS), 0.7),
            grid,
        )
        places_mm = (transformed(one, grid.points_mm()) for one in np.linalg.inv(_planted_motion()))
        volumes = (
            head.at(one, order=3).reshape(grid.shape) + rng.normal(0, 8, grid.shape) for one in places_mm
        )
        write_run(volumes, grid, _N_MOVED, _TR_S, files[0], simulated=True)
        write_volume(head, files[1], simulated=True)
    return files


def _realign(files: tuple[Path, Path]) -> Call:
    from hypnoflow.burst.motion import estimate_motion
    from hypnoflow.io.images import open_run, read_volume

    return lambda: estimate_motion(read_volume(files[1]), open_run(files[0]).volumes())


def _realign_by_niimath(files: tuple[Path, Path]) -> Call:
    from importlib.resources import files as installed

    from scipy.spatial.transform import Rotation

    # The package's own command would start Python for each call.
    program = shutil.which("niimath", path=str(installed("niimath") / "bin")) or "niimath"
    table = files[0].with_suffix(".1D")

    def call() -> np.ndarray:
        options = ["-p", "1", "-moco", "-ref", str(files[1]), "-estimate", str(table)]
        subprocess.run([program, str(files[0]), *options], check=True, capture_output=True)
        # Its columns are AFNI's, and undo the motion: Euler angles and shifts along z, −x and −y.
        found, undoing = np.loadtxt(table) * np.tile([1, -1, -1], 2), np.tile(np.eye(4), (_N_MOVED, 1, 1))
        undoing[:, :3, :3] = Rotation.from_euler("zxy", found[:, :3], degrees=True).as_matrix()
        undoing[:, :3, 3] = found[:, [4, 5, 3]]
        return np.linalg.inv(undoing)

    return call


def _from_planted_motion(ours: np.ndarray, peer: np.ndarray) -> float:
    """Return the larger of the two sides' errors."""
    from hypnoflow.burst.motion import rigid_parameters

    planted, *found = (rigid_parameters(one, np.zeros(3)) for one in (_planted_motion(), ours, peer))
    return float(np.abs(np.array(found) - planted).max())


CASES = {
    "asymmetry": Case(
        "PCA asymmetry, 97,000 voxels × 350",
        "scikit-learn in single precision",
        _cortex,
        _asymmetry,
        _asymmetry_of_sklearn,
        1e-4,
    ),
    "tfce": Case(
        f"TFCE, 232,000 voxels, {_N_FLIPS} maps",
        "`tfce`, which ours calls",
        _subject_maps,
        _flips,
        _flips_by_tfce,
        1e-4,
    ),
    "motion": Case(
        f"motion, {_N_MOVED} volumes at 3 mm",
        "`niimath -moco -estimate`",
        _moving_head,
        _realign,
        _realign_by_niimath,
        0.02,
        "mm or ° from the planted",
        _from_planted_motion,
    ),
}
