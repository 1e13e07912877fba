"""Electrophysiology in the one form that every reader returns."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from hypnoflow.core.errors import InputError, suggestion
from hypnoflow.io.events import Event
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.text import same_name

Kind = Literal["continuous", "epochs", "average"]
BRAIN_TYPES = ("eeg", "ecog", "seeg", "dbs")
VOLTAGE_TYPES = (*BRAIN_TYPES, "eog", "ecg", "emg")
_TYPE_BY_NAME = {
    "eog": r"(?<![a-z])[hv]?eog",
    "ecg": r"(?<![a-z])e[ck]g",
    "emg": r"(?<![a-z])emg",
    "resp": r"(?<![a-z])resp",
    "misc": r"whisk|s[ap]o2|pleth|photic|^pol (dc|\$)",
}


@dataclass
class Signal:
    kind: Kind
    data: Any
    """MNE's Raw, Epochs or Evoked, as `kind` says. Samples are read on demand where the format allows."""
    events: list[Event] = field(default_factory=list)
    """For epochs, one for each in order, with its number as the onset."""
    notices: list[str] = field(default_factory=list)
    gains: dict[str, float] = field(default_factory=dict)
    """Factors that channels still need in order to be in volts."""
    stored_unit: str | None = "V"
    """How the reader took numbers whose channel names no unit. None if it has applied `read.unit`."""

    @property
    def sfreq_hz(self) -> float:
        return float(self.data.info["sfreq"])

    @property
    def channels(self) -> list[str]:
        return list(self.data.ch_names)

    @property
    def brain_channels(self) -> list[str]:
        return self.of_types(BRAIN_TYPES)

    def of_types(self, types: tuple[str, ...]) -> list[str]:
        return [
            name
            for name, kind in zip(self.channels, self.data.get_channel_types(), strict=True)
            if kind in types
        ]

    def bad_channels(self, of_sheet: Iterable[str]) -> list[str]:
        """The file's and the sheet's, as the recording spells them."""
        bads = list(self.data.info["bads"])
        for name in of_sheet:
            if (found := find_channel(name, self.channels)) is None:
                raise InputError(
                    f"the sheet's bads names no channel '{name}'; {suggestion(name, self.channels)}"
                )
            bads.append(found)
        return bads

    def events_with(self, table: list[Event] | None) -> list[Event]:
        """A sheet's table of events replaces the file's, but the file's own bad spans stay."""
        return sorted(self.events if table is None else [*table, *(one for one in self.events if one.is_bad)])

    def samples_within(self, start_s: float | None, stop_s: float | None) -> slice:
        """Of a continuous recording, by the sheet's start and stop."""
        n_samples, first = int(self.data.n_times), round((start_s or 0) * self.sfreq_hz)
        if first >= n_samples:
            raise InputError(f"the sheet's start lies beyond the end, at {n_samples / self.sfreq_hz:g} s")
        return slice(first, n_samples if stop_s is None else min(round(stop_s * self.sfreq_hz), n_samples))

    def seconds_within(self, start_s: float | None, stop_s: float | None) -> tuple[float, float]:
        samples = self.samples_within(start_s, stop_s)
        return samples.start / self.sfreq_hz, samples.stop / self.sfreq_hz


def find_channel(name: str, channels: Iterable[str]) -> str | None:
    """The channel of that name, as the recording spells it."""
    matches = [channel for channel in channels if same_name(channel) == same_name(name)]
    return name if name in matches else next(iter(matches), None)


def new_name(name: str, settings: ReadSettings) -> str:
    key = find_channel(name, settings.rename)
    return name if key is None else settings.rename[key]


def channel_type(name: str, stated: str, settings: ReadSettings, notices: list[str]) -> str:
    """The user's word, else what the name gives away, else the file's. `name` is the new name."""
    key = find_channel(name, settings.types)
    if key is not None:
        return settings.types[key]
    if stated in BRAIN_TYPES:
        for kind, pattern in _TYPE_BY_NAME.items():
            if re.search(pattern, name.casefold()):
                notices.append(f"channel {name} is taken as {kind}, by its name; read.types overrides this")
                return kind
    return stated
