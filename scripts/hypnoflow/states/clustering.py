"""k-means states, and how well they are separated and shared."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans


def nearest_centroid(points: np.ndarray, centroids: np.ndarray) -> np.ndarray:
    return np.asarray(cdist(points, centroids, "sqeuclidean").argmin(axis=1))


def find_centroids(points: np.ndarray, k: int, n_starts: int, rng: np.random.Generator) -> np.ndarray:
    """In the order of their first coordinate, so that states keep their numbers whichever start wins."""
    centroids = KMeans(k, n_init=n_starts, random_state=int(rng.integers(2**31))).fit(points).cluster_centers_
    return np.asarray(centroids[np.lexsort(centroids.T[::-1])])


def silhouette(points: np.ndarray, labels: np.ndarray) -> float:
    """The mean silhouette by squared Euclidean distance, as in MATLAB, in linear time.

    A point's mean squared distance to a cluster is that to its centroid, plus the cluster's variance.
    """
    _, own, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    centroids = np.array([np.bincount(own, column) for column in points.T]).T / sizes[:, np.newaxis]
    distances, rows = cdist(points, centroids, "sqeuclidean"), np.arange(len(points))
    distances += np.bincount(own, distances[rows, own]) / sizes
    inside = distances[rows, own] * (sizes / np.maximum(sizes - 1, 1))[own]
    distances[rows, own] = np.inf
    outside = distances.min(axis=1)
    return float(
        np.mean((sizes[own] > 1) * (outside - inside) / np.maximum(np.maximum(inside, outside), 1e-300))
    )


def hamming_distance(first: np.ndarray, second: np.ndarray, k: int) -> float:
    """The share of points whose labels, from 0 to k − 1, differ under the best relabelling."""
    counts = np.bincount(first * k + second, minlength=k * k).reshape(k, k)
    return float(1 - counts[linear_sum_assignment(counts, maximize=True)].sum() / len(first))
