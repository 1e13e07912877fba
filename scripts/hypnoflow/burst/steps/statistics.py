"""Step: every run's measures into tidy tables, and the tests on them."""

from pathlib import Path
from typing import Any

import pandas as pd

from hypnoflow.burst.findings import inference
from hypnoflow.burst.measures.record import Measures
from hypnoflow.burst.plan.columns import FACTS, measure_columns
from hypnoflow.burst.plan.settings import StatisticsSettings
from hypnoflow.core.notes import WHOLE_DATASET, Notes, save_notes
from hypnoflow.group.regressions import Regressions
from hypnoflow.group.shared import shared_tables
from hypnoflow.io.tables import IDENTIFIERS, write_table
from hypnoflow.study.contrasts import Contrast

_OF_COMPONENTS = ["n_voxels", "pc", "explained_variance", "median_r", "selected", "fd_r"]
_OF_SPECTRA = ["region", "frequency_hz", "power", "log_power"]


def run(
    *,
    features: list[Path],
    labels: list[dict[str, str]],
    comparisons: dict[str, Contrast],
    settings: StatisticsSettings,
    seed: int,
    simulated: bool,
    notes: Path,
    **tables: Path,
) -> None:
    all_notes = {
        label["recording"]: Notes.load(folder) for folder, label in zip(features, labels, strict=True)
    }
    rows: dict[str, list[dict[str, Any]]] = {"recordings": [], "components": [], "spectra": []}
    for folder, label in zip(features, labels, strict=True):
        if not all_notes[label["recording"]].exclusion:
            found = Measures.load(folder)
            rows["recordings"].append(label | found.of_run)
            rows["components"] += [label | one for one in found.of_components]
            rows["spectra"] += [label | one for one in found.spectra]
    measures = measure_columns(settings.seeds)
    runs = pd.DataFrame(
        rows["recordings"], columns=[*(labels[0] if labels else IDENTIFIERS), *FACTS, *measures]
    )
    runs = runs.astype(dict.fromkeys(measures, float))
    spectra = pd.DataFrame(rows["spectra"], columns=[*IDENTIFIERS, *_OF_SPECTRA])

    of_group = all_notes[WHOLE_DATASET] = Notes()
    dosed = runs.assign(level="")[:0]
    with of_group.attempt("doses"):
        dosed = inference.dose_runs(runs, settings.doses)
    groups = pd.concat(
        [runs[runs["selected"].astype(bool)].assign(level="selected"), dosed.astype({"level": str})]
    )
    results = shared_tables(runs, measures, comparisons, Regressions(), settings, seed, of_group)
    results |= inference.dose_tables(dosed, settings.seeds, of_group) | {
        "recordings": runs,
        "components": pd.DataFrame(rows["components"], columns=[*IDENTIFIERS, *_OF_COMPONENTS]),
        "tests": inference.run_tests(runs, settings.seeds),
        "spectra": spectra,
        "spectrum_means": _spectrum_means(groups[["recording", "level"]].merge(spectra)),
    }
    for name, table in results.items():
        write_table(table, tables[name], simulated=simulated)
    save_notes(notes, "burst", all_notes)


def _spectrum_means(spectra: pd.DataFrame) -> pd.DataFrame:
    """Over the selected runs, and over those of each dose."""
    grouped = spectra.astype({"log_power": float}).groupby(["level", "region", "frequency_hz"], sort=False)[
        "log_power"
    ]
    return grouped.agg(n="count", mean="mean", sem="sem").reset_index()
