"""One recording's spectrogram, and an example of an abrupt change."""

import logging
from functools import partial
from pathlib import Path

import numpy as np

from hypnoflow.core.threads import Scatter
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
    file: Path,
    signal: Signal,
    plan: WindowPlan,
    transform: SlidingSpectrum,
    span_s: tuple[float, float],
    scatter: Scatter = map,
) -> None:
    """Write the spectrogram in `record.POWER_UNIT`."""
    recorded_hz = signal.sfreq_hz

    def channel_db(positions: np.ndarray, trace: np.ndarray) -> np.ndarray:
        interpolate_missing(trace)
        if plan.sfreq_hz < recorded_hz:
            trace = filters.anti_alias(trace, recorded_hz, plan.sfreq_hz)
        power = transform(1e6 * filters.sample_at(trace, np.minimum(positions, len(trace) - 1)))
        return 10 * np.log10(np.maximum(power, 1e-30))

    with file.open("wb") as output:
        for rows, from_s, to_s in window_reads(signal, plan, span_s, _MARGIN_S):
            starts_s = plan.starts_s[rows]
            log.info("windows from %.0f s of %.0f", starts_s[0], span_s[1])
            steps = np.arange((len(starts_s) - 1) * plan.step + plan.length)
            positions = (starts_s[0] - from_s + steps / plan.sfreq_hz) * recorded_hz
            traces = read_channels(signal, plan.channels, from_s, to_s)
            power_db = np.empty((len(starts_s), len(plan.channels), len(plan.bins)), np.float32)
            for row, own_db in enumerate(scatter(partial(channel_db, positions), traces)):
                power_db[:, row] = own_db
            power_db.tofile(output)


def save_transition(folder: Path, signal: Signal, plan: WindowPlan, is_clean: np.ndarray) -> None:
    """Save the signal where two abutting windows differ most, for a figure."""
    apart, sizes = -(-plan.length // plan.step), np.zeros(len(is_clean))
    spectra = record.Spectra.open(folder)
    for rows in spectra.chunks(slice(apart, None)):
        earlier = slice(rows.start - apart, rows.stop - apart)
        change_db = spectra.power_at(rows) - spectra.power_at(earlier)
        sizes[rows] = np.einsum("wcf,wcf->w", change_db, change_db) * (is_clean[rows] & is_clean[earlier])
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
