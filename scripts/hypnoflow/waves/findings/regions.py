"""The average wave within the senses and the nuclei, and the regions that their figures outline."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.waves.delay import fine_peak_samples
from hypnoflow.waves.findings.averages import structures_of
from hypnoflow.waves.findings.map_tests import area_names, levels_of
from hypnoflow.waves.measures.record import AVERAGES_FILE, DIRECTIONS, REGIONS_FILE
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import SummarySettings
from hypnoflow.waves.trajectory import trajectory

_N_STEPS = 5
Rows = list[dict[str, Any]]


def save_regions(layout: Layout, settings: SummarySettings, folder: Path) -> dict[str, Rows]:
    """Save each position's regions beside a layout's averages, and return the rows of two tables by name."""
    senses = {
        name: rows for name, rows in levels_of(layout, settings).items() if name in settings.hierarchies
    }
    structures, deep = structures_of(layout, settings), np.arange(len(layout.deep))
    primary = {name: rows.index[rows["level"] == rows["level"].min()] for name, rows in senses.items()}
    arrays: dict[str, Any] = {
        "senses": list(senses),
        "sense_regions": [_of_all(rows["region"], layout) for rows in senses.values()],
        "is_primary": np.isin(range(len(layout.cortex)), [row for rows in primary.values() for row in rows]),
        "structures": list(structures),
        "members": [np.isin(deep, rows) for rows in structures.values()],
        "early_lag_s": settings.early_lag,
        "deactivation_z": settings.deactivation_z,
    }
    if settings.atlas:
        arrays["areas"] = area_names(layout, settings).to_numpy(dtype=str)
    if settings.somatotopy:
        arrays["body_parts"] = layout.read_atlas(settings.somatotopy, settings.map_in_file.get("somatotopy"))
    averages, tables = dict(np.load(file)) if (file := folder / AVERAGES_FILE).exists() else {}, {}
    if "forward_z" in averages:
        lags_s, z = averages["lags_s"], averages["forward_z"]
        samples = fine_peak_samples(np.nan_to_num(z[:, layout.cortex].T))
        arrays["peaks_s"] = np.interp(samples, np.arange(len(lags_s)), lags_s)
        arrays["is_deactivated"] = z[np.abs(lags_s).argmin(), layout.deep] < settings.deactivation_z
        tables["trajectories"] = list(_trajectory_rows(arrays["peaks_s"], senses, layout))
        tables["deactivations"] = list(
            _deactivation_rows(averages, arrays["is_deactivated"], structures, layout)
        )
        if "auditory" in primary:
            course = np.nansum(z[:, layout.cortex[primary["auditory"]]], axis=1)
            arrays["auditory_peak_s"] = lags_s[course.argmax()]
    np.savez_compressed(folder / REGIONS_FILE, allow_pickle=False, **arrays)
    return tables


def _of_all(regions: pd.Series, layout: Layout) -> np.ndarray:
    return regions.reindex(range(len(layout.cortex)), fill_value="").to_numpy(dtype=str)


def _trajectory_rows(
    peaks_s: np.ndarray, senses: dict[str, pd.DataFrame], layout: Layout
) -> Iterator[dict[str, Any]]:
    """Yield the steps of the forward wave through each sense, in each hemisphere."""
    if layout.points_mm is None:
        return
    sides = np.where(layout.is_right, "right", "left")
    for sense, of_both in senses.items():
        for side, rows in of_both.groupby(sides[of_both.index]):
            steps = trajectory(peaks_s[rows.index], layout.points_mm[rows.index], _N_STEPS)
            for group, middle in steps:
                yield {
                    "sense": sense,
                    "hemisphere": side if len(layout.positions.rows_of_left) or side == "right" else None,
                    "lag_s": peaks_s[rows.index[group]].mean(),
                    "n": len(group),
                    "mean_level": rows["level"].iloc[group].mean(),
                    "position": layout.positions.names[layout.cortex[rows.index[middle]]],
                    "region": rows["region"].iloc[middle],
                }


def _deactivation_rows(
    averages: dict[str, np.ndarray],
    is_deactivated: np.ndarray,
    structures: dict[str, np.ndarray],
    layout: Layout,
) -> Iterator[dict[str, Any]]:
    """Yield the course of each structure's deactivated part, which is n/a if it has none."""
    for direction in (name for name in DIRECTIONS.values() if f"{name}_z" in averages):
        z = averages[f"{direction}_z"][:, layout.deep]
        for structure, rows in structures.items():
            part = rows[is_deactivated[rows]]
            course = z[:, part].mean(axis=1, dtype=float) if len(part) else np.full(len(z), np.nan)
            key = {"direction": direction, "structure": structure, "n": len(rows), "n_deactivated": len(part)}
            for lag_s, mean in zip(averages["lags_s"], course, strict=True):
                yield key | {"lag_s": lag_s, "z": mean}
