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
    """`side` is −1 for the left. The two are mirror images, vertex by vertex."""
    sphere = unit_sphere(n_vertices)
    return Mesh(
        sphere.vertices_mm * _RADII_MM * (-side, 1, 1) + (side * (_RADII_MM[0] + 3), 0, 0), sphere.triangles
    )


def medial_wall(left_sphere: np.ndarray) -> np.ndarray:
    return left_sphere[:, 0] > 0.88


def uniform(values: np.ndarray) -> np.ndarray:
    return (stats.rankdata(values) - 0.5) / len(values)


def gradient(left_sphere: np.ndarray) -> np.ndarray:
    """The hierarchy, from 0 to 1. It has several poles, so that it follows no axis of the world."""
    x, y, z = left_sphere.T
    return uniform(y * z + 0.8 * x * y + 0.5 * np.sin(3 * x + 1) * np.cos(3 * z))


def senses(left_sphere: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each vertex's region, and how much later than the hierarchy says it is reached, as a share of
    the axis."""
    names, lateness = np.full(len(left_sphere), "", dtype="U8"), np.zeros(len(left_sphere))
    for centre, regions in SENSES.values():
        outwards = (
            np.arccos(np.clip(left_sphere @ centre / np.linalg.norm(centre), -1, 1)) / _SENSE_RADIUS
        ) ** 2
        inside = outwards < 1
        names[inside] = np.array(regions)[(outwards[inside] * len(regions)).astype(int)]
        lateness[inside] = 0.6 * (0.5 - outwards[inside])
    return names, lateness
