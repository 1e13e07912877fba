"""Triangle meshes of the cortex."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull


@dataclass(frozen=True)
class Mesh:
    vertices_mm: np.ndarray
    """Vertices × 3."""
    triangles: np.ndarray

    @property
    def normals(self) -> np.ndarray:
        """Of each triangle, as long as twice its area."""
        first, second, third = np.moveaxis(self.vertices_mm[self.triangles], 1, 0)
        return np.cross(second - first, third - first)


def unit_sphere(n_vertices: int) -> Mesh:
    """Evenly spread vertices, on a Fibonacci spiral."""
    z = 1 - (2 * np.arange(n_vertices) + 1) / n_vertices
    ring = np.sqrt(1 - z**2) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * np.arange(n_vertices))
    vertices = np.column_stack([ring.real, ring.imag, z])
    return Mesh(vertices, ConvexHull(vertices).simplices.astype(np.int64))
