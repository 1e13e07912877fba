"""The path of a wave's local peak through a patch of cortex (Gu et al. 2020)."""

import numpy as np
from scipy.spatial.distance import cdist

_MOST_CANDIDATES = 500


def trajectory(peaks_s: np.ndarray, points_mm: np.ndarray, n_steps: int) -> list[tuple[np.ndarray, int]]:
    """Split positions into equal groups by when they peak, and return each group with one of its members.

    The groups come in the order of time. The path leads from the middle of the first to that of the last. The
    members between make its length, and their mean distances to their own groups, add up to least.
    Positions without a peak are left out, and fewer positions than steps give a step each.
    """
    order = np.argsort(peaks_s, kind="stable")[: np.isfinite(peaks_s).sum()]
    if not len(order):
        return []
    groups = np.array_split(order, min(n_steps, len(order)))
    paths, costs_mm = np.empty((0, 0), dtype=int), np.empty(0)
    for step, group in enumerate(groups):
        members = group[:: len(group) // _MOST_CANDIDATES + 1]
        own_mm = cdist(points_mm[members], points_mm[group]).mean(axis=1)
        if step in (0, len(groups) - 1):
            members, own_mm = members[[own_mm.argmin()]], own_mm.min(keepdims=True)
        if step:
            via_mm = costs_mm + cdist(points_mm[members], points_mm[paths[:, -1]])
            paths = np.column_stack([paths[via_mm.argmin(axis=1)], members])
            costs_mm = via_mm.min(axis=1) + own_mm
        else:
            paths, costs_mm = members[:, np.newaxis], own_mm
    return list(zip(groups, paths[costs_mm.argmin()].tolist(), strict=True))
