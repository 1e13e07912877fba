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
from hypnoflow.states.plan.windows import ecg_of, limit_windows
from hypnoflow.states.respiration import highest_peaks


def measure_breathing(
    signal: Signal, events: list[Event], span_s: tuple[float, float], settings: SpectrogramSettings
) -> pd.DataFrame:
    """Return the rate of breathing in each window, or NaN where the ECG is flat, bad or without a rhythm."""
    return clear_rates(breathing_peaks(signal, events, span_s, settings), settings)


def breathing_peaks(
    signal: Signal, events: list[Event], span_s: tuple[float, float], settings: SpectrogramSettings
) -> pd.DataFrame:
    """Return each window's highest peak and whether it `is_clear`, with NaN where the ECG is flat or bad."""
    options, ecg = settings.respiration, ecg_of(signal, settings)
    if options is None or ecg is None:
        raise UnavailableError(
            "the recording has no ECG (states.ecg)" if options else "states.respiration is null"
        )
    limit_windows("respiration.step", (span_s[1] - span_s[0]) / options.step)
    starts_s = np.arange(span_s[0], span_s[1] - options.window + 1e-9, options.step)
    rates_hz, is_judged = np.full(len(starts_s), np.nan), np.zeros(len(starts_s), bool)
    is_clear = np.zeros_like(is_judged)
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
            peaks = highest_peaks(trace, signal.sfreq_hz, options.window, options.step, options.band)
            found = slice(min(len(peaks[0]), len(own_s)))
            rates_hz[rows][found], is_clear[rows][found] = (values[found] for values in peaks)
            is_judged[rows][found] = (gaps[found] == 0) & np.isfinite(peaks[0][found])
    is_judged &= clear_of_bad_spans(events, starts_s, starts_s + options.window)
    rates_hz[~is_judged] = np.nan
    if not is_judged.any():
        raise UnavailableError(f"no window of channel '{ecg}' has heartbeats throughout; a lead may be off")
    times_s = starts_s + options.window / 2
    return pd.DataFrame({"time_s": times_s, "breaths_per_min": 60 * rates_hz, "is_clear": is_clear})


def clear_rates(peaks: pd.DataFrame, settings: SpectrogramSettings) -> pd.DataFrame:
    """Return the table of `breathing_peaks` with only the clear rates, if it has enough of them."""
    share = peaks.dropna(subset="breaths_per_min")["is_clear"].mean()
    if settings.respiration and share < settings.respiration.clear_share:
        raise UnavailableError(
            f"its R waves sway with a clear rhythm in only {share:.0%} of the windows, "
            "so only the paper's procedure gives a rate"
        )
    rates = peaks["breaths_per_min"].where(peaks["is_clear"])
    return peaks.assign(breaths_per_min=rates).drop(columns="is_clear")
