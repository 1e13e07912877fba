"""From a recording and its plan to referenced, hum-free stretches. One channel is in memory at a time."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from hypnoflow.core.errors import ExcludedError, listing
from hypnoflow.core.losses import LossRule
from hypnoflow.core.notes import Notes
from hypnoflow.core.notices import Concern
from hypnoflow.dsp import filters
from hypnoflow.dsp.channels import flat_channels, interpolate_missing
from hypnoflow.dsp.dropouts import failing_channels, stands_still
from hypnoflow.dsp.multitaper import remove_line_noise
from hypnoflow.dsp.trial_choice import spread_choice
from hypnoflow.io.losses import Ledger, trial_ledger
from hypnoflow.io.signal import Signal
from hypnoflow.ssvep.detection import FEWEST_TRIALS
from hypnoflow.ssvep.plan.blocks import BlockPlan, SheetRow, good_channels, marked_bad
from hypnoflow.ssvep.plan.settings import FeatureSettings


@dataclass(frozen=True)
class Block:
    """The clean stretches of one recording. Each array is stretches × channels × times, in µV."""

    channels: list[str]
    sfreq_hz: float
    trials: dict[str, np.ndarray]
    spontaneous: np.ndarray
    cycles: np.ndarray
    onsets: dict[str, np.ndarray] = field(default_factory=dict)
    """By stimulus, the onset or epoch of each of its trials."""


def cut_block(
    signal: Signal, plan: BlockPlan, row: SheetRow, settings: FeatureSettings, notes: Notes
) -> Block:
    """Cut the planned stretches, reference them, drop the bad ones, and remove the mains hum."""
    length_s = settings.trial[1] - settings.trial[0]
    cycle_s = 1 / settings.slow_flicker.frequency_hz if settings.slow_flicker else length_s
    wanted = [(onsets, settings.trial[0], length_s) for onsets in plan.trials.values()]
    wanted += [(plan.spontaneous_s, 0, length_s), (plan.cycles_s, 0, cycle_s)]
    by_site = [_epoch_site(signal, site, plan, wanted) for site in plan.sites]
    groups = [np.stack(group, axis=1) for group in zip(*by_site, strict=True)]

    faults = marked_bad(signal, plan.sites, row)
    is_listed = np.isin(plan.sites, list(faults))
    if dead := np.array(plan.sites)[_dead_channels(groups[:-2], ~is_listed)].tolist():
        notes.notice(f"channels dropped as flat or mostly missing: {listing(dead)}")
    names, good = good_channels(plan.sites, faults | dict.fromkeys(dead, "flat or missing"), settings)
    sources = np.array(plan.sites)
    if settings.reference:
        groups = [-np.diff(group, axis=1) for group in groups]
        sources = np.array([f"{first} − {second}" for first, second in pairwise(plan.sites)])
        if (is_bridged := _dead_channels(groups[:-2], good)).any():
            notes.notice(f"channels dropped as their two sites are alike: {listing(sources[is_bridged])}")
        if not (good := good & ~is_bridged).any():
            raise ExcludedError(f"ssvep.reference leaves nothing of {listing(sources[is_bridged])}")

    clean, are_whole = [], []
    are_lost = [~(group[:, good].std(axis=-1) > 0) for group in groups]
    at_fault = listing(sources[good][np.concatenate(are_lost).any(axis=0)], 8)
    for group, is_lost in zip((group[:, good] for group in groups), are_lost, strict=True):
        are_whole.append(whole := ~is_lost.any(axis=1))
        if not whole.all():
            notes.flag(
                Concern.DROPOUT,
                f"stretches with missing samples or a flat channel ({at_fault}) are dropped; see n_trials",
            )
        group = group[whole] - group[whole].mean(axis=-1, keepdims=True)
        if plan.line_hz:
            line = settings.line
            tapers = line.model_dump(include={"time_bandwidth", "n_tapers"})
            group = remove_line_noise(
                group, plan.sfreq_hz, plan.line_hz, window_s=line.window, step_s=line.step, **tapers
            )
        clean.append(group)
    _enter_dropouts(signal, plan, are_whole, notes)
    if not (trials := {label: group for label, group in zip(plan.trials, clean, strict=False) if len(group)}):
        raise ExcludedError(f"every trial has missing samples or a flat channel: {at_fault}")
    onsets = {
        label: times[whole] for (label, times), whole in zip(plan.trials.items(), are_whole, strict=False)
    }
    return Block(np.array(names)[good].tolist(), plan.sfreq_hz, trials, clean[-2], clean[-1], onsets)


def _dead_channels(stimuli: list[np.ndarray], is_judged: np.ndarray) -> np.ndarray:
    """Flag those of the judged channels that are flat or missing in too many trials of all stimuli."""
    spreads = np.nan_to_num(np.concatenate([trials.std(axis=-1) for trials in stimuli]))
    is_dead = is_judged.copy()
    if spreads[:, is_judged].any():
        spreads = spreads[spreads[:, is_judged].any(axis=1)]
        is_dead[is_judged] = failing_channels(spreads[:, is_judged] == 0, FEWEST_TRIALS)
        if (is_left := is_judged & ~is_dead).any():
            is_dead[is_left] = flat_channels(np.median(spreads[:, is_left], axis=0))
    return is_dead


def with_fewer_trials(block: Block, max_trials: int, rng: np.random.Generator) -> Block:
    """Keep at most `max_trials` of each stimulus, spread over the block."""
    kept = {label: spread_choice(len(trials), max_trials, rng) for label, trials in block.trials.items()}
    trials, onsets = (
        {label: values[kept[label]] for label, values in by_label.items() if label in kept}
        for by_label in (block.trials, block.onsets)
    )
    return replace(block, trials=trials, onsets=onsets)


def enter_surplus(signal: Signal, plan: BlockPlan, whole: Block, fewer: Block, notes: Notes) -> None:
    """Note the trials that `with_fewer_trials` has taken from a block."""
    before, after = (np.concatenate(list(block.onsets.values())) for block in (whole, fewer))
    ledger = trial_ledger(notes, plan.onsets_s, is_continuous=signal.kind == "continuous")
    ledger.enter(LossRule.SURPLUS, np.isin(plan.onsets_s, np.setdiff1d(before, after)), "max_trials")


def _enter_dropouts(signal: Signal, plan: BlockPlan, are_whole: list[np.ndarray], notes: Notes) -> None:
    """Note what was dropped. `are_whole` has a mask for each stimulus, the baseline and the slow cycles."""
    *of_trials, of_baseline, of_cycles = are_whole
    dropped = np.concatenate(list(plan.trials.values()))[~np.concatenate(of_trials)]
    ledger = trial_ledger(notes, plan.onsets_s, is_continuous=signal.kind == "continuous")
    ledger.enter(LossRule.DROPOUT, np.isin(plan.onsets_s, dropped))
    others = {"baseline window": (plan.spontaneous_s, of_baseline), "slow cycle": (plan.cycles_s, of_cycles)}
    for unit, (starts_s, is_whole) in others.items():
        if not is_whole.all():
            Ledger(notes, unit, starts_s, starts_s).enter(LossRule.DROPOUT, ~is_whole)


def _epoch_site(
    signal: Signal, site: str, plan: BlockPlan, wanted: list[tuple[np.ndarray, float, float]]
) -> list[np.ndarray]:
    """Return stretches × times for each set of onsets, offset and length. One without signal is NaN."""
    recorded_hz = signal.sfreq_hz
    if signal.kind == "epochs":
        traces = signal.data.get_data([site])[:, 0]
        zero = -signal.data.times[0] * recorded_hz
        starts = [onsets * traces.shape[1] + zero + offset_s * recorded_hz for onsets, offset_s, _ in wanted]
    else:
        first, last = (round(edge_s * recorded_hz) for edge_s in plan.span_s)
        traces = signal.data.get_data([site], first, last)
        starts = [np.rint((onsets + offset_s) * recorded_hz) - first for onsets, offset_s, _ in wanted]
    missing = np.flatnonzero(~np.isfinite(traces.ravel()))
    for trace in traces:
        interpolate_missing(trace)
    # Once it is resampled, a constant is rounding noise, which passes for a signal.
    are_still = [
        stands_still(traces.ravel(), own, own + length_s * recorded_hz - 1)
        for own, (_, _, length_s) in zip(starts, wanted, strict=True)
    ]
    if plan.sfreq_hz < recorded_hz:
        traces = filters.anti_alias(traces, recorded_hz, plan.sfreq_hz)
    found = []
    for own, is_still, (_, _, length_s) in zip(starts, are_still, wanted, strict=True):
        positions = np.add.outer(
            own, np.arange(round(length_s * plan.sfreq_hz)) * recorded_hz / plan.sfreq_hz
        )
        values = 1e6 * filters.sample_at(traces.ravel(), np.minimum(positions, traces.size - 1))
        has_gap = np.searchsorted(missing, positions[:, 0]) < np.searchsorted(
            missing, positions[:, -1], "right"
        )
        values[has_gap | is_still] = np.nan
        found.append(values)
    return found
