"""Stretches in which a channel stands still. A suppressed brain still has noise, so it never does."""

import numpy as np


def long_runs(marked: np.ndarray, shortest: int) -> np.ndarray:
    """Flag the marked samples that lie in a run of at least `shortest`."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    change = np.zeros(len(marked) + 1, dtype=np.int8)
    starts, stops = edges[edges[:, 1] - edges[:, 0] >= shortest].T
    change[starts], change[stops] = 1, -1
    return np.cumsum(change[:-1], dtype=np.int8) > 0


def flat_samples(trace: np.ndarray, shortest: int) -> np.ndarray:
    """Flag the samples that are missing, or that lie in a run of one value of at least `shortest`."""
    with np.errstate(invalid="ignore"):
        return long_runs(np.diff(trace, prepend=np.nan) == 0, max(shortest - 1, 1)) | ~np.isfinite(trace)


def shares_of_windows(marked: np.ndarray, firsts: np.ndarray, length: int) -> np.ndarray:
    """Return the share of marked samples in each window of `length` samples from `firsts`."""
    counts = np.r_[0, np.cumsum(marked)]
    return (counts[np.minimum(firsts + length, len(marked))] - counts[firsts]) / length
