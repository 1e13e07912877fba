"""One run's segments of the global signal, and their delay profiles."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.errors import ExcludedError
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.dsp.filters import fft_bandpass
from hypnoflow.waves import delay
from hypnoflow.waves.direction import time_position_graph
from hypnoflow.waves.measures.record import DELAY_EDGES_S, PEAK_EDGES_Z
from hypnoflow.waves.measures.signals import Signals, bold_signals, standardise_power
from hypnoflow.waves.plan.layout import DENSE_KINDS, Layout
from hypnoflow.waves.plan.settings import BOLD_BAND, ProfileSettings
from hypnoflow.waves.plan.sources import Source


def load_signals(
    source: Source,
    layout: Path,
    settings: ProfileSettings,
    adapter: Adapter,
    power: Path | None = None,
    *,
    only: str | None = None,
) -> Signals:
    """Return a run's signals, from its BOLD or from its band power, which may be saved in `power`.

    `only` names the one band to take from there.
    """
    if not source.is_power:
        return bold_signals(source, layout, settings, adapter)
    if power:
        saved = Notes.load(power)
        adapter.notes.notices += saved.notices
        adapter.notes.unavailable |= saved.unavailable
        if saved.exclusion:
            raise ExcludedError(saved.exclusion)
        powers = Signals.load(power)
        bands = {band: courses for band, courses in powers.bands.items() if only in (None, band)}
        return standardise_power(replace(powers, bands=bands), layout, settings)
    from hypnoflow.io.ingested import load_signal  # MNE would cost BOLD a second
    from hypnoflow.waves.measures.power import power_signals

    signal = load_signal(source.path)
    adapter.notes.notices += signal.notices
    return power_signals(signal, source, layout, settings, adapter)


def measure_profiles(
    signals: Signals, band: str, layout: Layout, settings: ProfileSettings, rng: np.random.Generator
) -> tuple[pd.DataFrame, np.ndarray]:
    """Return the table of one band's segments, and the delay profiles of the global ones in seconds."""
    table = _segment_table(signals.bands[band], signals, layout, settings, rng)
    segments = table.loc[table["is_global"], ["first", "peak", "last"]].to_numpy()
    kept, profiles = delay.delay_profiles(
        signals.bands[band], segments, settings.min_peak_share, layout.points_apart_mm
    )
    table = table.assign(band=band, has_profile=table.index.isin(table.index[table["is_global"]][kept]))
    return table.rename(columns={"first": "first_sample"}), profiles * signals.step_s


def against_chance(
    signals: Signals,
    band: str,
    table: pd.DataFrame,
    layout: Layout,
    settings: ProfileSettings,
    rng: np.random.Generator,
) -> dict[str, np.ndarray]:
    """Count the global peaks by height and the delays by length, in the run and after random shifts.

    `table` has the band's segments. With their generator, these are the shifts behind their limit.
    """
    rows = _rows_to_shift(signals.bands[band], signals, layout, settings)
    peaks = delay.surrogate_peaks(rows, settings.n_shifts, rng)
    shifted = np.array([np.roll(row, rng.integers(len(row))) for row in rows])
    return {
        "limit": np.array(np.percentile(peaks, settings.global_percentile) if len(peaks) else np.nan),
        "peaks": np.histogram(table["global_peak"], PEAK_EDGES_Z)[0],
        "shifted_peaks": np.histogram(peaks, PEAK_EDGES_Z)[0],
        "delays": _delay_counts(rows, table[["first_sample", "peak", "last"]].to_numpy(), signals.step_s),
        "shifted_delays": _delay_counts(shifted, delay.find_segments(shifted.mean(axis=0)), signals.step_s),
    }


def searched_s(signals: Signals, settings: ProfileSettings) -> float:
    """Return the time in which a wave could be counted, which rates are divided by.

    One censored volume takes its whole segment away. If that time stayed in, a run with more motion would
    seem to have fewer waves a minute.
    """
    is_searched = signals.is_clear.copy()
    if signals.censoring:
        for first, _, last in all_segments(signals, BOLD_BAND, settings):
            is_searched[first:last] &= signals.is_clear[first : last + 1].all()
    return float(is_searched.sum() * signals.step_s)


def all_segments(signals: Signals, band: str, settings: ProfileSettings) -> np.ndarray:
    """Return the first, peak and last sample of each of a band's segments, whether it is clear or not."""
    return delay.find_segments(_global_mean(signals.bands[band], signals, settings))


def _global_mean(series: np.ndarray, signals: Signals, settings: ProfileSettings) -> np.ndarray:
    global_mean = series.sum(axis=0, dtype=float) / signals.valid.sum()
    if settings.bandpass is None:
        fft_bandpass(global_mean, signals.step_s, settings.segment_band)
    return global_mean


def _rows_to_shift(
    series: np.ndarray, signals: Signals, layout: Layout, settings: ProfileSettings
) -> np.ndarray:
    """Return the series that chance shifts against each other: bins of a dense map, or the positions."""
    if layout.positions.kind in DENSE_KINDS:
        order = (
            layout.reference
            if layout.reference is not None or layout.points_mm is None
            else layout.points_mm[:, 1]
        )
        along = np.where(signals.valid, np.arange(len(series)) if order is None else order, np.nan)
        shifted = time_position_graph(series, along, settings.bins)
    else:
        shifted = series[signals.valid]
    if settings.bandpass is None:
        fft_bandpass(shifted, signals.step_s, settings.segment_band)
    return shifted


def _delay_counts(rows: np.ndarray, segments: np.ndarray, step_s: float) -> np.ndarray:
    """Count how long after the global peak each row peaks, over all segments."""
    delays = [
        delay.fine_peak_samples(rows[:, first : last + 1]) + first - peak for first, peak, last in segments
    ]
    return np.histogram(step_s * np.ravel(delays), DELAY_EDGES_S)[0]


def _segment_table(
    series: np.ndarray, signals: Signals, layout: Layout, settings: ProfileSettings, rng: np.random.Generator
) -> pd.DataFrame:
    """Return the segments that touch no bad span, and whether each is global."""
    shifted = _rows_to_shift(series, signals, layout, settings)
    global_mean = _global_mean(series, signals, settings)
    segments = delay.find_segments(global_mean)
    first, peak, last = segments[[signals.is_clear[one : other + 1].all() for one, _, other in segments]].T
    threshold = delay.surrogate_peak_threshold(shifted, settings.global_percentile, settings.n_shifts, rng)
    times = {
        f"{name}_s": signals.times_s[samples]
        for name, samples in (("start", first), ("peak", peak), ("stop", last))
    }
    heights = {"global_peak": global_mean[peak], "is_global": global_mean[peak] > threshold}
    return pd.DataFrame({"first": first, "peak": peak, "last": last} | times | heights)
