"""The results of costly fits, which the second procedure takes from the first where their inputs are equal.

Whether they are depends on the data, such as on which windows are outliers, so the rules cannot know it.
"""

import hashlib
import pickle
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np


class Fits:
    """Arrays by a digest of the call that gave them."""

    def __init__(self, earlier: Iterable[Path] = ()) -> None:
        self._results: dict[str, np.ndarray] = {}
        for file in earlier:
            with np.load(file) as saved:
                self._results |= saved

    def of(self, fit: Callable[..., np.ndarray], *arguments: object) -> np.ndarray:
        """Return `fit(*arguments)`. A generator counts with its state, and must not be used again."""
        digest = hashlib.sha256(fit.__name__.encode())
        for argument in arguments:
            digest.update(pickle.dumps(argument))
        if (key := digest.hexdigest()) not in self._results:
            self._results[key] = fit(*arguments)
        return self._results[key]

    def save(self, file: Path) -> None:
        np.savez(file, allow_pickle=False, **dict(sorted(self._results.items())))
