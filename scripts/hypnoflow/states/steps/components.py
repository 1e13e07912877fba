"""Step: all spectrograms to principal components, shared and of each subject. They are read a chunk
at a time."""

import logging
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.core.errors import listing
from hypnoflow.core.notes import Notes, save_notes
from hypnoflow.core.seeds import generator
from hypnoflow.io.tables import IDENTIFIERS, write_table
from hypnoflow.io.text import same_name
from hypnoflow.states.measures.record import WINDOWS_FILE, Space, Spectra
from hypnoflow.states.plan.settings import ComponentSettings

_SHOWN_COMPONENTS = 20
log = logging.getLogger(__name__)


@dataclass
class _Moments:
    n: int = 0
    total: Any = 0
    products: Any = 0

    def add(self, rows: np.ndarray) -> None:
        self.n, self.total, self.products = (
            self.n + len(rows),
            self.total + rows.sum(axis=0),
            self.products + rows.T @ rows,
        )

    def components(self, n_kept: int) -> tuple[np.ndarray, np.ndarray]:
        """Each one's share of the variance, and the loadings of those kept, signed by their largest."""
        variances, vectors = np.linalg.eigh(self.products - np.outer(self.total, self.total) / self.n)
        loadings = vectors.T[::-1][:n_kept]
        signs = np.sign(np.take_along_axis(loadings, np.abs(loadings).argmax(axis=1)[:, np.newaxis], 1))
        return variances[::-1] / variances.sum(), loadings * signs


def run(
    *,
    spectrograms: list[Path],
    labels: list[dict[str, str]],
    settings: ComponentSettings,
    seed: int,
    simulated: bool,
    folder: Path,
    notes: Path,
    variance: Path,
    subjects: Path,
) -> None:
    folder.mkdir()
    all_notes = {label["recording"]: Notes.load(one) for one, label in zip(spectrograms, labels, strict=True)}
    members = [
        (Spectra.open(one), label)
        for one, label in zip(spectrograms, labels, strict=True)
        if not all_notes[label["recording"]].exclusion
    ]
    members = _with_usual_channels(members, all_notes)
    shares, windows = np.empty(0), pd.DataFrame(columns=[*IDENTIFIERS, "time_s", "dose", "left_out"])
    of_subjects: list[tuple[Any, ...]] = []
    if members:
        space = _space(members, all_notes)
        pooled, own, tables = _fit(members, space, settings)
        if pooled.n > settings.components and len(space.subject_means_db[0]) > settings.components:
            shares, loadings = pooled.components(settings.components)
            space = replace(space, loadings=loadings)
            windows, of_subjects = _project(
                members, tables, space, pooled.total / pooled.n, own, settings, seed
            )
            space.save(folder)
        else:
            for _, label in members:
                all_notes[
                    label["recording"]
                ].exclusion = f"only {pooled.n} windows of the dataset are fit for components"
    write_table(windows, folder / WINDOWS_FILE)
    shown = shares[: max(_SHOWN_COMPONENTS, settings.components)]
    table = pd.DataFrame(
        {"component": np.arange(len(shown)) + 1, "share": shown, "cumulative": np.cumsum(shown)}
    )
    write_table(
        table.assign(is_kept=table["component"] <= settings.components), variance, simulated=simulated
    )
    names = ["subject", "n_windows", "variance_kept", "distance_r", "distance_r_sd"]
    write_table(pd.DataFrame(of_subjects, columns=names), subjects, simulated=simulated)
    save_notes(notes, "states", all_notes)


Members = list[tuple[Spectra, dict[str, str]]]


def _with_usual_channels(members: Members, notes: dict[str, Notes]) -> Members:
    sets = [frozenset(map(same_name, one.channels)) for one, _ in members]
    usual = Counter(sets).most_common(1)[0][0] if sets else frozenset()
    for own, (_, label) in zip(sets, members, strict=True):
        if usual - own:
            notes[
                label["recording"]
            ].exclusion = f"it lacks {listing(sorted(usual - own))}, which most have (states.channels)"
    # One with just the usual channels comes first, since it names them.
    return sorted(
        (member for own, member in zip(sets, members, strict=True) if usual <= own),
        key=lambda one: len(one[0].channels),
    )


def _space(members: Members, notes: dict[str, Notes]) -> Space:
    narrowest = min((one for one, _ in members), key=lambda one: one.frequencies_hz[-1])
    channels, sums = members[0][0].channels, {label["subject"]: _Moments() for _, label in members}
    for one, label in members:
        if not np.array_equal(one.frequencies_hz, narrowest.frequencies_hz):
            notes[label["recording"]].notice(
                "its rate differs, so its spectra are interpolated to the others' frequencies"
            )
        is_clean, own = one.windows["left_out"].isna().to_numpy(), sums[label["subject"]]
        for rows, values in one.features(channels, narrowest.frequencies_hz):
            own.n, own.total = own.n + is_clean[rows].sum(), own.total + values[is_clean[rows]].sum(axis=0)
    means_db = np.array([own.total / own.n for own in sums.values()])
    return Space(
        np.array(channels),
        narrowest.frequencies_hz,
        np.array(list(sums)),
        means_db,
        np.empty(0),
        narrowest.window_s,
        narrowest.step_s,
    )


def _fit(
    members: Members, space: Space, settings: ComponentSettings
) -> tuple[_Moments, dict[str, Any], dict[str, pd.DataFrame]]:
    """The pooled moments, each subject's own components, and each recording's windows with their
    deviations."""
    pooled, own, tables = _Moments(), {}, {}
    for subject in space.subjects.tolist():
        log.info("components of %s", subject)
        moments = _Moments()
        for one, label in (member for member in members if member[1]["subject"] == subject):
            table = one.windows
            is_clean, largest_db = table["left_out"].isna().to_numpy(), np.empty(len(table))
            limit_db = settings.outlier_db.pca if settings.outlier_db else np.inf
            for rows, values in space.deviations(one.folder, subject):
                largest_db[rows] = np.abs(values).max(axis=1)
                moments.add(values[is_clean[rows] & (largest_db[rows] <= limit_db)])
            tables[label["recording"]] = table.assign(
                deviation_db=np.where(is_clean, largest_db, np.nan),
                in_pca=is_clean & (largest_db <= limit_db),
            )
        pooled = _Moments(
            pooled.n + moments.n, pooled.total + moments.total, pooled.products + moments.products
        )
        if moments.n > settings.components:
            own[subject] = moments.components(settings.components)
    return pooled, own, tables


def _project(
    members: Members,
    tables: dict[str, pd.DataFrame],
    space: Space,
    centre: np.ndarray,
    own: dict[str, Any],
    settings: ComponentSettings,
    seed: int,
) -> tuple[pd.DataFrame, list[tuple[Any, ...]]]:
    parts, n_kept = [], settings.components
    both: dict[str, list[np.ndarray]] = {}
    for one, label in members:
        table, subject = tables[label["recording"]], label["subject"]
        loadings = np.vstack([space.loadings, own[subject][1] if subject in own else space.loadings])
        scores = np.vstack(
            [(values - centre) @ loadings.T for _, values in space.deviations(one.folder, subject)]
        )
        both.setdefault(subject, []).append(scores[table["in_pca"]])
        scores[table["left_out"].notna()] = np.nan
        is_outlier = table["deviation_db"] > (settings.outlier_db.cluster if settings.outlier_db else np.inf)
        table = table.assign(
            left_out=table["left_out"].astype(object).mask(is_outlier, "outlier"),
            **{f"pc{index + 1}": scores[:, index] for index in range(n_kept)},
        )
        parts.append(pd.DataFrame({name: label[name] for name in IDENTIFIERS}, table.index).join(table))
    rows = []
    for subject, (shares, _) in own.items():
        scores, rng = np.vstack(both[subject]), generator(seed, "states", "distances", subject)
        scores /= scores.std(axis=0)
        pairs = (
            scores[rng.integers(len(scores), size=(2, settings.n_distance_pairs))]
            for _ in range(settings.n_distance_sets)
        )
        r = [
            np.corrcoef(np.linalg.norm((first - second).reshape(-1, 2, n_kept), axis=-1).T)[0, 1]
            for first, second in pairs
        ]
        rows.append((subject, len(scores), shares[:n_kept].sum(), np.mean(r), np.std(r)))
    return pd.concat(parts, ignore_index=True), rows
