"""A small copy of a few channels, from which figures show any moment once the signal itself is gone."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hypnoflow.io.signal import Signal
from hypnoflow.states.abrupt_changes import abrupt_changes, band_powers
from hypnoflow.states.measures.chunks import read_channels, window_chunks

_MOST_CHANNELS, _LEAST_RATE_HZ = 5, 200
_LEVELS = np.iinfo(np.uint8).max


@dataclass(frozen=True)
class Traces:
    """The signal in blocks of about a second, each in 256 levels between its own extremes."""

    channels: np.ndarray
    start_s: float
    block_s: float
    levels: np.ndarray
    """Channels × blocks × samples."""
    low_uv: np.ndarray
    high_uv: np.ndarray
    """Channels × blocks. A block with missing samples is NaN."""
    change_kinds: np.ndarray
    change_times_s: np.ndarray
    change_sizes: np.ndarray

    def save(self, file: Path) -> None:
        np.savez(file, allow_pickle=False, **vars(self))

    @classmethod
    def load(cls, file: Path) -> "Traces":
        with np.load(file) as saved:
            return cls(**{name: values if values.ndim else values.item() for name, values in saved.items()})

    @property
    def block_starts_s(self) -> np.ndarray:
        return self.start_s + self.block_s * np.arange(self.levels.shape[1])

    def between(self, from_s: float, to_s: float) -> tuple[np.ndarray, np.ndarray]:
        """Return the times, and the traces in µV as channels × samples, of the blocks that touch a span."""
        starts_s = self.block_starts_s
        own = (starts_s > from_s - self.block_s) & (starts_s < to_s)
        low_uv, high_uv = self.low_uv[:, own, np.newaxis], self.high_uv[:, own, np.newaxis]
        traces_uv = low_uv + (high_uv - low_uv) * self.levels[:, own] / _LEVELS
        within_s = np.linspace(0, self.block_s, self.levels.shape[2], endpoint=False)
        return np.add.outer(starts_s[own], within_s).ravel(), traces_uv.reshape(len(traces_uv), -1)


def shown_channels(n_channels: int) -> np.ndarray:
    """Return the places of the few channels, evenly spread, for which a figure has room."""
    return np.linspace(0, n_channels - 1, min(n_channels, _MOST_CHANNELS)).round().astype(int)


def copy_traces(
    signal: Signal,
    channels: list[str],
    span_s: tuple[float, float],
    times_s: np.ndarray,
    is_clean: np.ndarray,
) -> Traces:
    """Copy the span, and find its abrupt changes. `times_s` and `is_clean` are those of its windows."""
    names, recorded_hz = [channels[place] for place in shown_channels(len(channels))], signal.sfreq_hz
    every = max(1, int(recorded_hz // _LEAST_RATE_HZ))
    n_samples = max(1, round(recorded_hz / every))
    block_s, start_s = n_samples * every / recorded_hz, round(span_s[0] * recorded_hz) / recorded_hz
    n_blocks = (round(span_s[1] * recorded_hz) - round(span_s[0] * recorded_hz)) // (n_samples * every)
    levels = np.zeros((len(names), n_blocks, n_samples), np.uint8)
    low_uv, high_uv = np.zeros((2, len(names), n_blocks), np.float32)
    powers = []
    for blocks in window_chunks(signal, n_blocks, block_s):
        from_s, to_s = (start_s + block_s * end for end in blocks.indices(n_blocks)[:2])
        # A mean of neighbouring samples is filter enough for a picture.
        traces = read_channels(signal, names, from_s, to_s)
        part_uv = 1e6 * np.array([trace.reshape(-1, n_samples, every).mean(axis=-1) for trace in traces])
        part_uv[~np.isfinite(part_uv)] = np.nan
        low_uv[:, blocks], high_uv[:, blocks] = low, high = part_uv.min(axis=-1), part_uv.max(axis=-1)
        above_uv = np.nan_to_num(part_uv - low[..., np.newaxis], copy=False)
        levels[:, blocks] = np.rint(above_uv * (_LEVELS / np.fmax(high - low, 1e-30))[..., np.newaxis])
        powers.append(band_powers(above_uv, recorded_hz / every).swapaxes(0, 1))
    middles_s = start_s + block_s * (np.arange(n_blocks) + 0.5)
    is_usable = (np.interp(middles_s, times_s, is_clean) == 1) & (high_uv > low_uv).all(axis=0)
    changes = abrupt_changes(np.vstack(powers), is_usable) if powers else []
    return Traces(
        np.array(names),
        start_s,
        block_s,
        levels,
        low_uv,
        high_uv,
        np.array([change.kind for change in changes], str),
        np.array([start_s + block_s * change.block for change in changes]),
        np.array([change.size for change in changes]),
    )
