"""An index of drowsiness from a spatial template (Gu et al. 2020)."""

import numpy as np
from scipy.signal import hilbert


def drowsiness_index(series: np.ndarray, template: np.ndarray, is_clear: np.ndarray | None = None) -> float:
    used = np.isfinite(template)
    weights = np.where(used, template - template[used].mean(), 0).astype(np.float32)
    ones = used.astype(np.float32)
    spread = np.einsum("i,ij,ij->j", ones, series, series) - (ones @ series) ** 2 / used.sum()
    r = weights @ series / np.sqrt(spread * (weights @ weights))
    return float(np.abs(hilbert(r))[slice(None) if is_clear is None else is_clear].mean())
