"""What was asked of one channel's name, before a label was read beside the others of its file."""

from hypnoflow.io.labels import scalp_electrodes
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import channel_types


def channel_type(name: str, stated: str, settings: ReadSettings, notices: list[str]) -> str:
    """Return the type of a channel that stands alone."""
    return channel_types([name], [stated], settings, notices)[0]


def has_scalp_names(channels: list[str]) -> bool:
    """Tell whether channels are named by the 10–20 system, in which C3 and C4 are no neighbours."""
    return bool(scalp_electrodes(channels))
