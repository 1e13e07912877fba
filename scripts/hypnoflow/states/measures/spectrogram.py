"""One recording's spectrogram, and an example of an abrupt change."""

import logging
from pathlib import Path

import numpy as np

from hypnoflow.dsp import filters
from hypnoflow.dsp.channels import interpolate_missing
from hypnoflow.io.signal import Signal
from hypnoflow.states.measures import record
from hypnoflow.states.measures.chunks import read_channels, window_reads
from hypnoflow.states.plan.windows import WindowPlan
from hypnoflow.states.sliding_spectrum import SlidingSpectrum

_MARGIN_S = 2
_SHOWN_TRANSITION_S = 15
log = logging.getLogger(__name__)


def write_spectrogram(
    file: Path, signal: Signal, plan: WindowPlan, transform: SlidingSpectrum, span_s: tuple[float, float]
) -> None:
    """Write the spectrogram in `record.POWER_UNIT`."""
    recorded_hz = signal.sfreq_hz
    with file.open("wb") as output:
        for rows, from_s, to_s in window_reads(signal, plan, span_s, _MARGIN_S):
            starts_s = plan.starts_s[rows]
            log.info("windows from %.0f s of %.0f", starts_s[0], span_s[1])
            steps = np.arange((len(starts_s) - 1) * plan.step + plan.length)
            power = []
            for trace in read_channels(signal, plan.channels, from_s, to_s):
                interpolate_missing(trace)
                if plan.sfreq_hz < recorded_hz:
                    trace = filters.anti_alias(trace, recorded_hz, plan.sfreq_hz)
                positions = (starts_s[0] - from_s + steps / plan.sfreq_hz) * recorded_hz
                power.append(transform(1e6 * filters.sample_at(trace, np.minimum(positions, len(trace) - 1))))
            (10 * np.log10(np.maximum(np.stack(power, axis=1), 1e-30))).astype(np.float32).tofile(output)


def save_transition(folder: Path, signal: Signal, plan: WindowPlan, is_clean: np.ndarray) -> None:
    """Save the signal where two abutting windows differ most, for a figure."""
    apart, sizes = -(-plan.length // plan.step), np.zeros(len(is_clean))
    for rows, power_db in record.Spectra.open(folder).power_db():
        if len(power_db) > apart:
            change = np.mean((power_db[apart:] - power_db[:-apart]) ** 2, axis=(1, 2))
            sizes[rows][apart:] = change * (is_clean[rows][apart:] & is_clean[rows][:-apart])
    if sizes.any():
        middle_s = plan.starts_s[sizes.argmax()]
        reach_s = min(_SHOWN_TRANSITION_S, plan.length / plan.sfreq_hz)
        every = max(1, round(signal.sfreq_hz / plan.sfreq_hz))
        traces = list(read_channels(signal, plan.channels, middle_s - reach_s, middle_s + reach_s))
        traces_uv = 1e6 * np.array(traces)[:, ::every]
        times_s = middle_s - reach_s + every * np.arange(traces_uv.shape[1]) / signal.sfreq_hz
        arrays = {
            "times_s": times_s,
            "traces_uv": traces_uv.astype(np.float32),
            "channels": np.array(plan.channels),
        }
        np.savez(folder / record.TRANSITION_FILE, allow_pickle=False, **arrays)
