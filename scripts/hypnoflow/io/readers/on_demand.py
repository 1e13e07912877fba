"""A recording whose samples stay as they are stored until they are asked for."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Self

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

    @classmethod
    def like(cls, raw: Any, read: ReadVolts) -> Self:
        """Return a recording with the channels and length of another, whose samples `read` gives."""
        info = raw.info.copy()
        for channel in info["chs"]:  # `read` gives volts, which need no further calibration
            channel.update(cal=1.0, range=1.0)
        return cls(info, raw.n_times, read)

    def _read_segment_file(
        self, data: np.ndarray, idx: Any, fi: int, start: int, stop: int, cals: np.ndarray, mult: Any
    ) -> None:
        extras = self._raw_extras[fi]
        # Most formats store all channels of a moment together, so even one channel is read in pieces.
        rows, at_once = np.arange(extras["n"])[idx], max(1, _VALUES_AT_ONCE // extras["n"])
        for first in range(int(start), int(stop), at_once):
            block = extras["read"](rows, first, min(first + at_once, int(stop)))
            data[:, first - start : first - start + at_once] = block * cals if mult is None else mult @ block


def rescaled(raw: Any, gains: Sequence[float]) -> Any:
    """Return a recording with each channel multiplied by its gain, which is itself if all are 1."""
    factors = np.array(gains)[:, np.newaxis]
    if (factors == 1).all():
        return raw
    return OnDemandRaw.like(raw, lambda rows, start, stop: raw.get_data(rows, start, stop) * factors[rows])


def chosen_stream(path: Path, names: list[str], settings: ReadSettings, what: str = "streams") -> int:
    """Which of a file's streams, or of its averages, to read."""
    if not names:
        raise InputError(
            "holds no continuous signal" if what == "streams" else f"holds no {what}", place=path
        )
    if settings.stream is None and len(names) == 1:
        return 0
    if found := find_name(settings.stream or "", names):
        if names.count(found) > 1:
            raise InputError(f"several of its {what} are named '{found}'; save one to a file", place=path)
        return names.index(found)
    raise InputError(f"set read.stream to one of its {what}: {listing(names)}", place=path)
