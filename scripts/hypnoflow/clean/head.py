"""The head on which scalp electrodes lie: its size, and the way that it faces."""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from hypnoflow.clean.scalp import fit_sphere
from hypnoflow.core.errors import InputError
from hypnoflow.core.notes import Notes
from hypnoflow.io.electrodes import is_placed, standard_points_m
from hypnoflow.io.mixing import Mixing
from hypnoflow.study.cleaning import RecordingCleanSettings

# The smallest are those of a mouse, of a macaque with a 10–20 cap, and of a baby born early.
_SMALLEST_MM, _SMALLEST_WITH_SCALP_NAMES_MM, _SMALLEST_HUMAN_MM, _LARGEST_MM = 3, 20, 35, 130
_FEWEST_NAMED = 5
_MOST_TURN_DEG = 60


def head_radius_mm(mixing: Mixing) -> float | None:
    """Return the radius of the sphere through the scalp electrodes, or None if they form no cap."""
    sphere = fit_sphere(mixing.points_m[mixing.rows(_cap(mixing))])
    return 1000 * sphere[1] if sphere else None


def with_checked_head(mixing: Mixing, settings: RecordingCleanSettings, notes: Notes) -> Mixing:
    """Give the head the size of `clean.head_radius_mm`, or else doubt a size that no such head has."""
    if (radius_mm := head_radius_mm(mixing)) is None:
        if settings.head_radius_mm:
            notes.notice("clean.head_radius_mm is not applied, as the positions form no cap")
        return mixing
    points_m, standard_m = mixing.points_m[mixing.rows(_cap(mixing))], standard_points_m(_cap(mixing))
    named = is_placed(standard_m)
    has_scalp_names = named.sum() >= max(_FEWEST_NAMED, len(named) / 2)
    if has_scalp_names and (turn_deg := _turn_deg(points_m[named], standard_m[named])) > _MOST_TURN_DEG:
        notes.notice(
            f"the positions are turned by {turn_deg:.0f}° from where their names belong, and so are the "
            "maps; x must point right and y to the nose, unless coordsystem.json names other axes"
        )
    if settings.head_radius_mm:
        return replace(mixing, points_m=mixing.points_m * settings.head_radius_mm / radius_mm)
    size = f"the electrodes lie on a head with a radius of {radius_mm:.3g} mm"
    remedy = "set clean.montage_unit or clean.head_radius_mm"
    smallest_mm = _SMALLEST_WITH_SCALP_NAMES_MM if has_scalp_names else _SMALLEST_MM
    needs_size = settings.reference == "laplacian"
    if needs_size and not smallest_mm <= radius_mm <= _LARGEST_MM:
        raise InputError(f"clean.reference: {size}, which would scale the Laplacian wrongly; {remedy}")
    if not _SMALLEST_HUMAN_MM <= radius_mm <= _LARGEST_MM:
        notes.notice(f"{size}, which is no human's; if that is wrong, {remedy}")
    elif needs_size:
        notes.notice(f"{size}; the Laplacian falls with its square")
    return mixing


def _cap(mixing: Mixing) -> list[str]:
    return mixing.placed(mixing.of_types(("eeg",)))


def _turn_deg(points_m: np.ndarray, standard_m: np.ndarray) -> float:
    """Return the angle of the rotation that best lays electrodes onto their standard places."""
    rotation, _ = Rotation.align_vectors(*(one - one.mean(axis=0) for one in (standard_m, points_m)))
    return float(np.degrees(rotation.magnitude()))
