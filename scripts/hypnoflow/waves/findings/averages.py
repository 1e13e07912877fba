"""The runs' sums around propagations, pooled one run at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from attrs import evolve

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes
from hypnoflow.group.ranking import compare_with_zero
from hypnoflow.io.grids import notice_lost_regions
from hypnoflow.io.images import read_labels
from hypnoflow.io.maps import notice_regions_off_grid, write_maps
from hypnoflow.io.text import same_name
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.prose import number
from hypnoflow.study.result import TestResult, is_known
from hypnoflow.waves.event_average import z_and_fdr
from hypnoflow.waves.findings.paper_tests import nucleus_tests, why_no_nuclei
from hypnoflow.waves.findings.questions import answering
from hypnoflow.waves.measures import record
from hypnoflow.waves.measures.record import AVERAGES_FILE, DIRECTIONS, WITH_REFERENCE
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import SummarySettings
from hypnoflow.waves.plan.sources import Source


@dataclass
class Averages:
    """The sums around the propagations of one layout."""

    structures: dict[str, np.ndarray]
    """The rows of each structure among the subcortical positions."""
    lags_s: np.ndarray = field(default_factory=lambda: np.empty(0))
    sums: dict[str, np.ndarray] = field(default_factory=dict)
    of_subjects: dict[tuple[str, str], tuple[int, np.ndarray]] = field(default_factory=dict)
    """By subject and direction: the number of waves, and the sums as structures × 2 × lags.

    The first sum is of the signal, and the second of its residual from its fit on the global mean.
    """

    def add(self, folder: Path, subject: str, n_bins: int) -> None:
        """Add the sums of one run."""
        with np.load(folder / AVERAGES_FILE) as saved:
            if len(self.lags_s) and not np.allclose(saved["lags_s"], self.lags_s, rtol=0.01):
                raise UnavailableError("the runs differ in their time step")
            self.lags_s = saved["lags_s"]
            for name in DIRECTIONS.values():
                parts = {
                    part: saved[f"{name}_{part}"].astype(float) for part in ("n", "cortex", "deep", "graph")
                }
                # A run with bad electrodes has fewer bins.
                parts["graph"] = parts["graph"][np.arange(n_bins) * len(parts["graph"]) // n_bins]
                for part, values in parts.items():
                    self.sums[f"{name}_{part}"] = self.sums.get(f"{name}_{part}", 0) + values
                n_valid = [max(saved["deep_valid"][rows].sum(), 1) for rows in self.structures.values()]
                residual = parts["deep"] - np.outer(
                    saved["deep_slopes"], saved[f"{name}_global"].astype(float)
                )
                means = [
                    [values[rows].sum(axis=0) / n for values in (parts["deep"], residual)]
                    for rows, n in zip(self.structures.values(), n_valid, strict=True)
                ]
                n_waves, total = self.of_subjects.get((subject, name), (0, np.zeros(1)))
                total = total + np.reshape(means, (-1, 2, len(self.lags_s)))
                self.of_subjects[subject, name] = (n_waves + int(parts["n"]), total)

    def maps(self, layout: Layout) -> dict[str, np.ndarray]:
        """Return, for each direction with waves, the mean graph, and z and its FDR q as lags × positions."""
        arrays = {"lags_s": self.lags_s}
        for name in DIRECTIONS.values():
            if n_waves := self.sums.get(f"{name}_n", 0):
                z = layout.spread(self.sums[f"{name}_cortex"].T)
                z[:, layout.deep] = self.sums[f"{name}_deep"].T
                z, q = z_and_fdr(z, int(n_waves))
                arrays |= {f"{name}_z": z.astype(np.float32), f"{name}_q": q.astype(np.float32)}
                arrays[f"{name}_n"] = np.array(n_waves)
                arrays[f"{name}_graph"] = self.sums[f"{name}_graph"] / n_waves
        return arrays

    def structure_rows(self) -> Iterator[dict[str, Any]]:
        """Yield a row for each subject, direction, structure and lag."""
        for (subject, direction), (n_waves, totals) in self.of_subjects.items():
            for structure, course in zip(self.structures, totals, strict=True) if n_waves else ():
                key = {"subject": subject, "direction": direction, "structure": structure, "n": n_waves}
                yield from (
                    key | {"lag_s": lag_s, "total": total, "residual": residual}
                    for lag_s, total, residual in zip(self.lags_s, *course, strict=True)
                )


def save_averages(
    members: list[tuple[Path, dict[str, str]]],
    layout: Layout,
    bins: int,
    first: Source,
    settings: SummarySettings,
    folder: Path,
) -> list[dict[str, Any]]:
    """Pool the runs of a layout, save their averages and an example run, and return the structures' rows."""
    averages, best = Averages(structures_of(layout, settings)), -1
    for one, label in members:
        if (one / record.AVERAGES_FILE).exists():
            averages.add(one, label["subject"], min(layout.n_bins(bins), len(layout.cortex)))
            with np.load(one / record.EXAMPLE_FILE) as example:
                if len(example) > best:  # the first run that has both directions
                    best = len(example)
                    arrays = {"recording": label["recording"], **example}
                    np.savez(folder / record.EXAMPLE_FILE, allow_pickle=False, **arrays)
    arrays = averages.maps(layout)
    np.savez(folder / record.AVERAGES_FILE, allow_pickle=False, **arrays)
    lags = [f"{lag_s:+.2f} s" for lag_s in averages.lags_s]
    for name in (name for name in arrays if name.endswith("_z")):
        values = layout.as_in_file(arrays[name])
        write_maps(values, lags, layout.file_positions, first.path, settings.mask, folder / name)
    return list(averages.structure_rows())


def structures_of(layout: Layout, settings: SummarySettings) -> dict[str, np.ndarray]:
    """Return the rows of each structure among the layout's subcortical positions."""
    names = layout.positions.structures[layout.deep]
    rows = {str(name): names == name for name in dict.fromkeys(names)}
    if settings.subcortical_atlas and layout.positions.kind == "dense":
        labels = read_labels(settings.subcortical_atlas).at(layout.positions.points_mm[layout.deep].T)
        named = settings.structures or {f"label_{label}": (label,) for label in np.unique(labels[labels > 0])}
        rows |= {name: np.isin(labels, own) for name, own in named.items()}
    return {name: np.flatnonzero(inside) for name, inside in rows.items() if inside.any()}


def notice_unused_regions(layout: Layout, settings: SummarySettings, notes: Notes) -> None:
    """Name the regions of the atlas volumes that hold none of the layout's voxels."""
    for files in (settings.atlas, settings.somatotopy):
        notice_regions_off_grid(files, layout.file_positions, notes)
    if settings.subcortical_atlas and layout.positions.kind == "dense":
        atlas = read_labels(settings.subcortical_atlas)
        wanted = [label for labels in settings.structures.values() for label in labels] or atlas.values
        placed = atlas.at(layout.positions.points_mm[layout.deep].T)
        notice_lost_regions(settings.subcortical_atlas, wanted, placed, notes)


def structure_courses(of_subjects: pd.DataFrame) -> pd.DataFrame:
    """Return each structure's z at each lag: the mean times √n, averaged over its voxels.

    `z_residual` is the same for what the global signal does not explain.
    """
    pooled = of_subjects.groupby(["direction", "structure", "lag_s"], sort=False)
    sums = pooled[list(of_subjects.columns.intersection(["n", "total", "residual"]))].sum().astype(float)
    z = sums.drop(columns="n").div(np.sqrt(sums["n"]), axis=0)
    return sums[["n"]].join(z.rename(columns={"total": "z", "residual": "z_residual"})).reset_index()


def nuclei_tests(
    of_subjects: pd.DataFrame, settings: SummarySettings, has_reference: bool
) -> Iterator[TestResult]:
    """Test each subject's early dip in the arousal nuclei: in each direction, and between the two.

    The early window lies in the trough of the global signal, where everything dips. So the test is on what
    the global signal does not explain. A wave also smears the global signal, so that any one place dips on
    both of its flanks. The early dip must therefore also exceed the one that lies as far after the peak,
    which is the row's control. The paper's z test of the signal itself is `p_paper`.
    """
    names = [same_name(name) for name in settings.arousal_nuclei]
    nuclei = of_subjects[of_subjects["structure"].map(same_name).isin(names)]
    first_s, last_s = settings.early_window
    # Without the residuals, as from an earlier release, there is only the signal itself.
    residual = "residual" if "residual" in nuclei else "total"
    early, late = (
        _window_means(nuclei, residual, *span) for span in ((first_s, last_s), (-last_s, -first_s))
    )
    by_paper = {result["about"]: result.p for result in nucleus_tests(of_subjects, settings, has_reference)}
    for about, values in early.items():
        topic = "bottom-up minus top-down waves" if about == "difference" else f"{about} waves"
        if not (has_reference and values.count()):
            yield answering(TestResult(reason=why_no_nuclei(settings, has_reference)), "nuclei", about, topic)
            continue
        result, mirrored = (
            compare_with_zero(values, settings.confidence),
            compare_with_zero(values - late[about]),
        )
        if is_known(mirrored.p) and first_s + last_s:
            p = max(result.p, mirrored.p) if result.estimate * mirrored.estimate > 0 else 1.0
            reason = "the signal changes as much after the global peak" if result.p < ALPHA else ""
            result = result.controlled_by("late dip", p, reason)
        summary = f"{about}: {number(result.estimate, 2)} SD beyond the global signal"
        yield answering(
            evolve(result, summary=summary, p_paper=by_paper.get(about, np.nan)), "nuclei", about, topic
        )


def _window_means(nuclei: pd.DataFrame, column: str, first_s: float, last_s: float) -> dict[str, pd.Series]:
    """Return each subject's mean per wave over a span of lags: for each direction, and their difference."""
    inside = nuclei[nuclei["lag_s"].between(first_s - 1e-6, last_s + 1e-6)]
    per_wave = (inside[column] / inside["n"]).astype(float)
    own = {
        name: per_wave[inside["direction"] == name].groupby(inside["subject"]).mean()
        for name in WITH_REFERENCE
    }
    named = {WITH_REFERENCE[name]: one for name, one in own.items()}
    return named | {"difference": own["forward"] - own["backward"]}
