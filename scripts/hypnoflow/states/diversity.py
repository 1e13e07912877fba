"""How diverse a signal is: its Lempel–Ziv complexity, and the entropy of its patterns of order."""

import math
from itertools import combinations

import numpy as np
from scipy.special import entr

_WORD_BITS = 64
_SEGMENTS_AT_ONCE = 4096


def lempel_ziv(segments: np.ndarray) -> np.ndarray:
    """Compute the Lempel–Ziv complexity of each segment, after splitting it at its median.

    The sequence is cut into phrases, each the shortest that cannot be copied from an earlier start. Their
    number is divided by n / log₂ n, which a long random sequence reaches. The result depends on the sampling
    rate and the length, so compare only segments that share both.

    Parameters
    ----------
    segments : ndarray, shape (n_segments, n_samples)
        The signal, in any unit.

    Returns
    -------
    complexity : ndarray, shape (n_segments,)
        Near 0 for a regular signal, and near 1 for white noise.

    References
    ----------
    Lempel and Ziv 1976, IEEE Transactions on Information Theory 22:75.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import lempel_ziv
    >>> noise, rhythm = np.random.default_rng(0).normal(size=400), np.sin(np.pi * (np.arange(400) + 0.5) / 5)
    >>> lempel_ziv(np.array([noise, rhythm])).round(1).tolist()
    [1.1, 0.1]
    """
    bits, n_samples = segments > np.median(segments, axis=1, keepdims=True), segments.shape[1]
    firsts = range(0, len(bits), _SEGMENTS_AT_ONCE)
    counts = np.concatenate([_phrase_counts(bits[first : first + _SEGMENTS_AT_ONCE]) for first in firsts])
    return counts * np.log2(n_samples) / n_samples


def permutation_entropy(segments: np.ndarray, order: int = 3, lag: int = 1) -> np.ndarray:
    """Compute the entropy of the orders in which neighbouring samples of each segment are ranked.

    Of two equal samples, the earlier counts as the lower. The result depends on the sampling rate and the
    filters, so compare only segments that share them.

    Parameters
    ----------
    segments : ndarray, shape (n_segments, n_samples)
        The signal, in any unit.
    order : int
        How many samples make a pattern.
    lag : int
        How many samples apart they are.

    Returns
    -------
    entropy : ndarray, shape (n_segments,)
        As a share of the most that there can be: 0 for a steady rise, and near 1 for white noise. It is NaN
        if the segments are too short for a pattern.

    References
    ----------
    Bandt and Pompe 2002, Physical Review Letters 88:174102.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import permutation_entropy
    >>> permutation_entropy(np.array([[4, 7, 9, 10, 6, 11, 3], [1, 2, 3, 4, 5, 6, 7]])).round(2).tolist()
    [0.59, 0.0]
    """
    n_patterns, n_kinds = segments.shape[1] - (order - 1) * lag, math.factorial(order)
    if n_patterns < 1:
        return np.full(len(segments), np.nan)
    samples = [segments[:, first : first + n_patterns] for first in range(0, order * lag, lag)]
    # Lehmer's code numbers a pattern by how many later samples lie below each one.
    kinds = n_kinds * np.arange(len(segments))[:, np.newaxis]
    for earlier, later in combinations(range(order), 2):
        kinds = kinds + math.factorial(order - 1 - earlier) * (samples[later] < samples[earlier])
    counts = np.bincount(kinds.ravel(), minlength=n_kinds * len(segments)).reshape(-1, n_kinds)
    return entr(counts / n_patterns).sum(axis=1) / math.log(n_kinds)


def _phrase_counts(bits: np.ndarray) -> np.ndarray:
    """Count the phrases of all rows side by side, with 64 rows in each word.

    A phrase ends at the first bit at which a copy has failed from every distance that reaches back from its
    start.
    """
    n_rows, n_bits = bits.shape
    padded = np.zeros((n_bits, n_rows + -n_rows % _WORD_BITS), bool)
    padded[:, :n_rows] = bits.T
    backwards = np.packbits(padded, axis=1).view(np.uint64)[::-1].T.copy()
    has_failed, ends = (
        np.full_like(backwards, ~np.uint64(0)),
        np.empty((n_bits - 1, len(backwards)), np.uint64),
    )
    for at, end in enumerate(ends):
        own = has_failed[:, :at]
        own |= backwards[:, n_bits - at :] ^ backwards[:, n_bits - at - 1, np.newaxis]
        np.bitwise_and.reduce(own, axis=1, out=end)
        has_failed[:, : at + 1] &= ~end[:, np.newaxis]
    # The last bit ends a phrase in any case.
    return 1 + np.unpackbits(ends.view(np.uint8), axis=1, count=n_rows).sum(axis=0, dtype=int)
