"""Step: one run to its segments and their delay profiles."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.errors import ExcludedError
from hypnoflow.core.notes import Adapter
from hypnoflow.core.seeds import generator
from hypnoflow.dsp.filters import keep_band
from hypnoflow.io.tables import write_table
from hypnoflow.waves import delay
from hypnoflow.waves.direction import time_position_graph
from hypnoflow.waves.measures import record
from hypnoflow.waves.measures.signals import Signals, Source, bold_signals
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import ProfileSettings

_DENSE = ("dense", "hemispheres", "volume")


def run(
    *,
    source: Source,
    layout: Path,
    settings: ProfileSettings,
    chosen: frozenset[str],
    seed: int,
    recording: str,
    folder: Path,
) -> None:
    folder.mkdir()
    adapter, shared = Adapter("waves", chosen), Layout.load(layout)
    try:
        signals = _signals(source, layout, settings, adapter)
        tables = []
        for band, series in signals.bands.items():
            table = _segments(series, signals, shared, settings, generator(seed, "waves", recording, band))
            segments = table.loc[table["is_global"], ["first", "peak", "last"]].to_numpy()
            kept, profiles = delay.delay_profiles(
                series, segments, settings.min_peak_share, shared.points_apart_mm
            )
            np.save(record.profiles_file(folder, band), (profiles * signals.step_s).astype(np.float16))
            tables.append(
                table.assign(band=band, has_profile=table.index.isin(table.index[table["is_global"]][kept]))
            )
        if not sum(map(len, tables)):
            raise ExcludedError("it is too short for a segment from trough to trough")
        write_table(
            pd.concat(tables).rename(columns={"first": "first_sample"}), folder / record.SEGMENTS_FILE
        )
        facts = {"duration_s": signals.is_clear.sum() * signals.step_s, "step_s": signals.step_s}
        facts |= {"bands": list(signals.bands), "invalid": np.flatnonzero(~signals.valid).tolist()}
        (folder / record.FACTS_FILE).write_text(json.dumps(facts), encoding="utf-8")
        if source.is_power:
            signals.save(folder)
    except ExcludedError as reason:
        adapter.notes.exclusion = str(reason)
    adapter.notes.save(folder)


def _signals(source: Source, layout: Path, settings: ProfileSettings, adapter: Adapter) -> Signals:
    if not source.is_power:
        return bold_signals(source, layout, settings, adapter)
    from hypnoflow.io.ingested import load_signal  # MNE would cost BOLD a second
    from hypnoflow.waves.measures.power import power_signals

    signal = load_signal(source.path)
    adapter.notes.notices += signal.notices
    return power_signals(signal, source, layout, settings, adapter)


def _segments(
    series: np.ndarray, signals: Signals, layout: Layout, settings: ProfileSettings, rng: np.random.Generator
) -> pd.DataFrame:
    """Those that touch a bad span are left out."""
    if layout.positions.kind in _DENSE:
        order = (
            layout.reference
            if layout.reference is not None or layout.points_mm is None
            else layout.points_mm[:, 1]
        )
        along = np.where(signals.valid, np.arange(len(series)) if order is None else order, np.nan)
        shifted = time_position_graph(series, along, settings.bins)
    else:
        shifted = series[signals.valid]
    global_mean = series.sum(axis=0, dtype=float) / signals.valid.sum()
    if settings.bandpass is None:
        for values in (shifted, global_mean):
            keep_band(values, signals.step_s, settings.segment_band)
    segments = delay.find_segments(global_mean)
    first, peak, last = segments[[signals.is_clear[one : other + 1].all() for one, _, other in segments]].T
    threshold = delay.chance_peak(shifted, settings.global_percentile, settings.n_shifts, rng)
    times = {
        f"{name}_s": signals.times_s[samples]
        for name, samples in (("start", first), ("peak", peak), ("stop", last))
    }
    heights = {"global_peak": global_mean[peak], "is_global": global_mean[peak] > threshold}
    return pd.DataFrame({"first": first, "peak": peak, "last": last} | times | heights)
