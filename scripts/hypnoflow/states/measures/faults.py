"""Which of a recording's channels are dead, and which windows of the others have a dropout or clipping."""

from dataclasses import dataclass

import numpy as np

from hypnoflow.core.errors import listing
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.notices import Replacement
from hypnoflow.dsp.channels import flat_channels
from hypnoflow.dsp.dropouts import flat_samples, shares_of_windows
from hypnoflow.io.signal import Signal
from hypnoflow.states import artifacts
from hypnoflow.states.measures.chunks import read_channels, span_pieces, window_reads
from hypnoflow.states.plan.settings import ArtifactSettings, SpectrogramSettings
from hypnoflow.states.plan.windows import WindowPlan

# Monitors that store steps of 1 µV still show noise in a suppression, and flicker only while they pause.
# Steps above the range are those of a wrong unit.
_COARSE_STEPS_UV = (1.5, 10.0)
_FLICKERING_SHARE = 0.2
_FEWEST_LIVE_STEPS = 4
_NOTICED_SHARE = 0.1
_MOST_NAMED = 8


@dataclass(frozen=True)
class Faults:
    """What is wrong with one recording's channels and windows."""

    channels: list[str]
    """The channels that are not dead."""
    left_out: np.ndarray
    """Each window's fault in those channels, which may be empty."""
    rounded_flat_s: float | None
    """If coarse steps make a quiet signal flat, how long it must be flat to be a dropout."""
    exclusion: str | None
    """Why no window is left, if none is."""


@dataclass(frozen=True)
class Survey:
    """What the samples of each channel are like."""

    rails: np.ndarray
    """Channels × the lowest and highest value."""
    is_lifeless: np.ndarray
    """Whether a channel hardly moves, or only flickers by a few steps, while others do more."""
    step_uv: float
    """The least by which the samples of a usual channel change."""
    flicker_uv: np.ndarray
    """For each flat run of all channels, `artifacts.steps_beside_flat_runs`."""


def find_faults(
    signal: Signal,
    plan: WindowPlan,
    span_s: tuple[float, float],
    is_in_bad_span: np.ndarray,
    settings: SpectrogramSettings,
    adapter: Adapter,
) -> Faults:
    """Find the dead channels, and the faults of each window in the others. Notices name the channels."""
    limits, notes, names = settings.artifacts, adapter.notes, np.array(plan.channels)
    survey, window_s = survey_channels(signal, plan.channels, span_s), plan.length / plan.sfreq_hz
    rounded_flat_s = _flat_s_if_rounded(survey, window_s, limits, adapter)
    flat_s = rounded_flat_s or (limits.flat if limits else window_s)
    drops, clips = channel_faults(signal, plan, span_s, survey, flat_s, limits)
    drops |= survey.is_lifeless[:, np.newaxis]
    is_faulty = drops | clips

    # A fault that all channels share is that of the window, and tells against none of them.
    is_usable = ~is_faulty.all(axis=0) & ~is_in_bad_span
    shares = is_faulty[:, is_usable].sum(axis=1) / max(is_usable.sum(), 1)
    is_dead = (shares > settings.dead_share) & (shares > shares.min())
    if (is_faulty[~is_dead].any(axis=0) | is_in_bad_span).all():
        is_dead[:] = False  # leaving them out would save no window
    else:
        faults = np.where(drops.sum(axis=1) >= clips.sum(axis=1), "flat or missing", "clipped")
        _tell_of_channels(names, faults, shares, is_dead, is_usable.mean(), notes)
    names, drops, clips = names[~is_dead], drops[~is_dead], clips[~is_dead]
    if drops.any() and not rounded_flat_s and _COARSE_STEPS_UV[0] < survey.step_uv <= _COARSE_STEPS_UV[1]:
        notes.notice(
            f"its flat stretches count as dropouts, though steps of {survey.step_uv:.2g} µV could also make "
            "a suppression flat; if they do, raise states.artifacts.flat"
        )
    kinds = [is_in_bad_span, drops.any(axis=0), clips.any(axis=0)]
    left_out = np.select(kinds, ["bad span", "dropout", "clipped"], "").astype(object)
    exclusion = None if (left_out == "").any() else _without_windows(names, drops, clips, is_in_bad_span)
    if exclusion and drops.any() and np.isfinite(survey.step_uv):
        exclusion += f"; its samples change in steps of {survey.step_uv:.2g} µV"
    return Faults(names.tolist(), left_out, rounded_flat_s, exclusion)


def survey_channels(signal: Signal, channels: list[str], span_s: tuple[float, float]) -> Survey:
    """Read the channels once, in pieces that fit in memory."""
    rails, steps = np.tile([np.inf, -np.inf], (len(channels), 1)), np.full(len(channels), np.inf)
    spread, flickers = np.zeros(len(channels)), [np.empty(0)]
    shortest = max(round(ArtifactSettings().flat * signal.sfreq_hz), 2)
    for piece_s in span_pieces(signal, span_s):
        for row, recorded in enumerate(read_channels(signal, channels, *piece_s)):
            if len(trace := recorded[np.isfinite(recorded)]):
                changes = np.abs(np.diff(trace))
                rails[row] = trace.min(initial=rails[row, 0]), trace.max(initial=rails[row, 1])
                steps[row] = changes[changes > 0].min(initial=steps[row])
                spread[row] = max(spread[row], trace.std())
                # A dead channel flickers too, but does nothing else.
                if np.ptp(trace) > _FEWEST_LIVE_STEPS * steps[row]:
                    flickers.append(artifacts.steps_beside_flat_runs(trace, shortest))
    only_flickers = rails[:, 1] - rails[:, 0] <= _FEWEST_LIVE_STEPS * steps
    is_lifeless = flat_channels(spread) | (only_flickers & ~only_flickers.all())
    usual_step = np.sort(steps)[(len(steps) - 1) // 2]
    return Survey(rails, is_lifeless, 1e6 * usual_step, 1e6 * np.concatenate(flickers))


def channel_faults(
    signal: Signal,
    plan: WindowPlan,
    span_s: tuple[float, float],
    survey: Survey,
    flat_s: float,
    limits: ArtifactSettings | None,
) -> tuple[np.ndarray, np.ndarray]:
    """Flag, as channels × windows, where there is a dropout and where there is too much clipping."""
    drops, clips = np.zeros((2, len(plan.channels), len(plan.starts_s)), bool)
    recorded_hz = signal.sfreq_hz
    length = round(plan.length / plan.sfreq_hz * recorded_hz)
    for rows, from_s, to_s in window_reads(signal, plan, span_s, flat_s):
        firsts = np.rint((plan.starts_s[rows] - from_s) * recorded_hz).astype(int)
        for row, trace in enumerate(read_channels(signal, plan.channels, from_s, to_s)):
            is_flat = flat_samples(trace, round(flat_s * recorded_hz))
            drops[row, rows] = shares_of_windows(is_flat, firsts, length) > 0
            if limits:
                is_clipped = artifacts.clipped_samples(trace, tuple(survey.rails[row]))
                clips[row, rows] = shares_of_windows(is_clipped, firsts, length) > limits.clipped_share
    return drops, clips


def _flat_s_if_rounded(
    survey: Survey, window_s: float, limits: ArtifactSettings | None, adapter: Adapter
) -> float | None:
    """Return the shortest dropout of a recording whose steps make a quiet signal flat, or else None."""
    finest_uv, coarsest_uv = _COARSE_STEPS_UV
    if limits and limits.flat > ArtifactSettings().flat and finest_uv < survey.step_uv <= coarsest_uv:
        return limits.flat
    steps_uv = survey.flicker_uv[(survey.flicker_uv > finest_uv) & (survey.flicker_uv <= coarsest_uv)]
    if len(steps_uv) <= _FLICKERING_SHARE * len(survey.flicker_uv) or "artifacts.flat" in adapter.chosen:
        return None
    problem = (
        f"steps of {np.median(steps_uv):.2g} µV make a suppression flat, so a brief dropout counts as one"
    )
    if limits:
        adapter.adapt("artifacts.flat", problem, Replacement(window_s, "s"))
    else:
        adapter.notes.notice(problem)
    return window_s


def _tell_of_channels(
    names: np.ndarray,
    faults: np.ndarray,
    shares: np.ndarray,
    is_dead: np.ndarray,
    usable: float,
    notes: Notes,
) -> None:
    """`shares` are those of the windows in which any channel is sound, and `usable` is their share of all."""
    for row in np.flatnonzero(is_dead | (shares * usable >= _NOTICED_SHARE)):
        where = f"it is {faults[row]} in {shares[row]:.0%} of the windows in which another is sound"
        notes.notice(
            f"channel '{names[row]}' is left out, as {where} (states.dead_share)"
            if is_dead[row]
            else f"channel '{names[row]}' costs windows, as {where}; the sheet's bads can leave it out"
        )


def _without_windows(
    names: np.ndarray, drops: np.ndarray, clips: np.ndarray, is_in_bad_span: np.ndarray
) -> str:
    """Say how many windows each rule took, and in which channels."""
    causes = [f"{is_in_bad_span.sum()} have a bad span"] if is_in_bad_span.any() else []
    for words, flags, key in (
        ("have a dropout", drops, "flat"),
        ("are clipped", clips & ~drops, "clipped_share"),
    ):
        if flags.any():
            channels = listing(names[flags.any(axis=1)].tolist(), _MOST_NAMED)
            causes.append(f"{flags.any(axis=0).sum()} {words} in {channels} (states.artifacts.{key})")
    return f"none of its {len(is_in_bad_span)} windows is left: {'; '.join(causes)}"
