"""Where each channel lies, and in which region."""

import numpy as np

from hypnoflow.dsp.channels import flatten_cap
from hypnoflow.evoked.plan.settings import LayoutSettings
from hypnoflow.io.signal import find_channel


def positions_mm(
    channels: list[str], in_file_m: dict[str, list[float]], settings: LayoutSettings
) -> np.ndarray:
    """Return each channel's x and y, or NaN if they are unknown.

    If the settings place any of the channels, the file's own positions are not used at all.
    """
    keys = [find_channel(name, settings.positions) for name in channels]
    if any(keys):
        return np.array([settings.positions[key] if key else (np.nan, np.nan) for key in keys])
    points_mm = 1000 * np.array([in_file_m.get(name, [np.nan] * 3) for name in channels])
    return flatten_cap(points_mm) if in_file_m else points_mm[:, :2]


def region_of(channel: str, settings: LayoutSettings) -> str | None:
    return next((region for region, names in settings.regions.items() if find_channel(channel, names)), None)
