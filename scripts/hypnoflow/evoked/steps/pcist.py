"""Step: one recording's trials to the state transitions from which its PCIst is scored."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.seeds import generator
from hypnoflow.evoked.measures.complexity import Counted, count_recording
from hypnoflow.evoked.measures.equalising import load_equalised
from hypnoflow.evoked.plan.pcist_settings import TransitionSettings
from hypnoflow.study.procedure import Procedure


def run(
    *,
    trials: Path,
    folder: Path,
    settings: TransitionSettings,
    chosen: frozenset[str],
    seed: int,
    recording: str,
    is_train: bool = False,
    procedure: Procedure = "calibrated",
    equalised_with: Sequence[Path] = (),
    threads: int = 1,
) -> None:
    adapter = Adapter("evoked", chosen, Notes.load(trials))
    with adapter.notes.saved_in(folder):
        if is_train:
            Counted().save(folder)
        elif adapter.notes.exclusion is None:
            streams = partial(generator, seed, "evoked", recording)
            kept = load_equalised(trials, equalised_with, streams("equalising"), adapter.notes)
            count_recording(kept, settings.pcist, adapter, streams, procedure, threads).save(folder)
