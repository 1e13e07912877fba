"""A long recording, read some minutes at a time."""

from collections.abc import Iterator

import numpy as np

from hypnoflow.io.channel_reads import each_channel
from hypnoflow.io.signal import Signal
from hypnoflow.states.plan.windows import WindowPlan

_CHUNK_S, _MOST_SAMPLES = 600, 6_000_000
_MOST_VALUES_HELD = 12_000_000


def window_chunks(signal: Signal, n_windows: int, step_s: float) -> Iterator[slice]:
    """Yield the windows in groups that are few enough to be read at once."""
    at_once = max(1, int(min(_CHUNK_S, _MOST_SAMPLES / signal.sfreq_hz) / step_s))
    return (slice(first, first + at_once) for first in range(0, n_windows, at_once))


def window_reads(
    signal: Signal, plan: WindowPlan, span_s: tuple[float, float], margin_s: float
) -> Iterator[tuple[slice, float, float]]:
    """Yield each of `window_chunks` with the times between which to read it, margins included."""
    window_s = plan.length / plan.sfreq_hz
    for rows in window_chunks(signal, len(plan.starts_s), plan.step / plan.sfreq_hz):
        starts_s = plan.starts_s[rows]
        from_s = round(max(starts_s[0] - margin_s, span_s[0]) * signal.sfreq_hz) / signal.sfreq_hz
        yield rows, from_s, min(starts_s[-1] + window_s + margin_s, span_s[1])


def span_pieces(signal: Signal, span_s: tuple[float, float]) -> Iterator[tuple[float, float]]:
    """Yield the start and stop of the pieces of a span in which all channels fit in memory."""
    piece_s = min(_MOST_SAMPLES, _MOST_VALUES_HELD // len(signal.channels)) / signal.sfreq_hz
    for start_s in np.arange(span_s[0], span_s[1] - 1 / signal.sfreq_hz, piece_s):
        yield start_s, min(start_s + piece_s, span_s[1])


def read_span(signal: Signal, channel: str, start_s: float, stop_s: float) -> np.ndarray:
    """Return one channel between two times, in volts."""
    return next(read_channels(signal, [channel], start_s, stop_s))


def read_channels(signal: Signal, channels: list[str], start_s: float, stop_s: float) -> Iterator[np.ndarray]:
    """Yield each channel as `read_span` does. Files interleave channels, so several are read at once."""
    first, last = round(start_s * signal.sfreq_hz), min(round(stop_s * signal.sfreq_hz), signal.data.n_times)
    return each_channel(signal, channels, slice(max(first, 0), last))


def read_pieces(signal: Signal, channel: str, span_s: tuple[float, float]) -> Iterator[np.ndarray]:
    """Yield the finite samples of a channel within a span, in pieces that fit in memory."""
    for piece_s in span_pieces(signal, span_s):
        trace = read_span(signal, channel, *piece_s)
        yield trace[np.isfinite(trace)]
