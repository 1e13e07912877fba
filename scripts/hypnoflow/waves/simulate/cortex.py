"""Two ellipsoid hemispheres with a hidden axis, three senses and a few deep structures."""

import numpy as np
from scipy import stats

from hypnoflow.dsp.meshes import Mesh, unit_sphere

_RADII_MM = (30, 75, 50)
_SENSE_RADIUS = 0.55
# Each sense's centre on the left sphere, and its regions from the primary one outwards.
SENSES = {
    "visual": ((0.0, -1.0, -0.1), ("V1", "V2", "V3", "V4", "MT")),
    "auditory": ((-0.9, 0.1, -0.45), ("A1", "LBelt", "PBelt", "A4")),
    "somatosensory": ((-0.3, 0.1, 0.95), ("3b", "1", "2")),
}
STRUCTURES = ("thalamus_left", "thalamus_right", "putamen_left", "brain_stem")
VOXELS_EACH = 12


def hemisphere(n_vertices: int, side: int) -> Mesh:
    """Build an ellipsoid hemisphere. `side` is −1 for the left and 1 for the right.

    The two are mirror images, vertex by vertex.
    """
    sphere = unit_sphere(n_vertices)
    return Mesh(
        sphere.vertices_mm * _RADII_MM * (-side, 1, 1) + (side * (_RADII_MM[0] + 3), 0, 0), sphere.triangles
    )


def medial_wall(left_sphere: np.ndarray) -> np.ndarray:
    """Return a mask of the medial wall, given the vertices of the left unit sphere."""
    return left_sphere[:, 0] > 0.88


def uniform(values: np.ndarray) -> np.ndarray:
    """Replace values by their ranks, spread evenly between 0 and 1."""
    return (stats.rankdata(values) - 0.5) / len(values)


def gradient(left_sphere: np.ndarray) -> np.ndarray:
    """Return each vertex's place in the hierarchy, from 0 to 1.

    The hierarchy has several poles, so that it follows no axis of the world.
    """
    x, y, z = left_sphere.T
    return uniform(y * z + 0.8 * x * y + 0.5 * np.sin(3 * x + 1) * np.cos(3 * z))


def senses(left_sphere: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each vertex's sensory region, and how much later a wave reaches it than the hierarchy says.

    The lateness is a share of the whole axis. Outside the senses, the region is empty text and the lateness
    0.
    """
    names, lateness = np.full(len(left_sphere), "", dtype="U8"), np.zeros(len(left_sphere))
    for centre, regions in SENSES.values():
        outwards = (
            np.arccos(np.clip(left_sphere @ centre / np.linalg.norm(centre), -1, 1)) / _SENSE_RADIUS
        ) ** 2
        inside = outwards < 1
        names[inside] = np.array(regions)[(outwards[inside] * len(regions)).astype(int)]
        lateness[inside] = 0.6 * (0.5 - outwards[inside])
    return names, lateness
