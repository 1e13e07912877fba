"""A one-sample test of subjects' maps, by sign flips and threshold-free cluster enhancement (TFCE)."""

import logging
from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from tfce import tfce

_VOXELS_AT_ONCE = 8_000_000
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class GroupMap:
    """Values for the mask's voxels. Each p is corrected for all voxels, and for its own sign alone."""

    t: np.ndarray
    p_positive: np.ndarray
    p_negative: np.ndarray
    smallest_p: float
    scores: np.ndarray
    """TFCE, with the sign of t."""


def sign_flip_test(
    estimates: np.ndarray,
    mask: np.ndarray,
    *,
    n_flips: int,
    rng: np.random.Generator,
    height_power: float = 2.0,
    extent_power: float = 0.5,
    neighbours: int = 6,
    threads: int = 1,
) -> GroupMap:
    """`estimates` is subjects × the mask's voxels. All flips are made if there are no more than `n_flips`."""
    n_subjects = len(estimates)
    is_exhaustive = 2**n_subjects <= n_flips
    if is_exhaustive:
        # A flip's mirror image swaps the two tails, so half of them tell all.
        flips = 1 - 2 * (np.arange(2 ** (n_subjects - 1))[:, np.newaxis] >> np.arange(n_subjects) & 1)
    else:
        flips = np.vstack([np.ones(n_subjects), rng.choice([-1, 1], (n_flips - 1, n_subjects))])
    box = mask[ndimage.find_objects(mask.astype(np.int8))[0]]
    estimates = estimates.astype(float)
    squares = np.sum(estimates**2, axis=0)

    def t_maps(signs: np.ndarray) -> np.ndarray:
        sums = signs @ estimates
        variances = np.maximum(squares - sums**2 / n_subjects, 1e-12 * squares + 1e-300) / (n_subjects - 1)
        return sums / np.sqrt(n_subjects * variances)

    at_once, extremes = max(threads, _VOXELS_AT_ONCE // box.size), []
    for first in range(0, len(flips), at_once):
        log.info("sign flip %d of %d", first, len(flips))
        signs = flips[first : first + at_once]
        volumes = np.zeros((*box.shape, len(signs)), dtype=np.float32)
        volumes[box] = t_maps(signs).T
        scores = tfce(volumes, connectivity=neighbours, E=extent_power, H=height_power, n_jobs=threads)[box]
        if not first:
            observed = scores[:, 0]
        extremes.append([scores.max(axis=0, initial=0), -scores.min(axis=0, initial=0)])
    highs, lows = np.hstack(extremes)
    if is_exhaustive:
        highs = lows = np.concatenate([highs, lows])
    p_positive, p_negative = _share_reaching(highs, observed), _share_reaching(lows, -observed)
    return GroupMap(t_maps(flips[0]), p_positive, p_negative, 1 / len(highs), observed)


def _share_reaching(null: np.ndarray, scores: np.ndarray) -> np.ndarray:
    return (len(null) - np.searchsorted(np.sort(null), scores)) / len(null)
