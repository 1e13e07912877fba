"""Long tapers as mixtures of a few short pieces, so that overlapping windows can share their work.

Within one short block, a taper is nearly a polynomial. A few consecutive windows form a group, and the blocks
from one group's start to the next form a run. The runs that all windows of a group hold are its core. There
all their tapers are mixtures of a few shapes, so only the blocks before and after it are taken one by one.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

_MOST_TERMS, _MOST_WINDOWS = 12, 8
_SHARED_ERROR = 0.1  # the share of the allowed error that runs and cores may each add
_ROWS_OF_OVERHEAD = 16  # a matrix product takes as long as if its left side had so many more rows


@dataclass(frozen=True)
class PiecedTapers:
    """The matrices that lead from blocks' sums against polynomials to windows' sums against tapers."""

    polynomials: np.ndarray
    """The samples of a block × polynomials, which are even and odd in turn."""
    windows_per_group: int
    of_run: np.ndarray
    """A run's shapes × the polynomials of its blocks."""
    of_core: np.ndarray
    """A core's shapes × the shapes of its runs."""
    of_group: np.ndarray
    """A group's tapers × the polynomials before its core, the core's shapes, and the polynomials after it."""

    @property
    def cost(self) -> float:
        """The work for one window, in products."""
        shapes = (one.shape for one in (self.of_run, self.of_core, self.of_group))
        return sum((rows + _ROWS_OF_OVERHEAD) * columns for rows, columns in shapes) / self.windows_per_group

    def tapered(self, sums: np.ndarray) -> Iterator[np.ndarray]:
        """Yield each group as windows × tapers × columns, from blocks × polynomials × columns."""
        n_columns, (n_shapes, per_run) = sums.shape[2], self.of_run.shape
        sums, n_runs = sums.reshape(-1, n_columns), self.of_core.shape[1] // n_shapes
        runs = self.of_run @ sums[: len(sums) // per_run * per_run].reshape(-1, per_run, n_columns)
        held = np.empty((self.of_group.shape[1], n_columns), sums.dtype)
        head, core, tail = np.split(held, [per_run, per_run + len(self.of_core)])
        to_tail = (1 + n_runs) * per_run
        for run, first in enumerate(range(0, len(sums) - to_tail - len(tail) + 1, per_run)):
            head[:], tail[:] = sums[first : first + per_run], sums[first + to_tail :][: len(tail)]
            np.matmul(self.of_core, runs[run + 1 : run + 1 + n_runs].reshape(-1, n_columns), out=core)
            yield (self.of_group @ held).reshape(self.windows_per_group, -1, n_columns)


def piece_tapers(tapers: np.ndarray, block: int, hop: int, error: float) -> PiecedTapers | None:
    """Piece tapers × samples together within an error in norm, or return None if polynomials cannot.

    Windows start `hop` blocks apart, and a block has `block` samples. Windows that overlap by less than half
    have too little to share, and give None too.
    """
    legendre = np.polynomial.legendre.legvander(np.linspace(-1, 1, block), _MOST_TERMS - 1)
    polynomials = np.linalg.qr(legendre)[0]
    weights = tapers.reshape(len(tapers), -1, block) @ polynomials
    is_close = (1 - np.cumsum((weights**2).sum(axis=1), axis=-1)).max(axis=0) < error**2
    most_windows = min(_MOST_WINDOWS, weights.shape[1] // (2 * hop))
    if not is_close.any() or not most_windows:
        return None
    terms = slice(is_close.argmax() + 1)
    choices = (
        _in_groups(polynomials[:, terms], weights[..., terms], hop, n_windows, _SHARED_ERROR * error)
        for n_windows in range(1, most_windows + 1)
    )
    return min(choices, key=lambda one: one.cost)


def _in_groups(
    polynomials: np.ndarray, weights: np.ndarray, hop: int, n_windows: int, error: float
) -> PiecedTapers:
    """`weights` are tapers × blocks × polynomials."""
    _, per_window, n_terms = weights.shape
    shifted = [
        np.pad(weights, ((0, 0), (hop * at, hop * (n_windows - 1 - at)), (0, 0))) for at in range(n_windows)
    ]
    group = np.vstack(shifted).reshape(n_windows * len(weights), -1)
    per_run, n_runs = n_windows * hop * n_terms, per_window // (n_windows * hop) - 1
    head, core, tail = np.split(group, [per_run, (1 + n_runs) * per_run], axis=1)
    runs = core.reshape(len(group), n_runs, per_run)
    of_run = _shapes(runs, error)
    core = (runs @ of_run.T).reshape(len(group), 1, -1)
    of_core = _shapes(core, error)
    matrices = of_run, of_core, np.hstack([head, core[:, 0] @ of_core.T, tail])
    return PiecedTapers(polynomials, n_windows, *(one.astype(np.float32) for one in matrices))


def _shapes(pieces: np.ndarray, error: float) -> np.ndarray:
    """Return the fewest orthonormal shapes that give tapers × pieces × values within an error in norm."""
    shapes = np.linalg.svd(pieces.reshape(-1, pieces.shape[2]), full_matrices=False)[2]
    left_out = np.cumsum(((pieces @ shapes.T) ** 2).sum(axis=1)[:, ::-1], axis=1).max(axis=0)
    return shapes[: np.sum(left_out > error**2)]
