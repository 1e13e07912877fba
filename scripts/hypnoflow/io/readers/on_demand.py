"""A recording whose samples stay as they are stored until they are asked for."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import mne
import numpy as np

from hypnoflow.core.errors import InputError, listing
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.text import find_name

ReadVolts = Callable[[np.ndarray, int, int], np.ndarray]
"""From channel numbers, a first sample and the one after the last, to channels × times."""
_VALUES_AT_ONCE = 4_000_000


class OnDemandRaw(mne.io.BaseRaw):
    """MNE's Raw over a function that reads samples."""

    def __init__(self, info: Any, n_times: int, read: ReadVolts) -> None:
        # MNE deep-copies recordings. Open files cannot be copied, but a function is passed on as it is.
        super().__init__(info, last_samps=[n_times - 1], raw_extras=[{"read": read, "n": info["nchan"]}])

    def _read_segment_file(
        self, data: np.ndarray, idx: Any, fi: int, start: int, stop: int, cals: np.ndarray, mult: Any
    ) -> None:
        extras = self._raw_extras[fi]
        # Most formats store all channels of a moment together, so even one channel is read in pieces.
        rows, at_once = np.arange(extras["n"])[idx], max(1, _VALUES_AT_ONCE // extras["n"])
        for first in range(int(start), int(stop), at_once):
            block = extras["read"](rows, first, min(first + at_once, int(stop)))
            data[:, first - start : first - start + at_once] = block * cals if mult is None else mult @ block


def chosen_stream(path: Path, names: list[str], settings: ReadSettings) -> int:
    """Which of a file's streams to read."""
    if not names:
        raise InputError("holds no continuous signal", place=path)
    if settings.stream is None and len(names) == 1:
        return 0
    if found := find_name(settings.stream or "", names):
        return names.index(found)
    raise InputError(f"set read.stream to one of its streams: {listing(names)}", place=path)
