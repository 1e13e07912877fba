"""Where a recording's electrodes lie: in metres, with x to the right, y to the front and z up.

A position that is not known is NaN.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import mne
import numpy as np

from hypnoflow.core.errors import InputError, suggestion
from hypnoflow.io.labels import read_label, scalp_electrode, scalp_electrodes
from hypnoflow.io.signal import Signal
from hypnoflow.io.text import find_name

_FEWEST_TO_ALIGN = 8


def measured_points_m(signal: Signal, channels: Sequence[str]) -> np.ndarray:
    """Return the positions (channels × 3) that the file or `clean.montage` gives."""
    stored = {channel["ch_name"]: channel["loc"][:3] for channel in signal.data.info["chs"]}
    # Whether the origin is a place shows only among all the brain channels.
    brain = signal.brain_channels
    known = dict(zip(brain, without_placeholders([stored[name] for name in brain]), strict=True))
    points_m = [
        known[name] if name in known else without_placeholders([stored[name]])[0] for name in channels
    ]
    return np.reshape(points_m, (-1, 3))


def drawn_points_m(signal: Signal, channels: Sequence[str]) -> np.ndarray:
    """Return where to draw each channel on a scalp map.

    Parameters
    ----------
    signal : Signal
        The recording.
    channels : sequence of str
        Some of its channels.

    Returns
    -------
    points_m : ndarray, shape (n_channels, 3)
        The measured positions, or else the standard ones of the 10–05 system. A bipolar channel lies between
        its electrodes. Among measured positions, a standard one is moved onto the same head, or is NaN if
        too few electrodes tell where that head lies.
    """
    scalp = signal.of_types(("eeg",))
    points_m = measured_points_m(signal, signal.channels)
    rows = [signal.channels.index(name) for name in scalp]
    measured_m, standard_m = points_m[rows], standard_points_m(scalp)
    if is_placed(measured_m).any():
        standard_m = _aligned(standard_m, measured_m)
    points_m[rows] = np.where(is_placed(measured_m)[:, np.newaxis], measured_m, standard_m)
    return points_m[[signal.channels.index(name) for name in channels]]


def standard_points_m(channels: Sequence[str]) -> np.ndarray:
    """Return the positions (channels × 3) on a standard head that the labels of one file's channels name."""
    single, standard = scalp_electrodes(channels), _standard_head()
    points_m = np.full((len(channels), 3), np.nan)
    for row, name in enumerate(channels):
        label = read_label(name)
        if name in single:
            points_m[row] = standard.get(single[name], np.nan)
        elif label.is_bipolar:
            ends = [
                standard.get(scalp_electrode(end or "") or "") for end in (label.electrode, label.reference)
            ]
            if ends[0] is not None and ends[1] is not None:
                points_m[row] = (ends[0] + ends[1]) / 2
    return points_m


def is_placed(points: np.ndarray) -> np.ndarray:
    """Flag the rows of an array of positions that are known."""
    return np.asarray(np.isfinite(points).all(axis=1))


def without_placeholders(points: Iterable[Any]) -> np.ndarray:
    """Return an array's positions (electrodes × 3) with NaN for those that stand for an unknown place.

    Many programs write the origin for that. It is a real place only in a flat grid or along a straight probe.
    """
    found = np.array(list(points), dtype=float).reshape(-1, 3)
    found[~is_placed(found)] = np.nan
    at_origin = ~found.any(axis=1)
    has_extent = found[is_placed(found)].any(axis=0)
    is_flat = has_extent.any() and (not has_extent[2] or has_extent.sum() == 1)
    if at_origin.sum() > 1 or not is_flat:
        found[at_origin] = np.nan
    return found


def named_montage_m(name: str) -> dict[str, np.ndarray]:
    """Return the position of each electrode in one of MNE's montages."""
    known = mne.channels.get_builtin_montages()
    renamed = name.replace("standard_", "colin27_")  # MNE's newer name for the same positions
    if not (found := find_name(renamed, known) or find_name(name, known)):
        raise InputError(f"clean.montage: MNE has no montage '{name}'; {suggestion(renamed, known)}")
    return in_head_frame(mne.channels.make_standard_montage(found))


def in_head_frame(montage: Any) -> dict[str, np.ndarray]:
    """Return the positions of a montage of MNE's, in the axes that its nose and ears define."""
    with mne.use_log_level("ERROR"):
        info = mne.create_info(montage.ch_names, 1, "eeg").set_montage(montage)
    return {channel["ch_name"]: channel["loc"][:3] for channel in info["chs"]}


@cache
def _standard_head() -> dict[str, np.ndarray]:
    return named_montage_m("standard_1005")


def _aligned(standard_m: np.ndarray, measured_m: np.ndarray) -> np.ndarray:
    """Move standard positions onto a measured head, by the affine map that fits the electrodes of both."""
    both = is_placed(standard_m) & is_placed(measured_m)
    design = np.column_stack([standard_m, np.ones(len(standard_m))])
    if both.sum() < _FEWEST_TO_ALIGN:
        return np.full_like(standard_m, np.nan)
    return np.asarray(design @ np.linalg.lstsq(design[both], measured_m[both], rcond=None)[0])
