"""Step: every recording's measures into tidy tables and the maps folder."""

import shutil
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.core.notes import Notes, save_notes
from hypnoflow.evoked.measures.positions import positions_mm, region_of
from hypnoflow.evoked.measures.record import ARRAYS_FILE, Measures
from hypnoflow.evoked.plan.columns import CHANNEL_FACTS, FACTS, measure_columns
from hypnoflow.evoked.plan.settings import LayoutSettings
from hypnoflow.evoked.similarity import response_similarity
from hypnoflow.io.tables import IDENTIFIERS, write_table
from hypnoflow.io.text import same_name, spelt_alike


def run(
    *,
    features: list[Path],
    labels: list[dict[str, str]],
    series: frozenset[str],
    bands: list[str],
    settings: LayoutSettings,
    simulated: bool,
    maps: Path,
    notes: Path,
    **tables: Path,
) -> None:
    """`labels` holds, for each folder of `features`, the recording's id and its cells of the sheet."""
    maps.mkdir()
    rows: dict[str, list[dict[str, Any]]] = {"recordings": [], "channels": [], "pcist_time": []}
    all_notes = {
        label["recording"]: Notes.load(folder) for folder, label in zip(features, labels, strict=True)
    }
    for folder, label in zip(features, labels, strict=True):
        if all_notes[label["recording"]].exclusion:
            continue
        measures = Measures.load(folder)
        shutil.copyfile(folder / ARRAYS_FILE, maps / f"{label['recording']}.npz")
        identity = {column: label[column] for column in IDENTIFIERS}
        by_channel = pd.DataFrame(measures.of_channels, index=measures.channels)
        in_series = {"in_series": label["recording"] in series}
        rows["recordings"].append(label | in_series | measures.of_recording | by_channel.mean().to_dict())
        rows["pcist_time"] += [identity | window for window in measures.over_time]
        positions = positions_mm(measures.channels, measures.positions_m, settings)
        for name, (x_mm, y_mm) in zip(measures.channels, positions, strict=True):
            facts = {"channel": name, "region": region_of(name, settings), "x_mm": x_mm, "y_mm": y_mm}
            rows["channels"].append(identity | facts | by_channel.loc[name].to_dict())

    for row, name in zip(
        rows["channels"], spelt_alike(one["channel"] for one in rows["channels"]), strict=True
    ):
        row["channel"] = name
    measured = measure_columns(bands)
    per_channel = {name for row in rows["channels"] for name in row}
    columns = {
        "recordings": [*(labels[0] if labels else IDENTIFIERS), *FACTS, *measured],
        "channels": [*IDENTIFIERS, *CHANNEL_FACTS, *(name for name in measured if name in per_channel)],
        "pcist_time": [*IDENTIFIERS, "start_s", "stop_s", "pcist"],
    }
    for name, table_rows in rows.items():
        write_table(pd.DataFrame(table_rows, columns=columns[name]), tables[name], simulated=simulated)
    standard = [row for row in rows["recordings"] if not row["in_series"]]
    write_table(_between_sessions(standard, maps), tables["session_similarity"], simulated=simulated)
    save_notes(notes, "evoked", all_notes)


def _between_sessions(recordings: list[dict[str, Any]], maps: Path) -> pd.DataFrame:
    """The likeness of the responses of one subject in one condition on different days."""
    rows = []
    for first, second in combinations([row for row in recordings if "split_half_r" in row], 2):
        same = all(first[column] == second[column] for column in ("subject", "condition"))
        if same and first["session"] != second["session"]:
            r = _similarity(maps / f"{first['recording']}.npz", maps / f"{second['recording']}.npz")
            rows.append((first["subject"], first["condition"], first["recording"], second["recording"], r))
    return pd.DataFrame(rows, columns=["subject", "condition", "first", "second", "r"])


def _similarity(first_file: Path, second_file: Path) -> float:
    with np.load(first_file) as first, np.load(second_file) as second:
        times_s = first["halves_times_s"]
        responses = [
            {
                same_name(str(name)): np.interp(times_s, arrays["times_s"], trace)
                for name, trace in zip(arrays["channels"], arrays["evoked_uv"], strict=True)
            }
            for arrays in (first, second)
        ]
    shared = [name for name in responses[0] if name in responses[1]]
    if not shared:
        return np.nan
    return response_similarity(*(np.array([response[name] for name in shared]) for response in responses))
