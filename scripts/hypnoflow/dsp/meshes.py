"""Triangle meshes of the cortex."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull


@dataclass(frozen=True)
class Mesh:
    """A surface made of triangles."""

    vertices_mm: np.ndarray
    """The coordinates of the vertices, shape (n_vertices, 3)."""
    triangles: np.ndarray
    """The indices of each triangle's vertices, shape (n_triangles, 3)."""

    @property
    def normals(self) -> np.ndarray:
        """Return each triangle's normal, shape (n_triangles, 3), whose length is twice its area."""
        first, second, third = np.moveaxis(self.vertices_mm[self.triangles], 1, 0)
        return np.cross(second - first, third - first)


def unit_sphere(n_vertices: int) -> Mesh:
    """Build a mesh of the unit sphere, with vertices spread evenly along a Fibonacci spiral.

    Parameters
    ----------
    n_vertices : int
        The number of vertices, at least 4.

    Returns
    -------
    mesh : Mesh
        A sphere of radius 1 around the origin. Its normals may point inwards or outwards.

    References
    ----------
    The triangles are those of `scipy.spatial.ConvexHull`.

    Examples
    --------
    >>> from hypnoflow.dsp.meshes import unit_sphere
    >>> mesh = unit_sphere(100)
    >>> mesh.vertices_mm.shape, mesh.triangles.shape
    ((100, 3), (196, 3))
    """
    z = 1 - (2 * np.arange(n_vertices) + 1) / n_vertices
    ring = np.sqrt(1 - z**2) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * np.arange(n_vertices))
    vertices = np.column_stack([ring.real, ring.imag, z])
    return Mesh(vertices, ConvexHull(vertices).simplices.astype(np.int64))
