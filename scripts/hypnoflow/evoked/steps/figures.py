"""Step: the tables and maps to figures."""

from pathlib import Path

from hypnoflow.core.notes import load_notes
from hypnoflow.evoked.figures.catalogue import drawings_under
from hypnoflow.evoked.figures.results import Results
from hypnoflow.evoked.plan.result_columns import GLOBAL_FIELD, FieldColumns
from hypnoflow.evoked.plan.settings import AmplitudeSettings, FigureSettings
from hypnoflow.io.tables import read_table
from hypnoflow.plot.gallery import save_figures
from hypnoflow.study.procedure import Procedure


def run(
    *,
    maps: Path,
    notes: Path,
    folder: Path,
    bands: list[str],
    settings: FigureSettings,
    simulated: bool,
    split_by: tuple[str, ...] = (),
    field: FieldColumns = GLOBAL_FIELD,
    threads: int = 1,
    procedure: Procedure = "calibrated",
    group_notes: Path | None = None,
    amplitude: AmplitudeSettings | None = None,
    **tables: Path,
) -> None:
    every = [one for file in (group_notes, notes) if file for one in load_notes(file)[1].values()]
    reasons = {result: reason for one in every for result, reason in one.unavailable.items()}
    results = Results(
        {name: read_table(file, [*split_by, *settings.picking_columns]) for name, file in tables.items()},
        maps,
        bands,
        settings,
        reasons,
        split_by,
        field,
        procedure,
        amplitude,
    )
    save_figures(folder, drawings_under(procedure), results, simulated=simulated, threads=threads)
