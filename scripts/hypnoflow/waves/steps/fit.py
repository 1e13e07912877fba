"""Step: the runs' delay profiles to the principal ones, and the threshold of a propagation.

Runs are read one at a time, so memory does not grow with their number.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes
from hypnoflow.core.seeds import generator
from hypnoflow.waves.decomposition import principal_profiles
from hypnoflow.waves.direction import across, correlation
from hypnoflow.waves.measures import record
from hypnoflow.waves.measures.record import Fit
from hypnoflow.waves.measures.signals import Source, signals_again
from hypnoflow.waves.measures.travel import Judge, global_segments, known
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import FitSettings

Folds = dict[Path, int | None]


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
    folds = dict(
        zip((profiles[index] for index in usable), _folds([subjects[index] for index in usable]), strict=True)
    )
    (folder / record.FOLDS_FILE).write_text(
        json.dumps({one.name: fold for one, fold in folds.items()}), encoding="utf-8"
    )
    bands: dict[str, None] = {}
    never_valid = set(range(len(shared.cortex)))
    for one in folds:
        facts = json.loads((one / record.FACTS_FILE).read_text(encoding="utf-8"))
        bands |= dict.fromkeys(facts["bands"])
        never_valid &= set(facts["invalid"])
    fits = {}
    for band in bands:
        with notes.attempt(f"profile {band}"):
            fits[band] = _fit(
                band,
                folds,
                sorted(never_valid),
                shared,
                settings,
                notes,
                generator(seed, "waves", "fit", band),
            )

    controls: dict[str, list[float]] = {band: [] for band in fits}
    rotator = shared.rotator()
    for index in usable[:: -(-len(usable) // settings.threshold_runs) or 1] if fits else []:
        signals = signals_again(sources[index], profiles[index], layout, settings)
        rng = generator(seed, "waves", "threshold", profiles[index].name)
        turns = [rotator.sources(rng) for _ in range(settings.n_rotations)]
        for band in fits.keys() & signals.bands.keys():
            judge = Judge(
                signals,
                band,
                global_segments(profiles[index], band, folds[profiles[index]]),
                shared,
                settings,
            )
            for turn in turns:
                controls[band] += judge.along_each(
                    [one if one is None else across(one[turn], one) for one in known(fits[band].held_out)]
                ).r.tolist()
        signals.bands.clear()
    for band, fit in fits.items():
        r = np.array(controls[band])[np.isfinite(controls[band])]
        if len(r) < 2 or not np.isfinite(fit.held_out).any(axis=1).all():
            notes.unavailable[f"held-out count {band}"] = (
                "a half of the data has too few delay profiles for a direction"
            )
        else:
            fit = replace(fit, threshold=settings.threshold_sd * float(r.std()))
        fit.save(folder, band)
    notes.save(folder)


def _folds(subjects: list[str]) -> list[int | None]:
    """Two halves: of the subjects if there are several, else of the runs, else of the one run."""
    numbers = {subject: number for number, subject in enumerate(sorted(set(subjects)))}
    if len(numbers) > 1:
        return [numbers[subject] % 2 for subject in subjects]
    return [None] if len(subjects) == 1 else [number % 2 for number in range(len(subjects))]


def _fit(
    band: str,
    folds: Folds,
    never_valid: list[int],
    layout: Layout,
    settings: FitSettings,
    notes: Notes,
    rng: np.random.Generator,
) -> Fit:
    def blocks(without: int | None = None) -> Iterator[np.ndarray]:
        for one, fold in folds.items():
            if record.profiles_file(one, band).exists() and (fold is None or fold != without):
                block = np.load(record.profiles_file(one, band))
                yield (
                    block
                    if fold is not None
                    else block[global_segments(one, band, None).query("has_profile")["fold"] != without]
                )

    index, n_positions = settings.component - 1, len(layout.cortex)
    whole = principal_profiles(blocks, n_positions, max(settings.n_components, settings.component), rng)
    if not whole.has_converged:
        notes.notice(f"the components of {band} have nearly equal variance, so they are not well defined")
    components, held_out = whole.profiles, np.full((2, n_positions), np.nan)
    if layout.hierarchy is not None:
        components = components * [
            [-1 if correlation(one, layout.hierarchy) < 0 else 1] for one in components
        ]
    for fold in (0, 1):
        with suppress(UnavailableError):
            half = principal_profiles(partial(blocks, fold), n_positions, settings.component, rng).profiles[
                index
            ]
            held_out[fold] = half if half @ components[index] >= 0 else -half
    components[:, never_valid] = held_out[:, never_valid] = np.nan
    return Fit(components, whole.explained_variance, index, held_out, np.nan, whole.n_segments)
