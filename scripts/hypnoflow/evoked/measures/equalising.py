"""A recording's trials, cut down to the number that the recordings compared with it have."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from hypnoflow.core.notes import Notes
from hypnoflow.dsp.trial_arrays import some_trials
from hypnoflow.dsp.trial_choice import spread_choice
from hypnoflow.evoked.measures.trials import Trials, n_single_trials
from hypnoflow.io.losses import enter_equalised


def load_equalised(folder: Path, compared: Iterable[Path], rng: np.random.Generator, notes: Notes) -> Trials:
    """Open no more trials than any of the `compared` folders holds. Averages and exclusions do not count."""
    trials = Trials.open(folder)
    counts = (n_single_trials(other) for other in compared if Notes.load(other).exclusion is None)
    n_trials = len(trials.eeg_uv)
    fewest = min(filter(None, counts), default=n_trials)
    if fewest >= n_trials:
        return trials
    notes.notice(f"{fewest} of its {n_trials} trials are used, to match another (evoked.equalise_trials)")
    kept = spread_choice(n_trials, fewest, rng)
    enter_equalised(notes, kept, "equalise_trials")
    whisker = None if trials.whisker is None else trials.whisker[kept]
    return replace(trials, eeg_uv=some_trials(trials.eeg_uv, kept), whisker=whisker)
