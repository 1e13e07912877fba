"""One recording's rate of breathing, from its ECG."""

from contextlib import suppress

import numpy as np
import pandas as pd

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.channels import interpolate_missing
from hypnoflow.dsp.dropouts import flat_samples, shares_of_windows
from hypnoflow.io.events import Event, clear_of_bad_spans
from hypnoflow.io.signal import Signal
from hypnoflow.states.measures.chunks import read_span, window_chunks
from hypnoflow.states.plan.settings import SpectrogramSettings
from hypnoflow.states.plan.windows import ecg_of
from hypnoflow.states.respiration import breathing_hz


def measure_breathing(
    signal: Signal, events: list[Event], span_s: tuple[float, float], settings: SpectrogramSettings
) -> pd.DataFrame:
    """Return the rate of breathing in each window, or NaN where the ECG is flat, bad or without a rhythm."""
    options, ecg = settings.respiration, ecg_of(signal, settings)
    if options is None or ecg is None:
        raise UnavailableError(
            "the recording has no ECG (states.ecg)" if options else "states.respiration is null"
        )
    starts_s = np.arange(span_s[0], span_s[1] - options.window + 1e-9, options.step)
    rates_hz, is_judged = np.full(len(starts_s), np.nan), np.zeros(len(starts_s), bool)
    for rows in window_chunks(signal, len(starts_s), options.step):
        own_s = starts_s[rows]
        trace = read_span(signal, ecg, own_s[0], own_s[-1] + options.window)
        firsts = np.rint((own_s - own_s[0]) * signal.sfreq_hz).astype(int)
        gaps = shares_of_windows(
            flat_samples(trace, round(2 * signal.sfreq_hz)),
            firsts,
            round(options.window * signal.sfreq_hz),
        )
        interpolate_missing(trace)
        with suppress(UnavailableError):
            found_hz = breathing_hz(trace, signal.sfreq_hz, options.window, options.step, options.band)[
                : len(own_s)
            ]
            rates_hz[rows][: len(found_hz)] = found_hz
            is_judged[rows][: len(found_hz)] = gaps[: len(found_hz)] == 0
    is_judged &= clear_of_bad_spans(events, starts_s, starts_s + options.window)
    rates_hz[~is_judged] = np.nan
    if not is_judged.any():
        raise UnavailableError("no window of its ECG has clear R waves")
    if (share := np.isfinite(rates_hz[is_judged]).mean()) < options.clear_share:
        raise UnavailableError(f"its R waves sway with a clear rhythm in only {share:.0%} of the windows")
    return pd.DataFrame({"time_s": starts_s + options.window / 2, "breaths_per_min": 60 * rates_hz})
