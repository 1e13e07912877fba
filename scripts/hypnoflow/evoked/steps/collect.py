"""Step: every recording's measures into tidy tables. PCIst is scored here, from its counted transitions."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from hypnoflow.core.notes import Notes, open_recordings, save_notes
from hypnoflow.core.seeds import generator
from hypnoflow.evoked.findings.responses import save_responses
from hypnoflow.evoked.findings.tables import measure_tables, notes_with_pcist, session_similarity
from hypnoflow.evoked.measures.complexity import Counted, score_pcist
from hypnoflow.evoked.measures.record import ARRAYS_FILE, Measures
from hypnoflow.evoked.plan.pcist_settings import ComplexitySettings
from hypnoflow.evoked.plan.result_columns import GLOBAL_FIELD, FieldColumns
from hypnoflow.evoked.plan.settings import LayoutSettings
from hypnoflow.io.tables import write_table


def run(
    *,
    features: list[Path],
    labels: list[dict[str, str]],
    series: frozenset[str],
    bands: list[str],
    settings: LayoutSettings,
    simulated: bool,
    notes: Path,
    maps: Path | None = None,
    pcist: Sequence[Path] = (),
    scoring: ComplexitySettings | None = None,
    seed: int = 0,
    split_by: tuple[str, ...] = (),
    field: FieldColumns = GLOBAL_FIELD,
    responses: Path | None = None,
    tested_window: tuple[float, float] | None = None,
    **tables: Path,
) -> None:
    """`labels` holds, for each folder of `features`, the recording's id and its cells of the sheet.

    With `scoring`, `pcist` holds each recording's counted transitions. Without it the features must have
    PCIst in them, and their arrays can be copied to `maps`.
    """
    analysed, all_notes = open_recordings(features, labels)
    ids = {folder: label["recording"] for folder, label in analysed.items()}
    measured = {folder: Measures.load(folder) for folder in analysed}
    if scoring:
        for folder, counted in zip(features, pcist, strict=True):
            # Nothing at all is counted in a recording of trains.
            if (recording := ids.get(folder)) and (transitions := Counted.load(counted)).arrays:
                own, rng = Notes.load(counted), generator(seed, "evoked", recording, "calibration")
                score_pcist(transitions, scoring.pcist, measured[folder], own, rng)
                all_notes[recording] = notes_with_pcist(all_notes[recording], own)
    arrays = {recording: folder / ARRAYS_FILE for folder, recording in ids.items()}
    if maps:
        maps.mkdir()
        for recording, file in arrays.items():
            shutil.copyfile(file, maps / f"{recording}.npz")
    results = measure_tables(analysed, labels, series, bands, settings, split_by, field, measured)
    results["session_similarity"] = session_similarity(results["recordings"], arrays, split_by)
    if responses:
        save_responses(responses, results["channels"], arrays, tested_window)
    for name, table in results.items():
        write_table(table, tables[name], simulated=simulated)
    save_notes(notes, "evoked", all_notes)
