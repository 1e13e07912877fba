"""Step: the runs' delay profiles to the principal ones, and the threshold of a propagation.

Runs are read one at a time, so memory does not grow with their number.
"""

import math
from pathlib import Path

from hypnoflow.core.notes import Notes
from hypnoflow.core.seeds import generator
from hypnoflow.io.json_files import read_json, write_json
from hypnoflow.waves.findings.principal_profile import (
    fit_profile,
    rotated_controls,
    split_halves,
    with_threshold,
)
from hypnoflow.waves.measures import record
from hypnoflow.waves.measures.signals import reload_signals
from hypnoflow.waves.measures.travel import SegmentScorer, global_segments
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import FitSettings
from hypnoflow.waves.plan.sources import Source


def run(
    *,
    profiles: list[Path],
    sources: list[Source],
    subjects: list[str],
    layout: Path,
    settings: FitSettings,
    seed: int,
    folder: Path,
) -> None:
    folder.mkdir()
    notes, shared = Notes.load(layout), Layout.load(layout)
    usable = [index for index, one in enumerate(profiles) if not Notes.load(one).exclusion]
    halves = split_halves([subjects[index] for index in usable])
    folds = {profiles[index]: half for index, half in zip(usable, halves, strict=True)}
    write_json(folder / record.FOLDS_FILE, {one.name: fold for one, fold in folds.items()})
    facts = [read_json(one / record.FACTS_FILE) for one in folds]
    never_valid = sorted(set(range(len(shared.cortex))).intersection(*(one["invalid"] for one in facts)))
    fits = {}
    for band in dict.fromkeys(band for one in facts for band in one["bands"]):
        with notes.attempt(f"profile {band}"):
            rng = generator(seed, "waves", "fit", band)
            fits[band] = fit_profile(band, folds, never_valid, shared, settings, notes, rng)

    controls: dict[str, list[float]] = {band: [] for band in fits}
    rotator = shared.rotator()
    for index in usable[:: math.ceil(len(usable) / settings.threshold_runs)] if fits else []:
        signals = reload_signals(sources[index], profiles[index], layout, settings)
        rng = generator(seed, "waves", "threshold", profiles[index].name)
        turns = [rotator.sources(rng) for _ in range(settings.n_rotations)]
        for band in fits.keys() & signals.bands.keys():
            segments = global_segments(profiles[index], band, folds[profiles[index]])
            scorer = SegmentScorer(signals, band, segments, shared, settings)
            controls[band] += rotated_controls(scorer, fits[band], turns)
        signals.bands.clear()
    for band, fit in fits.items():
        with notes.attempt(f"held-out count {band}"):
            fit = with_threshold(fit, controls[band], settings.threshold_sd)
        fit.save(folder, band)
    notes.save(folder)
