"""The simulation of figure 2B of Gu et al.: bands of activity cross the cortex along two axes.

Both the delay profiles and the embedding of connectivity are asked to find them.
"""

from collections.abc import Sequence
from copy import deepcopy
from typing import NamedTuple

import numpy as np
import scipy
from scipy import linalg

from hypnoflow.dsp.filters import fft_bandpass
from hypnoflow.waves.decomposition import principal_profiles
from hypnoflow.waves.delay import delay_profiles, find_segments, surrogate_peak_threshold

AXES = ("front to back", "top to bottom")
_N_VOLUMES = 1200
# The world's axis, the direction along it, the seconds to cross the brain, and how many a session has.
_WAVES = ((1, -1, 19, 2), (1, -1, 29, 2), (1, 1, 19, 1), (1, 1, 29, 1), (2, -1, 11, 3), (2, -1, 20, 3))
_BAND_WIDTH = 0.2
_STRONGEST_SHARE = 0.1


class TwoAxes(NamedTuple):
    """The two planted axes, and what each method found. Each is 2 × positions."""

    planted: np.ndarray
    delay_profiles: np.ndarray
    gradients: np.ndarray


def simulate_two_axes(
    points_mm: np.ndarray, n_sessions: int, snr: float, rng: np.random.Generator
) -> TwoAxes:
    """Simulate sessions with waves along two axes, and let both methods look for them.

    Sessions have one volume a second. `snr` is a band's peak over the SD of white noise.
    """
    return simulate_at_snrs(points_mm, n_sessions, [snr], rng)[0]


def simulate_at_snrs(
    points_mm: np.ndarray, n_sessions: int, snrs: Sequence[float], rng: np.random.Generator
) -> list[TwoAxes]:
    """Simulate the two axes at each SNR. All have the same waves, noise and shifts, drawn only once."""
    places = (points_mm - points_mm.min(axis=0)) / np.ptp(points_mm, axis=0)
    profiles: list[list[np.ndarray]] = [[] for _ in snrs]
    connectivity = np.zeros((len(snrs), len(places), len(places)))
    for _ in range(n_sessions):
        bands, noise = _travelling_bands(places, rng), rng.standard_normal((len(places), _N_VOLUMES))
        before_shifts = rng.bit_generator.state
        for snr, own_profiles, own_connectivity in zip(snrs, profiles, connectivity, strict=True):
            rng.bit_generator.state = before_shifts
            series = (snr * bands + noise).astype(np.float32)
            fft_bandpass(series, 1.0, (0.001, 0.1))
            series = scipy.stats.zscore(series, axis=1)
            own_connectivity += series @ series.T
            own_profiles.append(_global_delays(series, points_mm, rng))
    return [
        TwoAxes(
            -places[:, 1:].T,
            principal_profiles(own_profiles.copy, len(places), 2, deepcopy(rng)).profiles,
            diffusion_embedding(own_connectivity, 2),
        )
        for own_profiles, own_connectivity in zip(profiles, connectivity, strict=True)
    ]


def diffusion_embedding(connectivity: np.ndarray, n_gradients: int) -> np.ndarray:
    """Return the gradients of a connectivity matrix, as gradients × positions.

    As in Margulies et al. 2016, each row keeps its strongest tenth, and their cosines give a diffusion map
    with α = 0.5.
    """
    rows = connectivity * (
        connectivity >= np.quantile(connectivity, 1 - _STRONGEST_SHARE, axis=1, keepdims=True)
    )
    rows = np.maximum(rows, 0) / np.linalg.norm(rows, axis=1, keepdims=True)
    affinity = rows @ rows.T
    affinity /= np.sqrt(np.outer(affinity.sum(axis=1), affinity.sum(axis=1)))
    root = np.sqrt(affinity.sum(axis=1))
    vectors = linalg.eigh(
        affinity / np.outer(root, root), subset_by_index=(len(rows) - n_gradients - 1, len(rows) - 2)
    )[1]
    return vectors.T[::-1] / root


def _global_delays(series: np.ndarray, points_mm: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    global_mean = series.mean(axis=0)
    segments = find_segments(global_mean)
    segments = segments[global_mean[segments[:, 1]] > surrogate_peak_threshold(series[::10], 99, 10, rng)]
    return delay_profiles(series, segments, points_mm=points_mm)[1]


def _travelling_bands(places: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    kinds = [wave[:3] for wave in _WAVES for _ in range(wave[3])]
    slot_s = _N_VOLUMES // len(kinds)
    times_s = np.arange(slot_s)
    response = scipy.stats.gamma.pdf(times_s[:32], 6) - scipy.stats.gamma.pdf(times_s[:32], 16) / 6
    convolution = np.triu(linalg.toeplitz(np.r_[response, np.zeros(slot_s - len(response))]))
    slots = []
    for index in rng.permutation(len(kinds)):
        axis, direction, crossing_s = kinds[index]
        front = 0.5 + direction * (times_s - rng.uniform(30, 50)) / crossing_s
        widths = np.abs(places[:, [axis]] - front) / _BAND_WIDTH
        band = np.exp(-0.5 * np.minimum(widths, 12) ** 2) @ convolution  # tinier numbers are slow to multiply
        slots.append(band / band.max())
    return np.hstack(slots)
