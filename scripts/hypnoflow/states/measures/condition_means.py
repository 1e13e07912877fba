"""Means over the windows of each condition, gathered some windows at a time."""

import numpy as np


class ConditionMeans:
    """The running mean of an array over each condition's windows. A NaN is passed over."""

    def __init__(self) -> None:
        self.n_windows: dict[str, int] = {}
        self._totals: dict[str, np.ndarray] = {}
        self._counts: dict[str, np.ndarray] = {}

    def add(self, conditions: np.ndarray, values: np.ndarray) -> None:
        """Add windows, which lie along the first axis of `values`."""
        for condition in dict.fromkeys(conditions.tolist()):
            own = values[conditions == condition]
            self.n_windows[condition] = self.n_windows.get(condition, 0) + len(own)
            self._totals[condition] = self._totals.get(condition, 0) + np.nansum(own, axis=0)
            self._counts[condition] = self._counts.get(condition, 0) + np.sum(~np.isnan(own), axis=0)

    def mean(self, condition: str) -> np.ndarray:
        counts = self._counts[condition]
        return self._totals[condition] / np.where(counts > 0, counts, np.nan)
