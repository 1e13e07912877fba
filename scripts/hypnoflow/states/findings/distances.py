"""A sample of the distances between windows, in a subject's own components and in the shared ones."""

from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.seeds import generator

_SHOWN_PAIRS = 3000


def save_distances(windows: pd.DataFrame, seed: int, file: Path) -> None:
    """Save random pairs' distances as subjects × pairs, with each component in units of its SD."""
    subjects = [(name, rows) for name, rows in windows[windows["in_pca"]].groupby("subject") if len(rows) > 1]
    n_pairs = 1 + _SHOWN_PAIRS // max(len(subjects), 1)
    distances = {space: np.empty((len(subjects), n_pairs)) for space in ("own", "shared")}
    for place, (subject, rows) in enumerate(subjects):
        first, second = generator(seed, "states", "pairs", str(subject)).integers(
            len(rows), size=(2, n_pairs)
        )
        for space, columns in (("own", r"^own_pc\d+$"), ("shared", r"^pc\d+$")):
            scores = rows.filter(regex=columns).to_numpy(dtype=float)
            steps = (scores[first] - scores[second]) / scores.std(axis=0)
            distances[space][place] = np.linalg.norm(steps, axis=1)
    np.savez(file, allow_pickle=False, subjects=np.array([name for name, _ in subjects], str), **distances)
