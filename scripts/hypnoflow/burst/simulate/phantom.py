"""A simulated head: a labelled brain in some pose, and the images that it gives.

The phantom's coordinates are in units of half the cerebrum's width. Without a `Brain`, the cerebrum is the
unit ball, which is all that a test of motion or registration needs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hypnoflow.burst.motion import rigid_matrix
from hypnoflow.burst.simulate.cohort import CORTICAL_AREAS, REGIONS
from hypnoflow.dsp.meshes import Mesh
from hypnoflow.dsp.volumes import Grid, Volume, transformed

WHITE, SCALP, FLUID = 9, 10, 11
CORTEX = [REGIONS[name] for name in ("cortex", *CORTICAL_AREAS)]
SURFACE_RADIUS = 0.82
_INNER_RADIUS = 0.62
# The brightness in T1 and in BOLD of air, and of each label that differs from the cortex.
_LEVELS = {0: (0, 0), WHITE: (950, 760), SCALP: (420, 160), FLUID: (180, 1500)} | {
    REGIONS[name]: levels
    for name, levels in {
        "striatum": (720, 920),
        "cerebellum": (650, 950),
        "ventricles": (180, 1500),
        "thalamus": (780, 900),
        "pallidum": (840, 800),
        "brainstem": (860, 820),
    }.items()
}
T1_LEVELS, BOLD_LEVELS = np.array(
    [_LEVELS.get(label, (600, 1000)) for label in range(max(REGIONS.values()) + 1)], dtype=np.float32
).T


class Ellipsoid(NamedTuple):
    """An ellipsoid on the right, with its mirror image on the left."""

    centre: tuple[float, float, float]
    radii: tuple[float, float, float]

    def radius(self, points: np.ndarray | Sequence[np.ndarray]) -> np.ndarray:
        """Return how far out each point lies, from 0 at the centre to 1 on the surface."""
        x, y, z = points
        parts = zip((np.abs(x), y, z), self.centre, self.radii, strict=True)
        return np.sqrt(sum(((place - centre) / radius) ** 2 for place, centre, radius in parts))

    def holds(self, points: np.ndarray | Sequence[np.ndarray]) -> np.ndarray:
        return self.radius(points) < 1


@dataclass(frozen=True)
class Brain:
    """The anatomy of a species, in the phantom's coordinates."""

    labels: Volume
    surfaces: list[Mesh]
    t1: Volume | None = None
    """A real image, which takes the place of one that is painted by label."""

    def field_of_view(self, radii_mm: np.ndarray, voxel_mm: np.ndarray, margin: float) -> Grid:
        """Return a grid that covers every label, and a margin in the phantom's units."""
        points = self.labels.grid.points_mm(self.labels.values > 0)
        corners = np.array([points.min(axis=1) - margin, points.max(axis=1) + margin]) * radii_mm
        # Whole voxels from the origin, so that left and right are sampled alike.
        return Grid.around((np.round(corners / voxel_mm) * voxel_mm).T, voxel_mm)


def labels_at(points: np.ndarray) -> np.ndarray:
    """Return the ball's label at each point of shape (3, n_points), given in the phantom's coordinates."""
    x, y, z = points
    radius = np.linalg.norm(points, axis=0)
    cortex = (radius < 1) & (radius >= _INNER_RADIUS)
    # A later region lies over an earlier one.
    regions = [
        (SCALP, (radius > 1.12) & (radius < 1.24) & (z > -0.3)),
        (
            REGIONS["cerebellum"],
            Ellipsoid((0, -0.78, -0.85), (0.6, 0.42, 0.4)).holds(points) & (radius > 1.04),
        ),
        (WHITE, radius < _INNER_RADIUS),
        (REGIONS["cortex"], cortex),
        (REGIONS["lateral"], cortex & (np.abs(x) > 0.76 * radius)),
        (REGIONS["visual"], cortex & (y < -0.62 * radius)),
        (REGIONS["v1"], cortex & (y < -0.88 * radius)),
        (REGIONS["cingulate"], cortex & (np.abs(x) < 0.3) & (np.abs(y - 0.2) < 0.3) & (z > 0)),
        (REGIONS["striatum"], Ellipsoid((0.27, 0.24, -0.14), (0.18, 0.22, 0.22)).holds(points)),
        (REGIONS["ventricles"], Ellipsoid((0.2, -0.08, 0.2), (0.13, 0.32, 0.15)).holds(points)),
    ]
    return np.select([where for _, where in regions[::-1]], [label for label, _ in regions[::-1]], 0)


def field_of_view(radii_mm: np.ndarray, voxel_mm: np.ndarray) -> Grid:
    """Return a grid that covers the ball and its scalp."""
    return Grid.around((np.array([[-1.32, -1.36, -1.4], [1.32, 1.34, 1.34]]) * radii_mm).T, voxel_mm)


@dataclass(frozen=True)
class Head:
    """One subject's head: the mapping from its scanner coordinates to the phantom's."""

    radii_mm: np.ndarray
    pose: np.ndarray
    bends: np.ndarray
    """The amplitudes of a smooth warp, 3 × 3: a slow wave along each axis displaces in each direction."""
    brain: Brain | None = None

    @classmethod
    def standard(cls, radii_mm: np.ndarray, brain: Brain | None = None) -> "Head":
        """Return the template's head, which is neither moved nor warped."""
        return cls(radii_mm, np.eye(4), np.zeros((3, 3)), brain)

    @classmethod
    def draw(cls, radii_mm: np.ndarray, rng: np.random.Generator, brain: Brain | None = None) -> "Head":
        """Draw a head with a random size, pose and warp."""
        pose = rigid_matrix(np.r_[rng.normal(0, 0.03, 3) * radii_mm, rng.normal(0, 2.5, 3)], np.zeros(3))
        return cls(radii_mm * rng.normal(0.98, 0.025, 3), pose, rng.normal(0, 0.018, (3, 3)), brain)

    def to_phantom(self, points_mm: np.ndarray) -> np.ndarray:
        """Convert scanner coordinates of shape (3, n_points) to the phantom's."""
        points = transformed(self.pose, points_mm) / self.radii_mm[:, np.newaxis]
        return points + self.bends @ np.sin(2.5 * points)

    def labels(self, points_mm: np.ndarray) -> np.ndarray:
        """Return the label at each point in the scanner."""
        points = self.to_phantom(points_mm)
        return self.brain.labels.at(points) if self.brain else labels_at(points)

    def t1(self, grid: Grid) -> np.ndarray:
        """Return the T1-weighted image, without noise."""
        if self.brain and self.brain.t1:
            return self.brain.t1.at(self.to_phantom(grid.points_mm())).reshape(grid.shape)
        return self.render(grid, T1_LEVELS)

    def render(self, grid: Grid, by_label: np.ndarray) -> np.ndarray:
        """Turn values by label into an image on the grid, or into one image for each row of `by_label`.

        Each voxel is the mean of eight points within it, which gives partial volumes.
        """
        centres_mm = grid.points_mm()
        corners = Grid((2, 2, 2), np.eye(4)).points_mm().T / 2 - 0.25
        offsets_mm = corners @ grid.affine[:3, :3].T
        values = sum(by_label[..., self.labels(centres_mm + one[:, np.newaxis])] for one in offsets_mm)
        return np.reshape(values / 8, (*by_label.shape[:-1], *grid.shape)).astype(np.float32)
