"""A generative model of BOLD and EEG under deep anaesthesia.

Bursts and suppressions alternate at random. Through a late haemodynamic response, which rises fast and falls
slowly, they drive the cortex and striatum with uneven gain, and darken the ventricles.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy import fft, ndimage, signal

from hypnoflow.burst import splines
from hypnoflow.burst.asymmetry import zscore
from hypnoflow.burst.eeg_model import convolve_hrf
from hypnoflow.burst.motion import rigid_matrix
from hypnoflow.burst.simulate import phantom
from hypnoflow.burst.simulate.cohort import REGIONS, TR_S, Species
from hypnoflow.dsp.volumes import Grid, transformed, unmasked

EEG_HZ = 100
_LOCAL_PERCENT, _THERMAL_PERCENT = 0.42, 1.2
_LOCAL_MEMORY = 0.5
_MARGIN_VOXELS = 4
_REACH_VOXELS = 3  # how far blur and motion can carry the head's signal into the air
_PLATEAU, _FALL_S = 0.5, 7.0


def burst_trace(species: Species, duration_s: float, rng: np.random.Generator) -> np.ndarray:
    """Draw alternating bursts and suppressions, as a trace at `EEG_HZ` that is True during bursts."""
    ends_s = np.cumsum(2 + rng.gamma(3, (species.phase_s - 2) / 3, int(duration_s)))
    return np.searchsorted(ends_s, np.arange(round(duration_s * EEG_HZ)) / EEG_HZ) % 2 == rng.integers(2)


def burst_response(species: Species, bursts: np.ndarray) -> np.ndarray:
    """Return the z-scored BOLD signal of a trace of bursts, at `EEG_HZ`.

    As in real recordings, it peaks as a burst begins, sags towards a plateau, and dies away after the burst.
    It is shifted to match the canonical response best without a lag, so that a planted lag is the whole lag.
    """
    if not 0 < bursts.mean() < 1:
        return np.zeros(len(bursts))
    samples = np.arange(len(bursts))
    last_suppressed, last_bursting = (np.maximum.accumulate(samples * one) for one in (~bursts, bursts))
    sag = np.exp(-(samples - last_suppressed) / (species.slowing_s * EEG_HZ))
    drive = (bursts * (_PLATEAU + (1 - _PLATEAU) * sag))[last_bursting]
    drive *= np.exp(-(samples - last_bursting) / (_FALL_S * EEG_HZ))
    response, canonical = (zscore(convolve_hrf(one, 1 / EEG_HZ)) for one in (drive, bursts))
    own_lag = signal.correlate(response, canonical).argmax() - (len(bursts) - 1)
    return response.take(samples + own_lag, mode="clip")


def gain_by_label(species: Species) -> np.ndarray:
    """Return how strongly bursts drive the BOLD signal in each label of the phantom."""
    gains = np.zeros(len(phantom.BOLD_LEVELS), dtype=np.float32)
    gains[[*phantom.CORTEX, REGIONS["striatum"]]] = 1
    # Spare a region: the PCA removes the mean over voxels, so it would miss bursts that drive all alike.
    gains[[REGIONS[name] for name in (("visual", "v1") if species.spares_visual else ("lateral",))]] = 0
    gains[REGIONS["ventricles"]] = -0.4
    return gains


def head_motion(n_volumes: int, voxel_mm: float, rng: np.random.Generator) -> np.ndarray:
    """Draw head motion with a slow drift and one jerk, shape (n_volumes, 6).

    The columns are three shifts in mm and three rotations in degrees.
    """
    steps = rng.normal(0, 0.012, (n_volumes, 6))
    steps[rng.integers(n_volumes)] += rng.normal(0, 0.25, 6)
    return np.cumsum(steps, axis=0) * np.repeat([voxel_mm, 1.5], 3)


def bold_volumes(
    species: Species,
    head: phantom.Head,
    grid: Grid,
    bursts: np.ndarray,
    lag_s: float,
    slice_times_s: np.ndarray,
    motion: np.ndarray | None,
    drifts: bool,
    rng: np.random.Generator,
) -> Iterator[np.ndarray]:
    """Yield the volumes of one simulated BOLD run. Slices lie along the last axis."""
    level, gain = head.render(
        grid, np.array([phantom.BOLD_LEVELS, phantom.BOLD_LEVELS * gain_by_label(species)])
    )
    gain *= species.burst_percent / 100 * np.exp(0.25 * _smooth_noise(grid, 3, rng))
    n_volumes = round(len(bursts) / EEG_HZ / TR_S)
    response, times_s = burst_response(species, bursts), np.arange(len(bursts)) / EEG_HZ
    drift = drifts * np.polyval(rng.normal(0, 0.006, 4), np.linspace(-1, 1, n_volumes))
    points_mm = grid.points_mm()
    coil = 1 + 0.12 * (points_mm[2] / head.radii_mm[2]).reshape(grid.shape)
    local = _smooth_noise(grid, 1.3, rng)
    near_head = ndimage.binary_dilation(level > 0, iterations=_REACH_VOXELS)
    near_mm = grid.points_mm(near_head)
    for index in range(n_volumes):
        local = _LOCAL_MEMORY * local + np.sqrt(1 - _LOCAL_MEMORY**2) * _smooth_noise(grid, 1.3, rng)
        evoked = np.interp(index * TR_S + slice_times_s - lag_s, times_s, response)
        volume = coil * (level * (1 + drift[index] + _LOCAL_PERCENT / 100 * local) + gain * evoked)
        if motion is not None:
            back_mm = transformed(np.linalg.inv(rigid_matrix(motion[index], np.zeros(3))), near_mm)
            volume = unmasked(_blurred_at(volume, grid.indices(back_mm)), near_head, 0)
        yield np.abs(volume + 10 * _THERMAL_PERCENT * rng.standard_normal(grid.shape, dtype=np.float32))


def anatomy(head: phantom.Head, grid: Grid, rng: np.random.Generator) -> np.ndarray:
    """Simulate a T1-weighted image of the head, with a bias field and noise."""
    bias = np.exp(rng.normal(0, 0.1, 3) / head.radii_mm @ grid.points_mm()).reshape(grid.shape)
    return np.abs(head.t1(grid) * bias + rng.normal(0, 15, grid.shape)).astype(np.int16)


def eeg_uv(bursts: np.ndarray, n_channels: int, rng: np.random.Generator) -> np.ndarray:
    """Simulate EEG, shape (n_channels, n_samples), with slow waves in bursts and almost nothing between."""
    shape = 1 / np.hypot(fft.rfftfreq(len(bursts), 1 / EEG_HZ), 2)
    waves = fft.irfft(shape * fft.rfft(rng.standard_normal((n_channels, len(bursts)))), len(bursts))
    return waves / waves.std() * np.where(bursts, 45, 3) + rng.normal(0, 0.5, waves.shape)


def _blurred_at(volume: np.ndarray, indices: np.ndarray) -> np.ndarray:
    """Read a volume between its voxels. It is blurred first, as by a scanner, so that this loses nothing."""
    coefficients = splines.along_axes(volume, [_blurred_splines(count) for count in volume.shape])
    last = np.array(volume.shape)[:, np.newaxis] - 1 + 2 * _MARGIN_VOXELS
    return splines.evaluate(coefficients, np.clip(indices + _MARGIN_VOXELS, 0, last))


@cache
def _blurred_splines(count: int) -> np.ndarray:
    """Return the matrix from a row of voxels to the cubic spline of its blurred values, with a margin."""
    blurred = ndimage.gaussian_filter1d(np.eye(count), 0.6)
    padded = np.pad(blurred, [(0, 0), (_MARGIN_VOXELS,) * 2], mode="edge")
    return np.pad(ndimage.spline_filter1d(padded, 3, mode="nearest").T, [(1, 2), (0, 0)], mode="edge")


def _smooth_noise(grid: Grid, sigma_voxels: float, rng: np.random.Generator) -> np.ndarray:
    field = rng.standard_normal(grid.shape, dtype=np.float32)
    for count in grid.shape:
        field = np.tensordot(field, _smoothing(count, sigma_voxels), (0, 0))
    return field / field.std()


@cache
def _smoothing(count: int, sigma_voxels: float) -> np.ndarray:
    """Return the matrix that smooths a row of voxels. On grids this small it is quicker than a filter."""
    return ndimage.gaussian_filter1d(np.eye(count, dtype=np.float32), sigma_voxels, mode="wrap")
