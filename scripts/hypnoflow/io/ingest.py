"""Step: convert one raw file to the common format."""

from pathlib import Path

import mne

from hypnoflow.core.errors import unreadable
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.ingested import save_signal
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal


def run(*, source: Path, folder: Path, settings: ReadSettings) -> None:
    """Save `source` in the common format in `folder`. A FIF file that needs no change is not copied."""
    signal = open_signal(source, settings)
    with mne.use_log_level("ERROR"):
        try:
            save_signal(signal, folder, source.resolve() if _is_unchanged_fif(source, signal) else None)
        except (
            ValueError,
            RuntimeError,
            EOFError,
            AssertionError,
            IndexError,
        ) as error:  # damage past the header shows only now
            raise unreadable(source, error) from error


def _is_unchanged_fif(source: Path, signal: Signal) -> bool:
    if source.suffix != ".fif" or signal.kind != "continuous" or signal.gains:
        return False
    stored = mne.io.read_info(source)
    ours = (signal.channels, signal.data.get_channel_types(), signal.data.info["bads"])
    return (stored.ch_names, stored.get_channel_types(), stored["bads"]) == ours
