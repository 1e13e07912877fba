"""The size of a signal."""

import numpy as np


def loudness(traces: np.ndarray, percentile: float) -> float:
    """Return a percentile of the absolute values."""
    return float(np.percentile(np.abs(traces), percentile))
