"""Give the electrodes their positions, from a named montage or from a file."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import InputError, listing
from hypnoflow.core.notes import Notes
from hypnoflow.io.electrode_files import bids_table, read_electrodes
from hypnoflow.io.electrodes import named_montage_m
from hypnoflow.io.labels import match_channels
from hypnoflow.io.mixing import Mixing
from hypnoflow.io.signal import BRAIN_TYPES
from hypnoflow.study.cleaning import RecordingCleanSettings


def with_montage(mixing: Mixing, settings: RecordingCleanSettings, raw_file: Path, notes: Notes) -> Mixing:
    """Replace the file's own positions by those of `clean.montage`. A channel that it lacks has none."""
    if settings.montage is None:
        return mixing
    points_m = _points_m(settings, raw_file, notes)
    matched = match_channels(mixing.channels, points_m)
    keys = {name: matched.get(name) for name in mixing.channels}
    brain = mixing.of_types(BRAIN_TYPES)
    if not any(keys[name] for name in brain):
        raise InputError(
            f"clean.montage: {settings.montage} has none of the channels {listing(brain, 6)}, but "
            f"{listing(points_m, 6)}; see read.rename"
        )
    if unplaced := [name for name in brain if not keys[name]]:
        notes.notice(f"the montage has no position for {listing(unplaced)}")
    return replace(
        mixing, points_m=np.array([points_m[key] if key else [np.nan] * 3 for key in keys.values()])
    )


def _points_m(settings: RecordingCleanSettings, raw_file: Path, notes: Notes) -> dict[str, np.ndarray]:
    source = bids_table(raw_file, settings.montage_space) if settings.montage == "bids" else settings.montage
    if not isinstance(source, Path):
        return named_montage_m(str(source))
    electrodes = read_electrodes(source, settings.montage_unit, raw_file)
    if electrodes.assumption and not settings.head_radius_mm:
        notes.notice(electrodes.assumption)
    return electrodes.points_m
