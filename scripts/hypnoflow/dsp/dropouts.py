"""Stretches in which a channel stands still. A suppressed brain still has noise, so it never does."""

import numpy as np


def long_runs(marked: np.ndarray, shortest: int) -> np.ndarray:
    """Flag the marked samples that lie in a run of at least `shortest`."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    starts, stops = edges[edges[:, 1] - edges[:, 0] >= shortest].T
    if not len(starts):
        return np.zeros(len(marked), bool)
    change = np.zeros(len(marked) + 1, dtype=np.int8)
    change[starts], change[stops] = 1, -1
    return np.cumsum(change[:-1], dtype=np.int8) > 0


def flat_samples(trace: np.ndarray, shortest: int) -> np.ndarray:
    """Flag the samples that are missing, or that lie in a run of one value of at least `shortest`."""
    with np.errstate(invalid="ignore"):
        return long_runs(np.diff(trace, prepend=np.nan) == 0, max(shortest - 1, 1)) | ~np.isfinite(trace)


def shares_of_windows(marked: np.ndarray, firsts: np.ndarray, length: int) -> np.ndarray:
    """Return the share of marked samples in each window of `length` samples from `firsts`."""
    if not marked.any():
        return np.zeros(np.shape(firsts))
    counts = np.r_[0, np.cumsum(marked)]
    return (counts[np.minimum(firsts + length, len(marked))] - counts[firsts]) / length


def stands_still(trace: np.ndarray, firsts: np.ndarray, lasts: np.ndarray) -> np.ndarray:
    """Flag the stretches, each from a first to a last sample, in which a trace keeps one value."""
    edges = np.clip(np.column_stack([firsts, lasts]), 0, len(trace) - 1).astype(int)
    is_still = trace[edges[:, 0]] == trace[edges[:, 1]]  # few stretches need a closer look
    is_still[is_still] = [np.ptp(trace[first : last + 1]) == 0 for first, last in edges[is_still]]
    return is_still


def failing_channels(is_lost: np.ndarray, fewest_trials: int) -> np.ndarray:
    """Flag the channels to leave out, so that they do not cost the other channels their trials.

    Parameters
    ----------
    is_lost : ndarray of bool, shape (n_trials, n_channels)
        Where a channel has no signal. A trial that all channels have lost counts against none.
    fewest_trials : int
        How many trials must be whole in all remaining channels.

    Returns
    -------
    is_failing : ndarray of bool, shape (n_channels,)
        True for the channels that have lost most trials, and then for the next worst if that leaves enough.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.dropouts import failing_channels
    >>> is_lost = np.array([[1, 1, 0], [1, 0, 0], [1, 0, 0]], dtype=bool)
    >>> failing_channels(is_lost, 2).tolist(), failing_channels(is_lost, 3).tolist()
    ([True, False, False], [True, True, False])
    """
    is_lost = is_lost[~is_lost.all(axis=1)]
    if not len(is_lost):
        return np.ones(is_lost.shape[1], dtype=bool)
    mostly = is_lost.mean(axis=0) > 0.5
    is_failing = mostly.copy()
    while not is_failing.all():
        if np.sum(~is_lost[:, ~is_failing].any(axis=1)) >= min(fewest_trials, len(is_lost)):
            return is_failing
        is_failing[np.argmax(is_lost.sum(axis=0) * ~is_failing)] = True
    return mostly
