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
    """The result of `sign_flip_test`. Each p is corrected for all voxels, and for its own sign alone."""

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
    """Test subjects' maps against 0, by sign flips and threshold-free cluster enhancement (TFCE).

    Parameters
    ----------
    estimates : ndarray, shape (n_subjects, n_voxels)
        Each subject's values in the mask, in any unit.
    mask : ndarray of bool, shape (x, y, z)
        Where those voxels lie.
    n_flips : int
        How many random flips are made. If there are no more than this, all are made.
    rng : numpy.random.Generator
        The source of random numbers.
    height_power, extent_power : float
        TFCE's H and E.
    neighbours : {6, 18, 26}
        How many neighbours a voxel has.
    threads : int
        How many cores to use.

    Returns
    -------
    result : GroupMap
        The t and the corrected p of each voxel of the mask.

    References
    ----------
    Smith and Nichols 2009, NeuroImage 44:83.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.burst import sign_flip_test
    >>> rng = np.random.default_rng(0)
    >>> result = sign_flip_test(rng.normal(5, 1, (6, 64)), np.ones((4, 4, 4), bool), n_flips=100, rng=rng)
    >>> float(result.p_positive.max()), result.smallest_p
    (0.015625, 0.015625)
    """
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
