"""Spectra as features, and their principal components (Hudson et al. 2014)."""

from dataclasses import dataclass
from typing import Any

import numpy as np


def normalised_spectra(power_db: np.ndarray, frequencies_hz: np.ndarray) -> np.ndarray:
    return power_db - 10 * np.log10(np.trapezoid(10 ** (power_db / 10), frequencies_hz))[..., np.newaxis]


@dataclass
class IncrementalPca:
    n: int = 0
    total: Any = 0
    products: Any = 0

    def add(self, rows: np.ndarray) -> None:
        """Take in more samples, as samples × features."""
        self.merge(IncrementalPca(len(rows), rows.sum(axis=0), rows.T @ rows))

    def merge(self, other: "IncrementalPca") -> None:
        """Take in all the samples that another has seen."""
        self.n = self.n + other.n
        self.total = self.total + other.total
        self.products = self.products + other.products

    def components(self, n_kept: int) -> tuple[np.ndarray, np.ndarray]:
        """Return every component's share of the variance, and the loadings of the first `n_kept`.

        The loadings are components × features, and the largest of each component is positive.
        """
        variances, vectors = np.linalg.eigh(self.products - np.outer(self.total, self.total) / self.n)
        loadings = vectors.T[::-1][:n_kept]
        signs = np.sign(np.take_along_axis(loadings, np.abs(loadings).argmax(axis=1)[:, np.newaxis], 1))
        return variances[::-1] / variances.sum(), loadings * signs


def distance_correlations(
    scores: np.ndarray, n_sets: int, n_pairs: int, rng: np.random.Generator
) -> np.ndarray:
    scores, r = scores / scores.std(axis=0), []
    for _ in range(n_sets):
        first, second = scores[rng.integers(len(scores), size=(2, n_pairs))]
        r.append(np.corrcoef(np.linalg.norm((first - second).reshape(n_pairs, 2, -1), axis=-1).T)[0, 1])
    return np.array(r)
