"""Spherical splines on the scalp, as weights: MNE's interpolation and its current source density."""

import mne
import numpy as np

FEWEST_ELECTRODES = 8
_CM2_PER_M2 = 1e4
_EYES_AZIMUTH_DEG, _BROW_ELEVATION_DEG = 42, 7


def fit_sphere(points_m: np.ndarray) -> tuple[np.ndarray, float] | None:
    """Return the centre and radius of the sphere through electrodes, or None if they form no cap."""
    if len(points_m) < FEWEST_ELECTRODES:
        return None
    design = np.column_stack([2 * points_m, np.ones(len(points_m))])
    solution, _, rank, _ = np.linalg.lstsq(design, (points_m**2).sum(axis=1), rcond=1e-9)
    distances_m = np.linalg.norm(points_m - solution[:3], axis=1)
    radius_m = float(distances_m.mean())
    is_cap = rank == 4 and distances_m.std() < 0.15 * radius_m < 0.15 * np.ptp(points_m, axis=0).max()
    return (solution[:3], radius_m) if is_cap else None


def around_the_eyes(points_m: np.ndarray) -> np.ndarray:
    """Flag the electrodes that lie as low and as far forward as AF7, Fpz and AF8. It needs a cap."""
    if (sphere := fit_sphere(points_m)) is None:
        return np.zeros(len(points_m), dtype=bool)
    right, front, up = (points_m - sphere[0]).T
    azimuth_deg, elevation_deg = np.degrees(
        [np.arctan2(right, front), np.arctan2(up, np.hypot(right, front))]
    )
    return np.asarray((np.abs(azimuth_deg) <= _EYES_AZIMUTH_DEG) & (elevation_deg <= _BROW_ELEVATION_DEG))


def interpolation_weights(good_m: np.ndarray, bad_m: np.ndarray, centre_m: np.ndarray) -> np.ndarray:
    """Return the weights (bad × good) that estimate bad electrodes from good ones (Perrin et al. 1989)."""
    impulses = _impulses(np.vstack([good_m, bad_m]))
    impulses.info["bads"] = impulses.ch_names[len(good_m) :]
    impulses.interpolate_bads(origin=tuple(centre_m), verbose="ERROR")
    return np.asarray(impulses.data[len(good_m) :, : len(good_m)])


def laplacian_weights(points_m: np.ndarray, centre_m: np.ndarray, radius_m: float) -> np.ndarray:
    """Return the weights (electrodes × electrodes) that turn volts into a surface Laplacian in V/cm²."""
    density = mne.preprocessing.compute_current_source_density(
        _impulses(points_m), sphere=(*centre_m, radius_m), verbose="ERROR"
    )
    return np.asarray(density.data / _CM2_PER_M2)


def _impulses(points_m: np.ndarray) -> mne.EvokedArray:
    """Return a recording with 1 V at one electrode after another. A linear step turns it into its weights."""
    names = [str(number) for number in range(len(points_m))]
    montage = mne.channels.make_dig_montage(dict(zip(names, points_m, strict=True)), coord_frame="head")
    with mne.use_log_level("ERROR"):
        return mne.EvokedArray(np.eye(len(names)), mne.create_info(names, 1, "eeg").set_montage(montage))
