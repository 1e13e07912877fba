"""From the artefacts in each channel to a recording's bad spans, and to the channels that have too many."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hypnoflow.core.notes import Notes
from hypnoflow.dsp.artefacts import FRAME_S, LOWEST_TOP_HZ, Artefact
from hypnoflow.dsp.censoring import stretches
from hypnoflow.dsp.filters import USABLE_SHARE_OF_RATE
from hypnoflow.io.artefacts import Search
from hypnoflow.io.events import Event
from hypnoflow.io.labels import read_label
from hypnoflow.io.signal import Signal

_STRETCH_S = 10
_NAMING_SHARE = 0.25
_MANY_BLINKS_SHARE = 0.1
_NEAR_THE_EYES = ("fp", "af", "f")


class Span(NamedTuple):
    """Artefacts in a row, with their margins."""

    onset_s: float
    duration_s: float
    rule: str
    longest_in: str
    """The channel in which they are longest."""
    n_affected: int

    @property
    def is_blink(self) -> bool:
        return Artefact[self.rule.upper()] == Artefact.BLINK

    @property
    def event(self) -> Event:
        return Event(self.onset_s, self.duration_s, f"bad_{self.rule}")


@dataclass(frozen=True)
class Marking:
    """A recording's bad spans, and what they were found in."""

    signal: Signal
    search: Search
    channels: list[str]
    """The good channels, whose artefacts count."""
    spans: list[Span]


def mark_spans(signal: Signal, search: Search, channels: list[str], margin_s: float, notes: Notes) -> Marking:
    """Mark the artefacts of these channels, and tell the user what could not be sought or could be spared."""
    spans = spans_of(search, channels, margin_s)
    if (top_hz := min(signal.passband_hz[1], USABLE_SHARE_OF_RATE * signal.sfreq_hz)) < LOWEST_TOP_HZ:
        notes.notice(
            f"clean.artefacts: the signal ends at {top_hz:.3g} Hz, and needs {LOWEST_TOP_HZ} Hz to show "
            "muscle, cautery and blinks, so they may be missed"
        )
    blinks_s = sum(span.duration_s for span in spans if span.is_blink)
    if len(channels) > 1 and blinks_s > _MANY_BLINKS_SHARE * np.ptp(search.edges_s):
        notes.notice(f"blinks take {blinks_s:,.0f} s; clean.ica can remove them, and keep that time")
    return Marking(signal, search, channels, spans)


def costly_channels(search: Search, most_share: float, *, blinks_are_removed: bool) -> dict[str, str]:
    """Return the fault of each channel that would spoil too much time in which most channels are clean.

    Channels that are flat throughout count as none of them. Of the others, at least half are kept.
    """
    is_dead = np.asarray(search.is_still.all(axis=1))
    if is_dead.all():
        return {}
    # An electrode on the forehead is not at fault for seeing blinks.
    is_excused = np.array([[blinks_are_removed or _sees_blinks(name)] for name in search.channels])
    is_marked = (search.artefacts > 0) & ~(is_excused & (search.artefacts == Artefact.BLINK))
    firsts = np.arange(0, is_marked.shape[1], round(_STRETCH_S / FRAME_S))
    is_spoilt = np.logical_or.reduceat(is_marked | search.is_still, firsts, axis=1) & ~is_dead[:, None]
    n_spared = np.sum(~is_dead) // 2
    shares = np.mean(is_spoilt & (is_spoilt.sum(axis=0) <= n_spared), axis=1)
    worst = [row for row in np.argsort(-shares, kind="stable")[:n_spared] if shares[row] > most_share]
    faults = dict.fromkeys(np.flatnonzero(is_dead), "flat") | dict.fromkeys(
        worst, "full of artefacts or dropouts"
    )
    return {search.channels[row]: faults[row] for row in sorted(faults)}


def _sees_blinks(channel: str) -> bool:
    return read_label(channel).electrode.casefold().rstrip("0123456789zh") in _NEAR_THE_EYES


def spans_of(search: Search, channels: list[str], margin_s: float) -> list[Span]:
    """Return the spans in which any of these channels has an artefact. They do not overlap."""
    artefacts = search.artefacts[[search.channels.index(name) for name in channels]]
    worst, reach = artefacts.max(axis=0, initial=0), round(margin_s / FRAME_S)
    is_marked = np.convolve(worst > 0, np.ones(2 * reach + 1))[reach : reach + len(worst)] > 0
    spans = []
    for first, stop in stretches(is_marked).tolist():
        # Cautery that fades looks like muscle, so the gravest rule with a fair share names the span.
        counts = np.bincount(worst[first:stop])[1:]
        rule = Artefact(1 + np.flatnonzero(counts >= _NAMING_SHARE * counts.max())[-1])
        n_frames = np.count_nonzero(artefacts[:, first:stop], axis=1)
        onset_s, stop_s = search.edges_s[[first, stop]].tolist()
        channel, n_channels = channels[n_frames.argmax()], int(np.count_nonzero(n_frames))
        spans.append(Span(onset_s, stop_s - onset_s, rule.name.lower(), channel, n_channels))
    return spans
