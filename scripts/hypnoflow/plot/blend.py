"""Values between the vertices of a mesh, for pixels or for the vertices of a finer mesh."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from hypnoflow.dsp.meshes import Mesh

_CANDIDATES = 6


@dataclass(frozen=True)
class Blend:
    """For each of some points, the corners of the triangle that it lies in, and their weights."""

    corners: np.ndarray
    weights: np.ndarray
    n_vertices: int

    @classmethod
    def on_sphere(cls, sphere: Mesh, points: np.ndarray) -> "Blend":
        """Place points within a spherical mesh by their directions from the origin."""
        corners, points = _unit(sphere.vertices_mm)[sphere.triangles], _unit(points)
        near = KDTree(_unit(corners.mean(axis=1))).query(points, _CANDIDATES)[1]
        weights = np.einsum("pi,pcij->pcj", points, np.linalg.pinv(corners)[near])
        best = np.arange(len(points)), weights.min(axis=2).argmax(axis=1)
        return cls.of(sphere.triangles[near[best]], weights[best], len(sphere.vertices_mm))

    @classmethod
    def of(cls, corners: np.ndarray, weights: np.ndarray, n_vertices: int) -> "Blend":
        """Build a blend in which a point just outside its triangle is moved onto the edge."""
        weights = np.maximum(weights, 1e-6).astype(np.float32)
        return cls(corners, weights / (weights @ np.ones((3, 1), np.float32)), n_vertices)

    def values(self, of_vertices: np.ndarray) -> np.ndarray:
        """Interpolate linearly between the corners."""
        return self._matrix @ of_vertices.astype(np.float32)

    def keys(self, of_vertices: np.ndarray) -> np.ndarray:
        """Give each point the key that has most weight among its corners."""
        keys = of_vertices[self.corners]
        (mixed,) = np.nonzero((keys[:, 0] != keys[:, 1]) | (keys[:, 0] != keys[:, 2]))
        alike = keys[mixed, :, np.newaxis] == keys[mixed, np.newaxis]
        keys[mixed, 0] = keys[mixed, np.einsum("pij,pj->pi", alike, self.weights[mixed]).argmax(axis=1)]
        return keys[:, 0]

    @cached_property
    def _matrix(self) -> sparse.csr_array:
        parts = self.weights.ravel(), self.corners.ravel(), np.arange(0, self.corners.size + 1, 3)
        return sparse.csr_array(parts, shape=(len(self.corners), self.n_vertices))


def _unit(points: np.ndarray) -> np.ndarray:
    return points / np.linalg.norm(points, axis=-1, keepdims=True)
