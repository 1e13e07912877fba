"""How alike two mean responses are."""

import numpy as np


def response_similarity(first: np.ndarray, second: np.ndarray) -> float:
    """Pearson's r over time between two responses (channels × times), averaged over channels."""
    first, second = (response - response.mean(axis=-1, keepdims=True) for response in (first, second))
    scale = np.linalg.norm(first, axis=-1) * np.linalg.norm(second, axis=-1)
    return float(np.mean((first * second).sum(axis=-1) / scale))
