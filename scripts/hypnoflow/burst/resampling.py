"""Slice timing, reorientation, smoothing and the resampling of a moving head."""

from collections.abc import Iterator

import numpy as np
from scipy import fft, ndimage

from hypnoflow.burst.splines import cubic_at
from hypnoflow.dsp.volumes import FWHM_PER_SIGMA, Grid, Volume, transformed, unmasked

_SPHINX = "LSA"


def reorient(grid: Grid, directions: str | None) -> Grid:
    """Return the grid turned the right way up.

    `directions` says where the header's right, front and top truly point, such as `LSA`.
    """
    if directions is None:
        return grid
    return Grid(grid.shape, np.vstack([turn_of(directions) @ grid.affine[:3], grid.affine[3]]))


def turn_of(directions: str) -> np.ndarray:
    """Return the 3 × 3 matrix that takes the header's right, front and top to where these letters point."""
    turn = np.zeros((3, 3))
    for axis, letter in enumerate(_SPHINX if directions == "sphinx" else directions):
        turn["RASLPI".index(letter) % 3, axis] = 1 if letter in "RAS" else -1
    return turn


def directions_of(turn: np.ndarray) -> str:
    """Return the letters of a turn, as `turn_of` takes them."""
    return "".join("RASLPI"[np.abs(column).argmax() + 3 * (column.sum() < 0)] for column in turn.T)


def correct_slice_times(run: np.ndarray, axis: int, times_s: np.ndarray, tr_s: float) -> None:
    """Shift each slice of a run (volumes × x × y × z) to the middle of its volume, in place."""
    n_volumes = len(run)
    cycles = fft.rfftfreq(2 * n_volumes)[:, np.newaxis, np.newaxis]
    for plane, time_s in zip(np.moveaxis(run, axis + 1, 0), times_s, strict=True):
        # Mirrored, so that the run's end does not ring into its start.
        spectrum = fft.rfft(np.concatenate([plane, plane[::-1]]) - plane[0], axis=0)
        spectrum *= np.exp(2j * np.pi * cycles * (0.5 - time_s / tr_s)).astype(np.complex64)
        plane[:] = fft.irfft(spectrum, axis=0)[:n_volumes] + plane[0]


def bridge_volumes(run: np.ndarray, is_censored: np.ndarray) -> None:
    """Replace the censored volumes of a run by a straight line between their neighbours, in place."""
    kept = np.flatnonzero(~is_censored)
    for volume in np.flatnonzero(is_censored) if kept.size else ():
        index, share = divmod(float(np.interp(volume, kept, np.arange(len(kept)))), 1)
        earlier, later = kept.take([int(index), int(index) + 1], mode="clip")
        run[volume] = (1 - share) * run[earlier] + share * run[later]


def resample_run(
    run: np.ndarray, grid: Grid, motion: np.ndarray, places_mm: np.ndarray, where: np.ndarray
) -> Iterator[np.ndarray]:
    """Yield each volume at the places of the voxels that `where` marks, moved as the head was."""
    for values, matrix in zip(run, motion, strict=True):
        indices = grid.indices(transformed(matrix, places_mm))
        yield unmasked(cubic_at(values, indices), where, 0)


def realigned_mean(run: np.ndarray, grid: Grid, motion: np.ndarray, most_volumes: int = 30) -> Volume:
    """Return the mean of some evenly spread volumes, with their motion undone."""
    step, everywhere = max(1, len(run) // most_volumes), np.ones(grid.shape, bool)
    volumes = resample_run(run[::step], grid, motion[::step], grid.points_mm(), everywhere)
    return Volume(np.asarray(sum(volumes)) / len(run[::step]), grid)


def smooth_within(series: np.ndarray, mask: np.ndarray, voxel_mm: np.ndarray, fwhm_mm: float) -> None:
    """Smooth the mask's voxels × volumes with a Gaussian, in place. Nothing outside the mask weighs in."""
    box = mask[ndimage.find_objects(mask.astype(np.int8))[0]]

    def blurred(values: np.ndarray) -> np.ndarray:
        return ndimage.gaussian_filter(
            unmasked(values, box, 0), fwhm_mm / FWHM_PER_SIGMA / voxel_mm, mode="constant"
        )[box]

    weights = blurred(np.ones(len(series)))
    for values in series.T:
        values[:] = blurred(values) / weights
