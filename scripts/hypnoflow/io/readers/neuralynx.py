"""Neuralynx folders. neo reads the signal; its pauses are marked, and its events placed, here."""

from pathlib import Path

import mne
import numpy as np
from neo.rawio import NeuralynxRawIO

from hypnoflow.io.clock import Clock
from hypnoflow.io.events import Event
from hypnoflow.io.readers.on_demand import OnDemandRaw, chosen_stream
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings
from hypnoflow.io.signal import Signal
from hypnoflow.io.text import parse_number

_HEADER_BYTES = 16_384
_JITTER_MS = 1.0
_EVENT = np.dtype(
    {
        "names": ["time_us", "ttl", "text"],
        "formats": ["<u8", "<u2", "S128"],
        "offsets": [6, 16, 56],
        "itemsize": 184,
    }
)


def read(path: Path, settings: ReadSettings) -> Signal:
    """An event is labelled by its TTL code, or else by its text."""
    folder = path if path.is_dir() else path.parent
    reader = NeuralynxRawIO(
        folder,
        include_filenames=[one.name for one in sorted(folder.glob("*.[Nn][Cc][Ss]"))],
        keep_original_times=True,
        gap_tolerance_ms=_JITTER_MS,
    )
    reader.parse_header()
    streams, channels = reader.header["signal_streams"], reader.header["signal_channels"]
    # neo lists the streams' names by falling rate, but numbers their channels in the order of the files.
    by_rate = sorted(range(len(streams)), key=lambda index: -reader.get_signal_sampling_rate(index))
    stream = by_rate[chosen_stream(path, [str(name) for name in streams["name"]], settings)]
    channels, segments = (
        channels[channels["stream_id"] == streams["id"][stream]],
        range(reader.segment_count(0)),
    )
    edges = np.cumsum([0, *(reader.get_signal_size(0, one, stream) for one in segments)])
    starts_s = np.array([reader.get_signal_t_start(0, one, stream) for one in segments])
    clock = Clock(edges[:-1], starts_s, int(edges[-1]), reader.get_signal_sampling_rate(stream))

    def volts(rows: np.ndarray, start: int, stop: int) -> np.ndarray:
        parts = [
            reader.get_analogsignal_chunk(
                0, one, max(start - edges[one], 0), min(stop, edges[one + 1]) - edges[one], stream
            )
            for one in segments
            if edges[one] < stop and start < edges[one + 1]
        ]
        return np.asarray((np.vstack(parts) * channels["gain"]).T[rows] * VOLTS_PER_UNIT["uV"])

    events = clock.joins
    for file in sorted(folder.glob("*.[Nn][Ee][Vv]")):
        records = np.fromfile(file, _EVENT, offset=_HEADER_BYTES)
        for onset_s, (_, ttl, text) in zip(
            clock.place(records["time_us"] / 1e6).tolist(), records.tolist(), strict=True
        ):
            if ttl or not text.startswith(b"TTL"):
                events.append(Event(onset_s, 0.0, str(ttl or text.split(b"\0")[0].decode("latin-1"))))
    info = mne.create_info([str(name) for name in channels["name"]], clock.sfreq_hz, "eeg")
    # The channels of a stream share their filters.
    header = next(one for one in reader.file_headers.values() if info.ch_names[0] in one["channel_names"])
    band_hz = (_cutoff_hz(header, "Low") or 0.0, _cutoff_hz(header, "High") or np.inf)
    raw = OnDemandRaw(info, clock.n_samples, volts)
    return Signal("continuous", raw, events, stored_unit="uV", stated_band_hz=band_hz)


def _cutoff_hz(header: dict[str, object], side: str) -> float | None:
    is_on = str(header.get(f"DSP{side}CutFilterEnabled")) == "True"
    return parse_number(str(header.get(f"Dsp{side}CutFrequency"))) if is_on else None
