"""Step: the windows' components to states, their network and the tests on them."""

import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import WHOLE_DATASET, Adapter, Notes, save_notes
from hypnoflow.group.ranking import compare_with_zero
from hypnoflow.group.regressions import Regressions
from hypnoflow.group.shared import shared_tables
from hypnoflow.io.tables import IDENTIFIERS, read_table, write_table
from hypnoflow.states.findings import breathing, network
from hypnoflow.states.findings.states import find_states
from hypnoflow.states.measures import record
from hypnoflow.states.plan import columns
from hypnoflow.states.plan.settings import StatisticsSettings
from hypnoflow.study.contrasts import Contrast

_SHOWN_WINDOWS = 1500


def run(
    *,
    spectrograms: list[Path],
    components: Path,
    variance: Path,
    subjects: Path,
    labels: list[dict[str, str]],
    comparisons: dict[str, Contrast],
    settings: StatisticsSettings,
    seed: int,
    simulated: bool,
    maps: Path,
    notes: Path,
    **tables: Path,
) -> None:
    maps.mkdir()
    found, space = Notes(), record.Space.load(components)
    folders = {label["recording"]: folder for label, folder in zip(labels, spectrograms, strict=True)}
    windows = read_table(components / record.WINDOWS_FILE).assign(state=np.nan)
    results = {name: pd.DataFrame(columns=names) for name, names in columns.OF_STATES.items()}
    tests: list[dict[str, Any]] = []
    with found.attempt("states"):
        if space is None:
            raise UnavailableError("every recording is excluded")
        _save_maps(windows, space, folders, maps)
        results, tests = find_states(windows, space, folders, settings, seed, Adapter("states", notes=found))
        results["summary"]["variance_kept"] = read_table(variance).query("is_kept")["share"].sum()
        summary = f"{results['summary'].loc[0, 'variance_kept']:.0%}"
        tests.insert(
            0,
            {"question": "variance", "summary": summary}
            | compare_with_zero(read_table(subjects)["variance_kept"] - 0.5),
        )
    tests = tests or [{"question": name, "reason": found.unavailable["states"]} for name in columns.QUESTIONS]

    rates = _breathing(labels, spectrograms)
    parts = breathing.part_table(rates, settings.respiration_parts)
    tests.append({"question": "breathing"} | breathing.steadiness_test(parts))
    recordings = _recordings(labels, windows, rates, results["summary"], space)
    results |= shared_tables(
        recordings, list(columns.LABELS), comparisons, Regressions(), settings, seed, found
    )
    results |= {
        "recordings": recordings,
        "windows": windows,
        "respiration": rates,
        "respiration_parts": parts,
    }
    for name, table in (results | {"tests": pd.DataFrame(tests, columns=columns.OF_TESTS)}).items():
        write_table(table, tables[name], simulated=simulated)
    save_notes(notes, "states", {WHOLE_DATASET: found})


def _breathing(labels: list[dict[str, str]], folders: list[Path]) -> pd.DataFrame:
    """Also of recordings that have no states."""
    files = ((label, folder / record.BREATHING_FILE) for label, folder in zip(labels, folders, strict=True))
    parts = [
        read_table(file).assign(**{name: label[name] for name in IDENTIFIERS})
        for label, file in files
        if file.exists()
    ]
    return (pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()).reindex(
        columns=[*IDENTIFIERS, "time_s", "dose", "breaths_per_min"]
    )


def _recordings(
    labels: list[dict[str, str]],
    windows: pd.DataFrame,
    rates: pd.DataFrame,
    summary: pd.DataFrame,
    space: record.Space | None,
) -> pd.DataFrame:
    rows, awake = [], next(iter(summary["awake_state"]), np.nan)
    for label in labels:
        own = windows[windows["recording"] == label["recording"]]
        row = {
            "breaths_per_min": rates.loc[rates["recording"] == label["recording"], "breaths_per_min"].median()
        }
        if len(own) and space:
            (states, links), is_outlier = network.sequence_of(own), own["left_out"] == "outlier"
            row |= {
                "n_windows": len(own),
                "outlier_share": is_outlier.mean(),
                "artifact_share": own["left_out"].notna().mean() - is_outlier.mean(),
            }
            row["changes_per_min"] = 60 / space.step_s * pd.Series(np.diff(states)[links] != 0).mean()
            row["awake_share"] = np.nan if pd.isna(awake) else own["state"].dropna().eq(awake).mean()
        if len(own) or pd.notna(row["breaths_per_min"]):
            rows.append(label | row)
    table = pd.DataFrame(
        rows, columns=[*(labels[0] if labels else IDENTIFIERS), *columns.FACTS, *columns.LABELS]
    )
    return table.astype(dict.fromkeys(columns.LABELS, float))


def _save_maps(windows: pd.DataFrame, space: record.Space, folders: dict[str, Path], maps: Path) -> None:
    """The loadings, and each spectrogram thinned to what a picture can show."""
    space.save(maps)
    for (recording, subject), own in windows.groupby(["recording", "subject"]):
        every = -(-len(own) // _SHOWN_WINDOWS)
        parts = [
            values[-rows.start % every :: every].astype(np.float16)
            for rows, values in space.deviations(folders[recording], subject)
        ]
        deviation_db = np.vstack(parts).reshape(-1, len(space.channels), len(space.frequencies_hz))
        deviation_db[own["pc1"].isna().to_numpy()[::every]] = np.nan
        np.savez(
            maps / f"{recording}.npz",
            allow_pickle=False,
            times_s=own["time_s"].to_numpy()[::every],
            deviation_db=deviation_db,
        )
        if (transition := folders[recording] / record.TRANSITION_FILE).exists():
            shutil.copyfile(transition, maps / f"{recording}_transition.npz")
