"""An EDF file beside a recording, with a scorer's annotations or a monitor's slow signals."""

import warnings
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any

import numpy as np

from hypnoflow.core.errors import InputError, UnavailableError, suggestion, unreadable
from hypnoflow.io.sources import edf_kind
from hypnoflow.io.stored_numbers import as_entered
from hypnoflow.io.text import find_name
from hypnoflow.io.timed_rows import Timing, start_offset_s
from hypnoflow.io.wall_clock import Stamp, known_start


@dataclass(frozen=True)
class CompanionEdf:
    """An opened file, whose times are given in seconds from the start of its recording."""

    path: Path
    content: Any
    offset_s: float

    @classmethod
    def open(cls, path: Path, timing: Timing) -> "CompanionEdf":
        import edfio  # on demand, as planning needs none of it

        read = edfio.read_bdf if edf_kind(path) == "bdf" else edfio.read_edf
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error")  # how edfio says that a file is cut short
                content = read(path, header_encoding="latin-1")
            if content.signals and not content.is_continuous:
                raise ValueError("it has gaps between its records")
            return cls(path, content, _offset_s(path, content, timing))
        except Exception as error:  # readers raise anything at all on a damaged file
            raise InputError.of(unreadable(path, error).faults) from error

    @property
    def labels(self) -> list[str]:
        return list(self.content.labels)

    def annotations(self) -> list[tuple[float, float, str]]:
        """Return the onset, duration and text of each annotation."""
        try:
            found = self.content.annotations
        except Exception as error:
            raise InputError.of(unreadable(self.path, error).faults) from error
        return [(one.onset + self.offset_s, one.duration or 0.0, one.text.strip()) for one in found]

    def samples(self, label: str) -> tuple[np.ndarray, np.ndarray]:
        """Return the times and values of a signal, at its own rate."""
        if (found := find_name(label, self.labels)) is None:
            raise UnavailableError(
                f"{self.path.name} has no signal '{label}'; {suggestion(label, self.labels)}"
            )
        signal = self.content.signals[self.labels.index(found)]
        try:
            (low, high), (fewest, most) = signal.physical_range, signal.digital_range
            values = as_entered(signal.data, abs((high - low) / (most - fewest)))
            return self.offset_s + np.arange(len(values)) / signal.sampling_frequency, values
        except Exception as error:
            raise InputError.of(unreadable(self.path, error).faults) from error


def _offset_s(path: Path, content: Any, timing: Timing) -> float:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            day = content.startdate
    except ValueError:  # the date is anonymised
        day = None
    if (began := known_start(datetime.combine(day or date(1985, 1, 1), content.starttime))) is None:
        return 0.0
    first = Stamp.of(began) if day else Stamp(Stamp.of(began).of_day_s)
    offset_s = start_offset_s(path.name, first, timing.length_s or 0, timing)
    if timing.start is None:
        timing.notices.append(f"{path.name} begins at {first}, which is taken as the start of the recording")
    elif offset_s:
        timing.notices.append(
            f"{path.name} begins {offset_s:+g} s from the recording, and is aligned with it"
        )
    return offset_s
