"""Transitions, visits and the network of states. Windows are linked only within one unbroken stretch."""

from typing import NamedTuple

import numpy as np


class Visits(NamedTuple):
    """The first window and the length of each visit to a state."""

    first: np.ndarray
    n_windows: np.ndarray
    is_whole: np.ndarray
    """False where a gap or an end hides when the visit began or ended."""


def consecutive_windows(states: np.ndarray, recordings: np.ndarray) -> np.ndarray:
    """Flag each window but the last that the next follows directly. One that is left out has state −1."""
    return np.asarray((states[:-1] >= 0) & (states[1:] >= 0) & (recordings[:-1] == recordings[1:]))


def transition_counts(states: np.ndarray, links: np.ndarray, k: int) -> np.ndarray:
    """Count the steps from each state to each, staying included.

    Parameters
    ----------
    states : ndarray of int, shape (n_windows,)
        The state of each window, from 0, or −1 if it is left out.
    links : ndarray of bool, shape (n_windows - 1,)
        Whether the next window follows directly. Only those steps count.
    k : int
        The number of states.

    Returns
    -------
    counts : ndarray of int, shape (k, k)
        The rows are sources, and the columns targets.

    References
    ----------
    Hudson et al. 2014, PNAS 111(25), doi 10.1073/pnas.1408296111.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import transition_counts
    >>> transition_counts(np.array([0, 0, 1, 0]), np.array([True, True, False]), 2).tolist()
    [[1, 1], [0, 0]]
    """
    return np.bincount(states[:-1][links] * k + states[1:][links], minlength=k * k).reshape(k, k)


def find_visits(states: np.ndarray, links: np.ndarray) -> Visits:
    """Find the unbroken stays in one state.

    Parameters
    ----------
    states, links : ndarray
        As for `transition_counts`.

    Returns
    -------
    visits : Visits
        The first window of each, its length in windows, and whether it was seen whole.

    References
    ----------
    Hudson et al. 2014, PNAS 111(25), doi 10.1073/pnas.1408296111.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import find_visits
    >>> visits = find_visits(np.array([0, 1, 1, 1, 0]), np.ones(4, bool))
    >>> visits.n_windows.tolist(), visits.is_whole.tolist()
    ([1, 3, 1], [False, True, False])
    """
    joined = np.r_[False, links, False]
    edges = np.flatnonzero(~(joined & np.r_[False, states[:-1] == states[1:], False]))
    kept = states[edges[:-1]] >= 0
    return Visits(edges[:-1][kept], np.diff(edges)[kept], (joined[edges[:-1]] & joined[edges[1:]])[kept])


def without_short_visits(states: np.ndarray, links: np.ndarray, n_shortest: int) -> np.ndarray:
    """Give the windows of each short visit to the visits beside it, the shortest first.

    A window that spans two states has a spectrum between theirs, and may land in a third. That looks like a
    brief visit, and makes the third state a hub.

    Parameters
    ----------
    states : ndarray of int, shape (n_windows,)
        Each window's state from 0, or −1 if it has none.
    links : ndarray of bool, shape (n_windows - 1,)
        Whether the next window follows directly.
    n_shortest : int
        The fewest windows that make a visit.

    Returns
    -------
    states : ndarray of int, shape (n_windows,)
        With −1 throughout an unbroken stretch that is too short for a visit.

    References
    ----------
    Hudson et al. 2014 count every visit; docs/states.md says why we do not.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import without_short_visits
    >>> without_short_visits(np.array([0, 0, 0, 2, 2, 1, 1, 1]), np.ones(7, bool), 3).tolist()
    [0, 0, 0, 0, 1, 1, 1, 1]
    """
    settled = []
    for stretch in np.split(states, np.flatnonzero(~links) + 1):
        labels, lengths = _joined(stretch, np.ones(len(stretch), int))
        while len(labels) > 1 and lengths[shortest := lengths.argmin()] < n_shortest:
            n_windows = lengths[shortest]
            n_before = 0 if shortest == 0 else n_windows if shortest == len(labels) - 1 else n_windows // 2
            lengths[shortest - 1] += n_before
            lengths[(shortest + 1) % len(labels)] += n_windows - n_before
            labels, lengths = _joined(np.delete(labels, shortest), np.delete(lengths, shortest))
        settled.append(np.repeat(labels if len(stretch) >= n_shortest else [-1], lengths))
    return np.concatenate(settled)


def _joined(labels: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Join neighbouring runs that have the same label."""
    firsts = np.flatnonzero(np.r_[True, labels[1:] != labels[:-1]])
    return labels[firsts], np.add.reduceat(lengths, firsts)


def centrality(edges: np.ndarray, goal: int) -> np.ndarray:
    """Return each state's share of the shortest paths to a goal that pass through it.

    Every state that can reach the goal weighs the same, and splits its weight over its shortest paths.

    Parameters
    ----------
    edges : ndarray of bool, shape (k, k)
        Whether a transition leads from the row's state to the column's.
    goal : int
        The index of the awake state.

    Returns
    -------
    centrality : ndarray, shape (k,)
        From 0 to 1. All are NaN if no path leads to the goal.

    References
    ----------
    Hudson et al. 2014, PNAS 111(25), doi 10.1073/pnas.1408296111.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import centrality
    >>> centrality(np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]], dtype=bool), 2).tolist()
    [0.0, 0.5, 0.0]
    """
    k = len(edges)
    steps, n_paths = np.where(np.eye(k), 0, np.inf), np.eye(k)
    walks = np.eye(k)
    for length in range(1, k):
        walks = walks @ edges
        new = (walks > 0) & np.isinf(steps)
        steps[new], n_paths[new] = length, walks[new]
    sources = [source for source in range(k) if source != goal and np.isfinite(steps[source, goal])]
    if not sources:
        return np.full(k, np.nan)
    shares = np.zeros(k)
    for source in sources:
        between = (steps[source] + steps[:, goal] == steps[source, goal]) & ~np.isin(
            np.arange(k), (source, goal)
        )
        shares += between * n_paths[source] * n_paths[:, goal] / n_paths[source, goal]
    return shares / len(sources)
