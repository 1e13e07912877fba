"""Write a recording as the Open Ephys GUI 0.6 does in its binary format, for simulators."""

import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np

_STREAM = "Acquisition_Board-100.Rhythm Data"
_MICROVOLTS_PER_BIT = 0.195
_ADC_VOLTS_PER_BIT = 0.00015258789


def write_open_ephys(
    folder: Path,
    *,
    sfreq_hz: float,
    headstage_uv: Iterable[tuple[str, np.ndarray]],
    adc_volts: Iterable[tuple[str, np.ndarray]],
    pulses: np.ndarray,
    first_sample: int,
) -> None:
    """Write one recording in Open Ephys's binary format.

    Parameters
    ----------
    folder : Path
        The session's folder, in which `Record Node 101` is created.
    sfreq_hz : float
        The sampling rate in Hz.
    headstage_uv, adc_volts : iterable of (str, ndarray)
        The name and trace of each headstage channel in µV, and of each ADC channel in volts.
    pulses : ndarray of int, shape (n_pulses, 2)
        The sample indices (first, last + 1) of each pulse on TTL line 1.
    first_sample : int
        How many samples were acquired before the recording began.
    """
    recording = folder / "Record Node 101" / "experiment1" / "recording1"
    channels, bits = [], []
    for traces, per_bit, unit in (
        (headstage_uv, _MICROVOLTS_PER_BIT, "uV"),
        (adc_volts, _ADC_VOLTS_PER_BIT, "V"),
    ):
        for name, trace in traces:
            channels.append({"channel_name": name, "bit_volts": per_bit, "units": unit})
            bits.append(np.clip(np.rint(trace / per_bit), -32768, 32767).astype("<i2"))
    continuous, ttl = recording / "continuous" / _STREAM, recording / "events" / _STREAM / "TTL"
    _write_clock(continuous, first_sample + np.arange(len(bits[0])), sfreq_hz)
    np.column_stack(bits).tofile(continuous / "continuous.dat")
    _write_clock(ttl, first_sample + pulses.ravel(), sfreq_hz)
    np.save(ttl / "states.npy", np.tile(np.array([1, -1], dtype=np.int16), len(pulses)))
    np.save(ttl / "full_words.npy", np.tile(np.array([1, 0], dtype=np.uint64), len(pulses)))

    stream = {"sample_rate": sfreq_hz, "stream_name": "Rhythm Data"}
    structure = {
        "GUI version": "0.6.7",
        "continuous": [
            stream | {"folder_name": f"{_STREAM}/", "num_channels": len(channels), "channels": channels}
        ],
        "events": [stream | {"folder_name": f"{_STREAM}/TTL/", "channel_name": "TTL Input", "type": "int16"}],
        "spikes": [],
    }
    (recording / "structure.oebin").write_text(json.dumps(structure, indent=1), encoding="utf-8")


def _write_clock(folder: Path, sample_numbers: np.ndarray, sfreq_hz: float) -> None:
    folder.mkdir(parents=True)
    np.save(folder / "sample_numbers.npy", sample_numbers.astype(np.int64))
    np.save(folder / "timestamps.npy", sample_numbers / sfreq_hz)
