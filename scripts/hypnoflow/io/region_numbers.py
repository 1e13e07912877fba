"""The labels of an atlas as whole numbers, however its file stores them."""

from pathlib import Path
from typing import Any

import numpy as np

from hypnoflow.core.errors import InputError

_ROUNDING = 0.01


def scale_factor(image: Any) -> float:
    """Return the factor by which nibabel multiplies an image's stored values."""
    return abs(float(getattr(getattr(image, "dataobj", None), "slope", 1)))


def are_whole(values: np.ndarray, scale: float = 1) -> bool:
    """Tell whether values were whole numbers before they were stored, which moves them by half a `scale`."""
    return bool(np.abs(values - np.rint(values)).max() <= _ROUNDING + (scale / 2 if scale < 1 else 0))


def whole_labels(values: np.ndarray, path: Path, scale: float = 1) -> np.ndarray:
    """Return an atlas's values as integers, with 0 for NaN. Raise InputError if they are no whole numbers.

    Read the values in double precision, since single precision merges labels above 2²⁴.
    """
    values = np.where(np.isfinite(values), values, 0)
    if not are_whole(values, scale) or np.abs(values).max() > 2**53:
        advice = "; resample it by the nearest neighbour, and save it as integers without a scale factor"
        raise InputError("is no atlas, whose values are whole numbers", place=path, advice=advice)
    return np.rint(values).astype(np.int32 if np.abs(values).max() < 2**31 else np.int64)
