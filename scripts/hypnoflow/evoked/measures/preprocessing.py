"""From a recording and its plan to clean trials.

Channels are filtered one at a time and referenced last. All steps are linear, so the result is
that of referencing first, and a long 30 kHz recording never has to fit in memory.
"""

import logging
import math
from collections.abc import Iterator

import numpy as np

from hypnoflow.core.errors import ExcludedError, listing, listing_with_causes
from hypnoflow.core.losses import LossRule
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.notices import Fallback
from hypnoflow.dsp import filters
from hypnoflow.dsp.channels import flat_channels, interpolate_missing, noisy_channels
from hypnoflow.dsp.dropouts import failing_channels, stands_still
from hypnoflow.dsp.windows import sample_window
from hypnoflow.evoked import cleaning
from hypnoflow.evoked.measures.trials import TrialFacts, Trials
from hypnoflow.evoked.plan.selection import Selection
from hypnoflow.evoked.plan.trials import FEWEST_FOR_AVERAGE_REFERENCE, TrialPlan, ringing_s, trials_to_keep
from hypnoflow.io.electrodes import measured_points_m
from hypnoflow.io.losses import Ledger, trial_ledger
from hypnoflow.io.signal import Signal

_SAMPLES_READ_AT_ONCE = 40_000_000
_ROUNDING = 1e-6
log = logging.getLogger(__name__)


def clean_trials(signal: Signal, plan: TrialPlan, selection: Selection, adapter: Adapter) -> Trials:
    """Filter, epoch and reference a recording, and reject its bad channels and trials."""
    settings, notes = plan.settings, adapter.notes
    times_s = _steps_within(settings.epoch, plan.sfreq_hz) / plan.sfreq_hz
    eeg_volts, has_gap, is_still = _epoch(signal, plan, plan.channels, times_s, is_eeg=True)
    is_average = signal.kind == "average"
    before = sample_window(times_s, settings.baseline or (times_s[0], 0))
    good = _reject_channels(eeg_volts, None if is_average else before, has_gap, is_still, plan, notes)
    channels = [name for name, is_good in zip(plan.channels, good, strict=True) if is_good]
    eeg_uv = eeg_volts[:, good] * 1e6

    if settings.reference and len(channels) < FEWEST_FOR_AVERAGE_REFERENCE:
        problem = f"an average needs {FEWEST_FOR_AVERAGE_REFERENCE} channels, and there are {len(channels)}"
        adapter.adapt("reference", problem, Fallback.RECORDED_REFERENCE)
    elif settings.reference:
        eeg_uv -= eeg_uv.mean(axis=1, keepdims=True)
    if settings.baseline:
        eeg_uv -= eeg_uv[..., before].mean(axis=-1, keepdims=True)

    kept, n_rejected = np.arange(len(eeg_uv)), 0
    if not is_average:
        is_continuous = signal.kind == "continuous"
        onsets = (plan.samples.start + plan.stimuli) / signal.sfreq_hz if is_continuous else plan.stimuli
        ledger = trial_ledger(notes, onsets, is_continuous=is_continuous)
        whole = _whole_trials(has_gap[:, good], is_still[:, good], channels, plan, ledger)
        kept = _reject_epochs(eeg_uv, before, whole, plan, ledger)
        n_rejected = len(plan.stimuli) - len(kept)
        kept, surplus = np.split(kept, [trials_to_keep(len(kept), selection, settings, adapter)])
        key = "series_trials" if selection.in_series else "trials"
        ledger.enter(LossRule.SURPLUS, np.flatnonzero(plan.usable)[surplus], key)
    whisker = None
    if settings.whisker_channel and not is_average:
        angles, angle_gaps, _ = _epoch(signal, plan, [settings.whisker_channel], times_s, is_eeg=False)
        whisker = np.where(angle_gaps, np.nan, angles[:, 0])[kept]

    places = dict(zip(channels, measured_points_m(signal, channels), strict=True))
    facts = TrialFacts(
        is_average=is_average,
        bad_channels=plan.listed_bads + [name for name in plan.channels if name not in channels],
        n_rejected=n_rejected,
        limits=plan.limits,
        low_pass_hz=settings.bandpass[1] if settings.bandpass else None,
        filter_order=settings.filter_order,
        recorded_hz=signal.sfreq_hz,
        stimulus_duration_s=plan.stimulus_duration_s,
        positions_m={name: xyz.tolist() for name, xyz in places.items() if np.isfinite(xyz).all()},
        offset_window_s=settings.baseline,
        ringing_s=0.0 if signal.kind == "continuous" else ringing_s(settings),
    )
    return Trials(eeg_uv[kept], whisker, channels, times_s, facts)


def _steps_within(window: tuple[float, float], sfreq_hz: float) -> np.ndarray:
    """Return the sample numbers of a window, counted from the stimulus. Both edges are included."""
    return np.arange(math.ceil(window[0] * sfreq_hz - 1e-3), math.floor(window[1] * sfreq_hz + 1e-3) + 1)


def _epoch(
    signal: Signal, plan: TrialPlan, names: list[str], times_s: np.ndarray, *, is_eeg: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return filtered trials (trials × channels × times), which had gaps, and which stood still."""
    if signal.kind == "continuous":
        stimuli, onsets = np.array([*plan.stimuli, *plan.other_pulses]), plan.stimuli[plan.usable]
    else:
        stimuli = onsets = np.array([round(-signal.data.times[0] * signal.sfreq_hz)])
    # Each trial is sampled from its own stimulus, so resampling adds no jitter.
    positions = onsets[:, np.newaxis] + times_s * signal.sfreq_hz
    trials, has_gap, is_still = [], [], []
    for name, traces in zip(names, _read_traces(signal, plan, names), strict=True):
        log.info("filtering %s", name)
        for trace in traces:
            missing = interpolate_missing(trace)
            has_gap.append(
                np.searchsorted(missing, positions[:, 0])
                < np.searchsorted(missing, positions[:, -1], "right")
            )
            # Once it is filtered, a constant is rounding noise, which passes for a signal.
            is_still.append(stands_still(trace, positions[:, 0], positions[:, -1]) & ~has_gap[-1])
        if is_eeg:
            traces = _filter(traces, stimuli, signal.sfreq_hz, plan)
        if plan.settings.resample and not (is_eeg and _band_pass_stops_aliasing(plan)):
            traces = filters.anti_alias(traces, signal.sfreq_hz, plan.sfreq_hz)
        trials.append(np.concatenate([filters.sample_at(trace, positions) for trace in traces]))
    gaps, stills = (np.reshape(flags, (len(names), -1)).T for flags in (has_gap, is_still))
    return np.stack(trials, axis=1), gaps, stills


def _read_traces(signal: Signal, plan: TrialPlan, names: list[str]) -> Iterator[np.ndarray]:
    """Yield each channel as stretches × times: its one continuous part, or each of its epochs."""
    if signal.kind == "continuous":
        at_once = max(1, _SAMPLES_READ_AT_ONCE // (plan.samples.stop - plan.samples.start))
        for first in range(0, len(names), at_once):
            batch = names[first : first + at_once]
            yield from signal.data.get_data(batch, plan.samples.start, plan.samples.stop)[:, np.newaxis]
    elif signal.kind == "epochs":
        yield from signal.data.get_data(names)[plan.stimuli].transpose(1, 0, 2)
    else:
        yield from signal.data.get_data(names).astype(float)[:, np.newaxis]


def _filter(traces: np.ndarray, stimuli: np.ndarray, sfreq_hz: float, plan: TrialPlan) -> np.ndarray:
    settings = plan.settings
    if settings.artifact_window and (gap := _steps_within(settings.artifact_window, sfreq_hz)).size:
        for trace in traces:
            cleaning.interpolate_artifacts(
                trace, stimuli, gap[0], gap[-1], bounded=settings.bridge == "bounded"
            )
    if settings.line_hz:
        for hum_hz in np.arange(settings.line_hz, plan.sfreq_hz / 2, settings.line_hz):
            traces = filters.notch(traces, sfreq_hz, hum_hz, settings.notch_width_hz)
    if settings.bandpass:
        traces = filters.butterworth(traces, sfreq_hz, *settings.bandpass, settings.filter_order)
    return traces


def _band_pass_stops_aliasing(plan: TrialPlan) -> bool:
    """Tell whether the band-pass is steep enough that no second filter is needed."""
    settings = plan.settings
    if not settings.bandpass:
        return False
    return (2 * settings.bandpass[1] / plan.sfreq_hz) ** (2 * settings.filter_order) < 0.002


def _reject_channels(
    eeg: np.ndarray,
    before: slice | None,
    has_gap: np.ndarray,
    is_still: np.ndarray,
    plan: TrialPlan,
    notes: Notes,
) -> np.ndarray:
    """Flag the good channels. Noisy ones are sought in the baseline `before`, if there is one."""
    is_lost = has_gap | is_still
    is_failing = failing_channels(is_lost, plan.settings.min_trials)
    is_missing = is_failing & (has_gap.sum(axis=0) >= is_still.sum(axis=0))
    faults = {"mostly missing": is_missing, "flat": is_failing & ~is_missing}
    if is_failing.all():
        causes = dict(zip(plan.channels, np.where(is_missing, "missing", "flat"), strict=True))
        raise ExcludedError(f"every EEG channel is flat or missing: {listing_with_causes(causes)}")
    eeg = eeg[~is_lost.all(axis=1)] if is_lost.all(axis=1).any() else eeg
    spread = cleaning.channel_spread(eeg)
    faults["flat"][~is_failing] = flat_channels(spread[~is_failing])
    good = ~(is_failing | faults["flat"])
    if before and plan.settings.noisy_z:
        faults["noisy"] = np.zeros_like(good)
        noise = cleaning.channel_spread(cleaning.without_response(eeg[:, good, before]))
        faults["noisy"][good] = noisy_channels(noise + _ROUNDING * spread[good].max(), plan.settings.noisy_z)
        good &= ~faults["noisy"]
    for fault, has_it in faults.items():
        if has_it.any():
            notes.notice(f"channels dropped as {fault}: {listing(np.array(plan.channels)[has_it])}")
    return good


def _whole_trials(
    has_gap: np.ndarray, is_still: np.ndarray, channels: list[str], plan: TrialPlan, ledger: Ledger
) -> np.ndarray:
    """Return the numbers of the trials in which every channel has a signal, and tell of the others."""
    faults = {
        (LossRule.MISSING_SAMPLES, "having missing samples"): has_gap,
        (LossRule.DROPOUT, "having a flat channel"): is_still,
    }
    for (rule, fault), has_it in faults.items():
        is_lost = has_it.any(axis=1)
        ledger.enter(rule, np.flatnonzero(plan.usable)[is_lost])
        if is_lost.any():
            where = listing(np.array(channels)[has_it.any(axis=0)], 8)
            ledger.notes.notice(f"trials dropped as {fault}: {is_lost.sum()} of {len(has_it)}, in {where}")
    return np.flatnonzero(~(has_gap | is_still).any(axis=1))


def _reject_epochs(
    eeg: np.ndarray, before: slice, kept: np.ndarray, plan: TrialPlan, ledger: Ledger
) -> np.ndarray:
    settings, stimuli = plan.settings, np.flatnonzero(plan.usable)
    if not settings.reject_sd or len(kept) < 2:
        return kept
    has_burst = np.zeros(len(kept), dtype=bool)
    if settings.reject_on == "baseline":
        noisy = cleaning.noisy_trials(eeg[kept, :, before], settings.reject_sd)
    elif settings.reject_on == "channel_baselines":
        of_channels = np.split(eeg[kept, :, before], eeg.shape[1], axis=1)
        noisy = np.any([cleaning.noisy_trials(one, settings.reject_sd) for one in of_channels], axis=0)
    else:
        n_window = max(1, round(settings.burst_width * plan.sfreq_hz))
        noisy = cleaning.noisy_trials(cleaning.without_response(eeg[kept]), settings.reject_sd)
        has_burst = cleaning.trials_with_bursts(eeg[kept], n_window, settings.burst_z)
    ledger.enter(LossRule.NOISY, stimuli[kept[noisy]], "reject_sd")
    ledger.enter(LossRule.BURST, stimuli[kept[has_burst]], "burst_z")
    noisy |= has_burst
    log.info("rejected %d of %d trials as noisy", noisy.sum(), len(kept))
    return kept[~noisy]
