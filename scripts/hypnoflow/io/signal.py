"""Electrophysiology in the one form that every reader returns."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from hypnoflow.core.errors import InputError, listing, suggestion
from hypnoflow.io.events import Event, read_events
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.text import same_name

Kind = Literal["continuous", "epochs", "average"]
BRAIN_TYPES = ("eeg", "ecog", "seeg", "dbs")
VOLTAGE_TYPES = (*BRAIN_TYPES, "eog", "ecg", "emg")
_TYPE_BY_NAME = {
    # LOC and ROC with a number are left alone, since depth electrodes have such names.
    "eog": r"(?<![a-z])[hv]?eog|^(eeg )?([lr]oc($|[ :_-]+[a-z])|e[12][:-][ma][12]$)|(?<![a-z])eye",
    "ecg": r"(?<![a-z])e[ck]g",
    "emg": r"(?<![a-z])(emg|chin|submental|[lr]?legs?[lr]?(?![a-z])|tibial)",
    "resp": r"(?<![a-z])(resp|(air|c)?flow|thora|thor\b|abd|chest|nasal|cannula|therm)",
    "misc": r"whisk|s[ap]o2|pleth|photic|^pol (dc|\$)|snor|accel|gyro|(?<![a-z])(acc|mag)[ _]?[xyz]\b"
    r"|^(hr|pr|bis|gsr|eda|ppg|mic|light|sound|pulse|position|body|other|temp|temperature)\b"
    r"|counter|packet|battery|impedance|^time|(?<![a-z])(index|marker)|^(sample|frame)s?(\b|_)"
    r"|^(analog|digital) channel",
}


@dataclass
class Signal:
    """An electrophysiological recording: continuous, cut into epochs, or averaged."""

    kind: Kind
    data: Any
    """MNE's Raw, Epochs or Evoked, as `kind` says. Samples are read on demand where the format allows."""
    events: list[Event] = field(default_factory=list)
    """The events. Epochs have one each, in order, with the epoch's number as its onset."""
    notices: list[str] = field(default_factory=list)
    gains: dict[str, float] = field(default_factory=dict)
    """The factor by which each channel must still be multiplied to be in volts, where it is not 1."""
    stored_unit: str | None = "V"
    """The unit that the reader assumed for channels that name none. None if it has applied `read.unit`."""
    units: list[str] | None = None
    """The unit in which each channel was read, where a header names one for each."""
    unit: str = "V"
    """The unit in which the brain channels are taken to be stored, for the user's information."""
    contacts: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The contacts from which a bipolar channel, or a shaft's Laplacian, is made."""
    is_potential: bool = True
    """False after a surface Laplacian, whose samples are in V/cm²."""
    cleaned_from: tuple[str, ...] = ()
    """The recorded channels, if this is a cleaned recording. Cleaning has dealt with the sheet's bad ones."""
    prefilters: list[str] | None = None
    """The header's words on each channel's filters, where it has them."""
    stated_band_hz: tuple[float, float] | None = None
    """The band that the header, the sidecars or `read.passband` state. Use `passband_hz`."""

    @property
    def sfreq_hz(self) -> float:
        return float(self.data.info["sfreq"])

    @property
    def passband_hz(self) -> tuple[float, float]:
        """Return the band that the brain channels' filters have left: at most 0 Hz to the Nyquist limit."""
        low_hz, high_hz = self.stated_band_hz or (self.data.info["highpass"], self.data.info["lowpass"])
        return float(low_hz), min(float(high_hz), self.sfreq_hz / 2)

    @property
    def channels(self) -> list[str]:
        return list(self.data.ch_names)

    @property
    def brain_channels(self) -> list[str]:
        """Return the names of the EEG, ECoG, sEEG and DBS channels."""
        return self.of_types(BRAIN_TYPES)

    def of_types(self, types: tuple[str, ...]) -> list[str]:
        """Return the names of the channels that have one of these MNE channel types."""
        return [
            name
            for name, kind in zip(self.channels, self.data.get_channel_types(), strict=True)
            if kind in types
        ]

    def bad_channels(self, of_sheet: Iterable[str]) -> list[str]:
        """Return the channels that the file or the sheet marks as bad, as the recording spells them."""
        bads = list(self.data.info["bads"])
        for name in (one for one in of_sheet if not find_channel(one, self.cleaned_from)):
            if (found := find_channel(name, self.channels)) is None:
                raise InputError(
                    f"the sheet's bads names no channel '{name}'; {suggestion(name, self.channels)}"
                )
            bads.append(found)
        return bads

    def events_with(self, table: list[Event] | None, wanted: Collection[str] = ()) -> list[Event]:
        """Return the events to use, in order: those of the sheet's `table` if given, or else the file's.

        The file's own bad spans are kept in either case. A label in `wanted` also picks the one trigger
        channel that has this code, and the epochs that have it as a tag, as `square` picks `square/rt`.
        """
        if table is not None:
            return sorted([*table, *(one for one in self.events if one.is_bad)])
        labels, names = {event.label for event in self.events}, dict[str, str]()
        for name in wanted:
            if self.kind == "epochs":
                names |= {one: name for one in labels - set(wanted) if name in one.split("/")}
                continue
            coded = sorted(labels & {f"{channel}/{name}" for channel in self.of_types(("stim",))})
            if len(coded) > 1:
                raise InputError(f"the event '{name}' is ambiguous; name one of: {listing(coded)}")
            names |= dict.fromkeys(set(coded) - set(wanted), name)
        return sorted(event._replace(label=names.get(event.label, event.label)) for event in self.events)

    def events_of(self, table: Path | None, wanted: Collection[str], notices: list[str]) -> list[Event]:
        """Return `events_with` the sheet's table of events, which is read here if there is one."""
        return self.events_with(read_events(table, wanted, notices) if table else None, wanted)

    def samples_within(self, start_s: float | None, stop_s: float | None) -> slice:
        """Return the samples of a continuous recording that lie between the sheet's start and stop."""
        n_samples, first = int(self.data.n_times), round((start_s or 0) * self.sfreq_hz)
        if first >= n_samples:
            raise InputError(f"the sheet's start lies beyond the end, at {n_samples / self.sfreq_hz:g} s")
        return slice(first, n_samples if stop_s is None else min(round(stop_s * self.sfreq_hz), n_samples))

    def seconds_within(self, start_s: float | None, stop_s: float | None) -> tuple[float, float]:
        """Return the start and stop of `samples_within` in seconds."""
        samples = self.samples_within(start_s, stop_s)
        return samples.start / self.sfreq_hz, samples.stop / self.sfreq_hz


def find_channel(name: str, channels: Iterable[str]) -> str | None:
    """Return the channel of that name as the recording spells it, ignoring case, or None if it has none."""
    matches = [channel for channel in channels if same_name(channel) == same_name(name)]
    return name if name in matches else next(iter(matches), None)


def new_name(name: str, settings: ReadSettings) -> str:
    """Return a channel's name after `read.rename` is applied."""
    key = find_channel(name, settings.rename)
    return name if key is None else settings.rename[key]


def channel_type(name: str, stated: str, settings: ReadSettings, notices: list[str]) -> str:
    """Return a channel's type: from `read.types`, else guessed from its name, else as the file states.

    `name` is the name after renaming. Only a channel stated to be a brain channel is guessed from its name,
    and each guess is added to `notices`.
    """
    key = find_channel(name, settings.types)
    if key is not None:
        return settings.types[key]
    if stated in BRAIN_TYPES:
        for kind, pattern in _TYPE_BY_NAME.items():
            if re.search(pattern, name.casefold()):
                notices.append(f"channel {name} is taken as {kind}, by its name; read.types overrides this")
                return kind
    return stated
