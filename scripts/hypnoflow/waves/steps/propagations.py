"""Step: one run's segments judged along each direction, and its sums around the propagations."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.notes import Notes
from hypnoflow.core.seeds import generator
from hypnoflow.io.json_files import read_json, write_json
from hypnoflow.io.tables import write_table
from hypnoflow.study.procedure import Procedure
from hypnoflow.waves.arousal import drowsiness_index
from hypnoflow.waves.measures import record
from hypnoflow.waves.measures.example import example_arrays
from hypnoflow.waves.measures.propagations import (
    all_directions,
    fixed_directions,
    judge_travel,
    judged_as_paper,
    own_reference_r,
    propagation_sums,
    reference_controls,
    scored_segments,
)
from hypnoflow.waves.measures.signals import reload_signals
from hypnoflow.waves.measures.travel import SegmentScorer, fitted_directions, global_rows, read_segments
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import PropagationSettings
from hypnoflow.waves.plan.sources import Source
from hypnoflow.waves.surrogates import draw_shifts


def run(
    *,
    source: Source,
    profiles: Path,
    layout: Path,
    fit: Path,
    subject: str | None,
    settings: PropagationSettings,
    seed: int,
    folder: Path,
    limits: tuple[Path, ...] = (),
) -> None:
    """Under the paper's procedure, `limits` holds the file with the limit of r in each band."""
    procedure: Procedure = "paper" if limits else "calibrated"
    folder.mkdir()
    notes = Notes.load(profiles)
    notes.save(folder)
    if notes.exclusion:
        return
    shared, fits = Layout.load(layout), record.Fit.load_all(fit)
    signals = reload_signals(source, profiles, layout, settings)
    fold, facts = read_json(fit / record.FOLDS_FILE)[profiles.name], read_json(profiles / record.FACTS_FILE)
    rng = generator(seed, "waves", "controls", profiles.name)
    main = record.main_band(source.is_power, settings.main_band)
    fixed, turn = fixed_directions(shared, subject, settings), shared.rotator().sources(rng)
    shifts = draw_shifts(
        len(signals.times_s), settings.n_surrogates, generator(seed, "waves", "shifts", profiles.name)
    )
    tables, facts["run_r"], facts["controls"] = [], {}, {band: {} for band in signals.bands}
    segments = read_segments(profiles)
    for band in signals.bands:
        table = global_rows(segments, band, fold)
        if found := fits.get(band):
            scorer = SegmentScorer(signals, band, table, shared, settings, procedure)
            directions = all_directions(fixed, found.profile, turn, is_power=source.is_power)
            halves = fitted_directions(found.held_out)
            if procedure == "paper":
                limit = read_json(limits[0]).get(band, np.nan)
                table = judged_as_paper(table, scorer, directions, limit, signals.step_s)
            else:
                table = scored_segments(table, scorer, directions, found, signals.step_s)
                waves = judge_travel(scorer, halves, shifts, signals.step_s, settings)
                table = table.assign(sign=waves.signs, threshold_r=waves.limit)
                facts["controls"][band] = {"wave_share": waves.shares} | reference_controls(
                    signals, band, scorer, shared, shifts, settings, with_profile=band == main
                )
            if band == main:
                reach = settings.average_samples or (30 if source.is_power else 10)
                sums = propagation_sums(signals, band, scorer, found.profile, table, reach)
                np.savez(folder / record.AVERAGES_FILE, allow_pickle=False, **sums)
                judged_along = None if procedure == "paper" else halves
                example = example_arrays(signals, band, scorer, directions, table, judged_along)
                np.savez(folder / record.EXAMPLE_FILE, allow_pickle=False, **example)
        facts["run_r"][band] = own_reference_r(record.profiles_file(profiles, band), shared, rng)
        tables.append(table)
    if settings.arousal_template:
        template = shared.read_map(
            settings.arousal_template, subject, settings.map_in_file.get("arousal_template")
        )
        template = np.where(signals.valid, template, np.nan)
        facts["drowsiness"] = drowsiness_index(signals.bands[main], template, signals.is_clear)
    if signals.censoring:
        first_volume = round(signals.times_s[0] / signals.step_s)
        arrays = {"first_volume": np.array(first_volume)} | signals.censoring.to_arrays()
        np.savez(folder / record.CENSORING_FILE, allow_pickle=False, **arrays)
    # With these copies, the group's steps need nothing from the large folder of profiles.
    for name in (record.SEGMENTS_FILE, record.CHANCE_FILE):
        shutil.copyfile(profiles / name, folder / name)
    write_table(pd.concat(tables), folder / record.JUDGED_FILE)
    write_json(folder / record.FACTS_FILE, facts)
