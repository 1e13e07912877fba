"""The cortex of the Human Connectome Project on fewer vertices, with a hidden axis and three senses.

Its shape and its areas are real. The axis and the maps are made up from them, and both hemispheres get
those of the left one. A place is given as a point on the left unit sphere.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import stats
from scipy.spatial import ConvexHull, KDTree

from hypnoflow.dsp.meshes import Mesh
from hypnoflow.io.standard_cortex import SurfaceKind
from hypnoflow.io.surfaces import read_meshes
from hypnoflow.io.vertex_labels import standard_labels
from hypnoflow.waves.simulate.cohort import SURFACE

# Each sense's areas, from the primary one upwards.
SENSES = {
    "visual": (("V1",), ("V2",), ("V3",), ("V4",), ("V4t", "MT", "MST", "V6", "V6A")),
    "auditory": (("A1",), ("MBelt", "LBelt"), ("PBelt",), ("A4",)),
    "somatosensory": (("3a", "3b"), ("1",), ("2",)),
}
_HEIGHTS = {"Somatomotor": 0, "Visual": 0.1, "Dorsal Attention": 0.25, "Ventral Attention": 0.35}
_HEIGHTS |= {"Limbic": 0.65, "Frontoparietal": 0.7, "Default": 1}
_BLUR = 0.085  # σ on the unit sphere
_SMALL_AREA_VERTICES, _SMALL_AREA_DENSITY = 200, 3.0
_FOVEA_MM = (-24, -98, -6)
_STRIP = ("4", "3a", "3b", "1", "2")
# How far along the central sulcus each part of the body begins, in degrees up from the side.
_BODY_PARTS = {"face": 0, "eye": 36, "upper_limb": 44, "trunk": 64, "lower_limb": 73}


@dataclass(frozen=True)
class _Standard:
    """The left hemisphere at its full resolution."""

    sphere: np.ndarray
    points_mm: np.ndarray
    areas: np.ndarray
    search: KDTree


def meshes(n_vertices: int, kind: SurfaceKind) -> list[Mesh]:
    """Return the left and the right surface, on at most `n_vertices` of their own vertices."""
    whole = _surfaces(kind)
    if n_vertices >= len(whole[0].vertices_mm):
        return whole
    kept = _spread_vertices(n_vertices)
    sphere = Mesh(_standard().sphere[kept], ConvexHull(_standard().sphere[kept]).simplices.astype(np.int64))
    is_outward = np.sum(sphere.normals * sphere.vertices_mm[sphere.triangles[:, 0]], axis=1) > 0
    triangles = np.where(is_outward[:, np.newaxis], sphere.triangles, sphere.triangles[:, ::-1])
    return [Mesh(one.vertices_mm[kept], triangles[:, ::way]) for one, way in zip(whole, (1, -1), strict=True)]


def hemisphere(n_vertices: int, side: int) -> Mesh:
    """Return an inflated hemisphere. `side` is −1 for the left and 1 for the right."""
    return meshes(n_vertices, "inflated")[side > 0]


def areas(left_sphere: np.ndarray) -> np.ndarray:
    """Return each place's area in the HCP's multimodal parcellation, or empty text."""
    return _standard().areas[_nearest(left_sphere)]


def medial_wall(left_sphere: np.ndarray) -> np.ndarray:
    """Return a mask of the places on the medial wall."""
    return areas(left_sphere) == ""


def uniform(values: np.ndarray) -> np.ndarray:
    """Replace values by their ranks, spread evenly between 0 and 1."""
    return (stats.rankdata(values) - 0.5) / len(values)


def gradient(left_sphere: np.ndarray) -> np.ndarray:
    """Return each place's height in the hierarchy, from 0 to 1: the blurred order of Yeo's seven networks."""
    networks = standard_labels("yeo7")[0]
    sources = np.flatnonzero(np.isin(networks, list(_HEIGHTS)))[::10]
    heights, points = np.array([_HEIGHTS[name] for name in networks[sources]]), _standard().sphere[sources]
    blurred = []
    for places in np.array_split(left_sphere, len(left_sphere) // 1000 + 1):
        weights = np.exp((places @ points.T - 1) / _BLUR**2)
        blurred.append(weights @ heights / weights.sum(axis=1))
    return uniform(np.concatenate(blurred))


def eccentricity_deg(left_sphere: np.ndarray) -> np.ndarray:
    """Return an eccentricity that grows with the distance from the occipital pole, and NaN beyond V4."""
    distances_mm = np.linalg.norm(_standard().points_mm[_nearest(left_sphere)] - _FOVEA_MM, axis=1)
    return np.where(
        np.isin(areas(left_sphere), SENSES["visual"][:4]), 0.6 * np.exp(distances_mm / 14), np.nan
    )


def body_parts(left_sphere: np.ndarray) -> np.ndarray:
    """Return the part of the body that each place of the sensorimotor strip serves, or else empty text."""
    x_mm, _, z_mm = _standard().points_mm[_nearest(left_sphere)].T
    rows = np.digitize(np.degrees(np.arctan2(z_mm, -x_mm)), list(_BODY_PARTS.values())[1:])
    return np.where(np.isin(areas(left_sphere), _STRIP), np.array(list(_BODY_PARTS))[rows], "")


def senses(left_sphere: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each place's sensory area, and how much later a wave reaches it than the hierarchy says.

    The lateness is a share of the whole axis. It falls from level to level, and within a level towards the
    periphery and the limbs. Outside the senses, the area is empty text and the lateness 0.
    """
    names, lateness = areas(left_sphere), np.full(len(left_sphere), np.nan)
    within = 0.9 * np.tanh(np.nan_to_num(eccentricity_deg(left_sphere)) / 10)
    within += 0.5 * np.char.endswith(body_parts(left_sphere), "limb")
    for steps in SENSES.values():
        levels = {name: level for level, step in enumerate(steps) for name in step}
        inside = np.isin(names, list(levels))
        lateness[inside] = 0.6 * (0.5 - uniform([levels[name] for name in names[inside]] + within[inside]))
    return np.where(np.isnan(lateness), "", names), np.nan_to_num(lateness)


@cache
def _surfaces(kind: SurfaceKind) -> list[Mesh]:
    return read_meshes(SURFACE, kind)


@cache
def _standard() -> _Standard:
    sphere = _surfaces("sphere")[0].vertices_mm
    sphere = sphere / np.linalg.norm(sphere, axis=1, keepdims=True)
    names = np.array([name.removeprefix("L_") for name in standard_labels("hcp_mmp")[0].tolist()])
    return _Standard(sphere, _surfaces("midthickness")[0].vertices_mm, names, KDTree(sphere))


def _nearest(left_sphere: np.ndarray) -> np.ndarray:
    return _standard().search.query(left_sphere)[1]


@cache
def _spread_vertices(count: int) -> np.ndarray:
    """Pick vertices, each as far as can be from those before it.

    The first lie in the middle of the sensory areas, and the small ones of those get more than their share.
    """
    sphere, names = np.asfortranarray(_standard().sphere, dtype=np.float32), _standard().areas
    density, picked = np.ones(len(sphere), dtype=np.float32), []
    for name in (name for steps in SENSES.values() for step in steps for name in step):
        (own,) = np.nonzero(names == name)
        picked.append(own[np.argmax(sphere[own] @ sphere[own].mean(axis=0))])
        density[own] = _SMALL_AREA_DENSITY if len(own) < _SMALL_AREA_VERTICES else 1
    gaps = 1 - (sphere @ sphere[picked].T).max(axis=1)
    while len(picked) < count:
        picked.append(np.argmax(gaps * density))
        np.minimum(gaps, 1 - sphere @ sphere[picked[-1]], out=gaps)
    return np.sort(picked[:count])
