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
    """Build Gaussian smoothing weights from distances along a mesh, so that nothing crosses a sulcus.

    Each neighbour is also weighted by the area around its vertex.

    Parameters
    ----------
    mesh : Mesh
        The surface.
    sigma_mm : float
        The standard deviation of the Gaussian in mm. It is cut off at three times this distance.

    Returns
    -------
    weights : scipy.sparse.csr_array, shape (n_vertices, n_vertices)
        Each row holds the weights of one vertex's neighbours. `smooth` normalises them.

    References
    ----------
    The distances are shortest paths from `scipy.sparse.csgraph.dijkstra`.

    Examples
    --------
    >>> from hypnoflow.dsp.smoothing import along_surface
    >>> from hypnoflow.dsp.meshes import unit_sphere
    >>> weights = along_surface(unit_sphere(100), sigma_mm=0.3)
    >>> weights.shape, float(weights[0, 99])  # the two poles are out of each other's reach
    ((100, 100), 0.0)
    """
    n_vertices, paths = len(mesh.vertices_mm), _distance_graph(mesh)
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
    """Build Gaussian smoothing weights from the straight distances between points.

    Parameters
    ----------
    points_mm : ndarray, shape (n_points, 3)
        The coordinates in mm.
    sigma_mm : float
        The standard deviation of the Gaussian in mm. It is cut off at three times this distance.

    Returns
    -------
    weights : scipy.sparse.csr_array, shape (n_points, n_points)
        Each row holds the weights of one point's neighbours. `smooth` normalises them.

    References
    ----------
    The neighbours are found by `scipy.spatial.KDTree`.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.smoothing import through_space
    >>> weights = through_space(np.array([[0.0, 0, 0], [2, 0, 0], [20, 0, 0]]), sigma_mm=2)
    >>> [round(float(weight), 3) for weight in weights.toarray()[0]]
    [1.0, 0.607, 0.0]
    """
    tree = KDTree(points_mm)
    pairs = tree.sparse_distance_matrix(tree, _REACH_SIGMAS * sigma_mm, output_type="ndarray")
    weights = np.exp(-0.5 * (pairs["v"] / sigma_mm) ** 2).astype(np.float32)
    return sparse.csr_array((weights, (pairs["i"], pairs["j"])), shape=(len(points_mm),) * 2)


def smooth(series: np.ndarray, weights: sparse.csr_array, valid: np.ndarray) -> None:
    """Replace each position's series by the weighted mean over its valid neighbours, in place.

    Parameters
    ----------
    series : ndarray, shape (n_positions, n_times)
        The series, which are overwritten with the result. They must be finite, even where not valid.
    weights : scipy.sparse.csr_array, shape (n_positions, n_positions)
        The output of `along_surface` or `through_space`.
    valid : ndarray of bool, shape (n_positions,)
        The positions that count. The others add nothing to their neighbours and are set to 0.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.smoothing import smooth, through_space
    >>> weights = through_space(np.array([[0.0, 0, 0], [2, 0, 0], [4, 0, 0]]), sigma_mm=2)
    >>> series = np.array([[1.0], [0.0], [50.0]])
    >>> smooth(series, weights, valid=np.array([True, True, False]))
    >>> series.round(2).tolist()
    [[0.62], [0.38], [0.0]]
    """
    totals = weights @ valid.astype(np.float32)
    scale = np.divide(1, totals, out=np.zeros_like(totals), where=valid & (totals > 0))[:, np.newaxis]
    for first in range(0, series.shape[1], _TIMES_AT_ONCE):
        part = series[:, first : first + _TIMES_AT_ONCE]
        part[:] = weights @ (part * valid[:, np.newaxis]) * scale


def _distance_graph(mesh: Mesh) -> sparse.csr_array:
    """Return the lengths of the mesh's edges, and of shortcuts across each two triangles that share an edge.

    Paths along the edges alone zigzag, which makes distances about 10% too long.
    """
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
