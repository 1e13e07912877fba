"""Run the steps of `states` in process, as the rules wire them, on recordings that are held in memory."""

from pathlib import Path
from unittest.mock import Mock, patch

import mne
import numpy as np

from hypnoflow.io.signal import Signal
from hypnoflow.io.tables import IDENTIFIERS
from hypnoflow.states.figures.results import Results
from hypnoflow.states.plan.settings import StatesSettings
from hypnoflow.states.plan.window_columns import FurtherColumns
from hypnoflow.states.plan.windows import SheetRow
from hypnoflow.states.plan.wiring import StatesWiring
from hypnoflow.states.steps import components, spectrogram, statistics

QUICK = {"window": 8, "step": 2, "k": 2, "n_starts": 1, "n_dip_surrogates": 100, "n_rotations": 19}
QUICK |= {"n_random_labellings": 20, "n_distance_sets": 1, "n_frequencies": 10, "n_resamples": 200}


def signal_of(traces_uv, channels=None, sfreq_hz=100, types="eeg", **fields):
    traces_uv = np.atleast_2d(traces_uv)
    info = mne.create_info(channels or len(traces_uv), sfreq_hz, types)
    return Signal("continuous", mne.io.RawArray(1e-6 * traces_uv, info, verbose="ERROR"), **fields)


def analyse(signals, rows=None, comparisons=None, **settings):
    """Analyse signals by subject and condition, in the working folder, and return the saved results."""
    settings, folders, labels = StatesSettings(**QUICK | settings), [], []
    wiring, wildcards = (
        StatesWiring(Mock(settings_by_dataset=lambda *_: {"mine": settings})),
        Mock(dataset="mine"),
    )
    for (subject, condition), signal in signals.items():
        folders.append(folder := Path(f"{subject}-{condition}"))
        labels.append(dict.fromkeys(IDENTIFIERS, folder.name) | {"subject": subject, "condition": condition})
        row = (rows or {}).get((subject, condition), SheetRow())
        with patch.object(spectrogram, "load_signal", return_value=signal):
            spectrogram.run(ingested=folder, row=row, settings=settings, chosen=frozenset(), folder=folder)
    (tables := Path("mine/states/tables")).mkdir(parents=True)
    (work := Path("mine/work/states")).mkdir(parents=True)
    shared = {"spectrograms": folders, "labels": labels, "settings": settings, "seed": 0, "simulated": True}
    shared |= {name: tables / f"{name}.tsv" for name in ("variance", "subjects")}
    components.run(folder=work / "components", notes=work / "recording_notes.json", **shared)
    statistics.run(
        components=work / "components",
        comparisons=comparisons or {},
        maps=Path("mine/states/maps"),
        notes=work / "group_notes.json",
        further=FurtherColumns(**wiring.further_columns(wildcards)),
        **shared,
        **{name: tables / f"{name}.tsv" for name in wiring.tables},
    )
    return Results(**wiring.shown(wildcards) | {"simulated": True, "procedure": "calibrated"})
