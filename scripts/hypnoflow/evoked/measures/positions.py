"""Where each channel lies, and in which region."""

import numpy as np

from hypnoflow.evoked.plan.settings import LayoutSettings
from hypnoflow.io.signal import find_channel


def positions_mm(
    channels: list[str], in_file_m: dict[str, list[float]], settings: LayoutSettings
) -> np.ndarray:
    """Channels × (x, y), NaN where unknown. The settings win whole if they name any channel."""
    keys = [find_channel(name, settings.positions) for name in channels]
    if any(keys):
        return np.array([settings.positions[key] if key else (np.nan, np.nan) for key in keys])
    points_mm = 1000 * np.array([in_file_m.get(name, [np.nan] * 3) for name in channels])
    return _flattened(points_mm) if in_file_m else points_mm[:, :2]


def region_of(channel: str, settings: LayoutSettings) -> str | None:
    return next((region for region, names in settings.regions.items() if find_channel(channel, names)), None)


def _flattened(points_mm: np.ndarray) -> np.ndarray:
    """A cap unrolled from its vertex, so that the lowest electrodes do not fold under. A flat grid stays."""
    x, y, z = points_mm.T
    if np.nanmax(z) - np.nanmin(z) < 0.2 * np.nanmax(np.hypot(x, y)):
        return points_mm[:, :2]
    arc_mm = np.arctan2(np.hypot(x, y), z) * np.nanmean(np.linalg.norm(points_mm, axis=1))
    azimuth = np.arctan2(y, x)
    return np.column_stack([arc_mm * np.cos(azimuth), arc_mm * np.sin(azimuth)])
