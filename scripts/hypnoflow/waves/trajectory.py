"""The path of a wave's local peak through a patch of cortex (Gu et al. 2020)."""

import numpy as np
from scipy.spatial.distance import cdist

_MOST_CANDIDATES = 500


def trajectory(peaks_s: np.ndarray, points_mm: np.ndarray, n_steps: int) -> list[tuple[np.ndarray, int]]:
    """Split positions into equal groups by when they peak, and return each group with its middle position.

    The groups come in the order of time. The middle is the member whose distances to the others add up to
    least, so it lies within the patch, even if that is bent or in pieces. Positions without a peak are left
    out, and fewer positions than steps give a step each.
    """
    order = np.argsort(peaks_s, kind="stable")[: np.isfinite(peaks_s).sum()]
    steps = []
    for group in np.array_split(order, min(n_steps, len(order))) if len(order) else ():
        candidates = group[:: len(group) // _MOST_CANDIDATES + 1]
        distances_mm = cdist(points_mm[candidates], points_mm[group])
        steps.append((group, int(candidates[distances_mm.sum(axis=1).argmin()])))
    return steps
