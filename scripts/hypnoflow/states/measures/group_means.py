"""Means over the windows of each condition or subject, gathered some windows at a time."""

import numpy as np


class GroupMeans:
    """The running mean of an array over each group's windows. A NaN is passed over."""

    def __init__(self) -> None:
        self.n_windows: dict[str, int] = {}
        self._totals: dict[str, np.ndarray] = {}
        self._counts: dict[str, np.ndarray] = {}

    def add(self, groups: np.ndarray, values: np.ndarray) -> None:
        """Add windows, which lie along the first axis of `values`, each to its group."""
        for group in dict.fromkeys(groups.tolist()):
            own = values[groups == group]
            is_known = ~np.isnan(own)
            self.n_windows[group] = self.n_windows.get(group, 0) + len(own)
            self._totals[group] = self._totals.get(group, 0) + own.sum(axis=0, dtype=float, where=is_known)
            self._counts[group] = self._counts.get(group, 0) + is_known.sum(axis=0)

    def mean(self, group: str) -> np.ndarray:
        counts = self._counts[group]
        return self._totals[group] / np.where(counts > 0, counts, np.nan)
