"""Search a continuous recording for artefacts, a few minutes at a time."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from hypnoflow.core.threads import Scatter
from hypnoflow.dsp.artefacts import FRAME_S, Frames, describe_frames, judge_frames
from hypnoflow.dsp.channels import interpolate_missing
from hypnoflow.dsp.dropouts import flat_samples
from hypnoflow.io.artefact_settings import ArtefactSettings
from hypnoflow.io.channel_reads import blocks_of_channels
from hypnoflow.io.events import Event
from hypnoflow.io.signal import Signal

_LOWEST_THINNED_HZ = 220
_PIECE_FRAMES, _MARGIN_FRAMES = 240, 8
# A stimulator's artefact would otherwise ring through the filters, mark every trial and take up components.
_BRIDGED_S = (-0.002, 0.015)


@dataclass(frozen=True)
class Search:
    """What was found in each half second of some channels. The arrays are channels × frames."""

    channels: list[str]
    edges_s: np.ndarray
    """Where in the file each frame starts, and then where the last one stops."""
    frames: Frames
    is_still: np.ndarray
    """Whether the channel stands still or is missing throughout. No rule judges such a frame."""
    artefacts: np.ndarray


def bridge_stimuli(volts: np.ndarray, onsets_s: np.ndarray, sfreq_hz: float) -> None:
    """Join each channel across its missing samples and across each onset, in place."""
    for first, last in np.rint(np.add.outer(onsets_s, _BRIDGED_S) * sfreq_hz).astype(int):
        volts[:, max(first, 0) : max(last, 0)] = np.nan
    for trace in volts:
        interpolate_missing(trace)


def search_artefacts(
    signal: Signal,
    channels: list[str],
    samples: slice,
    events: list[Event],
    settings: ArtefactSettings,
    most_s: float | None = None,
    scatter: Scatter = map,
) -> Search:
    """Judge the channels within `samples`. With `most_s`, only that much is read, in evenly spread pieces."""
    every = max(1, int(signal.sfreq_hz // _LOWEST_THINNED_HZ))
    length = every * max(2, round(FRAME_S * signal.sfreq_hz / every))
    firsts = np.arange(samples.start, samples.stop, length)
    pieces = np.array_split(firsts, math.ceil(len(firsts) / _PIECE_FRAMES))
    if most_s and (n_pieces := math.ceil(most_s / FRAME_S / _PIECE_FRAMES)) < len(pieces):
        pieces = [pieces[index] for index in np.linspace(0, len(pieces) - 1, n_pieces).round().astype(int)]
    onsets_s = np.array([event.onset_s for event in events if not event.is_bad])
    reader, n_frames = _PieceReader(signal, samples, onsets_s, length, every), sum(map(len, pieces))
    found, done = np.empty((len(Frames._fields) + 1, len(channels), n_frames), np.float32), 0
    for piece in pieces:
        found[..., done : (done := done + len(piece))] = reader.measure(channels, piece, scatter)
    frames, is_still = Frames(*found[:-1]), found[-1] > 0

    # Inside the skull there are no blinks, and the brain's own waves can have any size.
    limits = settings.model_dump(exclude={"margin", "channel_share"})
    within_skull, scalp = limits | {"amplitude_uv": None, "blink_ratio": None}, signal.of_types(("eeg",))
    artefacts = np.zeros(is_still.shape, dtype=np.int8)
    for row, (name, is_live) in enumerate(zip(channels, ~is_still, strict=True)):
        live = Frames(*(values[row, is_live] for values in frames))
        artefacts[row, is_live] = judge_frames(live, **(limits if name in scalp else within_skull))
    edges_s = np.r_[np.concatenate(pieces), samples.stop] / signal.sfreq_hz
    return Search(channels, edges_s, frames, is_still, artefacts)


@dataclass(frozen=True)
class _PieceReader:
    signal: Signal
    samples: slice
    onsets_s: np.ndarray
    length: int
    """The recorded samples in a frame, of which `every` are averaged into one."""
    every: int

    def measure(self, channels: list[str], firsts: np.ndarray, scatter: Scatter) -> np.ndarray:
        """Return the fields of `Frames`, and then stillness, for the frames that start at `firsts`."""
        margin = _MARGIN_FRAMES * self.length
        first = max(int(firsts[0]) - margin, self.samples.start)
        last = min(int(firsts[-1]) + self.length + margin, self.samples.stop)
        blocks = blocks_of_channels(self.signal, channels, slice(first, last))
        described = np.concatenate(list(scatter(partial(self._describe, first, last), blocks)), axis=1)
        return described[..., (firsts - first) // self.length]

    def _describe(self, first: int, last: int, volts: np.ndarray) -> np.ndarray:
        sfreq_hz, traces_uv = self.signal.sfreq_hz, 1e6 * volts
        is_flat = np.array([flat_samples(trace, self.length) for trace in traces_uv])
        is_still = np.logical_and.reduceat(is_flat, np.arange(0, last - first, self.length), axis=1)
        onsets_s = self.onsets_s[(self.onsets_s >= first / sfreq_hz) & (self.onsets_s < last / sfreq_hz)]
        bridge_stimuli(traces_uv, onsets_s - first / sfreq_hz, sfreq_hz)
        traces_uv = np.pad(traces_uv, [(0, 0), (0, (first - last) % self.every)], "edge")
        thinned_uv = traces_uv.reshape(len(traces_uv), -1, self.every).mean(axis=-1)
        frames = describe_frames(thinned_uv, sfreq_hz / self.every, self.length // self.every)
        return np.array([*frames, is_still], dtype=np.float32)
