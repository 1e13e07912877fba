"""The simulated animals' brains, as ellipsoids in each species' outline. They are drawings, not atlases."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypnoflow.burst.simulate.cohort import REGIONS
from hypnoflow.burst.simulate.phantom import SCALP, WHITE, Brain, Ellipsoid
from hypnoflow.dsp.meshes import Mesh, unit_sphere
from hypnoflow.dsp.volumes import Grid, Volume

_STEP = 0.025
# As shares of a lobe's radius:
_CORTEX_FROM, _SURFACE_AT, _FISSURE_TO, _SCALP_FROM, _SCALP_TO = 0.6, 0.86, 1.08, 1.16, 1.3
_BLEND_POWER = 10  # a higher one leaves sharper creases between ellipsoids
_N_VERTICES, _N_HALVINGS = 2000, 14


@dataclass(frozen=True)
class Outline:
    """The right half of a brain, in units of half its width."""

    lobes: list[Ellipsoid]
    outer: dict[str, list[Ellipsoid]]
    """The parts outside the cerebrum."""
    areas: dict[str, Ellipsoid]
    """Each holds the cortex within it. A later one lies over an earlier one, here and in `deep`."""
    deep: dict[str, Ellipsoid]
    is_one_surface: bool = False
    """A rodent's areas are seen best from above, and a primate's on each hemisphere's two sides."""


_PRIMATE_AREAS = {
    "premotor": Ellipsoid((0.55, 0.5, 0.55), (0.6, 0.2, 0.5)),
    "motor": Ellipsoid((0.6, 0.2, 0.6), (0.7, 0.17, 0.5)),
    "somatosensory": Ellipsoid((0.6, -0.08, 0.6), (0.7, 0.17, 0.5)),
    "auditory": Ellipsoid((0.9, -0.05, -0.02), (0.3, 0.32, 0.15)),
    "visual": Ellipsoid((0.3, -1.3, 0.1), (1.6, 0.72, 1.5)),
    "v1": Ellipsoid((0.3, -1.3, 0.05), (0.7, 0.38, 0.6)),
    "cingulate": Ellipsoid((0, 0.35, 0.48), (0.2, 0.4, 0.2)),
}
_PRIMATE_DEEP = {
    "hippocampus": Ellipsoid((0.52, -0.15, -0.27), (0.12, 0.26, 0.11)),
    "amygdala": Ellipsoid((0.52, 0.2, -0.35), (0.12, 0.12, 0.12)),
    "thalamus": Ellipsoid((0.14, -0.18, 0), (0.18, 0.22, 0.17)),
    "striatum": Ellipsoid((0.33, 0.3, 0.08), (0.2, 0.27, 0.21)),
    "pallidum": Ellipsoid((0.25, 0.08, -0.07), (0.1, 0.1, 0.1)),
    "ventricles": Ellipsoid((0.17, -0.1, 0.28), (0.13, 0.36, 0.11)),
}
_PRIMATE_STEM = [
    Ellipsoid((0, -0.25, -0.42), (0.2, 0.2, 0.36)),
    Ellipsoid((0, -0.45, -0.75), (0.14, 0.24, 0.24)),
]
_RODENT = Outline(
    lobes=[
        Ellipsoid((0.36, -0.1, 0.02), (0.64, 0.74, 0.62)),
        Ellipsoid((0.24, 0.4, 0.05), (0.5, 0.72, 0.53)),
    ],
    outer={
        "brainstem": [Ellipsoid((0, -1.0, -0.3), (0.38, 0.62, 0.27))],
        "cerebellum": [
            Ellipsoid((0, -1.12, 0.12), (0.36, 0.4, 0.42)),
            Ellipsoid((0.36, -1.13, 0.03), (0.4, 0.32, 0.34)),
        ],
        "olfactory_bulb": [Ellipsoid((0.16, 1.22, 0), (0.18, 0.36, 0.27))],
    },
    areas={
        "somatosensory": Ellipsoid((0.65, 0.25, 0.4), (0.42, 0.45, 0.4)),
        "motor": Ellipsoid((0.3, 0.7, 0.5), (0.22, 0.45, 0.35)),
        "visual": Ellipsoid((0.45, -0.5, 0.5), (0.5, 0.38, 0.42)),
        "v1": Ellipsoid((0.45, -0.5, 0.52), (0.26, 0.3, 0.36)),
        "auditory": Ellipsoid((0.95, -0.25, 0.15), (0.26, 0.28, 0.22)),
        "lateral": Ellipsoid((0.85, 0, -0.36), (0.55, 1.3, 0.4)),
        "cingulate": Ellipsoid((0, 0.45, 0.45), (0.2, 0.45, 0.3)),
    },
    deep={
        "hippocampus": Ellipsoid((0.42, -0.35, 0.17), (0.28, 0.18, 0.17)),
        "amygdala": Ellipsoid((0.5, -0.12, -0.28), (0.14, 0.16, 0.1)),
        "thalamus": Ellipsoid((0.12, -0.17, -0.08), (0.24, 0.24, 0.19)),
        "striatum": Ellipsoid((0.33, 0.42, 0), (0.2, 0.3, 0.24)),
        "pallidum": Ellipsoid((0.38, 0.12, -0.1), (0.1, 0.11, 0.12)),
        "ventricles": Ellipsoid((0.13, 0.17, 0.19), (0.1, 0.27, 0.1)),
    },
    is_one_surface=True,
)
OUTLINES = {
    "macaque": Outline(
        lobes=[
            Ellipsoid((0.33, -0.25, 0.17), (0.64, 1.0, 0.62)),
            Ellipsoid((0.22, 0.5, 0.2), (0.46, 0.78, 0.46)),
            Ellipsoid((0.62, 0.02, -0.28), (0.38, 0.58, 0.38)),
        ],
        outer={
            "brainstem": _PRIMATE_STEM,
            "cerebellum": [Ellipsoid((0.15, -0.76, -0.5), (0.5, 0.38, 0.3))],
            "olfactory_bulb": [Ellipsoid((0.12, 0.98, -0.1), (0.1, 0.3, 0.11))],
        },
        areas=_PRIMATE_AREAS,
        deep=_PRIMATE_DEEP,
    ),
    "marmoset": Outline(
        lobes=[
            Ellipsoid((0.32, -0.35, 0.15), (0.62, 1.05, 0.58)),
            Ellipsoid((0.2, 0.45, 0.17), (0.5, 0.85, 0.48)),
            Ellipsoid((0.62, 0.05, -0.28), (0.38, 0.5, 0.4)),
        ],
        outer={
            "brainstem": _PRIMATE_STEM,
            "cerebellum": [Ellipsoid((0.12, -0.82, -0.48), (0.46, 0.38, 0.27))],
            "olfactory_bulb": [Ellipsoid((0.11, 1.2, -0.03), (0.11, 0.24, 0.12))],
        },
        areas=_PRIMATE_AREAS,
        deep=_PRIMATE_DEEP,
    ),
    "rat1": _RODENT,
    "rat2": _RODENT,
    "mouse": _RODENT,
}


def animal_brain(outline: Outline) -> Brain:
    """Build the labelled brain within its scalp, and its surfaces."""
    outer = [part for parts in outline.outer.values() for part in parts]
    reach = np.max(
        [np.abs(part.centre) + _SCALP_TO * np.array(part.radii) for part in outline.lobes + outer], 0
    )
    counts = np.ceil(reach / _STEP).astype(int)
    points = np.ix_(*(_STEP * np.arange(-count, count + 1, dtype=np.float32) for count in counts))
    cerebrum = _radius(outline.lobes, points)
    others = {name: _radius(parts, points) for name, parts in outline.outer.items()}
    whole = np.min([cerebrum, *others.values()], axis=0)

    labels = np.zeros(whole.shape, dtype=np.uint8)
    labels[(whole > _SCALP_FROM) & (whole < _SCALP_TO) & (points[2] > -0.2)] = SCALP
    for name, radius in others.items():
        labels[(radius <= 1) & (cerebrum > (_FISSURE_TO if name == "cerebellum" else 1))] = REGIONS[name]
    labels[cerebrum <= 1] = WHITE
    is_cortex = (cerebrum <= 1) & (cerebrum >= _CORTEX_FROM)
    labels[is_cortex] = REGIONS["cortex"]
    for name, part in outline.areas.items():
        labels[is_cortex & part.holds(points)] = REGIONS[name]
    for name, part in outline.deep.items():
        labels[part.holds(points)] = REGIONS[name]
    grid = Grid.around(_STEP * np.c_[-counts, counts], np.full(3, _STEP))
    right = _joined([_half_surface(parts) for parts in (outline.lobes, *outline.outer.values())])
    halves = [Mesh(right.vertices_mm * (-1, 1, 1), right.triangles), right]
    return Brain(Volume(labels, grid), [_joined(halves)] if outline.is_one_surface else halves)


def _radius(parts: list[Ellipsoid], points: np.ndarray | Sequence[np.ndarray]) -> np.ndarray:
    """Return how far out each point lies in the smooth union of the parts, with 1 on its surface."""
    nearness = [np.maximum(part.radius(points), 0.01) ** -_BLEND_POWER for part in parts]
    return np.sum(nearness, axis=0) ** (-1 / _BLEND_POWER)


def _half_surface(parts: list[Ellipsoid]) -> Mesh:
    """Return the right surface of the parts' union, pressed flat where it would cross the midline."""
    sphere, centre = unit_sphere(_N_VERTICES), np.mean([part.centre for part in parts], axis=0)
    steps = sphere.vertices_mm * np.max([np.abs(part.centre - centre) + part.radii for part in parts], axis=0)
    vertices = np.tile(centre, (_N_VERTICES, 1))
    for _ in range(_N_HALVINGS):  # each ray from the centre closes in on the surface
        vertices += steps * (_radius(parts, (vertices + steps).T) < _SURFACE_AT)[:, np.newaxis]
        steps /= 2
    vertices[:, 0] = np.maximum(vertices[:, 0], _STEP / 4)
    return Mesh(vertices, sphere.triangles)


def _joined(meshes: list[Mesh]) -> Mesh:
    starts = np.cumsum([0, *(len(mesh.vertices_mm) for mesh in meshes)])
    triangles = [mesh.triangles + start for mesh, start in zip(meshes, starts, strict=False)]
    return Mesh(np.vstack([mesh.vertices_mm for mesh in meshes]), np.vstack(triangles))
