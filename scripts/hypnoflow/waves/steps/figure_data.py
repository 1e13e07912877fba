"""Step: the arrays that figures show and no table holds, in a folder for each layout.

Every run's example is kept here, so that the figures can turn to another run when nothing else reruns.
"""

import shutil
from pathlib import Path

import numpy as np

from hypnoflow.io.json_files import read_json
from hypnoflow.waves.findings.filter_response import filter_response
from hypnoflow.waves.measures import record
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import FigureDataSettings


def run(
    *,
    layouts: list[Path],
    fits: list[Path],
    judged: list[Path],
    layout_names: list[str],
    subjects: list[str | None],
    is_power: bool,
    settings: FigureDataSettings,
    folder: Path,
) -> None:
    """`layout_names` has an entry for each run, and `subjects` one for each layout."""
    folder.mkdir()
    main = record.main_band(is_power, settings.main_band)
    for layout_folder, fit_folder, subject in zip(layouts, fits, subjects, strict=True):
        runs = [
            one
            for one, name in zip(judged, layout_names, strict=True)
            if name == layout_folder.name and (one / record.EXAMPLE_FILE).exists()
        ]
        if not runs:
            continue
        layout, own = Layout.load(layout_folder), folder / layout_folder.name
        own.mkdir()
        for one in runs:
            shutil.copyfile(one / record.EXAMPLE_FILE, own / record.example_name(one.name))
        if (fit_folder / record.SESSION_MAPS_FILE).exists():
            shutil.copyfile(fit_folder / record.SESSION_MAPS_FILE, own / record.SESSION_MAPS_FILE)
        np.savez(own / record.COMPONENTS_FILE, components=record.Fit.load_all(fit_folder)[main].components)
        maps = [
            layout.read_map(files, subject, settings.map_in_file.get(name))
            for name, files in settings.other_maps.items()
        ]
        np.savez(own / record.OTHER_MAPS_FILE, names=list(settings.other_maps), maps=maps)
        np.savez(own / record.CHANCE_FILE, allow_pickle=False, **_of_all_runs(runs))
        if settings.bandpass:
            facts = read_json(runs[0] / record.FACTS_FILE)
            response = filter_response(facts["n_times"], facts["step_s"], settings.bandpass)
            np.savez(own / record.FILTER_FILE, allow_pickle=False, **response)


def _of_all_runs(runs: list[Path]) -> dict[str, np.ndarray]:
    """Stack what each run has saved of its peaks and delays, and of those that chance gives."""
    parts: dict[str, list[np.ndarray]] = {}
    for one in runs:
        with np.load(one / record.CHANCE_FILE) as saved:
            for name, values in saved.items():
                parts.setdefault(name, []).append(values)
    return {name: np.array(values) for name, values in parts.items()}
