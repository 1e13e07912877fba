"""Where each channel lies, and in which region."""

from collections.abc import Sequence

import numpy as np

from hypnoflow.dsp.channels import flatten_cap
from hypnoflow.evoked.plan.settings import LayoutSettings
from hypnoflow.io.labels import match_channels


def positions_mm(
    channels: list[str], in_file_m: dict[str, list[float]], settings: LayoutSettings
) -> np.ndarray:
    """Return each channel's x and y, or NaN if they are unknown.

    If the settings place any of the channels, the file's own positions are not used at all.
    """
    if keys := match_channels(channels, settings.positions):
        return np.array(
            [settings.positions[keys[name]] if name in keys else [np.nan] * 2 for name in channels]
        )
    points_mm = 1000 * np.array([in_file_m.get(name, [np.nan] * 3) for name in channels])
    return flatten_cap(points_mm) if in_file_m else points_mm[:, :2]


def region_of(channel: str, settings: LayoutSettings, channels: Sequence[str] = ()) -> str | None:
    """Return the first region that lists a channel. `channels` are all those of its recording."""
    regions = settings.regions.items()
    return next(
        (one for one, names in regions if channel in match_channels(channels or [channel], names)), None
    )
