"""From a recording and its plan to clean trials.

Channels are filtered one at a time and referenced last. All steps are linear, so the result is
that of referencing first, and neither the recording nor its trials ever have to fit in memory.
"""

import logging

import numpy as np

from hypnoflow.core.errors import ExcludedError, listing, listing_with_causes
from hypnoflow.core.losses import LossRule
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.notices import Fallback
from hypnoflow.core.threads import Scatter
from hypnoflow.dsp.channels import flat_channels, noisy_channels
from hypnoflow.dsp.dropouts import failing_channels
from hypnoflow.dsp.trial_arrays import LazyTrials, TrialArray, by_channels, some_trials
from hypnoflow.dsp.windows import rms, sample_window
from hypnoflow.evoked import cleaning
from hypnoflow.evoked.measures.epoching import cut_trials, steps_within
from hypnoflow.evoked.measures.trials import TrialFacts, Trials
from hypnoflow.evoked.plan.selection import Selection
from hypnoflow.evoked.plan.trials import FEWEST_FOR_AVERAGE_REFERENCE, TrialPlan, ringing_s, trials_to_keep
from hypnoflow.io.electrodes import measured_points_m
from hypnoflow.io.losses import Ledger, trial_ledger
from hypnoflow.io.signal import Signal

_ROUNDING = 1e-6
log = logging.getLogger(__name__)


def clean_trials(signal: Signal, plan: TrialPlan, selection: Selection, adapter: Adapter) -> Trials:
    """Return the trials of `prepare_trials`, in memory."""
    return prepare_trials(signal, plan, selection, adapter).in_memory()


def prepare_trials(
    signal: Signal, plan: TrialPlan, selection: Selection, adapter: Adapter, scatter: Scatter = map
) -> Trials:
    """Filter, epoch and reference a recording, and reject its bad channels and trials."""
    settings, notes = plan.settings, adapter.notes
    times_s = steps_within(settings.epoch, plan.sfreq_hz) / plan.sfreq_hz
    eeg_volts, has_gap, is_still = cut_trials(
        signal, plan, plan.channels, times_s, is_eeg=True, scatter=scatter
    )
    is_average = signal.kind == "average"
    before = sample_window(times_s, settings.baseline or (times_s[0], 0))
    good = _reject_channels(eeg_volts, None if is_average else before, has_gap, is_still, plan, notes)
    channels = [name for name, is_good in zip(plan.channels, good, strict=True) if is_good]
    is_referenced = bool(settings.reference)
    if is_referenced and len(channels) < FEWEST_FOR_AVERAGE_REFERENCE:
        problem = f"an average needs {FEWEST_FOR_AVERAGE_REFERENCE} channels, and there are {len(channels)}"
        adapter.adapt("reference", problem, Fallback.RECORDED_REFERENCE)
        is_referenced = False
    eeg_uv = _referenced_uv(
        eeg_volts, np.flatnonzero(good), is_referenced, before if settings.baseline else None
    )

    kept, n_rejected = np.arange(len(eeg_uv)), 0
    if not is_average:
        is_continuous = signal.kind == "continuous"
        onsets = (plan.samples.start + plan.stimuli) / signal.sfreq_hz if is_continuous else plan.stimuli
        ledger = trial_ledger(notes, onsets, is_continuous=is_continuous)
        whole = _whole_trials(has_gap[:, good], is_still[:, good], channels, plan, ledger)
        kept = _reject_epochs(eeg_uv, before, whole, plan, ledger, scatter)
        n_rejected = len(plan.stimuli) - len(kept)
        kept, surplus = np.split(kept, [trials_to_keep(len(kept), selection, settings, adapter)])
        key = "series_trials" if selection.in_series else "trials"
        ledger.enter(LossRule.SURPLUS, np.flatnonzero(plan.usable)[surplus], key)
    whisker = None
    if settings.whisker_channel and not is_average:
        angles, angle_gaps, _ = cut_trials(signal, plan, [settings.whisker_channel], times_s, is_eeg=False)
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
    return Trials(some_trials(eeg_uv, kept), whisker, channels, times_s, facts)


def _referenced_uv(
    volts: LazyTrials, good: np.ndarray, is_referenced: bool, baseline: slice | None
) -> LazyTrials:
    """Return the good channels in µV, less their average and the mean of their baseline if so asked."""
    average_uv = sum(volts[:, channel] * 1e6 for channel in good) / len(good) if is_referenced else 0

    def read(row: int) -> np.ndarray:
        trials_uv = volts[:, good[row]] * 1e6 - average_uv
        if baseline:
            trials_uv -= trials_uv[:, baseline].mean(axis=-1, keepdims=True)
        return trials_uv

    return LazyTrials((len(volts), len(good), volts.shape[-1]), read)


def _reject_channels(
    eeg: TrialArray,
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
    eeg = some_trials(eeg, np.flatnonzero(~is_lost.all(axis=1)))
    spread = by_channels(cleaning.channel_spread, eeg, axis=0)
    faults["flat"][~is_failing] = flat_channels(spread[~is_failing])
    good = ~(is_failing | faults["flat"])
    if before and plan.settings.noisy_z:
        faults["noisy"] = np.zeros_like(good)
        noise = by_channels(
            lambda block: cleaning.channel_spread(cleaning.without_response(block[..., before])), eeg, axis=0
        )[good]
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
    eeg: TrialArray, before: slice, kept: np.ndarray, plan: TrialPlan, ledger: Ledger, scatter: Scatter
) -> np.ndarray:
    settings, stimuli = plan.settings, np.flatnonzero(plan.usable)
    if not settings.reject_sd or len(kept) < 2:
        return kept
    eeg, has_burst = some_trials(eeg, kept), np.zeros(len(kept), dtype=bool)
    judged = cleaning.without_response if settings.reject_on == "epoch" else lambda block: block[..., before]
    # A channel's RMS stands for its samples, since only their RMS counts.
    levels = by_channels(lambda block: rms(judged(block)), eeg, scatter)[..., np.newaxis]
    together = np.split(levels, levels.shape[1] if settings.reject_on == "channel_baselines" else 1, axis=1)
    noisy = np.any([cleaning.noisy_trials(one, settings.reject_sd) for one in together], axis=0)
    if settings.reject_on == "epoch":
        n_window = max(1, round(settings.burst_width * plan.sfreq_hz))
        has_burst = cleaning.trials_with_bursts(eeg, n_window, settings.burst_z)
    ledger.enter(LossRule.NOISY, stimuli[kept[noisy]], "reject_sd")
    ledger.enter(LossRule.BURST, stimuli[kept[has_burst]], "burst_z")
    noisy |= has_burst
    log.info("rejected %d of %d trials as noisy", noisy.sum(), len(kept))
    return kept[~noisy]
