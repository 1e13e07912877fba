"""From a recording and its plan to referenced, hum-free stretches. One channel is in memory at a time."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from hypnoflow.core.errors import ExcludedError, listing
from hypnoflow.core.losses import LossRule
from hypnoflow.core.notes import Notes
from hypnoflow.core.notices import Concern
from hypnoflow.core.threads import Scatter
from hypnoflow.dsp.channels import flat_channels
from hypnoflow.dsp.dropouts import failing_channels
from hypnoflow.dsp.multitaper import remove_line_noise
from hypnoflow.dsp.trial_arrays import LazyTrials, TrialArray, by_channels, channel_blocks, some_trials
from hypnoflow.dsp.trial_choice import spread_choice
from hypnoflow.io.losses import Ledger, trial_ledger
from hypnoflow.io.scratch import set_aside
from hypnoflow.io.signal import Signal
from hypnoflow.ssvep.detection import FEWEST_TRIALS
from hypnoflow.ssvep.measures.stretches import cut_stretches
from hypnoflow.ssvep.plan.blocks import BlockPlan, SheetRow, good_channels, marked_bad
from hypnoflow.ssvep.plan.settings import FeatureSettings


@dataclass(frozen=True)
class Block:
    """The clean stretches of one recording. Each array is stretches × channels × times, in µV."""

    channels: list[str]
    sfreq_hz: float
    trials: dict[str, TrialArray]
    spontaneous: TrialArray
    cycles: TrialArray
    onsets: dict[str, np.ndarray] = field(default_factory=dict)
    """By stimulus, the onset or epoch of each of its trials."""


def cut_block(
    signal: Signal, plan: BlockPlan, row: SheetRow, settings: FeatureSettings, notes: Notes
) -> Block:
    """Return the block of `prepare_block`, in memory."""
    block = prepare_block(signal, plan, row, settings, notes)
    trials: dict[str, TrialArray] = {label: np.asarray(own) for label, own in block.trials.items()}
    return replace(
        block, trials=trials, spontaneous=np.asarray(block.spontaneous), cycles=np.asarray(block.cycles)
    )


def prepare_block(
    signal: Signal,
    plan: BlockPlan,
    row: SheetRow,
    settings: FeatureSettings,
    notes: Notes,
    scatter: Scatter = map,
) -> Block:
    """Cut the planned stretches, reference them, drop the bad ones, and remove the mains hum."""
    length_s = settings.trial[1] - settings.trial[0]
    cycle_s = 1 / settings.slow_flicker.frequency_hz if settings.slow_flicker else length_s
    wanted = [(onsets, settings.trial[0], length_s) for onsets in plan.trials.values()]
    wanted += [(plan.spontaneous_s, 0, length_s), (plan.cycles_s, 0, cycle_s)]
    groups = cut_stretches(signal, plan, wanted, scatter)
    spreads = [_spreads(group) for group in groups]

    faults = marked_bad(signal, plan.sites, row)
    is_listed = np.isin(plan.sites, list(faults))
    if dead := np.array(plan.sites)[_dead_channels(spreads[:-2], ~is_listed)].tolist():
        notes.notice(f"channels dropped as flat or mostly missing: {listing(dead)}")
    names, good = good_channels(plan.sites, faults | dict.fromkeys(dead, "flat or missing"), settings)
    sources = np.array(plan.sites)
    if settings.reference:
        groups = [_bipolar(group) for group in groups]
        spreads = [_spreads(group) for group in groups]
        sources = np.array([f"{first} − {second}" for first, second in pairwise(plan.sites)])
        if (is_bridged := _dead_channels(spreads[:-2], good)).any():
            notes.notice(f"channels dropped as their two sites are alike: {listing(sources[is_bridged])}")
        if not (good := good & ~is_bridged).any():
            raise ExcludedError(f"ssvep.reference leaves nothing of {listing(sources[is_bridged])}")

    clean = []
    are_lost = [~(own[:, good] > 0) for own in spreads]
    are_whole = [~np.asarray(is_lost.any(axis=1)) for is_lost in are_lost]
    at_fault = listing(sources[good][np.concatenate(are_lost).any(axis=0)], 8)
    for group, whole in zip(groups, are_whole, strict=True):
        if not whole.all():
            notes.flag(
                Concern.DROPOUT,
                f"stretches with missing samples or a flat channel ({at_fault}) are dropped; see n_trials",
            )
        clean.append(
            _without_hum(
                some_trials(group, np.flatnonzero(whole)), np.flatnonzero(good), plan, settings, scatter
            )
        )
    _enter_dropouts(signal, plan, are_whole, notes)
    if not (trials := {label: group for label, group in zip(plan.trials, clean, strict=False) if len(group)}):
        raise ExcludedError(f"every trial has missing samples or a flat channel: {at_fault}")
    onsets = {
        label: times[whole] for (label, times), whole in zip(plan.trials.items(), are_whole, strict=False)
    }
    return Block(np.array(names)[good].tolist(), plan.sfreq_hz, trials, clean[-2], clean[-1], onsets)


def _spreads(stretches: TrialArray) -> np.ndarray:
    return by_channels(lambda block: block.std(axis=-1), stretches)


def _bipolar(sites: TrialArray) -> TrialArray:
    n_stretches, n_sites, n_times = sites.shape
    return LazyTrials((n_stretches, n_sites - 1, n_times), lambda row: sites[:, row] - sites[:, row + 1])


def _without_hum(
    stretches: TrialArray, good: np.ndarray, plan: BlockPlan, settings: FeatureSettings, scatter: Scatter
) -> TrialArray:
    """Return the good channels, less each stretch's mean and the mains hum."""
    shape, line = (len(stretches), len(good), stretches.shape[-1]), settings.line

    def cleaned(block: np.ndarray) -> np.ndarray:
        block = block - block.mean(axis=-1, keepdims=True)
        if not plan.line_hz:
            return block
        tapers = line.model_dump(include={"time_bandwidth", "n_tapers"})
        return remove_line_noise(
            block, plan.sfreq_hz, plan.line_hz, window_s=line.window, step_s=line.step, **tapers
        )

    blocks = scatter(cleaned, channel_blocks(LazyTrials(shape, lambda row: stretches[:, good[row]])))
    return set_aside((one for block in blocks for one in block.swapaxes(0, 1)), shape)


def _dead_channels(of_stimuli: list[np.ndarray], is_judged: np.ndarray) -> np.ndarray:
    """Flag, by their spreads, the judged channels that are flat or missing in too many of all trials."""
    spreads = np.nan_to_num(np.concatenate(of_stimuli))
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
    trials = {label: some_trials(own, kept[label]) for label, own in block.trials.items()}
    onsets = {label: own[kept[label]] for label, own in block.onsets.items() if label in kept}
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
