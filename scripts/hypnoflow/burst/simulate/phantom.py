"""A labelled brain made of ellipsoids, in coordinates in which the cerebrum is the unit ball."""

from dataclasses import dataclass

import numpy as np

from hypnoflow.burst.motion import rigid_matrix
from hypnoflow.burst.simulate.cohort import REGIONS
from hypnoflow.dsp.volumes import Grid, transformed

WHITE, SCALP = 9, 10
CORTEX = [REGIONS[name] for name in ("cortex", "visual", "v1", "cingulate", "lateral")]
SURFACE_RADIUS = 0.82
_INNER_RADIUS = 0.62
# The brightness of each label, starting with label 0 for air.
T1_LEVELS = np.array([0, 600, 600, 600, 600, 720, 650, 180, 600, 950, 420], dtype=np.float32)
BOLD_LEVELS = np.array([0, 1000, 1000, 1000, 1000, 920, 950, 1500, 1000, 760, 160], dtype=np.float32)


def labels_at(points: np.ndarray) -> np.ndarray:
    """Return the label at each point of shape (3, n_points), given in the phantom's coordinates."""
    x, y, z = points
    radius = np.linalg.norm(points, axis=0)

    def within(centre: tuple[float, float, float], radii: tuple[float, float, float]) -> np.ndarray:
        return np.linalg.norm((np.array([np.abs(x), y, z]).T - centre) / radii, axis=1) < 1

    cortex = (radius < 1) & (radius >= _INNER_RADIUS)
    # A later region lies over an earlier one.
    regions = [
        (SCALP, (radius > 1.12) & (radius < 1.24) & (z > -0.3)),
        (REGIONS["cerebellum"], within((0, -0.78, -0.85), (0.6, 0.42, 0.4)) & (radius > 1.04)),
        (WHITE, radius < _INNER_RADIUS),
        (REGIONS["cortex"], cortex),
        (REGIONS["lateral"], cortex & (np.abs(x) > 0.76 * radius)),
        (REGIONS["visual"], cortex & (y < -0.62 * radius)),
        (REGIONS["v1"], cortex & (y < -0.88 * radius)),
        (REGIONS["cingulate"], cortex & (np.abs(x) < 0.3) & (np.abs(y - 0.2) < 0.3) & (z > 0)),
        (REGIONS["striatum"], within((0.27, 0.24, -0.14), (0.18, 0.22, 0.22))),
        (REGIONS["ventricles"], within((0.2, -0.08, 0.2), (0.13, 0.32, 0.15))),
    ]
    return np.select([where for _, where in regions[::-1]], [label for label, _ in regions[::-1]], 0)


def field_of_view(radii_mm: np.ndarray, voxel_mm: np.ndarray) -> Grid:
    """Return a grid that covers the whole phantom head."""
    return Grid.around((np.array([[-1.32, -1.36, -1.4], [1.32, 1.34, 1.34]]) * radii_mm).T, voxel_mm)


@dataclass(frozen=True)
class Head:
    """One subject's head: the mapping from its scanner coordinates to the phantom's."""

    radii_mm: np.ndarray
    pose: np.ndarray
    bends: np.ndarray
    """The amplitudes of a smooth warp, 3 × 3: a slow wave along each axis displaces in each direction."""

    @classmethod
    def standard(cls, radii_mm: np.ndarray) -> "Head":
        """Return the template's head, which is neither moved nor warped."""
        return cls(radii_mm, np.eye(4), np.zeros((3, 3)))

    @classmethod
    def draw(cls, radii_mm: np.ndarray, rng: np.random.Generator) -> "Head":
        """Draw a head with a random size, pose and warp."""
        pose = rigid_matrix(np.r_[rng.normal(0, 0.03, 3) * radii_mm, rng.normal(0, 2.5, 3)], np.zeros(3))
        return cls(radii_mm * rng.normal(0.98, 0.025, 3), pose, rng.normal(0, 0.018, (3, 3)))

    def to_phantom(self, points_mm: np.ndarray) -> np.ndarray:
        """Convert scanner coordinates of shape (3, n_points) to the phantom's."""
        points = transformed(self.pose, points_mm) / self.radii_mm[:, np.newaxis]
        return points + self.bends @ np.sin(2.5 * points)

    def render(self, grid: Grid, by_label: np.ndarray) -> np.ndarray:
        """Turn values by label into an image on the grid, or into one image for each row of `by_label`.

        Each voxel is the mean of eight points within it, which gives partial volumes.
        """
        centres_mm = grid.points_mm()
        corners = Grid((2, 2, 2), np.eye(4)).points_mm().T / 2 - 0.25
        offsets_mm = corners @ grid.affine[:3, :3].T
        values = sum(
            by_label[..., labels_at(self.to_phantom(centres_mm + one[:, np.newaxis]))] for one in offsets_mm
        )
        return np.reshape(values / 8, (*by_label.shape[:-1], *grid.shape)).astype(np.float32)
