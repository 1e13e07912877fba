"""A thalamus, a brainstem and a basal forebrain of ellipsoids, about where they lie in MNI space."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from hypnoflow.dsp.volumes import Grid, transformed
from hypnoflow.waves.simulate import cortex, model, nuclei

GRID = Grid((15, 16, 13), np.array([[4.0, 0, 0, -28], [0, 4, 0, -42], [0, 0, 4, -34], [0, 0, 0, 1]]))
# Each CIFTI structure's ellipsoids, by their centres and radii on the right side.
STRUCTURES = {
    "thalamus": [((10, -14, 8), (8, 12, 8)), ((15, -25, 6), (9, 9, 8))],
    "brain_stem": [((0, -25, -14), (11, 10, 7)), ((0, -32, -25), (10, 8, 8))],
    "diencephalon_ventral": [((19, -26, -6), (9, 5, 4)), ((11, -18, -11), (5, 6, 6))],
    "accumbens": [((10, 10, -8), (5, 6, 7))],
    "pallidum": [((20, -4, -10), (7, 5, 4))],
}
_RADIUS_MM, _PEAK_RADIUS_MM = 4.9, 6.9
_AROUSAL_LEAD_S = 6.0
_SHARE_OF_CORTEX = 0.5


@dataclass(frozen=True)
class Subcortex:
    """The voxels below the cortex, grouped by structure."""

    voxels: np.ndarray
    structures: np.ndarray
    nuclei: np.ndarray
    """The name of each voxel's nucleus, or empty text."""

    @classmethod
    def build(cls) -> "Subcortex":
        voxels, points_mm = np.indices(GRID.shape).reshape(3, -1).T, GRID.points_mm().T
        mirrored_mm = np.column_stack([np.abs(points_mm[:, 0]), points_mm[:, 1:]])
        structures, names = np.full((2, len(voxels)), "", dtype="U32")
        for name, ellipsoids in STRUCTURES.items():
            sides = "" if name == "brain_stem" else np.where(points_mm[:, 0] < 0, "_left", "_right")
            for centre_mm, radii_mm in ellipsoids:
                inside = np.linalg.norm((mirrored_mm - centre_mm) / radii_mm, axis=1) <= 1
                structures = np.where(inside, np.char.add(name, sides), structures)
        for centres_mm, reach_mm in (
            (nuclei.THALAMIC_MM, np.where(np.char.startswith(structures, "thalamus"), np.inf, _RADIUS_MM)),
            (nuclei.PEAK_MM, _PEAK_RADIUS_MM),
            (nuclei.AROUSAL_MM, _RADIUS_MM),
        ):
            distances_mm = cdist(mirrored_mm, list(centres_mm.values()))
            nearest = np.array(list(centres_mm))[distances_mm.argmin(axis=1)]
            names = np.where(distances_mm.min(axis=1) <= reach_mm, nearest, names)
        order = np.argsort(structures, kind="stable")[np.sum(structures == "") :]
        return cls(voxels[order], structures[order], names[order])

    def atlas(self) -> np.ndarray:
        """Return the volume of the nuclei's labels."""
        labels = np.zeros(GRID.shape, dtype=np.int16)
        labels[tuple(self.voxels.T)] = [nuclei.LABELS.get(name, 0) for name in self.nuclei]
        return labels

    def activity(self, events: model.Events, times_s: np.ndarray, relays: dict[str, float]) -> np.ndarray:
        """Return what the events cause in each voxel, shape (n_voxels, n_times).

        Waves cross the thalamus from the anterior pulvinar to the anterior nucleus, but each of the `relays`
        has its own place on the hidden axis. Before a bottom-up wave the arousal nuclei dip, and at its peak
        the lower half of the other nuclei.
        """
        points_mm = transformed(GRID.affine, self.voxels.T).T
        values = np.zeros((len(points_mm), len(times_s)))
        points_mm[:, 0] = np.abs(points_mm[:, 0])
        is_thalamic = np.isin(self.nuclei, list(nuclei.THALAMIC_MM))
        ends_mm = [nuclei.THALAMIC_MM[name] for name in ("anterior_pulvinar", "anterior")]
        axis = cortex.uniform(cdist(points_mm[is_thalamic], ends_mm) @ (1, -0.5))
        for name, place in relays.items():
            axis[self.nuclei[is_thalamic] == name] = place
        values[is_thalamic] = events.activity(axis, times_s)
        values[np.isin(self.nuclei, list(nuclei.AROUSAL_MM))] = events.dips(times_s, _AROUSAL_LEAD_S)
        for name, (_, _, z_mm) in nuclei.PEAK_MM.items():
            values[(self.nuclei == name) & (points_mm[:, 2] <= z_mm)] = events.dips(times_s, 0)
        return _SHARE_OF_CORTEX * values
