"""Give the electrodes their positions, from a named montage or from a file."""

import json
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np

from hypnoflow.core.errors import InputError, Problems, listing, suggestion, unreadable
from hypnoflow.core.notes import Notes
from hypnoflow.io.labels import match_channels
from hypnoflow.io.mixing import Mixing
from hypnoflow.io.signal import BRAIN_TYPES
from hypnoflow.io.sources import coordinate_system_file, electrode_tables
from hypnoflow.io.text import find_name, read_rows, read_text
from hypnoflow.study.cleaning import RecordingCleanSettings

_METRES_PER_UNIT = {"m": 1.0, "cm": 1e-2, "mm": 1e-3}
# In these systems of BIDS, x points to the nose and y to the left ear.
_NOSE_FIRST = ("ctf", "4dbti", "kityokogawa", "eeglab", "eeglab-hj")
_SMALLEST_ARRAY_M, _LARGEST_ARRAY_M = 5e-4, 0.5


def with_montage(mixing: Mixing, settings: RecordingCleanSettings, raw_file: Path, notes: Notes) -> Mixing:
    """Replace the file's own positions by those of `clean.montage`. A channel that it lacks has none."""
    if settings.montage is None:
        return mixing
    points_m = _points_m(settings, raw_file)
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


def _points_m(settings: RecordingCleanSettings, raw_file: Path) -> dict[str, np.ndarray]:
    source = settings.montage
    if source == "bids":
        found = electrode_tables(raw_file)
        if len(found) != 1:
            names = f": {listing(file.name for file in found)}; name one" if found else ""
            raise InputError(f"clean.montage: {len(found)} electrodes.tsv apply to this recording{names}")
        source = found[0]
    if isinstance(source, Path) and source.suffix.casefold() in (".tsv", ".csv"):
        return _read_table(source, settings.montage_unit)
    montage = _read_montage(source) if isinstance(source, Path) else _named_montage(str(source))
    with mne.use_log_level("ERROR"):
        info = mne.create_info(montage.ch_names, 1, "eeg").set_montage(montage)  # into the head's frame
    return {channel["ch_name"]: channel["loc"][:3] for channel in info["chs"]}


def _named_montage(name: str) -> mne.channels.DigMontage:
    known = mne.channels.get_builtin_montages()
    renamed = name.replace("standard_", "colin27_")  # MNE's newer name for the same positions
    if not (found := find_name(renamed, known) or find_name(name, known)):
        raise InputError(f"clean.montage: MNE has no montage '{name}'; {suggestion(renamed, known)}")
    return mne.channels.make_standard_montage(found)


def _read_montage(file: Path) -> mne.channels.DigMontage:
    try:
        return mne.channels.read_custom_montage(file, verbose="ERROR")
    except Exception as error:  # readers raise anything at all on a damaged file
        raise InputError.of(unreadable(file, error).faults) from error


def _read_table(file: Path, unit: str | None) -> dict[str, np.ndarray]:
    """Read a table of `name`, `x`, `y` and `z`, in the unit and axes of its coordsystem.json."""
    points: dict[str, np.ndarray] = {}
    problems = Problems()
    for row in read_rows(file, required=("name", "x", "y"))[1]:
        with problems.noted():
            name, (x, y, z) = row.required("name"), map(row.number, "xyz")
            if find_name(name, points):
                raise InputError(f"the electrode '{name}' stands twice", place=row.place)
            if x is not None and y is not None:
                points[name] = np.array([x, y, z or 0])
    problems.refuse()
    if len(points) < 2:
        raise InputError("gives the position of fewer than two electrodes", place=file)
    system, stated = _coordinate_system(file)
    unit = unit or stated or "mm"
    if unit not in _METRES_PER_UNIT:
        raise InputError(f"its unit is '{unit}'; set clean.montage_unit", place=file)
    size_m = _METRES_PER_UNIT[unit] * np.ptp(list(points.values()), axis=0).max()
    if not _SMALLEST_ARRAY_M < size_m < _LARGEST_ARRAY_M:
        raise InputError(
            f"in {unit}, its electrodes span {1000 * size_m:.3g} mm; set clean.montage_unit", place=file
        )
    turn = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]]) if system in _NOSE_FIRST else np.eye(3)
    return {name: _METRES_PER_UNIT[unit] * turn @ point for name, point in points.items()}


def _coordinate_system(table: Path) -> tuple[str, str | None]:
    """Return the name and the unit of a table's coordinate system, as far as its sidecar tells them."""
    file = coordinate_system_file(table)
    try:
        facts = dict(json.loads(read_text(file))) if file.is_file() else {}
    except (ValueError, TypeError) as error:
        raise InputError.of(unreadable(file, error).faults) from None
    system, unit = (
        facts.get(f"EEGCoordinate{key}") or facts.get(f"iEEGCoordinate{key}") for key in ("System", "Units")
    )
    return str(system).casefold(), None if unit in (None, "n/a") else str(unit)
