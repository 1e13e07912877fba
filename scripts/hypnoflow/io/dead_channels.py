"""Foresee from a few seconds of a recording which of its channels are dead."""

from collections.abc import Iterator

import numpy as np

from hypnoflow.io.signal import Signal

_PROBES, _PROBE_S = 5, 1
_VALUES_AT_ONCE = 10_000_000


def probe_dead_channels(
    signal: Signal, channels: list[str], start_s: float | None = None, stop_s: float | None = None
) -> dict[str, str]:
    """Return `flat` or `missing` for each channel that never moves in a few stretches all over the span.

    If that holds for every channel, the whole span is read, as the recording's fate then depends on it.
    """
    if not channels:
        return {}
    moves, has_values = np.zeros((2, len(channels)), dtype=bool)
    for is_thorough in (False, True):
        for volts in _stretches(signal, channels, start_s, stop_s, is_thorough):
            has_values |= np.isfinite(volts).any(axis=1)
            moves |= np.fmax.reduce(volts, axis=1) > np.fmin.reduce(volts, axis=1)
            if moves.all():
                return {}
        if moves.any():
            break
    return {channels[row]: "flat" if has_values[row] else "missing" for row in np.flatnonzero(~moves)}


def _stretches(
    signal: Signal, channels: list[str], start_s: float | None, stop_s: float | None, is_thorough: bool
) -> Iterator[np.ndarray]:
    if signal.kind == "average":
        yield signal.data.get_data(channels)
    elif signal.kind == "epochs":
        n_epochs = len(signal.data.events)
        for epoch in np.linspace(0, n_epochs - 1, n_epochs if is_thorough else _PROBES).round().astype(int):
            yield from signal.data.get_data(channels, item=int(epoch), verbose="ERROR")
    else:
        samples = signal.samples_within(start_s, stop_s)
        length = (
            _VALUES_AT_ONCE // len(channels) if is_thorough else max(2, round(_PROBE_S * signal.sfreq_hz))
        )
        step = (
            length if is_thorough else max(length, (samples.stop - samples.start - length) // (_PROBES - 1))
        )
        for first in range(samples.start, samples.stop, step):
            yield signal.data.get_data(channels, first, min(first + length, samples.stop))
