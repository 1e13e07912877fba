"""From a recording's header, events and LEDs to what will be cut from it.

`hypnoflow check` and the features step both decide here, so they cannot disagree.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import (
    ExcludedError,
    InputError,
    UnavailableError,
    listing,
    listing_with_causes,
    suggestion,
)
from hypnoflow.core.losses import LossRule
from hypnoflow.core.notes import Adapter, span
from hypnoflow.core.notices import Concern, Fallback
from hypnoflow.dsp.filters import clean_limit_hz
from hypnoflow.io.events import Event, clear_of_bad_spans, label_counts
from hypnoflow.io.labels import find_channel
from hypnoflow.io.losses import trial_ledger
from hypnoflow.io.signal import Signal
from hypnoflow.ssvep.flicker import Train, simultaneous_trains, trains_in_pieces
from hypnoflow.ssvep.plan.settings import FeatureSettings

_TAG_TOLERANCE = 0.02
_LENGTH_TOLERANCE = 1.1
# A shorter event is a trigger pulse, whose length says nothing of the stimulus.
_MARKER_S = 0.25


@dataclass(frozen=True)
class SheetRow:
    """The cells of a recording's row that `ssvep` uses."""

    start_s: float | None = None
    stop_s: float | None = None
    bads: tuple[str, ...] = ()
    events: Path | None = None
    video: Path | None = None


@dataclass(frozen=True)
class BlockPlan:
    """The sites and stretches that are cut from one recording."""

    sites: list[str]
    sfreq_hz: float
    """The rate after resampling."""
    top_hz: float
    span_s: tuple[float, float]
    events: list[Event]
    """The events of the whole file, with those found in this span's LEDs."""
    trials: dict[str, np.ndarray]
    """By stimulus: the times of its events, or the numbers of its epochs."""
    spontaneous_s: np.ndarray
    """The starts of the baseline's stretches."""
    cycles_s: np.ndarray
    """The onsets of the slow flicker."""
    line_hz: float | None
    onsets_s: np.ndarray = field(default_factory=lambda: np.empty(0))
    """The onset or epoch of every stimulus, whether it gives a trial or not."""
    passband_hz: tuple[float, float] = (0.0, np.inf)
    """What the recording's own filters have left."""

    def within(self, label: str) -> list[Event]:
        """Return the events with this label that start within the row's span."""
        return [
            event
            for event in self.events
            if event.label == label and self.span_s[0] <= event.onset_s < self.span_s[1]
        ]


def tags_of(settings: FeatureSettings) -> list[float]:
    """Return every frequency that any stimulus shows, from the lowest."""
    return sorted({tag_hz for stimulus in settings.stimuli.values() for tag_hz in stimulus.tags_hz.values()})


def events_of(
    signal: Signal, row: SheetRow, settings: FeatureSettings, adapter: Adapter
) -> tuple[list[Event], tuple[float, float]]:
    """Return a recording's events, and the span in seconds that its row takes."""
    if signal.kind != "continuous":
        if signal.kind == "average" or row.events or row.start_s or row.stop_s or settings.leds:
            raise InputError(
                "ssvep needs a continuous recording, or epochs without events, start, stop or LEDs"
            )
        return signal.events_with(None, settings.stimulus_of), (0, np.inf)
    span_s = signal.seconds_within(row.start_s, row.stop_s)
    wanted = [*settings.stimulus_of, settings.video.puff_label, settings.video.start_event or ""]
    wanted += [settings.slow_flicker.label] if settings.slow_flicker else []
    events = signal.events_of(row.events, wanted, adapter.notes.notices)
    if settings.leds:
        found = _events_from_leds(signal, span_s, settings, adapter)
        events = [event for event in events if event.label not in {one.label for one in found}] + found
    return sorted(events), span_s


def plan_block(signal: Signal, row: SheetRow, settings: FeatureSettings, adapter: Adapter) -> BlockPlan:
    """Decide which trials, spontaneous stretches and slow cycles to cut."""
    sfreq_hz, top_hz, line_hz = _adapt_rates(signal.sfreq_hz, settings, adapter)
    _note_filters(signal.passband_hz, top_hz, settings, adapter)
    events, span_s = events_of(signal, row, settings, adapter)
    inside = [event for event in events if span_s[0] <= event.onset_s < span_s[1]]
    stimulus_of = settings.stimulus_of
    onsets = {
        label: np.unique([event.onset_s for event in inside if stimulus_of.get(event.label) == label])
        for label in settings.stimuli
    }
    if not any(map(len, onsets.values())):
        raise ExcludedError(f"it has none of ssvep.stimuli; its events are: {label_counts(inside)}")
    onsets_s = np.unique(np.concatenate(list(onsets.values())))
    spontaneous_s = cycles_s = np.empty(0)
    if signal.kind == "epochs":
        times_s = signal.data.times
        if settings.trial[0] < times_s[0] - 1e-9 or settings.trial[1] > times_s[-1] + 1.01 / signal.sfreq_hz:
            raise InputError(
                f"ssvep.trial: reaches beyond the epochs, which run from {times_s[0]:g} to {times_s[-1]:g} s"
            )
        trials = onsets
    else:

        def usable(starts_s: np.ndarray, length_s: float) -> np.ndarray:
            is_inside = (starts_s >= span_s[0]) & (starts_s + length_s <= span_s[1] + 1e-9)
            return is_inside & clear_of_bad_spans(events, starts_s, starts_s + length_s)

        length_s, slow = settings.trial[1] - settings.trial[0], settings.slow_flicker
        trials = {
            label: times[usable(times + settings.trial[0], length_s)] for label, times in onsets.items()
        }
        ledger = trial_ledger(adapter.notes, onsets_s, is_continuous=True)
        starts_s = onsets_s + settings.trial[0]
        ledger.enter(LossRule.BAD_SPAN, ~clear_of_bad_spans(events, starts_s, starts_s + length_s))
        ledger.enter(LossRule.EDGE, ~usable(starts_s, length_s))
        if n_lost := sum(map(len, onsets.values())) - sum(map(len, trials.values())):
            adapter.notes.notice(f"trials dropped as too near an edge, or overlapping a bad span: {n_lost}")
        slow_s = [event.onset_s for event in inside if slow and event.label == slow.label]
        every_s = np.sort(np.concatenate([*onsets.values(), slow_s]))
        if len(every_s) > 1 and np.median(np.diff(every_s)) < settings.trial[1] - 0.01:
            raise InputError(
                f"ssvep.trial: ends after the next stimulus, at {np.median(np.diff(every_s)):.3g} s"
            )
        spontaneous_s = every_s[0] - length_s * np.arange(settings.spontaneous_stretches, 0, -1)
        spontaneous_s = spontaneous_s[usable(spontaneous_s, length_s)]
        if len(spontaneous_s) < settings.spontaneous_stretches:
            adapter.adapt(
                "spontaneous_stretches",
                f"only {len(spontaneous_s)} fit before the first flicker",
                Fallback.ALL_AVAILABLE,
            )
        if slow:
            cycles_s = np.add.outer(
                slow_s, np.arange(int(slow.duration * slow.frequency_hz + 1e-6)) / slow.frequency_hz
            ).ravel()
            cycles_s = cycles_s[usable(cycles_s, 1 / slow.frequency_hz)]
    if not (trials := {label: times for label, times in trials.items() if len(times)}):
        raise ExcludedError("none of its trials lies clear of its edges and bad spans")
    _note_trial_length(
        signal, [one for one in inside if stimulus_of.get(one.label) in trials], settings, adapter
    )
    sites = _sites(signal, row, settings)
    return BlockPlan(
        sites,
        sfreq_hz,
        top_hz,
        span_s,
        events,
        trials,
        spontaneous_s,
        cycles_s,
        line_hz,
        onsets_s,
        signal.passband_hz,
    )


def _note_trial_length(
    signal: Signal, stimuli: list[Event], settings: FeatureSettings, adapter: Adapter
) -> None:
    """Tell the user when a trial outlasts the stimuli, or when the default leaves much of them unused."""
    used, is_default = (
        f"ssvep.trial: {span(settings.trial, 's')} after each event are used",
        "trial" not in adapter.chosen,
    )
    if signal.kind == "epochs":
        what, lasting_s = "epochs", float(signal.data.times[-1])
    else:
        what, lasting_s = "stimuli", float(np.median([event.duration_s for event in stimuli]))
    if lasting_s < _MARKER_S:
        if is_default:
            adapter.notes.notice(
                f"{used}, as in the paper; the events have no duration, so set it to your stimuli's"
            )
    elif lasting_s < settings.trial[1] / _LENGTH_TOLERANCE or (
        is_default and lasting_s > settings.trial[1] * _LENGTH_TOLERANCE
    ):
        adapter.notes.notice(f"{used}, but the {what} last {lasting_s:.3g} s; set it to [0, {lasting_s:.3g}]")


def _adapt_rates(
    recorded_hz: float, settings: FeatureSettings, adapter: Adapter
) -> tuple[float, float, float | None]:
    sfreq_hz = adapter.resampled_hz(settings.resample, recorded_hz)
    top_hz = clean_limit_hz(sfreq_hz) if sfreq_hz < recorded_hz else sfreq_hz / 2
    line_hz = settings.line_hz
    for tag_hz in tags_of(settings):
        if tag_hz >= top_hz:
            raise InputError(
                f"ssvep.stimuli: the tag {tag_hz:g} Hz is not below the Nyquist limit, {top_hz:g} Hz"
            )
        for harmonic in (1, 2):
            if settings.is_notched(harmonic * tag_hz):
                adapter.notes.notice(
                    f"f{harmonic} of {tag_hz:g} Hz lies on ssvep.line_hz, and is removed with the hum"
                )
    if line_hz and line_hz >= top_hz:
        adapter.adapt(
            "line_hz", f"{line_hz:g} Hz is not below the Nyquist frequency", Fallback.NO_LINE_REMOVAL
        )
        line_hz = None
    return sfreq_hz, top_hz, line_hz


def _note_filters(
    passband_hz: tuple[float, float], top_hz: float, settings: FeatureSettings, adapter: Adapter
) -> None:
    """Tell which responses and bands the recording's own filters have taken away."""
    removed = [
        f"f{harmonic} of {tag_hz:g} Hz"
        for tag_hz, harmonic in product(tags_of(settings), (1, 2))
        if harmonic * tag_hz < top_hz and not passband_hz[0] <= harmonic * tag_hz <= passband_hz[1]
    ]
    if removed:
        adapter.notes.notice(
            f"the recording's filters leave {span(passband_hz, 'Hz')} (read.passband), "
            f"so these are n/a: {listing(removed)}"
        )
    bands = {f"spontaneous_bands.{name}": band_hz for name, band_hz in settings.spontaneous_bands.items()}
    for key, (low_hz, high_hz) in (bands | {"noise.band": settings.noise.band}).items():
        if low_hz < top_hz:
            with suppress(UnavailableError):
                adapter.within_filters(key, (low_hz, min(high_hz, top_hz)), passband_hz)


def good_channels(
    sites: list[str], faults: dict[str, str], settings: FeatureSettings
) -> tuple[list[str], np.ndarray]:
    """Return the name of each channel after referencing, and which are made from sites without a fault."""
    names, is_good = sites, np.array([site not in faults for site in sites])
    if settings.reference:
        names, is_good = [str(place) for place in range(1, len(sites))], is_good[:-1] & is_good[1:]
    if not is_good.any():
        lacking = "two good neighbours for ssvep.reference" if settings.reference else "good channel"
        raise ExcludedError(f"it has no {lacking}: {listing_with_causes(faults)}")
    return names, is_good


def marked_bad(signal: Signal, sites: list[str], row: SheetRow) -> dict[str, str]:
    """Return the fault of each site that the file or the sheet marks as bad."""
    return {site: "marked bad" for site in signal.bad_channels(row.bads) if site in sites}


def _require_channel(name: str, signal: Signal, key: str) -> str:
    if (found := find_channel(name, signal.channels)) is None:
        raise InputError(f"{key}: there is no channel '{name}'; {suggestion(name, signal.channels)}")
    return found


def _sites(signal: Signal, row: SheetRow, settings: FeatureSettings) -> list[str]:
    signal.bad_channels(row.bads)  # refuses a name that is no channel
    leds = {find_channel(name, signal.channels) for name in settings.leds.values()}
    others = [name for name in signal.brain_channels if name not in leds]
    sites = (
        [_require_channel(name, signal, "ssvep.sites") for name in settings.sites]
        if settings.sites
        else others
    )
    sites = sites[settings.outer_sites_dropped :] if settings.reference else sites
    if len(sites) < 1 + bool(settings.reference):
        raise ExcludedError(f"it has too few brain channels: {listing(signal.channels)}")
    return sites


def _events_from_leds(
    signal: Signal, span_s: tuple[float, float], settings: FeatureSettings, adapter: Adapter
) -> list[Event]:
    first, last = (round(edge_s * signal.sfreq_hz) for edge_s in span_s)

    def trains_of(name: str) -> list[Train]:
        channel = [_require_channel(name, signal, "ssvep.leds")]
        return trains_in_pieces(
            lambda start, stop: signal.data.get_data(channel, first + start, first + stop)[0],
            min(last, signal.data.n_times) - first,
            signal.sfreq_hz,
        )

    known = {label: stimulus.tags_hz for label, stimulus in settings.stimuli.items()}
    if slow := settings.slow_flicker:
        known[slow.label] = dict.fromkeys(settings.leds, slow.frequency_hz)
    events = []
    for shown in simultaneous_trains({panel: trains_of(name) for panel, name in settings.leds.items()}):
        errors = {
            label: max(abs(shown[panel].frequency_hz / tag_hz - 1) for panel, tag_hz in tags_hz.items())
            for label, tags_hz in known.items()
            if tags_hz.keys() == shown.keys()
        }
        train = min(shown.values())
        if errors and min(errors.values()) < _TAG_TOLERANCE:
            nearest = min(errors, key=errors.__getitem__)
            events.append(Event(first / signal.sfreq_hz + train.onset_s, train.duration_s, nearest))
        else:
            seen = listing(f"{panel} {one.frequency_hz:.1f} Hz" for panel, one in shown.items())
            adapter.notes.flag(
                Concern.UNKNOWN_FLICKER, f"the LEDs show flicker that is none of ssvep.stimuli: {seen}"
            )
    return events
