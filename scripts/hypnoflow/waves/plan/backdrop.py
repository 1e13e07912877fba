"""The picture of a brain on which a monkey's electrodes are drawn, from Neurotycho's electrode map."""

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from hypnoflow.io.neurotycho_folders import electrode_map

_MOST_PIXELS_ACROSS = 400


def read_backdrop(session: Path, channels: Iterable[str]) -> tuple[np.ndarray, np.ndarray] | None:
    """Return a small grey copy of a session's picture, and each channel's column and row in it.

    Return None unless the session has a map with a picture, and that map places every channel.
    """
    if not (session.is_dir() and (file := electrode_map(session))):
        return None
    from pymatreader import read_mat  # planning must not wait for it

    content = read_mat(file, variable_names=["I", "X", "Y"])
    picture = np.atleast_3d(content.get("I", []))
    if picture.dtype != np.uint8 or not {"X", "Y"} <= content.keys():
        return None
    # MATLAB counts pixels from 1.
    places = {f"ch{row + 1}": xy - 1.0 for row, xy in enumerate(np.c_[content["X"], content["Y"]])}
    if not places.keys() >= set(channels := list(channels)):
        return None
    step = math.ceil(picture.shape[1] / _MOST_PIXELS_ACROSS)
    grey = picture[::step, ::step].mean(axis=2).astype(np.uint8)
    return grey, np.array([places[name] for name in channels]) / step
