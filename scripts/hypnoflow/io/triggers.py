"""Events from the trigger channels of a continuous recording."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hypnoflow.core.errors import listing
from hypnoflow.io.channel_reads import each_channel
from hypnoflow.io.events import JOIN, Event, marker_events
from hypnoflow.io.signal import Signal

# BioSemi keeps its own status in the bits above the trigger code, and sets the first of them after a pause.
_BIOSEMI_TRIGGER_BITS, _BIOSEMI_NEW_EPOCH = 0xFFFF, 1 << 16
_LOW_BYTE = 0xFF
# MNE keeps 17 bits of an EDF trigger channel, so small negative values come out just below this.
_WRAPS_AT = 1 << 17
_MOST_CHANGES_HZ, _FEW_CODES, _MOST_DIRECT_SHARE = 20, 4, 0.1


def trigger_events(signal: Signal, *, is_biosemi: bool) -> list[Event]:
    """Return the events of all trigger channels. If several have any, each label is `channel/code`."""
    by_channel, joins = {}, []
    names = signal.of_types(("stim",))
    for name, trace in zip(names, each_channel(signal, names), strict=True):
        codes = np.rint(np.nan_to_num(trace)).astype(np.int64)
        if is_analogue(codes & _BIOSEMI_TRIGGER_BITS if is_biosemi else codes, signal.sfreq_hz):
            signal.notices.append(analogue_notice(name))
            continue
        if is_biosemi:
            restarts = np.flatnonzero(np.diff(codes & _BIOSEMI_NEW_EPOCH) > 0) + 1
            joins += [Event(float(sample / signal.sfreq_hz), 0.0, JOIN) for sample in restarts]
            codes &= _BIOSEMI_TRIGGER_BITS
        if events := _pulses(codes, name, signal):
            by_channel[name] = events
    if len(by_channel) < 2:
        return [*joins, *(event for events in by_channel.values() for event in events)]
    signal.notices.append(f"events are labelled by their trigger channel: {listing(by_channel)}")
    return joins + [
        event._replace(label=f"{name}/{event.label}")
        for name, events in by_channel.items()
        for event in events
    ]


def is_analogue(trace: np.ndarray, sfreq_hz: float) -> bool:
    """Tell whether a trace is a measured signal, and so holds no codes.

    Codes may change as fast, as those of a flicker do. But then they are few, or return to rest in between,
    and they do not swing to both sides of 0.
    """
    trace = np.nan_to_num(trace)
    changes = np.flatnonzero(trace[1:] != trace[:-1])
    if len(changes) <= max(_MOST_CHANGES_HZ * len(trace) / sfreq_hz, _MOST_CHANGES_HZ):
        return False
    values, counts = np.unique(trace, return_counts=True)
    rest = values[counts.argmax()]
    direct_share = np.mean((trace[changes] != rest) & (trace[changes + 1] != rest))
    swings = values[-1] > 0 and (values[0] < 0 or _WRAPS_AT - 1 in values)
    return bool(swings or (len(values) > _FEW_CODES and direct_share > _MOST_DIRECT_SHARE))


def analogue_notice(name: str) -> str:
    return (
        f"{name} varies like a measured signal and not like codes, so it gives no events; "
        "list them in an events table"
    )


def _pulses(codes: np.ndarray, name: str, signal: Signal) -> list[Event]:
    idle = int(np.median(codes))
    is_idle = np.mean(codes == idle) > 0.5
    # Lines that nothing is plugged into may rest high, and then add to every code.
    if is_idle and idle and not idle & _LOW_BYTE:
        signal.notices.append(f"{name} rests at {idle}, and those bits are left out of its codes")
        codes, idle = codes & ~idle, 0
    runs = [
        (round(one.onset_s), round(one.onset_s + one.duration_s), int(one.label))
        for one in marker_events(codes, 1)
    ]
    if is_idle and not idle:
        breaks = [index + 1 for index, (one, other) in enumerate(pairwise(runs)) if one[1] < other[0]]
        abutting = (runs[first:last] for first, last in pairwise([0, *breaks, len(runs)]))
        untangled = [run for group in abutting for run in _untangled(group)]
        if untangled != runs:
            signal.notices.append(
                f"codes on {name} overlap in time; each is counted once, from where its bits rise"
            )
        runs = untangled
    return [
        Event(first / signal.sfreq_hz, (last - first) / signal.sfreq_hz, str(code))
        for first, last, code in runs
    ]


def _untangled(runs: list[tuple[int, int, int]]) -> Iterator[tuple[int, int, int]]:
    """Yield the pulses behind abutting runs of codes. Pulses of 1 and 2 that overlap read 1, 3 and then 2."""
    codes = [0, *(code for _, _, code in runs)]
    steps = list(pairwise(codes))
    is_bitwise = all(before & after in (before, after) for before, after in steps)
    if not (is_bitwise and any(after < before for before, after in steps)):
        yield from runs
        return
    for index, (before, after) in enumerate(steps):
        if risen := after & ~before:
            ends = (first for first, _, code in runs[index:] if not code & risen)
            yield runs[index][0], next(ends, runs[-1][1]), risen
