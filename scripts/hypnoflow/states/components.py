"""Spectra as features, and their principal components (Hudson et al. 2014)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg

_KEPT_DIRECTIONS = 100
_ROWS_AT_ONCE = 200  # the work for each row grows with the number of rows that are taken in together


def normalised_spectra(power_db: np.ndarray, frequencies_hz: np.ndarray) -> np.ndarray:
    """Express each spectrum as a share of its total power, in dB.

    Parameters
    ----------
    power_db : ndarray, shape (..., n_frequencies)
        Power per Hz, in dB.
    frequencies_hz : ndarray, shape (n_frequencies,)
        The frequencies, which need not be evenly spaced.

    Returns
    -------
    share_db : ndarray, shape (..., n_frequencies)
        The share per Hz, in dB. It does not depend on the signal's unit.

    References
    ----------
    Hudson et al. 2014, PNAS 111(25), doi 10.1073/pnas.1408296111.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import normalised_spectra
    >>> normalised_spectra(np.array([35.0, 35.0]), np.array([1.0, 11.0])).round(6).tolist()
    [-10.0, -10.0]
    """
    # This is the trapezoid rule, in a third of the time that `10 **` and `np.trapezoid` take.
    halves_hz = np.diff(frequencies_hz) / 2
    exponents = power_db * (math.log(10) / 10)
    total = np.exp(exponents, out=exponents) @ (np.r_[0, halves_hz] + np.r_[halves_hz, 0])
    return power_db - 10 * np.log10(total)[..., np.newaxis]


@dataclass
class IncrementalPca:
    """An exact PCA of samples that come a chunk at a time, as samples × features in any one unit.

    It keeps only their number, their sum and the sum of their products, so memory does not grow with them.

    References
    ----------
    Hudson et al. 2014, PNAS 111(25), doi 10.1073/pnas.1408296111.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import IncrementalPca
    >>> pca = IncrementalPca()
    >>> pca.add(np.array([[3.0, 0.0], [-3.0, 0.0]]))
    >>> pca.add(np.array([[0.0, 1.0], [0.0, -1.0]]))
    >>> pca.components(1)[0].round(6).tolist()
    [0.9, 0.1]
    """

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

    def components(self, n_kept: int, n_shares: int | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Return the first `n_shares` components' shares of the variance, and the first `n_kept` loadings.

        The loadings are components × features, and the largest of each component is positive. By default all
        shares are returned, which takes several times as long as a few.
        """
        scatter = self.products - np.outer(self.total, self.total) / self.n
        first = max(len(scatter) - max(n_kept, n_shares or len(scatter)), 0)
        variances, vectors = linalg.eigh(scatter, subset_by_index=(first, len(scatter) - 1))
        return variances[::-1][:n_shares] / np.trace(scatter), _largest_positive(vectors.T[::-1][:n_kept])


@dataclass
class TruncatedPca:
    """`IncrementalPca` for so many features that their products would take too much time and memory.

    It keeps the leading directions of the samples so far. What it drops lies far below the few components
    that are wanted, and the total variance stays exact.
    """

    n: int = 0
    total: Any = 0
    squares: float = 0
    sketch: Any = None
    """Directions × features, each scaled by its singular value."""

    def add(self, rows: np.ndarray) -> None:
        """Take in more samples, as samples × features."""
        squares = np.einsum("sf,sf->s", rows, rows).sum(dtype=float)
        self.merge(TruncatedPca(len(rows), rows.sum(axis=0, dtype=float), float(squares), rows))

    def merge(self, other: "TruncatedPca") -> None:
        """Take in all the samples that another has seen."""
        self.n, self.total = self.n + other.n, self.total + other.total
        self.squares += other.squares
        for first in range(0, len(other.sketch) if other.n else 0, _ROWS_AT_ONCE):
            rows = other.sketch[first : first + _ROWS_AT_ONCE]
            rows = rows if self.sketch is None else np.vstack([self.sketch, rows])
            if len(rows) > _KEPT_DIRECTIONS:
                rows = np.linalg.eigh(rows @ rows.T)[1][:, -_KEPT_DIRECTIONS:].T @ rows
            self.sketch = rows

    def components(self, n_kept: int, n_shares: int | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Return what `IncrementalPca.components` does, with no more shares than there are directions."""
        # The scatter is rows.T @ (signs * rows). In a basis of those rows it is a small matrix.
        rows = np.vstack([self.sketch, self.total / math.sqrt(self.n)], dtype=float)
        basis, upper = linalg.qr(rows.T, mode="economic")
        signs = np.r_[np.ones(len(self.sketch)), -1]
        variances, vectors = np.linalg.eigh(upper * signs @ upper.T)
        shares = variances[::-1][:n_shares] / (self.squares - self.total @ self.total / self.n)
        return shares, _largest_positive(vectors.T[::-1][:n_kept] @ basis.T)


def _largest_positive(loadings: np.ndarray) -> np.ndarray:
    return loadings * np.sign(np.take_along_axis(loadings, np.abs(loadings).argmax(axis=1)[:, np.newaxis], 1))


def distance_correlations(
    scores: np.ndarray, n_sets: int, n_pairs: int, rng: np.random.Generator
) -> np.ndarray:
    """Correlate the distances between random pairs of points in two spaces, once for each set of pairs.

    `scores` is points × components. The first half of its columns is one space, and the second half the
    other.
    """
    courses, r = np.ascontiguousarray((scores / scores.std(axis=0)).T), []
    for _ in range(n_sets):
        first, second = rng.integers(len(scores), size=(2, n_pairs))
        differences = (courses.take(first, axis=1) - courses.take(second, axis=1)).reshape(2, -1, n_pairs)
        r.append(np.corrcoef(np.sqrt(np.einsum("scp,scp->sp", differences, differences)))[0, 1])
    return np.array(r)
