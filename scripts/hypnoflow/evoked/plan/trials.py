"""From a recording's header and events to the trials to cut and the settings that fit it.

`hypnoflow check` and the preprocessing step both decide here, so they cannot disagree.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from hypnoflow.core.errors import ExcludedError, InputError, UnavailableError, listing, listing_with_causes
from hypnoflow.core.losses import LossRule
from hypnoflow.core.notes import Adapter, Notes, span
from hypnoflow.core.notices import Fallback, Notice, Replacement, SkippedSteps
from hypnoflow.dsp.filters import USABLE_SHARE_OF_RATE, clean_limit_hz
from hypnoflow.evoked.plan.selection import Selection, stimulus_labels
from hypnoflow.evoked.plan.settings import PreprocessSettings
from hypnoflow.evoked.plan.sites import without_stimulated
from hypnoflow.evoked.plan.windows import Limits
from hypnoflow.io.events import (
    OF_OTHER_PART,
    REJECTED,
    Event,
    clear_of_bad_spans,
    label_counts,
)
from hypnoflow.io.labels import find_channel
from hypnoflow.io.losses import trial_ledger
from hypnoflow.io.signal import Signal

FEWEST_FOR_AVERAGE_REFERENCE = 3
# Stimulators drift by a few milliseconds, which must not shorten an epoch that fills the gap.
_GAP_TOLERANCE = 1.01
# A label that would blank more of the recording is a clock, such as a camera's, and no stimulus.
_MOST_BRIDGED_SHARE = 0.02
# After this many of their time constants, filters have forgotten where a stretch began.
_SETTLING = 20
_STEPS = ("artifact_window", "line_hz", "bandpass", "resample", "reference", "baseline")


@dataclass(frozen=True)
class TrialPlan:
    """The channels and stimuli that a recording's trials are cut from."""

    settings: PreprocessSettings
    """The settings, as adapted to the recording."""
    channels: list[str]
    listed_bads: list[str]
    sfreq_hz: float
    """The rate after resampling."""
    samples: slice
    """The part of a continuous recording to read."""
    stimuli: np.ndarray
    """Every stimulus: samples from the start of that part, or numbers of epochs."""
    usable: np.ndarray
    """Which of the stimuli give a trial."""
    stimulus_duration_s: float
    other_pulses: tuple[int, ...] = ()
    """The samples of a continuous recording's other events, whose artefacts are bridged too."""
    passband_hz: tuple[float, float] = (0.0, math.inf)
    """What the recording's own filters have left. It is open above if there was no low-pass."""

    @property
    def limits(self) -> Limits:
        resampled = self.settings.resample is not None
        held_hz = clean_limit_hz(self.sfreq_hz) if resampled else USABLE_SHARE_OF_RATE * self.sfreq_hz
        low_pass_hz = self.settings.bandpass[1] if self.settings.bandpass else math.inf
        return Limits(self.settings.epoch, min(low_pass_hz, held_hz), held_hz, self.passband_hz)


def plan_trials(
    signal: Signal,
    table: list[Event] | None,
    selection: Selection,
    settings: PreprocessSettings,
    adapter: Adapter,
) -> TrialPlan:
    """Decide which trials to cut. `table` holds the events of the sheet's `events` file, if there is one."""
    if signal.kind == "average" and selection.labels:
        raise InputError("the file holds an average, which has no markers for evoked.conditions")
    channels, listed_bads = _good_and_bad_channels(signal, selection, settings, adapter)
    if signal.kind == "average" and not settings.preprocess_averages:
        skipped = [key for key in _STEPS if key not in adapter.chosen and getattr(settings, key)]
        settings = settings.model_copy(update=dict.fromkeys(skipped))
        adapter.notes.notice(Notice(SkippedSteps(tuple(skipped))))
    settings = _adapt_to_rate(settings, signal.sfreq_hz, adapter)
    settings = settings.model_copy(update={"whisker_channel": _whisker_channel(signal, settings, adapter)})
    if signal.kind == "continuous":
        samples = signal.samples_within(selection.start_s, selection.stop_s)
        events = signal.events_with(table, settings.stimuli)
        chosen = _stimulus_events(events, selection, settings)
        events = _with_other_conditions_marked(events, chosen, settings)
        stimuli = _samples_of(chosen, signal, samples)
        if not stimuli.size:
            raise ExcludedError(
                f"no stimulus lies in {span(_seconds(samples, signal), 's')}, the part analysed"
            )
        of_others = _samples_of([one for one in events if one.label == OF_OTHER_PART], signal, samples)
        own_s, every_s = stimuli / signal.sfreq_hz, np.union1d(stimuli, of_others) / signal.sfreq_hz
        epoch = _adapt_epoch(settings.epoch, every_s, adapter)
        usable = _usable_stimuli(own_s, every_s, epoch, _seconds(samples, signal), events, adapter)
        labels = {OF_OTHER_PART, *(event.label for event in chosen)}
        others = [event for event in events if event.label not in labels]
        pulses = (*_other_pulses(others, signal, samples, settings, adapter), *of_others.tolist())
    else:
        if table is not None or selection.start_s is not None or selection.stop_s is not None:
            raise InputError(
                "the file is already cut into trials, so the sheet's events, start and stop cannot apply"
            )
        samples, pulses = slice(None), ()
        chosen = (
            _stimulus_events(signal.events_with(None, settings.stimuli), selection, settings)
            if signal.kind == "epochs"
            else [Event(0, 0, "average")]
        )
        stimuli = np.array([int(event.onset_s) for event in chosen])
        usable = np.ones(len(stimuli), dtype=bool)
        held = (float(signal.data.times[0]), float(signal.data.times[-1]))
        if not held[0] < 0 < held[1]:
            raise ExcludedError(f"its trials run from {span(held, 's')}, which is not around a stimulus at 0")
        epoch = adapter.clip("epoch", settings.epoch, held, "s", "the file's trials")
        if settings.bandpass:
            adapter.notes.notice(
                "the file was cut before filtering; if it is filtered already, set evoked.bandpass to null"
            )
    if signal.kind != "average":
        trials_to_keep(
            int(usable.sum()), selection, settings, replace(adapter, notes=Notes(losses=adapter.notes.losses))
        )
    settings = settings.model_copy(
        update={"epoch": epoch, "baseline": _adapt_baseline(settings, epoch, adapter)}
    )
    duration_s = float(np.median([event.duration_s for event in chosen]))
    sfreq_hz = settings.resample or signal.sfreq_hz
    plan = TrialPlan(settings, channels, listed_bads, sfreq_hz, samples, stimuli, usable, duration_s, pulses)
    plan = replace(plan, passband_hz=_own_passband(signal, settings, adapter))
    return _around_stimuli(plan, signal.sfreq_hz) if selection.part else plan


def ringing_s(settings: PreprocessSettings) -> float:
    """Return the time in which the slowest ringing of the Butterworth high-pass falls to 1/e."""
    if not (settings.bandpass and settings.bandpass[0]):
        return 0.0
    return 1 / (2 * math.pi * settings.bandpass[0] * math.sin(math.pi / (2 * settings.filter_order)))


def _around_stimuli(plan: TrialPlan, sfreq_hz: float) -> TrialPlan:
    """Read only what bears on the plan's trials, so that many sites do not each filter the whole file."""
    settings = plan.settings
    of_notch_s = 1 / (math.pi * settings.notch_width_hz)
    margin_s = _SETTLING * max(ringing_s(settings), of_notch_s)
    first = max(0, int(plan.stimuli[0] + (settings.epoch[0] - margin_s) * sfreq_hz))
    stop = int(plan.stimuli[-1] + (settings.epoch[1] + margin_s) * sfreq_hz)
    return replace(
        plan,
        samples=slice(plan.samples.start + first, min(plan.samples.start + stop, plan.samples.stop)),
        stimuli=plan.stimuli - first,
        other_pulses=tuple(pulse - first for pulse in plan.other_pulses if first <= pulse < stop),
    )


def _samples_of(events: list[Event], signal: Signal, samples: slice) -> np.ndarray:
    """Return the distinct samples of the events that lie in a stretch, counted from its start."""
    onsets = np.unique([round(event.onset_s * signal.sfreq_hz) for event in events]).astype(int)
    return onsets[(onsets >= samples.start) & (onsets < samples.stop)] - samples.start


def trials_to_keep(n_good: int, selection: Selection, settings: PreprocessSettings, adapter: Adapter) -> int:
    """Return how many of the good trials are kept, or exclude a recording that has too few."""
    if n_good < settings.min_trials:
        causes = [
            f"{loss.n_lost} ({loss.rule.replace('_', ' ')})" for loss in adapter.notes.losses if loss.n_lost
        ]
        raise ExcludedError(
            f"{n_good} trials are usable, and evoked.min_trials is {settings.min_trials}"
            + f"; lost: {listing(causes)}" * bool(causes)
        )
    key = "series_trials" if selection.in_series else "trials"
    wanted = getattr(settings, key) or n_good
    if wanted > n_good:
        adapter.adapt(key, f"{wanted} trials are asked for and {n_good} are usable", Fallback.ALL_AVAILABLE)
    return min(wanted, n_good)


def _good_and_bad_channels(
    signal: Signal, selection: Selection, settings: PreprocessSettings, adapter: Adapter
) -> tuple[list[str], list[str]]:
    listed = signal.bad_channels(selection.bads)
    channels = without_stimulated(
        signal, selection.sites, settings.drop_stimulated, adapter.notes, is_split=bool(selection.part)
    )
    good = [name for name in channels if name not in listed]
    if not good:
        types = dict(zip(signal.channels, signal.data.get_channel_types(), strict=True))
        causes = (
            types | dict.fromkeys(signal.brain_channels, "stimulated") | dict.fromkeys(listed, "marked bad")
        )
        raise ExcludedError(f"it has no good EEG channel, only: {listing_with_causes(causes)}")
    return good, [name for name in channels if name in listed]


def _whisker_channel(signal: Signal, settings: PreprocessSettings, adapter: Adapter) -> str | None:
    if settings.whisker_channel is None:
        return None
    found = find_channel(settings.whisker_channel, signal.channels)
    if found is not None and found not in signal.of_types(("misc",)):
        raise InputError(
            f"{adapter.block}.whisker_channel: '{found}' is a voltage; make it misc in read.types"
        )
    return found


def _adapt_to_rate(settings: PreprocessSettings, sfreq_hz: float, adapter: Adapter) -> PreprocessSettings:
    rate_hz, bandpass = adapter.resampled_hz(settings.resample, sfreq_hz), settings.bandpass
    resample = rate_hz if rate_hz < sfreq_hz else None
    if bandpass and bandpass[1] >= rate_hz / 2:
        problem = f"{bandpass[1]:g} Hz is not below the Nyquist frequency, {rate_hz / 2:g} Hz"
        bandpass = (bandpass[0], USABLE_SHARE_OF_RATE * rate_hz)
        adapter.adapt("bandpass", problem, Replacement(bandpass, "Hz"))
        if bandpass[0] >= bandpass[1]:
            raise ExcludedError(f"its rate of {rate_hz:g} Hz is too low for any band-pass")
    if settings.line_hz and settings.line_hz >= sfreq_hz / 2:
        problem = f"{settings.line_hz:g} Hz is not below the Nyquist frequency, {sfreq_hz / 2:g} Hz"
        adapter.adapt("line_hz", problem, Fallback.NO_NOTCH)
    return settings.model_copy(update={"resample": resample, "bandpass": bandpass})


def _own_passband(signal: Signal, settings: PreprocessSettings, adapter: Adapter) -> tuple[float, float]:
    low_hz, high_hz = signal.passband_hz
    high_hz = high_hz if high_hz < signal.sfreq_hz / 2 else math.inf
    if settings.bandpass and (low_hz > settings.bandpass[0] or high_hz < settings.bandpass[1]):
        adapter.notes.notice(
            f"the recording's filters leave {span(signal.passband_hz, 'Hz')}, less than evoked.bandpass; "
            "compare its amplitudes and PCIst only with those of recordings filtered alike"
        )
    return low_hz, high_hz


def _seconds(samples: slice, signal: Signal) -> tuple[float, float]:
    return samples.start / signal.sfreq_hz, (samples.stop - 1) / signal.sfreq_hz


def _with_other_conditions_marked(
    events: list[Event], own: list[Event], settings: PreprocessSettings
) -> list[Event]:
    of_others = set(settings.stimuli) - {event.label for event in own}
    return [event._replace(label=OF_OTHER_PART) if event.label in of_others else event for event in events]


def _stimulus_events(events: list[Event], selection: Selection, settings: PreprocessSettings) -> list[Event]:
    labels = selection.labels or settings.stimuli or stimulus_labels(events)
    if not settings.stimuli and len(labels) > 1:
        raise InputError(f"set evoked.event to one of: {label_counts(events)}")
    chosen = [event for event in events if event.label in labels]
    if not chosen:
        wanted = f"no event '{listing(labels)}'" if labels else "no stimulus events"
        raise ExcludedError(f"it has {wanted}; its events are: {label_counts(events)}")
    return chosen


def _other_pulses(
    events: list[Event], signal: Signal, samples: slice, settings: PreprocessSettings, adapter: Adapter
) -> tuple[int, ...]:
    if not settings.artifact_window:
        return ()
    start_s, stop_s = _seconds(samples, signal)
    events = [one for one in events if not one.is_bad and start_s <= one.onset_s <= stop_s]
    counts = Counter(event.label for event in events)
    most = _MOST_BRIDGED_SHARE * (stop_s - start_s) / np.ptp(settings.artifact_window)
    labels = () if settings.pulse_events is False else settings.pulse_events
    if settings.pulse_events is False and (unbridged := [one for one in events if one.label != REJECTED]):
        adapter.notes.notice(f"other events are not bridged (evoked.pulse_events): {label_counts(unbridged)}")
    if labels is None:
        labels = tuple(label for label, count in counts.items() if count <= most)
        if dense := sorted(set(counts) - set(labels)):
            adapter.notes.notice(f"events too dense to bridge: {listing(dense)}; see evoked.pulse_events")
    pulses = [event for event in events if event.label in (*labels, REJECTED)]
    if pulses:
        adapter.notes.notice(f"other events bridged as pulses (evoked.pulse_events): {label_counts(pulses)}")
    return tuple(round(event.onset_s * signal.sfreq_hz) - samples.start for event in pulses)


def _adapt_epoch(epoch: tuple[float, float], onsets_s: np.ndarray, adapter: Adapter) -> tuple[float, float]:
    gap_s = float(np.median(np.diff(onsets_s))) if len(onsets_s) > 1 else math.inf
    if epoch[1] - epoch[0] <= gap_s * _GAP_TOLERANCE:
        return epoch
    half_s = math.floor(10 * gap_s * _GAP_TOLERANCE / 2) / 10
    fitted = (max(epoch[0], -half_s), min(epoch[1], half_s))
    problem = f"{span(epoch, 's')} is longer than the {gap_s:.3g} s between stimuli"
    adapter.adapt("epoch", problem, Replacement(fitted, "s"))
    if not half_s:
        raise ExcludedError(f"its stimuli are only {gap_s:.3g} s apart; give a train one event, at its start")
    return fitted


def _usable_stimuli(
    onsets_s: np.ndarray,
    every_s: np.ndarray,
    epoch: tuple[float, float],
    part_s: tuple[float, float],
    events: list[Event],
    adapter: Adapter,
) -> np.ndarray:
    """Tell which of `onsets_s` give a trial. `every_s` also holds the stimuli of the file's other parts."""
    onsets_s, every_s = onsets_s + part_s[0], every_s + part_s[0]
    starts_s, ends_s = onsets_s + epoch[0], onsets_s + epoch[1]
    is_outside = (starts_s < part_s[0] - 1e-9) | (ends_s > part_s[1] + 1e-9)
    n_stimuli = np.searchsorted(every_s, ends_s) - np.searchsorted(every_s, starts_s, "right")
    faults = {
        (LossRule.EDGE, "too near the start or end"): is_outside,
        (LossRule.BAD_SPAN, "overlapping a bad span"): ~clear_of_bad_spans(events, starts_s, ends_s),
        (LossRule.OTHER_STIMULUS, "holding another stimulus"): n_stimuli > 1,
    }
    usable = np.ones(len(onsets_s), dtype=bool)
    ledger = trial_ledger(adapter.notes, onsets_s, is_continuous=True)
    for (rule, fault), has_it in faults.items():
        ledger.enter(rule, has_it)
        if (usable & has_it).any():
            adapter.notes.notice(f"trials dropped as {fault}: {(usable & has_it).sum()} of {len(usable)}")
        usable &= ~has_it
    return usable


def _adapt_baseline(
    settings: PreprocessSettings, epoch: tuple[float, float], adapter: Adapter
) -> tuple[float, float] | None:
    try:
        return settings.baseline and adapter.clip("baseline", settings.baseline, epoch, "s", "the epoch")
    except UnavailableError as problem:
        raise ExcludedError(str(problem)) from None
