"""The space that all recordings share: its features, its components, and each window's place in it."""

import logging
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.core.notes import Notes
from hypnoflow.core.seeds import generator
from hypnoflow.core.threads import Scatter
from hypnoflow.io.tables import IDENTIFIERS
from hypnoflow.states.artifacts import brief_excess
from hypnoflow.states.components import IncrementalPca, TruncatedPca, distance_correlations
from hypnoflow.states.measures.record import Reader, Space, Spectra, steps_in
from hypnoflow.states.plan.channels import lacking_channels
from hypnoflow.states.plan.settings import ComponentSettings, OutlierSettings

Members = list[tuple[Spectra, dict[str, str]]]
_MOST_EXACT_FEATURES = 1500
_WINDOWS_PER_FIT, _WINDOWS_PER_ADDITION = 1200, 200
log = logging.getLogger(__name__)


def with_usual_channels(members: Members, notes: dict[str, Notes], has_search: bool = True) -> Members:
    """Return the recordings that have at least half of the channels which most have.

    The others have no place among the states, so a search excludes them.
    """
    kept = []
    for (one, label), lack in zip(
        members, lacking_channels([one.channels for one, _ in members]), strict=True
    ):
        if has_search and lack.is_too_much:
            notes[label["recording"]].exclusion = lack.in_words(has_search)
        elif lack.is_unusual:
            notes[label["recording"]].notice(lack.in_words(has_search))
        if not lack.is_too_much:
            # One with just the usual channels comes first, since it names them.
            kept.append(((bool(lack.channels), len(one.channels)), (one, label)))
    return [member for _, member in sorted(kept, key=lambda pair: pair[0])]


def shared_space(members: Members, notes: dict[str, Notes], scatter: Scatter = map) -> Space:
    """Return the channels and frequencies that all recordings share, with each subject's mean."""
    narrowest = min((one for one, _ in members), key=lambda one: one.frequencies_hz[-1])
    channels, subjects = members[0][0].channels, list(dict.fromkeys(label["subject"] for _, label in members))
    totals_db, counts = np.zeros((2, len(subjects), len(channels) * len(narrowest.frequencies_hz)))
    for one, label in members:
        if not np.array_equal(one.frequencies_hz, narrowest.frequencies_hz):
            notes[label["recording"]].notice(
                "its rate differs, so its spectra are interpolated to the others' frequencies"
            )
        is_clean = one.windows["left_out"].isna().to_numpy()
        read, row = one.feature_reader(channels, narrowest.frequencies_hz), subjects.index(label["subject"])
        total_db = sum(scatter(partial(_total, read, is_clean), one.chunks()))
        totals_db[row] += np.nan_to_num(total_db)
        counts[row] += is_clean.sum() * ~np.isnan(total_db)
    names = (np.array(channels), narrowest.frequencies_hz, np.array(subjects))
    return Space(
        *names,
        totals_db / np.where(counts > 0, counts, np.nan),
        np.empty(0),
        narrowest.window_s,
        narrowest.step_s,
    )


def fit_components(
    members: Members, space: Space, settings: ComponentSettings, scatter: Scatter = map
) -> tuple[IncrementalPca | TruncatedPca, dict[str, Any], dict[str, pd.DataFrame]]:
    """Return the pooled PCA, each subject's own components, and each recording's table of windows."""
    kind: Any = IncrementalPca if space.subject_means_db.shape[1] <= _MOST_EXACT_FEATURES else TruncatedPca
    pooled, own, tables = kind(), {}, {}
    for subject in space.subjects.tolist():
        log.info("components of %s", subject)
        moments = kind()
        for one, label in (member for member in members if member[1]["subject"] == subject):
            table, read = one.windows, space.deviation_reader(one, subject)
            largest_db = np.concatenate(list(scatter(partial(_largest, read), one.chunks())))
            table["deviation_db"] = np.where(table["left_out"].isna(), largest_db, np.nan)
            in_pca = table["left_out"].isna().to_numpy() & ~_outliers(
                table, "pca", space, settings.outlier_db
            )
            for part in scatter(
                partial(_moments, kind, one, read, in_pca), _ranges(slice(0, len(table)), _WINDOWS_PER_FIT)
            ):
                moments.merge(part)
            tables[label["recording"]] = table.assign(in_pca=in_pca)
        pooled.merge(moments)
        if moments.n > settings.components:
            own[subject] = moments.components(settings.components, settings.components)
    return pooled, own, tables


def project_windows(
    members: Members,
    tables: dict[str, pd.DataFrame],
    space: Space,
    centre: np.ndarray,
    own: dict[str, Any],
    settings: ComponentSettings,
    seed: int,
    scatter: Scatter = map,
) -> tuple[pd.DataFrame, list[tuple[Any, ...]]]:
    """Return all windows with their components, and a row of subjects.tsv for each subject.

    The columns `own_pc1` and so on hold the components of the subject alone.
    """
    parts, n_kept = [], settings.components
    both: dict[str, list[np.ndarray]] = {}
    for one, label in members:
        table, subject = tables[label["recording"]], label["subject"]
        loadings = np.vstack([space.loadings, own[subject][1] if subject in own else space.loadings])
        project = partial(_scores, space.deviation_reader(one, subject), loadings)
        scores = np.vstack(list(scatter(project, one.chunks()))) - loadings @ centre
        both.setdefault(subject, []).append(scores[table["in_pca"]])
        scores[table["left_out"].notna()] = np.nan
        limits = settings.outlier_db
        is_outlier = _outliers(table, "cluster", space, limits)
        table = table.assign(
            left_out=table["left_out"].astype(object).mask(is_outlier, "outlier"),
            **{f"pc{index + 1}": scores[:, index] for index in range(n_kept)},
            **{f"own_pc{index + 1}": scores[:, n_kept + index] for index in range(n_kept)},
            is_outlier_paper=_outliers(
                table, "cluster", space, limits and limits.model_copy(update={"brief": None})
            ),
        )
        parts.append(labelled(table, label))
    rows = []
    for subject, (shares, _) in own.items():
        scores, rng = np.vstack(both[subject]), generator(seed, "states", "distances", subject)
        r = distance_correlations(scores, settings.n_distance_sets, settings.n_distance_pairs, rng)
        rows.append((subject, len(scores), shares[:n_kept].sum(), np.mean(r), np.std(r)))
    return pd.concat(parts, ignore_index=True), rows


def labelled(windows: pd.DataFrame, label: dict[str, str]) -> pd.DataFrame:
    """Return a recording's windows, with its identifiers in front."""
    return pd.DataFrame({name: label[name] for name in IDENTIFIERS}, windows.index).join(windows)


def _total(read: Reader, is_used: np.ndarray, rows: slice) -> np.ndarray:
    return is_used[rows] @ read(rows)


def _largest(read: Reader, rows: slice) -> np.ndarray:
    values = read(rows)
    return np.abs(values, out=values).max(axis=1)


def _scores(read: Reader, loadings: np.ndarray, rows: slice) -> np.ndarray:
    return read(rows) @ loadings.T


def _moments(kind: Any, spectra: Spectra, read: Reader, is_used: np.ndarray, rows: slice) -> Any:
    """Return the PCA of a range of windows. A truncated one is not exact, so single precision will do."""
    moments, is_exact = kind(), kind is IncrementalPca
    for some in [rows] if is_exact else _ranges(rows, _WINDOWS_PER_ADDITION):
        parts = (read(chunk)[is_used[chunk]] for chunk in spectra.chunks(some))
        moments.add(np.vstack([part.astype(float if is_exact else np.float32) for part in parts]))
    return moments


def _ranges(rows: slice, length: int) -> Iterator[slice]:
    return (slice(first, min(first + length, rows.stop)) for first in range(rows.start, rows.stop, length))


def _outliers(
    windows: pd.DataFrame, purpose: str, space: Space, limits: OutlierSettings | None
) -> np.ndarray:
    """Flag the windows of one recording that are outliers for the `pca`, or for the `cluster`s."""
    deviation_db = windows["deviation_db"].to_numpy()
    if limits is None:
        return np.zeros(len(windows), bool)
    is_brief = (
        limits.brief is None
        or brief_excess(deviation_db, steps_in(space.window_s, space.step_s)) > limits.brief
    )
    return (deviation_db > (limits.pca if purpose == "pca" else limits.cluster)) & is_brief
