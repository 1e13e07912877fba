"""The principal delay profile of a layout, and its two held-out halves."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes
from hypnoflow.core.threads import Scatter
from hypnoflow.io.text import find_name
from hypnoflow.waves.decomposition import principal_profiles
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.measures import record
from hypnoflow.waves.measures.record import Fit
from hypnoflow.waves.measures.travel import global_segments
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import FitSettings

Folds = dict[Path, int | None]


def split_halves(subjects: list[str]) -> list[int | None]:
    """Return each run's half of the data: by subject if there are several, or else by run.

    A lone run gets None, and is split in time.
    """
    numbers = {subject: number for number, subject in enumerate(sorted(set(subjects)))}
    if len(numbers) > 1:
        return [numbers[subject] % 2 for subject in subjects]
    return [None] if len(subjects) == 1 else [number % 2 for number in range(len(subjects))]


def component_of(subject: str, settings: FitSettings) -> int:
    """Return the number, from 1, of the component that is this subject's principal profile."""
    if isinstance(settings.component, int):
        return settings.component
    return settings.component.get(find_name(subject, settings.component) or "", 1)


def fit_profile(
    band: str,
    component: int,
    folds: Folds,
    never_valid: list[int],
    layout: Layout,
    settings: FitSettings,
    notes: Notes,
    rng: np.random.Generator,
    scatter: Scatter = map,
    *,
    with_halves: bool = True,
) -> Fit:
    """Decompose one band's delay profiles: all of them, and each half on its own."""

    def blocks(without: int | None = None) -> Iterator[np.ndarray]:
        for one, fold in folds.items():
            if record.profiles_file(one, band).exists() and (fold is None or fold != without):
                block = np.load(record.profiles_file(one, band))
                if fold is None:
                    block = block[global_segments(one, band, None).query("has_profile")["fold"] != without]
                yield block

    index, n_positions = component - 1, len(layout.cortex)
    n_components = max(settings.n_components, component, settings.closest_of)
    whole = principal_profiles(blocks, n_positions, n_components, rng, scatter)
    if not whole.has_converged:
        notes.notice(f"the components of {band} have nearly equal variance, so they are not well defined")
    components, held_out = whole.profiles, np.full((2, n_positions), np.nan)
    if layout.hierarchy is not None:
        r = np.nan_to_num([correlation(one, layout.hierarchy) for one in components])
        components = components * np.where(r < 0, -1, 1)[:, np.newaxis]
        index = index or int(np.abs(r[: settings.closest_of]).argmax())
    for fold in (0, 1) if with_halves else ():
        with suppress(UnavailableError):
            found = principal_profiles(partial(blocks, fold), n_positions, index + 1, rng, scatter)
            half = found.profiles[index]
            held_out[fold] = half if half @ components[index] >= 0 else -half
    components[:, never_valid] = held_out[:, never_valid] = np.nan
    fit = Fit(components, whole.explained_variance, index, held_out, np.nan, whole.n_segments)
    if with_halves and not fit.has_halves:
        notes.unavailable[f"held-out count {band}"] = (
            "a half of the data has too few delay profiles for a direction"
        )
    return fit


def session_halves(
    runs: dict[Path, dict[str, str]], band: str, fit: Fit, rng: np.random.Generator, scatter: Scatter = map
) -> Iterator[dict[str, Any]]:
    """Split the subjects of each session and run at random, and yield how well the halves' profiles agree.

    `runs` has each run's subject, session and run, by its folder. A row's `profiles` are those of its halves,
    signed to agree with the whole.
    """

    def profile_of(folders: list[Path]) -> np.ndarray:
        files = [record.profiles_file(one, band) for one in folders]
        found = principal_profiles(
            lambda: map(np.load, files), len(fit.profile), fit.component + 1, rng, scatter
        )
        return np.asarray(found.profiles[-1])

    sessions: dict[tuple[str, str], dict[str, list[Path]]] = {}
    for folder, identity in runs.items():
        of_session = sessions.setdefault((identity["session"], identity["run"]), {})
        of_session.setdefault(identity["subject"], []).append(folder)
    for (session, run), of_subjects in sessions.items():
        row: dict[str, Any] = {"session": session, "run": run, "n": len(of_subjects)}
        if len(of_subjects) < 2:
            yield row | {"reason": "two halves need two subjects"}
            continue
        halves = np.array_split(rng.permutation(sorted(of_subjects)), 2)
        try:
            profiles = [profile_of([one for name in half for one in of_subjects[name]]) for half in halves]
            row["split_half_r"] = abs(correlation(*profiles))
            r = np.array([[correlation(one, fit.profile)] for one in profiles])
            row["profile_r"] = np.abs(r).mean()
            row["profiles"] = np.where(np.isnan(fit.profile), np.nan, np.where(r < 0, -1, 1) * profiles)
        except UnavailableError as reason:
            row["reason"] = str(reason)
        yield row
