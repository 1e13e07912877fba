"""`hypnoflow init`: a first config and sheet for a folder of recordings."""

import csv
import json
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from hypnoflow.core.errors import InputError, listing, suggestion
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import label_counts, read_events
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.text import inert
from hypnoflow.study.bids import Cells, is_denoised, is_derivative
from hypnoflow.study.folders import Found, recognise
from hypnoflow.study.loose import guess
from hypnoflow.study.sheet import FILE_COLUMNS, IDENTITY
from hypnoflow.study.subject_table import SubjectTable, find_subject_table, read_subject_table
from hypnoflow.workflow.registry import analyses

CONFIG, SHEET = "study.yaml", "recordings.tsv"
_PRESET_OF_LAYOUT = {"HCP": "gu2020-hcp", "Neurotycho": "gu2020-ecog"}
_STATES_KEYS = (
    "analyses: [states]  # the defaults search hours of LFP for states",
    "# preset: anaesthesia-eeg  # for scalp EEG of anaesthesia or sleep",
)


def scaffold(
    folder: Path,
    output: Path,
    select: Mapping[str, Sequence[str]],
    conditions: Mapping[str, str] | None = None,
    subject_table: Path | None = None,
) -> list[str]:
    """Write a config and a sheet for the recordings in `folder` into `output`.

    `conditions` gives the condition of each run. The columns of `subject_table`, or else of such a table in
    the folder, become covariates. Return the lines to show the user.
    """
    folder, output = folder.resolve(), output.resolve()
    for name in (CONFIG, SHEET):
        if os.path.lexists(output / name):
            raise InputError("exists already; move it, or choose another --output", place=output / name)
    notices: list[str] = []
    found = recognise(folder, ("surface", "volume", "ephys"), select, notices) or guess(folder)
    if found is None:
        raise InputError("holds no recording in a format that hypnoflow knows", place=folder)
    subjects = list(dict.fromkeys(row["subject"] for row in found.rows))
    table = read_subject_table(subject_table, subjects) if subject_table else None
    if table is None and found.layout != "BIDS":  # whose participants.tsv is in the rows already
        table = find_subject_table(folder, subjects)
    rows = _with_conditions(found.rows, conditions or {})
    found = Found(found.layout, found.kind, _with_covariates(rows, table, notices) if table else rows)
    fitting = [name for name, analysis in analyses().items() if found.kind in analysis.reads]
    name = re.sub(r"[^A-Za-z0-9]+", "-", folder.name).strip("-") or "data"
    lines = [
        f"# Written by hypnoflow init for {found.layout}. Correct {SHEET}, then: hypnoflow check {CONFIG}",
        "# Every key is in hypnoflow's config/README.md. Paths are relative to this file.",
        "results: results",
        "seed: 0",
        "datasets:",
        f"  {json.dumps(name)}:",
        f"    recordings: {SHEET}",
        f"    # These analyses fit such recordings: {listing(fitting)}",
        *(f"    {line}" for line in _suggested_keys(found, notices)),
    ]
    output.mkdir(parents=True, exist_ok=True)
    _write_sheet(found, output)
    with (output / CONFIG).open("x", encoding="utf-8") as file:
        file.write("\n".join(lines) + "\n")
    return [
        f"Found {found.layout}: {len(found.rows)} recordings of the subjects {listing(subjects)}",
        *_about_conditions(found.rows),
        *([f"Covariates from {table.path.name}: {listing(table.columns)}"] if table else []),
        *(f"Notice: {text}" for text in notices),
        f"Analyses that fit: {listing(fitting)}",
        f"Wrote {output / SHEET}; look over its subjects and conditions",
        f"Wrote {output / CONFIG}; give it to hypnoflow check",
    ]


def _with_conditions(rows: list[Cells], conditions: Mapping[str, str]) -> list[Cells]:
    runs = list(dict.fromkeys(row["run"] for row in rows if "run" in row))
    for run, condition in conditions.items():
        if not condition:
            raise InputError(f"'{run}' is not RUN=NAME, such as 1=rest", place="--conditions")
        if run not in runs:
            raise InputError(
                f"no recording has the run '{run}'; {suggestion(run, runs)}", place="--conditions"
            )
    return [
        row | {"condition": conditions[row["run"]]} if row.get("run") in conditions else row for row in rows
    ]


def _with_covariates(rows: list[Cells], table: SubjectTable, notices: list[str]) -> list[Cells]:
    if unlisted := dict.fromkeys(row["subject"] for row in rows if row["subject"] not in table.cells):
        notices.append(f"{table.path.name} has no row for {listing(unlisted)}")
    return [table.cells.get(row["subject"], {}) | row for row in rows]


def _about_conditions(rows: list[Cells]) -> list[str]:
    """Name the conditions. If there are none, say how runs can become conditions."""
    if conditions := dict.fromkeys(row["condition"] for row in rows if "condition" in row):
        return [f"Conditions: {listing(conditions)}"]
    if len(runs := list(dict.fromkeys(row["run"] for row in rows if "run" in row))) < 2:
        return []
    return [
        f"Runs: {listing(runs)}. If they are conditions, fill in that column of the sheet, or delete both "
        f"files and add: --conditions {runs[0]}=NAME {runs[1]}=NAME"
    ]


def _suggested_keys(found: Found, notices: list[str]) -> list[str]:
    if preset := _PRESET_OF_LAYOUT.get(found.layout):
        return [f"preset: {preset}", "# waves: {reference_map: FILE}  # the cortical hierarchy"]
    if found.kind == "surface":
        return ["analyses: [waves]", "# waves: {reference_map: FILE}  # the cortical hierarchy"]
    if found.kind == "volume":
        done = found.layout == "BIDS" and is_derivative(found.rows)
        mode = "none" if is_denoised(found.rows) else "temporal" if done else "full"
        return [
            "analyses: [burst]  # the defaults are for humans; for animals name a preset",
            "# preset: sirmpilatze2022-rat1",
            "burst:",
            f"  preprocess: {mode}  # full, temporal or none",
            "  # cortex_mask: FILE",
        ]
    return _ephys_keys(found.rows[0], notices)


def _ephys_keys(row: dict[str, str], notices: list[str]) -> list[str]:
    """Suggest config keys from the first file: `evoked` for epochs or repeated events, else `states`."""
    hint = "# read: {sfreq: 1000, unit: uV}  # what the files do not say"
    try:
        signal = open_signal(Path(row["path"]), ReadSettings())
        events = read_events(Path(row["events"])) if "events" in row else signal.events
    except InputError as error:
        notices.append(f"the first file did not open, so the config needs your help: {error}")
        return [*_STATES_KEYS, _comment(f"The first file did not open: {error}"), hint]
    labels = [event.label for event in events if not event.is_bad]
    commonest = max(dict.fromkeys(labels), key=labels.count, default="")
    if signal.kind == "continuous" and (labels.count(commonest) < 2 or "stage" in commonest.casefold()):
        return [*_STATES_KEYS, hint]
    return [
        "analyses: [evoked]",
        hint,
        _comment(f"The first file's events: {label_counts(events)}"),
        "evoked:",
        *([f"  event: {json.dumps(commonest)}  # the commonest; is it the stimulus?"] if labels else []),
        "  # artifact_window: null  # if the stimulus leaves no electrical artefact",
        "# ssvep: {stimuli: {LABEL: {tag: 15}}, reference: null}",
        "# For scalp EEG of anaesthesia or sleep, replace `analyses` and `evoked` with:",
        "# preset: anaesthesia-eeg",
    ]


def _comment(text: str) -> str:
    return "# " + "".join(letter if letter.isprintable() else " " for letter in text)


def _write_sheet(found: Found, output: Path) -> None:
    used = dict.fromkeys(column for row in found.rows for column in row)
    columns = list(
        dict.fromkeys([*(one for one in IDENTITY if one in used or one == "condition"), "path", *used])
    )
    with (output / SHEET).open("x", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(map(inert, columns))
        for row in found.rows:
            paths = {name: _sheet_path(Path(row[name]), output) for name in FILE_COLUMNS if name in row}
            writer.writerow(inert((row | paths).get(column, "")) for column in columns)


def _sheet_path(path: Path, output: Path) -> str:
    """Return a path for the sheet: relative if data and sheet may well be moved together, else absolute."""
    return os.path.relpath(path, output) if path.is_relative_to(output.parent) else str(path)
