"""The principal delay profile of a layout, its two held-out halves, and the threshold of a propagation."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes
from hypnoflow.waves.decomposition import principal_profiles
from hypnoflow.waves.direction import correlation, orthogonal_ranks
from hypnoflow.waves.measures import record
from hypnoflow.waves.measures.record import Fit
from hypnoflow.waves.measures.travel import SegmentScorer, fitted_directions, global_segments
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


def fit_profile(
    band: str,
    folds: Folds,
    never_valid: list[int],
    layout: Layout,
    settings: FitSettings,
    notes: Notes,
    rng: np.random.Generator,
) -> Fit:
    """Decompose one band's delay profiles: all of them, and each half on its own."""

    def blocks(without: int | None = None) -> Iterator[np.ndarray]:
        for one, fold in folds.items():
            if record.profiles_file(one, band).exists() and (fold is None or fold != without):
                block = np.load(record.profiles_file(one, band))
                if fold is None:
                    block = block[global_segments(one, band, None).query("has_profile")["fold"] != without]
                yield block

    index, n_positions = settings.component - 1, len(layout.cortex)
    whole = principal_profiles(blocks, n_positions, max(settings.n_components, settings.component), rng)
    if not whole.has_converged:
        notes.notice(f"the components of {band} have nearly equal variance, so they are not well defined")
    components, held_out = whole.profiles, np.full((2, n_positions), np.nan)
    if layout.hierarchy is not None:
        signs = [-1 if correlation(one, layout.hierarchy) < 0 else 1 for one in components]
        components = components * np.array(signs)[:, np.newaxis]
    for fold in (0, 1):
        with suppress(UnavailableError):
            found = principal_profiles(partial(blocks, fold), n_positions, settings.component, rng)
            half = found.profiles[index]
            held_out[fold] = half if half @ components[index] >= 0 else -half
    components[:, never_valid] = held_out[:, never_valid] = np.nan
    return Fit(components, whole.explained_variance, index, held_out, np.nan, whole.n_segments)


def rotated_controls(scorer: SegmentScorer, fit: Fit, turns: list[np.ndarray]) -> list[float]:
    """Return the r of a run's segments along rotations of the held-out profiles."""
    found = []
    for turn in turns:
        rotated = [
            one if one is None else orthogonal_ranks(one[turn], one)
            for one in fitted_directions(fit.held_out)
        ]
        found += scorer.along_each(rotated).r.tolist()
    return found


def with_threshold(fit: Fit, controls: list[float], threshold_sd: float) -> Fit:
    """Return the fit with the r beyond which a segment is a propagation."""
    r = np.array(controls)[np.isfinite(controls)]
    if len(r) < 2 or not np.isfinite(fit.held_out).any(axis=1).all():
        raise UnavailableError("a half of the data has too few delay profiles for a direction")
    return replace(fit, threshold=threshold_sd * float(r.std()))
