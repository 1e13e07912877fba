"""Electrophysiology in the one form that every reader returns."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from hypnoflow.core.errors import InputError, listing, suggestion
from hypnoflow.io.events import Event, read_events
from hypnoflow.io.label_types import type_beside_the_scalp
from hypnoflow.io.labels import find_channel, match_channels, read_label, scalp_electrodes, shaft_contacts
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.text import find_name
from hypnoflow.io.wall_clock import Stamp

Kind = Literal["continuous", "epochs", "average"]
BRAIN_TYPES = ("eeg", "ecog", "seeg", "dbs")
VOLTAGE_TYPES = (*BRAIN_TYPES, "eog", "ecg", "emg", "bio")
_TYPE_IN_WORDS = {"bio": "auxiliary input"}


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
    is_searched: bool = False
    """Whether cleaning has searched it for artefacts, which are then among its bad spans."""
    prefilters: list[str] | None = None
    """The header's words on each channel's filters, where it has them."""
    stated_band_hz: tuple[float, float] | None = None
    """The band that the header, the sidecars or `read.passband` state. Use `passband_hz`."""
    started: datetime | None = None
    """What the device's clock read at the first sample, where the header says."""
    steps: list[float] | None = None
    """Each channel's digital step in its own unit, where the header gives it."""
    stored_as: dict[str, tuple[float, float]] = field(default_factory=dict)
    """By channel that is no voltage: the factor back to the file's numbers, and their step or 0."""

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
        start = Stamp.of(self.started) if self.started else None
        return self.events_with(read_events(table, wanted, notices, start=start) if table else None, wanted)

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


def new_name(name: str, settings: ReadSettings) -> str:
    """Return a channel's name after `read.rename` is applied."""
    key = find_name(name, settings.rename)
    return name if key is None else settings.rename[key]


def channel_types(
    names: Sequence[str], stated: Sequence[str], settings: ReadSettings, notices: list[str]
) -> list[str]:
    """Return each channel's type: from `read.types`, else guessed from its label, else as the file states.

    `names` are all of the file's, after renaming. Only a channel stated to be a brain channel is guessed from
    its label, and the guesses are added to `notices`.
    """
    keys, types, guessed = match_channels(names, settings.types), [], dict[str, list[str]]()
    is_scalp = len(scalp_electrodes(names)) > 1 and not shaft_contacts(names)
    for name, kind in zip(names, stated, strict=True):
        label = read_label(name)
        guess = type_beside_the_scalp(label.electrode) if is_scalp and kind == "eeg" else None
        guess = guess if label.type in (None, "eeg") else label.type
        if name in keys:
            kind = settings.types[keys[name]]
        elif kind in BRAIN_TYPES and guess not in (None, kind):
            guessed.setdefault(kind := str(guess), []).append(name)
        types.append(kind)
    for kind, own in guessed.items():
        what = _TYPE_IN_WORDS.get(kind, kind)
        notices.append(
            f"channel {own[0]} is taken as {what}, by its name; read.types overrides this"
            if len(own) == 1
            else f"channels {', '.join(own)} are taken as {what}, by their names; read.types overrides this"
        )
    return types
