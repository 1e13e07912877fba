"""Transitions, visits and the network of states. Windows are linked only within one unbroken stretch."""

from typing import NamedTuple

import numpy as np


class Visits(NamedTuple):
    first: np.ndarray
    n_windows: np.ndarray
    is_whole: np.ndarray
    """False where a gap or an end hides when the visit began or ended."""


def consecutive_windows(states: np.ndarray, recordings: np.ndarray) -> np.ndarray:
    """For each window but the last: whether the next follows it directly. A window that is left out
    has state −1."""
    return np.asarray((states[:-1] >= 0) & (states[1:] >= 0) & (recordings[:-1] == recordings[1:]))


def transition_counts(states: np.ndarray, links: np.ndarray, k: int) -> np.ndarray:
    """Source × target, staying included."""
    return np.bincount(states[:-1][links] * k + states[1:][links], minlength=k * k).reshape(k, k)


def find_visits(states: np.ndarray, links: np.ndarray) -> Visits:
    joined = np.r_[False, links, False]
    edges = np.flatnonzero(~(joined & np.r_[False, states[:-1] == states[1:], False]))
    kept = states[edges[:-1]] >= 0
    return Visits(edges[:-1][kept], np.diff(edges)[kept], (joined[edges[:-1]] & joined[edges[1:]])[kept])


def centrality(edges: np.ndarray, goal: int) -> np.ndarray:
    """Each state's share of the shortest paths to the goal that pass through it; NaN if there are none.

    Every state that can reach the goal weighs the same, and splits its weight over its shortest paths.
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
