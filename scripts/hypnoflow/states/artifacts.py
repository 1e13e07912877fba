"""Clipping, which leaves a trace as flat as a suppression."""

import numpy as np

from hypnoflow.dsp.dropouts import long_runs


def clipped_samples(trace: np.ndarray, rails: tuple[float, float]) -> np.ndarray:
    """Flag the samples that stay on the recording's lowest or highest value for more than one sample."""
    return long_runs(trace <= rails[0], 2) | long_runs(trace >= rails[1], 2)
