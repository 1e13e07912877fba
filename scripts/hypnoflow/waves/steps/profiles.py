"""Step: one run to its segments and their delay profiles."""

from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.errors import ExcludedError
from hypnoflow.core.notes import Adapter
from hypnoflow.core.seeds import generator
from hypnoflow.io.json_files import write_json
from hypnoflow.io.tables import write_table
from hypnoflow.waves.measures import record
from hypnoflow.waves.measures.losses import enter_lost_segments
from hypnoflow.waves.measures.segments import against_chance, load_signals, measure_profiles, searched_s
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import ProfileSettings
from hypnoflow.waves.plan.sources import Source


def run(
    *,
    source: Source,
    layout: Path,
    settings: ProfileSettings,
    chosen: frozenset[str],
    seed: int,
    recording: str,
    folder: Path,
    power: tuple[Path, ...] = (),
    profile_only: bool = False,
) -> None:
    """`power` holds the folder of the run's band power, if it is electrophysiology.

    With `profile_only`, it saves no more than the fit of the main band's profile needs.
    """
    main = record.main_band(source.is_power, settings.main_band)
    only = main if profile_only else None
    adapter, shared = Adapter("waves", chosen), Layout.load(layout)
    with adapter.notes.saved_in(folder):
        signals, tables = load_signals(source, layout, settings, adapter, *power, only=only), []
        for band in signals.bands:
            table, delays_s = measure_profiles(
                signals, band, shared, settings, generator(seed, "waves", recording, band)
            )
            np.save(record.profiles_file(folder, band), delays_s.astype(np.float16))
            tables.append(table)
            if band == main and not profile_only:
                rng = generator(seed, "waves", recording, band)
                counts = against_chance(signals, band, table, shared, settings, rng)
                np.savez(folder / record.CHANCE_FILE, allow_pickle=False, **counts)
            enter_lost_segments(adapter.notes, signals, band, table, settings)
        if not sum(map(len, tables)):
            cause = "censoring leaves it no" if signals.censoring else "it is too short for a"
            raise ExcludedError(f"{cause} segment from trough to trough")
        write_table(pd.concat(tables), folder / record.SEGMENTS_FILE)
        facts: dict[str, object] = {"duration_s": searched_s(signals, settings), "step_s": signals.step_s}
        facts |= {"bands": list(signals.bands), "invalid": np.flatnonzero(~signals.valid)}
        facts["n_times"] = len(signals.times_s)
        facts["censored"] = signals.censoring.counts if signals.censoring else {}
        write_json(folder / record.FACTS_FILE, facts)
        if source.is_power and not profile_only:
            signals.save(folder)
