"""Step: the runs' delay profiles to the principal ones.

Runs are scattered over the job's cores, and read a few at a time, so that they need not fit in memory.
"""

from pathlib import Path

import numpy as np

from hypnoflow.core.errors import listing
from hypnoflow.core.notes import Notes
from hypnoflow.core.seeds import generator
from hypnoflow.core.threads import on_threads
from hypnoflow.io.json_files import read_json, write_json
from hypnoflow.io.text import same_name
from hypnoflow.waves.findings.lag_maps import Lags
from hypnoflow.waves.findings.principal_profile import (
    Folds,
    component_of,
    fit_profile,
    session_halves,
    split_halves,
)
from hypnoflow.waves.findings.subjects import Subjects
from hypnoflow.waves.measures import record
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import BOLD_BAND, FitSettings
from hypnoflow.waves.plan.sources import give_profile


def run(
    *,
    profiles: list[Path],
    subjects: list[str],
    layout: Path,
    settings: FitSettings,
    seed: int,
    folder: Path,
    sources: object = None,
    threads: int = 1,
    identities: tuple[dict[str, str], ...] = (),
    profile_only: bool = False,
) -> None:
    """`identities` has each run's labels, for the settings that choose or split runs by them.

    With `profile_only`, it fits no halves, subjects, lags or sessions.

    `sources` is not needed, and is taken only because earlier releases did.
    """
    folder.mkdir()
    notes, shared = Notes.load(layout), Layout.load(layout)
    conditions = [one["condition"] for one in identities] or [""] * len(profiles)
    is_wanted = give_profile(conditions, settings)
    wanted = settings.profile_conditions or ()
    if wanted and not set(map(same_name, wanted)) & set(map(same_name, conditions)):
        notes.notice(
            f"waves.profile_conditions: a profile is fitted to all runs, as none is {listing(wanted)}"
        )
    usable = [
        index for index, one in enumerate(profiles) if is_wanted[index] and not Notes.load(one).exclusion
    ]
    halves = split_halves([subjects[index] for index in usable])
    folds = {profiles[index]: half for index, half in zip(usable, halves, strict=True)}
    # A run that gives no profile is held out of both halves, so either may judge it.
    write_json(folder / record.FOLDS_FILE, {one.name: folds.get(one, 0) for one in profiles})
    facts = [read_json(one / record.FACTS_FILE) for one in folds]
    never_valid = sorted(set(range(len(shared.cortex))).intersection(*(one["invalid"] for one in facts)))
    component = component_of(subjects[0], settings)
    runs: dict[str, Folds] = {}
    for index, (one, fold) in zip(usable, folds.items(), strict=True):
        runs.setdefault(subjects[index], {})[one] = fold
    bands = dict.fromkeys(band for one in facts for band in one["bands"])
    for band in bands:
        with notes.attempt(f"profile {band}"), on_threads(threads) as scatter:
            rng = generator(seed, "waves", "fit", band)
            fit = fit_profile(
                band,
                component,
                folds,
                never_valid,
                shared,
                settings,
                notes,
                rng,
                scatter,
                with_halves=not profile_only,
            )
            fit.save(folder, band)
            if band == record.main_band(BOLD_BAND not in bands, settings.main_band) and not profile_only:
                Subjects.measure(runs, band, fit, scatter).save(folder)
                Lags.measure(runs, band, shared, scatter).save(folder)
                if settings.split_sessions:
                    labelled = {profiles[index]: identities[index] for index in usable}
                    rows = list(session_halves(labelled, band, fit, rng, scatter))
                    maps = [row.pop("profiles") for row in rows if "profiles" in row]
                    np.savez(folder / record.SESSION_MAPS_FILE, profiles=np.array(maps, dtype=np.float32))
                    write_json(folder / record.SESSIONS_FILE, rows)
    notes.save(folder)
