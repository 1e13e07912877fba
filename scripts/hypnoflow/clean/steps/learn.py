"""Step: learn one recording's cleaning, and save it as weights on the ingested recording."""

from pathlib import Path

from hypnoflow.clean.recording import SheetRow, clean_recording
from hypnoflow.clean.summary import summarise
from hypnoflow.core.notes import Notes
from hypnoflow.core.threads import on_threads
from hypnoflow.io.ingested import load_signal, save_mixing
from hypnoflow.study.cleaning import Decision, RecordingCleanSettings


def run(
    *,
    ingested: Path,
    row: SheetRow,
    settings: RecordingCleanSettings,
    decisions: list[Decision],
    seed: int,
    folder: Path,
    threads: int = 1,
) -> None:
    notes = Notes()
    with on_threads(threads) as scatter:
        cleaning = clean_recording(load_signal(ingested), row, settings, decisions, seed, notes, scatter)
    save_mixing(
        folder,
        ingested,
        cleaning.mixing,
        cleaning.bad_spans,
        notes.notices,
        is_searched=bool(cleaning.marking),
    )
    summarise(cleaning).save(folder)
