"""Step: gather all windows and, for the search for states, fit shared components and each subject's own."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.core.notes import open_recordings, save_notes
from hypnoflow.core.threads import on_threads
from hypnoflow.io.tables import IDENTIFIERS, write_table
from hypnoflow.states.findings.distances import save_distances
from hypnoflow.states.findings.state_space import (
    fit_components,
    labelled,
    project_windows,
    shared_space,
    with_usual_channels,
)
from hypnoflow.states.measures.losses import OUTLIERS, enter_lost_windows
from hypnoflow.states.measures.record import DISTANCES_FILE, WINDOWS_FILE, Spectra
from hypnoflow.states.plan.settings import ComponentSettings

_SHOWN_COMPONENTS = 20


def run(
    *,
    spectrograms: list[Path],
    labels: list[dict[str, str]],
    settings: ComponentSettings,
    seed: int,
    simulated: bool,
    folder: Path,
    notes: Path,
    variance: Path,
    subjects: Path,
    threads: int = 1,
) -> None:
    folder.mkdir()
    analysed, all_notes = open_recordings(spectrograms, labels)
    opened = [(Spectra.open(one), label) for one, label in analysed.items()]
    members = with_usual_channels(opened, all_notes, settings.search)
    shares, windows = np.empty(0), pd.DataFrame(columns=[*IDENTIFIERS, "time_s", "dose", "left_out"])
    of_subjects: list[tuple[Any, ...]] = []
    n_shown = max(_SHOWN_COMPONENTS, settings.components)
    with on_threads(threads) as scatter:
        if members and not settings.search:
            shared_space(members, all_notes, scatter).save(folder)
            windows = pd.concat([labelled(one.windows, label) for one, label in opened], ignore_index=True)
        elif members:
            space = shared_space(members, all_notes, scatter)
            pooled, own, tables = fit_components(members, space, settings, scatter)
            if pooled.n > settings.components and len(space.subject_means_db[0]) > settings.components:
                shares, loadings = pooled.components(settings.components, n_shown)
                space = replace(space, loadings=loadings)
                windows, of_subjects = project_windows(
                    members, tables, space, pooled.total / pooled.n, own, settings, seed, scatter
                )
                space.save(folder)
                save_distances(windows, seed, folder / DISTANCES_FILE)
                windows = windows.drop(columns=windows.filter(regex=r"^own_pc").columns)
                for recording, of_recording in windows.groupby("recording", sort=False):
                    enter_lost_windows(all_notes[recording], of_recording, space.window_s, OUTLIERS)
            else:
                reason = f"only {pooled.n} windows of the dataset are fit for components"
                for _, label in members:
                    all_notes[label["recording"]].exclusion = reason
    write_table(windows, folder / WINDOWS_FILE)
    table = pd.DataFrame(
        {"component": np.arange(len(shares)) + 1, "share": shares, "cumulative": np.cumsum(shares)}
    )
    write_table(
        table.assign(is_kept=table["component"] <= settings.components), variance, simulated=simulated
    )
    names = ["subject", "n_windows", "variance_kept", "distance_r", "distance_r_sd"]
    write_table(pd.DataFrame(of_subjects, columns=names), subjects, simulated=simulated)
    save_notes(notes, "states", all_notes)
