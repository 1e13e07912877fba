"""Read files of electrode positions: BIDS's tables with their coordinate systems, and digitisers' formats."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import mne
import numpy as np

from hypnoflow.core.errors import InputError, Problems, listing, unreadable
from hypnoflow.io.electrodes import in_head_frame, is_placed, without_placeholders
from hypnoflow.io.sources import coordinate_space, coordinate_system_files, electrode_tables
from hypnoflow.io.text import Row, find_name, means_no_value, read_rows, read_text

_METRES_PER_UNIT = {"m": 1.0, "cm": 1e-2, "mm": 1e-3}
# In these systems of BIDS, x points to the nose and y to the left ear.
_NOSE_FIRST = ("ctf", "4dbti", "kityokogawa", "eeglab", "eeglab-hj")
_NOSE_TO_FRONT = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])
_SMALLEST_ARRAY_M, _LARGEST_ARRAY_M = 5e-4, 0.5
_EMPTY_IN_SCRIPTS = ("None", "none", "[]")
# Positions without a size get the head of the program that writes or reads such files.
_EEGLAB_RADIUS_M, _MNE_RADIUS_M = 0.085, 0.095
_FORMATS_WITH_A_SIZE = (".elc", ".sfp", ".bvef")
_SMALLEST_GUESSED_RADIUS_M = 0.02


@dataclass(frozen=True)
class Electrodes:
    """The electrodes that a file places."""

    points_m: dict[str, np.ndarray]
    assumption: str | None = None
    """What had to be assumed about their size, in words for the user."""


def bids_table(recording: Path, space: str | None) -> Path:
    """Return the one `electrodes.tsv` that applies to a BIDS recording, in the chosen space."""
    found = electrode_tables(recording, space)
    if len(found) == 1:
        return found[0]
    every = electrode_tables(recording)
    spaces = {coordinate_space(file) for file in every}
    if not every:
        raise InputError("clean.montage: no electrodes.tsv applies to this recording")
    if not found:
        names = listing(file.name for file in every)
        raise InputError(f"clean.montage_space: it has no electrodes in '{space}', but: {names}")
    if space is None and len(spaces) > 1:
        raise InputError(
            "clean.montage: its electrodes are given in several spaces; "
            f"set clean.montage_space to one of: {listing(sorted(filter(None, spaces)))}"
        )
    raise InputError(f"clean.montage: several tables apply to it: {listing(file.name for file in found)}")


def read_electrodes(file: Path, unit: str | None, recording: Path) -> Electrodes:
    """Read the known positions of a recording's electrodes. `unit` overrides the file's own."""
    if file.suffix.casefold() in (".tsv", ".csv"):
        return _read_table(file, unit, recording)
    try:
        return _read_digitised(file, unit)
    except InputError:
        raise
    except Exception as error:  # readers raise anything at all on a damaged file
        raise InputError.of(unreadable(file, error).faults) from error


def _read_table(file: Path, unit: str | None, recording: Path) -> Electrodes:
    """Read a table of `name`, `x`, `y` and `z`, in the unit and axes of its coordsystem.json."""
    listed: dict[str, list[float]] = {}
    problems = Problems()
    for row in read_rows(file, required=("name", "x", "y"))[1]:
        with problems.noted():
            if find_name(name := row.required("name"), listed):
                raise InputError(f"the electrode '{name}' stands twice", place=row.place)
            listed[name] = [_coordinate(row, axis) for axis in "xyz"]
    problems.refuse()
    if all(np.isnan(z) for *_, z in listed.values()):  # a flat layout
        listed = {name: [x, y, 0] for name, (x, y, _) in listed.items()}
    points = _known(listed, file)
    system, stated = _coordinate_system(file, recording)
    turn = _NOSE_TO_FRONT if system in _NOSE_FIRST else np.eye(3)
    if _is_unit_sphere(points):
        scale, assumption = _EEGLAB_RADIUS_M, _without_size(file, _EEGLAB_RADIUS_M)
    else:
        scale, assumption = _checked_scale(points, unit or stated or "mm", file), None
    return Electrodes({name: scale * turn @ point for name, point in points.items()}, assumption)


def _coordinate(row: Row, axis: str) -> float:
    cell = row.cells.get(axis, "")
    value = None if means_no_value(cell) or cell in _EMPTY_IN_SCRIPTS else row.number(axis)
    return np.nan if value is None else value


def _coordinate_system(table: Path, recording: Path) -> tuple[str, str | None]:
    """Return the name and the unit of a table's coordinate system, as far as its sidecars tell them."""
    facts: dict[str, Any] = {}
    for file in filter(Path.is_file, coordinate_system_files(table, recording)):
        try:
            facts |= dict(json.loads(read_text(file)))
        except (ValueError, TypeError) as error:
            raise InputError.of(unreadable(file, error).faults) from None
    first, second = ("iEEG", "EEG") if recording.stem.endswith("_ieeg") else ("EEG", "iEEG")
    system, unit = (
        facts.get(f"{first}Coordinate{key}") or facts.get(f"{second}Coordinate{key}")
        for key in ("System", "Units")
    )
    return str(system or coordinate_space(table)).casefold(), None if unit in (None, "n/a") else str(unit)


def _read_digitised(file: Path, unit: str | None) -> Electrodes:
    """Read a format of MNE's, which would by itself stretch every head to an adult's."""
    suffix = file.suffix.casefold()
    if suffix not in _FORMATS_WITH_A_SIZE:
        montage = mne.channels.read_custom_montage(file, _MNE_RADIUS_M, verbose="ERROR")
        return Electrodes(in_head_frame(montage), _without_size(file, _MNE_RADIUS_M))
    montage = (
        _read_bvef(file)
        if suffix == ".bvef"
        else mne.channels.read_custom_montage(file, None, verbose="ERROR")
    )
    stored = montage.get_positions()
    # MNE has applied the unit that an .elc file states.
    to_stored = 1000 if suffix == ".elc" and not _is_unit_sphere(stored["ch_pos"]) else 1
    points = _known({name: to_stored * point for name, point in stored["ch_pos"].items()}, file)
    assumption = None
    if _is_unit_sphere(points):
        scale, assumption = _MNE_RADIUS_M, _without_size(file, _MNE_RADIUS_M)
    elif suffix == ".sfp" and unit is None:
        scale = _checked_scale(points, unit := _guessed_unit(points), file)
        assumption = f"{file.name} names no unit and is read in {unit}; clean.montage_unit overrides this"
    else:
        scale = _checked_scale(points, "mm" if suffix == ".elc" else unit or "mm", file)
    landmarks = {
        name: scale * to_stored * stored[name]
        for name in ("nasion", "lpa", "rpa")
        if stored[name] is not None
    }
    points_m = {name: scale * point for name, point in points.items()}
    return Electrodes(in_head_frame(mne.channels.make_dig_montage(points_m, **landmarks)), assumption)


def _read_bvef(file: Path) -> Any:
    """Read BrainVision's spherical coordinates, for which MNE needs a library that we do not install."""
    text = read_text(file, may_garble=True)
    if "<!DOCTYPE" in text:  # its entities could expand without bound
        raise InputError("declares a document type, which no electrode file has", place=file)
    points = {}
    for electrode in ElementTree.fromstring(text).findall("Electrode"):
        theta, phi, radius = (float(electrode.findtext(key, "nan")) for key in ("Theta", "Phi", "Radius"))
        theta, phi = np.radians([theta, phi])
        direction = [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]
        points[electrode.findtext("Name", "")] = radius * np.array(direction)
    return mne.channels.make_dig_montage(points)


def _known(listed: dict[str, Any], file: Path) -> dict[str, np.ndarray]:
    points = without_placeholders(listed.values())
    known = {
        name: point
        for name, point, is_known in zip(listed, points, is_placed(points), strict=True)
        if is_known
    }
    if len(known) < 2:
        raise InputError("gives the position of fewer than two electrodes", place=file)
    return known


def _is_unit_sphere(points: dict[str, np.ndarray]) -> bool:
    """Tell whether nearly all electrodes lie at a distance of 1 from the origin, in whatever unit."""
    is_on_it = np.abs(np.linalg.norm(list(points.values()), axis=1) - 1) < 0.02
    return bool(is_on_it.sum() >= max(3, 0.75 * len(points)))


def _without_size(file: Path, radius_m: float) -> str:
    return (
        f"{file.name} gives directions but no size, so the head's radius is taken as {1000 * radius_m:g} mm; "
        "clean.head_radius_mm overrides this"
    )


def _guessed_unit(points: dict[str, np.ndarray]) -> str:
    radius = np.median(np.linalg.norm(list(points.values()), axis=1))
    fitting = [
        unit for unit, scale in _METRES_PER_UNIT.items() if scale * radius >= _SMALLEST_GUESSED_RADIUS_M
    ]
    return fitting[-1] if fitting else "m"


def _checked_scale(points: dict[str, np.ndarray], unit: str, file: Path) -> float:
    """Return the metres in a unit, unless no head or array has the size that it gives."""
    if (scale := _METRES_PER_UNIT.get(unit.casefold())) is None:
        raise InputError(f"its unit is '{unit}'; set clean.montage_unit", place=file)
    size_m = scale * np.ptp(list(points.values()), axis=0).max()
    if not _SMALLEST_ARRAY_M < size_m < _LARGEST_ARRAY_M:
        raise InputError(
            f"in {unit}, its electrodes span {1000 * size_m:.3g} mm; set clean.montage_unit", place=file
        )
    return scale
