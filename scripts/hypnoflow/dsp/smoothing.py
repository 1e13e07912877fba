"""Gaussian smoothing over positions, as a sparse matrix that is built once."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from hypnoflow.dsp.meshes import Mesh

_REACH_SIGMAS = 3
_VERTICES_AT_ONCE = 256
_TIMES_AT_ONCE = 128


def along_surface(mesh: Mesh, sigma_mm: float) -> sparse.csr_array:
    """Weights by the distance along the mesh and by each vertex's area, so that nothing crosses a sulcus."""
    n_vertices, paths = len(mesh.vertices_mm), _paths(mesh)
    areas = np.bincount(
        mesh.triangles.ravel(), np.repeat(np.linalg.norm(mesh.normals, axis=1), 3), n_vertices
    )
    blocks = []
    for first in range(0, n_vertices, _VERTICES_AT_ONCE):
        sources = np.arange(first, min(first + _VERTICES_AT_ONCE, n_vertices))
        distances_mm = dijkstra(paths, indices=sources, limit=_REACH_SIGMAS * sigma_mm)
        rows, columns = np.nonzero(np.isfinite(distances_mm))
        weights = np.exp(-0.5 * (distances_mm[rows, columns] / sigma_mm) ** 2) * areas[columns]
        blocks.append(
            sparse.csr_array((weights.astype(np.float32), (rows, columns)), shape=distances_mm.shape)
        )
    return sparse.vstack(blocks, format="csr")


def through_space(points_mm: np.ndarray, sigma_mm: float) -> sparse.csr_array:
    """Weights by the straight distance between points × 3."""
    tree = KDTree(points_mm)
    pairs = tree.sparse_distance_matrix(tree, _REACH_SIGMAS * sigma_mm, output_type="ndarray")
    weights = np.exp(-0.5 * (pairs["v"] / sigma_mm) ** 2).astype(np.float32)
    return sparse.csr_array((weights, (pairs["i"], pairs["j"])), shape=(len(points_mm),) * 2)


def smooth(series: np.ndarray, weights: sparse.csr_array, valid: np.ndarray) -> None:
    """Positions × times, in place. Only valid positions weigh in, and the others stay 0."""
    totals = weights @ valid.astype(np.float32)
    scale = np.divide(1, totals, out=np.zeros_like(totals), where=valid & (totals > 0))[:, np.newaxis]
    for first in range(0, series.shape[1], _TIMES_AT_ONCE):
        part = series[:, first : first + _TIMES_AT_ONCE]
        part[:] = weights @ (part * valid[:, np.newaxis]) * scale


def _paths(mesh: Mesh) -> sparse.csr_array:
    """Edges, and shortcuts across each two triangles that share one. Edges alone zigzag, and read
    10% long."""
    corners = np.vstack([np.roll(mesh.triangles, shift, axis=1) for shift in range(3)])
    edges = np.sort(corners[:, :2], axis=1)
    order = np.lexsort(edges.T)
    edges, opposite = edges[order], corners[order, 2]
    shared = np.flatnonzero((edges[1:] == edges[:-1]).all(axis=1))
    pairs = np.unique(
        np.sort(np.vstack([edges, np.column_stack([opposite[shared], opposite[shared + 1]])])), axis=0
    )
    lengths_mm = np.linalg.norm(np.subtract(*mesh.vertices_mm[pairs.T]), axis=1)
    one_way = sparse.csr_array(
        (lengths_mm, tuple(pairs.T.astype(np.int32))), shape=(len(mesh.vertices_mm),) * 2
    )
    return one_way + one_way.T
