"""Step: one recording's trials to its measures."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.seeds import generator
from hypnoflow.core.threads import on_threads
from hypnoflow.evoked.measures.equalising import load_equalised
from hypnoflow.evoked.measures.record import Measures
from hypnoflow.evoked.measures.recording import measure_all_but_pcist, measure_recording
from hypnoflow.evoked.measures.train import measure_train
from hypnoflow.evoked.plan.settings import FeatureSettings, MeasureSettings
from hypnoflow.study.procedure import Procedure


def run(
    *,
    trials: Path,
    folder: Path,
    settings: MeasureSettings,
    chosen: frozenset[str],
    seed: int,
    recording: str,
    simulated: bool,
    is_train: bool = False,
    with_pcist: bool = True,
    procedure: Procedure = "calibrated",
    equalised_with: Sequence[Path] = (),
    threads: int = 1,
) -> None:
    """Without `with_pcist`, PCIst is left to a step of its own. With it, give whole `FeatureSettings`."""
    adapter = Adapter("evoked", chosen, Notes.load(trials))
    with adapter.notes.saved_in(folder), on_threads(threads) as scatter:
        if adapter.notes.exclusion is None:
            streams = partial(generator, seed, "evoked", recording)
            kept = load_equalised(trials, equalised_with, streams("equalising"), adapter.notes)
            if is_train:
                measures: Measures = measure_train(kept, settings, adapter, streams, procedure)
            elif not with_pcist:
                measures = measure_all_but_pcist(kept, settings, adapter, streams, procedure, scatter)
            elif isinstance(settings, FeatureSettings):
                measures = measure_recording(kept, settings, adapter, streams, procedure, scatter)
            else:
                raise TypeError("with_pcist needs FeatureSettings, which hold all of PCIst's settings")
            measures.arrays["simulated"] = np.array(simulated)
            measures.save(folder)
