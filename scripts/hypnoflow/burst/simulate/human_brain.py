"""The simulated humans' brain: the MNI template with its tissue maps and fsaverage5, as nilearn ships them.

The tissues are real. Regions are cut from them by rough rules in MNI coordinates, and are no true atlas.
"""

import numpy as np
from scipy import ndimage

from hypnoflow.burst.simulate.cohort import HUMAN_HALF_WIDTH_MM, REGIONS
from hypnoflow.burst.simulate.phantom import FLUID, WHITE, Brain, Ellipsoid
from hypnoflow.dsp.meshes import Mesh
from hypnoflow.dsp.volumes import Grid, Volume
from hypnoflow.io.images import read_volume
from hypnoflow.io.surfaces import read_meshes
from hypnoflow.io.templates import mni_file

_STEP = 2  # of the template's voxels of 1 mm
_CORTEX_REACH_MM = 3
_NUCLEI = {
    "hippocampus": [Ellipsoid((27, -18, -18), (9, 12, 8)), Ellipsoid((27, -33, -6), (8, 9, 8))],
    "amygdala": [Ellipsoid((23, -3, -20), (9, 7, 8))],
    "striatum": [
        Ellipsoid((13, 13, 7), (8, 13, 13)),
        Ellipsoid((15, -3, 19), (6, 16, 7)),
        Ellipsoid((26, 2, 0), (8, 19, 13)),
        Ellipsoid((11, 11, -7), (8, 7, 6)),
    ],
    "pallidum": [Ellipsoid((19, -4, -1), (5, 9, 6))],
    "thalamus": [Ellipsoid((11, -19, 7), (12, 16, 11))],
}
_BRAINSTEM = [
    Ellipsoid((0, -24, -11), (15, 13, 12)),
    Ellipsoid((0, -28, -32), (17, 15, 17)),
    Ellipsoid((0, -41, -58), (11, 11, 22)),
]
_CEREBELLUM = Ellipsoid((6, -60, -40), (56, 40, 44))
_VENTRICLES = Ellipsoid((0, -10, 16), (34, 46, 17))
_AUDITORY = Ellipsoid((52, -21, 7), (19, 16, 9))
_V1 = Ellipsoid((8, -85, 3), (14, 25, 13))
_CINGULATE = Ellipsoid((0, 14, 34), (14, 27, 14))


def human_brain() -> Brain:
    """Build the labelled brain, with the template's own T1 image and the middle of the cortex."""
    t1, grey, white = (_tissue(name) for name in ("t1", "gm", "wm"))
    meshes = read_meshes("fsaverage5", "midthickness")
    inside = t1.values > 0.1
    points_mm = t1.grid.points_mm(inside)
    shares = np.array([1 - grey.values - white.values, white.values, grey.values])[:, inside]
    found = np.array([FLUID, WHITE, REGIONS["cortex"]], dtype=np.uint8)[shares.argmax(axis=0)]
    is_tissue, is_grey = found != FLUID, found == REGIONS["cortex"]

    for name, where in _cortical_areas(points_mm).items():
        found[is_grey & where] = REGIONS[name]
    is_below = _below_cerebrum(points_mm, np.vstack([mesh.vertices_mm for mesh in meshes]))
    found[is_tissue & is_below & _CEREBELLUM.holds(points_mm)] = REGIONS["cerebellum"]
    for name, parts in ({"brainstem": _BRAINSTEM} | _NUCLEI).items():
        tissue = is_grey if name in ("striatum", "hippocampus") else is_tissue
        found[tissue & np.any([part.holds(points_mm) for part in parts], axis=0)] = REGIONS[name]
    found[~is_tissue & _VENTRICLES.holds(points_mm)] = REGIONS["ventricles"]

    labels = np.zeros(inside.shape, dtype=np.uint8)
    labels[inside] = found
    grid = Grid(labels.shape, np.diag([*[1 / HUMAN_HALF_WIDTH_MM] * 3, 1]) @ t1.grid.affine)
    surfaces = [Mesh(mesh.vertices_mm / HUMAN_HALF_WIDTH_MM, mesh.triangles) for mesh in meshes]
    return Brain(Volume(labels, grid), surfaces, Volume(1000 * t1.values, grid))


def _tissue(kind: str) -> Volume:
    """Read one of the template's images at every second voxel, scaled from 0 to 1."""
    volume = read_volume(mni_file(kind))
    values = volume.values[::_STEP, ::_STEP, ::_STEP].astype(np.float32)
    return Volume(values / values.max(), Grid(values.shape, volume.grid.affine @ np.diag([*[_STEP] * 3, 1])))


def _cortical_areas(points_mm: np.ndarray) -> dict[str, np.ndarray]:
    """Return the points of each area, if they are grey matter. A later area lies over an earlier one."""
    x, y, z = np.abs(points_mm[0]), *points_mm[1:]
    ahead_mm = y + 8 + (z - 20) / 2  # of the central sulcus, which runs backwards as it rises
    is_central = (z > 18) & ((x > 24) | (z > 50))
    return {
        "premotor": is_central & (ahead_mm >= 0) & (ahead_mm < 26),
        "motor": is_central & (ahead_mm >= 0) & (ahead_mm < 12),
        "somatosensory": is_central & (ahead_mm < 0) & (ahead_mm > -16),
        "auditory": _AUDITORY.holds(points_mm),
        "visual": ((y < -70) & (z < 42)) | ((y < -54) & (x < 30) & (z < 16)),
        "v1": _V1.holds(points_mm),
        "cingulate": _CINGULATE.holds(points_mm),
    }


def _below_cerebrum(points_mm: np.ndarray, vertices_mm: np.ndarray) -> np.ndarray:
    """Tell which points lie under the lowest part of the cortex that is above or beside them."""
    low_mm = np.minimum(points_mm.min(axis=1), vertices_mm.min(axis=0))[:2, np.newaxis]
    of_points, of_vertices = (((one[:2] - low_mm) // _STEP).astype(int) for one in (points_mm, vertices_mm.T))
    floor_mm = np.full(np.maximum(of_points.max(axis=1), of_vertices.max(axis=1)) + 1, np.inf)
    np.minimum.at(floor_mm, tuple(of_vertices), vertices_mm[:, 2])
    floor_mm = ndimage.minimum_filter(floor_mm, 4)
    # A column beside the cortex takes the floor of the nearest one under it.
    nearest = ndimage.distance_transform_edt(np.isinf(floor_mm), return_distances=False, return_indices=True)
    return points_mm[2] < floor_mm[tuple(nearest)][tuple(of_points)] - _CORTEX_REACH_MM
