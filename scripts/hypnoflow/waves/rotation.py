"""Maps moved to a random place, as controls that keep their smoothness (Alexander-Bloch et al. 2018)."""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

_MIRROR = np.array([-1, 1, 1])


class Rotator:
    """Turns each hemisphere about its centre, the right as the left's mirror image; a flat array in
    its plane.

    Each position takes the value of the nearest one after the turn. Without points, it permutes.
    """

    def __init__(self, points: np.ndarray | None, is_right: np.ndarray) -> None:
        self._n_positions, self._parts = len(is_right), []
        self._axis: np.ndarray | None = None
        if points is None:
            return
        _, sizes, directions = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
        if sizes[-1] < 1e-3 * sizes[0]:
            self._axis = directions[-1]
        for rows, mirror in ((np.flatnonzero(~is_right), 1), (np.flatnonzero(is_right), _MIRROR)):
            if rows.size:
                own = (points[rows] - (points[rows].min(axis=0) + points[rows].max(axis=0)) / 2) * mirror
                self._parts.append((rows, own, KDTree(own)))

    def sources(self, rng: np.random.Generator) -> np.ndarray:
        """For each position, the one whose value it takes."""
        if not self._parts:
            return rng.permutation(self._n_positions)
        turn = (
            Rotation.random(rng=rng)
            if self._axis is None
            else Rotation.from_rotvec(rng.uniform(0, 2 * np.pi) * self._axis)
        )
        sources = np.empty(self._n_positions, dtype=int)
        for rows, points, tree in self._parts:
            sources[rows] = rows[tree.query(turn.apply(points))[1]]
        return sources
