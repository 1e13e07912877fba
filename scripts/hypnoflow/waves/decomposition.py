"""The leading singular vectors of a matrix of delay profiles that need not fit in memory."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.threads import Scatter

_SPARE_DIRECTIONS = 20
_MOST_PASSES = 40
_TOLERANCE = 1e-3
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Decomposition:
    """The result of `principal_profiles`."""

    profiles: np.ndarray
    """Components × positions, each of unit length, and signed as most segments are."""
    explained_variance: np.ndarray
    n_segments: int
    has_converged: bool


def principal_profiles(
    blocks: Callable[[], Iterable[np.ndarray]],
    n_positions: int,
    n_components: int,
    rng: np.random.Generator,
    scatter: Scatter = map,
) -> Decomposition:
    """Find the leading singular vectors of many delay profiles, by subspace iteration.

    Each profile loses its mean over positions, as in the authors' code.

    Parameters
    ----------
    blocks : callable
        It yields arrays of segments × positions, anew for each pass, so they need not fit in memory.
    n_positions, n_components : int
        The length of a profile, and how many components are wanted.
    rng : numpy.random.Generator
        The source of random numbers.
    scatter : callable
        It applies a function to each block and gives the results in order, as `map` does.

    Returns
    -------
    result : Decomposition
        `result.profiles` is components × positions. Each has length 1, and no unit.

    References
    ----------
    Gu et al. 2020, bioRxiv, doi 10.1101/2020.08.18.256610.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.waves import principal_profiles
    >>> rng = np.random.default_rng(0)
    >>> delays = np.outer(rng.uniform(1, 2, 40), np.linspace(-1, 1, 30)) + rng.normal(0, 0.1, (40, 30))
    >>> first = principal_profiles(lambda: [delays], 30, 1, rng).profiles[0]
    >>> float(np.corrcoef(first, np.arange(30))[0, 1].round(2))
    1.0
    """
    basis = np.linalg.qr(
        rng.standard_normal((n_positions, min(n_components + _SPARE_DIRECTIONS, n_positions)))
    )[0]
    for number in range(_MOST_PASSES):
        product, total, energy, n_segments = np.zeros_like(basis), np.zeros(n_positions), 0.0, 0
        for own in scatter(partial(_sums_of_block, basis.astype(np.float32)), blocks()):
            product += own[0]
            total += own[1]
            energy, n_segments = energy + own[2], n_segments + own[3]
        if n_segments <= n_components or not energy:
            raise UnavailableError(
                f"{n_segments} segments have a delay profile, which is too few or too even to decompose"
            )
        variances, turn = (part[..., ::-1][..., :n_components] for part in np.linalg.eigh(basis.T @ product))
        profiles = basis @ turn
        error = np.linalg.norm(product @ turn - profiles * variances, axis=0).max() / variances[0]
        log.info("pass %d over %d profiles leaves an error of %.2g", number + 1, n_segments, error)
        if error < _TOLERANCE:
            break
        basis = np.linalg.qr(product)[0]
    signs = np.where(total @ profiles < 0, -1, 1)
    return Decomposition((profiles * signs).T, variances / energy, n_segments, bool(error < _TOLERANCE))


def own_profile(delays: np.ndarray, component: int) -> tuple[np.ndarray, float]:
    """Return one component of a few delay profiles (segments × positions), with its share of the variance.

    It equals that of `principal_profiles`, counted from 0. With few segments, going through the products of
    the segments with each other is exact and much faster.
    """
    centred = _centred(delays)
    variances, weights = np.linalg.eigh((centred @ centred.T).astype(float))
    if len(delays) <= component + 1 or not variances[-1 - component] > 1e-6 * variances[-1]:
        raise UnavailableError(f"{len(delays)} segments have a delay profile, which is too few or too even")
    own = weights[:, -1 - component].astype(np.float32)
    profile = np.copysign(1, own.sum()) * own @ centred
    return profile / np.linalg.norm(profile), float(variances[-1 - component] / variances.sum())


def _centred(block: np.ndarray) -> np.ndarray:
    centred = np.array(block, dtype=np.float32)
    centred -= centred.mean(axis=1, keepdims=True)
    return centred


def _sums_of_block(basis: np.ndarray, block: np.ndarray) -> tuple[np.ndarray, np.ndarray, float, int]:
    """Return a block's part of the covariance times the basis, its sum, its energy and its length."""
    centred = _centred(block)
    energy = np.einsum("ij,ij->", centred, centred, dtype=float)
    return centred.T @ (centred @ basis), centred.sum(axis=0), energy, len(centred)
