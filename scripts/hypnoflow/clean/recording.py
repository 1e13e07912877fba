"""One recording's cleaning, in order: positions, bad channels, ICA, bad spans, interpolation, reference."""

import hashlib
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from hypnoflow.clean import ica
from hypnoflow.clean.bad_spans import Marking, costly_channels, mark_spans, spans_of
from hypnoflow.clean.channels import with_interpolation, with_reference
from hypnoflow.clean.head import with_checked_head
from hypnoflow.clean.montage import with_montage
from hypnoflow.clean.sample import Sample, faults_of_spreads, find_dropouts, take_sample
from hypnoflow.core.errors import InputError, UnavailableError, listing
from hypnoflow.core.notes import Notes
from hypnoflow.core.notices import Concern
from hypnoflow.core.seeds import generator
from hypnoflow.core.threads import Scatter
from hypnoflow.io.artefacts import Search, search_artefacts
from hypnoflow.io.events import Event
from hypnoflow.io.mixing import Mixing, mixed
from hypnoflow.io.signal import BRAIN_TYPES, Signal
from hypnoflow.study.cleaning import AutomaticIcaSettings, Decision, RecordingCleanSettings


@dataclass(frozen=True)
class SheetRow:
    """The cells of a recording's row that cleaning uses."""

    path: Path
    bads: tuple[str, ...] = ()
    start_s: float | None = None
    stop_s: float | None = None
    events: Path | None = None


@dataclass(frozen=True)
class Cleaning:
    """How a recording is cleaned, and what that was learnt from."""

    recorded: Mixing
    """The channels as they were recorded, with their positions and all that are bad."""
    mixing: Mixing
    faults: dict[str, str] = field(default_factory=dict)
    """Why each bad channel is bad."""
    interpolated: list[str] = field(default_factory=list)
    dropouts: list[Event] = field(default_factory=list)
    sample: Sample | None = None
    removal: ica.Removal | None = None
    marking: Marking | None = None

    @property
    def bad_spans(self) -> list[Event]:
        return [*self.dropouts, *(span.event for span in (self.marking.spans if self.marking else ()))]


def preview(signal: Signal, row: SheetRow, settings: RecordingCleanSettings, notes: Notes) -> Signal:
    """Return a recording with the channels that cleaning will give, as far as its header tells."""
    mixing = with_interpolation(_recorded(signal, row, settings, notes), settings, notes)
    return mixed(signal, with_reference(mixing, settings, notes))


def clean_recording(
    signal: Signal,
    row: SheetRow,
    settings: RecordingCleanSettings,
    decisions: list[Decision],
    seed: int,
    notes: Notes,
    scatter: Scatter = map,
) -> Cleaning:
    """Learn a recording's cleaning from the span that its row takes."""
    recorded = _recorded(signal, row, settings, notes)
    faults, sample, removal, dropouts = dict.fromkeys(recorded.bads, "listed"), None, None, []
    is_continuous, limits, search, marking = signal.kind == "continuous", settings.artefacts, None, None
    samples = signal.samples_within(row.start_s, row.stop_s) if is_continuous else slice(0, 0)
    events = signal.events_of(row.events, (), [])
    if limits and is_continuous and (good := recorded.good(recorded.of_types(BRAIN_TYPES))):
        search = search_artefacts(signal, good, samples, events, limits, scatter=scatter)
        faults |= _find_costly_channels(search, settings, notes)
        recorded = replace(recorded, bads=list(faults))
    if settings.mixes and signal.kind != "average":
        learning, avoided = settings.ica or AutomaticIcaSettings(), _unfit_for_learning(search, recorded)
        sample = take_sample(
            signal, samples, events + avoided, learning.highpass_hz, learning.fit_seconds, scatter
        )
        faults |= _find_bad_channels(sample, recorded, settings, notes)
        recorded = replace(recorded, bads=list(faults))
        if is_continuous and settings.dropout and (good := recorded.good(recorded.of_types(BRAIN_TYPES))):
            dropouts = find_dropouts(signal, good, samples, settings.dropout)
        if dropouts:
            seconds = sum(one.duration_s for one in dropouts)
            notes.notice(f"{seconds:.3g} s are marked bad, as a channel stands still in them")
    if sample and settings.ica:
        fit = _name_of_fit(sample, recorded, settings.ica, seed)
        try:
            rng = generator(seed, "ica")
            removal = ica.judge_components(sample, recorded, settings.ica, decisions, fit, rng, notes)
        except UnavailableError as reason:
            notes.flag(Concern.ICA_NOT_FITTED, f"no component is removed, as ICA cannot be fitted: {reason}")
    repaired = removal.applied_to(recorded) if removal else recorded
    if limits and search and (good := recorded.good(search.channels)):
        if removal:  # what ICA has removed need not cost any time
            signal = mixed(signal, repaired)
            search = search_artefacts(signal, good, samples, events, limits, scatter=scatter)
        marking = mark_spans(signal, search, good, limits.margin, notes)
    filled = with_interpolation(repaired, settings, notes)
    interpolated = [name for name in recorded.bads if name not in filled.bads]
    mixing = with_reference(filled, settings, notes)
    return Cleaning(recorded, mixing, faults, interpolated, dropouts, sample, removal, marking)


def _recorded(signal: Signal, row: SheetRow, settings: RecordingCleanSettings, notes: Notes) -> Mixing:
    if settings.artefacts and signal.kind != "continuous":
        notes.notice("clean.artefacts marks spans only in continuous recordings, so it is off for this one")
    if settings.ica and signal.kind == "average":
        raise InputError("clean.ica: needs single trials, and this is an average")
    if settings.ica and len(signal.brain_channels) < ica.FEWEST_CHANNELS:
        raise InputError(
            f"clean.ica: needs {ica.FEWEST_CHANNELS} brain channels, and it has {len(signal.brain_channels)}"
        )
    recorded = Mixing.unchanged(signal, signal.bad_channels(row.bads))
    return with_checked_head(with_montage(recorded, settings, row.path, notes), settings, notes)


def _find_bad_channels(
    sample: Sample, mixing: Mixing, settings: RecordingCleanSettings, notes: Notes
) -> dict[str, str]:
    """Return the fault of each channel that would spoil those with which it is mixed."""
    faults: dict[str, str] = {}
    for kind in BRAIN_TYPES:  # a depth contact is no outlier for being larger than the scalp's
        if len(sample.volts) and (names := mixing.good(mixing.of_types((kind,)))):
            found = faults_of_spreads(sample.spreads[:, mixing.rows(names)], settings.noisy_z)
            faults |= {name: fault for name, fault in zip(names, found, strict=True) if fault}
    return _announced(faults, notes)


def _find_costly_channels(search: Search, settings: RecordingCleanSettings, notes: Notes) -> dict[str, str]:
    if not (settings.artefacts and (share := settings.artefacts.channel_share)):
        return {}
    removes_blinks = bool(settings.ica and settings.ica.eye_r)
    return _announced(costly_channels(search, share, blinks_are_removed=removes_blinks), notes)


def _unfit_for_learning(search: Search | None, mixing: Mixing) -> list[Event]:
    """Return the artefacts as bad spans, except for the blinks, which ICA must see."""
    spans = spans_of(search, mixing.good(search.channels), 0) if search else []
    return [span.event for span in spans if not span.is_blink]


def _announced(faults: dict[str, str], notes: Notes) -> dict[str, str]:
    for fault in dict.fromkeys(faults.values()):
        notes.notice(
            f"channels marked bad as {fault}: {listing(one for one in faults if faults[one] == fault)}"
        )
    return faults


def _name_of_fit(sample: Sample, mixing: Mixing, settings: AutomaticIcaSettings, seed: int) -> str:
    """Name a fit after all that it depends on, so that a decision is never applied to another."""
    channels = mixing.good(mixing.of_types(BRAIN_TYPES))
    sizes_uv = 1e6 * np.nansum(sample.spreads[:, mixing.rows(channels)], axis=0)
    spreads_uv = np.round(sizes_uv / max(len(sample.volts), 1), 2)
    facts = (channels, sample.volts.shape, spreads_uv.tolist(), settings.n_components, seed)
    # The letter keeps a spreadsheet from reading the name as a number.
    return "f" + hashlib.sha256(repr(facts).encode()).hexdigest()[:6]
