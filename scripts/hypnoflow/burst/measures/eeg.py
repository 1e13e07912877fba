"""When a run's EEG was bursting: from an events table, or else from the EEG itself."""

from dataclasses import dataclass, field

import numpy as np

from hypnoflow.burst.eeg_model import STEPS_PER_VOLUME, centred_band_power, suppressed_volumes, volume_spectra
from hypnoflow.burst.plan.rows import SheetRow
from hypnoflow.burst.plan.runs import Timeline
from hypnoflow.burst.plan.settings import EegSettings
from hypnoflow.core.errors import InputError, UnavailableError, listing
from hypnoflow.core.notes import Adapter, Notes, span
from hypnoflow.core.notices import Concern
from hypnoflow.dsp.dropouts import flat_samples, shares_of_windows
from hypnoflow.io.events import clear_of_bad_spans, label_counts, read_events
from hypnoflow.io.labels import find_channel
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal
from hypnoflow.io.text import same_name
from hypnoflow.study.procedure import Procedure

_SHOWN_HZ = 30
_SHORTEST_DROPOUT_S = 0.25


@dataclass(frozen=True)
class Marks:
    """When a run's EEG was bursting, and the spectra that show it."""

    bursts: np.ndarray
    """`STEPS_PER_VOLUME` values for each volume of the row's span. They are NaN in a dropout."""
    arrays: dict[str, np.ndarray] = field(default_factory=dict)


def burst_marks(
    row: SheetRow,
    timeline: Timeline,
    settings: EegSettings,
    read: ReadSettings,
    notes: Notes,
    procedure: Procedure = "calibrated",
) -> Marks:
    """Return a run's bursts from its events table, or else from its EEG."""
    marked = marked_in_table(row, timeline, settings)
    if row.eeg is None:
        if marked is None:
            raise UnavailableError("the sheet gives no eeg file, and no events that mark bursts")
        return Marks(marked)
    eeg, starts_s = open_eeg(row, timeline, settings, read)
    for text in eeg.notices:
        notes.notice(text)
    is_by_paper = procedure == "paper" and marked is None
    if marked is None:
        settings = with_supported_bands(eeg, settings, is_by_paper, notes)
    channels = frontopolar_channels(eeg, row, settings) if is_by_paper else good_channels(eeg, row)
    frequencies_hz, power, is_dropout = _median_spectra(eeg, channels, starts_s, timeline.tr_s, settings)
    if dead := np.array(channels)[is_dropout.all(axis=1)].tolist():
        notes.notice(f"EEG channels left out as flat, missing or marked bad throughout: {listing(dead)}")
    if marked is None:
        is_live, marked = np.isfinite(power).all(axis=1), np.full(len(power), np.nan)
        if not is_live.all():
            notes.flag(
                Concern.DROPOUT,
                "the EEG drops out, which is not counted as suppression; see eeg_dropout_share",
            )
        if is_by_paper:
            rule, middles_s = settings.by_paper, starts_s + timeline.tr_s / 2
            power_uv2 = [
                centred_band_power(
                    np.nan_to_num(_trace_uv(eeg, name)), eeg.sfreq_hz, middles_s, rule.window, rule.band
                )
                for name in channels
            ]
            marked[is_live] = np.ma.array(power_uv2, mask=is_dropout).mean(axis=0)[is_live] >= rule.below_uv2
        elif is_live.any():
            marked[is_live] = ~suppressed_volumes(
                frequencies_hz, power[is_live], list(settings.bands), settings.drop_db, settings.quiet_uv
            )
        marked = np.repeat(marked.astype(bool) if is_live.all() else marked, STEPS_PER_VOLUME)
    return Marks(marked, {"eeg_hz": frequencies_hz, "eeg_uv2_per_hz": power})


def with_supported_bands(eeg: Signal, settings: EegSettings, is_by_paper: bool, notes: Notes) -> EegSettings:
    """Return the settings with the rule's bands cut to what the EEG holds, or raise UnavailableError."""
    if is_by_paper:  # its threshold is a power, which a small part of the band would not reach
        adapter = Adapter("burst", notes=notes)
        band_hz = adapter.within_filters("eeg.by_paper.band", settings.by_paper.band, eeg.passband_hz, 0.5)
        return settings.model_copy(
            update={"by_paper": settings.by_paper.model_copy(update={"band": band_hz})}
        )
    low_hz, high_hz = eeg.passband_hz
    bands = [
        (max(low, low_hz), min(high, high_hz))
        for low, high in settings.bands
        if low < high_hz and high > low_hz
    ]
    if not bands:
        raise UnavailableError(
            f"the EEG holds only {span(eeg.passband_hz, 'Hz')}, and none of burst.eeg.bands"
        )
    if bands != list(settings.bands):
        notes.notice(
            f"burst.eeg.bands: the EEG holds only {span(eeg.passband_hz, 'Hz')} (read.passband); "
            f"using {listing(span(band_hz, 'Hz') for band_hz in bands)}"
        )
    return settings.model_copy(update={"bands": tuple(bands)})


def frontopolar_channels(eeg: Signal, row: SheetRow, settings: EegSettings) -> list[str]:
    """Return the good channels that the paper's rule reads, or raise UnavailableError if there is none."""
    wanted, good = settings.by_paper.channels, good_channels(eeg, row)
    if channels := [found for name in wanted if (found := find_channel(name, good))]:
        return channels
    raise UnavailableError(
        f"the EEG has none of {listing(wanted)}; name others in burst.eeg.by_paper.channels"
    )


def _trace_uv(eeg: Signal, name: str) -> np.ndarray:
    return eeg.data.get_data([name])[0] * eeg.gains.get(name, 1) * 1e6


def _median_spectra(
    eeg: Signal, channels: list[str], starts_s: np.ndarray, tr_s: float, settings: EegSettings
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the frequencies, each volume's spectrum, and the dropouts as channels × volumes.

    A spectrum is the median of the channels that have not dropped out, or else NaN.
    """
    is_marked_bad = ~clear_of_bad_spans(eeg.events, starts_s, starts_s + tr_s)
    firsts, spectra = np.floor(starts_s * eeg.sfreq_hz + 1e-6).astype(int), []
    for name in channels:
        trace_uv = _trace_uv(eeg, name)
        is_flat = flat_samples(trace_uv, round(_SHORTEST_DROPOUT_S * eeg.sfreq_hz))
        frequencies_hz, power = volume_spectra(np.nan_to_num(trace_uv), eeg.sfreq_hz, starts_s, tr_s)
        is_silent = power.sum(axis=1) * frequencies_hz[1] <= settings.dropout_uv**2
        power[
            is_marked_bad | is_silent | (shares_of_windows(is_flat, firsts, int(tr_s * eeg.sfreq_hz)) > 0)
        ] = np.nan
        spectra.append(power[:, frequencies_hz <= max(_SHOWN_HZ, np.max(settings.bands))])
    median = np.ma.median(np.ma.masked_invalid(spectra), axis=0).filled(np.nan)
    return frequencies_hz[: median.shape[1]], median, np.asarray(np.isnan(spectra).any(axis=2))


def marked_in_table(row: SheetRow, timeline: Timeline, settings: EegSettings) -> np.ndarray | None:
    """Return the bursts that the row's events mark, or None if they mark none."""
    events = [event for event in (read_events(row.events) if row.events else []) if not event.is_bad]
    steps = np.arange(timeline.span.start * STEPS_PER_VOLUME, timeline.span.stop * STEPS_PER_VOLUME)
    times_s = (steps + 0.5) * timeline.tr_s / STEPS_PER_VOLUME
    for label, is_burst in ((settings.burst_label, True), (settings.suppression_label, False)):
        if own := [event for event in events if same_name(event.label) == same_name(label)]:
            if not all(event.duration_s for event in own):
                raise InputError(f"each '{label}' needs a duration", place=row.events)
            within = [
                (event.onset_s <= times_s) & (times_s < event.onset_s + event.duration_s) for event in own
            ]
            return np.equal(np.any(within, axis=0), is_burst)
    return None


def open_eeg(
    row: SheetRow, timeline: Timeline, settings: EegSettings, read: ReadSettings
) -> tuple[Signal, np.ndarray]:
    """Return the row's EEG, and the time in it at which each volume of the span starts."""
    from hypnoflow.io.ephys import open_signal  # MNE costs runs without EEG a second

    assert row.eeg
    eeg = open_signal(row.eeg, read)
    if eeg.kind != "continuous" or not good_channels(eeg, row):
        raise InputError(f"holds no continuous EEG; its channels are: {listing(eeg.channels)}", place=row.eeg)
    events = eeg.events_with(None, [settings.start_event or ""])
    onsets_s = [event.onset_s for event in events if event.label == settings.start_event]
    if settings.start_event and not onsets_s:
        raise InputError(
            f"has no event '{settings.start_event}', only: {label_counts(eeg.events)}", place=row.eeg
        )
    starts_s = min(onsets_s, default=0) + np.array(timeline.span) * timeline.tr_s
    spare_s = eeg.data.n_times / eeg.sfreq_hz - starts_s[-1] - timeline.tr_s
    if spare_s < -1e-6:
        raise UnavailableError(f"the EEG ends {-spare_s:.3g} s before the run")
    if not onsets_s and spare_s > timeline.tr_s and row.stop_s is None:
        eeg.notices.append(
            "the EEG is longer than its run, and taken to start with it; see burst.eeg.start_event"
        )
    return eeg, starts_s


def good_channels(eeg: Signal, row: SheetRow) -> list[str]:
    """Return the brain channels that neither the file nor the sheet marks as bad."""
    try:
        bads = eeg.bad_channels(row.bads)
    except InputError as error:
        raise InputError(str(error), place=row.eeg) from None
    return [name for name in eeg.brain_channels if name not in bads]
